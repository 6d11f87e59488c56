"""How two vectors stand to a subspace. Every statement of Section 4 is written in these terms."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Self

import numpy as np

from verifier.geometry.field import Field, Ints
from verifier.geometry.subspace import Subspace
from verifier.geometry.vectors import Vector, write_vector


class Element(int):
    """An element of GF(s) whose operators are the field's, so that a statement reads as it is printed.

    >>> zero, one, x, y = elements(Field(4))
    >>> x * x == y, x + x == zero, one / x == y
    (True, True, True)
    """

    field: Field

    def __add__(self, other: int) -> "Element":
        return _operations(self.field)["+"][self][other]

    def __sub__(self, other: int) -> "Element":
        return _operations(self.field)["-"][self][other]

    def __mul__(self, other: int) -> "Element":
        return _operations(self.field)["*"][self][other]

    def __truediv__(self, other: int) -> "Element":
        if other == 0:
            raise ZeroDivisionError(f"division by zero in {self.field}")
        return self * int(self.field.inv[other])


@cache
def elements(field: Field) -> tuple[Element, ...]:
    """The elements of the field, 0 first."""
    made = tuple(map(Element, range(field.order)))
    for element in made:
        element.field = field
    return made


@cache
def _operations(field: Field) -> dict[str, list[list[Element]]]:
    tables = {"+": field.add, "-": field.sub, "*": field.mul}
    return {sign: [[elements(field)[x] for x in row] for row in table] for sign, table in tables.items()}


@dataclass(frozen=True)
class Position:
    """What the statements ask about (V, a, b). The symbolic method fills it with symbols.

    Attributes:
        s: The order of the field.
        t: The dimension of V.
        a_in_perp: Whether a lies in V⊥.
        b_in_perp: Whether b lies in V⊥.
        same_class: Whether ⟨a⟩ + V⊥ = ⟨b⟩ + V⊥.
        ratios: Every c of the field, 0 included, for which a − cb lies in V⊥.
    """

    s: Any
    t: Any
    a_in_perp: bool
    b_in_perp: bool
    same_class: bool
    ratios: tuple[Any, ...]

    @property
    def both_in_perp(self) -> bool:
        """Whether a and b both lie in V⊥."""
        return self.a_in_perp and self.b_in_perp

    @property
    def both_outside(self) -> bool:
        """Whether neither lies in V⊥."""
        return not self.a_in_perp and not self.b_in_perp

    @property
    def c(self) -> Any:
        """The c for which a − cb lies in V⊥, where there is exactly one."""
        (c,) = self.ratios
        return c


@dataclass(frozen=True)
class Situation(Position):
    """An actual (V, a, b). All of it is worked out from the definitions, with no shortcut."""

    V: Subspace
    a: Vector
    b: Vector

    @classmethod
    def of(cls, V: Subspace, a: Vector, b: Vector) -> Self:
        """The situation of any two vectors, zero included."""
        field, perp = V.field, V.orthocomplement()
        ratios = tuple(c for c in elements(field) if field.sub[a, field.mul[c, b]] in perp)
        same_class = Subspace(field, [a, *perp.basis]) == Subspace(field, [b, *perp.basis])
        return cls(field.order, V.dimension, a in perp, b in perp, same_class, ratios, V, a, b)

    @property
    def F(self) -> tuple[Element, ...]:
        """The elements of the field."""
        return elements(self.V.field)

    @cached_property
    def cells(self) -> list[tuple[Element, Element]]:
        """Every (α, β)."""
        return [(alpha, beta) for alpha in self.F for beta in self.F]

    @cached_property
    def shifts(self) -> list[tuple[Element, Element]]:
        """(a′v, b′v) for each v of `V.points()`."""
        levels = self.V.field.dot(self.V.points(), np.array([self.a, self.b]).T)
        return [(self.F[p], self.F[q]) for p, q in levels.tolist()]

    @cached_property
    def table(self) -> Ints:
        """The number of points of V with a′v = α and b′v = β, counted one by one."""
        table = np.zeros((self.s, self.s), dtype=np.int64)
        for shift in self.shifts:
            table[shift] += 1
        return table

    @cached_property
    def weighted_shifts(self) -> list[tuple[int, Element, Element]]:
        """Each distinct (a′v, b′v), after the number of points that have it."""
        return [(int(self.table[cell]), *cell) for cell in self.cells if self.table[cell]]

    def __str__(self) -> str:
        return f"{self.V.field}, V = {self.V}, a = {write_vector(self.a)}, b = {write_vector(self.b)}"
