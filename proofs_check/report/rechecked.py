"""What the independent checker found, fitted to the width of the output."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from proofs_check.recheck import Rechecked
from verifier.report.text import line_width, wrap_lines

_ROW = re.compile(r"( +\S.*?)  [ 0-9|]+")  # of a plan: a factor's name, and its level in each run


def outcome_lines(outcome: Rechecked) -> Iterator[str]:
    """The checker's own words, all of them. Sentences are wrapped, and plans are folded."""
    head, *lines = str(outcome).split("\n")
    yield head
    for is_plan, group in groupby(lines, key=lambda line: bool(_ROW.fullmatch(line))):
        rows = list(group)
        yield from _folded(rows) if is_plan else map(wrap_lines, rows)


def _folded(rows: Sequence[str]) -> Iterator[str]:
    """Rows that are cut at the same runs, after a block if they can be, and go on under the same names."""
    margin = max(found.end(1) for found in map(_ROW.fullmatch, rows) if found) + 1
    room = line_width() - margin
    names, rest = [row[:margin] for row in rows], [row[margin:] for row in rows]
    while len(rest[0]) > room:
        ends = [found.end() for found in re.finditer(r"\S(?= )", rest[0]) if found.end() <= room]
        if not ends:
            break
        cut = max(ends, key=lambda end: (rest[0][end - 1] == "|", end))
        yield from (name + levels[:cut] for name, levels in zip(names, rest, strict=True))
        yield ""
        rest = [levels[cut:] for levels in rest]
    yield from (name + levels for name, levels in zip(names, rest, strict=True))
