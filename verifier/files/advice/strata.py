"""Warnings that the runs were grouped in more ways than the plan knows."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from verifier.files.advice.samples import individuals, sample_counter
from verifier.files.cells import is_missing
from verifier.files.flags import say
from verifier.files.names import Unit, is_symbol, names_labels, names_position
from verifier.files.roles.amounts import amounts_of, are_codes
from verifier.files.roles.record import Reason, Role, Roles
from verifier.files.roles.units import grouping_columns, of_kind, units_flags
from verifier.files.table import Column, Options
from verifier.wording import listing

_LINES = (Unit.ROW, Unit.COLUMN, Unit.STRIP)
_BLOCK_LABEL = re.compile(r"[IVX]+|(?i:block|blk|rep|replicate)[ _.]?[0-9IVX]+")
_MAY_BE_FACTORS = ("date", "sample", "unit", "row", "column", "range")


def unit_warnings(roles: Roles, options: Options) -> Iterator[str]:
    """At most one formula for the columns that look like units, and one for each factor that does."""
    if options.as_run:
        lines, plots = _lines(roles, options), _plots(roles)
        arranged = any(_is_arranged(line, roles) for line in lines)
        within_factors = list(_nested_factors(roles, options))
        if across := _across_blocks(roles):
            yield (
                f"Each {across.name} has every treatment equally often, and was not used. "
                f"If it is a second blocking, say {units_flags(roles, options, [], across)}"
            )
        elif lines and (arranged or not plots):
            yield _advise(roles, options, [lines, *([plot] for plot in _plots(roles, lines))])
        elif plots and not (plots == [sample_counter(roles)] and grouping_columns(roles)):
            yield _advise(roles, options, [[plot] for plot in plots])
        elif not within_factors:
            yield from individuals(roles, options)
        yield from within_factors
        yield from _whole_blocks(roles, options)
        yield from _labelled_as_blocks(roles, options)
    elif not roles.used(Role.BLOCK) and options.block is None:
        for column in _candidates(roles):
            if roles.split([column]).groups and not roles[column].used:
                yield (
                    f"Column {column.name} groups the runs, and was not used. "
                    f"If it names the blocks, say {say(roles.table, block=[column])}"
                )


def _candidates(roles: Roles) -> list[Column]:
    columns = [*roles.spare(Role.UNITS), *roles.because(Reason.RECEIVED)]
    return [column for column in columns if not any(map(is_missing, column.counts))]


def _divides(column: Column, outer: Sequence[Column], roles: Roles) -> bool:
    """Whether a column cuts the units of `outer` into smaller groups of runs."""
    split = roles.split([*outer, column])
    return split.groups and len(split) > len(roles.split(outer))


def _plots(roles: Roles, lines: Sequence[Column] = ()) -> list[Column]:
    """Units that lie each within the one before. Beside a formula, only those that were given a factor."""
    outer, columns = [*grouping_columns(roles), *lines], _candidates(roles)
    large = of_kind(columns, Unit.WHOLE_PLOT, Unit.PLOT)
    factors = roles.used(Role.FACTOR)
    large.sort(
        key=lambda c: (not roles.given_to([c], outer, factors), len(roles.split([*outer, c])), roles[c].used)
    )
    chain: list[Column] = []
    for column in (*large, *of_kind(columns, Unit.SUBPLOT)):
        above = [*outer, *chain]
        is_settled = roles.units and not roles.given_to([column], above, factors)
        if _divides(column, above, roles) and not is_settled:
            chain.append(column)
    return chain


def _lines(roles: Roles, options: Options) -> list[Column]:
    """Rows and columns that group the runs, unless they look like a mere map of the blocks."""
    base = grouping_columns(roles)
    lines = [column for column in of_kind(_candidates(roles), *_LINES) if _divides(column, base, roles)]
    if any(_is_arranged(line, roles) for line in lines):
        return lines
    if options.block is not None or roles.units:
        return []
    blocks = roles.split(base)
    patches = len(roles.split(lines)) == len(blocks.classes) and not roles.because(Reason.ONLY_REPLICATES)
    on_a_map = len(lines) == 1 or (patches and not any(roles.split([line]).fixes(blocks) for line in lines))
    return [] if base and on_a_map else lines


def _across_blocks(roles: Roles) -> Column | None:
    """The rows of a Latin or Youden square whose columns are the blocks."""
    base = grouping_columns(roles)
    places = [column for column in roles.spare(Role.BOOKKEEPING) if names_position(column.name)]
    for line in (*of_kind(_candidates(roles), *_LINES), *places) if base and not roles.units else ():
        if not roles.split([*base, line]).groups and roles.split([line]).groups and _is_even(line, roles):
            return line
    return None


def _is_even(line: Column, roles: Roles) -> bool:
    factors = roles.used(Role.FACTOR) or roles.used(Role.TREATMENT)
    cells = roles.split([line, *factors])
    return len(cells) == len(roles.split([line])) * len(roles.split(factors)) and not np.ptp(cells.sizes)


def _is_arranged(line: Column, roles: Roles) -> bool:
    """Whether a factor was given to whole lines, or each line has every treatment equally often."""
    return _is_even(line, roles) or bool(
        roles.given_to([line], grouping_columns(roles), roles.used(Role.FACTOR))
    )


def _advise(roles: Roles, options: Options, layers: Sequence[Sequence[Column]]) -> str:
    base, factors = grouping_columns(roles), roles.used(Role.FACTOR)
    columns = [column for layer in layers for column in layer]
    names = listing(column.name for column in columns)
    for column in columns:
        if given := roles.given_to([column], base, factors):
            return (
                f"{_constant(given, column)}, but the runs were not grouped by {names}. If those are "
                f"units that were treated as a whole, say {units_flags(roles, options, layers)}"
            )
    cause = f"The runs are grouped by {names}, and that was not used."
    if not base and len(columns) == 1 and not roles.units:
        text = f"{cause} If it names the blocks, say {say(roles.table, block=columns)}"
    else:
        flags = units_flags(roles, options, layers)
        text = f"{cause} If the treatments were arranged by those units, say {flags}"
    if factors and not columns[1:] and columns[0].name.casefold() in _MAY_BE_FACTORS:
        text += f" and if {columns[0].name} is a factor, {say(roles.table, factors=[*factors, columns[0]])}"
    return text


def _constant(factors: Sequence[Column], unit: Column) -> str:
    if list(factors) == [unit]:
        return f"{unit.name} is a factor with the name of a unit"
    names = [factor.name for factor in factors if factor is not unit]
    return f"{listing(names, 8)} {'are' if names[1:] else 'is'} constant within each {unit.name}"


def _nested_factors(roles: Roles, options: Options) -> Iterator[str]:
    """A factor within whose levels another is constant may be the units, whatever its name."""
    factors = roles.used(Role.FACTOR)
    for column in factors if roles.table.named else ():
        if roles[column].reason not in (Reason.NAME, Reason.VALUES) or is_symbol(column.name):
            continue
        split = roles.split([column])
        coarser = [f for f in factors if len(roles.split([f])) < len(split) and split.fixes(roles.split([f]))]
        if not (coarser := coarser or _renamed_in_blocks(column, roles)):
            continue
        if not (split.groups or names_labels(column.name)):
            continue
        cause = f"{_constant(coarser, column)}, and all were taken for factors."
        if names_labels(column.name):
            flags = say(roles.table, factors=[f for f in factors if f not in coarser])
            yield f"{cause} To compare the levels of {column.name} alone, say {flags}"
        else:
            yield f"{cause} If {column.name} names the units, say {units_flags(roles, options, [[column]])}"


def _renamed_in_blocks(column: Column, roles: Roles) -> list[Column]:
    """The factors that a column only numbers 1, 2, 3, …, afresh in each block."""
    base = grouping_columns(roles)
    if not base or names_labels(column.name) or amounts_of(column) != list(range(1, len(column.counts) + 1)):
        return []
    others = [factor for factor in roles.used(Role.FACTOR) if not are_codes([factor])]
    units = roles.split([*base, column])
    given = roles.given_to([column], base, others) if units.groups else []
    return given if units.is_like(roles.split([*base, *given])) else []


def _whole_blocks(roles: Roles, options: Options) -> Iterator[str]:
    """A factor that is given to whole blocks can be tested only between them."""
    blocks = roles.used(Role.BLOCK)
    given = roles.given_to(blocks, [], roles.used(Role.FACTOR))
    if options.needs_response and given and len(roles.split(given)) < len(roles.split(blocks)):
        yield (
            f"{_constant(given, blocks[-1])}, so there is no test within blocks. "
            f"For the test between them, say {units_flags(roles, options, [])}"
        )


def _labelled_as_blocks(roles: Roles, options: Options) -> Iterator[str]:
    """A factor with the labels I, II, III or Rep1, Rep2, in a file that has no other blocks."""
    factors = roles.used(Role.FACTOR)
    for column in factors if factors[1:] and options.block is None and not grouping_columns(roles) else ():
        numerals = all(map(_BLOCK_LABEL.fullmatch, column.counts)) and {*column.counts} - {"I", "V", "X"}
        if numerals and roles[column].reason is Reason.VALUES:
            yield (
                f"{column.name} is labelled as blocks are, but was taken for a factor. "
                f"If it names the blocks, say {say(roles.table, block=[column])}"
            )
