import itertools

import pytest

from proofs_check import Conjecture, Finding, Verdict
from proofs_check.conjecture.spaces import all_cases, count_cases
from tests import plain
from verifier import (
    Field,
    InputError,
    LimitError,
    Pencil,
    Plan,
    Subspace,
    is_aliased,
    is_confounded,
    is_otb,
    replication,
    subspaces,
)


def test_a_true_conjecture_is_verified_in_its_scope():
    finding = Conjecture(
        hypothesis=lambda V, a, b: a in V and b in V.orthocomplement(),
        conclusion=lambda V, a, b: V.field.dot(a, b) == 0,
    ).sweep(levels=[3, 4], factors=2)
    assert (finding.verdict, finding.scope) == (
        Verdict.VERIFIED,
        "all V and nonzero a and b in GF(3)^m and GF(4)^m for m = 2",
    )
    lines, cases = 4 * 2**2 + 5 * 3**2, 2 * 2**2 + 2 * 3**2 + 6 * 8**2 + 7 * 15**2
    assert finding.evidence == (
        f"The hypothesis held in {lines} of {cases:,} cases.",
        f"The cases in which the hypothesis held: {4 * 2**2} over GF(3) and {5 * 3**2} over GF(4).",
    )


def test_a_scope_names_only_where_the_hypothesis_held():
    def scope(hypothesis):
        return (
            Conjecture(hypothesis=hypothesis, conclusion=lambda: True)
            .sweep(levels=[2, 3, 5], factors=3)
            .scope
        )

    assert scope(lambda V: V.field.order == 3) == "all V in GF(3)^m for m ≤ 3"
    assert scope(lambda V: V.field.order**V.m < 10) == (
        "all V in GF(2)^m for m ≤ 3, and in GF(3)^m for m ≤ 2, and in GF(5)^m for m ≤ 1"
    )
    assert scope(lambda V: V.m > 1 and V.field.order == 2) == "all V in GF(2)^m for 2 ≤ m ≤ 3"
    assert scope(lambda V: V.m != 2 and V.field.order == 2) == "all V in GF(2)^m for m = 1 and 3"


@pytest.mark.parametrize(("sizes", "words"), [({1, 2}, "up to 2"), ({2}, "2"), ({1, 3}, "1 or 3")])
def test_a_scope_names_only_the_runs_at_which_the_hypothesis_held(sizes, words):
    conjecture = Conjecture(hypothesis=lambda plan: len(plan) in sizes, conclusion=lambda: True)
    assert conjecture.sweep(levels=2, factors=1, runs=3).scope.startswith(f"all plans of {words} runs in")


@pytest.mark.slow
def test_fuzzing_counts_by_field():
    finding = Conjecture(hypothesis=lambda a: max(a) > 1, conclusion=lambda a: True).fuzz(levels=[2, 5])
    assert ": 0 over GF(2) and " in finding.evidence[-1]


@pytest.mark.parametrize(
    ("hypothesis", "conclusion", "swept"),
    [
        ("proved", "verified", "verified"),
        ("proved", "tested", "tested"),
        ("tested", "proved", "tested"),
        ("proved", "undecided", "undecided"),
        ("undecided", "proved", "undecided"),
        ("refuted", "refuted", "undecided"),
        ("tested", "refuted", "undecided"),
        ("proved", "refuted", "refuted"),
    ],
)
def test_a_finding_as_an_answer_passes_its_weakness_on(hypothesis, conclusion, swept):
    def answer(verdict):
        return lambda V: (
            Finding(Verdict(verdict), "its scope", ()) if V.dimension else hypothesis != "refuted"
        )

    conjecture = Conjecture(hypothesis=answer(hypothesis), conclusion=answer(conclusion))
    assert conjecture.sweep(levels=2, factors=2).verdict == swept
    assert conjecture.fuzz(examples=20).verdict == swept.replace("verified", "tested")


def test_a_sweep_gives_a_smallest_counterexample():
    finding = Conjecture(conclusion=lambda V: V.orthocomplement() != V).sweep(levels=[3, 4], factors=4)
    assert (bool(finding), finding.counterexample) == (False, {"V": Subspace(4, "11")})


