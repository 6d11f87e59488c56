"""The long layout, with a run on each row: finding its header, and cutting it into columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from verifier.errors import InputError
from verifier.files.cells import SIGNS, is_faulty, is_missing, number
from verifier.files.names import Role, names_labels, role_by_name
from verifier.files.table import Column, Grid, RawTable, Remarks, Row, rows_text
from verifier.remarks import Advice, Question
from verifier.wording import count

_SAMPLE = 2_000
_MAY_BE_EMPTY = (Role.RESPONSE, Role.BOOKKEEPING)
_TOTAL = re.compile(
    r"(.{1,20} )?((sub-?)?totals?|sum|means?|average|avg|summe|gesamt|mittelwert|moyenne|somme|s[ou]ma)"
    r"\b.{0,20}",
    re.IGNORECASE,
)


def long_table(grid: Grid, remarks: Remarks) -> RawTable:
    """Pass over titles and comments, find the header if there is one, and return the columns."""
    rows, header = grid.rows, grid.header
    usual = Counter(_filled(row) for row in rows[:_SAMPLE])
    filled = max(usual, key=lambda cells: (usual[cells], cells))
    start = 0
    while start + 1 < len(rows) and _is_title(rows[start], rows[start + 1 : _SAMPLE], filled):
        start += 1
    passed, (first, *body) = list(rows[:start]), rows[start:]
    named = _is_header(first, body[:_SAMPLE]) if header is None else header
    if named:
        names = list(first.cells)
        if body and _gives_units(body[0], body[1:_SAMPLE]):
            remarks.notes.append(f"Row {body.pop(0).number} was passed over as the units of the columns.")
        if _has_row_names(names, body):
            names.insert(0, "rownames")
    else:
        body.insert(0, first)
        names = [""] * Counter(len(row.cells) for row in body).most_common(1)[0][0]
        remarks.notes.append("There is no header, so columns go by number; --header says that there is one.")
    runs: list[Row] = []
    for row in body:
        opening = row.cells[0]
        comment = (
            opening[:1] == "#" and _filled(row) != filled and not (is_missing(opening) or is_faulty(opening))
        )
        (passed if comment or (named and row.cells == first.cells) else runs).append(row)
    if passed:
        numbers = rows_text(row.number for row in passed)
        remarks.notes.append(f"Passed over as titles, comments or repeats of the header: {numbers}.")
    if like_runs := [
        row.number for row in passed if len(row.cells) == len(names) and _is_like_a_run(row, filled)
    ]:
        remarks.warnings.append(
            f"Taken for titles or comments, but with the look of runs: {count(len(like_runs), 'line')}, "
            f"{rows_text(like_runs)}."
        )
    if not runs:
        raise InputError("it has a header but no runs")
    columns = _columns(names, runs, named, is_sheet=grid.is_sheet)
    columns = [replace(column, order=grid.orders.get(column.name, ())) for column in columns]
    _refuse_totals(columns, runs)
    return RawTable(columns, named, grid.separator)


def _is_like_a_run(row: Row, filled: int) -> bool:
    return _filled(row) >= max(3, filled - 1) and any(number(cell) is not None for cell in row.cells)


def _refuse_totals(columns: Sequence[Column], runs: Sequence[Row]) -> None:
    """A row of totals says so and has gaps, or ends the table; or it is the last and adds up."""
    words = {text for column in columns for text in column.counts if text.strip("0123456789.,-")}
    words = set(filter(_TOTAL.fullmatch, words))
    usually = [2 * column.counts[""] < len(runs) for column in columns]
    start = 0 if words else max(len(runs) - 1, 0)
    for u, row in enumerate(runs[start:], start):
        cells = [column.cells[u] for column in columns]
        gaps = [i for i, cell in enumerate(cells[:-1]) if usually[i] and not cell]
        place, opening = next(((i, cell) for i, cell in enumerate(cells) if cell), (0, ""))
        last = u == len(runs) - 1 > 2
        if opening in words:
            column = columns[place]
            alone = last and column.counts[opening] == 1 and len(column.counts) < len(runs)
            is_total = alone or any(role_by_name(columns[i].name) not in _MAY_BE_EMPTY for i in gaps)
        else:
            is_total = last and 0 in gaps and any(map(_adds_up, columns))
        if is_total:
            raise InputError(
                f"row {row.number} looks like a row of totals or means, and not a run; delete it"
            )


def _adds_up(column: Column) -> bool:
    *above, last = map(number, column.cells)
    return bool(last) and sum(value or 0 for value in above) == last


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_text(cell: str) -> bool:
    return number(cell) is None and not (is_missing(cell) or is_faulty(cell))


def _names_a_role(row: Row) -> bool:
    return any(any(map(str.isalpha, cell)) and role_by_name(cell) for cell in row.cells)


def _is_title(row: Row, below: Sequence[Row], filled: int) -> bool:
    """A row that is not the header, and no run either."""
    words = [cell for cell in row.cells if cell]
    if not _is_text(words[0]):
        return False
    if _is_prose(row, below[:20]):
        return True
    if len(words) < filled - 1 or len(words) == 1 < filled:
        return (
            any(_is_all_names(other, below[i + 1 :]) for i, other in enumerate(below[:20])) or len(words) == 1
        )
    if len(row.cells) == len(below[0].cells) and not _names_a_role(below[0]):
        only_words = len(words) == filled and all(_is_text(c) for other in below for c in other.cells if c)
        if _names_a_role(row) or only_words:
            return False
    return any(
        _filled(other) >= filled - 1 and _is_all_names(other, below[i + 1 :])
        for i, other in enumerate(below[:3])
    )


def _is_prose(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row is no list of names, and too long to head the rows below, which are equally wide."""
    widths = {len(other.cells) for other in below}
    has_numbers = any(number(cell) is not None for cell in row.cells)
    return len(widths) == 1 and _filled(row) > max(widths) + 1 and has_numbers


