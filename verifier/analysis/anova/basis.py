"""The directions in which a stratum determines the coefficients, chosen so that floats can be trusted."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from verifier.analysis.anova.data import Equations
from verifier.analysis.estimability.ranks import NullSpace
from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.analysis.linear.information import Gram
from verifier.geometry.field import Floats

CONDITION = 1e8
"""The greatest bound on a condition number that is left to floats, which then keep eight digits or more."""
_BITS = 50  # that a change of basis takes from floats


class Basis:
    """An integer matrix B for which B′CB is well conditioned, and has all the rank of C among `open`.

    Ranks are exact. While B′CB is ill conditioned, floats suggest a change of basis, which is then made
    in integers (Ogita and Oishi's inverse Cholesky factorisation).

    Args:
        equations: They hold C.
        open: The directions that earlier strata left undetermined, as columns; None for all.

    Attributes:
        left_open: The directions that are still undetermined.
        lengths: Whole numbers near the root of each diagonal entry of B′CB.
    """

    def __init__(self, equations: Equations, open: Matrix | None) -> None:
        self._open, self._scale, self._size = open, equations.scale, len(equations.matrix)
        self._changes: list[Matrix] = []
        matrix = equations.matrix if open is None else _congruent(equations.matrix, open)
        singly = [range(j, j + 1) for j in range(len(matrix))]
        null = NullSpace(Gram(matrix, 1, singly, room=len(matrix)))
        self._pivots = sorted(null.pivots)
        kernel = np.zeros((len(matrix), len(null.vectors)), dtype=object)
        for column, vector in zip(kernel.T, null.vectors, strict=True):
            column[list(vector)] = list(vector.values())
        self.left_open = kernel if open is None else exact.product(open.T, kernel)
        self.lengths: list[int] = []
        if self._pivots:
            self._factorise(matrix[np.ix_(self._pivots, self._pivots)])

    def __len__(self) -> int:
        return len(self._pivots)

    def _factorise(self, matrix: Matrix) -> None:
        size = len(matrix)
        while True:
            self.lengths = [math.isqrt(int(entry) // self._scale) + 1 for entry in matrix.diagonal()]
            scaled = divided(matrix, self.lengths, [self._scale * length for length in self.lengths])
            diagonal = np.diag(scaled.diagonal())
            rough = np.linalg.inv(np.linalg.cholesky(scaled + 1e-13 * size * diagonal))
            if size * (rough**2 @ scaled.diagonal()).sum() <= CONDITION:
                self._root = np.linalg.inv(np.linalg.cholesky(scaled))
                return
            self._changes.append(_whole_columns(np.tril(rough).T, self.lengths))
            matrix = _congruent(matrix, self._changes[-1])

    def coordinates(self, functions: Matrix) -> Matrix:
        """B′F, exactly."""
        found = (functions if self._open is None else exact.product(self._open, functions))[self._pivots]
        for change in self._changes:
            found = exact.product(change, found)
        return found

    def combination(self, weights: Matrix) -> Matrix:
        """Bw, exactly, for a column w."""
        for change in reversed(self._changes):
            weights = exact.product(change.T, weights)
        full = np.zeros((self._size if self._open is None else self._open.shape[1], 1), dtype=object)
        full[self._pivots] = weights
        return full if self._open is None else exact.product(self._open.T, full).astype(object)

    def whitened(self, coordinates: Matrix, denominators: Sequence[int]) -> Floats:
        """Columns whose squared lengths are f′(B′CB)⁻¹f, for each column f over its denominator."""
        return self._root @ divided(coordinates, self.lengths, denominators)

    def whiten(self, scaled: Floats) -> Floats:
        """The same, for coordinates that are already divided by `lengths`."""
        return self._root @ scaled

    def solve(self, totals: Matrix) -> Matrix:
        """Whole numbers w for which B′CBw is nearly `totals`. The leading eight digits or so are right."""
        sizes = [abs(int(x)) // length for x, length in zip(totals[:, 0], self.lengths, strict=True)]
        magnitude = max(sizes) // self._scale + 1
        step = self._root.T @ self.whitened(totals, [self._scale * magnitude])[:, 0]
        pairs = zip(step.tolist(), self.lengths, strict=True)
        return np.array([[round(Fraction(x) * magnitude / length)] for x, length in pairs], dtype=object)


def divided(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> Floats:
    """An integer matrix over a divisor for each row and one for each column, which may all be huge."""
    if matrix.dtype != object and max([*rows, *columns]) < 2**400:
        return np.asarray(matrix / np.outer(np.array(rows, dtype=float), np.array(columns, dtype=float)))
    divisors = np.outer(np.array(rows, dtype=object), np.array(columns, dtype=object))
    return np.asarray(matrix.astype(object) / divisors, dtype=np.float64)


def _congruent(matrix: Matrix, change: Matrix) -> Matrix:
    return exact.product(change, exact.product(matrix, change))


def _whole_columns(triangle: Floats, lengths: Sequence[int]) -> Matrix:
    """A triangular integer matrix whose columns nearly point as those of `triangle` over `lengths` do."""
    whole = np.rint(np.ldexp(triangle / np.abs(triangle).max(axis=0), _BITS)).astype(np.int64)
    top = max(lengths) << _BITS
    return np.asarray(whole.astype(object) * np.array([[top // length] for length in lengths], dtype=object))
