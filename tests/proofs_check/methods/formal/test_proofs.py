"""A user's theorem: from `--out`, through a proof, to `proved`; and what must stop short of that."""

import shutil
import subprocess
from functools import partial
from pathlib import Path

import pytest

from proofs_check import verify
from proofs_check.audit import manuscript
from proofs_check.claims.finding import Verdict
from proofs_check.methods.algebra import theorems as matrix_theorems
from proofs_check.methods.formal import proofs
from proofs_check.methods.formal.coq import Coq
from tests.conftest import ROOT


def theorem(name, then, given=(), for_all='{ x = "element" }', proof="proof.v"):
    lines = ["[[theorems]]", f'id = "{name}"', f"for_all = {for_all}", f"given = {list(given)}"]
    lines.append(f'then = "{then}"')
    if "element" in for_all:
        lines.append("levels = [2, 3]")
    if proof:
        lines.append(f'proof = "{proof}"')
    return "\n".join(lines) + "\n"


@pytest.fixture
def claims(tmp_path):
    def write(*theorems):
        (path := tmp_path / "claims.toml").write_text("".join(theorems), "utf-8")
        return path

    return write


@pytest.fixture
def accepting_coq(monkeypatch):
    """Coq is taken to accept every proof, so that only what is made of that is tested."""
    monkeypatch.setattr("proofs_check.methods.formal.coq.find_coq", lambda: Coq(("coqc",), "8.16.1"))
    monkeypatch.setattr(proofs, "faults", lambda offered, *_: dict.fromkeys(offered))
    brief = partial(matrix_theorems.decide_matrices, timeout=0.5)
    monkeypatch.setattr(matrix_theorems, "decide_matrices", brief)


PROOFS = """\
From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Statements.
Import GRing.Theory.
Local Open Scope ring_scope.
Theorem guarded_proof : forall F, guarded_statement F.
Proof. by move=> F m x _; split=> [|/mulfV ->]; rewrite ?implybb. Qed.
Theorem admitted_proof : forall F, admitted_statement F. Admitted.
Definition other_proof := guarded_proof.
(* It is true in Coq, where 1/0 is 0. *)
Theorem large_fields_proof : forall (F : finFieldType) (x : F), x / x == x / x. Proof. by []. Qed.
"""


@pytest.mark.slow
@pytest.mark.usefixtures("coq")
def test_only_a_proof_of_the_statement_raises_its_verdict(otb, claims, tmp_path):
    (tmp_path / "proof.v").write_text(PROOFS)
    file = claims(
        theorem("guarded", "x/x == 1", ["x != 0"]),
        theorem("admitted", "x == x"),
        theorem("other", "x + 0 == x"),
        theorem("large-fields", "s < 4 or x/x == x/x"),
        theorem("absent", "x == x", proof="absent.v"),
        theorem("none", "x == x", proof=None),
    )
    run = otb("verify", "--claims", file, "--formal", "--json").json
    assert [claim["verdict"] for claim in run["claims"]] == ["proved"] + ["verified"] * 5
    assert run["claims"][0]["scope"] == "every finite field and every m"
    assert "No division by zero is reached" in run["claims"][0]["formal_statement"]
    admitted, other, large_fields, absent = run["warnings"]
    assert "admitted_proof is admitted" in admitted
    assert "proof.v has no proof of `other_proof : forall F, other_statement F`." in other
    assert "proof.v has no proof of `large_fields_proof" in large_fields
    assert "absent.v cannot be read: No such file" in absent


@pytest.mark.usefixtures("accepting_coq")
@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (theorem("t", "x == 1", ["x != x"]), "never hold"),
        (theorem("t", "implies(x != x, x == 1)"), "never hold"),
        (theorem("t", "x/x == 1"), "divides by zero"),
        (theorem("t", "k == 0", ["k*k < 0"], '{ k = "real" }'), "may say nothing"),
        (theorem("t", "inv(A - A) == A", [], '{ A = ["n", "n"] }'), "may say nothing"),
        (
            theorem("t", "False", ["runs(P)**2 == 2"], '{ P = "plan", x = "element" }'),
            "may say nothing",
        ),
    ],
    ids=["hypothesis", "premise", "division", "scalars", "inverse", "runs"],
)
@pytest.mark.slow
def test_a_proof_about_nothing_gives_no_verdict(claims, stated, words):
    found = verify(claims=claims(stated), formal=True)["t"]
    assert found.verdict is Verdict.UNDECIDED
    assert words in str(found)


