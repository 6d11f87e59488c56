"""Slips in a user's function that Python would take for true or false without a word."""

import dis
import inspect
import itertools
from collections.abc import Iterator
from numbers import Integral
from types import CodeType

import numpy as np

from proofs_check.claims.finding import Finding
from verifier.errors import InputError

_USE_NOT = "~True is -2 and ~False is -1, and Python takes both for true. Write not in place of ~"


def truth(answer: object) -> bool:
    """What an answer says: a truth value, a finding, or a count, which is true unless it is 0."""
    if isinstance(answer, bool | np.bool_ | Finding):
        return bool(answer)
    if isinstance(answer, Integral):
        number = int(answer)
        wrapped_round = isinstance(answer, np.unsignedinteger) and number > 1  # as ~ of a uint8 is 254 or 255
        if number < 0 or wrapped_round:
            raise InputError(
                f"a hypothesis or conclusion returned {number}; it must say true or false. {_USE_NOT}"
            )
        return number != 0
    kind = "None" if answer is None else f"a value of type {type(answer).__name__}"
    raise InputError(f"a hypothesis or conclusion returned {kind}; it must say true or false")


def refuse_inverted_truth(function: object) -> None:
    """Refuse `~f(…)` where f is declared to return a bool. Within `and` or `any` the answer would hide it."""
    if not inspect.isfunction(function):
        return
    for name in _inverted_calls(function.__code__):
        declared = getattr(function.__globals__.get(name), "__annotations__", {})
        if declared.get("return") in (bool, "bool"):
            raise InputError(f"~{name}(…) does not negate a bool: {_USE_NOT}")


def _inverted_calls(code: CodeType) -> Iterator[str]:
    """The global name f of each `~f(…)`. It is the one that starts in the source where the call starts."""
    instructions = list(dis.get_instructions(code))
    names = {_start(each): each.argval for each in instructions if each.opname == "LOAD_GLOBAL"}
    for call, following in itertools.pairwise(instructions):
        inverted = call.opname.startswith("CALL") and following.opname == "UNARY_INVERT"
        if inverted and (start := _start(call)) is not None and start in names:
            yield names[start]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _inverted_calls(constant)


def _start(instruction: dis.Instruction) -> tuple[int | None, int] | None:
    place = instruction.positions
    if place is None or place.col_offset is None:
        return None
    return place.lineno, place.col_offset
