"""Conjectures over every plan of a class, and asserting what they find."""

import itertools

import pytest

from proofs_check import Conjecture, Finding, Verdict
from proofs_check.conjecture import classes, meter
from verifier import InputError, LimitError, Plan, all_plans
from verifier.classes import enumeration

ANYTHING = Conjecture(conclusion=lambda plan: True)
slow = pytest.mark.slow  # the first may compile the enumeration


def triples(blocks):
    return all_plans(7, 1, blocks=blocks, block_size=3, bibd=True)


@pytest.fixture
def cut_off(monkeypatch):
    """A class whose time runs out after two of its four plans."""
    leaves = enumeration.Enumeration._leaves

    def some(self):
        yield from itertools.islice(leaves(self), 2)
        raise LimitError("the enumeration was cut off")

    monkeypatch.setattr(enumeration.Enumeration, "_leaves", some)
    return triples(14)


@slow
def test_the_scope_names_the_class_and_each_plan_is_tried():
    seen = []
    found = (
        Conjecture(conclusion=lambda plan: not seen.append(plan)).over(plan=triples(14)).expect("verified")
    )
    assert (found.scope, seen) == (
        "every BIBD for 7 treatments in 14 blocks of 3, up to isomorphism",
        list(triples(14)),
    )


@slow
def test_a_class_that_was_cut_off_is_never_claimed(cut_off):
    found = ANYTHING.over(plan=[triples(7), cut_off]).expect("undecided")
    assert (found.scope, found.evidence[0]) == (
        "only 3 cases, since an enumeration was cut off",
        "The enumeration was cut off",
    )


@slow
def test_a_class_that_runs_out_of_time_is_undecided():
    found = ANYTHING.over(plan=all_plans(2, 9, runs=24, strength=2, seconds=0.01, workers=1)).expect(
        "undecided"
    )
    assert "every" not in found.scope
    assert "it was allowed 0.01 s" in found.evidence[0]


@slow
def test_a_plan_that_comes_before_the_cut_still_refutes(cut_off):
    found = Conjecture(conclusion=lambda plan: len(plan.blocks) == 7).over(plan=[triples(7), cut_off])
    assert found.expect("refuted").scope == "every BIBD for 7 treatments in 14 blocks of 3, up to isomorphism"
    assert len(found.counterexample["plan"].blocks) == 14


@slow
def test_part_of_a_class_does_not_pass_for_the_whole():
    begun = triples(14)
    next(begun)
    with pytest.raises(InputError, match="no longer every BIBD"):
        ANYTHING.over(plan=begun)
    assert "BIBD" not in ANYTHING.over(plan=itertools.islice(triples(14), 2)).scope


@slow
def test_a_limit_that_the_user_meets_is_no_cut():
    def conclusion(plan):
        raise LimitError("mine")

    with pytest.raises(LimitError, match="mine"):
        Conjecture(conclusion=conclusion).over(plan=triples(7))


@slow
def test_an_empty_class_shows_nothing():
    found = ANYTHING.over(plan=all_plans(16, 1, blocks=8, block_size=6, bibd=True)).expect("undecided")
    assert "Fisher's inequality" in found.evidence[-1]
    found = ANYTHING.over(plan=[triples(b) for b in range(4, 8)]).expect("verified")
    assert found.scope == "every BIBD for 7 treatments in 7 blocks of 3, up to isomorphism"
    assert found.evidence[-1] == "Of the 4 classes given, 3 have no plan."


@slow
@pytest.mark.parametrize("remembered", [3, 4])
def test_a_class_goes_with_other_names_in_either_order(remembered, monkeypatch):
    monkeypatch.setattr(classes, "_REMEMBERED", remembered)
    odd = Conjecture(hypothesis=lambda n: n % 2 == 1, conclusion=lambda plan, n: True)
    first, last = odd.over(plan=triples(14), n=[1, 2, 3]), odd.over(n=[1, 2, 3], plan=triples(14))
    name = "every BIBD for 7 treatments in 14 blocks of 3"
    assert first.scope == f"plan as {name}, with all n in {{1, 3}}, up to isomorphism"
    assert last.scope == f"all n in {{1, 3}} and plan in {{{name}}}, up to isomorphism"
    assert first.evidence == last.evidence
    assert first.evidence[0] == "The hypothesis held in 8 of 12 cases."


@slow
def test_two_classes_are_both_named_and_the_verdict_says_what_it_takes_for_granted():
    found = Conjecture(conclusion=lambda P, Q: P == Q).over(P=triples(7), Q=triples(7))
    name = "every BIBD for 7 treatments in 7 blocks of 3"
    assert found.scope == f"P as {name}, with Q as {name}, up to isomorphism"
    assert "must not depend on labels" in found.evidence[1]


def test_a_class_that_was_never_reached_is_not_called_empty():
    found = Conjecture(conclusion=lambda P, Q: True).over(P=triples(6), Q=triples(14)).expect("undecided")
    (empty,) = (line for line in found.evidence if line.startswith("There is no"))
    assert "in 6 blocks" in empty


@slow
@pytest.mark.parametrize("sizes", [6, 7])
def test_many_classes_are_listed_in_the_evidence(sizes, monkeypatch):
    monkeypatch.setattr(meter, "SECONDS_BETWEEN", 0)
    said = []
    found = ANYTHING.over(plan=[all_plans(2, 1, runs=n + 1) for n in range(sizes)], progress=said.append)
    assert found.scope.startswith(
        "every plan of the 7 sizes" if sizes == 7 else "every plan for 2^1 in 1 run; for"
    )
    assert (f"for 2^1 in {sizes} runs" in str(found), said[1]) == (True, "trying each plan: 1 case done")


@pytest.mark.slow
def test_fuzzing_searches_the_smaller_spaces():
    """The first failure is let through only in a large space."""
    begun = []

    def conclusion(plan):
        first, last = plan.runs[0, 0], plan.runs[0, -1]
        wrong = len(plan.names) > 1 and (first + last) % plan.levels[0] != plan.field.add[first, last]
        if wrong and plan.levels == (9, 9, 9):
            begun.append(plan)
        return not (wrong and begun)

    found = Conjecture(conclusion=conclusion).fuzz(levels=[3, 4, 9], factors=3).expect("refuted")
    assert (found.counterexample["plan"].levels, found.evidence[-1]) == ((4, 4), "The field is GF(4).")


@pytest.mark.parametrize("verdict", Verdict)
def test_each_verdict_can_be_expected_and_no_other(verdict):
    evidence = tuple(f"Sentence {i} of a long story." for i in range(40))
    found = Finding(verdict, "the scope", evidence, {"plan": Plan(["0 1"], levels=2)})
    assert found.expect(str(verdict)) is found.expect("refuted", verdict) is found
    failing = [[other] for other in Verdict if other is not verdict]
    if verdict.holds:
        found.expect()
    else:
        failing.append([])
    for wanted in failing:
        with pytest.raises(AssertionError) as failure:
            found.expect(*wanted)
        assert str(failure.value).endswith(
            f"{found}\n  The counterexample:\n    plan = Plan(['0 1'], levels=2)"
        )


@pytest.mark.parametrize("wanted", ["proven", True, None, ["proved"]])
def test_what_is_no_verdict_cannot_be_expected(wanted):
    with pytest.raises(InputError, match="a verdict is one of"):
        Finding(Verdict.PROVED, "", ()).expect(wanted)
