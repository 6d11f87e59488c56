import io
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

from tests.samples import P3, PAPER_LAYOUT, csv_of, factorial
from verifier import InputError, LimitError, Plan, limits, read_experiment, read_plan

YIELDS = ["10.5", "12.25", "9", "11.75", "8.5", "13", "14.5", "7.25"]
CSV = csv_of(P3, **{"yield": YIELDS})
HEADER, *RUNS = CSV.splitlines()


def read(content, **options):
    return read_experiment(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def cells(change, separator=","):
    return "\n".join(separator.join(map(change, line.split(","))) for line in CSV.splitlines())


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"trial {number}")
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


SHEET = [HEADER.split(","), *([float(cell) for cell in run.split(",")] for run in RUNS)]
SAVED = {
    "plain": CSV,
    "byte-order mark": CSV.encode("utf-8-sig"),
    "UTF-16": CSV.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CSV.encode("utf-16-be"),
    "Windows-1252": ("Essai d’été\n" + CSV).encode("cp1252"),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "semicolons and decimal commas": CSV.replace(",", ";").replace(".", ","),
    "a sep line": "sep=;\n" + CSV.replace(",", ";"),
    "spaces": cells(lambda cell: f"{cell:>7}", " "),
    "quotes": cells(lambda cell: f'"{cell}"'),
    "stray spaces": cells(lambda cell: f" {cell}\xa0"),
    "letter case": CSV.replace("block", "BLOCK").replace("yield", "Yield"),
    "blank rows": "\n\n" + CSV.replace("\n", "\n,,,,\n\n"),
    "a title": "Barley trial, 2024\nsown in April\n\n" + CSV,
    "a padded title": "Barley trial,,,,\n" + CSV,
    "units": "\n".join([HEADER, ",kg/ha,°C,min,t/ha", *RUNS]),
    "dashes for units": "\n".join([HEADER, "-,-,,-,g", *RUNS]),
    "comments": "# made by hand\n" + CSV + "# the end\n",
    "a repeated header": "\n".join([HEADER, *RUNS[:4], HEADER, *RUNS[4:]]),
    "trailing separators": CSV.replace("\n", ",\n"),
    "R's write.csv": "\n".join(['"",' + HEADER, *(f'"{u}",{run}' for u, run in enumerate(RUNS, 1))]),
    "R's print": "\n".join([HEADER, *(f"{u},{run}" for u, run in enumerate(RUNS, 1))]).replace(",", " "),
    "1.0 for 1": CSV.replace("\n1,1,1,1", "\n1.0,1.0,1.00,+1"),
    "Markdown": "\n".join(f"| {line.replace(',', ' | ')} |" for line in [HEADER, "---,---", *RUNS]),
    "a Markdown fence": f"```csv\n{CSV}```\n",
    "run order": "\n".join([f"RunOrder,{HEADER}", *(f"{8 - u},{run}" for u, run in enumerate(RUNS))]),
    "xlsx behind a cover sheet": workbook([["Exported"], ["in April"]], SHEET),
    "full-width digits": CSV.replace("\n1,1,1,1", "\n１,１,1,1").replace("10.5", "１０．５"),
    "xlsx": workbook([["Barley"], [], *SHEET]),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_however_it_was_saved(content):
    experiment = read(content, response="yield")
    assert (str(experiment.plan), experiment.plan.names) == (str(P3), ("A", "B", "C"))
    assert experiment.response == tuple(map(Fraction, YIELDS))
    assert str(read(content).plan) == str(P3)


LAYOUTS = {
    "the paper's": PAPER_LAYOUT,
    "the paper's, with no names": "".join(line[3:] + "\n" for line in PAPER_LAYOUT.splitlines()),
    "a block on each line": "000 111 120 201\n021 012 210 222\n",
    "labelled lines": "Block 1: 000, 111, 120, 201\nBlock 2: 021, 012, 210, 222\n",
    "digit strings": "block,trt\n" + "".join(f"{r[0]},{r[2:7:2]}\n" for r in RUNS),
    "from one": "block,A,B,C\n"
    + "".join(f"{r[0]},{r[2:7].translate({48: 49, 49: 50, 50: 51})}\n" for r in RUNS),
}


@pytest.mark.parametrize("content", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(content):
    assert str(read(content).plan) == str(P3)


def test_no_header():
    content = "\n".join(f"{7 + u // 4},{run[2:7]}" for u, run in enumerate(RUNS))
    assert read(content, block=1).plan == P3
    with pytest.raises(InputError, match="--block 1"):
        read(content)


@pytest.mark.parametrize("content", ["(1) ab\na b\n", "block,trt\n1,(1)\n1,ab\n2,a\n2,b\n"])
def test_yates_labels(content):
    assert str(read(content).plan) == "00 11 | 10 01"


@pytest.mark.parametrize(
    "labels",
    [
        ("-1", "0", "+1"),
        ("-", "0", "+"),
        ("−1", "0", "1"),
        ("0.5", "2", "10"),
        ("T1", "T2", "T10"),
        ("a", "B", "c"),
    ],
)
def test_levels_are_coded_in_natural_order(labels):
    runs = factorial(3, 3)[::-1]
    plan = read("dose,B\n" + "".join(f"{labels[a]},{b}\n" for a, b in runs)).plan
    assert (plan.factors[0].labels, plan.runs.tolist()) == (labels, runs)


def test_a_user_can_set_the_coding():
    content = "heat,B\nlow,0\nhigh,1\nLow,1\nhigh,0\n"
    assert read(content).plan.factors[0].labels == ("high", "low")
    assert str(read(content, levels={"heat": ["low", "high"]}).plan) == "00 11 01 10"
    assert read("A,B\n0,0\n1,1\n0,1\n", levels=3).plan.levels == (3, 3)


REPLICATED = "rep,block,A,B\n1,1,0,0\n1,1,1,1\n1,2,1,0\n1,2,0,1\n2,1,1,0\n2,1,0,1\n2,2,0,0\n2,2,1,1\n"


def test_block_labels_that_repeat_are_never_merged_in_silence():
    experiment = read(REPLICATED)
    assert (experiment.block_columns, len(experiment.plan.blocks)) == (("rep", "block"), 4)
    with pytest.warns(UserWarning, match="say --block rep,block"):
        assert len(read(REPLICATED, block="block").plan.blocks) == 2


def test_missing_responses():
    content = CSV.replace("10.5", "NA").replace("12.25", "").replace(",9\n", "\n")
    assert read(content, response="yield").response[:4] == (None, None, None, Fraction("11.75"))


def test_a_sheet_can_be_chosen():
    content = workbook([["notes"]], SHEET)
    assert read(content, sheet="Trial 1").plan == P3
    with pytest.raises(InputError, match="the sheets are"):
        read(content, sheet="other")
    with pytest.raises(
        InputError, match="trial 0 and trial 1 may each hold the plan; choose one with --sheet"
    ):
        read(workbook(SHEET, SHEET))


def test_a_slip_in_a_block_label_gets_a_warning():
    with pytest.warns(UserWarning, match="row 3, column block: '1x' is a block of one run"):
        read(CSV.replace("\n1,1,1,1", "\n1x,1,1,1"))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_go_out_and_come_back(library):
    frame = P3.to_frame(library)
    assert isinstance(frame, {"pandas": pd, "polars": pl}[library].DataFrame)
    assert (list(frame.columns), list(frame["B"])) == (["block", "A", "B", "C"], [0, 1, 2, 0, 2, 1, 1, 2])
    assert read_plan(frame) == P3


def test_arrays():
    assert read_plan(np.column_stack([P3.runs, P3.block_index]), block=4) == P3
    assert read_plan(np.array(factorial(2, 3), dtype=float)) == Plan([factorial(2, 3)], levels=[2, 3])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        (HEADER, {}, "no runs"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), {}, "neither text nor"),
        (b"PK\x03\x04 cut short", {}, "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", {}, "old .xls"),
        (CSV.replace("1,1,2,0", "1,1,,0"), {}, "row 4, column B: an empty cell"),
        (CSV.replace("1,1,2,0", "1,1,l,0"), {}, "row 4, column B: 'l' is not a number"),
        (CSV.replace("1,1,2,0", ",1,2,0"), {}, "row 4, column block"),
        (CSV.replace("1,1,2,0", "1,1,2,0,5"), {}, "row 4 has 6 cells"),
        (CSV.replace("12.25", '"12.25'), {}, "row 3 .* never closed"),
        (
            CSV.replace("12.25", "12.2x"),
            {"response": "yield"},
            "row 3, column yield: '12.2x' is not a number",
        ),
        ('A,y\n0,"1,234"\n1,5\n', {"response": "y"}, "--decimal"),
        (CSV, {"response": "weight"}, "no column is named 'weight'"),
        (CSV, {"factors": "A,block", "block": "block"}, "named twice"),
        (CSV, {"levels": 2}, "--levels says 2, but A has 3"),
        (CSV, {"levels": {"A": [0, 1]}}, "row 5, column A: '2' is none of the levels"),
        (b"\xd0\xcf\x11\xe0", {"sheet": "one"}, "old .xls"),
        ("Блок" + CSV, {"sheet": "one"}, "--sheet is for .xlsx"),
        (CSV, {"encoding": "klingon"}, "not a known encoding"),
        (CSV, {"blocks": "block"}, "there is no option blocks"),
        (CSV.replace("block", "day"), {}, "--block day\n.* --block none"),
        (PAPER_LAYOUT.replace("2 0 | 2", "2 | 0 2"), {}, "row 2 has blocks of"),
    ],
)
def test_the_message_names_the_cause(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_a_file_that_is_too_large(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 20)
    with pytest.raises(LimitError, match="bytes of the file"):
        read(CSV)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("block,N,seed\n1,0,old\n1,1,old\n2,0,new\n2,1,new\n", "say --factors N,seed"),
        ("W,Y,V\n" + "".join(f"{w},{y},{v}\n" for w, y, v in factorial(2, 2, 2)), "say --factors W,Y,V"),
        ("temp,B\n150,0\n160,1\n170,0\n180,1\n190,0\n150,1\n", "say --factors temp,B"),
        ("gene,B\n" + "AA,0\nAa,0\nbb,0\nAA,1\nAa,1\nbb,1\n", "AA and Aa were read as one level"),
        (CSV.replace("10.5", "NA"), "missing for 1 run, but every run was counted"),
    ],
)
def test_a_guess_that_may_change_the_answer_gets_a_warning(content, warning):
    with pytest.warns(UserWarning, match=warning):
        read(content)


