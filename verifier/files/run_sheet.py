"""Recognising a run sheet of `otb search`: `run`, `block`, the factors, `seed`, and then results."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from verifier.errors import InputError
from verifier.files.guesses import crosses, is_symbol, role_by_values, unclear_factors
from verifier.files.names import Role, role_by_name
from verifier.files.sources import read_grid
from verifier.files.table import Column, Options, Remarks, Table


def _seed_place(header: Sequence[str]) -> int | None:
    """Where the factors end, if this is the header of a run sheet."""
    names = [name.casefold() for name in header]
    return names.index("seed") if names[:2] == ["run", "block"] and "seed" in names else None


def with_sheet_roles(table: Table, options: Options, remarks: Remarks) -> Options:
    """The options with a run sheet's blocks and factors filled in. Its factors may have any names."""
    end = _seed_place([column.name for column in table.columns])
    if end is None or options.factors or options.treatment:
        return options
    replicates = [c.name for c in table.columns[end:] if role_by_name(c.name) is Role.REPLICATE]
    block = [*replicates, "block"] if options.block is None else options.block
    taken = {name.casefold() for name in (*block, options.response or "")}
    factors = [column for column in table.columns[2:end] if column.name.casefold() not in taken]
    if added := [column for column in factors if _looks_added(column, table.columns[1])]:
        raise unclear_factors(added, factors)
    for column in factors:
        if role_by_name(column.name) in (Role.BOOKKEEPING, Role.REPLICATE):
            remarks.warnings.append(
                f"{column.name} stands between block and seed, so it was taken for a factor."
            )
    return replace(options, block=block, factors=[column.name for column in factors])


def _looks_added(column: Column, block: Column) -> bool:
    """A search gives no factor that looks like measurements, and seldom one that is constant in blocks."""
    by_values = role_by_values(column, symbol=is_symbol(column.name))
    nested = not crosses([block], column)
    return by_values not in (Role.FACTOR, Role.UNCLEAR) or (nested and not is_symbol(column.name))


def require_no_results(path: Path) -> None:
    """Refuse to write over a run sheet that has been filled in."""
    if not path.is_file():
        return
    try:
        header, *rows = read_grid(path, Options(), Remarks()).rows
    except (InputError, OSError):
        return
    end = _seed_place(header.cells)
    if end is not None and any(any(row.cells[end + 1 :]) for row in rows):
        raise InputError(f"{path} is a run sheet with results in it; choose another name, or move it away")
