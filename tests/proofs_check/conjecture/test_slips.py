"""An ordinary slip in Python gives an error or the right answer, and never the opposite verdict."""

import numpy as np
import pytest

from proofs_check import Conjecture, Finding, Verdict, check, verify
from verifier import InputError, Plan, is_otb

FULL, HALF = Plan(["00 01 10 11"], levels=2), Plan(["00 11"], levels=2)


def estimable(plan):
    return check(plan, model=1, estimable="all")


def not_otb(plan):
    return ~is_otb(plan, "A", "B") and True


def verdict(conclusion):
    return Conjecture(conclusion=conclusion).over(plan=[FULL, HALF]).verdict


@pytest.mark.parametrize("truth", [bool, np.bool_, int])
def test_a_finding_is_compared_with_a_truth_value_by_its_truth(truth):
    assert verdict(lambda plan: estimable(plan) == truth(len(plan) == 4)) == "verified"
    assert verdict(lambda plan: truth(len(plan) == 4) == estimable(plan)) == "verified"
    assert verdict(lambda plan: estimable(plan) != truth(len(plan) == 4)) == "refuted"
    assert verdict(lambda plan: truth(len(plan) == 4) != estimable(plan)) == "refuted"


def test_so_are_two_findings():
    assert verdict(lambda plan: estimable(plan) == check(plan, strength=2)) == "verified"
    assert verdict(lambda plan: estimable(plan) != check(plan, strength=2)) == "refuted"
    assert verdict(lambda plan: [estimable(plan)] == [len(plan) == 4]) == "verified"


def test_all_and_any_take_the_truth_of_findings():
    assert verdict(lambda plan: all(estimable(each) for each in (FULL, plan))) == "refuted"
    assert verdict(lambda plan: any(estimable(each) for each in (plan, FULL))) == "verified"


def test_a_comparison_with_an_undecided_finding_is_undecided():
    unknown = Finding(Verdict.UNDECIDED, "nothing", ())
    assert verdict(lambda plan: unknown == estimable(plan)) == "undecided"
    assert verdict(lambda plan: estimable(plan) != unknown) == "undecided"


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda plan: all(estimable(each).verdict for each in [plan]), "a verdict is a word"),
        (lambda plan: not estimable(plan).verdict, "a verdict is a word"),
        (lambda plan: estimable(plan).verdict == (len(plan) == 4), "never equal to True"),
        (lambda plan: estimable(plan).verdict != "REFUTED", "never equal to 'REFUTED'"),
        (lambda plan: estimable(plan) == Verdict.PROVED, "write .verdict"),
        (lambda plan: estimable(plan) != "refuted", "write .verdict"),
        (lambda plan: estimable(plan) == 2, "not with 2"),
        (lambda plan: ~is_otb(plan, "A", "B"), "Write not"),
        (lambda plan: ~is_otb(plan, "A", second="B") and len(plan) > 0, "Write not"),
        (lambda plan: any(~is_otb(plan, "A", effect) for effect in ["B"]), "Write not"),
        (lambda plan: len(plan) > 0 and not_otb(plan), "Write not"),
        (lambda plan: np.all(is_otb(plan, "A", effect) for effect in ["B"]), "without running it"),
        (lambda plan: not np.any(len(block) > 2 for block in plan.blocks), "without running it"),
        (lambda plan: (0,) in plan.runs, "has 1 entries; it needs 2"),
        (lambda plan: ~int(len(plan) == 4), "returned -2"),
        (lambda plan: ~np.uint8(len(plan) == 4), "returned 254"),
        (lambda plan: [estimable(plan)], "type list"),
        (lambda plan: (estimable(each) for each in [plan]), "type generator"),
        (lambda plan: plan.runs == 0, "type ndarray"),
        (lambda plan: is_otb, "type function"),
    ],
)
def test_a_slip_is_an_error(slip, message):
    for conjecture in (Conjecture(conclusion=slip), Conjecture(hypothesis=slip, conclusion=lambda: True)):
        with pytest.raises(InputError, match=message):
            conjecture.over(plan=[FULL, HALF])


def test_what_is_no_slip_passes():
    assert verdict(lambda plan: estimable(plan).verdict in ("proved", Verdict.REFUTED)) == "verified"
    assert verdict(lambda plan: ~np.all(plan.runs == 1)) == "verified"
    assert verdict(lambda plan: np.all([len(block) == 4 for block in plan.blocks])) == "refuted"
    assert verdict(lambda plan: np.all(tuple(len(block) == 4 for block in plan.blocks))) == "refuted"
    assert verdict(lambda plan: np.any(plan.runs) and all(len(run) == 2 for run in plan.runs)) == "verified"
    assert verdict(lambda plan: len(plan)) == "verified"
    assert verdict(lambda plan: len(plan) - 2) == "refuted"


@pytest.mark.slow
def test_this_programs_own_code_makes_no_such_slip():
    def holds(claim):
        found = verify(claim)[claim]
        return found.verdict != "undecided" and bool(str(found))

    assert Conjecture(conclusion=holds).over(claim=["thm-2.2", "thm-5.2", "thm-4.2b-ii"])


def test_outside_a_conjecture_findings_are_records_and_verdicts_are_words():
    verdict(lambda plan: True)
    assert estimable(FULL) == estimable(FULL) != check(FULL, strength=2)
    assert estimable(FULL) not in (True, "proved", None)
    assert len({Finding(Verdict.PROVED, "all", ()) for _ in range(2)}) == 1
    assert Verdict.REFUTED
    assert Verdict.REFUTED != 0
    assert {"refuted": 1}[Verdict.REFUTED] == 1


@pytest.mark.parametrize("s", [3, 4])
def test_a_vector_is_among_the_points_when_it_is_in_the_subspace(s):
    same = Conjecture(conclusion=lambda V, a: (a in V.points()) == (a in V.points()[1:]) == (a in V))
    assert same.sweep(levels=s, factors=2).verdict == "verified"


def test_a_vector_is_in_a_plan_or_a_block_when_it_is_a_whole_run():
    def agree(plan, a):
        return all((a in runs) == (list(a) in runs.tolist()) for runs in [plan.runs, *plan.blocks])

    assert Conjecture(conclusion=agree).sweep(levels=3, factors=2).verdict == "verified"


def test_the_lines_of_what_was_checked_are_indented():
    found = Finding(Verdict.PROVED, "one plan", ("Why.",), checked="first\nsecond")
    assert str(found) == "proved (one plan)\n  Checked: first\n    second\n  Why."