def test_plans_are_swept_once_each():
    seen = []
    Conjecture(conclusion=lambda plan: seen.append(str(plan)) is None).sweep(levels=2, factors=1, runs=2)
    assert seen == ["0", "1", "0 0", "0 1", "1 1", "0 | 0", "0 | 1", "1 | 1"]


def test_fuzzing_shrinks():
    finding = Conjecture(conclusion=lambda plan: is_otb(plan, "A", "A")).fuzz(levels=3)
    assert finding.counterexample["plan"] in (Plan(["0 1"], levels=3), Plan(["1 0"], levels=3))


def test_fuzzing_reaches_otb_pairs():
    symmetric = Conjecture(
        hypothesis=lambda plan, a, b: is_otb(plan, a, b), conclusion=lambda plan, a, b: is_otb(plan, b, a)
    )
    assert symmetric.fuzz(examples=30).verdict is Verdict.TESTED


def test_a_hypothesis_that_never_held():
    empty = Conjecture(hypothesis=lambda V: V.dimension > V.m, conclusion=lambda V: True)
    assert empty.sweep(levels=2, factors=2).verdict is empty.fuzz(examples=10).verdict is Verdict.UNDECIDED


def test_an_error_in_a_conjecture_is_no_verdict():
    with pytest.raises(ZeroDivisionError, match="while trying V = <0>"):
        Conjecture(conclusion=lambda V: 1 / V.dimension).sweep(levels=2, factors=1)


def test_bad_conjectures():
    with pytest.raises(InputError, match="not W"):
        Conjecture(conclusion=lambda W: True).sweep(levels=2, factors=1)
    with pytest.raises(InputError, match="returned None"):
        Conjecture(conclusion=lambda V: None).sweep(levels=2, factors=1)
    with pytest.raises(InputError, match="type generator; it must say true or false"):
        Conjecture(conclusion=lambda V: (v in V for v in V.basis)).sweep(levels=2, factors=1)
    with pytest.raises(LimitError, match="fuzz it"):
        Conjecture(conclusion=lambda V, a, b: True).sweep(levels=3, factors=7)


def test_a_scope_says_which_cases_are_never_tried():
    in_order = Conjecture(conclusion=lambda plan: plan.block_sizes[0] >= plan.block_sizes[-1])
    assert in_order.sweep(levels=2, factors=1, runs=3).scope.endswith("in one order of its blocks and runs")
    small = Conjecture(conclusion=lambda V: V.dimension <= 3)
    assert small.fuzz(levels=2, factors=5, examples=20).scope.endswith("with V of dimension up to 3")


@pytest.mark.parametrize("s", [3, 4])
def test_a_sweep_skips_no_case(s):
    seen = []
    Conjecture(conclusion=lambda V, a, b: seen.append((V, a, b)) is None).sweep(levels=s, factors=[2])
    vectors = [x for x in itertools.product(range(s), repeat=2) if any(x)]
    assert len(seen) == len(set(seen))
    assert set(seen) == set(itertools.product(subspaces(s, 2), vectors, vectors))


def test_one_case_that_breaks_every_symmetry_is_found():
    odd = {"V": Subspace(4, "123"), "a": (3, 0, 2), "b": (2, 3, 3)}
    found = Conjecture(conclusion=lambda V, a, b: (a, b, V) != (odd["a"], odd["b"], odd["V"]))
    assert found.sweep(levels=4, factors=3).counterexample == odd


@pytest.mark.slow
@pytest.mark.parametrize("s", [4, 9])
def test_a_sweep_counts_what_the_definition_counts(s):
    def together(V, a, b):
        perp = V.orthocomplement().basis
        return plain.span(s, [a, *perp], 2) == plain.span(s, [b, *perp], 2)

    found = Conjecture(
        hypothesis=lambda V, a: V.effect_class(a) == V.effect_class((1, 2)),
        conclusion=lambda V, a: together(V, a, (1, 2)),
    ).sweep(levels=s, factors=[2])
    cases = [together(**case, b=(1, 2)) for case in all_cases(Field(s), 2, 1, ["V", "a"])]
    assert found.evidence[-1] == f"The hypothesis held in {sum(cases)} of {len(cases)} cases."


