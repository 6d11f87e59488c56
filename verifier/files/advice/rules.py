"""The notes and warnings that follow from the roles of the columns."""

from collections.abc import Iterator, Sequence

from verifier.files.advice.covariates import unused_measurements
from verifier.files.advice.samples import repeats_in_blocks
from verifier.files.advice.slips import doubled_run, lost_runs
from verifier.files.advice.strata import unit_warnings
from verifier.files.cells import natural_order
from verifier.files.flags import crossing, nested, say
from verifier.files.names import Unit, is_exported, names_labels, names_setting, role_by_name
from verifier.files.roles.amounts import (
    amounts_of,
    are_codes,
    find_centre,
    mixture_advice,
    mixture_factors,
    surface_factors,
)
from verifier.files.roles.guesses import USUAL_LEVELS, role_by_values
from verifier.files.roles.record import Reason, Role, Roles
from verifier.files.roles.units import numbers_individuals, of_kind
from verifier.files.table import Column, Options, Remark, Remarks, note, warning
from verifier.wording import count, listing

_NO_FACTORS = (Role.BOOKKEEPING, Role.UNITS, Role.REPLICATE)
_GUESSED = (Reason.SHEET, Reason.RECEIVED, Reason.NO_BLOCKS, Reason.NAMES_UNITS)


def remarks_on(roles: Roles, options: Options) -> Remarks:
    """State each guess. One that may change the answer is a warning."""
    remarks = Remarks(warnings=[*unit_warnings(roles, options), *doubled_run(roles)])
    lines = [c for c in of_kind(roles.spare(Role.UNITS), Unit.ROW, Unit.COLUMN) if roles.split([c]).groups]
    if lines and options.as_run and not remarks.warnings:
        remarks.notes.append(f"The places in {_names(lines)} were taken for a map; --units changes that.")
    if not remarks.warnings:
        remarks.add(repeats_in_blocks(roles, options))
    for source in (
        _blocks,
        _merged_blocks,
        _factors,
        _repeats,
        _amounts,
        _dropped_factors,
        unused_measurements,
        lost_runs,
    ):
        remarks.add(source(roles, options))
    return remarks


def _names(columns: Sequence[Column]) -> str:
    return listing((column.name for column in columns), 8)


def _with(roles: Roles, *more: Column) -> list[Column]:
    """The factors and some more, in the order of the file."""
    return [column for column in roles.table.columns if column in {*roles.used(Role.FACTOR), *more}]


def _blocks(roles: Roles, options: Options) -> Iterator[Remark]:
    blocks = roles.used(Role.BLOCK)
    for column in roles.because(Reason.ONLY_REPLICATES):
        if plots := _scattering(column, roles):
            yield warning(
                f"Each {column.name} was taken as a block, but its runs are scattered over {plots.name}. "
                f"If it only counts the repeats of a treatment, say {say(block=[])}"
            )
        else:
            yield note(f"Each {column.name} was taken as a block; {say(block=[])} changes that.")
    if outer := roles.because(Reason.OUTER):
        yield note(
            f"The labels in {blocks[-1].name} repeat across {_names(outer)}, "
            "so each combination is a block of its own."
        )
    if options.as_run and blocks[1:] and len(roles.split(blocks)) == len(blocks[0].cells):
        rows = of_kind(blocks, Unit.ROW, Unit.COLUMN) or blocks
        formula = nested(roles.table, *([column] for column in blocks if column not in rows), rows)
        yield warning(
            f"{_names(blocks)} together leave one run in each block. "
            f"If they cross, say {say(units=formula)}{' in place of --block' * bool(options.block)}"
        )


def _scattering(replicate: Column, roles: Roles) -> Column | None:
    """A column of plot numbers, in whose order the replicates are mixed up."""
    for plots in of_kind(roles.spare(Role.UNITS), Unit.PLOT):
        if "plot" in plots.name.casefold() and (order := amounts_of(plots)):
            labels = dict(zip(plots.cells, replicate.cells, strict=True))
            if len(labels) == len(order) and roles.split([plots]).fixes(roles.split([replicate])):
                met = [labels[plot] for plot in natural_order(labels)]
                return plots if sum(map(str.__ne__, met, met[1:])) >= 1.5 * len(set(met)) else None
    return None


def _merged_blocks(roles: Roles, options: Options) -> Iterator[Remark]:
    blocks = roles.used(Role.BLOCK) or list(dict.fromkeys(c for term in roles.units[:1] for c in term))
    outers = roles.spare(Role.REPLICATE, Role.GROUPING, Role.BLOCK) + roles.because(Reason.NO_BLOCKS)
    for outer in outers:
        together = roles.split([outer, *blocks])
        if blocks and len(together) > len(roles.split(blocks)) and (together.groups or not roles[outer].used):
            inner = f"({options.units})" if set(options.units or "") & set("*+") else options.units
            if roles.units:
                flags = say(units=f"{nested(roles.table, [outer])}/{inner}")
            else:
                flags = say(roles.table, block=[outer, *blocks])
            if not roles.units and options.as_run and roles[outer].used and not options.block:
                flags += f"; or, to test how the effects differ by {outer.name} as well, "
                flags += say(roles.table, units=crossing(roles.table, [outer, *blocks]), factors=_with(roles))
            yield warning(
                f"The labels in {','.join(column.name for column in blocks)} repeat across {outer.name}, "
                f"and runs with one label were merged into one block. To keep them apart, say {flags}"
            )


