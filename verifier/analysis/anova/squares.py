"""A sum of squares and its F test."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import flint

from verifier.analysis.anova.enclosure import Enclosure

T = TypeVar("T")

PROBABILITIES = Context(prec=20, Emin=MIN_EMIN)
"""The arithmetic of a p, which may be far below the least float."""
_LONG_BITS = 200  # a fraction with more is shown by `repr` as a float


@dataclass(frozen=True, repr=False)
class _Fields:
    """What equality, hashing and the functions of `dataclasses` see of a sum of squares."""

    df: int
    ss: Fraction
    f: Fraction | None
    p: float | None


class SumOfSquares(_Fields):
    """A sum of squares and its test. There is no F without df, residual df and residual variation.

    In a large model the fractions have thousands of digits, so they are found when first read.

    >>> SumOfSquares(2, Fraction(6)).tested_against(SumOfSquares(2, Fraction(2)))
    SumOfSquares(df=2, ss=Fraction(6, 1), f=Fraction(3, 1), p=0.25)

    Attributes:
        bounds: The sum of squares, without finding its fraction.
    """

    def __init__(
        self,
        df: int,
        ss: Fraction | Enclosure,
        f: Fraction | Enclosure | None = None,
        p: float | None = None,
        residual_df: int | None = None,
    ) -> None:
        object.__setattr__(self, "df", df)
        self.bounds = ss if isinstance(ss, Enclosure) else Enclosure.of(ss)
        self._f = f if f is None or isinstance(f, Enclosure) else Enclosure.of(f)
        self._given_p, self._residual_df = p, residual_df

    @cached_property
    def ss(self) -> Fraction:
        """The sum of squares."""
        return self.bounds.exact

    @property
    def ms(self) -> Fraction | None:
        """The mean square, if there are df."""
        return self.ss / self.df if self.df else None

    @cached_property
    def f(self) -> Fraction | None:
        """The ratio of its mean square to that of the residual."""
        return None if self._f is None else self._f.exact

    @cached_property
    def p(self) -> float | None:
        """The chance of a greater F. It is 0 if it is below the least float; see `log10_p`."""
        return None if self.f is None else float(self._tail(self.f))

    @property
    def log10_p(self) -> float | None:
        """The logarithm of p, however small that is."""
        return None if self.f is None else float(self._tail(self.f).log10(PROBABILITIES))

    def _tail(self, f: Fraction) -> Decimal:
        if self._residual_df is None:
            return Decimal("NaN" if self._given_p is None else self._given_p)
        return upper_tail(f, self.df, self._residual_df)

    def tested_against(self, residual: "SumOfSquares") -> "SumOfSquares":
        """The same sum of squares, with its test if there can be one."""
        if not (self.df and residual.df and residual.bounds):
            return self
        f = self.bounds / residual.bounds * Fraction(residual.df, self.df)
        return SumOfSquares(self.df, self.bounds, f, residual_df=residual.df)

    def rounded_test(
        self, round_f: Callable[[Fraction], T], round_p: Callable[[Decimal], T]
    ) -> tuple[T, T] | None:
        """F and p, rounded as their exact values would be."""
        if self._f is None:
            return None
        return self._f.decide(round_f), self._f.decide(lambda f: round_p(self._tail(f)))

    def __repr__(self) -> str:
        return f"SumOfSquares(df={self.df}, ss={_brief(self.ss)}, f={_brief(self.f)}, p={self.p!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return SumOfSquares, (self.df, self.ss, self.f, self._given_p, self._residual_df)


def _brief(value: Fraction | None) -> str:
    if value is None or value.denominator.bit_length() <= _LONG_BITS:
        return repr(value)
    return f"<about {Context(prec=17).divide(value.numerator, value.denominator):g}>"


def upper_tail(f: Fraction, df: int, residual_df: int) -> Decimal:
    """P(F > f), an incomplete beta function, in ball arithmetic at whatever precision gives 20 digits."""
    x = flint.fmpq(*(residual_df / (residual_df + df * f)).as_integer_ratio())
    for bits in (2**i for i in range(7, 22)):
        with flint.ctx.workprec(bits):
            tail = flint.arb(x).beta_lower(residual_df / 2, df / 2, regularized=True)
            if tail.rel_accuracy_bits() > 70:
                return PROBABILITIES.create_decimal(tail.str(20, radius=False))
    return Decimal(math.nan)
