"""`otb verify --formal`: the shipped proofs, and what happens where Coq is missing or fails."""

import subprocess
import sys
from dataclasses import replace
from html import unescape

import pytest

from proofs_check import audit, verify
from proofs_check.claims.claim import Method, Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.runner import by_methods, decide
from proofs_check.methods.formal.coq import INSTALL
from proofs_check.methods.formal.development import SHIPPED, STATEMENTS
from proofs_check.paper import catalogue, formal
from proofs_check.report import pages, summary, terminal
from tests.browser import compiled_text
from tests.conftest import ROOT
from verifier.errors import InputError


@pytest.fixture(scope="module")
def proved(coq):
    """The paper, and its ledger by the formal method alone."""
    paper = audit.with_formal_proofs(audit.manuscript(None), ())
    return paper, decide(by_methods(paper.claims, Method.FORMAL), Setting())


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
    assert {entry.claim.id: entry.finding.verdict for entry in ledger} == expected


@pytest.mark.slow
@pytest.mark.xdist_group("formal")
def test_the_report_has_each_statement_the_definitions_and_the_version(proved, coq):
    paper, ledger = proved
    page = unescape(pages.report_html(paper, ledger))
    for entry in ledger:
        beside = page.split(f'<div id="{entry.claim.id}"')[1].split("</details>")[0]
        assert SHIPPED.statements[formal.PROOFS[entry.claim.id].theorem.name] in beside
    assert "Definition expansion V P" in page
    assert f"coq {coq.version}." in page


@pytest.mark.slow
@pytest.mark.xdist_group("formal")
def test_the_errata_compile(proved, tmp_path):
    (source := tmp_path / "errata.tex").write_text(pages.errata_tex(*proved), "utf-8")
    assert "Aliasing.v" in compiled_text(source)


def test_each_statement_is_that_of_its_own_claim():
    names = {claim: proof.theorem.name for claim, proof in formal.PROOFS.items()}
    assert sorted(names.values()) == sorted(SHIPPED.statements)
    for claim, name in names.items():
        negated = formal.PROOFS[claim].verdict is Verdict.REFUTED
        assert name == claim.replace("-", "_").replace(".", "_") + "_is_false" * negated
    assert SHIPPED.imports(STATEMENTS) == []
    assert " : Prop := " not in SHIPPED.definitions


@pytest.mark.slow
@pytest.mark.usefixtures("coq")
def test_a_proof_raises_a_verdict():
    assert verify("thm-2.2")["thm-2.2"].verdict is Verdict.VERIFIED
    assert verify("thm-2.2", formal=True)["thm-2.2"].verdict is Verdict.PROVED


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
    outcome = otb("verify", "--formal", "thm-2.2", "thm-2.3", "--out", tmp_path / "audit")
    reason = "Coq 7.0 with MathComp (version unknown) is untested."
    assert outcome.status == 0
    assert outcome.out.index(reason) < outcome.out.index("2 claims: 2 verified.")
    for name in ("report.html", "findings.md"):
        page = (tmp_path / "audit" / name).read_text("utf-8")
        assert page.index(reason) < page.index("2 claims: 2 verified.")
    run = otb("verify", "--formal", "thm-2.2", "--json").json
    assert "With Coq 7.0, Statements.v does not compile." in run["warnings"][0]
    assert "tested on Coq 8.16.1 with MathComp 1.15.0 (Debian 12) and Coq 8.20.1" in run["warnings"][0]
    assert run["claims"][0]["methods"] == {"exhaustive": "verified", "formal": "undecided"}
    assert run["claims"][0]["formal_statement"].startswith("Definition thm_2_2")
    assert (run["versions"]["coq"], "Syntax error." in run["warnings"][0]) == ("7.0", True)


def test_nothing_is_compiled_for_claims_without_a_proof(otb, failing_coq):
    log = failing_coq("Syntax error.")
    assert otb("verify", "--formal", "thm-5.2", "--json").json["warnings"] == []
    assert log.read_text().split() == ["Probe.v"]


def test_what_a_chosen_claim_rests_on_is_proved_too():
    claims = formal.with_checks(catalogue.claims(), ["thm-4.2b-ii-repaired"], SHIPPED, None)
    assert [c.id for c in claims if Method.FORMAL in c.checks] == ["thm-4.1", "thm-4.2b-ii-repaired"]


def test_a_counterexample_outweighs_a_proof_and_is_announced(monkeypatch):
    monkeypatch.setattr(formal, "faults", lambda theorems, *_: dict.fromkeys(theorems))
    monkeypatch.setattr("proofs_check.methods.formal.coq.shutil.which", lambda name: "no-such-coqc")
    refuted = {Method.RANDOM: lambda setting: Finding(Verdict.REFUTED, "one design", ("It fails.",))}
    paper = audit.manuscript(None)
    paper = replace(paper, claims=[replace(c, checks=refuted) for c in paper.claims if c.id == "thm-2.2"])
    paper = audit.with_formal_proofs(paper, ())
    ledger = decide(paper.claims, Setting())
    assert ledger.tally[Verdict.REFUTED] == 1
    alarm = "Warning: The formal check proves thm-2.2, and the random check refutes it."
    assert alarm in "\n".join(terminal.overview(paper, ledger))


def test_a_claim_file_has_no_formal_proofs(otb):
    outcome = otb("verify", "--formal", "--claims", ROOT / "examples" / "claims.toml")
    assert (outcome.status, "a claim file has none" in outcome.err) == (2, True)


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
