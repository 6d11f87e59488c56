"""False statements that hide where a method does not look. None may hold in a scope that has its fault."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from proofs_check.methods.aliasing import occupancies
from proofs_check.methods.criteria import check_criterion
from proofs_check.methods.designs import DesignStatement, check_designs
from proofs_check.methods.generic import generic_expansion
from proofs_check.methods.incidences import counted_expansion
from proofs_check.methods.multiples import check_same_pencil
from proofs_check.methods.situation import Triple, elements
from proofs_check.methods.statements import AllPairs, CountCase, Equation, Identity
from proofs_check.paper.section4 import LEMMA_4_1, THEOREM_4_2B_II, THEOREM_4_2B_II_REPAIRED

from proofs_check.claims.claim import Method, Setting, spaces_up_to
from proofs_check.methods import exhaustive, symbolic
from proofs_check.methods.sweep.expectation import representatives
from proofs_check.paper import section2, section4
from verifier import Field, block_incidence, strategies, subspaces

SETTING = Setting(spaces_up_to({2: 5, 3: 3, 4: 2, 7: 2}), examples=60)


def by_identity(identity):
    return exhaustive.check_identity(identity, LEMMA_4_1, SETTING)


def by_alias_rule(rule, setting=SETTING):
    return exhaustive.check_alias_rule(rule, LEMMA_4_1, setting)


def with_case(label, **changes):
    return tuple(replace(case, **changes) if case.label == label else case for case in LEMMA_4_1)


def false_count(where):
    """Part (b) is one too many, but only there."""
    true = LEMMA_4_1[3]
    false = CountCase("b", "more", lambda x, α, β: true.applies(x, α, β) and where(x), lambda s, t: s**t + 1)
    return section4.count_checks((*LEMMA_4_1, false), "b")


def false_identity(where):
    def equations(x, P, VP):
        return [Equation("n", VP.N.sum(), (x.s**x.t + bool(where(x))) * P.N.sum())]

    return section4.identity_checks(Identity(lambda x: True, equations))


def false_clause(where):
    return section4.identity_checks(Identity(where, lambda x, P, VP: [Equation("n", VP.N[0, 0], -1)]))


def false_alias_rule(where):
    def agree(x, one, other):
        return section4.same_difference(x, one, other) and not where(x)

    return section4.alias_checks(replace(THEOREM_4_2B_II_REPAIRED, aliased=AllPairs(agree)))


NARROWED = {
    "s = 7": (lambda x: x.s == 7, "refuted"),
    "s = 4": (lambda x: x.s == 4, "refuted"),
    "t = 3": (lambda x: x.t == 3, "refuted"),
    "m ≥ 5 and t = 1": (lambda x: x.t == 1 and x.V.m >= 5, "undecided"),
    "m ≥ 5": (lambda x: x.m >= 5, "undecided"),
    "a = b": (lambda x: x.a == x.b, "undecided"),
    "t = 0": (lambda x: x.t == 0, "refuted"),
}


@pytest.mark.slow
@pytest.mark.parametrize("form", [false_count, false_identity, false_clause, false_alias_rule])
@pytest.mark.parametrize("name", NARROWED)
def test_a_statement_that_is_false_in_a_narrow_range(form, name):
    where, expected = NARROWED[name]
    if (form, name) == (false_alias_rule, "t = 0"):
        expected = "verified"  # with t = 0 nothing lies outside V⊥, so the rule is the true one
    checks = form(where)
    assert checks[Method.EXHAUSTIVE](SETTING).verdict == expected
    if Method.SYMBOLIC in checks:
        assert checks[Method.SYMBOLIC](SETTING).verdict == "undecided"
    if expected == "undecided":
        assert checks[Method.RANDOM](SETTING).verdict == "undecided"


@pytest.mark.parametrize("form", [false_count, false_clause])
def test_a_hypothesis_that_never_holds(form):
    assert {check(SETTING).verdict for check in form(lambda x: False).values()} == {"undecided"}


@pytest.mark.slow
def test_a_statement_with_no_equations_has_not_held():
    silent = section4.identity_checks(Identity(lambda x: True, lambda x, P, VP: []))
    assert {check(SETTING).verdict for check in silent.values()} == {"undecided"}
    assert check_designs(DesignStatement(lambda d: []), SETTING).verdict == "undecided"


@pytest.mark.parametrize(
    ("when", "scope"),
    [
        (lambda x: True, "up to 2^5, 3^3, 4^2 and 7^2"),
        (lambda x: x.s == 3, "up to 3^3"),
        (lambda x: x.t == 3, "in 2^3 to 2^5 and 3^3"),
    ],
)
def test_a_scope_names_only_where_the_hypothesis_held(when, scope):
    assert (
        by_identity(replace(section4.COROLLARY_4_1, when=when)).scope == f"every plan, all V, a and b {scope}"
    )
    lemma = (
        *LEMMA_4_1,
        CountCase("e", "(e)", lambda x, α, β: when(x) and x.a_in_perp and α != 0, lambda s, t: 0),
    )
    assert exhaustive.check_counts(lemma, "e", SETTING).scope == f"all V, a and b {scope}"


def test_the_count_by_field_is_that_of_the_triples():
    found = exhaustive.check_identity(section4.THEOREM_4_2A, LEMMA_4_1, Setting(((3, 2),)))
    vectors = list(itertools.product(range(3), repeat=2))
    held = sum(
        V.effect_class(a) != V.effect_class(b) for V in subspaces(3, 2) for a in vectors for b in vectors
    )
    assert found.evidence[-1] == f"By field, the hypothesis held: GF(3) {held} times."


def test_spaces_with_a_gap_are_not_called_up_to():
    found = exhaustive.check_counts(LEMMA_4_1, "b", Setting(((2, 1), (2, 3))))
    assert found.scope == "all V, a and b in 2^1 and 2^3"


@pytest.mark.parametrize(("s", "m"), [(2, 3), (3, 2), (4, 2)])
def test_a_representative_has_the_situation_of_every_triple_that_it_stands_for(s, m):
    vectors = list(itertools.product(range(s), repeat=m))
    actual = Counter(Triple(V, a, b).situation for V in subspaces(s, m) for a in vectors for b in vectors)
    swept = exhaustive.sweep_of(LEMMA_4_1, exhaustive.Space(s, m), SETTING).pairs
    assert actual == {representatives(s, t)[kind].situation: n for (t, kind), n in swept.items()}


@pytest.mark.parametrize(
    "false_where",
    [
        lambda P: P.N[0, 0] == 5,
        lambda P: P.N.sum() > 100,
        lambda P: not P.N[0, 1],
        lambda P: P.N[0, 0] in {7},
        lambda P: float(P.N[0, 0]) > 9,
        lambda P: P.N[0, 0] % 2,
        lambda P: P.La.shape[1] > 2,
    ],
)
def test_a_statement_cannot_branch_on_the_generic_plan(false_where):
    identity = Identity(lambda x: True, lambda x, P, VP: [Equation("n", 1 if false_where(P) else 0, 0)])
    assert by_identity(identity).verdict == "undecided"


def test_a_float_decides_nothing():
    identity = Identity(
        lambda x: True, lambda x, P, VP: [Equation("n", VP.N.sum(), x.s**x.t * 1.0 * P.N.sum())]
    )
    assert {check(SETTING).verdict for check in section4.identity_checks(identity).values()} == {"undecided"}


@pytest.mark.parametrize("identity", [section4.THEOREM_4_1, section4.COROLLARY_4_1])
def test_one_side_comes_from_the_definition_of_the_expansion(identity, monkeypatch):
    """With a wrong table of counts, the other side must disagree."""
    true = Triple.situation.func

    def doubled(triple):
        x = true(triple)
        return replace(x, weighted_shifts=tuple((2 * n, p, q) for n, p, q in x.weighted_shifts))

    monkeypatch.setattr(Triple, "situation", property(doubled))
    assert exhaustive.check_identity(identity, LEMMA_4_1, Setting(((3, 2),))).verdict == "refuted"


@given(st.data(), st.sampled_from([2, 3, 4]))
def test_the_generic_expansion_specialises_to_the_one_that_is_built(data, s):
    triple = data.draw(st.sampled_from(list(representatives(s, 2).values())))
    plan = data.draw(strategies.plans(s, triple.V.m))
    generic, counted = generic_expansion(triple), counted_expansion(plan, triple)
    values = [
        *counted.P.N.flat,
        *counted.P.LL.flat,
        *counted.P.defect.flat,
        *block_incidence(plan, triple.a)[:, 0],
    ]

    def value(entry):
        terms = ((c, values[monomial.index(1)]) for monomial, c in entry.expression.items())
        return sum(int(c) * x for c, x in terms)

    for name in ("N", "ra", "rb", "LL", "defect"):
        assert list(map(value, getattr(generic.VP, name).flat)) == list(getattr(counted.VP, name).flat)


def test_the_false_theorem_in_large_fields_only():
    rule = replace(THEOREM_4_2B_II, when=lambda x: x.s >= 7 and THEOREM_4_2B_II.when(x))
    assert by_alias_rule(rule).verdict == "refuted"
    assert by_alias_rule(rule, Setting(((3, 2),))).verdict == "undecided"


def test_an_alias_rule_holds_only_where_its_given_was_met():
    assert by_alias_rule(replace(THEOREM_4_2B_II_REPAIRED, given=lambda N: False)).verdict == "undecided"
    found = by_alias_rule(replace(THEOREM_4_2B_II_REPAIRED, given=lambda N: len(N) == 3))
    assert (found.verdict, found.scope) == ("verified", "every plan, all V, a and b in 3^2 to 3^3")


def test_an_alias_rule_that_pairs_do_not_decide():
    def false_for_five_cells(x, N):
        return THEOREM_4_2B_II_REPAIRED.aliased(x, N) != (N.sum() == 5)

    rule = replace(THEOREM_4_2B_II_REPAIRED, aliased=false_for_five_cells)
    verdicts = [by_alias_rule(rule, Setting(((s, 2),))).verdict for s in (2, 3, 4)]
    assert verdicts == ["verified", "refuted", "undecided"]
    assert [len(occupancies(s)) for s in (2, 3)] == [2**4 - 1, 2**9 - 1]


def test_a_mismatch_of_another_part_may_hide_one():
    lemma = (*LEMMA_4_1, CountCase("e", "(e)", lambda x, α, β: x.both_in_perp, lambda s, t: 1))
    verdicts = [exhaustive.check_counts(lemma, part, Setting(((3, 2),))).verdict for part in "bde"]
    assert verdicts == ["undecided", "verified", "refuted"]


@pytest.mark.parametrize(
    "lemma",
    [
        with_case("(d)", size=lambda s, t: s ** (t - 2) + (s == 11)),
        with_case("(d)", size=lambda s, t: s ** (min(t, 9) - 2)),
        with_case("(d)", applies=lambda x, α, β: LEMMA_4_1[-1].applies(x, α, β) or (α != 0 and α + α == 0)),
        with_case("(d)", applies=lambda x, α, β: LEMMA_4_1[-1].applies(x, α, β) or (α != 0 and α == β)),
        with_case("(d)", applies=lambda x, α, β: LEMMA_4_1[-1].applies(x, α, β) or len(x.ratios) == 11),
        with_case("(d)", applies=lambda x, α, β: LEMMA_4_1[-1].applies(x, α, β) or α in {10}),
    ],
)
def test_expressions_in_s_and_t_take_no_special_case_for_granted(lemma):
    assert symbolic.check_counts(lemma, "d").verdict == "undecided"


def also_at_a_nonzero_level(where):
    """Part (b), with cells that have no point added to it."""
    true = LEMMA_4_1[3].applies
    return with_case("(b)", applies=lambda x, α, β: true(x, α, β) or (x.both_in_perp and α != 0 and where(x)))


def three_nonzero_ratios(x):
    some = x.some_ratio
    return some(lambda c: some(lambda d: some(lambda e: c * d * e * (c - d) * (d - e) * (c - e) != 0)))


@pytest.mark.parametrize(
    "where",
    [
        lambda x: sum(1 for _ in x.ratios) > 3,
        lambda x: any(place == 3 for place, _ in enumerate(x.ratios)),
        lambda x: len([c for c in x.ratios if c != 0]) == 1,
        lambda x: any(c * d * (c - d) != 0 for c in x.ratios for d in x.ratios),
        lambda x: x.some_ratio(lambda c: x.some_ratio(lambda d: c * d * (c - d) != 0)),
        three_nonzero_ratios,
        lambda x: x.some_ratio(lambda c: c * c * c != c),
        lambda x: x.some_ratio(lambda c: c != 0 and c != 1 and c + 1 != 0),
    ],
)
def test_a_field_of_open_order_cannot_be_counted(where):
    lemma = also_at_a_nonzero_level(where)
    assert exhaustive.check_counts(lemma, "b", Setting(((2, 1), (4, 1)))).verdict == "refuted"
    assert symbolic.check_counts(lemma, "b").verdict == "undecided"


@pytest.mark.parametrize(
    "condition",
    [lambda c: 2 * c != c + c, lambda c: -1 * c != -c, lambda c: c * c == -1, lambda c: c / -1 == 5],
)
def test_a_number_that_names_no_element_decides_nothing(condition):
    checks = section4.count_checks(also_at_a_nonzero_level(lambda x: x.some_ratio(condition)), "b")
    assert not any(check(SETTING) for check in checks.values())


def test_a_division_that_may_be_by_zero_is_not_cancelled():
    lemmas = [
        with_case("(b)", size=lambda s, t: s**t * (t - 2) / (t - 2)),
        with_case("(b)", size=lambda s, t: s**t * (s - 3) ** -1 * (s - 3)),
        also_at_a_nonzero_level(lambda x: x.some_ratio(lambda c: (c - 1) / (c - 1) != 1)),
    ]
    assert {symbolic.check_counts(lemma, "b").verdict for lemma in lemmas} == {"undecided"}
    assert symbolic.check_counts(with_case("(d)", size=lambda s, t: s**t / s**2), "d")
    identity = Identity(lambda x: True, lambda x, P, VP: [Equation("n", P.N[0, 0] / P.N[0, 0], 1)])
    assert "may be zero" in by_identity(identity).evidence[0]


def test_a_criterion_must_be_linear_and_possible_to_meet():
    def check(overall):
        return check_criterion(replace(section2.THEOREM_2_1, overall=overall), SETTING)

    assert check(lambda N: [Equation("n", N.sum(), 0)]).verdict == "undecided"
    assert check(lambda N: [Equation("n", n, 2) for n in N.flat]).verdict == "undecided"
    assert check(lambda N: [Equation("n", n * n, N[0, 0] * n) for n in N.flat]).verdict == "undecided"
    found = check(lambda N: section2.all_equal("N", N) if len(N) == 3 else [Equation("n", N.sum(), 0)])
    assert (found.verdict, found.scope) == ("verified", "every plan of equal blocks, for s = 3")


def test_the_scopes_of_section_2():
    found = check_designs(
        DesignStatement(section2.theorem_2_2, given=lambda d: d.v == 3 and d.b == 2), SETTING
    )
    assert found.scope == "all pairs of designs with (v, b, r, k) = (3, 2, 2, 3)"
    assert (
        check_designs(DesignStatement(section2.theorem_2_2, lambda d: False), SETTING).verdict == "undecided"
    )
    found = check_same_pencil(replace(section2.REMARK_2_1, when=lambda a, p: p > 2), SETTING)
    assert found.scope == "all a and p up to 4^2 and 7^2"


def test_every_operator_of_an_element_is_the_fields():
    field = Field(4)
    for x, n in itertools.product(elements(field)[1:], range(4)):
        expected = field.neg[x], field.add[n, x], field.sub[n, x], field.mul[n, x], field.mul[n, field.inv[x]]
        assert np.array_equal([-x, n + x, n - x, n * x, n / x], expected)
        assert (x**3, x**2, x**-1) == (1, x * x, 1 / x)
