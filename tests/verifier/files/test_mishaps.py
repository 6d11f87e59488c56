"""Files that would lose runs or change cells without a word."""

import io
import os
import re
import subprocess
import sys
import zipfile
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

from tests.samples import P3, factorial
from tests.verifier.files.books import CASES
from tests.verifier.files.test_reading import CSV, HEADER, RUNS, SHEET, read, workbook
from verifier import Factor, InputError, Plan, read_experiment, read_plan, write_plan


def changed(content, change):
    book, buffer = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["stray-quotes.csv", "ditto-marks.csv"])
def test_quotation_marks_swallow_no_runs(name):
    with pytest.warns(UserWarning, match="in row 3 opens a cell that would swallow rows 4 and 5"):
        experiment = read_experiment(CASES / name, response="y")
    assert list(map(float, experiment.response[:5])) == [1.5, 2.5, 3.1, 4.7, 1.1]
    assert len(experiment.plan) == 12


def test_a_note_may_have_several_lines():
    rows = [f"{HEADER},notes", f'{RUNS[0]},"late,\nand wet"', *(f"{run}," for run in RUNS[1:])]
    assert read("\n".join(rows)).plan == P3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((CASES / "formula-blocks.xlsx").read_bytes(), "cell A2, .* save it with its values"),
        ((CASES / "error-blocks.xlsx").read_bytes(), "cell A2, .*'#VALUE!' is an error value"),
        (CSV.replace("\n2,", "\n#REF!,"), "row 6, column block: '#REF!' is an error value"),
        (CSV.replace("1,1,2,0", "1,1,#DIV/0!,0"), "row 4, column B: '#DIV/0!' is an error value"),
        (CSV.replace("12.25", "#WERT!"), "row 3, column yield: '#WERT!' is an error value"),
        ("A,dose,yield\n" + "0,#NAME?,1\n1,#NAME?,2\n" * 2, "row 2, column dose"),
        (CSV.replace("1,1,2,0", "'',1,2,0"), "row 4, column block: .* ditto mark"),
        (CSV.replace("12.25", '"12.25').replace("1,2,0,1,11.75", '1,2,0,11.75"'), "row 3 .* rows 4 and 5"),
        ((CASES / "total-row.csv").read_bytes(), "row 20 looks like a row of totals"),
        (
            "\n".join([HEADER, *RUNS[:4], "Block 1 mean,,,,10.9", *RUNS[4:]]),
            "row 6 looks like a row of totals",
        ),
        (CSV + "Total,8,9,7,86.75", "row 10 looks like a row of totals"),
        (CSV + ",,,,86.75", "row 10 looks like a row of totals"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_it_is_refused_by_its_address(content, message):
    with pytest.raises(InputError, match=message):
        read(content, response="yield" if isinstance(content, str) else None)


def test_formulas_that_all_hold_a_placeholder_have_no_values():
    content, buffer = (CASES / "formula-blocks.xlsx").read_bytes(), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?(/|></v)>", b"</f><v>0</v>", old.read(name)))
    assert openpyxl.load_workbook(buffer, data_only=True).active["A2"].value == 0
    with pytest.raises(InputError, match="formula without a value"):
        read(buffer.getvalue())


def test_an_error_in_a_column_that_is_not_used_does_no_harm():
    assert read(CSV.replace("12.25", "#DIV/0!")).plan == P3


def test_total_can_be_a_level():
    assert read("shade,B\nnone,0\ntotal,0\nnone,1\ntotal,1\n").plan.levels == (2, 2)


def test_a_far_empty_cell_costs_nothing():
    assert len(read_plan(CASES / "far-corner.xlsx")) == 12


def test_binary_noise_makes_no_level():
    assert read_plan(CASES / "float-noise.xlsx").levels == (2, 2)
    frame = pd.DataFrame(
        {"block": [0.1 + 0.2, 0.3] * 2, "A": [0.7 + 0.1, 0.7 + 0.1, 0.8, 1.1 * 3], "B": [0, 1] * 2}
    )
    plan = read_plan(frame)
    assert (plan.factors[0].labels, len(plan.block_labels)) == (("0.8", "3.3"), 1)


def test_hidden_rows_are_named():
    content = changed(workbook(SHEET), lambda book: book["trial 0"].row_dimensions.group(3, 5, hidden=True))
    with pytest.warns(UserWarning, match="hides rows 3 to 5"):
        assert read(content).plan == P3


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_on_request(state):
    content = changed(workbook(SHEET[:5], SHEET), lambda book: setattr(book["trial 0"], "sheet_state", state))
    assert (len(read(content).plan), len(read(content, sheet="trial 0").plan)) == (8, 4)


def test_a_label_that_xml_forbids_comes_back(tmp_path):
    plan = Plan.from_runs([Factor("A", ("a\x01", "b\ufffe")), Factor("B", "01")], factorial(2, 2), [0] * 4)
    write_plan(plan, tmp_path / "plan.xlsx")
    assert read_plan(tmp_path / "plan.xlsx") == plan


def test_a_comment_that_looks_like_a_run_is_named():
    with pytest.warns(UserWarning, match="1 line, row 10"):
        assert read(CSV + "#3,0,0,0,").plan == P3


@pytest.mark.slow
def test_a_narrow_code_page_spoils_no_label():
    program = [sys.executable, "-c", "from proofs_check.cli import main; main()", "expand"]
    written = subprocess.run(
        [*program, CASES / "wide-labels.csv", "--along", "10"],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    )
    assert read(written.stdout).plan.factors[0].labels == ("低", "高")


def test_a_title_with_numbers_is_passed_over_and_named():
    with pytest.raises(InputError, match=r"Passed over as titles.*: row 1"):
        read_experiment(CASES / "title-line.txt")
    experiment = read_experiment(CASES / "title-line.txt", block=1, response=3)
    assert (str(experiment.plan), experiment.rows) == ("0 1 | 0 1 | 0 1", (2, 3, 4, 5, 6, 7))
    assert any(note.endswith("header: row 1.") for note in experiment.notes)


def test_an_array_of_oapackage():
    assert str(read_plan(CASES / "array.oa")) == "000 011 101 110"
    two = "2 2 2\n1\n0 0\n1 1\n2\n0 1\n1 0\n-1\n"
    with pytest.raises(InputError, match="just one array"):
        read(two)


def test_a_workbook_in_strict_open_xml():
    experiment = read_experiment(CASES / "strict.xlsx", response="y")
    assert (experiment.plan.factors[0].labels, experiment.block_columns) == (("a", "b", "c"), ("block",))
    assert None not in experiment.response


COLUMNS = {"block": [1, 1, 1, 2, 2, 2], "dose": [0.1, 0.2, 0.7] * 2, "y": [1.1, 2.2, 3.3, None, 5.5, 6.6]}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(COLUMNS).astype("float32"),
        pd.DataFrame(COLUMNS).astype("Float32"),
        pd.DataFrame(COLUMNS).astype("float32").astype({"dose": "category"}),
        pd.DataFrame(COLUMNS).set_index("block", drop=False),
        pd.DataFrame(COLUMNS).set_index(["block", "dose"]),
        pl.DataFrame(COLUMNS).cast(pl.Float32),
        pl.LazyFrame(COLUMNS),
    ],
    ids=["float32", "nullable", "categories", "index kept", "index", "polars", "lazy"],
)
def test_frames_of_every_make(frame):
    experiment = read_experiment(frame, response="y")
    assert (experiment.plan.factors[0].labels, experiment.plan.block_labels) == (
        ("0.1", "0.2", "0.7"),
        ("1", "2"),
    )
    assert experiment.response[2:4] == (Fraction("3.3"), None)


def test_an_array_of_float32():
    assert read_plan(np.array([[0.1, 0], [0.2, 0], [0.1, 1], [0.2, 1]], "float32")).factors[0].labels == (
        "0.1",
        "0.2",
    )


def test_categories_that_have_an_order_keep_it():
    order, heat = ["low", "mid", "high"], ["mid", "high", "low"] * 2
    for frame in (
        pd.DataFrame({"heat": pd.Categorical(heat, [*order, "unused"], ordered=True)}),
        pl.DataFrame({"heat": pl.Series(heat, dtype=pl.Enum(order))}),
    ):
        plan = read_plan(frame)
        assert (list(plan.factors[0].labels), plan.runs[:3, 0].tolist()) == (order, [1, 2, 0])
    assert read_plan(pd.DataFrame({"heat": pd.Categorical(heat, order)})).factors[0].labels[0] == "high"
