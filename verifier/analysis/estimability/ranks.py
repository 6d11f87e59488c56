"""Which df of a model can be estimated."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.analysis.linear.groups import components
from verifier.analysis.linear.information import Gram
from verifier.progress import Progress, silent

NullVector: TypeAlias = dict[int, int]
"""Integers by column, with zeros left out."""


class NullSpace:
    """The null space of an information matrix, found class by class. Every rank follows from it.

    An effect loses as many df as the rank of its rows in a basis of the null space. Each class is first
    reduced modulo a prime, which proves a full rank. A lower one is proved by lifting the null vectors to
    the integers, unless it fills all the room that the runs give.

    Attributes:
        classes: The orthogonal classes, as positions in the model.
        pivots: The columns that are not in the span of those before them. Their principal minor is not zero.
    """

    def __init__(self, info: Gram, progress: Progress = silent) -> None:
        self._info, self._progress = info, progress
        self._owner = [i for i, own in enumerate(info.ranges) for _ in own]
        self.classes = components(info.linked)
        self.pivots: list[int] = []
        self._lifted: list[NullVector] = []
        self._swamped: dict[int, list[int]] = {}
        self._swamped_pivots: list[int] = []
        self._short: list[NullVector] = []
        for members in self.classes:
            columns = info.columns(members)
            reduced, pivots = exact.modular_echelon(info.among(members))
            if len(pivots) < len(columns) and not self._swamp(members, reduced, pivots):
                pivots, vectors = self._lift(members, pivots)
                self._lifted += vectors
            self.pivots += [columns[j] for j in pivots]

    def _lift(self, members: Sequence[int], pivots: list[int]) -> tuple[list[int], list[NullVector]]:
        """The true pivots of a class and its null vectors, given its pivots modulo the prime."""
        columns, matrix = self._info.columns(members), self._info.among(members)
        vectors = _solved(matrix, pivots, self._progress)
        if vectors is None:
            rows, pivots = exact.echelon(matrix)
            vectors = exact.null_basis(rows, pivots)
        return pivots, [{columns[j]: c for j, c in vector.items()} for vector in vectors]

    def _swamp(self, members: Sequence[int], reduced: Any, pivots: list[int]) -> bool:
        """Settle a class that has all the rank that the runs allow, if every effect of it is wholly lost.

        A column beyond the last pivot that needs every pivot has a null vector too long to be worth
        lifting. The others are lifted, to prove the pivots and to explain the aliases.
        """
        info, columns = self._info, self._info.columns(members)
        beyond = range(max(pivots, default=len(columns)) + 1, len(columns))
        long = [j for j in beyond if all(reduced[i, j] != 0 for i in range(len(pivots)))]
        if not long or (len(pivots) < info.room and not (info.ceiling and len(pivots) == info.ceiling())):
            return False
        owners = np.array([self._owner[column] for column in columns])
        tail = np.array([[int(reduced[i, j]) for j in long] for i in range(len(pivots))], dtype=np.int64)
        partners = _stand_ins(members, tail, owners[pivots], owners[long])
        short = _solved(info.among(members), pivots, self._progress, long) if partners else None
        if short is None:
            return False
        self._swamped, self._swamped_pivots = partners, pivots
        self._short = [{columns[j]: c for j, c in vector.items()} for vector in short]
        return True

    @cached_property
    def vectors(self) -> list[NullVector]:
        """A basis of the null space."""
        if not self._swamped:
            return self._lifted
        return self._lifted + self._lift(list(self._swamped), self._swamped_pivots)[1]

    def vectors_among(self, effects: Sequence[int]) -> list[NullVector]:
        """Those of `vectors` that belong to these effects, which are all that a class loses."""
        columns = set(self._info.columns(effects))
        pool = self.vectors if effects[0] in self._swamped else self._lifted
        return [vector for vector in pool if next(iter(vector)) in columns]

    @cached_property
    def _touching(self) -> list[list[NullVector]]:
        """For each effect, those of the lifted vectors that involve it, the sparsest first."""
        touching: list[list[NullVector]] = [[] for _ in self._info.ranges]
        for vector in sorted([*self._lifted, *self._short], key=len):
            for i in self.effects_in(vector):
                touching[i].append(vector)
        return touching

    def effects_in(self, vector: NullVector) -> list[int]:
        """The positions of the effects that a null vector involves."""
        return sorted({self._owner[column] for column in vector})

    def rows(self, effect: int, vectors: Sequence[NullVector]) -> Matrix:
        """An effect's entries in some null vectors, with a column for each vector."""
        own = self._info.ranges[effect]
        return np.array([[vector.get(column, 0) for vector in vectors] for column in own], dtype=object)

    @cached_property
    def lost_df(self) -> list[int]:
        """For each effect, its df less its estimable df."""
        return [
            len(own) if i in self._swamped else exact.rank(self.rows(i, self._touching[i]))
            for i, own in enumerate(self._info.ranges)
        ]

    def partners(self, effect: int) -> list[int]:
        """Effects that take away an effect's lost df: those in the sparsest vectors that account for it."""
        vectors = self._touching[effect]
        needed = exact.independent_columns(self.rows(effect, vectors)) if vectors else []
        if len(needed) < self.lost_df[effect]:
            return self._swamped[effect]
        return sorted({i for j in needed for i in self.effects_in(vectors[j])} - {effect})

    def estimable_functions(self, effect: int) -> Matrix:
        """For an effect that is not wholly lost, a basis of the estimable functions of its coefficients."""
        vectors, df = self._touching[effect], len(self._info.ranges[effect])
        return exact.kernel(self.rows(effect, vectors).T) if vectors else np.eye(df, dtype=np.int64)


