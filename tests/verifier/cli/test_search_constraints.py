"""What `otb check` and `otb search` say of the bound, and the files of constrained searches."""

import csv
import itertools
import json
import shlex
from datetime import datetime, time
from pathlib import Path

import openpyxl
import pytest

from tests.samples import P4, csv_of
from verifier import InputError, Plan, find_plan, write_plan

TRIAL = [
    "--levels",
    12,
    "--factors",
    "variety",
    "--blocks",
    9,
    "--block-size",
    4,
    "--resolvable",
    "--effort",
    5,
]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows_of(name):
    return list(csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines()))


def write(name, rows):
    with Path(name).open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def test_check_says_how_near_a_plan_is(otb):
    Path("P4.csv").write_text(csv_of(P4))
    near = otb("check", "P4.csv", "--order", 1, "--along", "0102,1010", "--json").json
    assert (near["d_bound"], near["optimal"]) == (15 / 16, near["d_efficiency"] > 15 / 16 - 1e-9)
    assert "The D bound for blocks of 4 is 0.8438.\n" in otb("check", "P4.csv").out
    assert otb("check", "P4.csv", "--order", 3, "--json").json["d_bound"] is None
    Path("loop.csv").write_text(csv_of(Plan(["0 1", "1 2", "2 3", "3 0"], levels=4)))
    assert "0.6667: this plan has 94.4% of it, so none is over 5.9% better." in otb("check", "loop.csv").out
    assert otb("check", "loop.csv", "--json").json["optimal"] is False


def test_an_optimal_plan_has_a_certificate_that_says_why(otb):
    size = ["--levels", 2, "--factors", 4, "--blocks", 40, "--block-size", 4]
    found = otb("search", *size, "--out", "p.csv", "--certificate", "s.json", "--json").json
    checked = otb("check", "p.csv", "--certificate", "c.json", "--json").json
    assert (found["optimal"], found["d_bound"]) == (checked["optimal"], checked["d_bound"]) == (True, 0.9)
    for name in ("s.json", "c.json"):
        assert '"optimal"' in json.dumps(json.loads(Path(name).read_text()))
        assert otb("recheck", name).status == 0


def test_a_resolvable_sheet_is_shuffled_within_replicates_and_reads_back(otb):
    found = otb("search", *TRIAL, "--randomise", "--out", "s.csv", "--json").json
    rows = rows_of("s.csv")
    assert list(rows[0]) == ["run", "replicate", "block", "variety", "seed", "response"]
    assert [row["replicate"] for row in rows] == [r for r in "123" for _ in range(12)]
    assert all(
        sorted(int(row["variety"]) for row in rows[u : u + 12]) == list(range(12)) for u in (0, 12, 24)
    )
    blocks = [int(block) for block, _ in itertools.groupby(row["block"] for row in rows)]
    assert blocks != sorted(blocks) == list(range(1, 10))
    assert otb("check", "s.csv", "--json").json["a_efficiency"] == pytest.approx(found["a_efficiency"])
    filled = [[*list(row.values())[:-1], int(row["block"]) ** 2 + int(row["variety"])] for row in rows]
    write("s.csv", [list(rows[0]), *filled])
    table = {row["source"]: row for row in otb("anova", "s.csv", "--json").json["rows"]}
    assert (table["variety"]["df"], table["residual"]["df"], table["residual"]["ss"]) == (11, 16, 0)
    assert otb("search", *TRIAL, "--randomise", "--out", "s.csv").status == 2


def test_a_resolvable_plan_shows_its_replicates_and_its_own_bound(otb):
    said = otb("search", *TRIAL, "--criterion", "A", "--out", "p.csv").out
    assert "The A bound for what was asked is 0.7857" in said  # 22/28
    assert list(rows_of("p.csv")[0]) == ["replicate", "block", "variety"]
    assert otb("check", "p.csv", "--json").json["blocks"] == 9


def test_python_keeps_the_replicates_of_a_search_unasked(otb):
    otb("search", *TRIAL, "--seed", 3, "--randomise", "--out", "s.csv")
    plan = find_plan(12, ["variety"], blocks=9, block_size=4, resolvable=True, effort=5, seed=3).plan
    write_plan(plan, "t.csv", randomise=3)
    assert rows_of("t.csv") == rows_of("s.csv")
    assert plan.to_frame()["replicate"].tolist() == [1] * 12 + [2] * 12 + [3] * 12
    assert (plan + plan).replicates is None


def test_python_writes_replicates_that_divide_the_blocks():
    plan = Plan(["0 1", "2 3", "0 2", "1 3"], levels=4)
    write_plan(plan, "s.csv", randomise=1, replicates=2)
    assert [row["replicate"] for row in rows_of("s.csv")] == list("11112222")
    with pytest.raises(InputError, match="divides the 4 blocks"):
        write_plan(plan, "t.csv", replicates=3)
    with pytest.raises(InputError, match="not a Found"):
        write_plan(find_plan(2, 1, blocks=1, block_size=2, effort=1), "t.csv")


