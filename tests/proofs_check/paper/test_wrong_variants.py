"""Proof that the checks can fail: every method that checks a claim refutes each wrong variant of it."""

import json

import pytest
from sympy import ZeroMatrix

from proofs_check.claims.claim import Method, Setting, spaces_up_to
from proofs_check.claims.finding import Verdict
from proofs_check.methods.algebra.definitions import Iff, MatrixStatement, equal
from proofs_check.methods.random.models import (
    MAIN_EFFECTS,
    NESTED,
    PARTITIONED,
    PENCILS,
    TWO_PENCILS,
    matrix_checks,
    sources,
)
from proofs_check.paper import section3, theorems
from proofs_check.paper.section3 import X_B, X_T, A, C, F, U, V, X, adjusted, otb, p, q, sum_of_squares
from tests.proofs_check.theorems import PAPER, claim_of


def varied(claim_id, *changes):
    """The checks of one of the paper's theorems, with some text in it replaced."""
    table = json.dumps(PAPER[claim_id], ensure_ascii=False)
    for before, after in zip(changes[::2], changes[1::2], strict=True):
        assert before in table
        table = table.replace(before, after)
    return claim_of(json.loads(table)).checks


def plans(models, write):
    return matrix_checks(MatrixStatement(write), models)


def mean(the):
    return X_B * section3.e_B


def proportional(the):
    return equal(X.T * the.residual(X_T, mean(the)), ZeroMatrix(p, q))


def adjusting(models, after, condition):
    """Theorem 3.1 with another condition."""
    return plans(
        models,
        lambda the: Iff(
            [equal(adjusted(the, X, the.beside(X_T, X_B)), adjusted(the, X, after(the)))], [condition(the)]
        ),
    )


