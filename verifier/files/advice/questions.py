"""The rules by which a file is refused until a flag says what a column is. The first to apply is asked."""

from collections.abc import Iterator, Sequence

from verifier.files import names
from verifier.files.advice.case import ReadingCase, RuleTable
from verifier.files.advice.structure import crosses
from verifier.files.cells import is_missing, number
from verifier.files.names import Role
from verifier.files.roles.amounts import (
    amounts_of,
    are_codes,
    mixture_factors,
    scheffe_model,
    surface_factors,
)
from verifier.files.roles.record import Reason, has_groups
from verifier.files.roles.units import numbers_individuals
from verifier.files.table import Column, names_of
from verifier.remarks import Advice, Question

QUESTIONS = RuleTable()
_MOST_ANSWERS = 8


def _has_numbers(column: Column) -> bool:
    return any(number(text) is not None for text in column.counts)


def _lacks_response(case: ReadingCase) -> bool:
    return case.options.needs_response and not case.roles.used(Role.RESPONSE)


def _responses(case: ReadingCase, columns: Sequence[Column]) -> list[Advice]:
    """The likeliest first: one with the name of a response, or else the last that is no label."""
    filled = sorted(
        filter(_has_numbers, columns[::-1]),
        key=lambda c: (not names.role_by_name(c.name), numbers_individuals(c), names.names_covariate(c.name)),
    )
    return [case.advise(f"For the response {c.name}", response=[c]) for c in filled[:_MOST_ANSWERS]]


@QUESTIONS.rule("Several columns of measurements", "`--response`")
def _which_response(case: ReadingCase) -> Iterator[Question]:
    found = case.roles.spare(Role.RESPONSE)
    if _lacks_response(case) and (answers := _responses(case, found)):
        cause = f"it is unclear which of {names_of(found)} is the response; --response names it."
        yield Question(cause, *answers)


@QUESTIONS.rule(
    "A column such as `day`, `site` or `batch`, which may be blocks or a factor", "`--units` or `--block`"
)
def _which_blocks(case: ReadingCase) -> Iterator[Question]:
    roles, columns = case.roles, case.roles.unclear_blocks
    if not columns or _lacks_response(case):
        return
    choices: list[Sequence[Column]] = [[column] for column in columns]
    if has_groups(roles.partition(*columns)):
        choices = [columns, columns[-1:]] if roles[columns[-1]].role is Role.BLOCK else [columns]
    answers = [case.advise(f"For blocks by {names_of(choice)}", block=choice) for choice in choices]
    cause = f"it is unclear which columns make the blocks: the candidates are {names_of(columns)}."
    if case.options.as_run and roles.table.named and case.design.factors:
        cause += _evidence(case)
        answers = [case.as_designed(describe(case)), *case.as_revisited(), *answers]
        if (
            len(columns) == 1
            and len(case.design.groupings) > 1
            and crosses(roles, columns, case.design.factors)
        ):
            why = f"If {columns[0].name} is numbered afresh for each treatment"
            answers.append(case.advise(why, block=[], factors=case.design.factors))
    is_factor = [roles[column].role for column in columns] == [Role.GROUPING] and not roles.has_factors
    why = f"If {columns[0].name} is a factor" if is_factor else "For no blocks"
    yield Question(cause, *answers, case.advise(why, block=[]))


def _evidence(case: ReadingCase) -> str:
    return f" As it is laid out, {case.arguments}." if case.arguments else ""


def describe(case: ReadingCase) -> str:
    """The case in which the design is right, as a clause."""
    sites = [column for column in case.design.structure.blocks if column in case.design.factors]
    return f"To compare {names_of(sites)} too" if sites else "If it was laid out so"


@QUESTIONS.rule("A column of whole runs that says more than the factors do", "`--treatment` or `--factors`")
def _treatment_or_factors(case: ReadingCase) -> Iterator[Question]:
    roles = case.roles
    for treatment in (column for column in roles.unclear_factors if roles[column].role is Role.TREATMENT):
        factors = roles.spare(Role.FACTOR)
        yield Question(
            f"both {treatment.name} and {names_of(factors)} may hold the factors.",
            case.advise(f"For {treatment.name}", treatment=[treatment]),
            case.advise(f"For {names_of(factors)}", factors=factors),
        )


