"""A plan as CSV, a workbook, a frame or a randomised run sheet."""

import csv
import io
import os
import random
import re
from collections.abc import Mapping, Sequence
from decimal import Context
from fractions import Fraction
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from verifier.errors import InputError
from verifier.files.cells import is_missing, natural_order, number
from verifier.files.flags import coding
from verifier.files.names import GIVEN
from verifier.files.writing.blank_plan import Expected
from verifier.files.writing.carrying import Columns, in_order
from verifier.files.writing.output import Output, check_outputs
from verifier.geometry.field import Ints
from verifier.plans.plan import Plan, in_replicates
from verifier.wording import quoted

SHEET_COLUMNS = ("run", "block", "seed", "response")


def plan_rows(plan: Plan, others: Columns = ()) -> list[list[str]]:
    """The header `block,A,B,…`, then a row of labels for each run.

    The columns of any units follow `block`, or replace it where there is one block. Covariates come next,
    and then `others`, under names that are free. The plan's `replicates` give a first column.
    """
    columns: dict[str, Any] = {}
    if plan.replicates:
        require_free_names(plan.names, ["replicate"])
        columns["replicate"] = (_replicate_of(plan) + 1).astype(str).astype(object)
    if not plan.units or len(plan.block_labels) > 1:
        require_free_names(plan.names, ["block"])
        columns["block"] = np.array(plan.block_labels, dtype=object)[plan.block_index]
    factors = {f.name: np.array(f.labels, dtype=object)[plan.runs[:, i]] for i, f in enumerate(plan.factors)}
    further: list[tuple[str, Any]] = [*(plan.units.columns if plan.units else ()), *factors.items()]
    for name, cells in [*further, *_covariate_columns(plan)]:
        pairs = set(zip(columns.get(name, cells), cells, strict=True))
        if not len(pairs) == len(set(cells)) == len(dict(pairs)):
            raise InputError(f"the plan has two different columns named {name}; rename one")
        columns[name] = np.array(cells, dtype=object)
    return _beside([list(columns), *np.column_stack(list(columns.values())).tolist()], others)


def _units_and_covariates(plan: Plan) -> Columns:
    units = plan.units.columns if plan.units else ()
    return [*units, *_covariate_columns(plan)]


def _covariate_columns(plan: Plan) -> Columns:
    return [(covariate.name, tuple(map(decimal_text, covariate.values))) for covariate in plan.covariates]


def run_sheet_rows(
    plan: Plan, seed: int, done: Sequence[Fraction | None] = (), others: Columns = ()
) -> list[list[str]]:
    """The runs in a random order, block by block, with the seed and a column for the response.

    `done` has the response, or None, of the first runs, which have been made and keep their order.
    Blocks stay within their replicates. `others` follow the seed, and may bring the response column.
    The shuffle uses only `random.random`, whose sequence Python promises to keep.
    """
    if plan.units:
        raise InputError(f"only blocks can be randomised, and this plan has the units {plan.units.formula}")
    require_free_names([*plan.names, *(covariate.name for covariate in plan.covariates)], SHEET_COLUMNS)
    draw = random.Random(seed).random
    places = [draw() for _ in plan.block_labels]
    within = zip(_replicate_of(plan).tolist(), plan.block_index.tolist(), strict=True)
    keys = [(replicate, places[j], draw()) for replicate, j in within]
    order = [*range(len(done)), *sorted(range(len(done), len(plan)), key=keys.__getitem__)]
    responses = [*("" if y is None else decimal_text(y) for y in done), *[""] * (len(plan) - len(done))]
    if any(responses):
        others = [("response", responses), *others]
    elif not any(name.casefold() == "response" for name, _ in others):
        others = [*others, ("response", responses)]
    header, *rows = plan_rows(plan)
    lines = [[str(number), *rows[u], str(seed)] for number, u in enumerate(order, 1)]
    return _beside([["run", *header, "seed"], *lines], in_order(others, order))


def _beside(rows: list[list[str]], others: Columns) -> list[list[str]]:
    for name, cells in others:
        while name and name.casefold() in map(str.casefold, rows[0]):
            name = GIVEN + name
        for row, cell in zip(rows, [name, *cells], strict=True):
            row.append(cell)
    return rows


