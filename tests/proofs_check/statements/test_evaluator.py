"""The plain evaluator against the library, and what it says of a counterexample."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import verifier
import verifier.strategies
from proofs_check.methods.random.cases import cases
from proofs_check.statements.divisions import never_divides_by_zero
from proofs_check.statements.evaluator import Effort, Evaluator, Outcome, TheoremCase, outcome
from proofs_check.statements.explanation import why_it_fails
from proofs_check.statements.shrinking import shrunk
from tests.proofs_check.theorems import statement
from verifier import Field, LimitError, Plan, Subspace

FIELDS = [Field(s) for s in (2, 3, 4, 9)]


@pytest.mark.slow
@given(cases(statement("otb(expand(P, V), a, b)"), FIELDS))
def test_it_agrees_with_the_library(case):
    blocks, V, a, b = (case.values[name] for name in "PVab")
    plain, s = Evaluator(case, Effort(10**7)), case.field.order
    ours, theirs = plain.expand(blocks, V), verifier.expand(Plan(blocks, levels=s), V)
    assert plain.runs(ours) == len(theirs)
    assert plain.otb(ours, a, b) == verifier.is_otb(theirs, a, b)
    assert plain.aliased(ours, a, b) == verifier.is_aliased(theirs, a, b)
    assert plain.same_class(V, a, b) == (V.effect_class(a) == V.effect_class(b))
    N, table = verifier.incidence(theirs, a, b), plain.incidence(ours, a, b)
    assert all(table[cell] == N[cell] for cell in itertools.product(range(s), repeat=2))


@given(st.sampled_from([3, 4]).flatmap(lambda s: verifier.strategies.plans(s, 2)))
def test_its_rank_is_that_of_an_analysis(plan):
    blocks = tuple(tuple(map(tuple, block.tolist())) for block in plan.blocks)
    plain = Evaluator(TheoremCase(Field(plan.levels[0]), 2, {}), Effort(10**6))
    assert plain.rank(blocks, (1, 0), (0, 1)) == verifier.analyse(plan, model="A B").rank


DIVIDING = [
    ["x/c == y"],
    ["c != 0", "x/c == y"],
    ["x/c == y", "c != 0"],
    ["c == 0 or x/c == y"],
    ["implies(x != 0, c**-1 == y)"],
    ["iff(c != 0, x/c == y)"],
    ["any(x/u == y for u in F)"],
    ["all(x/(u - c) == y for u in F if u != c)"],
    ["1/(s - 3) > 0", "x == y or c == 0"],
]


@pytest.mark.parametrize("written", DIVIDING, ids=" → ".join)
@pytest.mark.parametrize("s", [3, 4])
def test_the_statement_that_no_division_by_zero_is_reached(written, s):
    said = statement(*written)
    for values in itertools.product(range(s), repeat=3):
        case = TheoremCase(Field(s), 1, dict(zip("cxy", values, strict=True)))
        reached = outcome(said, case) is Outcome.DIVIDES_BY_ZERO
        assert outcome(never_divides_by_zero(said), case) is (Outcome.FAILS if reached else Outcome.HOLDS)


def test_its_work_is_bounded():
    said = statement("runs(expand(P, V)) > 0")
    case = TheoremCase(Field(3), 4, {"P": (((0,) * 4,),), "V": Subspace(3, "1000, 0100, 0010, 0001")})
    assert outcome(said, case, 200) is Outcome.HOLDS
    with pytest.raises(LimitError):
        outcome(said, case, 100)


def test_a_counterexample_is_shrunk_and_explained():
    said = statement("all(r(P, a)[u] <= 1 for u in F)")
    everything = tuple(itertools.product(range(3), repeat=3))
    small = shrunk(said, TheoremCase(Field(3), 3, {"P": (everything, everything), "a": (1, 2, 0)}))
    [[first, second]] = small.values["P"]
    assert (small.m, first) == (1, second)
    assert why_it_fails(said, small) == f"for u = {first[0]}, r(P, a)[u] is 2"
