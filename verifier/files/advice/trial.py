"""Each piece of advice is tried before it is shown."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from verifier.errors import InputError
from verifier.remarks import Advice, Flags, Question, Remark

_MOST_STEPS = 6

_Text = TypeVar("_Text")


class UnitsWarning(Remark):
    """The warning that the reading is not that of the design. No advice may leave it standing."""


class Rereading(NamedTuple):
    """What came of reading a file with some more flags."""

    model: object
    warnings: Sequence[str]


Attempt: TypeAlias = Callable[[Flags], Rereading]


def tried(message: _Text, attempt: Attempt) -> _Text:
    """The message with each piece of its advice made whole, and without any that cannot be."""
    if not isinstance(message, Remark) or not message.advice:
        return message
    pieces: dict[object, Advice] = {}
    for piece in message.advice:
        if whole := _completed(piece, attempt):
            pieces.setdefault(whole[1].model, _shortest(*whole, attempt))
    return type(message)(message.cause, *pieces.values())


def _completed(advice: Advice, attempt: Attempt) -> tuple[Advice, Rereading] | None:
    """The advice with the best answer to each further question, and with the units that it would lack."""
    for _ in range(_MOST_STEPS):
        try:
            outcome = attempt(advice.options)
        except InputError as error:
            obstacles: list[Remark] = [text for text in error.args if isinstance(text, Question)]
        else:
            obstacles = [text for text in outcome.warnings if isinstance(text, UnitsWarning)]
            if not obstacles:
                return advice, outcome
        answers = [answer for obstacle in obstacles for answer in obstacle.advice]
        if not any(isinstance(obstacle, UnitsWarning) for obstacle in obstacles):
            answers = [answer for answer in answers if not answer.options.keys() & advice.options.keys()]
        if not answers:
            return None
        more = answers[0]
        why = f"{advice.why}, and {more.why[0].lower()}{more.why[1:]}"
        advice = Advice(advice.why if more.why in advice.why else why, {**advice.options, **more.options})
    return None


def _shortest(advice: Advice, outcome: Rereading, attempt: Attempt) -> Advice:
    """The advice without a `--factors` or a `--block none` that changes nothing."""
    for flag in ("factors", "block"):
        fewer = {name: value for name, value in advice.options.items() if name != flag}
        if flag in advice.options and fewer and (flag == "factors" or advice.options[flag] == "none"):
            try:
                if attempt(fewer) == outcome:
                    advice = Advice(advice.why, fewer)
            except InputError:
                continue
    return advice
