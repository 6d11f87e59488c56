"""Given runs, whole replicates and the ban on repeats, each checked from its definition."""

import itertools
from collections import Counter

import numpy as np
import pytest

from verifier import ImpossibleError, InputError, Plan, arrange_plan, augment_plan, find_plan, rank_subspaces
from verifier.plans.plan import make_factors
from verifier.search.annealing.annealer import Annealer
from verifier.search.problem.demands import read_demands
from verifier.search.problem.fixing import given_runs, whole_replicates
from verifier.search.problem.problem import SearchProblem
from verifier.search.schedule.candidate import Candidate


def factorial(*levels):
    return list(itertools.product(*map(range, levels)))


def blocks_of(plan):
    return [list(map(tuple, block.tolist())) for block in plan.blocks]


def has_repeat(plan):
    return any(x == y for block in blocks_of(plan) for x, y in itertools.combinations(block, 2))


def is_resolved(plan, treatments):
    runs, v = [run for block in blocks_of(plan) for run in block], len(treatments)
    return all(sorted(runs[u : u + v]) == sorted(treatments) for u in range(0, len(runs), v))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("levels", "blocks", "k"),
    [([10], 15, 2), ([16], 16, 2), ([3, 3, 3], 18, 3), ([4, 4], 8, 4), ([2, 3, 4], 12, 4), ([9], 2, 9)],
)
def test_consecutive_blocks_form_whole_replicates(levels, blocks, k):
    found = find_plan(levels, len(levels), blocks=blocks, block_size=k, resolvable=True, effort=12)
    assert is_resolved(found.plan, factorial(*levels))
    assert found.replicates * len(factorial(*levels)) == len(found.plan) == blocks * k
    assert 0 < found.analysis.d_efficiency <= found.bound + 1e-9


@pytest.mark.slow
def test_it_reaches_the_alpha_design_of_john_and_williams():
    found = find_plan(24, 1, blocks=18, block_size=4, resolvable=True, effort=20)
    assert found.analysis.a_efficiency >= 0.7265
    assert not found.optimal


@pytest.mark.parametrize("k", [3, 4, 8])
def test_square_lattices_end_the_search_and_the_balanced_one_is_proved(k):
    partial = find_plan(k * k, 1, blocks=3 * k, block_size=k, resolvable=True, effort=10**6)
    assert partial.analysis.a_efficiency == pytest.approx((2 * k + 2) / (2 * k + 5))
    assert not partial.optimal
    balanced = find_plan(k * k, 1, blocks=k * k + k, block_size=k, resolvable=True, effort=10**6)
    assert balanced.optimal.criterion == "universally"
    assert is_resolved(balanced.plan, factorial(k * k))


@pytest.mark.slow
def test_a_factor_may_have_more_levels_than_a_byte_holds():
    found = find_plan(260, 1, blocks=52, block_size=10, resolvable=True, effort=3)
    assert is_resolved(found.plan, factorial(260))
    assert found.analysis.d_efficiency > 0.99 * found.bound


@pytest.mark.parametrize(("levels", "blocks", "k"), [([12], 9, 4), ([4, 4], 24, 2), ([2, 3, 3], 18, 3)])
def test_start_blocks_of_fixed_runs_are_scored_as_the_whole_plan(levels, blocks, k):
    demands = read_demands(make_factors(levels, len(levels)), 2, "D", None, None, resolvable=True)
    fixed, rng = whole_replicates(demands, blocks, k), np.random.default_rng(0)
    problem, groups = SearchProblem(demands, blocks, k, fixed=fixed), np.zeros(len(demands.effects), int)
    assert fixed.symmetry_kinds(blocks)
    for kind in fixed.symmetry_kinds(blocks):
        symmetry = next(filter(None, (fixed.draw_symmetry(kind, rng) for _ in range(99))))
        annealer = Annealer(problem, symmetry, groups, np.zeros(1, np.uint8))
        runs = annealer.anneal(
            fixed.draw_start(symmetry, blocks, rng), rng, work=1e6, hot=0.05, cold=0.01, swaps=0.5
        )
        plan = problem.plan(Candidate(problem, runs, symmetry, groups, 0, "").developed())
        assert is_resolved(plan, factorial(*levels))
        analysis = problem.certify(plan)
        assert annealer.score(runs).efficiency == pytest.approx(analysis.d_efficiency if analysis else 0)


def test_the_factorial_in_blocks_of_nine_loses_nothing():
    found = arrange_plan(Plan([factorial(3, 3, 3)], levels=3), block_size=9)
    assert found.analysis.d_efficiency == pytest.approx(1)
    assert found.optimal
    assert found.effort < 50


@pytest.mark.parametrize("seed", range(3))
def test_an_arrangement_keeps_every_run(seed):
    rng = np.random.default_rng(seed)
    runs = np.vstack([factorial(2, 3, 4), rng.integers([2, 3, 4], size=(6, 3))])
    given = Plan([rng.permutation(runs).tolist()], levels=[2, 3, 4])
    found = arrange_plan(given, blocks=6, no_repeats=True, effort=5, seed=seed)
    assert sorted(found.order) == list(range(30))
    assert found.plan.runs.tolist() == given.runs[list(found.order)].tolist()
    assert found.plan.block_sizes.tolist() == [5] * 6
    assert not has_repeat(found.plan)


