import csv
import itertools
import subprocess
import sys
from pathlib import Path

import pytest

from tests.samples import P3, P4, csv_of
from verifier import analyse, expand, read_plan, subspaces

SMALL = ["--levels", 3, "--factors", 3, "--blocks", 6, "--block-size", 4, "--effort", 5]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("P3.csv").write_text(csv_of(P3))
    Path("P4.csv").write_text(csv_of(P4))


@pytest.mark.slow
def test_the_plan_that_is_written_is_the_one_that_is_reported(otb):
    found = otb(
        "search", *SMALL, "--out", "plan.csv", "--certificate", "c.json", "--html", "r.html", "--json"
    )
    checked = otb("check", "plan.csv", "--require", "estimable", "--json")
    shared = found.json.keys() & checked.json.keys()
    assert shared >= {"runs", "blocks", "model_df", "rank", "d_efficiency", "classes", "aliases", "effects"}
    assert {key: found.json[key] for key in shared} == {key: checked.json[key] for key in shared}
    assert (found.status, checked.status, otb("recheck", "c.json").status) == (0, 0, 0)
    assert "Everything is estimable" in Path("r.html").read_text()
    assert otb("search", *SMALL).out.endswith(Path("plan.csv").read_text())


def test_a_run_sheet_goes_straight_into_anova(otb):
    factors = ["--levels", "day=Mon,Tue", "--levels", "yield=low,mid,high", "--blocks", 4, "--block-size", 3]
    assert otb("search", *factors, "--effort", 5, "--randomise", "--seed", 3, "--out", "s.csv").status == 0
    header, *rows = csv.reader(Path("s.csv").read_text().splitlines())
    assert header == ["run", "block", "day", "yield", "seed", "response"]
    filled = [[*row[:-1], str(10 * (row[2] == "Tue") + int(row[1]))] for row in rows]
    Path("s.csv").write_text("\n".join(map(",".join, [header, *filled])))
    table = {row["source"]: row["ss"] for row in otb("anova", "s.csv", "--json").json["rows"]}
    assert table["day"] > table["yield"] == table["day:yield"] == table["residual"] == 0


def test_mixed_levels_by_number(otb):
    found = otb("search", "--levels", "2,6", "--blocks", 6, "--block-size", 3, "--effort", 5, "--json").json
    assert ([len(factor["levels"]) for factor in found["factors"]], found["rank"]) == ([2, 6], 11)


def test_a_start_plan_has_its_subspaces_ranked(otb):
    outcome = otb("search", "--start", "P4.csv", "--blocks", 18)
    assert (outcome.status, "47 of 130 subspaces of dimension 2 reach rank 32" in outcome.out) == (0, True)
    outcome = otb("search", "--start", "P3.csv", "--json")
    assert (outcome.status, outcome.json["found"], outcome.json["ranking"][0]["rank"]) == (1, False, 17)


def test_a_ranking_that_is_cut_short_promises_no_repeat(otb, monkeypatch):
    def first_hundred(*arguments, **options):
        yield from itertools.islice(subspaces(*arguments, **options), 100)
        raise KeyboardInterrupt

    monkeypatch.setattr("verifier.search.ranking.subspaces", first_hundred)
    said = otb("search", "--start", "P4.csv", "--blocks", 18).out
    assert ("not all subspaces were ranked" in said, "finds this plan" in said) == (True, False)


@pytest.mark.parametrize(
    "kind",
    [
        SMALL,
        ["--levels", 6, "--factors", 1, "--blocks", 6, "--block-size", 2, "--resolvable"],
        ["--augment", "P3.csv"],
        ["--arrange", "P3.csv", "--order", 1],
        ["--start", "P3.csv"],
        ["--start", "P3.csv", "--change", 1],
    ],
)
def test_ctrl_c_before_there_is_a_plan_gives_130(otb, monkeypatch, kind):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("verifier.report.search.progress_text", interrupt)
    stopped = otb("search", *kind, "--out", "plan.csv", "--json")
    assert (stopped.status, stopped.json["found"], stopped.json["impossible"]) == (130, False, False)
    assert not Path("plan.csv").exists()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="there, os.kill cannot send Ctrl-C")
def test_ctrl_c_does_not_wait_for_the_compiler():
    program = """
import os, signal, threading
from proofs_check.cli import main
from verifier.search.schedule import compiling

def compile_for_ever(package):
    os.kill(os.getpid(), signal.SIGINT)
    threading.Event().wait()

signal.signal(signal.SIGINT, signal.default_int_handler)
compiling.load_kernels = compile_for_ever
main()
"""
    command = [sys.executable, "-c", program, "search", *map(str, SMALL)]
    stopped = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (stopped.returncode, "before the interruption" in stopped.stderr) == (130, True)


