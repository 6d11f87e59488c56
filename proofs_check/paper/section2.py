"""Section 2: pencils, the definition of OTB, and facts about block designs."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from hypothesis import strategies as st

from proofs_check.claims.claim import Checks, Claim, Method
from proofs_check.methods.criteria import check_criterion
from proofs_check.methods.designs import DesignPair, DesignStatement, check_designs
from proofs_check.methods.multiples import SamePencil, check_same_pencil
from proofs_check.methods.random.fuzz import Example, fuzz
from proofs_check.methods.statements import Criterion, Equation, judge
from proofs_check.methods.trial import Trial, implies
from proofs_check.paper import section3
from verifier import strategies
from verifier.analysis.exact import Matrix
from verifier.analysis.relations import is_otb
from verifier.plans.incidence import block_incidence, incidence
from verifier.plans.plan import Plan

REMARK_2_1 = SamePencil(when=lambda a, p: p != 0, other=lambda a, p: [p * entry for entry in a])


def all_equal(name: str, matrix: Matrix) -> Iterator[Equation]:
    """Every entry is the same."""
    return (Equation(f"{name}{list(at)}", matrix[at], matrix.flat[0]) for at in np.ndindex(matrix.shape))


# The blocks have one size, so the entries of an L are all equal if those of each column are.
THEOREM_2_1 = Criterion(
    each_block=lambda LD, LE: [*all_equal("L^D", LD), *all_equal("L^E", LE)],
    overall=lambda N: all_equal("N", N),
)


def theorem_2_2(d: DesignPair) -> Iterator[Equation]:
    yield Equation("N 1", d.N1.sum(axis=1).tolist(), [d.r] * d.v)
    yield Equation("N′1", d.N1.sum(axis=0).tolist(), [d.k] * d.b)


def theorem_2_3(d: DesignPair) -> Iterator[Equation]:
    yield Equation("N1 N2′ 1", (d.N1 @ d.N2.T).sum(axis=1).tolist(), [d.r * d.k] * d.v)


@st.composite
def _balanced_plans(draw: st.DrawFn) -> Example:
    """Blocks in which both factors take each level once; at times shuffled, at times not all of them."""
    field = draw(strategies.fields([2, 3, 4, 5]))
    levels = list(range(field.order))
    first, second = draw(st.permutations(levels)), draw(st.permutations(levels))
    shifts = levels * draw(st.integers(1, 2))
    shifts = draw(st.just(shifts) | st.lists(st.sampled_from(levels), min_size=1, max_size=4))
    runs = [(first[x], second[field.add[x, shift]]) for shift in shifts for x in levels]
    runs = draw(st.just(runs) | st.permutations(runs))
    return {"plan": Plan(np.reshape(runs, (len(shifts), field.order, 2)), levels=field.order)}


def criterion_checks(criterion: Criterion) -> Checks:
    """The methods that check a sufficient condition."""

    def trial(plan: Plan) -> Trial:
        matrices = block_incidence(plan, "A"), block_incidence(plan, "B"), incidence(plan, "A", "B")
        if judge(criterion.hypothesis(*matrices)).fault:
            return Trial()
        return implies(is_otb(plan, "A", "B"), "A and B are not OTB.")

    return {
        Method.SYMBOLIC: partial(check_criterion, criterion),
        Method.RANDOM: partial(fuzz, _balanced_plans(), trial),
    }


def claims() -> list[Claim]:
    """The claims of Section 2."""
    return [
        Claim(
            "rem-2.1",
            "A vector and its nonzero multiples have the same hyperplanes, and so the same contrasts.",
            {Method.EXHAUSTIVE: partial(check_same_pencil, REMARK_2_1)},
            r"P_{pa} = P_a \quad (p \neq 0)",
        ),
        section3.definition_2_1(),
        Claim(
            "thm-2.1",
            "Two effects are OTB if each of their three incidence matrices has equal entries.",
            criterion_checks(THEOREM_2_1),
            r"L^D = L^E = \frac{n}{bs}J,\; N^{DE} = \frac{n}{s^2}J \implies kN^{DE} = L^D (L^E)'",
        ),
        Claim(
            "thm-2.2",
            "In an equireplicate design, the incidence matrix has row sums r and column sums k.",
            {Method.EXHAUSTIVE: partial(check_designs, DesignStatement(theorem_2_2))},
            r"N 1_b = r 1_v, \quad N' 1_v = k 1_b",
        ),
        Claim(
            "thm-2.3",
            "For two equireplicate designs of the same size, N1 N2′ has row sums rk.",
            {Method.EXHAUSTIVE: partial(check_designs, DesignStatement(theorem_2_3))},
            r"N_1 N_2' 1_v = r k 1_v",
        ),
    ]
