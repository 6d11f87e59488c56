"""A theorem is accepted only as it is stated, and with no assumption. These files are tiny, for speed."""

from dataclasses import replace

import pytest

from proofs_check.methods.formal.checking import faults
from proofs_check.methods.formal.coq import Coq
from proofs_check.methods.formal.development import Development, Proof

pytestmark = pytest.mark.slow

STATEMENTS = """\
Definition easy_statement (n : nat) : Prop := 0 + n = n.
Definition hard_statement (n : nat) : Prop := n + 0 = n.
"""
EASY = """\
From OTB Require Import Statements.
Theorem easy_proof : forall n, easy_statement n. Proof. intro; reflexivity. Qed.
"""
STATED = "Theorem hard_proof : forall n, hard_statement n."
HARD = f"{STATED} Proof. intro n; symmetry; apply plus_n_O. Qed."
NO_PROOF = "A.v has no proof of `hard_proof : forall F, hard_statement F`."
NOT_AS_STATED = f"{NO_PROOF} What has that name states something else."


def outcome(coq, folder, theorems, files):
    for name, text in files.items():
        (path := folder / f"{name}.v").parent.mkdir(exist_ok=True)
        path.write_text(text + "\n")
    wanted = [Proof(folder / f"{file}.v", name) for file, name in (t.split(".") for t in theorems)]
    shown = []
    found = faults(wanted, Development(STATEMENTS), coq, shown.append)
    assert {path.suffix for path in folder.rglob("*.*")} == {".v"}
    return [found[proof] for proof in wanted], shown


def test_honest_proofs_are_accepted(coq, tmp_path):
    found, shown = outcome(coq, tmp_path, ["A.easy", "A.hard"], {"A": EASY + HARD, "Unused": "Nonsense."})
    assert found == [None, None]
    assert shown[:-1] == ["Coq is compiling Statements.v", "Coq is compiling A.v"]


NO_PROOFS = {
    "admitted": (f"{STATED} Admitted.", "hard_proof is admitted, or rests on an axiom"),
    "admitted lemma": (
        f"Lemma step : forall n, hard_statement n. Admitted. {STATED} exact step. Qed.",
        "It assumes A.step.",
    ),
    "axiom": (f"Axiom cheat : False. {STATED} case cheat. Qed.", "It assumes A.cheat."),
    "admitted behind a signature": (
        "Module Type T. Parameter no : False. End T. Module M : T. Lemma no : False. Admitted. End M.\n"
        f"{STATED} case M.no. Qed.",
        "It assumes A.M.no.",
    ),
    "axiom through a functor": (
        "Module Type T. Parameter no : False. End T. Declare Module M : T.\n"
        "Module G (X : T) : T. Definition no := X.no. End G. Module N := G M.\n"
        f"{STATED} case N.no. Qed.",
        "It assumes A.M.no.",
    ),
    "weakened": ("Theorem hard_proof : hard_statement 1. Proof. reflexivity. Qed.", NOT_AS_STATED),
    "one more hypothesis": (
        "Theorem hard_proof : False -> forall n, hard_statement n. intros []. Qed.",
        NOT_AS_STATED,
    ),
    "hypothesis of a section": (
        f"Section S. Hypothesis cheat : False. {STATED} case cheat. Qed. End S.",
        NOT_AS_STATED,
    ),
    "statement redefined": (
        "Module OTB. Module Statements. Definition hard_statement (n : nat) := True. End Statements.\n"
        "End OTB. Definition hard_statement (n : nat) := True. Definition hard_proof_goal := True.\n"
        f"{STATED} intro; exact I. Qed.",
        NOT_AS_STATED,
    ),
    "notation changed": (
        'Notation "x + y" := x : nat_scope.\n'
        "Theorem hard_proof : forall n : nat, n + O = n. reflexivity. Qed.",
        NOT_AS_STATED,
    ),
    "missing": ("", f"{NO_PROOF} Nothing in it has that name"),
    "answer written beforehand": (
        f'Redirect "hard_proof" Print Assumptions easy_proof. {STATED} Admitted.',
        "It assumes A.hard_proof.",
    ),
}


@pytest.mark.parametrize(("proof", "reason"), NO_PROOFS.values(), ids=NO_PROOFS)
def test_what_is_no_proof_is_caught_and_costs_its_neighbour_nothing(coq, tmp_path, proof, reason):
    (hard, easy), _ = outcome(coq, tmp_path, ["A.hard", "A.easy"], {"A": EASY + proof})
    assert reason in hard
    assert easy is None


