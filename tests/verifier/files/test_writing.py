import csv
from fractions import Fraction

import openpyxl
import pytest

from tests.samples import P3, csv_of, factorial
from verifier import Factor, Plan, expand, read_plan, write_plan
from verifier.files.writing.plans import run_sheet_rows

AWKWARD = Plan.from_runs(
    [Factor("dose", ("-1", "007", "1e3")), Factor("état", ("=1+1", "@b", 'say "x", y'))],
    factorial(3, 3),
    [0, 1, 2] * 3,
)


def test_the_csv_format(tmp_path):
    write_plan(P3, tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text() == csv_of(P3)


@pytest.mark.parametrize("name", ["plan.csv", "plan.tsv", "plan.xlsx"])
def test_awkward_labels_come_back(tmp_path, name):
    write_plan(AWKWARD, tmp_path / name)
    assert read_plan(tmp_path / name) == AWKWARD


def test_a_formula_stays_text(tmp_path):
    write_plan(AWKWARD, tmp_path / "plan.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    write_plan(AWKWARD, tmp_path / "plan.csv")
    assert list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))[1][2] == "'=1+1"


def test_a_run_sheet_shuffles_blocks_and_runs_within_them(tmp_path):
    plan = expand(P3, "100")
    write_plan(plan, tmp_path / "sheet.csv", randomise=7)
    header, *rows = csv.reader((tmp_path / "sheet.csv").read_text().splitlines())
    assert header == ["run", "block", "A", "B", "C", "seed", "response"]
    assert {(row[5], row[6]) for row in rows} == {("7", "")}
    order = [row[1] for row in rows]
    assert order == [label for label in order[::4] for _ in range(4)] != sorted(order)
    shuffled = read_plan(tmp_path / "sheet.csv")
    blocks = [shuffled.blocks[shuffled.block_labels.index(label)].tolist() for label in plan.block_labels]
    original = [block.tolist() for block in plan.blocks]
    assert list(map(sorted, blocks)) == list(map(sorted, original))
    assert blocks != original
    assert run_sheet_rows(plan, 7)[1:] == rows != run_sheet_rows(plan, 8)[1:]


def test_runs_that_are_done_keep_their_place_and_response():
    rows = run_sheet_rows(P3, 1, [Fraction("1.25"), None, Fraction(300), Fraction("-0.001")])[1:]
    assert ["".join(row[2:5]) for row in rows[:4]] == ["000", "111", "120", "201"]
    assert [row[-1] for row in rows] == ["1.25", "", "300", "-0.001", "", "", "", ""]
