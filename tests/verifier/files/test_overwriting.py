"""What an output may replace, for every writer."""

import io
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment

from tests.conftest import ROOT
from tests.samples import P3, csv_of, factorial
from verifier import Factor, InputError, Plan, read_plan, write_plan
from verifier.files.writing.output import CERTIFICATE, Output, check_outputs
from verifier.files.writing.plans import plan_rows, run_sheet_rows
from verifier.search import find

CASES = Path(__file__).parent / "cases"
RELEASES = ROOT / "tests" / "releases"
NAMED = Plan.from_runs(
    [Factor("temp", ("20", "30", "40")), Factor("time", ("long", "medium", "short"))],
    factorial(3, 3),
    [0, 1, 2] * 3,
)
PLAIN, SHEET = plan_rows(NAMED), run_sheet_rows(NAMED, 7)
YIELDS = ["55.6", "54.9", "57.9", "51.2", "60.3", "52.8", "58.1", "49.7", "56.4"]
SURVIVED = list("012012012")  # as a factor would be

SEARCH = ["search", "--levels", 3, "--factors", "temp,time", "--blocks", 4, "--block-size", 3, "--effort", 1]
WRITERS = {
    "search --out": [*SEARCH, "--randomise", "--out"],
    "search --certificate": [*SEARCH, "--certificate"],
    "search --html": [*SEARCH, "--html"],
    "expand --out": ["expand", "P3.csv", "--along", "100", "--out"],
    "check --certificate": ["check", "P3.csv", "--certificate"],
    "check --html": ["check", "P3.csv", "--html"],
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("P3.csv").write_text(csv_of(P3))


def with_column(rows, name, cells, place=None):
    place = len(rows[0]) if place is None else place
    return [[*row[:place], cell, *row[place:]] for row, cell in zip(rows, [name, *cells], strict=True)]


def without_column(rows, name):
    place = rows[0].index(name)
    return [row[:place] + row[place + 1 :] for row in rows]


def text(rows, separator=",", encoding="utf-8"):
    return "".join(separator.join(row) + "\r\n" for row in rows).encode(encoding)


def book(rows, edit=None):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append([cell or None for cell in row])
    if edit:
        edit(workbook)
    workbook.save(buffer := io.BytesIO())
    return buffer.getvalue()


def hidden_results(workbook):
    sheet = workbook.create_sheet("results")
    sheet["C5"], sheet.sheet_state = 55.6, "hidden"


def commented(workbook):
    workbook.active["G2"].comment = Comment("gave 55.6", "me")


BARE = without_column(SHEET, "response")
FILLED = with_column(BARE, "response", YIELDS)
RESULTS = {
    "a title": ((CASES / "filled-titled.csv").read_bytes(), "header of a plan"),
    "two tabs": ((CASES / "filled-two-tabs.xlsx").read_bytes(), "the sheets"),
    "filled": (text(FILLED), "column response"),
    "one result": (text(with_column(BARE, "response", [*[""] * 8, "0"])), "column response"),
    "a column added": (text(with_column(FILLED, "plot", "123456789", 0)), "column plot"),
    "no run": (text(without_column(FILLED, "run")), "column response"),
    "no seed": (text(without_column(FILLED, "seed")), "column response"),
    "no block": (text(without_column(FILLED, "block")), "column response"),
    "renamed": (text(with_column(BARE, "alive", SURVIVED)), "column alive"),
    "renamed to a letter": (text(with_column(PLAIN, "A", YIELDS)), "column A"),
    "before the seed": (text(with_column(SHEET, "weight", YIELDS, 4)), "column weight"),
    "moved before the seed": (text(with_column(BARE, "alive", SURVIVED, 4)), "column alive"),
    "in the place of the seed": (text(with_column(PLAIN, "seed", YIELDS)), "column seed"),
    "like a factor": (text(with_column(PLAIN, "alive", SURVIVED)), "column alive"),
    "a count": (text(with_column(PLAIN, "n", SURVIVED)), "column n"),
    "a letter out of turn": (text(with_column(plan_rows(P3), "R", "01101001")), "column R"),
    "the next letter": (text(with_column(plan_rows(P3), "D", "00100010")), "column D"),
    "named as replicates are": (text(with_column(SHEET, "reps", "867589657")), "column reps"),
    "named as blocks are": (text(with_column(PLAIN, "blocks", "867589657")), "column blocks"),
    "named as varieties are": (text(with_column(SHEET, "entries", "867589657")), "column entries"),
    "named run": (text(with_column(PLAIN, "run", "867589657")), "column run"),
    "a name twice": (text(with_column(PLAIN, "block", "867589657")), "column block"),
    "Y": (text(with_column(PLAIN, "Y", SURVIVED)), "column Y"),
    "under no heading": (text([*PLAIN[:-1], [*PLAIN[-1], "55.6"]]), "column 4"),
    "below the runs": (text([*PLAIN, ["the mean was 55.6"]]), "column temp"),
    "UTF-16": (text(FILLED, "\t", "utf-16"), "column response"),
    "a workbook": (book(FILLED), "column response"),
    "a hidden tab": (book(SHEET, hidden_results), "the sheets Sheet and results"),
    "a comment": (book(SHEET, commented), "comments"),
    "a formula": (book(with_column(BARE, "response", ["=50+5.6", *[""] * 8])), "formulas"),
    "a damaged workbook": (book(SHEET)[:500], "cannot be read"),
    "binary": (bytes(range(256)), "cannot be read"),
    "prose": (b"Block 3 was flooded.\n", "header of a plan"),
    "numbers": (b"1,0,1\n1,1,0\n2,0,0\n2,1,1\n", "header of a plan"),
    "a certificate": ((RELEASES / "1.0.0/certificates/otb.json").read_bytes(), "header of a plan"),
}
HARMLESS = {
    "empty": b"",
    "blank": b"\r\n",
    "a plan": text(PLAIN),
    "a sheet": text(SHEET),
    "saved with semicolons": text(SHEET, ";", "utf-8-sig"),
    "a column for notes": text(with_column(SHEET, "notes", [""] * 9)),
    "letters": csv_of(P3).encode(),
    "letters without blocks": text(without_column(plan_rows(P3), "block")),
    "an empty tab": book(SHEET, lambda workbook: workbook.create_sheet("Sheet2")),
    **{
        str(path.relative_to(RELEASES)): path.read_bytes()
        for name in ("plan.csv", "sheet.*", "replicates.*")
        for path in sorted(RELEASES.glob(f"*/{name}"))
    },
}


@pytest.mark.parametrize("name", RESULTS)
def test_what_may_hold_results_is_replaced_only_on_request(name):
    data, reason = RESULTS[name]
    Path("old.csv").write_bytes(data)
    with pytest.raises(InputError, match=f"old.csv was not replaced.*{reason}.*overwrite=True"):
        write_plan(NAMED, "old.csv")
    assert Path("old.csv").read_bytes() == data
    write_plan(NAMED, "old.csv", overwrite=True)
    assert read_plan("old.csv") == NAMED


@pytest.mark.parametrize("name", HARMLESS)
def test_a_plan_without_responses_is_replaced(name):
    Path("old.csv").write_bytes(HARMLESS[name])
    write_plan(NAMED, "old.csv")
    assert read_plan("old.csv") == NAMED


@pytest.mark.parametrize("name", ["plan.csv", "plan.tsv", "plan.xlsx"])
def test_a_plan_can_be_written_twice_whatever_its_columns(name):
    awkward = [Factor("yield", ("-1", "007", "1e3")), Factor("y", ("=1+1", "@b", 'say "x", y'))]
    split = read_plan(RELEASES / "1.1.0/split.csv", units="block/A", covariate="damp")
    for plan in (Plan.from_runs(awkward, factorial(3, 3), [0, 1, 2] * 3), split):
        write_plan(plan, name, overwrite=True)
        write_plan(plan, name)
        assert read_plan(name, factors=plan.names).runs.tolist() == plan.runs.tolist()


def test_a_file_that_cannot_be_read_is_kept(monkeypatch):
    def denied(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "read_bytes", denied)
    with pytest.raises(InputError, match=r"cannot be read \(Permission denied"):
        write_plan(P3, "P3.csv")


@pytest.mark.parametrize("case", ["filled-titled.csv", "filled-two-tabs.xlsx"])
@pytest.mark.parametrize("writer", WRITERS)
def test_every_command_refuses_before_it_works(otb, monkeypatch, writer, case):
    for work in (
        "search.schedule.runner.Search.run",
        "analysis.summary.Analysis.__init__",
        "files.writing.output.Output.write",
    ):
        monkeypatch.setattr(f"verifier.{work}", None)
    shutil.copy(CASES / case, case)
    refused = otb(*WRITERS[writer], case)
    assert (refused.status, "--overwrite" in refused.err) == (2, True)
    assert Path(case).read_bytes() == (CASES / case).read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("writer", WRITERS)
def test_every_command_overwrites_on_request_and_can_be_run_again(otb, writer):
    Path("out").write_bytes(text(FILLED))
    assert otb(*WRITERS[writer], "out", "--overwrite").status == 0
    assert Path("out").read_bytes() != text(FILLED)
    assert otb(*WRITERS[writer], "out").status == 0


def test_one_kind_does_not_replace_another(otb):
    assert otb("check", "P3.csv", "--certificate", "c", "--html", "h").status == 0
    assert "it is not a certificate" in otb("check", "P3.csv", "--certificate", "h").err
    assert "it is not an HTML report" in otb("check", "P3.csv", "--html", "c").err


def test_the_certificates_of_every_release_are_known():
    assert {CERTIFICATE.recognises(path.read_bytes()) for path in RELEASES.glob("*/certificates/*")} == {True}
    assert not CERTIFICATE.recognises(b'{"yield": 55.6, "from": {"format": "otb-certificate"}}')


def test_columns_copied_from_the_input_are_replaced_until_they_are_added_to(otb):
    Path("done.csv").write_bytes(text(with_column(PLAIN, "y", SURVIVED)))
    augment = ["search", "--augment", "done.csv", "--blocks", 1, "--effort", 1, "--out", "more.csv"]
    assert [otb(*augment).status, otb(*augment).status] == [0, 0]
    Path("more.csv").write_text(Path("more.csv").read_text().replace(",\n", ",1\n", 1))
    assert "column y is filled in" in otb(*augment).err


@pytest.mark.parametrize(
    "command",
    [
        ["check", "P3.csv", "--html"],
        ["expand", "P3.csv", "--along", "100", "--out"],
        ["search", "--augment", "P3.csv", "--out"],
    ],
)
def test_overwrite_never_replaces_an_input(otb, command):
    refused = otb(*command, "P3.csv", "--overwrite")
    assert (refused.status, "is also the input" in refused.err) == (2, True)
    assert Path("P3.csv").read_text() == csv_of(P3)


def test_results_that_are_entered_during_a_search_are_kept(otb, monkeypatch):
    find_plan = find.find_plan

    def search_while_the_sheet_is_filled(*arguments, **options):
        Path("sheet.csv").write_bytes(text(FILLED))
        return find_plan(*arguments, **options)

    Path("sheet.csv").write_bytes(text(SHEET))
    monkeypatch.setattr(find, "find_plan", search_while_the_sheet_is_filled)
    refused = otb(*SEARCH, "--out", "sheet.csv")
    assert (refused.status, "--seed 0 --effort 1 finds this plan" in refused.err) == (2, True)
    assert Path("sheet.csv").read_bytes() == text(FILLED)
    assert sorted(os.listdir()) == ["P3.csv", "sheet.csv"]


def test_paths_that_cannot_be_written():
    Path("link.csv").hardlink_to("P3.csv")
    for names, message in [
        (["link.csv"], "also the input"),
        (["a", "a"], "also another output"),
        (["."], "is a folder"),
        (["nowhere/a"], "there is no folder"),
    ]:
        with pytest.raises(InputError, match=message):
            check_outputs([Output(Path(name), CERTIFICATE) for name in names], [Path("P3.csv")])


def test_a_link_into_no_folder_is_refused_before_the_work():
    Path("link.json").symlink_to("nowhere/x.json")
    with pytest.raises(InputError, match=r"there is no folder .*nowhere"):
        check_outputs([Output(Path("link.json"), CERTIFICATE)])


def test_a_failed_write_leaves_the_old_file(monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space left.*P3\.csv"):
        write_plan(NAMED, "P3.csv")
    assert (os.listdir(), Path("P3.csv").read_text()) == (["P3.csv"], csv_of(P3))
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


@pytest.mark.skipif(sys.platform == "win32", reason="there, SIGTERM cannot be handled")
def test_sigterm_during_a_write_leaves_the_old_file_and_no_draft():
    program = """
import os, pathlib, signal
from verifier.files.writing.output import CERTIFICATE, Output
os.fsync = lambda descriptor: signal.raise_signal(signal.SIGTERM)
Output(pathlib.Path("P3.csv"), CERTIFICATE).write("new")
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == -signal.SIGTERM
    assert (os.listdir(), Path("P3.csv").read_text()) == (["P3.csv"], csv_of(P3))
