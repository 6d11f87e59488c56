"""What the text of a Coq file asks for, apart from its comments and strings."""

import re

from proofs_check.methods.formal.coq import LIBRARY

_STRING_OR_BRACKET = re.compile(r'("[^"]*"|\(\*|\*\))')
_REQUIRE = re.compile(rf"(From\s+{LIBRARY}\s+)?Require\s+(?:Import\s+|Export\s+)?([\w'\s.]+?)\.(?!\S)")
_CHECK_TURNED_OFF = re.compile(r"\bUnset\s+(?:Guard|Positivity|Universe)\s+Checking\b|\bbypass_check\b")
_LOAD = re.compile(r"(?<![\w'.])Load\s")


def _commands(source: bytes) -> str:
    """Comments nest, and a bracket within a string neither opens nor closes one."""
    kept, depth = [], 0
    for piece in _STRING_OR_BRACKET.split(source.decode(errors="replace")):
        if piece == "(*":
            depth += 1
        elif piece == "*)" and depth:
            depth -= 1
        elif depth == 0 and not piece.startswith('"'):
            kept.append(piece)
    return " ".join(kept)


def words(source: bytes) -> set[str]:
    """The names and keywords that a file uses.

    >>> sorted(words(b"(* Theorem t_proof (* so far *) *) Fact t_disproof"))
    ['Fact', 't_disproof']
    """
    return set(re.findall(r"[\w']+", _commands(source)))


def required(source: bytes) -> list[str]:
    """The names of the files that it requires from the folder of the proofs."""
    names: list[str] = []
    for is_relative, listed in _REQUIRE.findall(_commands(source)):
        names += listed.split() if is_relative else re.findall(rf"\b{LIBRARY}\.([\w']+)", listed)
    return names


def refusal(source: bytes) -> str | None:
    """Why a file cannot be part of a proof, whatever Coq makes of it.

    `Print Assumptions` does not see an unchecked definition once a functor has inlined it.
    """
    commands = _commands(source)
    if found := _CHECK_TURNED_OFF.search(commands):
        return f"turns off one of Coq's checks, with `{' '.join(found[0].split())}`."
    if _LOAD.search(commands):
        return f"uses `Load`. Import the other file with `From {LIBRARY} Require Import`."
    return None
