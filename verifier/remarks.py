"""Warnings and questions, with the flags that answer them as data."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self, TypeAlias

from verifier.wording import quoted

Flags: TypeAlias = Mapping[str, str | bool]


@dataclass(frozen=True)
class Advice:
    """Options to add to those given, and the case in which they are right. A later one wins.

    >>> advice = Advice("If they cross", {"units": "row*col", "header": False})
    >>> advice.flags, advice.typed
    (['--units', 'row*col', '--no-header'], '--units "row*col" --no-header')
    """

    why: str
    options: Flags

    @property
    def flags(self) -> list[str]:
        """The arguments of a command."""
        arguments = []
        for name, value in self.options.items():
            if isinstance(value, bool):
                arguments.append(f"--{name}" if value else f"--no-{name}")
            else:
                arguments += [f"--{name}", value]
        return arguments

    @property
    def typed(self) -> str:
        """The same, as they are typed into a shell."""
        return " ".join(map(quoted, self.flags))


class Remark(str):
    """The text of a warning or of an error, which keeps its `cause` and its `advice` apart as well.

    >>> print(Remark("A is a number.", Advice("For a slope", {"numeric": "A"})))
    A is a number. For a slope, say --numeric A
    """

    cause: str
    advice: tuple[Advice, ...]

    def __new__(cls, cause: str, *advice: Advice) -> Self:
        remark = super().__new__(cls, cls._text(cause, advice))
        remark.cause, remark.advice = cause, advice
        return remark

    @staticmethod
    def _text(cause: str, advice: Iterable[Advice]) -> str:
        pieces = [f"{piece.why}, say {piece.typed}" for piece in advice]
        later = [f"or, {piece[0].lower()}{piece[1:]}" for piece in pieces[1:]]
        return " ".join([cause, *pieces[:1], *later])


class Question(Remark):
    """The text of a refusal, with each answer on a line of its own."""

    @staticmethod
    def _text(cause: str, advice: Iterable[Advice]) -> str:
        return "\n".join([cause, *(f"  {piece.why}, say {piece.typed}" for piece in advice)])


class Note(Remark):
    """A remark on something that is unlikely to change the answer."""


def advice_in(messages: Iterable[object]) -> list[Advice]:
    """The advice of some warnings or errors, in their order and each once. A reason starts with its cause."""
    found: dict[str, Advice] = {}
    for remark in (message for message in messages if isinstance(message, Remark)):
        for piece in remark.advice:
            why = f"{remark.cause} {piece.why}, add these flags."
            found.setdefault(piece.typed, Advice(why, piece.options))
    return list(found.values())


def advice_json(messages: Iterable[object]) -> list[dict[str, object]]:
    """The same, as the `advice` of a command's JSON."""
    return [{"why": piece.why, "flags": piece.flags} for piece in advice_in(messages)]
