"""Whether a file is known to be a plan without responses, so that nothing is lost by replacing it.

A column of 0 and 1 may be a factor or a count of survivors, and its values cannot tell which. So every
column must be accounted for by its name or its place, and whatever is not counts as a result.
"""

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from verifier import limits
from verifier.errors import InputError
from verifier.files.cells import level_key
from verifier.files.formats.sources import WORKBOOK_MARK, read_grid
from verifier.files.names import is_retired, is_symbol, names_entries, role_by_name
from verifier.files.roles.guesses import role_by_values
from verifier.files.roles.record import Role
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
        grid = read_grid(io.BytesIO(data), Options(), Remarks())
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
    for place, column in enumerate(columns):
        is_factor = _is_factor(column, expected.factors, named=column.name in known, placed=place in on_sheet)
        if not (is_factor or _is_layout(column) or _is_blank_or_copied(column, expected)):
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
    """Whether it holds the blocks, the replicates, the run numbers or the seed."""
    if column.name == "run":
        return all(map(str.isdecimal, column.counts))
    if column.name == "seed":
        return len(column.counts) == 1
    return _names_grouping(column.name) or is_retired(column.name)


def _is_factor(column: Column, factors: Sequence[Factor], *, named: bool, placed: bool) -> bool:
    """Whether it has the labels of one of `factors`, or looks like a factor and is named or placed so."""
    if not all(column.cells):
        return False
    own = next((factor for factor in factors if factor.name == column.name), None)
    if own and set(map(level_key, column.counts)) <= set(map(level_key, own.labels)):
        return True
    if role_by_name(column.name) in (Role.RESPONSE, Role.BOOKKEEPING):
        return False
    if names_entries(column.name):
        return True
    if named:
        return role_by_values(column, symbol=True) in (Role.FACTOR, Role.CONSTANT)
    return placed and role_by_values(column, symbol=False) is Role.FACTOR
