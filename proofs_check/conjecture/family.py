"""The named values of a family: reading them, copying them, and their scope in words."""

import copy
import inspect
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_check.methods.random import fuzz
from verifier.errors import InputError, LimitError
from verifier.geometry.galois_bridge import is_field_class
from verifier.geometry.pencil import Pencil
from verifier.geometry.subspace import Subspace
from verifier.plans.plan import Plan
from verifier.wording import count, listing

MOST_VALUES = 1_000_000
_MOST_LISTED = 200
_MOST_RUNS_SHOWN = 24


def read_values(name: str, given: Any) -> list[Any]:
    """The values of one name, without repeats. Text, a pencil or anything that is no collection is one."""
    if isinstance(given, str | bytes | Pencil) or not isinstance(given, Iterable):
        given = [given]
    values = list(itertools.islice(given, MOST_VALUES + 1))
    if len(values) > MOST_VALUES:
        raise LimitError(f"{name} has over {MOST_VALUES:,} values; give it an end, as in range(2, 100)")
    if not values:
        raise InputError(f"{name} has no values, so there is nothing to try")
    if isinstance(given, Set):
        with suppress(TypeError):
            values.sort()
    # numpy's integers would overflow in a user's arithmetic
    values = [int(value) if isinstance(value, np.integer) else value for value in values]
    keys = ((type(value), value) if type(value) in (int, str) else i for i, value in enumerate(values))
    return list(dict(zip(keys, values, strict=True)).values())


def fresh(value: Any) -> Any:
    """A copy of a value that can change, so that one call cannot spoil it for the next."""
    if type(value) in (list, tuple):
        return type(value)(map(fresh, value))
    if type(value) is dict:
        return {key: fresh(entry) for key, entry in value.items()}
    if isinstance(value, Iterator):
        raise InputError(f"a value is a {type(value).__name__}, which one use would empty; make it a list")
    try:
        hash(value)
    except TypeError:
        return copy.deepcopy(value)
    return value


def show(case: fuzz.Example) -> str:
    """A case in words."""
    return ", ".join(f"{name} = {_text(value)}" for name, value in case.items())


def _text(value: Any) -> str:
    if isinstance(value, Plan):
        if len(value) > _MOST_RUNS_SHOWN:
            return repr(value)
        if value.field is None:
            return f"{{{value}}} with {listing(map(str, value.levels))} levels"
        return f"{{{value}}} over {value.field}"
    if isinstance(value, Subspace | Pencil):
        return f"{value} over {value.field}"
    if isinstance(value, np.ndarray):
        return str(value.tolist())
    if is_field_class(value):
        return str(value.name)
    if inspect.isroutine(value):
        return value.__name__
    return repr(value) if isinstance(value, str) else str(value)


def _braces(values: Iterable[Any]) -> str:
    """`{2, 5 to 9}`: four or more integers in a row are given by their ends."""
    parts: list[str] = []
    for _, group in itertools.groupby(
        enumerate(values), lambda x: x[1] - x[0] if type(x[1]) is int else None
    ):
        row = [value for _, value in group]
        parts += [f"{row[0]} to {row[-1]}"] if len(row) > 3 and type(row[0]) is int else map(_text, row)
    if len(parts) > _MOST_LISTED:
        parts[_MOST_LISTED:] = ["and the others given"]
    return f"{{{', '.join(parts)}}}"


def _product(values: Mapping[str, Sequence[Any]]) -> str:
    return listing(f"{name} in {_braces(each)}" for name, each in values.items())


def scope(values: Mapping[str, Sequence[Any]], held: NDArray[np.bool_] | None = None) -> str:
    """The combinations that `held` marks, and no others, in words. If it marks none, all that were given.

    >>> scope({"s": [2, 3], "n": range(9)}, np.array([[False] * 9, [True] * 9]))
    'all s in {3} and n in {0 to 8}'
    >>> scope({"s": [2, 3], "n": [1, 2]}, np.eye(2, dtype=bool))
    'all (s, n) in {(2, 1), (3, 2)}'
    """
    if held is None or held.all() or not held.any():
        return f"all {_product(values)}"
    marked, places = int(held.sum()), held.nonzero()
    used = {name: [values[name][i] for i in np.unique(at)] for name, at in zip(values, places, strict=True)}
    sizes = [len(each) for each in used.values()]
    if marked == math.prod(sizes) and max(sizes) <= _MOST_LISTED:
        return f"all {_product(used)}"
    if marked > _MOST_LISTED:
        return f"the {count(marked, 'case')} with {_product(values)} that meet the hypothesis"
    rows = (zip(values.values(), place, strict=True) for place in zip(*places, strict=True))
    combinations = (f"({', '.join(_text(each[i]) for each, i in row)})" for row in rows)
    return f"all ({', '.join(values)}) in {{{', '.join(combinations)}}}"
