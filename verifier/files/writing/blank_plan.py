"""Whether a file is known to be a plan without responses, so that nothing is lost by replacing it.

A column of 0 and 1 may be a factor or a count of survivors, and its values cannot tell which. So every
column must be accounted for by its name or its place, and whatever is not counts as a result.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from verifier import limits
from verifier.errors import InputError
from verifier.files.cells import level_key
from verifier.files.formats.sources import WORKBOOK_MARK, read_grid
from verifier.files.names import Role, is_retired, is_symbol, names_entries, role_by_name
from verifier.files.roles.guesses import role_by_values
from verifier.files.roles.run_sheet import factor_places
from verifier.files.table import Column, Options, Remarks
from verifier.plans.plan import Factor, make_factors
from verifier.wording import printable


@dataclass(frozen=True)
class Expected:
    """What is known of the plan that is to be written, and so explains the columns of an earlier one.

    Attributes:
        copied: Other columns, by name, whose cells the new file will hold again.
    """

    factors: Sequence[Factor] = ()
    copied: Sequence[tuple[str, Sequence[str]]] = ()


def sign_of_results(data: bytes, expected: Expected) -> str | None:
    """What in a file might be a result, as a clause; None if it is only a plan."""
    try:
        if data.startswith(WORKBOOK_MARK):
            from verifier.files.formats.workbook import beyond_one_table

            if extra := beyond_one_table(data):
                return f"it has {extra}"
        grid = read_grid(data, Options(), Remarks())
    except InputError:
        return "it cannot be read as a plan"
    header, *rows = grid.rows
    default_names = _default_names(header.cells)
    known = {*default_names, *(factor.name for factor in expected.factors)}
    if not rows or not any(name in known or _names_grouping(name) for name in header.cells):
        return "it does not begin with the header of a plan"

    width = max(len(row.cells) for row in grid.rows)
    names, *lines = ([*row.cells, *[""] * (width - len(row.cells))] for row in grid.rows)
    numbers = [row.number for row in rows]
    columns = [Column(name, cells, numbers) for name, *cells in zip(names, *lines, strict=True)]
    on_sheet = _factors_of_blank_sheet(columns)
    names_used = Counter(names)
    treatments = {
        place: column
        for place, column in enumerate(columns)
        if not (
            _is_blank_or_copied(column, expected) or (_is_layout(column) and names_used[column.name] == 1)
        )
    }
    for place, column in treatments.items():
        is_factor = (
            _is_expected(column, expected.factors)
            or (column.name in default_names and _is_lettered_factor(column))
            or (place in on_sheet and _looks_like_a_factor(column, symbol=False))
            or (len(treatments) == 1 and names_entries(column.name))
        )
        if not (is_factor and all(column.cells) and names_used[column.name] == 1):
            return f"its column {printable(column.name)[:40] or place + 1} is filled in"
    return None


def _names_grouping(name: str) -> bool:
    return role_by_name(name) in (Role.BLOCK, Role.REPLICATE)


def _default_names(header: Sequence[str]) -> list[str]:
    """A, B, C, …, as far as the header could have them in turn. A lone R or Y may well name a response."""
    symbols = min(sum(map(is_symbol, header)), limits.FACTORS)
    return [factor.name for factor in make_factors(2, symbols)] if symbols else []


def _factors_of_blank_sheet(columns: Sequence[Column]) -> range:
    """The places of the factors, if this is a run sheet that still has its column for the response."""
    if any(column.name == "response" for column in columns):
        return factor_places([column.name for column in columns])
    return range(0)


def _is_blank_or_copied(column: Column, expected: Expected) -> bool:
    filled = Counter(cell for cell in column.cells if cell)
    copies = (Counter(cells) for name, cells in expected.copied if name == column.name)
    return not filled or any(filled <= copy for copy in copies)


def _is_layout(column: Column) -> bool:
    """Whether it holds the blocks, the replicates, the run numbers or the seed.

    A name alone is not enough where it is the user's: `reps` may count repetitions.
    """
    sizes = set(column.counts.values())
    if is_retired(column.name):
        return True
    if not all(column.cells):
        return False
    if column.name == "run":
        return sizes == {1} and all(map(str.isdecimal, column.counts))
    if column.name == "seed":
        return len(column.counts) == 1
    equal_groups = len(sizes) == 1 and sizes != {1}
    return column.name in ("block", "replicate") or (_names_grouping(column.name) and equal_groups)


def _is_expected(column: Column, factors: Sequence[Factor]) -> bool:
    """Whether it has the name of one of `factors`, and has its labels or looks like a factor."""
    own = next((factor for factor in factors if factor.name == column.name), None)
    if own is None:
        return False
    same_labels = set(map(level_key, column.counts)) <= set(map(level_key, own.labels))
    return same_labels or _looks_like_a_factor(column, symbol=True)


def _is_lettered_factor(column: Column) -> bool:
    """Its levels must be about equally replicated, since a D after A, B and C may count the dead."""
    times = column.counts.values()
    return max(times) <= min(times) + max(1, min(times) // 2) and _looks_like_a_factor(column, symbol=True)


def _looks_like_a_factor(column: Column, *, symbol: bool) -> bool:
    """With `symbol`, its name is known to be that of a factor, and less is asked of its values."""
    if role_by_name(column.name) in (Role.RESPONSE, Role.BOOKKEEPING):
        return False
    by_values = role_by_values(column, symbol=symbol)
    return by_values is Role.FACTOR or (symbol and by_values is Role.CONSTANT)