CHANGES = {
    "lem-4.1a: without α ≠ 0": [" and x != 0", ""],
    "lem-4.1a: one point": ["y) == 0", "y) == 1"],
    "lem-4.1a: c for its inverse": ["x != c*y", "y != c*x"],
    "lem-4.1b: s^(t−1)": ["s**dim(V)", "s**(dim(V) - 1)"],
    "lem-4.1b: b anywhere": ["b in perp(V)", "True"],
    "lem-4.1c: s^t": [" - 1)", ")"],
    "lem-4.1c: α for β": ["and y == 0", "and x == 0"],
    "lem-4.1c: c for its inverse": ["x == c*y", "y == c*x"],
    "lem-4.1d: s^(t−1)": [" - 2)", " - 1)"],
    "lem-4.1d: one class allowed": ["not same_class(V, a, b)", "True"],
    "lem-4.1-cases: a gap": ["x == 0 and y == 0", "False"],
    "lem-4.1-cases: an overlap": ["a not in perp(V) and b not in perp(V) and not same", "not same"],
    "lem-4.2a: s^(t+1)": ["s**dim(V)", "s**(dim(V) + 1)"],
    "lem-4.2a: transposed": ["M[x, y]", "M[y, x]"],
    "lem-4.2b: column sums": ["M[x, u]", "M[u, y]"],
    "lem-4.2c: row sums": ["M[u, y]", "M[x, u]"],
    "lem-4.2d: c for its inverse": ["y - c*u", "y - u/c"],
    "lem-4.2e: s^(t−1)": [" - 2)", " - 1)"],
    "lem-4.2e: one class allowed": ["not same_class(V, a, b)", "dim(V) > 1"],
    "thm-4.1: a transposed incidence matrix": ["N(P, a, b)", "N(P, b, a)"],
    "thm-4.1: no shift": ["[x - dot(a, v), y - dot(b, v)]", "[x, y]"],
    "thm-4.1: blocks shifted the other way": ["== r(P, a)[x - dot", "== r(P, a)[x + dot"],
    "cor-4.1: transposed": ["LL(P, a, b)", "LL(P, b, a)"],
    "cor-4.1: N for LL′": ["LL(P, a, b)", "N(P, a, b)"],
    "thm-4.2a: one class outside V⊥": ["not same_class(V, a, b)", "a not in perp(V)"],
    "thm-4.2a: both in V⊥": ["not same_class(V, a, b)", "a in perp(V)"],
    "thm-4.2b-i: only a in V⊥": ["b in perp(V)", "True"],
    "thm-4.2b-i: any one class": ["a in perp(V)", "same_class(V, a, b)", "b in perp(V)", "True"],
    "thm-4.2b-ii-repaired: always aliased": ["constant(P, a - c*b)", "True"],
    "thm-4.2b-ii-repaired: as in P": ["constant(P, a - c*b)", "aliased(P, a, b)"],
    "thm-4.2b-ii-repaired: a + cb": ["(P, a - c*b)", "(P, a + c*b)"],
    "thm-4.2b-ii-repaired: c for its inverse": ["(P, a - c*b)", "(P, a - b/c)"],
    "one-class: c for its inverse": ["c*u + d", "u/c + d"],
    "one-class: as in P": ["otb(expand(P, V), a, b)", "otb(P, a, b)"],
    "thm-2.1: N may be uneven": ["== N(P, a, b)[0, 0]", ">= 0"],
    "thm-2.1: the blocks may be uneven": ["balanced(P, a)", "True", "balanced(P, b)", "True"],
    "rem-2.1: p may be 0": ["p != 0", "True"],
    "thm-2.2: k for r": ["N @ J(b, 1) == r*", "N @ J(b, 1) == k*"],
    "thm-2.3: r² for rk": ["r*k*", "r*r*"],
}
VARIANTS = {
    **{name: varied(name.split(":")[0], *changes) for name, changes in CHANGES.items()},
    "def-2.1: blocks ignored": plans(
        TWO_PENCILS,
        lambda the: Iff([otb(the)], [equal(X.T * the.residual(X_T, mean(the)), ZeroMatrix(p, q))]),
    ),
    "def-2.1: no K": plans(
        TWO_PENCILS, lambda the: Iff([equal(X.T * X_T, X.T * X_B * X_B.T * X_T)], [otb(the)])
    ),
    "lem-3.1a: not adjusted": plans(
        sources(1, 1), lambda the: equal(sum_of_squares(the, X, X_T), the.projector(X))
    ),
    "lem-3.1b: the other way round": plans(
        sources(3, 3), lambda the: equal(sum_of_squares(the, X, X_T), adjusted(the, X_T, X))
    ),
    "lem-3.1c: no correction": plans(
        sources(1, 0), lambda the: equal(sum_of_squares(the, X, X * section3.e), the.projector(X))
    ),
    "lem-3.2: U for Z": plans(
        PARTITIONED, lambda the: equal(the.projector(the.beside(U, V)) - the.projector(V), the.projector(U))
    ),
    "cor-3.1: P_i for P_T": plans(
        sources(1, 4),
        lambda the: equal(adjusted(the, X, X_T), the.projector(the.beside(X_T, X)) - the.projector(X)),
    ),
    "lem-3.3: P_A = P_B": plans(
        NESTED,
        lambda the: Iff(
            [equal(the.projector(A) * C, the.projector(A * F) * C)],
            [equal(the.projector(A), the.projector(A * F))],
        ),
    ),
    "thm-3.1a: blocks left out": adjusting(MAIN_EFFECTS, mean, proportional),
    "thm-3.1a: OTB suffices": adjusting(MAIN_EFFECTS, mean, otb),
    "thm-3.1b: proportional frequencies": adjusting(MAIN_EFFECTS, lambda the: X_B, proportional),
    "rem-3.2: proportional frequencies": adjusting(PENCILS, lambda the: X_B, proportional),
    "rem-3.2a: OTB suffices": adjusting(PENCILS, mean, otb),
}
SETTING = Setting(spaces_up_to({2: 2, 3: 3, 4: 2, 5: 2}), examples=1000)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "method"), [(name, m) for name, checks in VARIANTS.items() for m in checks])
def test_the_variant_is_refuted(name, method):
    if name.startswith("thm-2.1") and method is Method.EXHAUSTIVE:  # it sweeps only plans of a few runs
        assert not VARIANTS[name][method](SETTING)
        return
    finding = VARIANTS[name][method](SETTING)
    unsure = method is Method.SYMBOLIC  # it has no case to show
    assert finding.verdict is (Verdict.UNDECIDED if unsure else Verdict.REFUTED), finding


def test_a_trial_catches_a_false_assumption():
    checks = plans(TWO_PENCILS, lambda the: equal(the.named("N", 2 * X.T * X_T), 2 * X.T * X_T))
    assert "it is assumed that N = " in checks[Method.RANDOM](SETTING).evidence[0]


def test_each_variant_meets_every_method_of_its_claim():
    claims = {claim.id: claim for claim in (*theorems.section_2(), *section3.claims(), *theorems.section_4())}
    by_claim = {name.split(":")[0]: checks for name, checks in VARIANTS.items()}
    assert claims.keys() - by_claim.keys() == {"thm-4.2b-ii"}
    for claim_id in claims.keys() & by_claim.keys():
        assert by_claim[claim_id].keys() == claims[claim_id].checks.keys()


def test_only_fields_of_order_four_or_more_tell_c_from_its_inverse():
    check = VARIANTS["lem-4.2d: c for its inverse"][Method.EXHAUSTIVE]
    assert check(Setting(spaces_up_to({2: 3, 3: 3}))).verdict is Verdict.VERIFIED
    assert check(Setting(((4, 1),))).verdict is Verdict.REFUTED