@pytest.mark.slow
def test_the_constraints_combine():
    half = [run for run in factorial(2, 2, 2, 2, 2) if sum(run) % 2]
    asked = {"block_size": 4, "resolvable": True, "no_repeats": True, "confound": "AB", "effort": 12}
    found = arrange_plan(Plan([half * 3], levels=2), **asked)
    assert is_resolved(found.plan, half)
    assert found.replicates == 3
    assert all(len({(a + b) % 2 for a, b, *_ in block}) == 1 for block in blocks_of(found.plan))
    assert found.plan == arrange_plan(Plan([half * 3], levels=2), **asked, workers=1).plan


def test_the_ban_on_repeats_binds():
    asked = {"blocks": 5, "block_size": 7, "model": 1, "effort": 6}
    assert has_repeat(find_plan(2, 3, **asked).plan)
    assert not has_repeat(find_plan(2, 3, **asked, no_repeats=True).plan)


@pytest.mark.parametrize("options", [{}, {"criterion": "A"}, {"confound": "ABC"}, {"max_class": 5}])
@pytest.mark.slow
def test_no_way_of_searching_repeats_a_run(options, monkeypatch):
    made = []
    monkeypatch.setattr(
        Candidate, "usable", property(lambda c: made.append(c) or (c.value > 0 and c.blocks == 6))
    )
    find_plan(3, 3, blocks=6, block_size=7, no_repeats=True, effort=25, **options)
    assert len({c.method for c in made}) > 1
    assert not any(has_repeat(c.problem.plan(c.developed())) for c in made)


def test_given_runs_that_repeat_go_to_different_blocks():
    runs = factorial(2, 2) * 3 + [(0, 0)] * 3 + [(1, 1)] * 3
    found = arrange_plan(Plan([runs], levels=2), block_size=3, no_repeats=True, effort=5)
    assert not has_repeat(found.plan)
    assert Counter(map(tuple, found.plan.runs.tolist())) == Counter(runs)


def test_a_plan_that_breaks_a_constraint_is_not_certified():
    demands = read_demands(make_factors(4, 1), 1, "D", None, None, no_repeats=True, resolvable=True)
    problem = SearchProblem(demands, 4, 2, fixed=whole_replicates(demands, 4, 2))
    assert problem.certify(Plan(["0 1", "2 3", "0 2", "1 3"], levels=4))
    assert not problem.certify(Plan(["0 1", "0 2", "2 3", "1 3"], levels=4))
    assert not demands.certify(Plan(["0 1", "2 3", "0 2", "1 1"], levels=4))
    demands = read_demands(make_factors(2, 1), 1, "D", None, None)
    problem = SearchProblem(demands, 1, 3, fixed=given_runs(demands, np.array([[0], [0], [1]]), 3))
    assert problem.certify(Plan(["0 1 0"], levels=2))
    assert not problem.certify(Plan(["0 1 1"], levels=2))


SQUARE, TWICE = Plan([factorial(3, 3)], levels=3), Plan(["00 00 11", "01 12 20"], levels=3)
LOPSIDED = Plan(["0 0 0 1 1 2"], levels=3)


@pytest.mark.parametrize(
    ("request_", "arithmetic"),
    [
        (lambda: find_plan(25, 1, blocks=18, block_size=4, resolvable=True), "25 = 6 × 4 \\+ 1"),
        (
            lambda: find_plan(24, 1, blocks=16, block_size=4, resolvable=True),
            "multiple of 6; 12 or 18 blocks",
        ),
        (lambda: find_plan(24, 1, blocks=6, block_size=4, resolvable=True), "18 df .* 23; .* 12 blocks"),
        (
            lambda: find_plan(2, 40, blocks=8, block_size=4, model=1, resolvable=True),
            "1,099,511,627,776 runs",
        ),
        (lambda: find_plan(2, 2, blocks=3, block_size=5, no_repeats=True), "5 different runs, .* only 4"),
        (lambda: find_plan(2, 3, blocks=4, block_size=5, no_repeats=True, confound="ABC"), "only 4 that"),
        (lambda: find_plan(2, 3, blocks=2, block_size=8, resolvable=True, confound="ABC"), "the 4 runs that"),
        (lambda: arrange_plan(SQUARE, block_size=4), "9 = 2 × 4 \\+ 1"),
        (lambda: arrange_plan(SQUARE, blocks=2), "9 = 2 × 4 \\+ 1"),
        (lambda: arrange_plan(SQUARE, blocks=2, block_size=3), "hold 6 runs, but there are 9"),
        (lambda: arrange_plan(SQUARE, blocks=3), "leave 6 df .* has 8; they allow at most 1 block"),
        (lambda: arrange_plan(TWICE), "rank 4, but the model has 8"),
        (lambda: arrange_plan(LOPSIDED, blocks=2, no_repeats=True), "given 3 times, .* only 2"),
        (lambda: arrange_plan(LOPSIDED, blocks=2, resolvable=True), "3 times and another 1 time"),
        (lambda: augment_plan(TWICE, no_repeats=True), "block 1 .* twice"),
        (lambda: rank_subspaces(TWICE, no_repeats=True), "block 1 .* twice"),
    ],
)
def test_what_cannot_be_met_is_refused_with_the_arithmetic(request_, arithmetic):
    with pytest.raises(ImpossibleError, match=arithmetic):
        request_()


def test_an_arrangement_needs_a_plan_and_a_size():
    with pytest.raises(InputError, match="size of the blocks"):
        arrange_plan(SQUARE)
    with pytest.raises(InputError, match="only a Plan can be arranged"):
        arrange_plan("runs.csv", block_size=3)
