"""The efficiency factors of one effect: the eigenvalues of its information, relative to no blocks."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import flint
import numpy as np

from verifier.analysis.efficiency.criteria import floats
from verifier.analysis.linear import exact
from verifier.analysis.linear.information import Information

EXACT_DF = 255
"""The largest effect for which every rational factor is found, so that the rest are irrational."""
FEW_DF = 24
"""Up to this degree, irrational factors are found as roots of a polynomial. Above it that is slow."""
_DENOMINATOR = 10_000  # the largest of a fraction that floats are asked to suggest
_PRIMES = [n for n in range(2**24 - 1, 2**24 - 200, -2) if flint.fmpz(n).is_prime()]


def efficiency_factors(info: Information, effect: int) -> tuple[Fraction | float, ...]:
    """One for each df, largest first. A df that the runs cannot estimate even without blocks counts as 0.

    A fraction is exact. Up to `EXACT_DF`, a float is irrational; above, it may be either.
    """
    spectrum = _Spectrum(info, effect)
    absent = [Fraction(0)] * (info.effects[effect].df - spectrum.size)
    return tuple(sorted([*absent, *spectrum.values()], reverse=True))


def multiplicity(info: Information, effect: int, value: Fraction) -> int:
    """How many of an effect's efficiency factors are this fraction. It is exact at any size."""
    spectrum = _Spectrum(info, effect)
    absent = 0 if value else info.effects[effect].df - spectrum.size
    return absent + spectrum.multiplicity(value)


class _Spectrum:
    """The roots λ of det(C − λU), for the information C after blocks and U without them.

    Only columns that are independent without blocks are kept. Both matrices have one scale.
    """

    def __init__(self, info: Information, effect: int) -> None:
        kept = exact.independent_columns(info.unblocked[effect])
        square, self.size = np.ix_(kept, kept), len(kept)
        self._C = exact.combination((info.n, info.among([effect])[square]))
        self._U = exact.combination((info.scale, info.unblocked[effect][square]))

    def _less(self, value: Fraction) -> exact.Matrix:
        return exact.combination((value.denominator, self._C), (-value.numerator, self._U))

    def multiplicity(self, value: Fraction) -> int:
        return self.size - exact.rank(self._less(value))

    def values(self) -> list[Fraction | float]:
        if not self.size:
            return []
        first = Fraction(int(self._C[0, 0]), int(self._U[0, 0]))
        if not self._less(first).any():  # as in a BIBD
            return [first] * self.size
        if self.size > EXACT_DF:
            lost = [Fraction(0)] * self.multiplicity(Fraction(0))
            return [*lost, *self._in_floats(lost)]
        if self.size > FEW_DF:
            with suppress(np.linalg.LinAlgError):  # floats cannot factorise U
                rational = self._suggested()
                if self._has_no_other_fraction(rational):
                    return [*rational, *self._in_floats(rational)]
        return self._from_polynomial()

    def _in_floats(self, known: Sequence[Fraction] = ()) -> list[float]:
        """The values other than those that are `known`, to ten digits."""
        top = exact.largest(self._U)
        root = np.linalg.inv(np.linalg.cholesky(floats(self._U, top)))
        values = np.linalg.eigvalsh(root @ floats(self._C, top) @ root.T)
        for value in known:
            values = np.delete(values, np.abs(values - float(value)).argmin())
        return [float(f"{value:.10g}") for value in values]

    def _suggested(self) -> list[Fraction]:
        """Simple fractions that floats suggest, each as often as an exact rank confirms it."""
        near = {x: Fraction(x).limit_denominator(_DENOMINATOR) for x in self._in_floats()}
        candidates = {fraction for x, fraction in near.items() if abs(x - fraction) < 1e-10}
        return [value for value in candidates for _ in range(self.multiplicity(value))]

    def _has_no_other_fraction(self, known: Sequence[Fraction]) -> bool:
        """A rational root is a root modulo every prime, so a prime with no further root rules one out."""
        C, U = exact.to_flint(self._C), exact.to_flint(self._U)
        for prime in _PRIMES:
            try:
                polynomial = flint.nmod_mat(U, prime).solve(flint.nmod_mat(C, prime)).charpoly()
            except ZeroDivisionError:
                continue
            if sum(times for _, times in polynomial.roots()) == len(known):
                return True
        return False

    def _from_polynomial(self) -> list[Fraction | float]:
        """The rational values are the linear factors of the characteristic polynomial."""
        factors = exact.to_flint(self._U).solve(exact.to_flint(self._C)).charpoly().factor()[1]
        rational: list[Fraction] = []
        for factor, times in factors:
            if factor.degree() == 1:
                rational += [exact.to_fraction(-factor[0] / factor[1])] * times
        others = [(factor, times) for factor, times in factors if factor.degree() > 1]
        if any(factor.degree() > FEW_DF for factor, _ in others):
            with suppress(np.linalg.LinAlgError):
                return [*rational, *self._in_floats(rational)]
        roots = [float(root.real) for factor, times in others for root, _ in factor.complex_roots() * times]
        return [*rational, *roots]
