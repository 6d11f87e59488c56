"""Which columns are blocks, which are factors, and which are neither."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from verifier.errors import InputError
from verifier.files.cells import is_missing, level_key, number
from verifier.files.names import Role, role_by_name
from verifier.files.table import Column, Options, Remarks, Table
from verifier.files.treatments import are_digit_strings, are_yates_labels, split_treatments
from verifier.geometry.pencil import default_names
from verifier.report.text import listing

_USUAL_LEVELS = 12  # a column of numbers with more is not taken for a factor unasked


@dataclass(frozen=True)
class Roles:
    """The columns by role. `unused` says of each other column what it was taken for."""

    blocks: list[Column]
    factors: list[Column]
    response: Column | None
    unused: dict[str, str]


def assign_roles(table: Table, options: Options, remarks: Remarks) -> Roles:
    """Follow the options; beyond them, take what is obvious and ask about what is not."""
    options = _with_run_sheet_roles(table, options)
    response = table.column(options.response, "--response") if options.response else None
    treatment = table.column(options.treatment, "--treatment") if options.treatment else None
    factors = [table.column(name, "--factors") for name in options.factors or ()]
    blocks = [table.column(name, "--block") for name in options.block or ()]
    chosen = Counter(column for column in (response, treatment, *factors, *blocks) if column)
    for column, times in chosen.items():
        if times > 1:
            raise InputError(f"column {column.name} is named twice, but it can have only one role")
    if treatment and factors:
        raise InputError("give --treatment or --factors, not both")
    rest = {column: _guess(column, table, options) for column in table.columns if column not in chosen}

    if options.block is None:
        blocks = _find_blocks(table, rest, remarks, factors_known=bool(factors or treatment))
    elif blocks:
        _warn_of_merged_blocks(blocks, _having(rest, Role.REPLICATE, Role.GROUPING, Role.BLOCK), remarks)
    if len(factors) == 1 and _guess(factors[0], table, options) is Role.TREATMENT:
        treatment = factors.pop()
    if not factors and not treatment:
        factors, treatment = _find_factors(rest)
    if options.needs_response and not response:
        response = _find_response(rest)
    used = {*blocks, *factors, treatment, response}
    unused = {
        c.name: "not chosen" if role in _OPEN else str(role) for c, role in rest.items() if c not in used
    }
    if treatment:
        factors = split_treatments(treatment, remarks)
    elif not table.named:
        names = default_names(len(factors))
        remarks.notes.append(
            f"Columns {listing((c.name for c in factors), 8)} were named {listing(names, 8)}."
        )
        factors = [replace(column, name=name) for column, name in zip(factors, names, strict=True)]
    return Roles(blocks, factors, response, unused)


_OPEN = (Role.FACTOR, Role.UNCLEAR, Role.GROUPING)


def _with_run_sheet_roles(table: Table, options: Options) -> Options:
    """In a run sheet of `otb search`, the factors stand between `block` and `seed`, whatever their names."""
    names = [column.name.casefold() for column in table.columns]
    if names[:2] != ["run", "block"] or "seed" not in names or options.factors or options.treatment:
        return options
    block = ["block"] if options.block is None else options.block
    taken = {name.casefold() for name in (*block, options.response or "")}
    factors = [c.name for c in table.columns[2 : names.index("seed")] if c.name.casefold() not in taken]
    return replace(options, block=block, factors=factors)


def _find_response(rest: dict[Column, Role]) -> Column:
    found = _having(rest, Role.RESPONSE)
    if len(found) != 1:
        candidates = f"{listing(c.name for c in found)} all look like one" if found else "none looks like one"
        raise InputError(f"say with --response which column is the response: {candidates}")
    return found[0]


def _having(roles: dict[Column, Role], *wanted: Role) -> list[Column]:
    return [column for column, role in roles.items() if role in wanted]


def _level_counts(column: Column) -> Counter[object]:
    counts: Counter[object] = Counter()
    for text, times in column.counts.items():
        if not is_missing(text):
            counts[level_key(text)] += times
    return counts


def _is_symbol(name: str) -> bool:
    """Whether a name is the kind that factors get: A, B, x1, F2."""
    return bool(re.fullmatch(r"[A-Za-z]|[XxFfA][0-9]+", name))


def _is_code(value: Decimal | None, least: int, most: int) -> bool:
    return value is not None and least <= value <= most and value == int(value)


def _guess(column: Column, table: Table, options: Options) -> Role:
    if isinstance(options.levels, dict) and column.name.casefold() in map(str.casefold, options.levels):
        return Role.FACTOR
    named = role_by_name(column.name) if table.named else None
    if column.name in "Yy" and any(other.name in ("X", "x", "Z", "z") for other in table.columns):
        named = None
    labels = [text for text in column.counts if not is_missing(text)]
    if named in (None, Role.TREATMENT, Role.BOOKKEEPING) and _are_runs(labels, named):
        return Role.TREATMENT
    by_values = _role_by_values(column, symbol=_is_symbol(column.name) or not table.named)
    if named is Role.TREATMENT:
        long_labels = any(re.fullmatch(r"\(1\)|[0-9]{2,}", label) for label in labels)
        return Role.TREATMENT if long_labels and not _are_consecutive(labels) else by_values
    if by_values is Role.CONSTANT and named is None:
        declared = options.one_field or isinstance(options.levels, int)
        return (
            Role.FACTOR
            if declared and (_is_symbol(column.name) or _is_code(number(labels[0]), 0, 9))
            else by_values
        )
    return Role.CONSTANT if named is Role.GROUPING and by_values is Role.CONSTANT else named or by_values


def _are_runs(labels: Sequence[str], named: Role | None) -> bool:
    if are_digit_strings(labels) and not _are_consecutive(labels):
        return named is Role.TREATMENT or any(label.startswith("0") for label in labels)
    if set(labels) == {"00", "01", "10", "11"}:
        return True
    return len(labels) > 2 and are_yates_labels(labels)


def _are_consecutive(labels: Sequence[str]) -> bool:
    values = {number(label) for label in labels}
    return any(values == set(range(start, start + len(values))) for start in (0, 1))


def _role_by_values(column: Column, *, symbol: bool) -> Role:
    counts = _level_counts(column)
    n, levels = counts.total(), len(counts)
    numbers = [key for key in counts if isinstance(key, Decimal)]
    if not levels:
        return Role.FACTOR if symbol else Role.RESPONSE
    if levels == 1:
        return (
            Role.CONSTANT
            if len({text for text in column.counts if not is_missing(text)}) == 1
            else Role.FACTOR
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
    if levels > _USUAL_LEVELS:
        return Role.UNCLEAR if min(regular) > 1 else Role.RESPONSE
    even = min(regular) > 1 and max(regular) <= 2 * min(regular) + 1
    return Role.FACTOR if even or (levels <= 3 and codes) else Role.UNCLEAR


def _find_blocks(
    table: Table, rest: dict[Column, Role], remarks: Remarks, *, factors_known: bool
) -> list[Column]:
    blocks, replicates = _having(rest, Role.BLOCK), _having(rest, Role.REPLICATE)
    groupings = _having(rest, Role.GROUPING)
    first, *others = table.columns
    if not table.named and first in rest and others and _looks_like_blocks(first, _having(rest, Role.FACTOR)):
        groupings = [first]
    if len(blocks) > 1 or len(replicates) > 1 or (groupings and not (blocks and factors_known)):
        names = [column.name for column in (*groupings, *replicates, *blocks)]
        raise InputError(
            f"it is unclear which columns make the blocks: the candidates are {listing(names)}. "
            f"Say which with --block {','.join(names)}, or --block none"
        )
    if not blocks:
        if replicates:
            remarks.notes.append(
                f"Each {replicates[0].name} was taken as a block; --block none changes that."
            )
        return replicates
    outer = [column for column in (*groupings, *replicates) if _crosses(blocks, column)]
    if outer:
        remarks.notes.append(
            f"The labels in {blocks[0].name} repeat across {listing(column.name for column in outer)}, "
            "so each combination is a block of its own."
        )
    return outer + blocks


def _looks_like_blocks(first: Column, factors: Sequence[Column]) -> bool:
    """Whether an unnamed first column is unlike the factors, and has its equal labels together."""
    stretches = 1 + sum(x != y for x, y in zip(first.cells, first.cells[1:], strict=False))
    labels, others = set(first.counts), [set(column.counts) for column in factors if column is not first]
    return 1 < stretches == len(labels) < len(first.cells) and not any(labels <= other for other in others)


def _crosses(blocks: Sequence[Column], outer: Column) -> bool:
    """Whether some block label occurs under two labels of `outer`."""
    labels = list(zip(*(column.cells for column in blocks), strict=True))
    return len(set(zip(labels, outer.cells, strict=True))) > len(set(labels))


def _warn_of_merged_blocks(blocks: Sequence[Column], others: Sequence[Column], remarks: Remarks) -> None:
    names = ",".join(column.name for column in blocks)
    for outer in others:
        if _crosses(blocks, outer):
            remarks.warnings.append(
                f"The labels in {names} repeat across {outer.name}, and runs with one label were merged "
                f"into one block. To keep them apart, say --block {outer.name},{names}."
            )


def _find_factors(rest: dict[Column, Role]) -> tuple[list[Column], Column | None]:
    factors, treatments = _having(rest, Role.FACTOR), _having(rest, Role.TREATMENT)
    unclear = _having(rest, Role.UNCLEAR, Role.GROUPING) or _odd_one_out(factors)
    if unclear:
        sure = ",".join(column.name for column in factors if column not in unclear) or "COL,COL"
        raise InputError(
            f"it is unclear whether {listing(column.name for column in unclear)} is a factor. "
            f"List the factors, as in --factors {sure}"
        )
    if len(treatments) == 1 and not factors:
        return [], treatments[0]
    if not factors:
        found = "; ".join(f"{column.name}: {role}" for column, role in rest.items())
        raise InputError(f"no column looks like a factor ({found}). Name them with --factors or --treatment")
    if treatments:
        spelt = len(set(zip(*(column.cells for column in factors), strict=True)))
        if spelt < len(treatments[0].counts) < len(treatments[0].cells) or spelt < 4 <= len(
            treatments[0].counts
        ):
            raise InputError(
                f"both {treatments[0].name} and {listing(column.name for column in factors)} may hold "
                "the factors. Choose with --treatment or --factors"
            )
    return factors, None


def _odd_one_out(factors: Sequence[Column]) -> list[Column]:
    """A last column that is lopsided where all the others are level may be a response with few values."""
    if len(factors) < 3 or _is_symbol(factors[-1].name):
        return []
    *others, last = (_level_counts(column) for column in factors)
    level = all(len(set(counts.values())) == 1 for counts in others)
    numeric = all(isinstance(key, Decimal) for key in last)
    return [factors[-1]] if level and numeric and max(last.values()) > 1.5 * min(last.values()) + 1 else []
