"""A theorem is accepted only as it is stated, and with no assumption. These files are tiny, for speed."""

from dataclasses import replace

import pytest

from proofs_check.methods.formal.checking import faults
from proofs_check.methods.formal.development import Development, Theorem

pytestmark = pytest.mark.slow

STATEMENTS = """\
Definition easy : Prop := forall n, 0 + n = n.
Definition hard : Prop := forall n, n + 0 = n.
"""
EASY = (
    "From OTB Require Import Statements.\nTheorem easy : Statements.easy. Proof. intro; reflexivity. Qed.\n"
)
HARD = "Theorem hard : Statements.hard. Proof. intro n; symmetry; apply plus_n_O. Qed."
WEAKER = "Theorem hard : 1 + 0 = 1. Proof. reflexivity. Qed."


def outcome(coq, folder, theorems, **files):
    for name, text in {"Statements": STATEMENTS, **files}.items():
        (folder / f"{name}.v").write_text(text + "\n")
    wanted, shown = [Theorem(*theorem.split(".")) for theorem in theorems], []
    found = faults(wanted, Development(folder), coq, shown.append)
    assert {path.suffix for path in folder.iterdir()} == {".v"}
    return [found[theorem] for theorem in wanted], shown


def test_honest_proofs_are_accepted(coq, tmp_path):
    found, shown = outcome(coq, tmp_path, ["A.easy", "A.hard"], A=EASY + HARD, Unused="Nonsense.")
    assert found == [None, None]
    assert shown[:-1] == ["Coq is compiling Statements.v", "Coq is compiling A.v"]


CHEATS = {
    "admitted": ("Theorem hard : Statements.hard. Admitted.", "Axioms: A.hard"),
    "admitted lemma": (
        "Lemma step : Statements.hard. Admitted. Theorem hard : Statements.hard. exact step. Qed.",
        "Axioms: A.step",
    ),
    "axiom": ("Axiom cheat : False. Theorem hard : Statements.hard. case cheat. Qed.", "A.cheat : False"),
    "unguarded fixpoint": (
        "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking.\n"
        "Theorem hard : Statements.hard. case (loop 0). Qed.",
        "assumed to be guarded",
    ),
    "positivity unchecked": (
        "Unset Positivity Checking. Inductive Bad := bad : (Bad -> False) -> Bad. Set Positivity Checking.\n"
        "Definition no (b : Bad) : False := match b with bad f => f b end.\n"
        "Theorem hard : Statements.hard. case (no (bad no)). Qed.",
        "assumed to be positive",
    ),
    "universes unchecked": (f"Unset Universe Checking. {HARD}", "unsafe hierarchy"),
    "weakened": (WEAKER, "no proof of hard as it is stated"),
    "one more hypothesis": (
        "Theorem hard : False -> Statements.hard. intros []. Qed.",
        "no proof of hard as it is stated",
    ),
    "statement shadowed": (
        "Module OTB. Module Statements. Definition hard := True. End Statements. End OTB.\n"
        "Module Statements. Definition hard := True. End Statements.\n"
        "Definition hard_stated := True. Theorem hard : Statements.hard. exact I. Qed.",
        "no proof of hard as it is stated",
    ),
    "notation changed": (
        'Notation "x + y" := x : nat_scope. Theorem hard : forall n : nat, n + O = n. reflexivity. Qed.',
        "no proof of hard as it is stated",
    ),
    "missing": ("", "no proof of hard as it is stated"),
    "answer written beforehand": (
        'Redirect "hard" Print Assumptions easy. Theorem hard : Statements.hard. Admitted.',
        "Axioms: A.hard",
    ),
}


@pytest.mark.parametrize(("proof", "reason"), CHEATS.values(), ids=CHEATS)
def test_what_is_no_proof_is_caught_and_costs_its_neighbour_nothing(coq, tmp_path, proof, reason):
    (hard, easy), _ = outcome(coq, tmp_path, ["A.hard", "A.easy"], A=EASY + proof)
    assert reason in hard
    assert easy is None


def test_a_broken_file_takes_only_those_that_import_it(coq, tmp_path):
    files = {"A": EASY, "B": EASY + "Nonsense.", "C": f"From OTB Require Import B.\n{EASY}"}
    files["D"] = "From OTB Require Import D."
    (b, c, d, e, a), _ = outcome(coq, tmp_path, [f"{file}.easy" for file in "BCDEA"], **files)
    assert b == c
    assert b.startswith('B.v does not compile. File "./B.v", line 3')
    assert (d, a) == ("D.v imports itself.", None)
    assert e.startswith("E.v cannot be read")


def test_a_file_that_never_ends_is_stopped(coq, tmp_path):
    endless = EASY + "Goal True. do 100000 do 100000 do 100000 idtac."
    found, _ = outcome(replace(coq, seconds=4), tmp_path, ["B.easy", "A.easy"], A=EASY, B=endless)
    assert found == ["B.v was stopped after 4 s.", None]
