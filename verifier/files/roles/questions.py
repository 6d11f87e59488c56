"""What is asked where the role of a column is ambiguous, with the flags for each answer."""

from collections.abc import Sequence

from verifier.errors import InputError
from verifier.files.cells import is_missing, number
from verifier.files.flags import crossing, nested, say
from verifier.files.names import role_by_name
from verifier.files.roles.amounts import (
    amounts_of,
    are_codes,
    mixture_advice,
    mixture_factors,
    surface_factors,
)
from verifier.files.roles.record import Reason, Role, Roles
from verifier.files.roles.run_sheet import sheet_columns
from verifier.files.table import Column, Options
from verifier.wording import listing


def _names(columns: Sequence[Column]) -> str:
    return listing(column.name for column in columns)


def _has_numbers(column: Column) -> bool:
    return any(number(text) is not None for text in column.counts)


def which_blocks(
    roles: Roles, options: Options, outer: Sequence[Column], blocks: Sequence[Column]
) -> InputError:
    """Several columns may be the blocks, or one may be a factor."""
    table, columns = roles.table, [*outer, *blocks]
    factors = roles.used(Role.FACTOR) or roles.spare(Role.FACTOR)
    crossed = bool(columns[1:]) and not roles.split(columns).groups
    choices = [[column] for column in columns] if crossed else [columns, *[blocks[-1:]] * bool(blocks)]
    text = (
        f"it is unclear which columns make the blocks: the candidates are {_names(columns)}. Say which with "
        f"{', '.join(say(table, block=choice) for choice in choices)}, or {say(block=[])}"
    )
    if not options.as_run or not table.named:
        return InputError(text)
    layers = [[column] for column in columns]
    sites = [column for column in outer if roles[column].role is Role.GROUPING]
    if crossed:
        text += f"\nIf they cross, as rows and columns do, say {say(units=nested(table, columns))}"
    elif given := roles.given_to(columns, [], factors):
        flags = say(units=nested(table, *layers))
        text += f"\nIf they are the units to which {_names(given)} was given, say {flags}"
    elif sites and factors and len(sites) < len(columns):
        above = columns[: max(map(columns.index, sites)) + 2]  # sites are tested against what they hold
        formula = nested(table, *layers[len(above) :], within=crossing(table, above))
        flags = say(table, units=formula, factors=[*sites, *factors])
        text += f"\nTo test how the effects differ by {_names(sites)} as well, say {flags}"
    return InputError(text)


def which_factors(
    roles: Roles, options: Options, unclear: Sequence[Column], sure: Sequence[Column]
) -> InputError:
    """Some columns may be no factors."""
    table = roles.table
    every = [column for column in table.columns if column in {*sure, *unclear}]
    text = f"it is unclear whether {_names(unclear)} {'are factors' if unclear[1:] else 'is a factor'}. "
    for column in unclear:
        odd = [cell for cell in column.counts if is_missing(cell) or number(cell) is None]
        if len(odd) == 1 and column.counts[odd[0]] == 1 and len(column.counts) > 2:
            text += f"In {column.bad_cell(odd[0], 'is unlike the rest')}. "
    if options.needs_response and not (roles.used(Role.RESPONSE) or roles.spare(Role.RESPONSE)):
        counted = [column for column in unclear if _has_numbers(column) and every[1:]]
        if counted:
            choices = " or ".join(say(table, response=[column]) for column in counted)
            return InputError(f"{text}No other column looks like the response; name it with {choices}")
    if options.as_run and table.named and (mixture := mixture_factors(every)) and {*unclear} <= {*mixture}:
        advice = mixture_advice(roles, mixture, every)
        return InputError(f"{text}{advice}; and for categories {say(table, factors=every)}")
    if options.as_run and (surface := surface_factors(every, roles)) and {*unclear} <= {*surface}:
        flags = say(table, numeric=dict.fromkeys([*roles.numeric, *surface]))
        return InputError(
            f"{text}The plan looks like one for a response surface: for amounts say {flags}, "
            f"and for categories {say(table, factors=every)}"
        )
    answers = [
        f"If so, say {say(table, factors=every)}" + (f"; if not, {say(table, factors=sure)}" if sure else "")
    ]
    if (
        options.as_run
        and not sheet_columns(table)
        and all(amounts_of(c) and not are_codes([c]) for c in unclear)
    ):
        answers.append(f"For amounts, say {say(table, numeric=[*roles.numeric, *unclear])}")
    blocks = roles.used(Role.BLOCK)
    grouping = not unclear[1:] and roles.split(unclear).groups and roles.given_to(unclear, [], sure)
    if options.as_run and not options.block and grouping:
        formula = nested(table, *([column] for column in (*blocks, *unclear)), within=options.units or "")
        answers.append(f"If it names the units, say {say(units=formula)}")
    return InputError(text + "\n".join(answers))


def no_factors(roles: Roles, options: Options) -> InputError:
    """Nothing looks like a factor."""
    found = "; ".join(f"{f.column.name}: {f.role}" for f in roles.findings if f.role is not Role.BLOCK)
    text = f"no column looks like a factor ({found}). Name them with --factors or --treatment"
    measured = [c for c in roles.spare(Role.RESPONSE) if roles[c].reason is Reason.VALUES and amounts_of(c)]
    if options.as_run and measured == roles.spare(Role.RESPONSE) and not roles.used(Role.RESPONSE):
        measured = measured[:-1]
    if options.as_run and measured:
        text += f". For amounts, say {say(roles.table, numeric=measured)}"
    return InputError(text)


def treatment_or_factors(roles: Roles, treatment: Column, factors: Sequence[Column]) -> InputError:
    """A column of whole runs says more than the factors do."""
    return InputError(
        f"both {treatment.name} and {_names(factors)} may hold the factors. "
        f"Choose with {say(roles.table, treatment=[treatment])} or {say(roles.table, factors=factors)}"
    )


def which_response(roles: Roles, options: Options) -> InputError:
    """No column looks like the response, or several do."""
    found = roles.spare(Role.RESPONSE)
    filled = [column for column in found if _has_numbers(column)]
    if not filled:
        return InputError("say with --response which column is the response: none looks like one")
    text = f"it is unclear which of {_names(found)} is the response. Say "
    text += " or ".join(say(roles.table, response=[column]) for column in filled)
    named = [column for column in filled if role_by_name(column.name)]
    others = [column for column in filled if column not in named and amounts_of(column)]
    if options.as_run and len(named) == 1 and others:
        flags = say(roles.table, response=named, covariate=[*roles.used(Role.COVARIATE), *others])
        text += f"\nTo adjust for {_names(others)}, say {flags}"
    return InputError(text)