@pytest.mark.parametrize("sheet", [[], ["--randomise"]])
def test_an_arrangement_keeps_the_other_columns_with_their_runs(otb, sheet):
    runs = list(itertools.product("xyz", repeat=3))
    given = [[u + 1, u % 2, *run, f"jar {u}, lid", u % 3] for u, run in enumerate(runs)]
    write("runs.csv", [["run", "block", "A", "B", "C", "note", "rep"], *given])
    done = otb("search", "--arrange", "runs.csv", "--block-size", 9, "--out", "b.csv", *sheet)
    number = "given_run" if sheet else "run"
    names = (number, "given_block", "A", "B", "C", "note", "given_rep")
    kept = [[row[name] for name in names] for row in rows_of("b.csv")]
    assert sorted(kept) == sorted(list(map(str, row)) for row in given)
    advice = shlex.split(done.err.partition("read it with ")[2].splitlines()[0])
    for flags in (advice, []):
        checked = otb("check", "b.csv", *flags, "--json").json
        assert (checked["blocks"], checked["model_df"], checked["d_efficiency"]) == (3, 18, pytest.approx(1))


def test_an_arranged_workbook_keeps_numbers_and_times_as_they_were(otb):
    given = [
        (u % 3, f"{u:03}", "1.50", u + 0.123456789, datetime(2024, 1, u + 1), time(9, u), "25:00:00", None)
        for u in range(6)
    ]
    book = openpyxl.Workbook()
    for row in [("A", "id", "size", "mass", "sown", "at", "took", "note"), *given]:
        book.active.append(row)
    book.save("runs.xlsx")
    otb("search", "--arrange", "runs.xlsx", "--factors", "A", "--block-size", 3, "--out", "b.xlsx")
    assert {row[1:] for row in list(openpyxl.load_workbook("b.xlsx").active.values)[1:]} == set(given)


def test_a_list_of_varieties_has_its_heading_read_as_one(otb):
    write("list.csv", [["variety"], *([f"V{u % 6}"] for u in range(18))])
    found = otb("search", "--arrange", "list.csv", "--block-size", 3, "--resolvable", "--effort", 2, "--json")
    assert (found.json["runs"], found.json["search"]["replicates"]) == (18, 3)


def filled_trial(otb):
    """The rows of a resolvable sheet, s.csv, with notes and all responses but the first."""
    otb("search", *TRIAL, "--randomise", "--seed", 5, "--out", "s.csv")
    rows = [
        row | {"response": f"{u}.25" * (u > 0), "note": f"n{u}"} for u, row in enumerate(rows_of("s.csv"))
    ]
    write("s.csv", [list(rows[0]), *(row.values() for row in rows)])
    return rows


@pytest.mark.slow
@pytest.mark.parametrize("sheet", [[], ["--randomise"]])
@pytest.mark.parametrize("lost", [[], ["--response", "response"]])
def test_augmenting_keeps_every_column_of_the_runs_done(otb, sheet, lost):
    done = filled_trial(otb)[bool(lost) :]
    adding = ["--augment", "s.csv", "--blocks", 2, "--effort", 2, "--out", "m.csv"]
    found, rows = otb("search", *adding, *sheet, *lost, "--json").json, rows_of("m.csv")
    renamed = {"run": "given_run", "seed": "given_seed"} if sheet else {}
    assert [{name: row[renamed.get(name, name)] for name in done[0]} for row in rows[: len(done)]] == done
    assert [row["replicate"] + row["response"] + row["note"] for row in rows[len(done) :]] == [""] * 8
    checked = otb("check", "m.csv", "--json").json
    assert (checked["blocks"], checked["d_efficiency"]) == (11, pytest.approx(found["d_efficiency"]))


@pytest.mark.parametrize("text", ["00 11\n01 10", "block,trt\n1,(1)\n1,ab\n2,a\n2,b"])
def test_treatment_labels_give_way_to_their_factors_when_blocks_are_added(otb, text):
    Path("done.txt").write_text(text)
    otb("search", "--augment", "done.txt", "--effort", 2, "--out", "m.csv")
    assert list(rows_of("m.csv")[0]) == ["block", "A", "B"]
    assert otb("check", "m.csv", "--json").json["estimable"]


def test_a_sheet_that_is_arranged_anew_reads_back_without_its_old_replicates(otb):
    filled_trial(otb)
    arranging = ["search", "--arrange", "s.csv", "--effort", 2, "--randomise"]
    found = otb(*arranging, "--block-size", 9, "--out", "t.csv", "--json").json
    checked = otb("check", "t.csv", "--json").json
    assert (checked["blocks"], checked["d_efficiency"]) == (4, pytest.approx(found["d_efficiency"]))
    assert any(warning.endswith("say --response response") for warning in found["warnings"])
    advised = otb(*arranging, "--block-size", 5, "--response", "response", "--out", "u.csv", "--json")
    assert advised.json["runs"] == 35


def test_only_results_keep_a_sheet_from_being_written_again(otb):
    otb("search", *TRIAL, "--randomise", "--out", "s.csv")
    again = ["search", "--arrange", "s.csv", "--effort", 2, "--randomise", "--out", "t.csv"]
    assert [otb(*again).status, otb(*again).status] == [0, 0]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["--arrange", "P4.csv", "--augment", "P4.csv"], 2, "not both"),
        (["--augment", "P4.csv", "--resolvable"], 2, "does not go with --augment"),
        (["--arrange", "P4.csv", "--out", "P4.csv"], 2, "also the input"),
        (["--arrange", "P4.csv", "--block-size", 3], 1, "8 = 2 × 3 + 2"),
        ([*TRIAL[:3], "replicate", *TRIAL[4:], "--out", "p.csv"], 2, "rename the factor replicate"),
        (["--levels", 3, "--factors", 1, "--blocks", 2, "--block-size", 4, "--no-repeats"], 1, "only 3"),
    ],
)
def test_refusals(otb, arguments, status, cause):
    Path("P4.csv").write_text(csv_of(P4))
    refused = otb("search", *arguments)
    assert (refused.status, cause in refused.err) == (status, True)
