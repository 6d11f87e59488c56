"""The answer comes first and fits the screen, and a statement of several lines breaks no page."""

import re
from contextlib import nullcontext
from dataclasses import replace

import pytest

from proofs_check import audit, recheck
from proofs_check.claims.claim import Claim, Method, Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.runner import decide
from proofs_check.cli import commands
from proofs_check.recheck import Rechecked
from proofs_check.report import pages, terminal
from proofs_check.report.rechecked import outcome_lines
from tests.browser import compiled_text
from verifier.progress import fraction_done

LISTED = re.compile(rf"  ({'|'.join(Verdict)}) +(\S+) +(.*)")


def needs_the_paper(test):
    return pytest.mark.slow(pytest.mark.xdist_group("paper")(test))


def flowing(lines):
    return " ".join(" ".join(lines).split())


def shown(lines):
    return re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(lines)).splitlines()


@needs_the_paper
@pytest.mark.parametrize("columns", [80, 100, 120])
def test_the_first_screen_has_the_causes_and_each_claim_has_a_line(otb, paper, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    lines = otb("verify").out.splitlines()
    assert len(lines) < 150
    assert max(map(len, lines)) <= columns
    for said in [
        f"{len(paper.entries)} claims: ",
        "1. Theorem 4.2 (b)(ii) is false",
        "the block {00 11 22} aliases A with B, and so does its expansion along <11>",
        "aliased in V(P) exactly when (a − cb)′x is constant on P",
        "The rank is 31 of 32",
        "16, 31, 46, 50 and 67, where the paper needs 18, 32, 48, 54 and 70",
        "other plans reach 18, 32, 48, 54 and 72",
        "3. The misprints are marked *",
    ]:
        assert said in flowing(lines[:30])

    listed = {found[2]: found[3] for found in map(LISTED.fullmatch, lines) if found}
    titles = audit.manuscript(None).commentary.titles
    assert list(listed) == [entry.claim.id for entry in paper]
    assert [name for name, title in titles.items() if not listed[name].startswith(title)] == []
    for entry in paper.with_verdict(Verdict.VERIFIED, Verdict.TESTED):
        if entry.claim.id in titles:
            mark = listed[entry.claim.id].split()[-1]
            assert f"{mark} {entry.finding.scope}" in flowing(lines)


@needs_the_paper
def test_the_first_screen_follows_the_verdicts(paper):
    def overview(name, verdict):
        entries = [
            replace(e, finding=replace(e.finding, verdict=verdict, evidence=("For this reason.",)))
            if e.claim.id == name
            else e
            for e in paper
        ]
        ledger = replace(paper, entries=tuple(entries))
        return flowing(shown(terminal.overview(audit.manuscript(None), ledger)))

    assert "(b)(ii) is false" not in overview("thm-4.2b-ii", Verdict.PROVED)
    assert "True instead (thm-4.2b-ii-repaired" not in overview("thm-4.2b-ii-repaired", Verdict.UNDECIDED)
    assert "4 printed plans: 16, 46, 50 and 67" in overview("thm-5.2-plan", Verdict.PROVED)
    assert "other plans reach 18, 48, 54 and 72" in overview("thm-5.2", Verdict.UNDECIDED)
    for verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
        assert "is broken → For this reason." in overview("lem-4.1a", verdict)


@needs_the_paper
def test_verbose_has_the_full_wording_and_the_scope_of_every_claim(otb, paper):
    text = flowing([otb("verify", "--verbose").out])
    for entry in paper:
        assert flowing([entry.finding.verdict, entry.claim.id, entry.finding.checked]) in text
        assert flowing([entry.claim.statement]) in text
        assert f"Scope: {entry.finding.scope}" in text


@needs_the_paper
def test_two_pages_of_the_errata_say_all_that_the_author_needs(paper, tmp_path):
    (source := tmp_path / "errata.tex").write_text(pages.errata_tex(audit.manuscript(None), paper), "utf-8")
    first, second, *appendix = compiled_text(source).split("\f")
    assert appendix[0].startswith("Appendix")
    note, appendix = flowing([first, second]), flowing(appendix)
    for said in ["{00 11 22}", "is constant on P", "The rank is 31 of 32", "Misprints", "The year 205"]:
        assert said in note
    place = re.search(r"Theorem 5\.2\. Some [^(]*\(Proved; see (A\.\d+)\.\)", note)[1]
    assert f"Appendix {place}" in note
    assert f"{place} Theorem 5.2 " in appendix


@pytest.mark.slow
def test_with_an_id_the_verdict_and_the_counterexample_come_first(otb):
    lines = otb("verify", "thm-5.2-plan").out.splitlines()
    example = lines.index("    → The rank is 31 of 32: {AC^2, BD} holds 3 of its 4 df.")
    assert LISTED.fullmatch(lines[0]).groups()[:2] == ("refuted", "thm-5.2-plan")
    assert example <= 3 < lines.index("1 claim: 1 refuted.")


@pytest.fixture
def several_lines(tmp_path):
    """A user's refuted claim, whose wording and whose assertions each take several lines."""
    checked = "In p:\nthe rank is 2, which is said at such length that it has to be wrapped;\n[A] is | lost."
    found = Finding(Verdict.REFUTED, "p", ("The rank is 1.",), checked=checked)
    claim = Claim("c", "Theorem 2.\n\n# The design is balanced.\n", {Method.EXACT: lambda setting: found})
    return audit.Manuscript("Mine", "", [claim], [tmp_path / "c.toml"]), decide([claim], Setting())


def test_the_terminal_has_an_assertion_to_a_line(several_lines, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert shown(terminal.overview(*several_lines))[-7:] == [
        "  refuted   c  In p:",
        "               the rank is 2, which is said at such length that it has to be",
        "                 wrapped;",
        "               [A] is | lost.",
        "               The claim file's own wording, not checked: “Theorem 2.",
        "               # The design is balanced.”",
        "               → The rank is 1.",
    ]


def test_markdown_and_html_keep_the_lines_apart(several_lines):
    (row,) = (line for line in pages.findings_markdown(*several_lines).splitlines() if "Theorem 2" in line)
    assert row.startswith("| `c` | **refuted** | In p:<br>the rank")
    assert row.endswith("“Theorem 2.<br># The design is balanced.”* | p |")
    assert "wrapped;<br>\\[A] is \\| lost." in row
    page = pages.report_html(*several_lines)
    assert ("wrapped;<br>[A] is | lost." in page, "Theorem 2.<br># The design" in page) == (True, True)


@pytest.mark.slow
def test_latex_keeps_the_lines_apart(several_lines, tmp_path):
    (source := tmp_path / "errata.tex").write_text(pages.errata_tex(*several_lines), "utf-8")
    text = compiled_text(source)
    assert ("In p:\nthe rank" in text, "Theorem 2.\n# The design" in text) == (True, True)


def test_recheck_shows_its_steps_and_keeps_what_it_found_before_ctrl_c(otb, monkeypatch, tmp_path):
    shown = []

    def check_all(paths, timeout, progress):
        yield recheck.Rechecked("first.json", True, ["It holds."])
        progress("checking second.json")
        raise KeyboardInterrupt

    monkeypatch.setattr(commands, "progress", lambda: nullcontext(shown.append))
    monkeypatch.setattr(recheck, "check_all", check_all)
    outcome = otb("recheck", tmp_path)
    assert shown == ["1 certificate checked", "checking second.json"]
    assert (outcome.status, flowing([outcome.out])) == (130, "ok first.json It holds.")


def test_recheck_ends_with_the_names_of_those_that_failed(otb, tmp_path):
    (path := tmp_path / "bad.json").write_text("{}")
    assert otb("recheck", tmp_path).err == f"1 check did not pass: {path}.\n"


def test_a_plan_in_a_certificate_is_folded_after_a_block(monkeypatch):
    plan = "It is these 6 runs, in 3 blocks of 2:\n  A     0 1 | 0 2 | 1 2\n  salt  1 1 | 2 0 | 0 0"
    monkeypatch.setenv("COLUMNS", "29")
    assert shown(outcome_lines(Rechecked("c.json", True, [plan]))) == [
        "ok     c.json",
        "       It is these 6 runs, in",
        "       3 blocks of 2:",
        "         A     0 1 | 0 2 |",
        "         salt  1 1 | 2 0 |",
        "",
        "         A     1 2",
        "         salt  0 0",
    ]


@pytest.mark.slow
def test_the_bar_counts_claims_while_a_sweep_reports(otb, monkeypatch):
    messages = []
    monkeypatch.setattr(commands, "progress", lambda: nullcontext(messages.append))
    otb("verify", "lem-4.1a", "lem-4.1b")
    fractions = list(map(fraction_done, messages))
    assert any("sweeping" in message for message in messages)
    assert (fractions, set(fractions)) == (sorted(fractions), {0, 0.5})


@pytest.mark.slow
def test_a_folder_is_renewed_and_a_file_of_the_user_only_on_request(otb, tmp_path):
    command = ["verify", "start-P5-words", "--out", tmp_path]
    assert [otb(*command).status, otb(*command).status] == [0, 0]
    (note := tmp_path / "errata.tex").write_text("My own note.")
    refused = otb(*command)
    assert (refused.status, "--overwrite" in refused.err, note.read_text()) == (2, True, "My own note.")
    assert (otb(*command, "--overwrite").status, "Suggested corrections" in note.read_text()) == (0, True)