@pytest.mark.parametrize(("s", "m", "runs"), [(2, 1, 5), (3, 1, 4), (2, 2, 3)])
def test_the_cases_are_counted_exactly(s, m, runs):
    names = ["plan", "V", "a"]
    assert count_cases(s, m, runs, names) == len(list(all_cases(Field(s), m, runs, names)))


def test_a_run_can_start_at_a_given_m():
    wide = Conjecture(conclusion=lambda V: V.m > 1)
    assert str(wide.sweep(levels=3, factors=range(2, 4))).startswith(
        "verified (all V in GF(3)^m for 2 ≤ m ≤ 3)"
    )
    assert wide.fuzz(factors=[2, 3], examples=20).verdict is Verdict.TESTED
    assert wide.sweep(levels=3, factors=3).verdict is wide.fuzz(factors=3).verdict is Verdict.REFUTED


@pytest.mark.parametrize(
    "wrong",
    [{"levels": []}, {"factors": []}, {"factors": 0}, {"factors": [0, 1]}, {"factors": 2.5}, {"progress": 1}],
)
def test_bad_ranges(wrong):
    conjecture = Conjecture(conclusion=lambda V: True)
    for method in (conjecture.sweep, conjecture.fuzz):
        with pytest.raises(InputError, match=next(iter(wrong))):
            method(**{"levels": 2, "factors": 2} | wrong)


def test_progress(monkeypatch, capsys):
    conjecture, lines = Conjecture(conclusion=lambda V: True), []
    conjecture.sweep(levels=2, factors=2)
    monkeypatch.setattr("proofs_check.conjecture.meter.SECONDS_BETWEEN", 0)
    conjecture.sweep(levels=2, factors=2, progress=None)
    conjecture.sweep(levels=2, factors=2, progress=lines.append)
    assert lines[-1].startswith("sweeping GF(2)^2: 6 of 7 cases done, about ")
    assert capsys.readouterr() == ("", "")
    conjecture.fuzz(examples=5)
    conjecture.over(V=[1, 2])
    out, err = capsys.readouterr()
    assert not out
    assert "fuzzing: 4 of 5 cases done" in err
    assert "trying each V: 1 of 2 cases done" in err


def distinct(field, a, b):
    return Pencil(field, a) != Pencil(field, b)


def otb_though_neither_is_confounded(plan, a, b):
    return is_otb(plan, a, b) and not is_confounded(plan, a) and not is_confounded(plan, b)


STRUCTURED = {
    "one class": lambda V, a, b: (
        V.effect_class(a) == V.effect_class(b) and any(V.restrict(a)) and distinct(V.field, a, b)
    ),
    "two classes": lambda V, a, b: V.effect_class(a) != V.effect_class(b),
    "OTB": otb_though_neither_is_confounded,
    "A and B OTB": lambda plan: len(plan.names) > 1 and otb_though_neither_is_confounded(plan, "A", "B"),
    "aliased": lambda plan, a, b: (
        is_aliased(plan, a, b) and distinct(plan.field, a, b) and bool(replication(plan, a).all())
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("s", [3, 4, 9])
@pytest.mark.parametrize("name", STRUCTURED)
def test_fuzzing_meets_a_structured_hypothesis_and_says_how_often(name, s):
    met = []
    found = Conjecture(hypothesis=STRUCTURED[name], conclusion=lambda: met.append(1) is None).fuzz(levels=s)
    assert len(met) >= 10
    assert found.evidence[-2].startswith(
        f"The hypothesis held in {len(met)} of 200 trials ({len(met) / 200:.0%})"
    )


def test_fuzzing_says_how_few_cases_were_distinct():
    found = Conjecture(conclusion=lambda a: True).fuzz(levels=2, factors=1)
    assert found.evidence[0].endswith("thin. The conclusion was tried in only 1 distinct case.")
    assert found.evidence[1].endswith("(100%): 1 distinct case, in 2^1.")


@pytest.mark.slow
def test_a_plan_built_to_a_pattern_is_shrunk():
    found = Conjecture(
        hypothesis=lambda plan, a, b: is_aliased(plan, a, b) and distinct(plan.field, a, b),
        conclusion=lambda plan, a, b: is_otb(plan, a, b),
    ).fuzz(levels=9)
    assert (len(found.counterexample["plan"]), found.evidence[1]) == (2, "The field is GF(9).")
