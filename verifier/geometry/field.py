"""GF(s) as addition and multiplication tables, taken once from galois."""

import sys
import threading
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from verifier import limits
from verifier.errors import InputError

Ints: TypeAlias = NDArray[np.int64]

_galois_lock = threading.Lock()


def _galois() -> Any:
    """galois, which cannot be imported unless numba has a folder in which to cache its code."""
    try:
        import galois
    except RuntimeError:
        from verifier.compiled import use_scratch_cache

        use_scratch_cache()
        for name in [name for name in sys.modules if name.startswith("galois.")]:
            del sys.modules[name]  # they belong to the import that failed
        import galois
    return galois


@cache
def _factorise(n: int) -> dict[int, int]:
    return dict(zip(*_galois().factors(n), strict=True))


def is_prime_power(n: int) -> bool:
    """Whether there is a field with `n` elements."""
    return n > 1 and len(_factorise(n)) == 1


class _Tables(NamedTuple):
    add: Ints
    mul: Ints
    neg: Ints
    inv: Ints
    modulus: tuple[int, ...]


@cache
def _tables(prime: int, order: int) -> _Tables:
    galois = _galois()
    # Pure-Python mode spares seconds of compilation. Field classes are shared by the whole process,
    # so each is handed back in the mode in which it was found.
    with _galois_lock:
        modes: dict[Any, Any] = {cls: cls.ufunc_mode for cls in galois.FieldArray.__subclasses__()}
        classes = [galois.GF(q, compile="python-calculate") for q in (prime, order)]
        try:
            x = classes[-1].elements
            arrays = [x[:, None] + x, x[:, None] * x, -x, [0, *np.reciprocal(x[1:]).tolist()]]
            modulus = tuple(classes[-1].irreducible_poly.coeffs.tolist())
        finally:
            for cls in classes:
                cls.compile(modes.get(cls, "auto"))
    add, mul, neg, inv = (np.array(array, dtype=np.int64) for array in arrays)
    for table in (add, mul, neg, inv):
        table.flags.writeable = False
    return _Tables(add, mul, neg, inv, modulus)


@dataclass(frozen=True)
class Field:
    """The Galois field with `order` elements, numbered 0 to s − 1 as galois numbers them.

    The operations are tables, so they apply to whole arrays by indexing. In GF(4) they are not those
    of the integers mod 4:

    >>> F = Field(4)
    >>> int(F.add[2, 2]), int(F.mul[2, 2])
    (0, 3)
    """

    order: int

    def __post_init__(self) -> None:
        if not isinstance(self.order, Integral) or self.order < 2:
            raise InputError(f"the order of a field is a whole number from 2 up, not {self.order!r}")
        object.__setattr__(self, "order", int(self.order))
        limits.require_within(self.order, limits.LEVELS, "the order of the field")
        if not is_prime_power(self.order):
            product = " · ".join(str(p) if e == 1 else f"{p}^{e}" for p, e in _factorise(self.order).items())
            raise InputError(f"there is no field of order {self.order} = {product}: it is not a prime power")

    def __str__(self) -> str:
        return f"GF({self.order})"

    @property
    def characteristic(self) -> int:
        """The prime p of which the order is a power."""
        return next(iter(_factorise(self.order)))

    @property
    def modulus(self) -> tuple[int, ...]:
        """The irreducible polynomial over GF(p) that defines the field, highest power first."""
        return _tables(self.characteristic, self.order).modulus

    @property
    def add(self) -> Ints:
        """`add[x, y]` is x + y."""
        return _tables(self.characteristic, self.order).add

    @property
    def mul(self) -> Ints:
        """`mul[x, y]` is xy."""
        return _tables(self.characteristic, self.order).mul

    @property
    def neg(self) -> Ints:
        """`neg[x]` is −x."""
        return _tables(self.characteristic, self.order).neg

    @property
    def inv(self) -> Ints:
        """`inv[x]` is 1/x, for x other than 0."""
        return _tables(self.characteristic, self.order).inv

    @property
    def sub(self) -> Ints:
        """`sub[x, y]` is x − y."""
        return self.add[:, self.neg]

    def dot(self, left: ArrayLike, right: ArrayLike) -> Ints:
        """The product of vectors or matrices, with the shapes of numpy's `@`.

        >>> int(Field(3).dot((1, 2), (1, 1)))
        0
        """
        x, y = np.asarray(left, dtype=np.int64), np.asarray(right, dtype=np.int64)
        if x.shape[-1] != len(y):
            raise InputError(f"cannot multiply vectors of lengths {x.shape[-1]} and {len(y)}")
        add, mul = self.add, self.mul
        total = np.zeros(x.shape[:-1] + y.shape[1:], dtype=np.int64)
        for i, row in enumerate(y):
            total = add[total, mul[x[..., i, None] if y.ndim == 2 else x[..., i], row]]
        return total


def as_field(field: Field | int) -> Field:
    """Let an order stand for its field."""
    return field if isinstance(field, Field) else Field(field)