def _stand_ins(
    members: Sequence[int], tail: Matrix, leading: Matrix, further: Matrix
) -> dict[int, list[int]]:
    """For each effect of a class with all the rank there can be, others that take all its df; or nothing.

    `tail` gives, modulo the prime, some further columns in terms of the pivots; `leading` and `further` are
    the effects of both. An effect is wholly lost if other columns can stand in for its pivots, and a minor
    of `tail` that is not 0 shows that they can.
    """
    everyone, partners = set(leading.tolist()), {}
    for i in members:
        rows = tail[leading == i][:, further != i]
        _, substitutes = exact.modular_echelon(rows)
        if len(substitutes) < len(rows):
            return {}
        partners[i] = sorted(everyone.union(further[further != i][substitutes].tolist()) - {i})
    return partners


def _solved(
    matrix: Matrix, pivots: list[int], progress: Progress, skipped: Sequence[int] = ()
) -> list[NullVector] | None:
    """Each other column of a Gram matrix in terms of the pivots before it; None if one is not in their span.

    A column is in their span exactly when its projection on them keeps its whole length.
    """
    free = sorted(set(range(len(matrix))) - {*pivots, *skipped})
    if not free:
        return []
    square, step = exact.to_flint(matrix[np.ix_(pivots, pivots)]), max(8, len(free) // 8)
    vectors = []
    for start in range(0, len(free), step):
        progress(f"proving the rank: null vector {start + 1:,} of {len(free):,}")
        some = free[start : start + step]
        sides = matrix[np.ix_(pivots, some)]
        numerators, denominator = square.solve(exact.to_flint(sides)).numer_denom()
        for column, side, row in zip(some, sides.T.tolist(), numerators.transpose().tolist(), strict=True):
            vector = {column: int(denominator)} | {j: -int(x) for j, x in zip(pivots, row, strict=True) if x}
            kept = sum(x * entry for x, entry in zip(row, side, strict=True))
            if max(vector) > column or kept != denominator * int(matrix[column, column]):
                return None
            divisor = math.gcd(*vector.values())
            vectors.append({j: x // divisor for j, x in vector.items()})
    return vectors
