"""For each effect that is not estimable, a smallest set of other effects that explains its loss.

A set explains the loss when the null vectors that involve no other effects account for all the lost
df. A null space of few dimensions has few such families of vectors, so they are listed. In a large
one the explanations tend to be small, so sets of effects are tried in order of size.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from verifier.analysis.estimability.ranks import NullSpace
from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.analysis.linear.information import Information
from verifier.progress import Progress

LISTING_CELLS = 10_000_000
"""The matrix entries that listing the families may read, over all classes together."""
SEARCH_CELLS = 30_000_000
"""Likewise for trying sets in order of size, over all effects together."""
_CELLS_PER_CALL = 400  # the fixed cost of one rank, in the same unit
_LONGEST_ODDS = 10  # a size is not begun if the budget covers less than one in so many of its sets

_Family = dict[int, Matrix]
"""A space of null vectors: for each effect that it involves, that effect's rows of a basis."""


@dataclass(frozen=True)
class Loss:
    """Why an effect is not estimable.

    Attributes:
        effect: Its name.
        lost_df: Its df that the model cannot estimate.
        partners: Effects that, with the blocks, take all those df away. Empty if the blocks alone do.
        smallest: Whether every smaller set of partners was ruled out. A very large search is cut short.
    """

    effect: str
    lost_df: int
    partners: tuple[str, ...]
    smallest: bool


def explain_losses(info: Information, null: NullSpace, progress: Progress) -> tuple[Loss, ...]:
    """An explanation for each effect that is not estimable, in the order of the model."""
    lost = sum(map(bool, null.lost_df))
    found: dict[int, Loss] = {}
    for members in null.classes:
        suspects = [i for i in members if null.lost_df[i]]
        if not suspects:
            continue
        families = _families(info, null, suspects, LISTING_CELLS * len(suspects) // lost)
        for i in suspects:
            progress(f"explaining loss {len(found) + 1:,} of {lost:,}")
            df = null.lost_df[i]
            if families is None:
                partners, smallest = _by_size(info, null, i, suspects, SEARCH_CELLS // lost)
            else:
                first = next(f for f in families if i in f and exact.rank(f[i]) == df)
                partners, smallest = [j for j in first if j != i], True
            names = tuple(info.effects[j].name for j in sorted(partners))
            found[i] = Loss(info.effects[i].name, df, names, smallest)
    return tuple(found[i] for i in sorted(found))


def _families(
    info: Information, null: NullSpace, suspects: Sequence[int], budget: int
) -> list[_Family] | None:
    """The null vectors left by each choice of effects to remove, fewest effects first; None if too many."""
    columns = set(info.columns(suspects))
    height = len(columns)
    if len(suspects) * height * len(columns.difference(null.pivots)) ** 2 > budget:
        return None
    vectors = null.vectors_among(suspects)
    families, pending = [], [({i: null.rows(i, vectors) for i in suspects}, -1)]
    while pending:
        family, last = pending.pop()
        families.append(family)
        for removed in (i for i in family if i > last and family[i].shape[1] > 1):
            kernel = exact.kernel(family[removed])
            budget -= _CELLS_PER_CALL + 10 * height * kernel.size
            if budget < 0:
                return None
            if kernel.size:
                rest = {i: rows for i in family if (rows := family[i] @ kernel).any()}
                # If an earlier effect has gone too, removing that one reaches the same family.
                if all(i in rest for i in family if i < removed):
                    pending.append((rest, removed))
    return sorted(families, key=lambda family: (len(family), list(family)))


def _by_size(
    info: Information, null: NullSpace, effect: int, suspects: Sequence[int], budget: int
) -> tuple[Sequence[int], bool]:
    """The smallest set of partners found within the budget, and whether none can be smaller."""
    df = info.effects[effect].df

    def cost(others: int) -> int:
        """About what it takes to try so many other effects."""
        return 2 * ((len(info.within) * others // len(info.ranges) + df) ** 2 + _CELLS_PER_CALL)

    def explains(others: Sequence[int], rank: Callable[[Matrix], int] = exact.rank) -> bool:
        nonlocal budget
        matrix = info.among([*others, effect])
        budget -= 2 * (matrix.size + _CELLS_PER_CALL)
        return rank(matrix) - rank(matrix[:-df, :-df]) == df - null.lost_df[effect]

    if explains([]):
        return [], True
    best = null.partners(effect)
    for dropped in list(best):
        if cost(len(best) - 1) > budget:
            break
        fewer = [i for i in best if i != dropped]
        if explains(fewer, _likely_rank) and explains(fewer):
            best = fewer
    others = [i for i in suspects if i != effect]
    for size in range(1, len(best)):
        if math.comb(len(others), size) * cost(size) > _LONGEST_ODDS * budget:
            return best, False
        for candidate in itertools.combinations(others, size):
            if budget <= 0:
                return best, False
            if explains(candidate):
                return candidate, True
    return best, True


def _likely_rank(matrix: Matrix) -> int:
    return len(exact.modular_echelon(matrix)[1])
