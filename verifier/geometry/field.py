"""GF(s) as addition and multiplication tables, taken once from galois."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias, TypeGuard, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from verifier import limits
from verifier.errors import InputError
from verifier.geometry.galois_bridge import classes_in, is_field_class, library, uncompiled

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]

REMEMBERED = 2**14  # the most answers that one cache keeps
_INT = frozenset([int])


def is_int_tuple(vector: object) -> TypeGuard[tuple[int, ...]]:
    """Whether this is a tuple of Python's own integers. It cannot change, so answers about it can be kept."""
    return type(vector) is tuple and _INT.issuperset(map(type, vector))


@cache
def _factorise(n: int) -> dict[int, int]:
    return dict(zip(*library().factors(n), strict=True))


def is_prime_power(n: int) -> bool:
    """Whether there is a field with `n` elements."""
    return n > 1 and len(_factorise(n)) == 1


def has_field(n: int) -> bool:
    """Whether `Field(n)` can be made: there is such a field, and it is within the limit."""
    return n <= limits.FIELD_ORDER and is_prime_power(n)


class _Tables(NamedTuple):
    add: Ints
    mul: Ints
    neg: Ints
    inv: Ints
    sub: Ints
    modulus: tuple[int, ...]
    galois_class: Any


@cache
def _tables(order: int) -> _Tables:
    [prime] = _factorise(order)
    with uncompiled(prime, order) as GF:
        x = GF.elements
        arrays = [x[:, None] + x, x[:, None] * x, -x, [0, *np.reciprocal(x[1:]).tolist()]]
        modulus = _modulus_of(GF)
    add, mul, neg, inv = (np.array(array, dtype=np.int64) for array in arrays)
    sub = add[:, neg]
    for table in (add, mul, neg, inv, sub):
        table.flags.writeable = False
    return _Tables(add, mul, neg, inv, sub, modulus, GF)


@dataclass(frozen=True)
class Field:
    """The Galois field with `order` elements, numbered 0 to s − 1 as galois numbers them.

    The operations are tables, so they apply to whole arrays by indexing. In GF(4) they are not those
    of the integers mod 4:

    >>> F = Field(4)
    >>> int(F.add[2, 2]), int(F.mul[2, 2])
    (0, 3)

    A galois field class may stand for the order, unless it has another polynomial than galois's default.
    """

    order: int

    def __post_init__(self) -> None:
        if is_field_class(self.order):
            object.__setattr__(self, "order", _order_of(self.order))
        if not isinstance(self.order, Integral) or self.order < 2:
            raise InputError(f"the order of a field is a whole number from 2 up, not {self.order!r}")
        object.__setattr__(self, "order", int(self.order))
        limits.require_within(self.order, limits.FIELD_ORDER, "the order of the field")
        if not is_prime_power(self.order):
            product = " · ".join(str(p) if e == 1 else f"{p}^{e}" for p, e in _factorise(self.order).items())
            raise InputError(f"there is no field of order {self.order} = {product}: it is not a prime power")

    def __str__(self) -> str:
        return f"GF({self.order})"

    @property
    def description(self) -> str:
        """Its name, with all that a reader needs to repeat its arithmetic.

        >>> Field(8).description
        'GF(8), where x^3 + x + 1 = 0 and base-2 digits are coefficients, so 2 is x'
        """
        if (p := self.characteristic) == self.order:
            return f"{self}, the integers mod {p}"
        coding = f"base-{p} digits are coefficients, so {p} is x"
        return f"{self}, where {_polynomial(self.modulus)} = 0 and {coding}"

    @property
    def characteristic(self) -> int:
        """The prime p of which the order is a power."""
        return next(iter(_factorise(self.order)))

    @property
    def modulus(self) -> tuple[int, ...]:
        """The irreducible polynomial over GF(p) that defines the field, highest power first."""
        return _tables(self.order).modulus

    @property
    def add(self) -> Ints:
        """`add[x, y]` is x + y."""
        return _tables(self.order).add

    @property
    def mul(self) -> Ints:
        """`mul[x, y]` is xy."""
        return _tables(self.order).mul

    @property
    def neg(self) -> Ints:
        """`neg[x]` is −x."""
        return _tables(self.order).neg

    @property
    def inv(self) -> Ints:
        """`inv[x]` is 1/x, for x other than 0."""
        return _tables(self.order).inv

    @property
    def sub(self) -> Ints:
        """`sub[x, y]` is x − y."""
        return _tables(self.order).sub

    @cached_property
    def powers(self) -> tuple[int, ...]:
        """`powers[i]` is the i-th power of the primitive element, for i from 0 to s − 2.

        >>> Field(7).powers
        (1, 3, 2, 6, 4, 5)
        """

        def cycle(times_x: list[int]) -> tuple[int, ...]:
            found = [1]
            while times_x[found[-1]] != 1:
                found.append(times_x[found[-1]])
            return tuple(found)

        return next(found for found in map(cycle, self.mul[1:].tolist()) if len(found) == self.order - 1)

    @property
    def primitive_element(self) -> int:
        """The least element whose powers are all the nonzero ones."""
        return self.powers[1 % len(self.powers)]

    @property
    def squares(self) -> tuple[int, ...]:
        """The nonzero squares, in rising order.

        >>> Field(7).squares
        (1, 2, 4)
        """
        return tuple(sorted(set(self.mul.diagonal()[1:].tolist())))

    def to_galois(self) -> Any:
        """The class `galois.GF(s)`, which makes a field array of any of the arrays and tuples here."""
        return _tables(self.order).galois_class

    def dot(self, left: ArrayLike, right: ArrayLike) -> Ints:
        """The product of vectors or matrices, with the shapes of numpy's `@`.

        >>> int(Field(3).dot((1, 2), (1, 1)))
        0
        """
        if is_int_tuple(left) and is_int_tuple(right) and left:
            return _inner(self, left, right)
        require_over(self, left)
        require_over(self, right)
        x, y = np.asarray(left, dtype=np.int64), np.asarray(right, dtype=np.int64)
        if x.shape[-1] != len(y):
            raise InputError(f"cannot multiply vectors of lengths {x.shape[-1]} and {len(y)}")
        add, mul = self.add, self.mul
        total = np.zeros(x.shape[:-1] + y.shape[1:], dtype=np.int64)
        for i, row in enumerate(y):
            total = add[total, mul[x[..., i, None] if y.ndim == 2 else x[..., i], row]]
        return total