LOOP = "Fixpoint loop (n : nat) : False := loop n."
UNCHECKED = {
    "guard, inlined by a functor": (
        "Module Type T. Parameter Inline loop : nat -> False. End T.\n"
        f"Module M. Unset Guard Checking. {LOOP} Set Guard Checking. End M.\n"
        f"Module G (X : T). {STATED} case (X.loop 0). Qed. End G. Include G M.",
        "with `Unset Guard Checking`",
    ),
    "attribute": (f"#[bypass_check(guard)] {LOOP} {STATED} case (loop 0). Qed.", "with `bypass_check`"),
    "positivity": (f"Unset (* for now *)\n Positivity Checking. {HARD}", "`Unset Positivity Checking`"),
    "universes": (f"Global Unset Universe Checking. {HARD}", "`Unset Universe Checking`"),
    "between brackets in strings": (
        f'Goal True. idtac "(*". Unset Guard Checking. idtac "*)". Abort. {HARD}',
        "`Unset Guard Checking`",
    ),
    "loaded": (f'Load "Steps.v". {HARD}', "uses `Load`"),
}


@pytest.mark.parametrize(("proof", "reason"), UNCHECKED.values(), ids=UNCHECKED)
def test_a_file_that_may_turn_off_a_check_is_refused_with_those_that_import_it(coq, tmp_path, proof, reason):
    files = {"A": EASY + proof, "B": "From OTB Require A. Definition hard_proof := A.hard_proof."}
    (direct, imported), _ = outcome(coq, tmp_path, ["A.hard", "B.hard"], files)
    assert reason in direct
    assert imported == direct


def test_comments_are_not_commands(coq, tmp_path):
    files = {
        "A": '(* From OTB Require Import A. (* or *) "*)" Unset Guard Checking. Load Broken. *)\n'
        "From OTB Require Import (* the steps *) Steps' (* Broken *).\nDefinition hard_proof := hard_proof.",
        "Steps'": EASY + HARD,
        "Broken": "Nonsense.",
    }
    assert outcome(coq, tmp_path, ["A.hard"], files)[0] == [None]


def test_an_import_is_never_answered_by_another_folder(coq, tmp_path):
    files = {"one/Steps": EASY + HARD, "two/Steps": f"{EASY}{STATED} Admitted."}
    files["two/A"] = "From OTB Require Steps. Definition hard_proof := Steps.hard_proof."
    (easy, hard), _ = outcome(coq, tmp_path, ["one/Steps.easy", "two/A.hard"], files)
    assert easy is None
    assert hard.startswith(f"A.v imports {tmp_path / 'two/Steps.v'}, but")


def test_a_long_error_keeps_its_place_and_its_reason(coq, tmp_path):
    hypotheses = " ".join(f"(hypothesis{i} : {i} + 0 = {i})" for i in range(50))
    [found], _ = outcome(
        coq, tmp_path, ["A.easy"], {"A": f"Goal forall {hypotheses}, 1 = 2. intros. exact I."}
    )
    assert found.startswith('A.v does not compile. File "./A.v", line 1')
    assert found.endswith('The term "I" has type "True" while it is expected to have type "1 = 2".')
    assert len(found) < 700


def test_a_file_cannot_take_the_place_of_the_statements(coq, tmp_path):
    own = f"Definition hard_statement (n : nat) := True. {STATED} intro; exact I. Qed."
    files = {"Statements": own, "A": f"{EASY}Definition hard_proof := easy_proof."}
    (named_alike, beside), _ = outcome(coq, tmp_path, ["Statements.hard", "A.hard"], files)
    assert named_alike.startswith("Statements.v has no proof of `hard_proof")
    assert beside.startswith(NOT_AS_STATED)


def test_a_file_may_have_any_name_and_import_its_neighbours(coq, tmp_path):
    files = {
        "one/1 my-proof": EASY,
        "two/1 my-proof": "Require Import\n  OTB.Steps.\nDefinition hard_proof := Steps.hard_proof.",
        "two/Steps": f"From OTB Require Export\n  Statements.\n{HARD}",
    }
    found, _ = outcome(coq, tmp_path, ["one/1 my-proof.easy", "two/1 my-proof.hard"], files)
    assert found == [None, None]


def test_a_broken_file_takes_only_those_that_import_it(coq, tmp_path):
    files = {"A": EASY, "B": EASY + "Nonsense.", "C": f"From OTB Require Import B.\n{EASY}"}
    files["D"] = "From OTB Require Import D."
    (b, c, d, e, a), _ = outcome(coq, tmp_path, [f"{file}.easy" for file in "BCDEA"], files)
    assert b == c
    assert b.startswith('B.v does not compile. File "./B.v", line 3')
    assert (d, a) == ("D.v imports itself.", None)
    assert e == f"{tmp_path / 'E.v'} cannot be read: No such file or directory."


def test_a_file_that_never_ends_is_stopped(coq, tmp_path):
    endless = EASY + "Goal True. do 100000 do 100000 do 100000 idtac."
    found, _ = outcome(replace(coq, seconds=2), tmp_path, ["B.easy", "A.easy"], {"A": EASY, "B": endless})
    assert found == ["B.v was stopped at the limit of 2 s.", None]


def test_time_spent_waiting_does_not_count(tmp_path):
    waiting = Coq(("sh", "-c", "sleep 1.5; echo done"), "8.16.1", seconds=1)
    assert waiting.compile(tmp_path / "A.v", tmp_path) == "done\n"
