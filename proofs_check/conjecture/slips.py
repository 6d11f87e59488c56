"""Slips in a user's function that Python would take for true or false without a word."""

import dis
import inspect
import itertools
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from types import CodeType, FunctionType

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


def refuse_hidden_slips(function: object) -> None:
    """Refuse the slips that no answer would show, in a function and in those of its module that it calls."""
    for each in _with_helpers(function):
        for instructions in _bodies(each.__code__):
            _refuse_inverted_truth(instructions, each.__globals__)
            _refuse_unread_generators(instructions, each.__globals__)


def _with_helpers(function: object) -> list[FunctionType]:
    """A function, and the functions of the same module that it uses, directly or through others."""
    found = [function] if inspect.isfunction(function) else []
    for each in found:  # which grows meanwhile
        for instruction in itertools.chain(*_bodies(each.__code__)):
            used = each.__globals__.get(instruction.argval) if instruction.opname == "LOAD_GLOBAL" else None
            if inspect.isfunction(used) and used.__globals__ is each.__globals__ and used not in found:
                found.append(used)
    return found


def _bodies(code: CodeType) -> Iterator[list[dis.Instruction]]:
    """The instructions of some code, and of each function or comprehension within it."""
    yield list(dis.get_instructions(code))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _bodies(constant)


def _refuse_inverted_truth(instructions: Sequence[dis.Instruction], names: Mapping[str, object]) -> None:
    """Refuse `~f(…)` where f is declared to return a bool. f starts in the source where the call starts."""
    loaded = {_start(each): each.argval for each in instructions if each.opname == "LOAD_GLOBAL"}
    for call, following in itertools.pairwise(instructions):
        inverted = call.opname.startswith("CALL") and following.opname == "UNARY_INVERT"
        if inverted and (start := _start(call)) is not None and start in loaded:
            declared = getattr(names.get(loaded[start]), "__annotations__", {})
            if declared.get("return") in (bool, "bool"):
                raise InputError(f"~{loaded[start]}(…) does not negate a bool: {_USE_NOT}")


def _refuse_unread_generators(instructions: Sequence[dis.Instruction], names: Mapping[str, object]) -> None:
    """Refuse `np.all(… for …)`. The generator is made straight after the function that gets it is loaded."""
    latest: object = None
    for each in instructions:
        if each.opname == "LOAD_GLOBAL":
            latest = names.get(each.argval)
        elif each.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            latest = vars(np).get(each.argval) if latest is np else None
        elif isinstance(each.argval, CodeType):
            if each.argval.co_name == "<genexpr>" and (latest is np.all or latest is np.any):
                raise InputError(
                    "numpy's all and any take a generator for true, without running it. "
                    "Use Python's own all and any, or give numpy a list"
                )
            latest = None
        elif each.opname.startswith(("CALL", "STORE")):
            latest = None


def _start(instruction: dis.Instruction) -> tuple[int | None, int] | None:
    place = instruction.positions
    if place is None or place.col_offset is None:
        return None
    return place.lineno, place.col_offset
