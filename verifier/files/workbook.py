"""Reading and writing .xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from verifier import limits
from verifier.errors import InputError
from verifier.files.table import Remarks


def read_sheet(data: bytes, name: str | None, remarks: Remarks) -> list[tuple[int, list[Any]]]:
    """The numbered rows of the named sheet, or of the first that holds anything."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.require_within(unpacked, 2 * limits.FILE_BYTES, "the bytes of the unpacked workbook")
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [s for s in book.worksheets if name is None or s.title.casefold() == name.casefold()]
            if not sheets:
                raise InputError(
                    f"--sheet: there is no {name!r}; the sheets are {', '.join(book.sheetnames)}"
                )
            for sheet in sheets:
                sheet.reset_dimensions()  # some programs record the wrong ones
                rows = [[_value(cell) for cell in row] for row in sheet.iter_rows()]
                if any(value is not None for row in rows for value in row):
                    if name is None and len(sheets) > 1:
                        remarks.notes.append(f"Read the sheet {sheet.title}; --sheet chooses another.")
                    width = max(map(len, rows))
                    return [(n, row + [None] * (width - len(row))) for n, row in enumerate(rows, 1)]
            return []
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail anywhere inside zipfile, openpyxl or XML
        raise InputError(f"this is not a readable .xlsx workbook ({error})") from None


def _value(cell: Any) -> Any:
    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def workbook_bytes(rows: Iterable[Sequence[str]]) -> bytes:
    """A workbook of one sheet. Plain numbers are stored as numbers, and all else as text, never a formula."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("plan")
    sheet.freeze_panes = "A2"

    def cell(text: str) -> Any:
        if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text):
            return int(text)
        if re.fullmatch(r"-?(0|[1-9][0-9]{0,6})\.[0-9]{0,3}[1-9]", text):
            return float(text)
        made = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        made.data_type = "s"
        return made if text else None

    for row in rows:
        sheet.append([cell(text) for text in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
