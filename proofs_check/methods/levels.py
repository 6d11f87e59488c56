"""The fields in which a theorem is tried."""

from collections.abc import Iterable
from numbers import Integral
from typing import NamedTuple

from verifier.errors import InputError
from verifier.geometry.field import Field, as_field, as_order
from verifier.wording import listing

DEFAULT_LEVELS = (2, 3, 4, 5, 7, 8, 9)


class Fields(NamedTuple):
    """Fields, smallest first. If they were `asked` for, all of them must be finished."""

    fields: tuple[Field, ...]
    asked: bool


def read_levels(levels: object) -> Fields:
    """The fields of some orders, or with None the default ones."""
    if levels is None:
        return Fields(tuple(map(as_field, DEFAULT_LEVELS)), asked=False)
    listed = isinstance(levels, Iterable) and not isinstance(levels, str | bytes | dict | type)
    orders = list(map(as_order, levels if listed else [levels]))  # type: ignore[call-overload]
    if not orders or not all(isinstance(s, Integral) and not isinstance(s, bool) for s in orders):
        raise InputError(f"levels: expected the orders of some fields, as in [2, 3, 4], found {levels!r:.80}")
    try:
        return Fields(tuple(map(as_field, sorted(set(map(int, orders))))), asked=True)
    except InputError as error:
        raise InputError(f"levels: {error}") from None


def orders_text(fields: Iterable[Field]) -> str:
    """`s = 2, 3 and 4`."""
    return f"s = {listing(str(field.order) for field in fields)}"
