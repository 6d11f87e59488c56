"""Signs that runs were measured on one unit, and are no independent repeats."""

from collections.abc import Iterator, Sequence

import numpy as np

from verifier.files.flags import crossing, nested, say
from verifier.files.names import names_housing, names_samples
from verifier.files.roles.record import Reason, Role, Roles
from verifier.files.roles.units import grouping_columns, numbers_individuals
from verifier.files.table import Column, Options, Remark
from verifier.wording import listing


def _treatments(roles: Roles) -> list[Column]:
    factors = roles.used(Role.FACTOR)
    return [f for f in factors if roles[f].reason is not Reason.VALUES or not numbers_individuals(f)]


def sample_counter(roles: Roles) -> Column | None:
    """A column such as `sample` or `plant` that numbers, afresh each time, runs that are otherwise alike."""
    factors, treatments = roles.used(Role.FACTOR), _treatments(roles)
    housed = any(names_housing(column.name) for column in roles.table.columns)
    for column in (*roles.spare(Role.UNITS), *factors):
        inmate = housed and numbers_individuals(column) and not names_housing(column.name)
        if treatments and column not in treatments and (inmate or names_samples(column.name)):
            rest = [other for other in (*grouping_columns(roles), *factors) if other is not column]
            alike, own = roles.split(rest), roles.split([column])
            if alike.groups and len(own) == alike.sizes.max() and not (alike & own).groups:
                return column
    return None


def individuals(roles: Roles, options: Options) -> Iterator[str]:
    """A warning if samples, or the pots or patients that were treated, are not known for what they are."""
    table, base = roles.table, grouping_columns(roles)
    treatments, counter = _treatments(roles), sample_counter(roles)
    holders = [f for f in roles.used(Role.FACTOR) if f not in treatments and f is not counter]
    if not treatments:
        return
    if counter and (holders or base) and not roles.units:
        flags = _plot_flags(roles, options, [*holders, *treatments], factors=treatments)
        yield (
            f"{counter.name} numbers runs that are otherwise alike. If they are samples from one unit, they "
            f"are no independent repeats: say {flags}"
        )
    elif counter and roles.units and roles.split(base).fixes(roles.split(treatments)):
        if roles[counter].used:
            yield (
                f"{counter.name} was taken for a factor. If it only numbers the samples from a unit, "
                f"say {say(table, factors=treatments)}"
            )
    elif named := [f for f in roles.used(Role.FACTOR) if f not in treatments and f not in base]:
        yield _named_as_units(roles, options, named[0], treatments)


def _named_as_units(roles: Roles, options: Options, unit: Column, treatments: Sequence[Column]) -> str:
    base = grouping_columns(roles)
    periods = [f for f in roles.because(Reason.NO_BLOCKS) if not roles.split([*base, unit, f]).groups]
    layer = [unit, *periods[:1]] if treatments[1:] else [unit]
    factors = [factor for factor in treatments if factor not in layer]
    formula = nested(roles.table, *([c] for c in base if not roles.units), layer, within=options.units or "")
    flags = say(roles.table, factors=factors, units=formula) + " in place of --block" * bool(options.block)
    text = (
        f"{unit.name} has the name of a unit, but was taken for a factor. If each had several treatments, "
        f"say {flags}"
    )
    if len(roles.split([unit, *treatments])) == len(roles.split([unit])) * len(roles.split(treatments)):
        text += f"; if it only counts the repeats of a treatment, {say(roles.table, factors=factors)}"
    return text


def repeats_in_blocks(roles: Roles, options: Options) -> Iterator[Remark]:
    """Blocks that hold each of their treatments several times. Samples tend to be listed together."""
    blocks, factors = roles.used(Role.BLOCK), roles.used(Role.FACTOR)
    if not (options.needs_response and blocks and factors) or options.factors or options.block:
        return
    plots = roles.split([*blocks, *factors])
    if 1 < plots.sizes.min() == plots.sizes.max() and 1 < len(roles.split(blocks)) < len(plots):
        yield Remark(
            int(np.count_nonzero(np.diff(plots.classes))) < len(plots),
            f"Each block has {plots.sizes[0]} runs with the same {listing((f.name for f in factors), 8)}. "
            "They were taken for independent repeats. If they are samples from one plot, "
            f"say {_plot_flags(roles, options, factors)}",
        )


def _plot_flags(roles: Roles, options: Options, columns: Sequence[Column], **more: Sequence[Column]) -> str:
    """The advice that makes a unit of each combination of these columns in each block."""
    plots = crossing(roles.table, columns)
    outer = nested(roles.table, *([column] for column in grouping_columns(roles)))
    flags = say(roles.table, **more, units=f"{outer}/{plots}" if outer else plots)
    return flags + " in place of --block" * bool(options.block)