def _is_all_names(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row is all text that mostly does not come back in the columns under it."""
    words = [(i, cell) for i, cell in enumerate(row.cells) if cell]
    if not below or not all(_is_text(cell) for _, cell in words) or {*row.cells} <= SIGNS.keys():
        return False
    others = [other.cells for other in below if other.cells != row.cells]
    recurring = sum(any(cells[i : i + 1] == [cell] for cells in others) for i, cell in words)
    if len(words) == 1:  # one column of Yates labels has no header
        named = _names_a_role(row) or (names_labels(words[0][1]) and not recurring)
        return named or not any(_is_text(cells[0]) for cells in others)
    return 2 * recurring < len(words)


def _is_header(row: Row, below: Sequence[Row]) -> bool:
    if _is_all_names(row, below) or (_names_a_role(row) and not any(map(_names_a_role, below))):
        return True
    for i, cell in enumerate(row.cells):
        under = [other.cells[i] for other in below if i < len(other.cells)]
        if _is_text(cell) and under and not any(map(_is_text, under)):
            cause = f"row {row.number} may be a header or a run: column {i + 1} has {cell!r} above numbers."
            answers = Advice("For a header", {"header": True}), Advice("For a run", {"header": False})
            raise InputError(Question(cause, *answers))
    return not below and all(map(_is_text, row.cells))


def _gives_units(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row has no number and no level, and has text above a column of numbers."""
    if any(number(cell) is not None for cell in row.cells):
        return False
    columns = [{other.cells[i] for other in below if i < len(other.cells)} for i in range(len(row.cells))]
    words = [(cell, under) for cell, under in zip(row.cells, columns, strict=True) if cell]
    return all(cell not in under for cell, under in words) and any(
        _is_text(cell) and len(under) > 1 and not any(map(_is_text, under)) for cell, under in words
    )


def _has_row_names(names: Sequence[str], body: Sequence[Row]) -> bool:
    """R writes a name before each row, and nothing above those names."""
    longer = [row.cells for row in body if len(row.cells) == len(names) + 1]
    return (
        2 * len(longer) > len(body)
        and len({cells[0] for cells in longer}) == len(longer)
        and any(cells[-1] for cells in longer)
    )


def _columns(names: Sequence[str], runs: Sequence[Row], named: bool, *, is_sheet: bool) -> list[Column]:
    width = len(names)
    needed = width
    while needed and (named and role_by_name(names[needed - 1]) in (*_MAY_BE_EMPTY, Role.UNITS)):
        needed -= 1  # a row may stop short of an empty response or note
    for row in runs:
        if len(row.cells) != width and (len(row.cells) < needed or any(row.cells[width:])):
            raise InputError(
                f"row {row.number} has {count(len(row.cells), 'cell')}, but there are {width} columns"
            )
    numbers = [row.number for row in runs]
    whole = (row.cells if len(row.cells) == width else (row.cells + [""] * width)[:width] for row in runs)
    cells = zip(*whole, strict=True)
    return [
        Column(name or (f"unnamed {i}" if named else str(i)), column, numbers, _letter(i) if is_sheet else "")
        for i, (name, column) in enumerate(zip(names, cells, strict=True), 1)
        if name or any(column)
    ]


def _letter(place: int) -> str:
    """What a spreadsheet calls the column at this place from 1."""
    return _letter((place - 1) // 26) + chr(ord("A") + (place - 1) % 26) if place else ""
