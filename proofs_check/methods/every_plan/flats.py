"""The rank of a model in every plan.

Each pair of points adds its weight times a nonnegative definite matrix to the information. So the rank
depends only on which pairs occur: it is that of the span of their matrices. A *flat* is a set of pairs
that holds every pair within its own span. The rank is below r exactly when the pairs that occur lie in
a flat of rank below r.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from proofs_check.statements.evaluator import Effort
from verifier import limits
from verifier.analysis.linear import exact
from verifier.geometry.field import Ints

MOST_FLATS = 1_500


class Flat(NamedTuple):
    """The groups of pairs that lie outside a flat; its rank; and the least rank of a larger flat."""

    outside: list[int]
    rank: int
    next_rank: int


def alike(informations: Ints, effort: Effort) -> tuple[list[list[int]], Ints]:
    """The positions of the nonzero matrices, grouped by their span; and one matrix of each group."""
    groups: dict[object, list[int]] = {}
    for position in np.flatnonzero(informations.any(axis=(1, 2))).tolist():
        effort.spend(100 + informations[position].size)
        groups.setdefault(exact.row_space(informations[position]), []).append(position)
    return list(groups.values()), informations[[group[0] for group in groups.values()]]


def flats(informations: Ints, effort: Effort) -> Iterator[Flat]:
    """Every flat but that of all pairs."""

    def closure(inside: frozenset[int]) -> tuple[frozenset[int], int]:
        effort.spend(150 + informations.size // 20)
        null = exact.kernel(informations[list(inside)].sum(axis=0))
        crossing = exact.product(informations.reshape(-1, len(null)).T, null).reshape(len(informations), -1)
        return frozenset(np.flatnonzero(~crossing.any(axis=1)).tolist()), len(null) - null.shape[1]

    waiting, seen = [(frozenset[int](), 0)], set[frozenset[int]]()
    while waiting:
        flat, rank = waiting.pop()
        outside = [group for group in range(len(informations)) if group not in flat]
        covered, ranks = set[int](), []
        for group in outside:
            if group in covered:
                continue
            larger, larger_rank = closure(flat | {group})
            ranks.append(larger_rank)
            if larger_rank == rank + 1:  # then any of its other pairs leads to it too
                covered |= larger
            if larger not in seen:
                seen.add(larger)
                waiting.append((larger, larger_rank))
        limits.require_within(len(seen), MOST_FLATS, "the ways in which a plan can connect the levels")
        if outside:
            yield Flat(outside, rank, min(ranks))
