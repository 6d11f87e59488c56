"""Exact integer linear algebra: numpy arrays in and out, python-flint in between."""

import math
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, TypeAlias

import flint
import numpy as np
from numpy.typing import NDArray

Matrix: TypeAlias = NDArray[Any]
"""Holds int64, or Python's integers or fractions as objects."""


def to_flint(matrix: Matrix) -> Any:
    """An integer matrix as flint's `fmpz_mat`."""
    return flint.fmpz_mat(len(matrix), matrix.shape[1], matrix.ravel().tolist())


def to_fraction(number: Any) -> Fraction:
    """One of flint's rationals as Python's; the two do not compare equal."""
    return Fraction(int(number.p), int(number.q))


def gram(matrix: Matrix) -> NDArray[np.int64]:
    """M′M for a matrix of small integers.

    The product goes through BLAS, and is exact: every partial sum is an integer no larger than
    the largest diagonal entry, and a double holds every integer below 2^53.
    """
    width = matrix.shape[1]
    total = np.zeros((width, width))
    step = 1 + 4_000_000 // width
    for start in range(0, len(matrix), step):
        rows = matrix[start : start + step].astype(np.float64)
        total += rows.T @ rows
    if total.diagonal().max() >= 2**52:
        raise OverflowError("the entries are too large for an exact Gram matrix")
    return total.astype(np.int64)


def rank(matrix: Matrix) -> int:
    """The rank over the rationals."""
    if min(matrix.shape) <= 1:
        return int(matrix.any())
    return int(to_flint(matrix).rank())


def echelon(matrix: Matrix) -> tuple[Matrix, list[int]]:
    """The nonzero rows of the reduced echelon form, scaled to integers, and their pivot columns."""
    reduced, _, height = to_flint(matrix).rref()
    rows = [[int(reduced[i, j]) for j in range(matrix.shape[1])] for i in range(height)]
    pivots = [next(j for j, entry in enumerate(row) if entry) for row in rows]
    return np.array(rows, dtype=object).reshape(height, matrix.shape[1]), pivots


def independent_columns(matrix: Matrix) -> list[int]:
    """The columns that are not in the span of those before them."""
    reduced, _, height = to_flint(matrix).rref()
    pivots: list[int] = []
    for column in range(matrix.shape[1]):
        if len(pivots) < height and reduced[len(pivots), column]:
            pivots.append(column)
    return pivots


def row_space(matrix: Matrix) -> Hashable:
    """A label that two nonzero matrices share exactly when their rows span the same space."""
    used = np.flatnonzero((matrix != 0).any(axis=0))
    rows, pivots = echelon(matrix[:, used])
    divisor = math.gcd(*rows.ravel()) * (1 if rows[0, pivots[0]] > 0 else -1)
    return used.tobytes(), tuple(rows.ravel() // divisor)


def null_basis(rows: Matrix, pivots: list[int]) -> list[dict[int, int]]:
    """From `echelon`, a basis of the null space: coprime integers by column, with zeros left out.

    Each vector's first key is a column that is no pivot and that no other vector uses.
    """
    basis = []
    scale = rows[0, pivots[0]] if pivots else 1
    for free in sorted(set(range(rows.shape[1])) - set(pivots)):
        vector = {free: scale} | {pivots[i]: -rows[i, free] for i in np.flatnonzero(rows[:, free])}
        divisor = math.gcd(*vector.values()) * (1 if scale > 0 else -1)
        basis.append({column: entry // divisor for column, entry in vector.items()})
    return basis


def kernel(matrix: Matrix) -> Matrix:
    """A basis of the null space, as the columns of an integer matrix."""
    basis, width = null_basis(*echelon(matrix)), matrix.shape[1]
    return np.array([[vector.get(j, 0) for vector in basis] for j in range(width)], dtype=object)


def quadratic_form(matrix: Matrix, vector: Matrix) -> Fraction:
    """q′C⁻q for a symmetric nonnegative definite integer C and an integer q in its column space."""
    pivots = independent_columns(matrix)
    if not pivots:
        return Fraction(0)
    q = to_flint(vector[pivots, None])
    return to_fraction((q.transpose() * to_flint(matrix[np.ix_(pivots, pivots)]).solve(q))[0, 0])
