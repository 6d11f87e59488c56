"""A scope says no more than was tried, thin evidence is called thin, and each limit has two sides."""

import pytest

from proofs_check import Conjecture
from proofs_check.conjecture.spaces import count_cases
from verifier import LimitError, Pencil, Plan, Subspace

TRUE = Conjecture(conclusion=lambda x: True)


def test_zero_is_said_to_be_left_out():
    splits = Conjecture(conclusion=lambda V, a: not (a in V and a in V.orthocomplement()))
    assert splits.sweep(levels=3, factors=2).scope == "all V and nonzero a in GF(3)^m for m ≤ 2"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([Subspace(2, "11"), Subspace(3, "11")], "<11> over GF(2), <11> over GF(3)"),
        ([Pencil(4, "11")], "AB over GF(4)"),
        ([Plan(["0 1"], levels=s) for s in (2, 6)], "{0 1} over GF(2), {0 1} with 6 levels"),
    ],
)
def test_the_field_of_a_value_is_named(values, words):
    assert TRUE.over(x=values).scope == f"all x in {{{words}}}"


def is_bibd(plan):
    v, blocks = plan.levels[0], [set(block[:, 0].tolist()) for block in plan.blocks]
    k = len(blocks[0])
    if not 1 < k < v or any(len(block) != k for block in blocks) or len(plan) != k * len(blocks):
        return False
    return len({sum({i, j} <= block for block in blocks) for i in range(v) for j in range(i)}) == 1


def test_one_bibd_is_thin_evidence():
    symmetric = Conjecture(hypothesis=is_bibd, conclusion=lambda plan: len(plan.blocks) == plan.levels[0])
    found = symmetric.sweep(levels=3, factors=1, runs=6)
    assert found.scope.startswith("all plans of 6 runs in GF(3)^m")
    assert found.evidence[0] == "Warning: the evidence is thin. The conclusion was tried in only 1 case."


@pytest.mark.parametrize(
    ("held", "tried", "thin"), [(29, 999, True), (30, 999, False), (5, 51, True), (5, 50, False)]
)
def test_where_evidence_becomes_thin(held, tried, thin):
    found = Conjecture(hypothesis=lambda x: x < held, conclusion=lambda: True).over(x=range(tried))
    assert (found.verdict, found.evidence[0].startswith("Warning")) == ("verified", thin)


def test_the_most_cases(monkeypatch):
    monkeypatch.setattr("proofs_check.conjecture.statement._MOST_CASES", 8)
    vectors = Conjecture(conclusion=lambda a: True)
    assert TRUE.over(x=range(8))
    assert vectors.sweep(levels=3, factors=[2])
    with pytest.raises(LimitError, match="over 8 cases"):
        TRUE.over(x=range(9))
    with pytest.raises(LimitError, match="over 8 cases"):
        vectors.sweep(levels=3, factors=2)


def test_the_most_values_are_refused_and_never_cut_short(monkeypatch):
    monkeypatch.setattr("proofs_check.conjecture.family.MOST_VALUES", 5)
    assert Conjecture(conclusion=lambda x: x < 4).over(x=range(5)).verdict == "refuted"
    with pytest.raises(LimitError, match="over 5 values"):
        TRUE.over(x=range(6))


def test_what_is_refused_without_a_count_has_too_many_cases():
    assert min(count_cases(2, 31, 1, ["a"]), count_cases(2, 1, 31, ["plan"])) > 20_000_000
    for size in (30, 31):
        with pytest.raises(LimitError):
            Conjecture(conclusion=lambda a: True).sweep(levels=2, factors=[size])
        assert Conjecture(conclusion=lambda a: True).sweep(levels=2, factors=1, runs=size)


def test_a_scope_too_long_to_list_claims_no_value_that_failed_the_hypothesis():
    even = Conjecture(hypothesis=lambda x: x % 2 == 0, conclusion=lambda: True)
    assert even.over(x=range(400)).scope.endswith("396, 398}")
    assert even.over(x=range(401)).scope == "the 201 cases with x in {0 to 400} that meet the hypothesis"
