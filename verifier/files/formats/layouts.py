"""From rows of text, in whichever layout, to a table with a run on each row."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from verifier.errors import InputError
from verifier.files.cells import SIGNS, is_missing, number
from verifier.files.formats.long_layout import long_table
from verifier.files.formats.treatments import are_digit_strings, are_yates_labels
from verifier.files.names import Role, role_by_name
from verifier.files.table import Column, Grid, Options, RawTable, Remarks, Row, rows_text
from verifier.geometry.pencil import default_names

_RULE = re.compile(r"[\s|+:]*[-=_]{3,}[-=_\s|+:]*|```\w*")
_BLOCK_LABEL = re.compile(r"\s*(?:([^:|]+):|(block\s*[0-9IVX]+\b))", re.IGNORECASE)
_LATEX = re.compile(r"\\\\|\\hline|\\(begin|end)\{\w+\}(\{.*?\})?|\\mbox|[&${}]")
_SAMPLE = 50


def read_table(grid: Grid, options: Options, remarks: Remarks) -> RawTable:
    """Recognise the layout, unless it is given, and read it."""
    rows = _without_rules(grid.rows)
    if not rows:
        raise InputError("it is empty")
    if options.layout is None and (runs := _of_oapackage(rows)):
        remarks.notes.append("The file was read as an array of OApackage.")
        return long_table(replace(grid, rows=runs, header=False), remarks)
    header = grid.header if options.header is None else options.header
    layout = options.layout or ("long" if header is not None else None)
    if layout in (None, "long") and _has_bars_in_cells(rows[:_SAMPLE]):
        layout = "long"
    elif layout in (None, "long") and _is_ruled_table(rows[:_SAMPLE]):
        rows = [
            Row(row.number, [c.strip() for c in " ".join(row.cells).strip("|").split("|")]) for row in rows
        ]
        layout = "long"
    if layout == "lines" or (layout is None and _has_block_lines(rows[:_SAMPLE])):
        if layout is None:
            remarks.notes.append("The layout has the runs of a block on each line; --layout changes that.")
        return _block_lines(rows, remarks)
    if layout == "paper" or (layout is None and _has_factor_rows(rows[:_SAMPLE])):
        if layout is None:
            remarks.notes.append("The layout has a factor on each row; --layout changes that.")
        return replace(_factor_rows(rows, remarks), separator=grid.separator)
    return long_table(replace(grid, rows=rows, header=header), remarks)


def _of_oapackage(rows: list[Row]) -> list[Row]:
    """The runs, if the first line counts factors, runs and arrays, the next is 1 and the last −1."""
    sizes = rows[0].cells
    if len(rows) < 4 or len(sizes) != 3 or rows[-1].cells != ["-1"] or len(rows[1].cells) != 1:
        return []
    if not all(size.isdecimal() and len(size) < 10 for size in sizes):
        return []
    factors, runs, _ = map(int, sizes)
    if any(len(row.cells) != factors for row in rows[2:-1][:runs]):
        return []
    if len(rows) != runs + 3:
        raise InputError(f"this file of OApackage must hold just one array of {runs} runs")
    return rows[2:-1]


def _without_rules(rows: list[Row]) -> list[Row]:
    """The rows that are not mere lines. Beside `+--`, a row that starts with `---` is a run."""
    rules = {
        row.number for row in rows if row.cells[0][:1] in "-=_|+:`" and _RULE.fullmatch(" ".join(row.cells))
    }
    rest = [row for row in rows if row.number not in rules]
    return rows if rules and any(re.fullmatch("[+-]{3,}", row.cells[0]) for row in rest) else rest


def _has_bars_in_cells(rows: Sequence[Row]) -> bool:
    """Whether bars only join labels, as in `1|2`, in the cells under a header."""
    barred = [row for row in rows if "|" in "".join(row.cells)]
    if not barred or any("|" in (cell[:1], cell[-1:]) for row in barred for cell in row.cells):
        return False
    return any(
        1 < len(row.cells) == len(barred[-1].cells)
        and len({*filter(None, row.cells)}) >= max(2, len(row.cells) - 1)
        and not any(number(part) is not None for cell in row.cells for part in re.split("[| ]", cell)[:1])
        and (row not in barred or any(map(role_by_name, row.cells)))
        for row in rows
        if row.number <= barred[0].number
    )


def _segments(text: str) -> list[list[str]]:
    """The words of a line, between its bars."""
    return [words for part in _LATEX.sub(" ", text).split("|") if (words := re.findall(r"[^\s,;]+", part))]


def _is_ruled_table(rows: Sequence[Row]) -> bool:
    """Whether bars divide single cells, as in Markdown."""
    ruled = [_segments(" ".join(row.cells)) for row in rows if "|" in "".join(row.cells)]
    return 2 * len(ruled) > len(rows) and all(len(words) == 1 for line in ruled[1:] for words in line)


def _labelled(row: Row) -> tuple[str | None, list[list[str]]]:
    """The label of a line, as in `Block 1: 000 012`, and its blocks."""
    text = " ".join(row.cells)
    label = _BLOCK_LABEL.match(text)
    return (label[1] or label[2], _segments(text[label.end() :])) if label else (None, _segments(text))


def _is_title(row: Row) -> bool:
    words = [word for block in _labelled(row)[1] for word in block]
    prose = sum(bool(re.search("[^0-9()]", word)) for word in words) * 2 > len(words)
    yates = all(re.fullmatch(r"\(1\)|[a-z]+", word) and len(set(word)) == len(word) for word in words)
    return not words or row.cells[0].startswith("#") or (prose and not yates)


def _after_titles(rows: Sequence[Row]) -> Sequence[Row]:
    start = next((i for i, row in enumerate(rows) if not _is_title(row)), len(rows))
    return [row for row in rows[start:] if not row.cells[0].startswith("#")]


def _has_block_lines(rows: Sequence[Row]) -> bool:
    body = _after_titles(rows)
    blocks = [block for row in body for block in _labelled(row)[1]]
    runs = [run for block in blocks for run in block]
    if len(runs) <= len(blocks):
        return False
    above = [row for row in rows if row.number < body[0].number]
    if above and len(above[-1].cells) == len(body[0].cells) and all(above[-1].cells):
        return False  # a header
    usual = Counter(map(len, runs)).most_common(1)[0][0]
    typical = [run for run in runs if len(run) == usual and run.isdecimal()]
    if 4 * len(typical) > 3 * len(runs) and are_digit_strings(typical):
        # Runs start with a 0 or count from 1. Doses such as 10, 20 and 30 do neither.
        return any(run[0] == "0" for run in typical) or min("".join(typical)) == "1"
    return len(set(runs)) > 3 and are_yates_labels(set(runs))


def _block_lines(rows: Sequence[Row], remarks: Remarks) -> RawTable:
    body = _after_titles(rows)
    if len(body) < len(rows):
        passed = {row.number for row in rows} - {row.number for row in body}
        remarks.notes.append(f"Passed over as titles or comments: {rows_text(passed)}.")
    labels: list[str] = []
    runs: list[str] = []
    numbers: list[int] = []
    blocks = [(row, *_labelled(row)) for row in body]
    given = [label for _, label, parts in blocks for _ in parts]
    keep = None not in given and len(set(given)) == len(given)
    for j, (row, label, block) in enumerate(((r, label, b) for r, label, parts in blocks for b in parts), 1):
        labels += [str(label if keep else j)] * len(block)
        runs += block
        numbers += [row.number] * len(block)
    if not runs:
        raise InputError("no line holds runs such as 000 012 101 or (1) ab")
    return RawTable([Column("block", labels, numbers), Column("treatment", runs, numbers)], named=True)


def _has_factor_rows(rows: Sequence[Row]) -> bool:
    lines = [_segments(" ".join(row.cells)) for row in rows]
    if 2 * sum(len(line) > 1 and max(map(len, line)) > 1 for line in lines) >= len(lines):
        return True
    # Without bars: a name and then numbers on every row, and more runs than factors.
    first = {row.cells[0] for row in rows}
    return (
        1 < len(first) == len(rows) < len(rows[0].cells) - 1
        and all(re.fullmatch(r"[^\W\d].*", name) for name in first)
        and all(number(x) is not None or is_missing(x) or x in SIGNS for row in rows for x in row.cells[1:])
    )


def _factor_rows(rows: Sequence[Row], remarks: Remarks) -> RawTable:
    lines = [(row.number, line) for row in rows if (line := _segments(" ".join(row.cells)))]
    barred = any(len(line) > 1 for _, line in lines)

    def is_heading(line: list[list[str]]) -> bool:
        short = sum(map(len, line)) < sum(map(len, lines[-1][1]))
        return (barred and len(line) == 1) or (short and role_by_name(line[0][0]) is Role.BLOCK)

    while len(lines) > 1 and is_heading(lines[0][1]):
        remarks.notes.append(f"Row {lines.pop(0)[0]} was passed over as a heading.")
    columns, sizes = [], None
    for (row, line), default in zip(lines, default_names(len(lines)), strict=True):
        first = line[0][0]
        named = number(first) is None and first not in SIGNS and sum(w.count(first) for w in line) == 1
        name = line[0].pop(0).rstrip(":") if named else default
        blocks = [block for block in line if block]
        sizes = sizes or list(map(len, blocks))
        if not blocks or list(map(len, blocks)) != sizes:
            raise InputError(
                f"row {row} has blocks of {list(map(len, blocks))} runs, but the first has {sizes}"
            )
        columns.append(Column(name, [cell for block in blocks for cell in block], [row] * sum(sizes)))
    if sizes and len(sizes) > 1 and not any(role_by_name(column.name) is Role.BLOCK for column in columns):
        labels = [str(j) for j, size in enumerate(sizes, 1) for _ in range(size)]
        columns.insert(0, Column("block", labels, columns[0].rows))
    return RawTable(columns, named=True, transposed=True)
