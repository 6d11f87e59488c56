"""Recognising a run sheet of `otb search`: `run`, `block`, the factors, `seed`, and then results."""

from collections.abc import Sequence

from verifier.files.names import Role, is_symbol, role_by_name
from verifier.files.roles.guesses import role_by_values
from verifier.files.roles.record import Roles
from verifier.files.table import Column, RawTable

_OPENINGS = (["run", "block"], ["run", "replicate", "block"])


def factor_places(header: Sequence[str]) -> range:
    """Where the factors stand, if this is the header of a run sheet; otherwise nowhere."""
    names = [name.casefold() for name in header]
    for opening in _OPENINGS:
        if names[: len(opening)] == opening and "seed" in names:
            return range(len(opening), names.index("seed"))
    return range(0)


def sheet_columns(table: RawTable) -> tuple[list[Column], list[Column]] | None:
    """The blocks and the factors, if the table is a run sheet. Its factors may have any names."""
    places = factor_places([column.name for column in table.columns])
    if not places.stop:
        return None
    stacked = [c for c in table.columns[places.stop :] if role_by_name(c.name) is Role.REPLICATE]
    return [*stacked, *table.columns[1 : places.start]], table.columns[places.start : places.stop]


def looks_added(column: Column, blocks: Sequence[Column], roles: Roles) -> bool:
    """A search gives no factor that looks like measurements, and seldom one that is constant in blocks."""
    by_values = role_by_values(column, symbol=is_symbol(column.name))
    nested = roles.partition(*blocks).refines(roles.partition(column))
    return by_values not in (Role.FACTOR, Role.UNCLEAR) or (nested and not is_symbol(column.name))
