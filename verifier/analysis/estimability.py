"""Which df of a model can be estimated, and which effects take away the rest."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from verifier.analysis import exact
from verifier.analysis.exact import Matrix
from verifier.analysis.information import Information
from verifier.analysis.relations import components

SEARCH_CELLS = 30_000_000
"""The matrix entries that the search for smallest explanations may read, over all effects together."""
_CELLS_PER_CALL = 400  # the fixed cost of one rank, in the same unit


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


class NullSpace:
    """The null space of an information matrix, found class by class. Every rank follows from it.

    An effect loses as many df as the rank of its rows in a basis of the null space.

    Attributes:
        classes: The orthogonal classes, as positions in the model.
        pivots: A largest set of independent columns. Its principal minor is not zero.
        vectors: A basis of the null space, as integers by column.
    """

    def __init__(self, info: Information) -> None:
        self._info = info
        self.classes = components(info.linked)
        self.pivots: list[int] = []
        self.vectors: list[dict[int, int]] = []
        for members in self.classes:
            columns, matrix = info.columns(members), info.among(members)
            if exact.rank(matrix) == len(columns):
                self.pivots += columns
                continue
            rows, pivots = exact.echelon(matrix)
            self.pivots += [columns[j] for j in pivots]
            self.vectors += [{columns[j]: c for j, c in v.items()} for v in exact.null_basis(rows, pivots)]
        self._owner = [i for i, own in enumerate(info.ranges) for _ in own]
        self._touching: list[list[dict[int, int]]] = [[] for _ in info.effects]
        for vector in sorted(self.vectors, key=len):
            for i in self.effects_in(vector):
                self._touching[i].append(vector)

    def effects_in(self, vector: dict[int, int]) -> list[int]:
        """The positions of the effects that a null vector involves."""
        return sorted({self._owner[column] for column in vector})

    def _rows(self, effect: int) -> Matrix:
        own, vectors = self._info.ranges[effect], self._touching[effect]
        return np.array([[vector.get(column, 0) for vector in vectors] for column in own], dtype=object)

    @cached_property
    def lost_df(self) -> list[int]:
        """For each effect, its df less its estimable df."""
        return [exact.rank(self._rows(i)) for i in range(len(self._info.effects))]

    def losses(self) -> tuple[Loss, ...]:
        """An explanation for each effect that is not estimable, in the order of the model."""
        lost = [i for i, df in enumerate(self.lost_df) if df]
        found = {}
        for members in self.classes:
            suspects = [i for i in members if self.lost_df[i]]
            for i in suspects:
                found[i] = self._explain(i, suspects, SEARCH_CELLS // len(lost))
        return tuple(found[i] for i in lost)

    def _explain(self, effect: int, suspects: Sequence[int], budget: int) -> Loss:
        info = self._info
        kept = info.effects[effect].df - self.lost_df[effect]

        def explains(others: Sequence[int]) -> bool:
            nonlocal budget
            matrix, df = info.among([*others, effect]), info.effects[effect].df
            budget -= 2 * (matrix.size + _CELLS_PER_CALL)
            return exact.rank(matrix) - exact.rank(matrix[:-df, :-df]) == kept

        def result(partners: Sequence[int], *, smallest: bool) -> Loss:
            names = tuple(info.effects[i].name for i in sorted(partners))
            return Loss(info.effects[effect].name, self.lost_df[effect], names, smallest)

        if explains([]):
            return result([], smallest=True)
        # The sparsest null vectors that account for the loss give a first set, which is then cut down.
        needed = exact.independent_columns(self._rows(effect))
        best = sorted({i for j in needed for i in self.effects_in(self._touching[effect][j])} - {effect})
        for dropped in list(best):
            fewer = [i for i in best if i != dropped]
            if budget > 0 and explains(fewer):
                best = fewer
        others = [i for i in suspects if i != effect]
        for size in range(1, len(best)):
            for candidate in itertools.combinations(others, size):
                if budget <= 0:
                    return result(best, smallest=False)
                if explains(candidate):
                    return result(candidate, smallest=True)
        return result(best, smallest=True)
