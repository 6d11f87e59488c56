"""What a cell means: a missing value, a number, or a level."""

import re
from collections.abc import Hashable, Iterable
from decimal import Context, Decimal
from fractions import Fraction

from verifier.analysis.linear.projections import exact_number
from verifier.errors import InputError
from verifier.files.table import UNCALCULATED, Column
from verifier.remarks import Advice

_MISSING = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "?", ".", "*"}
_NO_RESPONSE = {"-", "–", "—", "none", "missing"}  # these can be levels
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,4})?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}([, '’][0-9]{3})+(\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}([. '’][0-9]{3})+(,[0-9]*)?"),
}
_ERROR = re.compile(r"#[^\W\d][\w/ ]*[!?]|#[¡¿].*|#{3,}|#(NV|N/[DB]|GETTING_DATA|NUM|DIV/0)|Err:[0-9]{3}")
_DITTO = {'"', "''", "“", "”", "〃"}
_NOISY = re.compile(r"[+-]?[0-9]*[.,][0-9]*(0{7}|9{7})[0-9]{1,3}")
_MINUS = str.maketrans("−–", "--")
SIGNS = {"-": -1, "−": -1, "–": -1, "+": 1}


def is_missing(text: str) -> bool:
    """Whether a cell says that it has no value. `Na` is sodium."""
    return text.lower() in _MISSING and text != "Na"


def is_faulty(text: str) -> bool:
    """Whether a cell has an error value, a formula without a value, or a ditto mark."""
    return text[:1] == UNCALCULATED or text in _DITTO or (text[:1] in "#E" and bool(_ERROR.fullmatch(text)))


def require_values(column: Column) -> None:
    """Refuse the first cell of a column that is faulty."""
    for text in filter(is_faulty, column.counts):
        if text.startswith(UNCALCULATED):
            cure = "open the workbook in a spreadsheet program, and save it with its values"
            raise column.bad_cell(text, f"is not a number or a label, but a formula without a value; {cure}")
        kind = "a ditto mark; write the value out" if text in _DITTO else "an error value; correct it"
        raise column.bad_cell(text, f"is {kind}")


def is_lost(text: str) -> bool:
    """Whether a cell that should hold a measurement says that there is none."""
    return is_missing(text) or text.lower() in _NO_RESPONSE


def number(text: str) -> Decimal | None:
    """The value of a cell that looks like a number, with either decimal mark."""
    text = text if text.isascii() else text.translate(_MINUS)
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def as_shown(text: str) -> str:
    """A number as a spreadsheet shows it, without the noise of binary arithmetic.

    >>> as_shown(str(0.7 + 0.1)), as_shown("0.79999999")
    ('0.8', '0.79999999')
    """
    if len(text.lstrip("+-0.,")) < 15 or not _NOISY.fullmatch(text):
        return text
    rounded = format(Decimal(text.replace(",", ".")).normalize(Context(prec=12)), "f")
    return rounded.replace(".", ",") if "," in text else rounded


def _is_plain_number(text: str) -> bool:
    """Whether it is a few digits with at most a point, as most cells of a large file are."""
    return len(text) < 15 and text.isascii() and text.replace(".", "", 1).isdigit()


def level_key(text: str) -> Hashable:
    """What all spellings of one level share: `1`, `1.0` and `+1`; `Low` and `low`."""
    if _is_plain_number(text):
        return Decimal(text)
    value = number(as_shown(text))
    return text.translate(_MINUS).casefold() if value is None else value


def natural_order(labels: Iterable[str]) -> list[str]:
    """Numbers by value, with − before 0 before +; then text, where T2 comes before T10."""

    def key(label: str) -> tuple[object, ...]:
        value = SIGNS.get(label, number(label))
        if value is not None:
            return 0, value, label
        pieces = re.split(r"([0-9]+(?:\.[0-9]+)?)", label.casefold())
        return 1, [Decimal(piece) if i % 2 else piece for i, piece in enumerate(pieces)], label

    return sorted(labels, key=key)


def numbers(column: Column, decimal: str | None, separator: str | None, hint: str) -> list[Fraction | None]:
    """The exact numbers of a column, with None where one is missing. Other text is refused with `hint`."""
    texts = {text: text.translate(_MINUS) for text in column.counts if not is_lost(text)}
    mark = decimal or _decimal_mark(column, texts, separator)
    values = {}
    for original, text in texts.items():
        if mark == "." and _is_plain_number(text):
            whole, _, decimals = text.partition(".")
            values[original] = Fraction(int(whole + decimals), 10 ** len(decimals))
            continue
        if not _fits(text, mark):
            other = "," if mark == "." else "."
            problem = f"does not use the decimal mark {mark!r}" if _fits(text, other) else "is not a number"
            raise column.bad_cell(original, f"{problem}; {hint}")
        try:
            values[original] = exact_number(re.sub(f"[^0-9eE+{mark}-]", "", text).replace(",", "."))
        except InputError:
            raise column.bad_cell(original, "is beyond the limits of 1e-100 and 1e100") from None
    return [values.get(text) for text in column.cells]


def _fits(text: str, mark: str) -> bool:
    other = "," if mark == "." else "."
    return bool(_GROUPED[mark].fullmatch(text) or (_NUMBER.fullmatch(text) and other not in text))


def _decimal_mark(column: Column, texts: dict[str, str], separator: str | None) -> str:
    """The mark that more cells need. `1,234` needs neither, so it is settled by the other cells."""
    if separator != ";" and all(map(_is_plain_number, texts.values())):
        return "."
    points, commas = (sum(_fits(text, mark) for text in texts.values()) for mark in ".,")
    if points != commas:
        return "." if points > commas else ","
    usual, unusual = (",", ".") if separator == ";" else (".", ",")
    for original, text in texts.items():
        if unusual in text and _fits(text, ".") and _fits(text, ","):
            marks = {usual: "thousands", unusual: "decimal"}
            answers = [Advice(f"For a {kind} mark", {"decimal": mark}) for mark, kind in marks.items()]
            raise column.bad_cell(original, "may hold a decimal or a thousands mark.", *answers)
    return usual
