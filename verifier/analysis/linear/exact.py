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

PRIME = 2**61 - 1


def to_flint(matrix: Matrix) -> Any:
    """An integer matrix as flint's `fmpz_mat`."""
    return flint.fmpz_mat(len(matrix), matrix.shape[1], matrix.ravel().tolist())


def to_fraction(number: Any) -> Fraction:
    """One of flint's rationals as Python's; the two do not compare equal."""
    return Fraction(int(number.p), int(number.q))


def largest(matrix: Matrix) -> int:
    """The greatest absolute value of an integer entry."""
    return max(int(matrix.max(initial=0)), -int(matrix.min(initial=0)))


def combination(*terms: tuple[int, Matrix]) -> Matrix:
    """Σ c·M for integers c and integer matrices M, as int64 if that is sure to hold it."""
    kind = np.int64 if sum(abs(c) * max(largest(matrix), 1) for c, matrix in terms) < 2**62 else object
    return np.asarray(sum(c * matrix.astype(kind) for c, matrix in terms))


def product(left: Matrix, right: Matrix) -> Matrix:
    """L′R for integer matrices of any size of entry.

    It goes through BLAS, and is exact: a double holds every integer below 2^53, and entries are cut into
    digits so short that no partial sum passes that.
    """
    room = 52 - len(left).bit_length()
    sizes = [largest(left).bit_length()]
    sizes.append(sizes[0] if right is left else largest(right).bit_length())
    if sum(sizes) <= room and max(sizes) < room:
        return _short_product(left, right)
    bits = room // 2
    lefts, rights = _digits(left, sizes[0], bits), _digits(right, sizes[1], bits)
    total = np.zeros((left.shape[1], right.shape[1]), dtype=object)
    for place in reversed(range(len(lefts) + len(rights) - 1)):
        total <<= bits
        pairs = [(a, rights[place - i]) for i, a in enumerate(lefts) if 0 <= place - i < len(rights)]
        total += combination(*((1, _short_product(a, b)) for a, b in pairs)).astype(object)
    return total


def _digits(matrix: Matrix, size: int, bits: int) -> list[Matrix]:
    """The digits to the base 2^bits, lowest first. The last has the sign."""
    if size <= bits:
        return [matrix]
    matrix = matrix.astype(np.int64 if size < 63 else object)
    *lower, top = range(0, size, bits)
    digits = [((matrix >> shift) & (2**bits - 1)).astype(np.int32) for shift in lower]
    return [*digits, (matrix >> top).astype(np.int32)]


def _short_product(left: Matrix, right: Matrix) -> Matrix:
    total = np.zeros((left.shape[1], right.shape[1]))
    step = 1 + 4_000_000 // max(*total.shape, 1)
    for start in range(0, len(left), step):
        rows = left[start : start + step].astype(np.float64)
        total += rows.T @ (rows if right is left else right[start : start + step].astype(np.float64))
    return total.astype(np.int64)


def inverse(matrix: Matrix) -> tuple[Matrix, int]:
    """The inverse of a nonsingular matrix, as integers and their least common denominator."""
    numerators, denominator = to_flint(matrix).inv().numer_denom()
    entries = np.array(list(map(int, numerators.entries())), dtype=object)
    return entries.reshape(matrix.shape), int(denominator)


def modular_echelon(matrix: Matrix) -> tuple[Any, list[int]]:
    """The reduced echelon form modulo a large prime, as flint's `nmod_mat`, and its pivot columns.

    A minor that is not 0 modulo a prime is not 0, so these columns are independent. There may be more.
    """
    reduced, height = flint.nmod_mat(to_flint(matrix), PRIME).rref()
    return reduced, _pivots(reduced, height)


def _pivots(reduced: Any, height: int) -> list[int]:
    pivots: list[int] = []
    for column in range(reduced.ncols()):
        if len(pivots) < height and reduced[len(pivots), column] != 0:
            pivots.append(column)
    return pivots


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
    _, pivots = modular_echelon(matrix)
    if pivots == list(range(min(matrix.shape))):
        return pivots
    reduced, _, height = to_flint(matrix).rref()
    return _pivots(reduced, height)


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