FieldLike: TypeAlias = Field | int | type[Any]
"""A field, its order, or its class in galois."""


@lru_cache(REMEMBERED)
def _inner(field: Field, left: tuple[int, ...], right: tuple[int, ...]) -> Ints:
    return field.dot(list(left), list(right))


_of_order = cache(Field)


def as_field(field: FieldLike) -> Field:
    """Let an order, or a galois field class, stand for its field."""
    if type(field) is int:
        return _of_order(field)
    return field if isinstance(field, Field) else Field(cast(int, field))


def as_order(value: Any) -> Any:
    """The order of a field or of a galois field class. Anything else comes back as it is."""
    return as_field(value).order if isinstance(value, Field) or is_field_class(value) else value


def require_over(arithmetic: Field | int, value: object) -> None:
    """Refuse a galois array unless it is over this field, or over the integers mod this number."""
    for cls in classes_in(value):
        if isinstance(arithmetic, Field):
            if cls.order != arithmetic.order or Field(cls) != arithmetic:
                raise InputError(f"an array over GF({cls.order}) was given where the field is {arithmetic}")
        elif cls.order != arithmetic or cls.degree > 1:
            raise InputError(
                f"an array over GF({cls.order}) was given where the integers mod {arithmetic} are used; "
                "give the field in place of the number"
            )


def require_levels(levels: Sequence[int], run: Any) -> None:
    """Refuse a run, or an array of runs, that gives a factor a galois element of a field of another order."""
    if not classes_in(run):
        return
    entries = [run] * len(levels) if isinstance(run, np.ndarray) and run.dtype != object else run
    for s, entry in zip(levels, entries, strict=False):
        for cls in classes_in(entry):
            if Field(cls).order != s:
                raise InputError(f"an array over GF({cls.order}) was given for a factor with {s} levels")


def _order_of(cls: Any) -> int:
    """The order of a galois field class whose elements are numbered as they are here."""
    field = Field(cls.order)
    if cls.degree > 1 and (theirs := _modulus_of(cls)) != field.modulus:
        raise InputError(
            f"this {field} is built on {_polynomial(theirs)}, but elements are numbered here by "
            f"{_polynomial(field.modulus)}, as in galois.GF({field.order}); their products differ"
        )
    return field.order


@cache
def _modulus_of(cls: Any) -> tuple[int, ...]:
    return tuple(cls.irreducible_poly.coeffs.tolist())


def _polynomial(coefficients: tuple[int, ...]) -> str:
    powers = [*(f"x^{i}" for i in range(len(coefficients) - 1, 1, -1)), "x", ""]
    return " + ".join(
        x if c == 1 and x else f"{c}{x}" for c, x in zip(coefficients, powers, strict=True) if c
    )
