"""What one column looks like, by its name and by its values."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from verifier.files.cells import is_faulty, is_missing, level_key, number
from verifier.files.formats.treatments import are_digit_strings, are_yates_labels
from verifier.files.names import Role, is_symbol, names_entries, names_setting, role_by_name
from verifier.files.roles.record import ColumnRole, Reason
from verifier.files.table import Column, Options, RawTable

USUAL_LEVELS = 12  # a column of numbers with more is not taken for a factor unasked


def _has_value(text: str) -> bool:
    return not (is_missing(text) or is_faulty(text))


def level_counts(column: Column) -> Counter[object]:
    """The runs at each level, however it is spelt. Missing and faulty cells are not counted."""
    counts: Counter[object] = Counter()
    for text, times in column.counts.items():
        if _has_value(text):
            counts[level_key(text)] += times
    return counts


def _is_code(value: Decimal | None, least: int, most: int) -> bool:
    return value is not None and least <= value <= most and value == int(value)


def guess(column: Column, table: RawTable, options: Options) -> ColumnRole:
    """The likeliest role of a column. Its name mostly outweighs its values."""
    if isinstance(options.levels, dict) and column.name.casefold() in map(str.casefold, options.levels):
        return ColumnRole(Role.FACTOR, Reason.OPTION)
    if table.named and names_entries(column.name) and len(level_counts(column)) > 1:
        return ColumnRole(Role.FACTOR, Reason.NAME)
    role = _likeliest(column, table, options)
    if role in (Role.FACTOR, Role.UNCLEAR) and _is_like_the_response(column, options):
        return ColumnRole(Role.RESPONSE, Reason.VALUES)
    if role is Role.FACTOR and names_setting(column.name):
        if any(role_by_name(other.name) is Role.GROUPING for other in table.columns):
            return ColumnRole(Role.GROUPING, Reason.NAME)
        return ColumnRole(role, Reason.NO_BLOCKS)
    return ColumnRole(
        role, Reason.NAME if table.named and role is role_by_name(column.name) else Reason.VALUES
    )


def _is_like_the_response(column: Column, options: Options) -> bool:
    """Whether it has lopsided numbers, and is of one series with the response, as `day7` and `day14` are."""
    stem, other = (name.rstrip("0123456789") for name in (column.name, options.response or ""))
    if (
        stem != other
        or column.name == stem
        or any(number(text) is None for text in filter(_has_value, column.counts))
    ):
        return False
    return max(column.counts.values()) > 3 * min(column.counts.values()) and not options.factors


def _likeliest(column: Column, table: RawTable, options: Options) -> Role:
    named = role_by_name(column.name) if table.named else None
    if column.name in "Yy" and any(other.name in ("X", "x", "Z", "z") for other in table.columns):
        named = None
    if column.name == "r" and table.columns[0].name == "plots":  # a field book of agricolae
        named = Role.REPLICATE
    labels = list(column.counts if column.numbers else filter(_has_value, column.counts))
    if named in (None, Role.TREATMENT, Role.BOOKKEEPING, Role.UNITS) and _are_runs(labels):
        return Role.TREATMENT
    if named in (Role.BLOCK, Role.RESPONSE, Role.BOOKKEEPING):
        return named
    if named in (Role.UNITS, Role.REPLICATE) and len(set(column.numbers or ())) > 1:
        return named
    by_values = role_by_values(column, symbol=is_symbol(column.name) or not table.named)
    if options.initial_blocks:  # a few residues show no pattern
        by_values = Role.FACTOR
    if options.plan_only and table.transposed and _may_be_levels(column, by_values):
        by_values = Role.FACTOR
    if named is Role.TREATMENT:
        if "(1)" in labels or _spell_runs(labels):
            return Role.TREATMENT
        return Role.FACTOR if by_values in (Role.UNCLEAR, Role.RESPONSE) and labels else by_values
    if by_values is Role.CONSTANT and named is None:
        declared = options.one_field or isinstance(options.levels, int)
        return (
            Role.FACTOR
            if declared and (is_symbol(column.name) or _is_code(number(labels[0]), 0, 9))
            else by_values
        )
    if named in (Role.GROUPING, Role.UNITS, Role.REPLICATE):
        if len(level_counts(column)) < 2 and not any(map(is_faulty, column.counts)):
            return Role.CONSTANT
        if named is Role.GROUPING and by_values is Role.BOOKKEEPING:
            return by_values
    return named or by_values


def _may_be_levels(row: Column, by_values: Role) -> bool:
    """Whether numbers that seldom recur have a factor's name, or are evenly spaced like its levels."""
    values = sorted(key for key in level_counts(row) if isinstance(key, Decimal))
    if by_values is Role.RESPONSE:
        return is_symbol(row.name) or len({y - x for x, y in pairwise(values)}) == 1
    return by_values is Role.BOOKKEEPING and is_symbol(row.name) and not row.name.islower()


def _are_runs(labels: Sequence[str]) -> bool:
    if are_digit_strings(labels) and not _are_consecutive(labels):
        return any(label.startswith("0") for label in labels)
    if set(labels) == {"00", "01", "10", "11"}:
        return True
    return len(labels) > 2 and are_yates_labels(labels)


def _spell_runs(labels: Sequence[str]) -> bool:
    """Whether numbers have a level in each digit, as 11, 12, 21 have and the doses 25, 50, 75 have not."""
    numbers = [label for label in labels if re.fullmatch("[0-9]+", label)]
    width = max(map(len, numbers), default=0)
    places = [set(digits) for digits in zip(*(label.zfill(width) for label in numbers), strict=True)]
    if width < 2 or _are_consecutive(labels):
        return False
    return all(len(digits) > 1 for digits in places) and _are_consecutive(list(set().union(*places)))


def _are_consecutive(labels: Sequence[str]) -> bool:
    values = {number(label) for label in labels}
    return any(values == set(range(start, start + len(values))) for start in (0, 1))


def role_by_values(column: Column, *, symbol: bool) -> Role:
    """The role that the values suggest. With `symbol`, the name is one that factors get."""
    counts = level_counts(column)
    n, levels = counts.total(), len(counts)
    numbers = [key for key in counts if isinstance(key, Decimal)]
    if levels < 2 and any(map(is_faulty, column.counts)):
        return Role.FACTOR  # what it holds is unknown, so it must not be passed over
    if not levels:
        return Role.FACTOR if symbol else Role.RESPONSE
    if levels == 1:
        return (
            Role.CONSTANT if len({text for text in column.counts if _has_value(text)}) == 1 else Role.FACTOR
        )
    if 2 * len(numbers) <= levels:  # text
        if levels == n > 3 and not symbol:
            return Role.BOOKKEEPING
        return Role.FACTOR if 2 * levels <= n or levels <= 3 else Role.UNCLEAR
    codes = all(_is_code(value, -1, max(levels, 4)) for value in numbers)
    if (
        levels == n > 3
        and max(numbers) - min(numbers) == n - 1
        and not (symbol and min(numbers) == 0 and n <= 9)
    ):
        return Role.BOOKKEEPING
    if symbol and (codes or levels <= 3):
        return Role.FACTOR
    if 2 * levels > n and levels > 3:
        return Role.RESPONSE
    regular = [times for key, times in counts.items() if isinstance(key, Decimal)]
    if levels > USUAL_LEVELS:
        return Role.UNCLEAR if min(regular) > 1 else Role.RESPONSE
    even = min(regular) > 1 and max(regular) <= 2 * min(regular) + 1
    return Role.FACTOR if even or (levels <= 3 and codes) else Role.UNCLEAR
