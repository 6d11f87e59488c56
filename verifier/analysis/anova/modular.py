"""Exact sums of squares from one factorisation, made modulo many primes and put together again.

C⁻¹ = W′D⁻¹W, with W unit lower triangular and D diagonal. Every sum of squares is a ratio of minors of C
bordered by X′y, and Hadamard's inequality says how many primes determine those. The primes are so small
that BLAS multiplies residues without rounding.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

import flint
import numpy as np
from numpy.typing import NDArray

from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.errors import LimitError
from verifier.progress import Progress

Residues: TypeAlias = NDArray[np.float64]
"""A matrix for each prime p of a batch, along the first axis, with entries from about −p/2 to p/2."""

_BATCH_CELLS = 4_000_000


class Minors:
    """The regression with a positive definite C = `matrix` and X′y = `totals`.

    Args:
        ends: The numbers of leading columns that `explained` will be asked about.
        tested: The columns that `hypothesis` will be asked about.
    """

    def __init__(
        self, matrix: Matrix, totals: Matrix, ends: Sequence[int], tested: Sequence[range], progress: Progress
    ) -> None:
        self._divisor = int(np.gcd.reduce(matrix, axis=None))
        matrix, ends = matrix // self._divisor, sorted({*ends, len(matrix)} - {0})
        bound = 2 * math.prod(map(int, matrix.diagonal())) * (sum(map(abs, totals.tolist())) + 1) ** 2
        modulus, supply = 1, _primes(len(matrix))
        primes: list[int] = []
        found: list[Matrix] = []
        while modulus <= bound:
            progress(f"exact fractions: {100 * modulus.bit_length() // bound.bit_length()}%")
            wanted = (bound.bit_length() - modulus.bit_length()) // 20 + 1
            batch = list(itertools.islice(supply, min(wanted, 1 + _BATCH_CELLS // matrix.size)))
            if not batch:
                raise LimitError("the exact sums of squares have too many digits")
            for prime, residues in _Batch(batch).minors(matrix, totals, ends, tested):
                modulus *= prime
                primes.append(prime)
                found.append(residues)
        weights = np.array([[(rest := modulus // p) * pow(rest, -1, p)] for p in primes], dtype=object)
        combined = (weights.T @ np.array(found).astype(object))[0]
        values = iter(((combined + modulus // 2) % modulus - modulus // 2).tolist())

        def take(count: int) -> Matrix:
            return np.array(list(itertools.islice(values, count)), dtype=object)

        minors, bordered = take(len(ends)), take(len(ends))
        self._determinant = minors[-1]
        self._explained = {0: Fraction(0)} | dict(zip(ends, map(Fraction, bordered, minors), strict=True))
        self._adjugate = {own: take(len(own) * (len(own) + 1)).reshape(len(own), -1) for own in tested}

    def explained(self, columns: int) -> Fraction:
        """What so many leading columns explain."""
        return self._explained[columns] / self._divisor

    def hypothesis(self, columns: range, functions: Matrix) -> Fraction:
        """The sum of squares for H′β = 0, where β is the coefficients of these columns and H `functions`."""
        rows = functions.T @ self._adjugate[columns]
        form = exact.quadratic_form(rows[:, :-1] @ functions, rows[:, -1])
        return form / int(self._determinant * self._divisor)


def _primes(size: int) -> Iterator[int]:
    """Primes for which a sum of `size` products of residues stays near or below 2^52."""
    top = 2 ** min((52 - size.bit_length()) // 2 + 1, 22)
    return (n for n in range(top - 1, 2**16, -2) if flint.fmpz(n).is_prime())


class _Batch:
    """Arithmetic modulo several primes at once."""

    def __init__(self, primes: list[int]) -> None:
        self._primes = primes
        self._p = np.array(primes, dtype=np.float64)[:, None, None]

    def _reduce(self, values: Residues) -> Residues:
        multiples = values / self._p
        np.rint(multiples, out=multiples)
        multiples *= self._p
        return np.subtract(values, multiples, out=multiples)

    def _residues(self, matrix: Matrix) -> Residues:
        if exact.largest(matrix) < 2**52:
            return self._reduce(matrix.astype(np.float64)[None])
        return self._reduce(np.array([matrix % p for p in self._primes], dtype=np.float64))

    def _factor(self, C: Residues, W: Residues, pivots: Residues, inverses: Residues) -> None:
        """Fill in W, and D and D⁻¹ as columns, by halves. The inverse of a pivot of 0 is left as 0."""
        if C.shape[1] == 1:
            W[:], pivots[:] = 1, C
            pairs = zip(map(int, C.ravel().tolist()), self._primes, strict=True)
            inverses[:, 0, 0] = [x and (pow(x, -1, p) + p // 2) % p - p // 2 for x, p in pairs]
            return
        top, rest = slice(C.shape[1] // 2), slice(C.shape[1] // 2, None)
        self._factor(C[:, top, top], W[:, top, top], pivots[:, top], inverses[:, top])
        upper = self._reduce(W[:, top, top] @ C[:, top, rest])
        lower = self._reduce(upper * inverses[:, top]).mT
        remainder = self._reduce(C[:, rest, rest] - lower @ upper)
        self._factor(remainder, W[:, rest, rest], pivots[:, rest], inverses[:, rest])
        W[:, rest, top] = self._reduce(W[:, rest, rest] @ self._reduce(-lower @ W[:, top, top]))

    def minors(
        self, matrix: Matrix, totals: Matrix, ends: Sequence[int], tested: Sequence[range]
    ) -> Iterator[tuple[int, Matrix]]:
        """Each prime that divides no leading minor, with the residues of what `Minors` keeps."""
        C = self._residues(matrix)
        W, (minors, inverses) = np.zeros_like(C), np.zeros((2, *C.shape[:2], 1))
        self._factor(C, W, minors, inverses)
        for step in (2**i for i in range((len(matrix) - 1).bit_length())):  # running products of the pivots
            minors[:, step:] = self._reduce(minors[:, step:] * minors[:, :-step])
        z = self._reduce(W @ self._residues(totals[:, None]))
        explained = self._reduce(np.cumsum(self._reduce(self._reduce(z * z) * inverses), axis=1))
        last = [end - 1 for end in ends]
        parts = [minors[:, last], self._reduce(minors * explained)[:, last]]
        weights = self._reduce(inverses * minors[:, -1:])
        for own in tested:
            columns = W[:, own.start :, own.start : own.stop]
            bordered = np.concatenate([columns, z[:, own.start :]], axis=2)
            parts.append(self._reduce(self._reduce(columns * weights[:, own.start :]).mT @ bordered))
        rows = np.hstack([part.reshape(len(C), -1) for part in parts]).astype(np.int64)
        return ((p, row) for p, row, det in zip(self._primes, rows, minors[:, -1, 0], strict=True) if det)
