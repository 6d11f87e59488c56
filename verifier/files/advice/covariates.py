"""Measurements beside the response, which may be covariates."""

from collections.abc import Iterator

from verifier.files.cells import is_lost, number
from verifier.files.flags import say
from verifier.files.names import is_symbol, names_any_response, names_covariate, role_by_name
from verifier.files.roles.record import Role, Roles
from verifier.files.table import Column, Options, Remark, rows_text
from verifier.wording import listing


def unused_measurements(roles: Roles, options: Options) -> Iterator[Remark]:
    """A warning about likely covariates, or else a note about possible ones."""
    if not options.as_run or options.covariate is not None or not roles.used(Role.RESPONSE):
        return
    [response] = roles.used(Role.RESPONSE)
    measured = [c for c in roles.spare(Role.RESPONSE) if not role_by_name(c.name) and _is_measured(c)]
    likely = [column for column in measured if _is_likely(column, response, roles)]
    gaps = {column: _gaps(column, response) for column in likely or measured}
    if whole := [column for column in gaps if not gaps[column]]:
        yield Remark(
            bool(likely),
            f"The numbers in {listing((c.name for c in whole), 8)} were not used. To adjust for what was "
            f"measured before the treatments, say {say(roles.table, covariate=whole)}",
        )
    for column in (column for column in likely if gaps[column]):
        yield Remark(
            True,
            f"The numbers in {column.name} were not used. To adjust for them, --covariate needs one for "
            f"every run with a response: fill in {rows_text(gaps[column])}, or empty the response there.",
        )


def _is_measured(column: Column) -> bool:
    lacking = [text for text in column.counts if number(text) is None]
    return len(lacking) < len(column.counts) and all(map(is_lost, lacking))


def _gaps(column: Column, response: Column) -> list[int]:
    """The rows that have a response, and nothing in this column."""
    lacking = set(filter(is_lost, column.counts))
    cells = zip(column.rows, column.cells, response.cells, strict=True)
    return [row for row, x, y in cells if x in lacking and not is_lost(y)]


def _is_likely(column: Column, response: Column, roles: Roles) -> bool:
    """Those after the response, or in a list of three, are likely responses too, unless names tell."""
    if names_covariate(column.name) or names_any_response(response.name):
        return True
    columns = roles.table.columns
    if len(roles.spare(Role.RESPONSE)) < 2 or is_symbol(response.name):
        return columns.index(column) < columns.index(response)
    design = roles.used(Role.FACTOR) + roles.used(Role.TREATMENT)
    return columns.index(column) < max(map(columns.index, design))