def _replicate_of(plan: Plan) -> Ints:
    return plan.block_index // (len(plan.block_labels) // (plan.replicates or 1))


def coding_advice(plan: Plan) -> list[str]:
    """A file has labels and no codes. Where reading it would code them otherwise, say how not to."""
    flags = [
        f"--levels {quoted(coding(f.name, f.labels))}"
        for f in plan.factors
        if (f.levels > 2 and natural_order(f.labels) != list(f.labels)) or any(map(is_missing, f.labels))
    ]
    return [f"To keep the coding of the levels, read it with {' '.join(flags)}"] if flags else []


def decimal_text(value: Fraction) -> str:
    """A number that was read from decimals, with all its digits."""
    digits = max(value.numerator.bit_length() + value.denominator.bit_length(), 17)
    return format(Context(prec=digits).divide(value.numerator, value.denominator), "f")


def require_free_names(names: Sequence[str], columns: Sequence[str]) -> None:
    """Refuse a factor that has the name of another column of the file."""
    for name in names:
        if name.casefold() in columns:
            raise InputError(f"the file has a column {name.casefold()} of its own; rename the factor {name}")


def write_rows(rows: Sequence[Sequence[str]], output: Output) -> None:
    """Write a workbook if the name ends in .xlsx, tab-separated text for .tsv, and otherwise CSV."""
    suffix = output.path.suffix.lower()
    if suffix == ".xlsx":
        from verifier.files.formats.workbook import workbook_bytes

        output.write(workbook_bytes(rows))
        return
    text = delimited_text(rows, "\t" if suffix == ".tsv" else ",")
    output.write(text if text.isascii() else "\ufeff" + text)  # Excel needs the mark for UTF-8


def delimited_text(rows: Sequence[Sequence[str]], separator: str) -> str:
    """CSV, in which an apostrophe keeps a spreadsheet from taking a label for a formula."""
    guarded = {text: f"'{text}" for text in {text for row in rows for text in row} if _reads_as_formula(text)}
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    writer.writerows([guarded.get(text, text) for text in row] for row in rows)
    return buffer.getvalue()


def _reads_as_formula(text: str) -> bool:
    return bool(re.match(r"\s*'*[=+\-@]", text)) and text not in ("+", "-") and number(text) is None


def write_plan(
    plan: Plan,
    path: str | os.PathLike[str],
    *,
    randomise: int | None = None,
    replicates: int | None = None,
    overwrite: bool = False,
) -> None:
    """Write a plan as CSV, .tsv or .xlsx. Given a seed in `randomise`, write a shuffled run sheet.

    The file shows the plan's `replicates`, and no block is shuffled out of its own. A resolvable search
    sets them. For another plan, give their number.

    A file that may hold results is replaced only with `overwrite=True`.
    """
    if not isinstance(plan, Plan):
        raise InputError(
            f"only a Plan can be written, such as a search's `plan`; not a {type(plan).__name__}"
        )
    if replicates is not None:
        plan = in_replicates(plan, replicates)
    if not isinstance(overwrite, bool):
        raise InputError(f"overwrite is True or False, not {overwrite!r}")
    output = Output(Path(path), Expected(plan.factors, _units_and_covariates(plan)), overwrite)
    check_outputs([output])
    write_rows(plan_rows(plan) if randomise is None else run_sheet_rows(plan, randomise), output)


def frame_of(plan: Plan, library: str) -> Any:
    """The columns of the CSV file as a frame."""
    return as_frame(plan_columns(plan), library)


def plan_columns(plan: Plan) -> dict[str, list[Any]]:
    """The columns of the CSV file, as a frame holds them."""
    return {name: typed_labels(cells) for name, *cells in zip(*plan_rows(plan), strict=True)}


def typed_labels(cells: Sequence[str]) -> list[Any]:
    """A column of plain whole numbers as integers, and any other as it is."""
    whole = all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text) for text in set(cells))
    return list(map(int, cells)) if whole else list(cells)


def as_frame(columns: Mapping[str, Any], library: str) -> Any:
    """A pandas or polars frame. NaN in an array is a missing value in both."""
    if library not in ("pandas", "polars"):
        raise InputError(f"the library is 'pandas' or 'polars', not {library!r}")
    options = {"nan_to_null": True} if library == "polars" else {}
    return import_module(library).DataFrame(columns, **options)
