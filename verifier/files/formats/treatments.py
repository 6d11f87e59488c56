"""A whole run in one cell: a digit string such as `0102`, or a Yates label such as `(1)` or `ab`."""

import graphlib
import itertools
import re
from collections import Counter
from collections.abc import Collection

from verifier.files.table import Column, Remarks
from verifier.geometry.pencil import default_names

_ALL_LOW = {"(1)", "1", "-1", "(i)"}  # a spreadsheet takes (1) for an accountant's −1


def are_digit_strings(labels: Collection[str]) -> bool:
    """Whether the labels are digit strings of one length, two or more."""
    return len(set(map(len, labels))) == 1 and all(re.fullmatch("[0-9]{2,}", label) for label in labels)


def are_yates_labels(labels: Collection[str]) -> bool:
    """Whether the labels are sets of letters, and not just words: `(1)` occurs, or letters are shared."""
    words = {label.lower() for label in labels} - _ALL_LOW
    if not words or not all(re.fullmatch("[a-z]+", w) and len(set(w)) == len(w) for w in words):
        return False
    return "(1)" in labels or min(Counter("".join(words)).values()) > 1


def split_treatments(column: Column, remarks: Remarks) -> list[Column]:
    """A column for each factor."""
    digits = [label for label in column.counts if re.fullmatch("[0-9]+", label)]
    if 2 * len(digits) > len(column.counts):
        return _split_digits(column, set(digits), remarks)
    words = {label: "" if label.lower() in _ALL_LOW else label.lower() for label in column.counts}
    for label, word in words.items():
        if not label or not re.fullmatch("[a-z]*", word) or len(set(word)) < len(word):
            raise column.bad_cell(label, "is neither a Yates label such as (1) or ab nor a string of digits")
    remarks.notes.append(f"{column.name} holds Yates labels: a factor is at 1 where its letter appears.")
    return [
        Column(letter.upper(), ["01"[letter in words[label]] for label in column.cells], column.rows)
        for letter in _letters(set(words.values()))
    ]


def _split_digits(column: Column, digits: set[str], remarks: Remarks) -> list[Column]:
    width = max(map(len, digits))
    zeros_kept = any(label.startswith("0") and len(label) > 1 for label in digits)
    if zeros_kept:
        width = Counter(map(len, column.cells)).most_common(1)[0][0]
    for label in column.counts:
        if label not in digits or (zeros_kept and len(label) != width):
            raise column.bad_cell(label, f"is not a string of {width} digits")
    if min(map(len, digits)) < width:
        remarks.warnings.append(f"Short labels in {column.name} were filled to {width} digits with zeros.")
    remarks.notes.append(f"{column.name} holds digit strings, with a digit for each factor.")
    settings = zip(*(label.zfill(width) for label in column.cells), strict=True)
    return [
        Column(name, cells, column.rows) for name, cells in zip(default_names(width), settings, strict=True)
    ]


def _letters(words: set[str]) -> list[str]:
    """The letters in the order in which the labels write them; alphabetical where that leaves a choice."""
    letters = sorted(set("".join(words)))
    pairs = {pair for word in words for pair in itertools.pairwise(word)}
    if all(x < y for x, y in pairs):
        return letters
    try:
        before = {y: [x for x in letters if (x, y) in pairs] for y in letters}
        return list(graphlib.TopologicalSorter(before).static_order())
    except graphlib.CycleError:
        return letters
