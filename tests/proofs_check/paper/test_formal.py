"""`otb verify --formal`: the shipped proofs, and what happens where Coq is missing or fails."""

import subprocess
import sys
from html import unescape

import pytest

from proofs_check import audit, verify
from proofs_check.claims.claim import Method, Setting
from proofs_check.claims.finding import Verdict
from proofs_check.claims.runner import by_methods, decide
from proofs_check.methods.formal.coq import INSTALL
from proofs_check.methods.formal.development import stated
from proofs_check.report import pages, summary
from proofs_check.statements.coq import identifier
from tests.browser import compiled_text
from tests.conftest import ROOT
from verifier.errors import InputError


@pytest.fixture(scope="module")
def proved(coq):
    """The paper, and its ledger by Coq and by the methods that show quickly that hypotheses can hold."""
    paper = audit.with_formal_proofs(audit.manuscript(None), ())
    with_proofs = [claim for claim in paper.claims if Method.FORMAL in claim.checks]
    claims = by_methods(with_proofs, Method.DECISION, Method.ALGEBRA, Method.FORMAL)
    return paper, decide(claims, Setting(spaces=((3, 2),)))


@pytest.fixture
def failing_coq(tmp_path, monkeypatch):
    """Puts a `coqc` on the path that answers every file with this error. Returns its log of files."""

    def install(error):
        (program := tmp_path / "coqc").write_text(
            '#!/bin/sh\n[ "$1" = --version ] && echo "The Coq Proof Assistant, version 7.0" && exit\n'
            f'for last; do :; done\necho "$last" >>"{tmp_path}/log"\necho "Error: {error}" >&2\nexit 1\n'
        )
        program.chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))
        return tmp_path / "log"

    return install


@pytest.mark.slow
@pytest.mark.xdist_group("formal")
def test_coq_settles_the_general_claims_of_sections_2_and_4(proved):
    paper, ledger = proved
    general = {c.id for c in paper.claims if c.section.startswith(("Section 2", "Section 4"))} - {"def-2.1"}
    expected = dict.fromkeys(general, Verdict.PROVED) | {"thm-4.2b-ii": Verdict.REFUTED}
    assert summary.warnings(ledger) == []
    assert "one-class" in expected
    assert {entry.claim.id: entry.by_method[Method.FORMAL].verdict for entry in ledger} == expected
    assert {entry.claim.id: entry.finding.verdict for entry in ledger} == expected


@pytest.mark.slow
@pytest.mark.xdist_group("formal")
def test_the_report_has_each_statement_the_definitions_and_the_version(proved, coq):
    paper, ledger = proved
    page = unescape(pages.report_html(paper, ledger))
    for entry in ledger:
        beside = page.split(f'<div id="{entry.claim.id}"')[1].split("</details>")[0]
        assert stated(identifier(entry.claim.id), entry.claim.theorem) in beside
    assert "Definition expand P V" in page
    assert f"coq {coq.version}." in page


@pytest.mark.slow
@pytest.mark.xdist_group("formal")
def test_the_errata_compile(proved, tmp_path):
    (source := tmp_path / "errata.tex").write_text(pages.errata_tex(*proved), "utf-8")
    assert "Section4Theorems.v" in compiled_text(source)


def test_without_coq_the_install_command_is_given(otb, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = otb("verify", "--formal", "--out", tmp_path / "audit")
    assert (outcome.status, outcome.out) == (2, "")
    assert INSTALL in outcome.err
    assert not (tmp_path / "audit").exists()
    with pytest.raises(InputError, match="coqc is not on the path"):
        verify(formal=True)
    assert INSTALL in (ROOT / "docs" / "formal.md").read_text("utf-8")


def test_so_it_is_without_the_library(otb, failing_coq):
    failing_coq("Cannot find a physical path bound to logical path mathcomp.algebra.all_algebra.")
    outcome = otb("verify", "--formal")
    assert outcome.status == 2
    assert "Mathematical Components" in outcome.err
    assert INSTALL in outcome.err


@pytest.mark.slow
def test_a_coq_that_fails_lowers_no_verdict_and_is_reported_first(otb, failing_coq, tmp_path):
    failing_coq("Syntax error.")
    outcome = otb("verify", "--formal", "rem-2.1", "thm-2.1", "--out", tmp_path / "audit")
    reason = "Coq 7.0 with MathComp (version unknown) is untested."
    assert outcome.status == 0
    assert outcome.out.index(reason) < outcome.out.index("2 claims: 2 verified.")
    for name in ("report.html", "findings.md"):
        page = (tmp_path / "audit" / name).read_text("utf-8")
        assert page.index(reason) < page.index("2 claims: 2 verified.")
    run = otb("verify", "--formal", "rem-2.1", "--json").json
    assert "With Coq 7.0, Definitions.v does not compile." in run["warnings"][0]
    assert "tested on Coq 8.16.1 with MathComp 1.15.0 (Debian 12) and Coq 8.20.1" in run["warnings"][0]
    assert run["claims"][0]["methods"] == {"decision": "verified", "random": "tested", "formal": "undecided"}
    assert run["claims"][0]["formal_statement"].startswith("Definition rem_2_1")
    assert (run["versions"]["coq"], "Syntax error." in run["warnings"][0]) == ("7.0", True)


def test_nothing_is_compiled_for_claims_without_a_proof(otb, failing_coq):
    log = failing_coq("Syntax error.")
    assert otb("verify", "--formal", "thm-5.2", "--json").json["warnings"] == []
    assert log.read_text().split() == ["Probe.v"]


@pytest.mark.slow
def test_the_default_run_loads_none_of_it():
    program = "import sys, proofs_check.report.folder; from proofs_check import verify; "
    program += "verify('thm-2.2'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert [name for name in loaded if name.startswith("proofs_check") and "formal" in name] == []


@pytest.mark.slow
@pytest.mark.xdist_group("paper")
def test_the_default_run_mentions_the_flag(otb, paper):
    assert "--formal" in otb("verify").out.splitlines()[-1]
    assert summary.warnings(paper) == []