@QUESTIONS.rule(
    "A column that may be a factor, a measurement or a label", "`--factors`, `--numeric` or `--response`"
)
def _which_factors(case: ReadingCase) -> Iterator[Question]:
    roles, unclear = case.roles, case.roles.unclear_factors
    if not unclear:
        return
    every = roles.in_order([*roles.spare(Role.FACTOR), *roles.because(Reason.SHEET), *unclear])
    every = [column for column in every if roles[column].role is not Role.BLOCK]
    sure = [column for column in every if column not in unclear]
    cause = (
        f"it is unclear whether {names_of(unclear)} {'are factors' if len(unclear) > 1 else 'is a factor'}."
    )
    for column in unclear:
        odd = [cell for cell in column.counts if is_missing(cell) or number(cell) is None]
        if len(odd) == 1 and column.counts[odd[0]] == 1 and len(column.counts) > 2:
            cause += f" In {column.bad_cell(odd[0], 'is unlike the rest')}."
    if _lacks_response(case) and len(every) > 1 and (answers := _responses(case, unclear)):
        yield Question(f"{cause} No other column looks like the response.", *answers)

    answers = []
    is_open = case.options.as_run and not roles.because(Reason.SHEET)
    if is_open:
        every = list(filter(case.is_treatment, every))
        if roles.table.named and (mixture := mixture_factors(every)) and {*unclear} <= {*mixture}:
            why = "For the quadratic model of a mixture, whose parts add up to a whole"
            answers.append(case.advise(why, numeric=mixture, model=scheffe_model(mixture, every)))
        elif (surface := surface_factors(every, roles)) and {*unclear} <= {*surface}:
            why = "For amounts, as the plan looks like one for a response surface"
            answers.append(case.advise(why, numeric=roles.in_order([*roles.numeric, *surface])))
        elif case.design.factors:
            cause += _evidence(case)
            answers.append(case.as_designed(f"For the factors {names_of(case.design.factors)}"))
    choices = [every, list(filter(case.is_treatment, sure))]
    for factors in filter(None, choices[::-1] if roles.because(Reason.SHEET) else choices):
        answers.append(case.advise(f"For the factors {names_of(factors)}", factors=factors))
    if is_open and all(c in every and amounts_of(c) and not are_codes([c]) for c in unclear):
        answers.append(case.advise("For amounts", numeric=[*roles.numeric, *unclear]))
    yield Question(cause, *answers)


@QUESTIONS.rule("Factors that lack a level for the controls, beside labels for all treatments", "`--factors`")
def _gaps_in_factors(case: ReadingCase) -> Iterator[Question]:
    roles = case.roles
    gaps = [column for column in case.factors if any(map(is_missing, column.counts))]
    if not gaps or case.options.factors or case.options.levels:
        return
    for labels in (c for c in (*roles.spare(Role.REPEAT), *case.factors) if names.names_labels(c.name)):
        spelt_out = roles.given_to([labels], [], case.factors)
        if labels not in gaps and {*gaps} <= {*spelt_out}:
            factors = roles.in_order(
                [labels, *(factor for factor in case.factors if factor not in spelt_out)]
            )
            empty = next(filter(is_missing, gaps[0].counts))
            yield Question(
                str(gaps[0].bad_cell(empty, "gives no level. Fill it in, or name it with --levels.")),
                case.advise(f"To compare the treatments by {labels.name}", factors=factors),
            )


@QUESTIONS.rule("Nothing that looks like a factor", "`--factors`, `--treatment` or `--numeric`")
def _no_factors(case: ReadingCase) -> Iterator[Question]:
    roles = case.roles
    if roles.has_factors:
        return
    found = "; ".join(
        f"{c.name}: {own.role}" for c, own in roles.taken_for.items() if own.role is not Role.BLOCK
    )
    measured = [c for c in roles.spare(Role.RESPONSE) if roles[c].reason is Reason.VALUES and amounts_of(c)]
    if measured == roles.spare(Role.RESPONSE) and not roles.used(Role.RESPONSE):
        measured = measured[:-1]
    answers = [case.advise("For amounts", numeric=measured)] if case.options.as_run and measured else []
    yield Question(
        f"no column looks like a factor ({found}). Name them with --factors or --treatment.", *answers
    )


@QUESTIONS.rule("Nothing that looks like a response", "`--response`")
def _no_response(case: ReadingCase) -> Iterator[Question]:
    if _lacks_response(case):
        yield Question("say with --response which column is the response: none looks like one.")