def test_a_ranking_that_runs_out_of_time_says_so(otb):
    outcome = otb("search", "--start", "P3.csv", "--seconds", 1e-9)
    assert (outcome.status, "only 1 of 13 subspaces were ranked in the --seconds" in outcome.err) == (1, True)


def test_augmenting_keeps_the_runs_and_their_responses(otb):
    done = expand(P3, "100")
    Path("done.csv").write_text(csv_of(done, y=[u + 0.5 for u in range(24)]))
    outcome = otb(
        "search", "--augment", "done.csv", "--response", "y", "--effort", 5, "--randomise", "--out", "s.csv"
    )
    plan = read_plan("s.csv", response="response")
    assert (outcome.status, len(plan.blocks), analyse(plan).estimable) == (0, 7, True)
    assert plan.runs[:24].tolist() == done.runs.tolist()
    assert otb("anova", "s.csv", "--json").json["missing"] == 4


def test_impossible_is_not_the_same_as_not_found(otb):
    impossible = otb("search", *SMALL, "--blocks", 5, "--out", "plan.csv", "--json")
    assert (impossible.status, impossible.json["impossible"], impossible.json["least_blocks"]) == (1, True, 6)
    missed = otb("search", *SMALL, "--max-class", 1, "--out", "plan.csv", "--json")
    assert (missed.status, missed.json["impossible"], "not found" in missed.err) == (1, False, True)
    assert not Path("plan.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--levels 3 --factors 3", "give --levels, --factors, --blocks and --block-size"),
        ("--levels 3 --blocks 6 --block-size 4", "give --levels and --factors"),
        ("--levels 1 --factors 3 --blocks 6 --block-size 4", "--levels is 2 or more"),
        ("--levels 2,3 --factors 3 --blocks 6 --block-size 4", "2 numbers, but --factors gives 3"),
        ("--levels x=a,b --factors y,z --blocks 6 --block-size 4", "--levels names x"),
        ("--levels x=a,b --factors x,z --blocks 6 --block-size 4", "how many levels z has"),
        ("--levels 2 --factors A,block --blocks 6 --block-size 4 --out p.csv", "rename the factor block"),
        ("--start P3.csv --augment P3.csv", "not both"),
        ("--start P3.csv --factors 4", "--factors says 4, but P3.csv has 3"),
        ("--start P3.csv --block-size 5", "--block-size says 5"),
        ("--augment P3.csv --change 1", "--change goes with --start"),
        ("--augment P3.csv --randomise", "needs --out"),
        ("--augment P3.csv --out P3.csv", "also the input"),
    ],
)
def test_bad_input(otb, arguments, message):
    outcome = otb("search", *arguments.split())
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


def test_labels_out_of_order_come_with_the_flag_that_keeps_their_coding(otb, tmp_path):
    file, model = tmp_path / "plan.csv", ["--model", "A B AB^2"]
    size = ["--factors", 2, "--levels", 3, "--blocks", 3, "--block-size", 3, "--effort", 2, "--out", file]
    assert "--levels" not in otb("search", *size, *model).err
    advice = otb("search", *size, *model, "--levels", "B=short,medium,long").err
    assert "read it with --levels B=short,medium,long" in advice
    kept = otb("check", file, *model, "--levels", "B=short,medium,long", "--json").json
    assert (kept["estimable"], otb("check", file, *model, "--json").json["estimable"]) == (True, False)
    expanded = otb("expand", file, "--along", "10", "--levels", "B=short,medium,long")
    assert "read it with --levels B=short,medium,long" in expanded.err


@pytest.mark.slow
def test_lost_runs_are_made_up_for_and_results_are_never_overwritten(otb):
    search = ["search", *SMALL, "--randomise", "--out", "s.csv"]
    assert [otb(*search).status, otb(*search).status] == [0, 0]
    header, *rows = Path("s.csv").read_text().splitlines()
    filled = "\n".join([header, *rows[:2], *(f"{row}{u * u % 7}" for u, row in enumerate(rows[2:]))])
    Path("s.csv").write_text(filled)
    for refused in (otb(*search), otb("expand", "P3.csv", "--along", "100", "--out", "s.csv")):
        assert (refused.status, "may hold results" in refused.err) == (2, True)
    assert Path("s.csv").read_text() == filled

    assert "say --response response" in otb("check", "s.csv").out
    assert otb("check", "s.csv", "--response", "response", "--json").json["rank"] == 16
    assert "Not estimable in full" in otb("anova", "s.csv").out
    found = otb("search", "--augment", "s.csv", "--response", "response", "--effort", 5, "--json").json
    assert (found["runs"], found["rank"], len(found["plan"][-1])) == (26, 18, 4)


@pytest.mark.parametrize("command", [["search", *SMALL], ["check", "P3.csv"]])
def test_a_formula_of_r_gets_a_warning(otb, command):
    assert "Warning: A*B is one effect here" in otb(*command, "--model", "A*B + C").out
    assert "Warning" not in otb(*command, "--model", "A B A:B").out
