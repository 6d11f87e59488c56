"""Which df of a model can be estimated."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from verifier.analysis import exact
from verifier.analysis.exact import Matrix
from verifier.analysis.information import Information
from verifier.analysis.relations import components


class NullSpace:
    """The null space of an information matrix, found class by class. Every rank follows from it.

    An effect loses as many df as the rank of its rows in a basis of the null space.

    Attributes:
        classes: The orthogonal classes, as positions in the model.
        pivots: A largest set of independent columns. Its principal minor is not zero.
        vectors: A basis of the null space, as integers by column.
        touching: For each effect, those of the vectors that involve it, the sparsest first.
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
        self.touching: list[list[dict[int, int]]] = [[] for _ in info.effects]
        for vector in sorted(self.vectors, key=len):
            for i in self.effects_in(vector):
                self.touching[i].append(vector)

    def effects_in(self, vector: dict[int, int]) -> list[int]:
        """The positions of the effects that a null vector involves."""
        return sorted({self._owner[column] for column in vector})

    def rows(self, effect: int, vectors: Sequence[dict[int, int]]) -> Matrix:
        """An effect's entries in some null vectors, with a column for each vector."""
        own = self._info.ranges[effect]
        return np.array([[vector.get(column, 0) for vector in vectors] for column in own], dtype=object)

    @cached_property
    def lost_df(self) -> list[int]:
        """For each effect, its df less its estimable df."""
        return [exact.rank(self.rows(i, vectors)) for i, vectors in enumerate(self.touching)]
