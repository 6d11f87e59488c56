"""Numbers that are known to lie between two bounds, and are worked out exactly only on demand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self, TypeVar

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Enclosure:
    """A rational number that is not negative, with proved bounds and a way to find it.

    >>> third = Enclosure(Fraction("0.333"), Fraction("0.334"), lambda: Fraction(1, 3))
    >>> third.decide(lambda x: round(100 * x)), "exact" in vars(third)
    (33, False)
    """

    low: Fraction
    high: Fraction
    find: Callable[[], Fraction]

    @classmethod
    def of(cls, value: Fraction) -> Self:
        """A number that is known."""
        return cls(value, value, lambda: value)

    @classmethod
    def sum(cls, parts: Sequence["Enclosure"]) -> Self:
        """The sum of some numbers."""
        low, high = sum((x.low for x in parts), Fraction(0)), sum((x.high for x in parts), Fraction(0))
        return cls(low, high, lambda: sum((x.exact for x in parts), Fraction(0)))

    @cached_property
    def exact(self) -> Fraction:
        """The number itself."""
        return self.low if self.low == self.high else self.find()

    def decide(self, monotone: Callable[[Fraction], T]) -> T:
        """A monotone function of the number, such as its rounding. The bounds settle it where they agree."""
        at_low = monotone(self.low)
        return at_low if self.low == self.high or at_low == monotone(self.high) else monotone(self.exact)

    def __bool__(self) -> bool:
        return self.decide(bool)

    def __sub__(self, smaller: "Enclosure") -> "Enclosure":
        low = max(self.low - smaller.high, Fraction(0))
        return Enclosure(low, self.high - smaller.low, lambda: self.exact - smaller.exact)

    def __mul__(self, positive: Fraction) -> "Enclosure":
        return Enclosure(self.low * positive, self.high * positive, lambda: self.exact * positive)

    def __truediv__(self, positive: "Enclosure") -> "Enclosure":
        by = positive if positive.low else Enclosure.of(positive.exact)
        return Enclosure(self.low / by.high, self.high / by.low, lambda: self.exact / by.exact)
