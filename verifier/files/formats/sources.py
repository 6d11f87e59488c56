"""From a file, a stream, a frame or an array to rows of text."""

import codecs
import csv
import io
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from verifier import limits
from verifier.errors import InputError
from verifier.files.table import Grid, Options, Remarks, Row, rows_text

WORKBOOK_MARK = b"PK\x03\x04"

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SEPARATORS = ["\t", ";", ",", " "]  # the first wins a tie
_SPACED = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\x1a]")
_FULL_WIDTH = {c: c - 0xFEE0 for c in range(0xFF01, 0xFF5F)}
_UNTIDY = re.compile("[\x00-\x09\x0b- \"']")  # spaces, quotes and control characters
_SAMPLE = 200
_MOST_ROWS = limits.RUNS + 1_000  # leaves room for titles and headers
_MOST_COLUMNS = 20_000


def content_of(source: Any) -> Any:
    """What a path or an open file holds, as bytes or text. A frame or an array is left as it is."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            limits.require_within(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, "the bytes of the file")
            return content_of(file)
    if hasattr(source, "collect_schema"):
        return source.lazy().collect()
    if hasattr(source, "columns") or not hasattr(source, "read"):
        return source
    data = source.read(limits.FILE_BYTES + 1)
    limits.require_within(len(data), limits.FILE_BYTES, "the bytes of the file")
    return data


def read_grid(data: Any, options: Options, remarks: Remarks) -> Grid:
    """The rows of the content of a file, of a pandas or polars frame, or of an array."""
    if not isinstance(data, str | bytes):
        return _of_frame(data) if hasattr(data, "columns") else _of_array(data)
    if isinstance(data, str):
        return _of_text(data, remarks)
    if data.startswith(WORKBOOK_MARK):
        from verifier.files.formats.workbook import read_sheet

        return Grid(_rows(read_sheet(data, options.sheet, remarks)), is_sheet=True)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls or a password-protected workbook; save it as .xlsx or CSV")
    if options.sheet is not None:
        raise InputError("--sheet is for .xlsx workbooks, and this is text")
    return _of_text(decode(data, options.encoding, remarks), remarks)


def decode(data: bytes, encoding: str | None, remarks: Remarks) -> str:
    """Text from bytes: by its byte-order mark, else as UTF-16 or UTF-8 if it is, else as Windows-1252."""
    encoding = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > len(data[:400]) // 4:
        encoding = "utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"--encoding: {encoding!r} is not a known encoding") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not text in {encoding}: {error}") from None
        text = data.decode("cp1252", errors="replace")
        remarks.notes.append("The file is not UTF-8 and was read as Windows-1252; --encoding changes that.")
    if "\0" in text:
        raise InputError("this is neither text nor an .xlsx workbook")
    return text


def _of_text(text: str, remarks: Remarks) -> Grid:
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    limits.require_within(text.count("\n"), 2 * _MOST_ROWS, "the lines of the file")
    if declared := re.match(r'"?sep=(.)"?\n', text):  # as Excel writes it
        text, separator = text[declared.end() - 1 :], declared[1]
    else:
        sample = "\n".join([line for line in text[:2_000_000].split("\n") if line.strip()][:_SAMPLE])
        separator = max(_SEPARATORS, key=lambda candidate: _evenness(sample, candidate))
    is_tidy = text.isascii() and not _UNTIDY.search(text.replace(separator, "_"))
    return Grid(_rows(_split(text, separator, remarks), tidy=is_tidy), separator)


def _evenness(sample: str, separator: str) -> float:
    """The share of lines that a separator cuts into the usual number of cells, if that is two or more."""
    try:
        widths = Counter(len(cells) for _, cells in _split(sample, separator, Remarks()) if any(cells))
    except InputError:
        return 0.6 if separator in sample else 0
    width, lines = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
    return lines / widths.total() if width > 1 else 0


def _split(text: str, separator: str, remarks: Remarks) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        for number, line in enumerate(text.split("\n"), 1):
            yield number, [a or b for a, b in _SPACED.findall(line)] if '"' in line else line.split()
        return
    reader, number = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    unpaired, lines = text.count('"') % 2, text.split("\n") if '"' in text else []
    try:
        for cells in reader:
            if reader.line_num == number:
                yield number, cells
            elif unpaired:
                raise csv.Error("a quotation mark is never closed")
            else:
                yield from _unswallowed(
                    cells, lines[number - 1 : reader.line_num], number, separator, remarks
                )
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number} cannot be split into cells: {error}") from None


def _unswallowed(
    cells: list[str], lines: Sequence[str], number: int, separator: str, remarks: Remarks
) -> Iterable[tuple[int, list[str]]]:
    """A record of several lines. Where stray quotation marks have joined runs, each line is one again."""
    apart = [line.split(separator) for line in lines]
    inside = [line for cell in cells for line in cell.split("\n")[1:]]
    like_runs = [line for line in inside if line.count(separator) >= max(1, len(cells) - 2)]
    whole = all(len(row) == len(cells) for row in apart)
    if not whole and not like_runs:
        return [(number, cells)]
    rows = rows_text(range(number + 1, number + len(lines)))
    if not whole:
        raise csv.Error(f"a quotation mark opens a cell that swallows {rows}, where there seem to be runs")
    remarks.warnings.append(
        f"A quotation mark in row {number} opens a cell that would swallow {rows}. "
        "Those lines look like runs, so each was read as one."
    )
    return enumerate(([re.sub(r'^\s*"(.*)"\s*$', r"\1", cell) for cell in row] for row in apart), number)


def _of_frame(frame: Any) -> Grid:
    limits.require_within(len(frame), limits.RUNS, "the rows of the frame")
    if hasattr(frame, "iter_columns"):
        series = list(frame.iter_columns())
        columns = [s.to_numpy() if s.dtype.is_float() else s.to_list() for s in series]
        orders = {s.name: s.dtype.categories for s in series if s.dtype.base_type().__name__ == "Enum"}
    else:
        index = [name for name in frame.index.names if name and name not in frame.columns]
        series = [s for _, s in (frame.reset_index(index) if index else frame).items()]
        columns = list(map(_pandas_values, series))
        orders = {s.name: s.dtype.categories for s in series if getattr(s.dtype, "ordered", False)}
    names = [s.name for s in series]
    named = names != list(range(len(names)))
    lines = enumerate(zip(*columns, strict=True), 1)
    return Grid(
        _rows([(0, names), *lines] if named else lines),
        header=named,
        orders={_text(name): list(map(_text, labels)) for name, labels in orders.items()},
    )


def _pandas_values(series: Any) -> Any:
    """A float keeps its own width, in which 0.1 is still written 0.1."""
    stored = getattr(series.dtype, "categories", series).dtype
    if stored.kind == "f":
        return series.astype(stored).to_numpy(dtype=f"f{stored.itemsize}", na_value=np.nan)
    return series.astype(object).where(series.notna(), None).tolist()


def _of_array(source: Any) -> Grid:
    array = source if isinstance(source, np.ndarray) else np.array(source, dtype=object)
    if array.dtype.names:
        return Grid(_rows([(0, array.dtype.names), *enumerate(array.tolist(), 1)]), header=True)
    if array.ndim != 2:
        raise InputError(
            f"expected a path, an open file, a frame or a runs × columns array, not {source!r:.60}"
        )
    lines = np.asarray(array) if array.dtype.kind == "f" else array.tolist()  # a float32 must not be widened
    return Grid(_rows(enumerate(lines, 1)), header=False if array.dtype.kind in "iufb" else None)


def _rows(lines: Iterable[tuple[int, Any]], *, tidy: bool = False) -> list[Row]:
    """The lines that hold something. Unless their cells are `tidy` text already, they are made so."""
    rows, tidied = [], lru_cache(maxsize=2**16)(_text)  # levels recur
    for number, cells in lines:
        if not tidy:
            cells = [tidied(value) if isinstance(value, str) else _text(value) for value in cells]
        if any(cells):
            rows.append(Row(number, cells))
            if len(rows) > _MOST_ROWS or len(cells) > _MOST_COLUMNS:
                limits.require_within(len(rows), _MOST_ROWS, "the rows of the file")
                limits.require_within(len(cells), _MOST_COLUMNS, f"the cells of row {number}")
    if not rows:
        raise InputError("it is empty")
    return rows


def _text(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None or value != value else str(value).removesuffix(".0")
    if value.replace(".", "").isalnum() and value.isascii():
        return value
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", value)).translate(_FULL_WIDTH).split())
    return text[1:] if re.match(r"'+[=+\-@]", text) else text  # the guard against spreadsheet formulas
