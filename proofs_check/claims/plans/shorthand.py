"""The short ways in which papers write runs and words, turned into those that the readers take."""

import re
from collections.abc import Sequence
from typing import Any

from verifier.errors import InputError

_MINUS = str.maketrans("−–", "--")
_SIGNS = {2: "-+", 3: "-0+"}


def in_codes(blocks: list[Any], levels: int | list[int], names: Sequence[str] | None) -> list[Any]:
    """Runs of signs such as `+-+` or `-0+`, and Yates labels such as `(1)` and `ac`, as codes.

    Other blocks are left as they are. The two kinds are never mixed with codes, where 0 means another level.

    >>> in_codes(["+- -+"], 2, None), in_codes(["(1) np"], 2, "NPK")
    ([[[1, 0], [0, 1]]], [[[0, 0, 0], [1, 1, 0]]])
    """
    split = [block.split() if isinstance(block, str) else block for block in blocks]
    runs = [run for block in split for run in block]
    if not all(isinstance(run, str) for run in runs):
        return blocks
    if any(re.fullmatch("0*[-+][-+0]*", run.translate(_MINUS)) for run in runs):
        return [[_of_signs(run, levels) for run in block] for block in split]
    if levels == 2 and runs and all(re.fullmatch(r"\(1\)|[a-z]+", run) for run in runs):
        return [[_of_letters(run, names) for run in block] for block in split]
    return blocks


def _of_signs(run: str, levels: int | list[int]) -> list[int]:
    counts = [levels] * len(run) if isinstance(levels, int) else levels
    codes = [_SIGNS.get(s, "").find(x) for s, x in zip(counts, run.translate(_MINUS), strict=False)]
    if len(counts) != len(run) or -1 in codes:
        raise InputError(
            f"cannot read {run!r}: a factor's signs are - and + for two levels, or -, 0 and + for three"
        )
    return codes


def _of_letters(run: str, names: Sequence[str] | None) -> list[int]:
    if names is None:
        raise InputError("Yates labels need factors: their number, or their letters")
    codes = [int(name.lower() in list(run)) for name in names]
    if run != "(1)" and sum(codes) != len(run):
        raise InputError(f"cannot read {run!r}: a Yates label has each of {', '.join(names)} at most once")
    return codes


def in_letters(words: str, names: Sequence[str]) -> str:
    """Words that number their factors, as Box and Hunter do. A level such as `= 0` or `= -1` is kept.

    >>> in_letters("5 = 123, I = -2346", "ABCDEF")
    'E = ABC, I = -BCDF'
    """
    if len(names) > 9 or re.search(r"[^\W\dI]", words):
        return words
    letters = str.maketrans("123456789"[: len(names)], "".join(names))
    return re.sub(r"(=\s*[-+−]?[01]\b)|[0-9]+", lambda found: found[1] or found[0].translate(letters), words)