def test_plot_numbers_within_blocks_get_no_warning():
    assert read(csv_of(P3, plot=[1, 2, 3, 4] * 2, row=[1, 2] * 4)).warnings == ()


@pytest.mark.parametrize("doses", [("25", "50", "75"), ("0", "10", "20", "30"), ("100", "200", "300")])
@pytest.mark.parametrize("options", [{}, {"factors": "treatment"}])
def test_doses_are_not_digit_strings(doses, options):
    plan = read("block,treatment\n" + "".join(f"{j},{d}\n" for j in "12" for d in doses), **options).plan
    assert [factor.labels for factor in plan.factors] == [doses]


def test_digit_strings_from_one():
    assert str(read("block,treatment\n1,11\n1,22\n2,12\n2,21\n").plan) == "00 11 | 01 10"


def test_blocks_within_trials_are_asked_about():
    with pytest.raises(InputError, match=r"--block trial,block\n.* --block block\n.* --block none"):
        read(REPLICATED.replace("rep", "trial"))
    assert read(csv_of(P3, trial=range(1, 9))).plan == P3


def run_sheet(**added):
    header, *rows = csv_of(P3, **added, seed=[0] * 8, response=YIELDS).splitlines()
    return "\n".join([f"run,{header}", *(f"{u},{row}" for u, row in enumerate(rows, 1))])


