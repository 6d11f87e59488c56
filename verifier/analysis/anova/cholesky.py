"""Proved bounds on sums of squares, from one factorisation in floating point.

For columns X with C = X′X positive definite, floats suggest a lower triangular W for which XW′ is nearly
orthonormal. W is then taken as exact, and M = WCW′ is worked out in integers, so nothing rests on how the
floats behaved. As W is triangular, the first k columns of XW′ span what those of X do.

Sums of squares are computed exactly as if M were I, from z = WX′y. If ‖M − I‖ ≤ ε ≤ 1/100, then M^½ and
M^−½ are within 0.51ε of I. So z is within 0.51ε‖z‖ of the true coordinates, and the projection on any
subspace is within 0.52ε of the true one. The root of a sum of squares, being the length of a difference
of two projections of z, is out by less than 3ε‖z‖.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix

Bounds = tuple[Fraction, Fraction]

_BITS = 60  # of the largest entry of W
_CORRECTION_BITS = 39
_ROWS = 128  # of M, that are held as Python's integers at one time


class Cholesky:
    """Bounds for the regression with C = `matrix` and X′y = `totals`.

    Args:
        tested: The columns that `hypothesis` will be asked about.

    Raises:
        LinAlgError: If C is too ill-conditioned for floats.
    """

    def __init__(self, matrix: Matrix, totals: Matrix, tested: Sequence[range] = ()) -> None:
        self._tested = tested
        halves = [int(entry).bit_length() // 2 for entry in matrix.diagonal()]
        self._weights = np.array([1 << (max(halves) - half) for half in halves], dtype=object)
        if max(halves) > min(halves):  # powers of two bring the diagonal to one size
            kind = np.int64 if max(halves) < 30 else object
            matrix = matrix.astype(kind) * self._weights.astype(kind) * self._weights[:, None].astype(kind)
        suggested = np.tril(np.linalg.inv(np.linalg.cholesky(_floats(matrix, 2 * max(halves)))))
        self._rough, shift = _fixed_point(suggested, _BITS)
        shift += max(halves)
        excess = _excess(self._rough, matrix, 2 * shift)

        # With E = M − I = F + F′ for a triangular F, (I − F)W has an excess below 3‖E‖², and what the
        # rounding of E and F adds. Norms are those of Frobenius, and doubled to cover their own rounding.
        norm = Fraction(2 * math.sqrt(2) * float(np.linalg.norm(excess)))
        if not norm < Fraction(1, 100):
            raise np.linalg.LinAlgError("the factor is too rough")
        excess[np.diag_indices_from(excess)] /= 2
        self._correction, self._correction_shift = _fixed_point(excess, _CORRECTION_BITS)
        epsilon = norm * (3 * norm + Fraction(len(matrix), 2 ** (_CORRECTION_BITS - 2)))
        self._unit = Fraction(2) ** (shift + self._correction_shift)
        self._z = self._corrected(exact.product(self._rough.T, (totals * self._weights)[:, None]))[:, 0]
        self._error = 3 * epsilon * (math.isqrt(self._z @ self._z) + 1)

    def _corrected(self, columns: Matrix) -> Matrix:
        change = exact.product(self._correction.T, columns)
        return exact.combination((1 << self._correction_shift, columns), (-1, change)).astype(object)

    @cached_property
    def _factor(self) -> dict[range, Matrix]:
        """The tested columns of W."""
        columns = self._corrected(self._rough[:, [column for own in self._tested for column in own]])
        ends = np.cumsum([len(own) for own in self._tested])
        return dict(zip(self._tested, np.hsplit(columns, ends[:-1]), strict=True))

    def _around(self, estimate: Fraction) -> Bounds:
        slack = self._error * (2 * (math.isqrt(math.ceil(estimate)) + 1) + self._error)
        return max(estimate - slack, Fraction(0)) / self._unit**2, (estimate + slack) / self._unit**2

    def sequential(self, columns: range) -> Bounds:
        """What these columns explain beyond those before them."""
        z = self._z[columns.start : columns.stop]
        return self._around(Fraction(int(z @ z)))

    def hypothesis(self, columns: range, functions: Matrix) -> Bounds:
        """The sum of squares for H′β = 0, where β is the coefficients of these columns and H `functions`."""
        own, below = slice(columns.start, columns.stop), slice(columns.start, None)
        T, H = self._factor[columns][below], functions * self._weights[own, None]
        return self._around(exact.quadratic_form(H.T @ (T.T @ T) @ H, H.T @ (T.T @ self._z[below])))


def _floats(matrix: Matrix, shift: int) -> NDArray[np.float64]:
    """The integers over 2^shift, each rounded once."""
    if matrix.dtype == object:
        return np.asarray(matrix / 2**shift, dtype=np.float64)
    return np.ldexp(matrix.astype(np.float64), -shift)


def _fixed_point(matrix: NDArray[np.float64], bits: int) -> tuple[Matrix, int]:
    """The nearest integers of so many bits to `matrix` · 2^shift, and the shift."""
    top = float(np.abs(matrix).max())
    if not top < 2.0 ** (bits - 10):
        raise np.linalg.LinAlgError("the factor is too large")
    shift = bits - math.frexp(top)[1]
    return np.rint(np.ldexp(matrix, shift)).astype(np.int64), shift


def _excess(W: Matrix, matrix: Matrix, shift: int) -> NDArray[np.float64]:
    """The lower triangle of WCW′ / 2^shift − I, exact but for one rounding of each entry."""
    excess = np.zeros(matrix.shape)
    for start in range(0, len(W), _ROWS):
        stop = min(start + _ROWS, len(W))
        half = exact.product(matrix[:stop, :stop], W[start:stop, :stop].T)
        rows = exact.product(half, W[:stop, :stop].T).astype(object)
        rows[range(stop - start), range(start, stop)] -= 2**shift
        excess[start:stop, :stop] = _floats(rows, shift)
    return np.tril(excess)
