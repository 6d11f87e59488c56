"""Pencils: the nonzero vectors of GF(s)^m up to a scalar."""

import itertools
import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from verifier.display import ShownAsCode
from verifier.errors import InputError
from verifier.geometry.field import Field, FieldLike, as_field
from verifier.geometry.vectors import Vector, VectorLike, normalised, vector_over


def default_names(count: int) -> tuple[str, ...]:
    """Names for factors that were given none: A, B, C, or X1, X2, X3 when letters run out."""
    if count <= len(string.ascii_uppercase):
        return tuple(string.ascii_uppercase[:count])
    return tuple(f"X{i}" for i in range(1, count + 1))


def word(vector: Sequence[int], names: Sequence[str]) -> str:
    """Write a vector as `AB^2`, or as `zinc*lime^2` unless every name is one letter."""
    joiner = "" if all(len(name) == 1 and name.isalpha() for name in names) else "*"
    return joiner.join(name if e == 1 else f"{name}^{e}" for name, e in zip(names, vector, strict=True) if e)


@dataclass(frozen=True, init=False)
class Pencil(ShownAsCode):
    """The effect E_a, which puts a run x at level a′x. The vector is scaled to a leading 1.

    >>> print(Pencil(3, "210"))
    AB^2
    >>> Pencil(3, "210") == Pencil(3, (1, 2, 0))
    True
    """

    field: Field
    vector: Vector

    def __init__(self, field: FieldLike, vector: VectorLike) -> None:
        field = as_field(field)
        entries = vector_over(field, vector)
        if not any(entries):
            raise InputError("a pencil needs a nonzero vector")
        object.__setattr__(self, "field", field)
        object.__setattr__(self, "vector", normalised(field, entries))

    def to_galois(self) -> Any:
        """The vector as a galois array."""
        return self.field.to_galois()(self.vector)

    def __iter__(self) -> Iterator[int]:
        return iter(self.vector)

    def __str__(self) -> str:
        return word(self.vector, default_names(len(self.vector)))

    def __repr__(self) -> str:
        return f"Pencil({self.field.order}, {self.vector})"


def pencils(field: FieldLike, m: int, *, order: int | None = None) -> Iterator[Pencil]:
    """Every pencil of GF(s)^m, or those of up to `order` factors. Main effects come first.

    A pencil stands for the s − 1 nonzero multiples of a vector, so there are (s^m − 1)/(s − 1) in all.

    >>> [str(pencil) for pencil in pencils(3, 2)]
    ['A', 'B', 'AB', 'AB^2']
    >>> len(list(pencils(4, 3))) == (4**3 - 1) // (4 - 1)
    True
    """
    field = as_field(field)
    return (
        Pencil(field, [dict(zip(support, (1, *rest), strict=True)).get(i, 0) for i in range(m)])
        for size in range(1, (m if order is None else min(order, m)) + 1)
        for support in itertools.combinations(range(m), size)
        for rest in itertools.product(range(1, field.order), repeat=size - 1)
    )