@pytest.mark.parametrize("added", [{"weight": YIELDS}, {"date": ["3 May"] * 4 + ["4 May"] * 4}])
def test_a_column_added_to_a_run_sheet_is_not_silently_a_factor(added):
    assert read(run_sheet()).plan == P3
    with pytest.raises(
        InputError, match=r"is a factor.\n  For the factors A, B and C, say --factors A,B,C\n"
    ):
        read(run_sheet(**added))


def test_run_sheets_stacked_as_replicates():
    header, *rows = run_sheet().splitlines()
    stacked = [f"{header},rep", *(f"{row},{rep}" for rep in "12" for row in rows)]
    assert len(read("\n".join(stacked)).plan.blocks) == 4


def test_a_formula_without_a_value_is_not_a_missing_response():
    with pytest.raises(InputError, match=r"row 2, column yield: '=1\+2' is not a number"):
        read(workbook([SHEET[0], [*SHEET[1][:-1], "=1+2"], *SHEET[2:]]), response="yield")


def test_a_formatted_blank_cell_is_a_missing_response():
    book, buffer = openpyxl.load_workbook(io.BytesIO(workbook(SHEET))), io.BytesIO()
    book["trial 0"]["E2"].value, book["trial 0"]["E2"].number_format = None, "0.00"
    book.save(buffer)
    assert read(buffer.getvalue(), response="yield").response[:2] == (None, Fraction("12.25"))


@pytest.mark.filterwarnings("error")
def test_eight_points_of_a_plane_over_gf3_are_not_taken_for_a_response_surface():
    assert read_plan(io.StringIO("A 0 1 1 2 | 0 0 2 2\nB 0 1 2 0 | 2 1 1 2")).levels == (3, 3)
