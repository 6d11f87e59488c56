"""Reading and writing .xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, time
from typing import Any, TypeAlias

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from verifier import limits
from verifier.errors import InputError
from verifier.files.table import UNCALCULATED, Remarks, rows_text
from verifier.remarks import Advice, Question
from verifier.wording import listing

_SheetCells: TypeAlias = dict[int, dict[int, Any]]
"""The cells that hold something, by row and column from 1."""

_MOST_CELLS = 50_000_000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPED = re.compile("_x(00[01][0-9A-F]|FFF[EF])_")  # as a workbook spells those characters
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_PLAIN_PARTS = re.compile(
    r".*/|.*\.rels|\[Content_Types\]\.xml|docProps/.*|docMetadata/.*"
    r"|xl/(workbook|styles|sharedStrings|worksheets/[^/]*|theme/.*|tables/.*|persons/.*)\.xml"
    r"|xl/printerSettings/.*"
)
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\b(?=[^>]*\shidden=["'](?:1|true))[^>]*\sr=["']([0-9]+)""")


def read_sheet(data: bytes, name: str | None, remarks: Remarks) -> list[tuple[int, list[Any]]]:
    """The numbered rows of the named sheet, or of the only visible one that holds a table."""
    with _opened(data) as (archive, book):
        sheet, cells = _choose(book, name, remarks)
        xml = archive.read(sheet._worksheet_path)  # openpyxl does not tell of hidden rows as it streams
        if _FORMULA.search(xml):
            _mark_uncalculated(
                cells, sheet, openpyxl.load_workbook(_transitional(archive, data), read_only=True)
            )
    if hidden := cells.keys() & set(map(int, _HIDDEN_ROW.findall(xml))):
        remarks.warnings.append(
            f"The sheet hides {rows_text(hidden)}, and hidden rows were read like the others. "
            "To leave a run out, delete its row."
        )
    width = max(map(max, cells.values()), default=1)
    limits.require_within(
        width * len(cells), _MOST_CELLS, f"the cells up to column {get_column_letter(width)}"
    )
    return [(row, [cells[row].get(column) for column in range(1, width + 1)]) for row in sorted(cells)]


def beyond_one_table(data: bytes) -> str | None:
    """What a workbook has that `read_sheet` would not show, if anything."""
    with _opened(data) as (archive, book):
        if any(_FORMULA.search(archive.read(sheet._worksheet_path)) for sheet in book.worksheets):
            return "formulas"
        filled = [s.title for s in book.worksheets if any(cell.value is not None for cell in _stored(s))]
        if len(filled) > 1:
            return f"the sheets {listing(filled, 4)}"
        if not all(map(_PLAIN_PARTS.fullmatch, archive.namelist())):
            return "comments, pictures or the like"
    return None


@contextmanager
def _opened(data: bytes) -> Iterator[tuple[zipfile.ZipFile, Any]]:
    """A workbook as an archive, and as openpyxl streams its values."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.require_within(unpacked, 2 * limits.FILE_BYTES, "the bytes of the unpacked workbook")
            yield (
                archive,
                openpyxl.load_workbook(_transitional(archive, data), read_only=True, data_only=True),
            )
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail anywhere inside zipfile, openpyxl or XML
        raise InputError(f"this is not a readable .xlsx workbook ({error})") from None


def _transitional(archive: zipfile.ZipFile, data: bytes) -> io.BytesIO:
    """The workbook as openpyxl knows them. Strict Open XML differs in the names of its schemas."""
    if not _STRICT.search(archive.read("_rels/.rels")):
        return io.BytesIO(data)
    with zipfile.ZipFile(renamed := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(
                name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name))
            )
    return renamed


def _choose(book: Any, name: str | None, remarks: Remarks) -> tuple[Any, _SheetCells]:
    sheets = [s for s in book.worksheets if name is None or s.title.casefold() == name.casefold()]
    if not book.worksheets:
        raise InputError("no sheet of this workbook can be read; save it again as .xlsx or CSV")
    if not sheets:
        raise InputError(f"--sheet: there is no {name!r}; the sheets are {', '.join(book.sheetnames)}")
    filled = {sheet: cells for sheet in sheets if (cells := _values(sheet))}
    tables = [sheet for sheet, cells in filled.items() if _is_table(cells)] or list(filled) or sheets[:1]
    tables = [sheet for sheet in tables if sheet.sheet_state == "visible"] or tables
    if len(tables) > 1:
        titles = [sheet.title for sheet in tables]
        answers = [Advice(f"For {title}", {"sheet": title}) for title in titles[:8]]
        cause = f"the sheets {listing(titles, 8)} may each hold the plan; choose one with --sheet."
        raise InputError(Question(cause, *answers))
    if len(filled) > 1:
        remarks.notes.append(f"Read the sheet {tables[0].title}; --sheet chooses another.")
    return tables[0], filled.get(tables[0], {})


def _stored(sheet: Any) -> Iterable[Any]:
    """The cells of a sheet, without the gaps between its rows."""
    sheet.reset_dimensions()  # some programs record the wrong ones
    return (cell for row in sheet.iter_rows() for cell in row)


def _values(sheet: Any) -> _SheetCells:
    cells: _SheetCells = {}
    for cell in _stored(sheet):
        if (value := cell.value) is None and cell.data_type != "str":
            continue
        if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
            value = str(value).zfill(len(cell.number_format))
        elif isinstance(value, str):
            value = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), value)
        cells.setdefault(cell.row, {})[cell.column] = "" if value is None else value
    return cells


def _mark_uncalculated(cells: _SheetCells, sheet: Any, written: Any) -> None:
    """A program that does not calculate stores no value with a formula, or 0 with every one."""
    formulas = [cell for cell in _stored(written[sheet.title]) if cell.data_type == "f"]
    values = [cells.get(cell.row, {}).get(cell.column) for cell in formulas]
    placeholders = len(values) > 1 and set(values) == {0}
    for cell, value in zip(formulas, values, strict=True):
        if value is None or placeholders:
            cells.setdefault(cell.row, {})[cell.column] = (
                f"{UNCALCULATED}{getattr(cell.value, 'text', cell.value)}"
            )


def _is_table(cells: _SheetCells) -> bool:
    """Whether a sheet is more than a cover or a few notes."""
    return sum(len(row) > 1 for row in cells.values()) > 2


def workbook_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """One sheet, with no formula. Numbers and times are stored as such where they read back alike."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("plan")
    sheet.freeze_panes = "A2"

    def cell(text: str) -> Any:
        if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text):
            return int(text)
        if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) and text == str(float(text)) == f"{float(text):.16g}":
            return float(text)
        if moment := re.fullmatch(
            r"((?:19[1-9]|2[0-9]{2})[0-9]-[0-9]{2}-[0-9]{2} )?[0-9]{2}(:[0-9]{2}){2}", text
        ):
            with suppress(ValueError):
                if str(value := (datetime if moment[1] else time).fromisoformat(text)) == text:
                    return value
        made = WriteOnlyCell(sheet, _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text))
        made.data_type = "s"
        return made if text else None

    for row in rows:
        sheet.append([cell(text) for text in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