@pytest.mark.slow
@pytest.mark.usefixtures("accepting_coq")
def test_a_proof_settles_what_is_beyond_the_other_methods_if_it_has_no_hypothesis(claims):
    file = claims(theorem("t", "k*k >= 0", [], '{ k = "real" }'))
    assert verify(claims=file)["t"].verdict is Verdict.UNDECIDED
    assert verify(claims=file, formal=True)["t"].verdict is Verdict.PROVED


@pytest.mark.usefixtures("accepting_coq")
def test_a_counterexample_outweighs_a_proof_and_is_announced(otb, claims):
    run = otb("verify", "--claims", claims(theorem("t", "x == 0")), "--formal", "--json").json
    assert run["claims"][0]["verdict"] == "refuted"
    assert run["warnings"][0].startswith("The formal check proves t, and the decision check refutes it.")


@pytest.mark.usefixtures("accepting_coq")
def test_a_disproof_of_what_divides_refutes_nothing(claims, tmp_path):
    (tmp_path / "proof.v").write_text("Theorem t_disproof : forall F, ~ t_statement F.")
    found = verify(claims=claims(theorem("t", "x/x == 1", ["x != 0"])), formal=True)["t"]
    assert found.verdict is Verdict.VERIFIED
    assert "may fail only by a division by zero" in str(found)


@pytest.mark.parametrize(
    ("text", "refutes"),
    [
        ("(* Theorem t_proof : forall F, t_statement F. *) Theorem t_disproof", True),
        ("Corollary t_disproof", True),
        ("(* Theorem t_disproof *) Fact t_proof", False),
        ("Theorem t_disproof'", False),
    ],
)
def test_a_disproof_is_known_by_its_name_outside_comments(claims, tmp_path, text, refutes):
    (tmp_path / "proof.v").write_text(text)
    offered = proofs.offered_proofs(manuscript(claims(theorem("t", "x == 0"))).claims)
    assert offered["t"].refutes is refutes


def test_a_proof_counts_only_with_the_flag(otb, claims):
    outcome = otb("verify", "--claims", claims(theorem("t", "x == x")))
    assert "1 claim: 1 verified." in outcome.out
    assert "With Coq, --formal checks the file's proofs." in " ".join(outcome.out.split())


def test_the_flag_needs_a_proof(otb, claims):
    for file in (claims(theorem("t", "x == x", proof=None)), ROOT / "examples" / "claims.toml"):
        outcome = otb("verify", "--formal", "--claims", file)
        assert (outcome.status, "there is no formal proof to check" in outcome.err) == (2, True)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_the_folder_compiles_by_its_own_instructions(coq, otb, claims, tmp_path):
    if not Path(coq.command[0]).with_name("coq_makefile").exists():
        pytest.skip("this Coq has no coq_makefile")
    otb("verify", "--claims", claims(theorem("1st.try", "x == x", proof=None)), "--out", tmp_path)
    text = (tmp_path / "coq" / "x1st_try_proof.v").read_text()
    [command] = [line.split(": ")[1] for line in text.splitlines() if "To compile" in line]
    subprocess.run(command, shell=True, cwd=tmp_path / "coq", check=True, capture_output=True)
    assert (tmp_path / "coq" / "x1st_try_proof.vo").exists()


@pytest.mark.slow
def test_a_proof_is_never_replaced(otb, claims, tmp_path):
    command = ["verify", "--claims", tmp_path / "claims.toml", "--out", tmp_path]
    claims(theorem("t", "x == x", proof="coq/t_proof.v"))
    assert "Statements.v states the theorems in Coq" in otb(*command).err
    proof, statements = tmp_path / "coq" / "t_proof.v", tmp_path / "coq" / "Statements.v"
    assert "Theorem t_proof : forall F, t_statement F." in proof.read_text()
    proof.write_text("(* Mine. *)")

    claims(theorem("t", "x + 0 == x", proof=None))
    assert (otb(*command).status, otb(*command, "--overwrite").status) == (0, 0)
    assert proof.read_text() == "(* Mine. *)"
    assert "x + 0 == x." in statements.read_text()

    statements.write_text(edited := f"{statements.read_text()}Lemma mine : True. Proof. by []. Qed.\n")
    refused = otb(*command)
    assert (refused.status, "Statements.v was not replaced" in refused.err) == (2, True)
    claims(theorem("t", "x == x", proof="coq/Statements.v"))
    assert otb(*command, "--overwrite").status == 2
    assert statements.read_text() == edited


def test_claims_about_plans_get_no_coq_files(otb, tmp_path):
    otb("verify", "--claims", ROOT / "examples" / "plane.toml", "--out", tmp_path)
    assert (tmp_path / "report.html").exists()
    assert not (tmp_path / "coq").exists()
