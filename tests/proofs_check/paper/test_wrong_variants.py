"""Proof that the checks can fail: every method that checks a claim refutes each wrong variant of it."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from proofs_check.methods.designs import DesignStatement, check_designs
from proofs_check.methods.multiples import check_same_pencil
from proofs_check.methods.statements import Equation
from proofs_check.paper.section4 import LEMMA_4_1, LEMMA_4_2, lemma_4_2, one_class_outside, shifted_sum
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
from proofs_check.paper import section2, section3, section4
from proofs_check.paper.section3 import X_B, X_T, A, C, F, U, V, X, adjusted, otb, p, q, sum_of_squares


def count(label, part, **changes):
    """Lemma 4.1 with one case changed."""
    lemma = tuple(replace(case, **changes) if case.label == label else case for case in LEMMA_4_1)
    return section4.count_checks(lemma, part)


def identity(true, **changes):
    return section4.identity_checks(replace(true, **changes))


def matrix(part, entry):
    return section4.identity_checks(lemma_4_2(LEMMA_4_2[part].when, entry))


def entries(left, right):
    """Equations that say left(VP)[α, β] = right(x, P, α, β)."""
    return lambda x, P, VP: (Equation("entry", left(VP)[α, β], right(x, P, α, β)) for α, β in x.cells)


def alias(**changes):
    return section4.alias_checks(replace(section4.THEOREM_4_2B_II_REPAIRED, **changes))


def constant(level):
    return lambda x, N: len({level(x, x.F[α], x.F[β]) for α, β in np.argwhere(N).tolist()}) == 1


def balanced(**changes):
    return section2.criterion_checks(replace(section2.THEOREM_2_1, **changes))


def designs(left, right):
    statement = DesignStatement(lambda d: [Equation("a sum", left(d), right(d))])
    return {Method.EXHAUSTIVE: partial(check_designs, statement)}


def multiples(**changes):
    return {Method.EXHAUSTIVE: partial(check_same_pencil, replace(section2.REMARK_2_1, **changes))}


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


VARIANTS = {
    "lem-4.1a: without α ≠ 0": count("(a)(i)", "a", applies=lambda x, α, β: x.a_in_perp),
    "lem-4.1a: one point": count("(a)(ii)", "a", size=lambda s, t: 1),
    "lem-4.1a: c for its inverse": count(
        "(a)(iii)", "a", applies=lambda x, α, β: x.some_ratio(lambda c: c != 0 and β != c * α)
    ),
    "lem-4.1b: s^(t−1)": count("(b)", "b", size=lambda s, t: s ** (t - 1)),
    "lem-4.1b: b anywhere": count("(b)", "b", applies=lambda x, α, β: x.a_in_perp and α == 0 and β == 0),
    "lem-4.1c: s^t": count("(c)(i)", "c", size=lambda s, t: s**t),
    "lem-4.1c: α for β": count(
        "(c)(ii)", "c", applies=lambda x, α, β: x.b_in_perp and α == 0 and not x.a_in_perp
    ),
    "lem-4.1c: c for its inverse": count(
        "(c)(iii)", "c", applies=lambda x, α, β: x.both_outside and x.some_ratio(lambda c: β == c * α)
    ),
    "lem-4.1d: s^(t−1)": count("(d)", "d", size=lambda s, t: s ** (t - 1)),
    "lem-4.1d: one class allowed": count("(d)", "d", applies=lambda x, α, β: x.both_outside),
    "lem-4.1-cases: a gap": count("(b)", None, applies=lambda x, α, β: False),
    "lem-4.1-cases: an overlap": count("(d)", None, applies=lambda x, α, β: not x.same_class),
    "lem-4.2a: s^(t+1)": matrix("a", lambda x, M, α, β: x.s ** (x.t + 1) * M[α, β]),
    "lem-4.2a: transposed": matrix("a", lambda x, M, α, β: x.s**x.t * M[β, α]),
    "lem-4.2b: column sums": matrix("b", lambda x, M, α, β: x.s ** (x.t - 1) * M[:, β].sum()),
    "lem-4.2c: row sums": matrix("c", lambda x, M, α, β: x.s ** (x.t - 1) * M[α, :].sum()),
    "lem-4.2d: c for its inverse": matrix(
        "d", lambda x, M, α, β: x.s ** (x.t - 1) * sum(M[α - u, β - u * x.c] for u in x.F)
    ),
    "lem-4.2d: arithmetic mod 4": matrix(
        "d",
        lambda x, M, α, β: (
            x.s ** (x.t - 1) * sum(M[(int(α) - u) % x.s, β - x.F[u] / x.c] for u in range(x.s))
        ),
    ),
    "lem-4.2e: s^(t−1)": matrix("e", lambda x, M, α, β: x.s ** (x.t - 1) * M.sum()),
    "lem-4.2e: one class allowed": identity(LEMMA_4_2["e"], when=lambda x: x.both_outside and x.t > 1),
    "thm-4.1: a transposed incidence matrix": identity(
        section4.THEOREM_4_1,
        equations=entries(lambda VP: VP.N, lambda x, P, α, β: shifted_sum(x, P.N.T, α, β)),
    ),
    "thm-4.1: no shift": identity(
        section4.THEOREM_4_1, equations=entries(lambda VP: VP.N, lambda x, P, α, β: x.s**x.t * P.N[α, β])
    ),
    "thm-4.1: blocks shifted the other way": identity(
        section4.THEOREM_4_1, each_block=lambda x, p, L, VL: [Equation("L̃", VL[α], L[α + p]) for α in x.F]
    ),
    "cor-4.1: transposed": identity(
        section4.COROLLARY_4_1,
        equations=entries(lambda VP: VP.LL, lambda x, P, α, β: shifted_sum(x, P.LL.T, α, β)),
    ),
    "cor-4.1: N for LL′": identity(
        section4.COROLLARY_4_1,
        equations=entries(lambda VP: VP.LL, lambda x, P, α, β: shifted_sum(x, P.N, α, β)),
    ),
    "cor-4.1: r r′ for LL′": identity(
        section4.COROLLARY_4_1,
        equations=entries(lambda VP: VP.LL, lambda x, P, α, β: shifted_sum(x, np.outer(P.ra, P.rb), α, β)),
    ),
    "thm-4.2a: one class outside V⊥": identity(section4.THEOREM_4_2A, when=one_class_outside),
    "thm-4.2a: both in V⊥": identity(section4.THEOREM_4_2A, when=lambda x: x.both_in_perp),
    "thm-4.2b-i: only a in V⊥": identity(section4.THEOREM_4_2B_I, when=lambda x: x.a_in_perp),
    "thm-4.2b-i: any one class": identity(section4.THEOREM_4_2B_I, when=lambda x: x.same_class),
    "thm-4.2b-i: one block assumed": identity(
        section4.THEOREM_4_2B_I,
        equations=entries(lambda VP: VP.LL, lambda x, P, α, β: x.s**x.t * P.ra[α] * P.rb[β]),
    ),
    "thm-4.2b-ii-repaired: always aliased": alias(aliased=lambda x, N: True),
    "thm-4.2b-ii-repaired: as in P": alias(aliased=lambda x, N: section4.is_matching(N)),
    "thm-4.2b-ii-repaired: a + cb": alias(aliased=constant(lambda x, α, β: α + x.c * β)),
    "thm-4.2b-ii-repaired: c for its inverse": alias(aliased=constant(lambda x, α, β: α - β / x.c)),
    "thm-2.1: N may be uneven": balanced(overall=lambda N: []),
    "thm-2.1: the blocks may be uneven": balanced(each_block=lambda LD, LE: []),
    "rem-2.1: p may be 0": multiples(when=lambda a, p: True),
    "rem-2.1: one entry multiplied": multiples(other=lambda a, p: [p * a[0], *a[1:]]),
    "thm-2.2: k for r": designs(lambda d: d.N1.sum(axis=1).tolist(), lambda d: [d.k] * d.v),
    "thm-2.3: r² for rk": designs(lambda d: (d.N1 @ d.N2.T).sum(axis=1).tolist(), lambda d: [d.r**2] * d.v),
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
DEPEND_ON_THE_FIELD = {"lem-4.1a: c for its inverse", "lem-4.1c: c for its inverse"}
"""They turn on whether c² = 1, which a method for all fields at once cannot say."""


@pytest.mark.slow
@pytest.mark.parametrize(("name", "method"), [(name, m) for name, checks in VARIANTS.items() for m in checks])
def test_the_variant_is_refuted(name, method):
    finding = VARIANTS[name][method](SETTING)
    unsure = name in DEPEND_ON_THE_FIELD and method is Method.SYMBOLIC
    assert finding.verdict is (Verdict.UNDECIDED if unsure else Verdict.REFUTED), finding


def test_a_trial_catches_a_false_assumption():
    checks = plans(TWO_PENCILS, lambda the: equal(the.named("N", 2 * X.T * X_T), 2 * X.T * X_T))
    assert "it is assumed that N = " in checks[Method.RANDOM](SETTING).evidence[0]


def test_each_variant_meets_every_method_of_its_claim():
    claims = {claim.id: claim for section in (section2, section3, section4) for claim in section.claims()}
    varied = {name.split(":")[0]: checks for name, checks in VARIANTS.items()}
    assert claims.keys() - varied.keys() == {"thm-4.2b-ii"}
    for claim_id in claims.keys() & varied.keys():
        assert varied[claim_id].keys() == claims[claim_id].checks.keys()


def test_only_fields_of_order_four_or_more_tell_c_from_its_inverse():
    check = VARIANTS["lem-4.2d: c for its inverse"][Method.EXHAUSTIVE]
    assert check(Setting(spaces_up_to({2: 3, 3: 3}))).verdict is Verdict.VERIFIED
    assert check(Setting(((4, 1),))).verdict is Verdict.REFUTED
