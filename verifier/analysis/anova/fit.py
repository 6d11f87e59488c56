"""Least squares in one stratum: exact df, and sums of squares that are bounded now and exact on demand."""

import itertools
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from verifier.analysis.anova.cholesky import Bounds, Cholesky
from verifier.analysis.anova.enclosure import Enclosure
from verifier.analysis.anova.modular import Minors
from verifier.analysis.estimability.ranks import NullSpace
from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.analysis.linear.information import Gram
from verifier.progress import Progress

FEW_COLUMNS = 12
"""Up to this rank, exact fractions cost no more than bounds."""
FEW_SOURCES = 4
"""Up to so many sources, a solution for each costs less than one factorisation for all."""
WIDE_SOURCE = 16
"""Beyond these df, a source is adjusted by fitting the model without it."""

_ZERO = Enclosure.of(Fraction(0))


class Fit:
    """The sources of `gram` fitted to a response, whose products with their columns are `totals`.

    Orthogonal classes add up, so each is fitted on its own.

    Attributes:
        sequential: For each source, the df and the sum of squares that it adds to those before it.
        adjusted: The same, for what it adds to all the others.
    """

    def __init__(self, gram: Gram, totals: Matrix, progress: Progress) -> None:
        progress("finding the df")
        null = NullSpace(gram, progress)
        self.sequential = [(0, _ZERO)] * len(gram.ranges)
        self.adjusted = self.sequential.copy()
        pivots, wholes = set(null.pivots), []
        for members in null.classes:
            kept = {i: [column for column in gram.ranges[i] if column in pivots] for i in members}
            columns = [column for own in kept.values() for column in own]
            ends = list(itertools.accumulate(map(len, kept.values()), initial=0))
            places = dict(zip(members, itertools.starmap(range, itertools.pairwise(ends)), strict=True))
            estimable = {i: df for i in members if (df := len(gram.ranges[i]) - null.lost_df[i])}
            inner = [i for i in estimable if i != members[-1]]
            tested = {i: places[i] for i in inner if len(places[i]) <= WIDE_SOURCE}
            regression = _Regression(gram, totals, columns, ends, list(tested.values()), progress)
            wholes.append(regression.sequential(range(len(columns))))
            for i in members:
                progress(f"sums of squares: source {i + 1:,} of {len(gram.ranges):,}")
                self.sequential[i] = len(places[i]), regression.sequential(places[i])
                if i in tested:
                    functions = null.estimable_functions(i)[[column in pivots for column in gram.ranges[i]]]
                    self.adjusted[i] = estimable[i], regression.hypothesis(places[i], functions)
                elif i in inner:
                    rest = gram.columns(j for j in members if j != i)
                    rest = [rest[j] for j in exact.independent_columns(gram.within[np.ix_(rest, rest)])]
                    without = _Regression(gram, totals, rest, [], [], progress).sequential(range(len(rest)))
                    self.adjusted[i] = estimable[i], wholes[-1] - without
            self.adjusted[members[-1]] = self.sequential[members[-1]]
        self.rank, self.explained = len(pivots), Enclosure.sum(wholes)


class _Regression:
    """A fit of independent `columns`. The `ends` and `tested` are places among them, as for `Minors`."""

    def __init__(
        self,
        gram: Gram,
        totals: Matrix,
        columns: list[int],
        ends: Sequence[int],
        tested: Sequence[range],
        progress: Progress,
    ) -> None:
        self._matrix, self._totals = gram.within[np.ix_(columns, columns)], totals[columns]
        self._ends, self._tested, self._progress = ends, tested, progress
        self._explained = cache(self._solve)

    @cached_property
    def _cholesky(self) -> Cholesky | None:
        if len(self._matrix) <= FEW_COLUMNS:
            return None
        try:
            return Cholesky(self._matrix, self._totals, self._tested)
        except np.linalg.LinAlgError:
            return None

    @cached_property
    def _minors(self) -> Minors | None:
        if len(set(self._ends)) - 1 <= FEW_SOURCES:
            return None
        return Minors(self._matrix, self._totals, self._ends, self._tested, self._progress)

    def _solve(self, end: int) -> Fraction:
        if self._minors:
            return self._minors.explained(end)
        self._progress("exact fractions")
        return exact.quadratic_form(self._matrix[:end, :end], self._totals[:end])

    def _enclose(self, bounds: Callable[[Cholesky], Bounds], find: Callable[[], Fraction]) -> Enclosure:
        return Enclosure(*bounds(self._cholesky), find) if self._cholesky else Enclosure.of(find())

    def sequential(self, own: range) -> Enclosure:
        """What these columns explain beyond those before them."""
        if not own:
            return _ZERO
        return self._enclose(
            lambda factor: factor.sequential(own),
            lambda: self._explained(own.stop) - self._explained(own.start),
        )

    def hypothesis(self, own: range, functions: Matrix) -> Enclosure:
        """What is lost if these functions of the coefficients of these columns are held at 0."""

        def find() -> Fraction:
            if self._minors:
                return self._minors.hypothesis(own, functions)
            size = len(self._matrix)
            allowed = np.eye(size, dtype=object)[:, own] @ exact.kernel(functions.T)
            basis = np.hstack([np.delete(np.eye(size, dtype=object), own, axis=1), allowed])
            matrix = exact.product(basis, exact.product(self._matrix, basis))
            return self._explained(size) - exact.quadratic_form(matrix, basis.T @ self._totals)

        return self._enclose(lambda factor: factor.hypothesis(own, functions), find)
