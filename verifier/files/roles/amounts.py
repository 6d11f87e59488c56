"""Signs that levels are amounts: centre points, and the plans for response surfaces and mixtures."""

import itertools
import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from verifier.files.cells import SIGNS, level_key
from verifier.files.roles.record import Roles
from verifier.files.table import Column

_MOST_AMOUNTS = 7  # a Doehlert plan has as many
_MIDDLE = {"mid", "middle", "medium", "centre", "center"}


class Centre(NamedTuple):
    """Factors that have two levels apart from some `runs` at the middle of every one."""

    factors: list[Column]
    runs: int


def amounts_of(column: Column) -> list[Decimal]:
    """The levels in order, if all are numbers or signs."""
    keys = {_key(text) for text in column.counts}
    values = sorted(key for key in keys if isinstance(key, Decimal))
    return values if len(values) == len(keys) else []


def _key(text: str) -> object:
    return Decimal(SIGNS[text]) if text in SIGNS else level_key(text)


def _side(column: Column) -> NDArray[np.int8]:
    """For each run −1, 0 or 1, as it is below the middle level, at it or above it."""
    values = amounts_of(column)
    half = len(values) // 2
    by_key: dict[object, int] = {value: (i > half) - (i < half) for i, value in enumerate(values)}
    sides = [by_key.get(_key(text), text.casefold() not in _MIDDLE) for text in column.counts]
    return np.array(sides, np.int8)[column.places]


def find_centre(columns: Sequence[Column], roles: Roles) -> Centre | None:
    """The most columns that share centre points. The block 00, 11, 22 has too few corners for that."""
    sharing: dict[bytes, list[Column]] = {}
    for column in columns:
        if len(roles.partition(column)) == 3 and (middle := _side(column) == 0).any():
            sharing.setdefault(middle.tobytes(), []).append(column)
    factors = max(sharing.values(), key=len, default=[])
    return (
        Centre(factors, int((_side(factors[0]) == 0).sum())) if len(roles.partition(*factors)) > 3 else None
    )


def is_midway(column: Column) -> bool:
    """Whether there are three amounts, and the second is half way."""
    values = amounts_of(column)
    return len(values) == 3 and values[0] + values[2] == 2 * values[1]


def are_codes(columns: Sequence[Column]) -> bool:
    """Whether all are labelled 0, 1, 2, … or 1, 2, 3, …, as the elements of a field are."""
    found = [amounts_of(column) for column in columns]
    return any(all(values == list(range(start, start + len(values))) for values in found) for start in (0, 1))


def surface_factors(columns: Sequence[Column], roles: Roles) -> list[Column]:
    """The columns that look like a plan for a second-order surface, if some do.

    Either their runs lie about a centre as in a central composite, Box–Behnken or definitive screening plan;
    or they single out the middle levels, and are enough for a quadratic but too few for categories.
    An orthogonal array is neither.
    """
    factors = [column for column in columns if 3 <= len(amounts_of(column)) <= _MOST_AMOUNTS]
    if len(factors) < 2:
        return []
    df, pairs = [len(roles.partition(column)) - 1 for column in factors], roles.partition(*factors[:2])
    points, m = len(roles.partition(*factors)), len(factors)
    complete = len(pairs) == (df[0] + 1) * (df[1] + 1)
    if complete and pairs.sizes.min() == pairs.sizes.max():
        return []
    sides = np.array([_side(column) for column in factors])
    away = set(np.abs(sides).sum(axis=0).tolist())
    as_categories = 1 + sum(df) + (sum(df) ** 2 - sum(d * d for d in df)) // 2
    if points >= as_categories:  # only a square with a replicated centre is left
        at_centre = int((~sides.any(axis=0)).sum())
        even = not are_codes(factors) or len(set(pairs.sizes.tolist())) == 2
        return factors if df == [2, 2] and even and at_centre > 2 * np.median(pairs.sizes) else []
    if df == [2, 2] and are_codes(factors):  # most of GF(3)^2 lies about a centre, whatever was meant
        return []
    about_a_centre = 0 in away and len(away - {0, 1}) == 1 and abs(sides.sum(axis=1)).max() <= 1
    if about_a_centre and points > 2 * m and (m > 2 or points <= 9):  # in a plane, most plans lie so
        return factors
    low, middle, high = ((sides == side).sum(axis=1) for side in (-1, 0, 1))
    uneven = (abs(low - high) <= 2).all() and (abs(low + high - 2 * middle) > 4).all()
    return factors if points >= math.comb(m + 2, 2) and uneven and not are_codes(factors) else []


def mixture_factors(columns: Sequence[Column]) -> list[Column]:
    """Three or more neighbours that add up to 1 or to 100 in every run, but for rounding."""
    shares = [c for c in columns if len(values := amounts_of(c)) > 2 and 0 <= values[0] < values[-1] <= 100]
    if len(shares) < 3:
        return []
    values_of = [np.array([_key(text) for text in column.counts], float) for column in shares]
    for start, whole in itertools.product(range(len(shares) - 2), (1, 100)):
        total = np.zeros(len(shares[0].cells))
        for end in range(start, len(shares)):
            if values_of[end].max() > whole:
                break
            total += values_of[end][shares[end].places]
            if total.min() >= 0.985 * whole or total.max() > 1.015 * whole:
                if end - start >= 2 and total.max() <= 1.015 * whole:
                    return shares[start : end + 1]
                break
    return []


def scheffe_model(mixture: Sequence[Column], factors: Sequence[Column]) -> str:
    """Scheffé's quadratic has no squares. Further factors get their main effects."""
    pairs = [f"{a.name}:{b.name}" for a, b in itertools.combinations(mixture, 2)]
    return " + ".join([*(factor.name for factor in factors), *pairs])
