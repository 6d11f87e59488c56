"""The named values of a family: reading them, copying them, and their scope in words."""

import copy
import inspect
import itertools
import math
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from proofs_check.conjecture.classes import Members, in_words
from proofs_check.methods.random import fuzz
from verifier.classes.enumeration import Enumeration
from verifier.errors import InputError, LimitError
from verifier.geometry.galois_bridge import is_field_class
from verifier.geometry.pencil import Pencil
from verifier.geometry.subspace import Subspace
from verifier.plans.plan import Plan, describe_plan
from verifier.wording import count, listing

MOST_VALUES = 1_000_000
_MOST_LISTED = 200
_MOST_RUNS_SHOWN = 24


def read_values(name: str, given: Any) -> list[Any]:
    """The values of one name, without repeats. Text, a pencil or anything that is no collection is one.

    A class of plans stays one value, and `combinations` goes through its members.
    """
    if isinstance(given, str | bytes | Pencil | Enumeration) or not isinstance(given, Iterable):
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
    values = [Members(value) if isinstance(value, Enumeration) else value for value in values]
    keys = ((type(value), value) if type(value) in (int, str) else i for i, value in enumerate(values))
    return list(dict(zip(keys, values, strict=True)).values())


def classes_among(values: Mapping[str, Sequence[Any]]) -> list[Members]:
    """The values that are classes of plans."""
    return [value for each in values.values() for value in each if isinstance(value, Members)]


def narrowed(values: Mapping[str, Sequence[Any]], held: NDArray[np.bool_]) -> dict[str, Sequence[Any]]:
    """Of each name, the values that are in some marked combination. If none is marked, all."""
    if not held.any():
        return dict(values)
    return {
        name: [values[name][i] for i in np.unique(at)]
        for name, at in zip(values, held.nonzero(), strict=True)
    }


def refuted_scope(values: Mapping[str, Sequence[Any]], place: int) -> str:
    """All the values; but of several classes only the one at `place`, in which the counterexample lies."""
    at = map(int, np.unravel_index(place, [len(each) for each in values.values()]))
    pairs = zip(values.items(), at, strict=True)
    return scope({name: [each[i]] if isinstance(each[i], Members) else each for (name, each), i in pairs})


def combinations(values: Sequence[Sequence[Any]]) -> Generator[tuple[int, tuple[Any, ...]], None, None]:
    """Each case, the last value changing fastest, after its place in the product of `values`.

    The members of a class share its place.
    """
    if not any(isinstance(value, Members) for each in values for value in each):
        yield from enumerate(itertools.product(*values))
        return
    first, *rest = values
    later = math.prod(map(len, rest))
    for i, given in enumerate(first):
        for value in given if isinstance(given, Members) else [given]:
            for place, others in combinations(rest):
                yield i * later + place, (value, *others)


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
            return f"<Plan: {describe_plan(value)}>"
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
    where = _combinations_in_words(values, held)
    named = values if held is None else narrowed(values, held)
    return f"{where}, up to isomorphism" if classes_among(named) else where


def _all(values: Mapping[str, Sequence[Any]], *, alone: bool = True) -> str:
    """A class is given with its name, unless there is no other."""
    (name, first), *others = values.items()
    if not all(isinstance(value, Members) for value in first):
        return f"all {_product(values)}"
    if others:
        return f"{name} as {in_words(first)}, with {_all(dict(others), alone=False)}"
    return in_words(first) if alone else f"{name} as {in_words(first)}"


def _combinations_in_words(values: Mapping[str, Sequence[Any]], held: NDArray[np.bool_] | None) -> str:
    if held is None or held.all() or not held.any():
        return _all(values)
    marked, places = int(held.sum()), held.nonzero()
    used = narrowed(values, held)
    sizes = [len(each) for each in used.values()]
    if marked == math.prod(sizes) and max(sizes) <= _MOST_LISTED:
        return _all(used)
    if marked > _MOST_LISTED:
        cases = "cases" if classes_among(values) else count(marked, "case")  # a class is many cases
        return f"the {cases} with {_product(values)} that meet the hypothesis"
    rows = (zip(values.values(), place, strict=True) for place in zip(*places, strict=True))
    listed = (f"({', '.join(_text(each[i]) for each, i in row)})" for row in rows)
    return f"all ({', '.join(values)}) in {{{', '.join(listed)}}}"
