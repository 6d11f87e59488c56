"""Plans that meet the bound, the end of a search there, and the choice among equally efficient plans."""

import numpy as np
import pytest

from verifier import Plan, augment_plan, find_plan, rank_subspaces
from verifier.plans.plan import make_factors
from verifier.search.problem.demands import read_demands
from verifier.search.problem.problem import SearchProblem
from verifier.search.problem.symmetry import Symmetry
from verifier.search.schedule.candidate import Candidate


@pytest.mark.parametrize(
    ("s", "m", "blocks", "k", "bound"),
    [
        (2, 7, 112, 4, 6 / 7),
        (2, 6, 56, 4, 6 / 7),
        (2, 4, 40, 4, 0.9),
        (2, 6, 112, 2, 4 / 7),
        (4, 2, 20, 4, 0.8),
    ],
)
@pytest.mark.slow
def test_the_search_meets_the_bound_proves_it_and_stops(s, m, blocks, k, bound):
    found = find_plan(s, m, blocks=blocks, block_size=k, effort=400)
    assert found.analysis.d_efficiency == pytest.approx(bound, abs=1e-12)
    assert found.bound == found.analysis.d_bound == pytest.approx(bound)
    assert found.optimal
    assert found.effort < 200
    assert find_plan(s, m, blocks=blocks, block_size=k, effort=found.effort, workers=1).plan == found.plan


def test_a_plan_below_the_bound_is_not_called_optimal():
    found = find_plan(3, 3, blocks=6, block_size=4, effort=10)
    assert found.optimal is None
    assert (found.effort, round(found.bound, 4)) == (10, 0.8703)


@pytest.mark.parametrize(("criterion", "bound"), [("D", 0.9381), ("A", 0.9310)])
def test_the_bound_and_the_proof_go_by_the_criterion(criterion, bound):
    found = find_plan([2, 2, 3], 3, blocks=12, block_size=4, criterion=criterion, effort=100)
    assert (found.optimal.criterion, round(found.bound, 4)) == (criterion, bound)


def test_a_model_without_a_bound_stops_at_a_proof():
    found = find_plan(2, 3, blocks=28, block_size=2, model=3, effort=300)
    assert found.analysis.d_bound is None
    assert found.optimal
    assert found.effort < 300


def test_added_blocks_and_expansions_are_judged_too():
    assert augment_plan(Plan(["0 1", "0 2"], levels=3), blocks=1, effort=10**6).optimal
    best = rank_subspaces(Plan(["0 1 3"], levels=7), blocks=7).best
    assert best.optimal
    assert best.bound == pytest.approx(7 / 9)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("s", "m", "blocks", "k", "resolution"),
    [(2, 6, 2, 16, 6), (2, 6, 1, 32, 6), (2, 7, 2, 32, 7), (2, 9, 8, 16, 6)],
)
@pytest.mark.slow
def test_among_fully_efficient_plans_it_takes_the_highest_resolution(s, m, blocks, k, resolution, seed):
    found = find_plan(s, m, blocks=blocks, block_size=k, seed=seed)
    assert found.analysis.d_efficiency == pytest.approx(1)
    assert found.analysis.resolution == resolution


def test_aberration_decides_only_between_equal_efficiencies():
    problem = SearchProblem(read_demands(make_factors(2, 4), 1, "D", None, None), 1, 8)
    cube = np.indices((2, 2, 2)).reshape(3, -1).T

    def half(factors, value):
        runs = np.column_stack([cube, cube[:, :factors].sum(axis=1) % 2])
        return Candidate(problem, runs, Symmetry(), np.zeros(4, int), value, "")

    assert half(3, 1.0).beats(half(2, 1.0))
    assert not half(2, 1.0).beats(half(3, 1.0))
    assert half(2, 1.0).beats(half(3, 0.99))