def _factors(roles: Roles, options: Options) -> Iterator[Remark]:
    """Factors whose names say otherwise, and columns of the units formula that look like factors."""
    table, factors = roles.table, roles.used(Role.FACTOR)
    for column in factors:
        finding, rest = roles[column], [other for other in factors if other is not column]
        undo = (
            f" If it is none, say {say(table, factors=rest)}" if rest and finding.reason in _GUESSED else ""
        )
        if finding.reason is Reason.SHEET and role_by_name(column.name) in _NO_FACTORS:
            yield warning(f"{column.name} stands between block and seed, so it was taken for a factor.{undo}")
        elif finding.reason is Reason.RECEIVED and not finding.others:
            yield warning(
                f"{column.name} was taken for a factor: it alone tells what those units received.{undo}"
            )
        elif finding.reason is Reason.NO_BLOCKS and rest:
            yield warning(f"{column.name} is not among the blocks, so it was taken for a factor.{undo}")
        elif finding.reason is Reason.NAMES_UNITS:
            yield note(f"{column.name} names units and is a factor too.{undo}")
    if received := [column for column in roles.because(Reason.RECEIVED) if roles[column].others]:
        labels = _names(roles[received[0]].others)
        yield note(f"{_names(received)} were taken for factors, since {labels} spells them out.")
    for column in roles.used(Role.UNITS):
        if factors and not (options.factors or role_by_name(column.name) or numbers_individuals(column)):
            flags = say(table, factors=_with(roles, column))
            yield Remark(
                names_labels(column.name) or _is_given_to_plots(column, roles),
                f"{column.name} only groups the runs. If it is a factor too, say {flags}",
            )


def _is_given_to_plots(column: Column, roles: Roles) -> bool:
    """Whether a column of words has named units inside it, as `water` has in `water/plot`."""
    inner = [term[1] for term in roles.units if term[0] is column and term[1:]]
    plots = of_kind(inner, Unit.WHOLE_PLOT, Unit.PLOT) or list(filter(numbers_individuals, inner))
    return bool(plots) and not (names_setting(column.name) or any(map(str.isdigit, "".join(column.counts))))


def _repeats(roles: Roles, options: Options) -> Iterator[Remark]:
    for column in roles.spare(Role.REPEAT):
        others = roles[column].others
        if roles[column].reason is Reason.ALIKE:
            cause = f"{column.name} and {others[0].name} split the runs alike, so they are one factor"
        else:
            cause = f"{column.name} only joins {_names(others)}, so it is no factor"
        if names_labels(column.name) or others[0] in roles.numeric:
            yield note(f"{cause}; --factors changes that.")
        else:
            yield warning(f"{cause}. To keep it, say {say(roles.table, factors=_with(roles, column))}")


def _amounts(roles: Roles, options: Options) -> Iterator[Remark]:
    factors = roles.used(Role.FACTOR)
    if not options.guesses_amounts:
        return
    centre = find_centre(factors, roles)
    if roles.table.named and not roles.numeric and (mixture := mixture_factors(factors)):
        yield warning(mixture_advice(roles, mixture, factors))
    elif centre and roles.numeric:
        yield Remark(
            are_codes(factors),
            f"With {count(centre.runs, 'run')} at the middle of every factor, the levels were taken for "
            f"amounts with centre points. For categories, say {say(numeric=[])}",
        )
    elif centre:
        cause = f"{_names(centre.factors)} seem to have centre points, but were taken for categories"
        if others := [column for column in factors if column not in centre.factors]:
            cause += f", because {_names(others)} {'have' if others[1:] else 'has'} none"
        if all(map(amounts_of, centre.factors)):
            flags = say(roles.table, numeric=centre.factors)
            yield warning(f"{cause}. For amounts, and a test of curvature, say {flags}")
        else:
            yield warning(f"{cause}. To test for curvature, write their levels as numbers.")
    elif not roles.because(Reason.SHEET) and (surface := surface_factors(factors, roles)):
        yield warning(
            f"The plan looks like one for a response surface, but {_names(surface)} were taken for "
            f"categories. For amounts, say {say(roles.table, numeric=surface)}"
        )


def _dropped_factors(roles: Roles, options: Options) -> Iterator[Remark]:
    """Columns that were set aside although their values, or their place, are those of a factor."""
    factors, columns = roles.used(Role.FACTOR), roles.table.columns
    if not factors or options.factors or roles[factors[0]].reason is Reason.SHEET:
        return
    last = max(map(columns.index, factors))
    for column in roles.spare(Role.RESPONSE, Role.BOOKKEEPING):
        if roles.table.named and role_by_name(column.name):
            outer = [*roles.used(Role.BLOCK), *roles.used(Role.UNITS)]
            numbers_plots = roles[column].role is Role.BOOKKEEPING and (
                is_exported(column.name) or len(roles.split([column, *outer])) == len(column.cells)
            )
            doubtful = not numbers_plots and role_by_values(column, symbol=False) is Role.FACTOR
        else:
            recurs = min(column.counts.values()) > 1 or len(column.counts) <= USUAL_LEVELS
            doubtful = columns.index(column) < last and len(column.counts) < len(column.cells) and recurs
        if doubtful and "" not in column.counts:
            yield warning(
                f"Column {column.name} was taken for {roles[column].role}. "
                f"If it is a factor, say {say(roles.table, factors=_with(roles, column))}"
            )
