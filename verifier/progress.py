"""How a long computation says what it is doing, without printing."""

import re
from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str], object]
"""Takes one message. A computation that knows how far it is says so in that, as `40%` or as `3 of 12`."""

_HOW_FAR = re.compile(r"(?<![\w.^-])(?:([0-9]+)%|([0-9][0-9,]*) of ([0-9][0-9,]*))")


def silent(message: str) -> None:
    """The progress of a caller who asked for none."""


def fraction_done(message: str) -> float | None:
    """How far a message says that the work is. If it says so twice, the first is about the whole.

    >>> fraction_done("250 of 1,000 claims decided; sweeping: 90% done"), fraction_done("finding the rank")
    (0.25, None)
    """
    found = _HOW_FAR.search(message)
    if not found:
        return None
    percent, part, whole = found.groups()
    done, total = (int(n.replace(",", "")) for n in ((percent, "100") if percent else (part, whole)))
    return done / total if total and done <= total else None
