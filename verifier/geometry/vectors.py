"""Vectors over GF(s): reading, writing and listing them."""

import operator
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from verifier.errors import InputError
from verifier.geometry.field import REMEMBERED, Field, Ints, is_int_tuple, require_over

Vector: TypeAlias = tuple[int, ...]
VectorLike: TypeAlias = str | Iterable[int]


def read_vector(value: VectorLike) -> Vector:
    """Read whole numbers, or text with one digit an entry (`0102`) or dots between entries (`0.11.3`)."""
    if isinstance(value, str):
        text = value.strip()
        if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]{1,4})*\.?|[0-9]+", text):
            raise InputError(f"cannot read {value!r} as a vector: write 0102, or 0.11.3 for entries above 9")
        return tuple(map(int, text.removesuffix(".").split(".") if "." in text else text))
    try:
        return tuple(map(operator.index, value.tolist() if isinstance(value, np.ndarray) else value))
    except TypeError:
        raise InputError(f"a vector is a sequence of whole numbers, not {value!r}") from None


def write_vector(vector: Iterable[int]) -> str:
    """The text that `read_vector` reads back."""
    entries = [str(entry) for entry in vector]
    if all(len(entry) == 1 for entry in entries):
        return "".join(entries)
    if len(entries) == 1:  # without a dot, 11 would be read as two entries
        return f"{entries[0]}."
    return ".".join(entries)


def vector_over(field: Field, value: VectorLike, length: int | None = None) -> Vector:
    """Read a vector, and check that it lies in GF(s)^length."""
    vector = value if is_int_tuple(value) else _read_over(field, value)
    if length is not None and len(vector) != length:
        raise InputError(f"the vector {write_vector(vector)} has {len(vector)} entries; it needs {length}")
    for entry in vector:
        if not 0 <= entry < field.order:
            raise InputError(
                f"the vector {write_vector(vector)} holds {entry}; "
                f"the elements of {field} are 0 to {field.order - 1}"
            )
    return vector


def _read_over(field: Field, value: VectorLike) -> Vector:
    """A galois array and a pencil know their own field, which must be this one."""
    if isinstance(own := getattr(value, "field", None), Field) and own != field:
        raise InputError(f"{value!r} is over {own}, but the field is {field}")
    value = list(value) if isinstance(value, Iterator) else value
    require_over(field, value)
    return read_vector(value)


def all_vectors(s: int, length: int) -> Ints:
    """The s^length vectors as rows. Row i holds the base-s digits of i."""
    digits: Ints = np.arange(s**length)[:, None] // s ** np.arange(length - 1, -1, -1) % s
    return digits


@lru_cache(REMEMBERED)
def normalised(field: Field, vector: Vector) -> Vector:
    """The multiple of `vector` whose first nonzero entry is 1. Zero stays zero."""
    lead = next((entry for entry in vector if entry), 1)
    return tuple(field.mul[field.inv[lead], list(vector)].tolist())
