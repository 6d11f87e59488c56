"""A theorem over the tables of a sweep. False statements hide where it might not look."""

import itertools
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs_check.claims.claim import Setting, spaces_up_to
from proofs_check.methods.random.cases import cases
from proofs_check.methods.sweep import tables
from proofs_check.methods.sweep.expectation import Triple, representatives
from proofs_check.methods.sweep.generic import FIBRE, A, B, Fibre, Generic
from proofs_check.methods.sweep.shards import SweptSpace
from proofs_check.methods.sweep.symbolic import check_counts
from proofs_check.methods.sweep.tables import sweep_of, sweep_theorem
from proofs_check.statements.evaluator import Effort, Evaluator
from tests.proofs_check.theorems import statement
from verifier import Field, subspaces

SETTING = Setting(spaces_up_to({2: 5, 3: 3, 4: 2, 7: 2}))
COUNT = "sum(1 for v in V if dot(a, v) == x and dot(b, v) == y)"
COUNTED = f"implies(a in perp(V) and b in perp(V) and x == 0 and y == 0, {COUNT} == s**dim(V))"
IDENTITY = "sum(N(expand(P, V), a, b)[u, w] for u in F for w in F) == s**dim(V)*runs(P)"


@pytest.mark.slow
@pytest.mark.parametrize("true", [COUNTED, IDENTITY])
@pytest.mark.parametrize("where", ["s == 7", "s == 4", "dim(V) == 3", "dim(V) == 0", "m >= 5", "a == b"])
def test_a_statement_that_is_false_in_a_narrow_range(true, where):
    said = statement(f"{true} and not {where}")
    assert sweep_theorem(said, SETTING).verdict == "refuted"
    assert check_counts(said).verdict == "undecided"


@pytest.mark.parametrize(
    "then", ["N(P, a, b)[0, 0] != 5", "runs(P) <= 100", "defect(P, b, a)[0, 1] == defect(P, a, b)[0, 1]"]
)
def test_the_generic_plan_is_not_taken_for_one_plan(then):
    assert sweep_theorem(statement("a in perp(V) or b in perp(V)", then), SETTING).verdict == "refuted"


@pytest.mark.parametrize(
    ("given", "scope"),
    [
        ("True", "up to 2^5, 3^3, 4^2 and 7^2"),
        ("s == 3", "up to 3^3"),
        ("dim(V) == 3", "in 2^3 to 2^5 and 3^3"),
    ],
)
def test_a_scope_names_only_where_the_hypothesis_held(given, scope):
    assert sweep_theorem(statement(given, IDENTITY), SETTING).scope == f"every plan, all V, a and b {scope}"


def test_a_hypothesis_that_never_holds():
    assert sweep_theorem(statement("False", IDENTITY), SETTING).verdict == "undecided"
    assert check_counts(statement("s == s + 1", COUNTED)).verdict == "undecided"


def test_both_sides_of_the_largest_generic_field(monkeypatch):
    monkeypatch.setattr(tables, "LARGEST_GENERIC_FIELD", 3)
    assert [sweep_theorem(statement(IDENTITY), Setting(((s, 1),))).verdict for s in (3, 4)] == [
        "verified",
        "undecided",
    ]


def test_the_count_by_field_is_that_of_the_triples():
    said = statement("not same_class(V, a, b)", "otb(expand(P, V), a, b)")
    vectors = list(itertools.product(range(3), repeat=2))
    held = sum(
        V.effect_class(a) != V.effect_class(b) for V in subspaces(3, 2) for a in vectors for b in vectors
    )
    assert (
        f"The triples in which the hypothesis held: {held} over GF(3)."
        in sweep_theorem(said, Setting(((3, 2),))).evidence
    )


@pytest.mark.parametrize(("s", "m"), [(2, 3), (3, 2), (4, 2)])
def test_a_representative_has_the_table_of_every_triple_that_it_stands_for(s, m):
    def table(triple):
        return frozenset(triple.table().items())

    vectors = list(itertools.product(range(s), repeat=m))
    actual = Counter(table(Triple(V, a, b)) for V in subspaces(s, m) for a in vectors for b in vectors)
    swept = sweep_of(SweptSpace(s, m), SETTING).pairs
    assert actual == {table(representatives(s, t)[kind]): n for (t, kind), n in swept.items()}


@given(st.data())
def test_the_generic_expansion_specialises_to_the_one_that_is_built(data):
    said = statement("otb(expand(P, V), a, b) or LL(P, a, b)[0, 0] == 0")
    case = data.draw(cases(said, [Field(3), Field(4)]))
    P, V, a, b = (case.values[name] for name in "PVab")
    plain = Evaluator(case, Effort(10**7))
    counts = Triple(V, a, b).table()
    generic = Generic(said, case.field, list(counts), Effort(10**7))
    expansion = next(node for node in said.walk() if node.operation == "expand")
    expanded = generic.value(expansion, {FIBRE: Fibre(V.dimension, counts[0, 0])})
    actual = {"n": plain.incidence(P, a, b), "ll": plain.concurrence(P, a, b), "d": plain.defect(P, a, b)}

    def value(entry):
        total = 0
        for monomial, coefficient in entry.items():
            kind, x, y = str(entry.ring.symbols[monomial.index(1)]).split("_")
            total += int(coefficient) * actual[kind[:-1]][int(x), int(y)]
        return total

    for name in ("incidence", "concurrence", "defect"):
        built = getattr(plain, name)(plain.expand(P, V), a, b)
        symbolic = getattr(generic, name)(expanded, A, B)
        assert all(value(entry) == built[cell] for cell, entry in symbolic.items())


@pytest.mark.parametrize(
    "false_where",
    [
        "s == 11",
        "dim(V) == 9",
        "x != 0 and x + x == 0",
        "x != 0 and x == y",
        "x*x*x != x",
        "any(u != 0 and u != 1 and u + 1 != 0 for u in F)",
        "any(u*w*(u - w) != 0 for u in F for w in F)",
        "all(u*u == u for u in F)",
        "sum(1 for u in F) == 11",
        "a + a in perp(V) and a not in perp(V)",
        "same_class(V, a + b, a - b) and not same_class(V, a, b)",
        "(x - 1)/(x - 1) != 1",
        "(dim(V) - 2)/(dim(V) - 2) != 1",
    ],
)
def test_expressions_in_s_and_t_take_no_special_case_for_granted(false_where):
    assert check_counts(statement(COUNTED))
    assert check_counts(statement(f"{COUNTED} and not ({false_where})")).verdict == "undecided"
