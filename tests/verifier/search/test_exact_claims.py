"""No float and no limit decides that a plan is optimal, is impossible, or meets a demand."""

import itertools
from collections import Counter

import numpy as np
import pytest

from tests.samples import P3
from verifier import Plan, analyse, arrange_plan, augment_plan, expand, find_plan, rank_subspaces
from verifier.errors import LimitError
from verifier.plans.plan import make_factors
from verifier.search import ranking
from verifier.search.annealing.annealer import Annealer, Score
from verifier.search.errors import ImpossibleError, NotFoundError
from verifier.search.problem import problem
from verifier.search.problem.demands import read_demands
from verifier.search.schedule import tuning


def test_a_bound_that_seems_to_be_reached_proves_nothing(monkeypatch):
    monkeypatch.setattr(problem.SearchProblem, "ceiling", 0.01)
    found = find_plan(3, 3, blocks=7, block_size=4, effort=10**6)
    assert found.analysis.d_efficiency > found.bound
    assert found.optimal is None


def test_a_score_that_passes_every_plan_meets_no_demand(monkeypatch):
    monkeypatch.setattr(Annealer, "score", lambda self, runs: Score(1.0, 0))
    with pytest.raises(NotFoundError):
        find_plan(3, 5, blocks=17, block_size=4, max_class=1, effort=2)
    assert rank_subspaces(P3, along="100", change=8, effort=2).best is None


def test_a_score_that_fails_every_plan_shows_nothing_impossible(monkeypatch):
    monkeypatch.setattr(Annealer, "score", lambda self, runs: Score(0.0, 0))
    with pytest.raises(NotFoundError, match="one may still exist"):
        find_plan(2, 2, blocks=2, block_size=4, effort=2)


@pytest.mark.parametrize("quick", [0, 10**9])
def test_the_proof_does_not_depend_on_whether_the_search_looks_for_it(monkeypatch, quick):
    monkeypatch.setattr(tuning, "QUICK_INVERSION", quick)
    assert find_plan(2, 3, blocks=2, block_size=4, model="A B C AB", effort=5).optimal
    assert find_plan(2, 3, blocks=2, block_size=3, model="A B C AB", effort=5).optimal is None


@pytest.mark.slow
@pytest.mark.parametrize("v", [256, 257])
def test_a_complete_block_is_optimal_on_both_sides_of_the_largest_field(v):
    runs = np.arange(v)[:, None]
    complete = Plan.from_runs(make_factors(v, 1), runs, [0] * v)
    assert augment_plan(complete).optimal.name == "universally optimal"
    assert (
        augment_plan(Plan.from_runs(complete.factors, np.vstack([runs, [0]]), [0] * (v + 1))).optimal is None
    )


def plans_of(runs, blocks, k):
    kinds = itertools.combinations_with_replacement(runs, k)
    return itertools.combinations_with_replacement(kinds, blocks)


def meets(blocks, factors, model, *, no_repeats=False, confound=None, resolvable=False):
    """The demands on 2^2, from their definitions."""
    runs = [run for block in blocks for run in block]
    if no_repeats and any(len(set(block)) < len(block) for block in blocks):
        return False
    if confound and any(len({sum(run) % 2 for run in block}) > 1 for block in blocks):
        return False
    if resolvable and not any(map(is_in_replicates, itertools.permutations(blocks))):
        return False
    index = np.arange(len(runs)) // len(blocks[0])
    return analyse(Plan.from_runs(factors, np.array(runs), index), model).estimable


def is_in_replicates(blocks):
    runs = [run for block in blocks for run in block]
    whole = all(len(set(runs[start : start + 4])) == 4 for start in range(0, len(runs), 4))
    return whole and 4 % len(blocks[0]) == 0


@pytest.mark.parametrize(
    "demand", [{}, {"no_repeats": True}, {"confound": "AB"}, {"resolvable": True}], ids=str
)
def test_what_is_called_impossible_has_no_plan(demand):
    factors, outcomes = make_factors(2, 2), Counter()
    runs = list(itertools.product(range(2), repeat=2))
    model = "A" if "confound" in demand else 2
    demand = demand | ({"no_repeats": True} if "confound" in demand else {})
    for blocks, k in [(1, 2), (2, 2), (3, 2), (1, 3), (2, 3), (1, 4), (1, 5)]:
        try:
            find_plan(None, factors, blocks=blocks, block_size=k, model=model, effort=1, **demand)
        except ImpossibleError:
            assert not any(meets(plan, factors, model, **demand) for plan in plans_of(runs, blocks, k))
            outcomes["impossible"] += 1
        else:
            outcomes["found"] += 1
    assert outcomes.keys() == {"impossible", "found"}


def test_the_last_df_decides_between_impossible_and_found():
    assert augment_plan(expand(P3, "100"), blocks=1, block_size=3, effort=3).analysis.rank == 18
    with pytest.raises(ImpossibleError, match="rank 16"):
        augment_plan(expand(P3, "100"), blocks=1, block_size=2)
    runs = Plan(["000 011 101 110 111 100"], levels=2)
    assert arrange_plan(runs, blocks=3, model=1, effort=3).analysis.rank == 3
    with pytest.raises(ImpossibleError, match="leave 3 df"):
        arrange_plan(runs, blocks=3, model="A B C AB")


def test_a_search_is_refused_just_past_each_limit_and_never_called_impossible():
    def demands(levels):
        return read_demands(make_factors(levels, 1), 1, "D", None, None)

    assert problem.SearchProblem(demands(251), 10_000, 2).runs == 20_000
    assert problem.SearchProblem(demands(501), 5_000, 2).runs * 500 == 5_000_000
    assert demands(1_501).df == 1_500
    with pytest.raises(LimitError, match="the runs of a search"):
        find_plan(2, 1, blocks=6_667, block_size=3)
    with pytest.raises(LimitError, match="runs × model df"):
        find_plan(501, 1, blocks=5_001, block_size=2)
    with pytest.raises(LimitError, match="df of the model"):
        find_plan(1_502, 1, blocks=1_501, block_size=2)


def test_a_ranking_is_refused_just_past_its_limit(monkeypatch):
    monkeypatch.setattr(ranking, "SUBSPACES", 13)
    assert len(rank_subspaces(P3).subspaces) == 13
    monkeypatch.setattr(ranking, "SUBSPACES", 12)
    with pytest.raises(LimitError):
        rank_subspaces(P3)


@pytest.mark.parametrize("s", [3, 4])
@pytest.mark.slow
def test_ranks_are_exact_up_to_the_largest_common_multiple_of_the_block_sizes(s):
    def start(sizes):
        runs = np.random.default_rng(0).integers(s, size=(sum(sizes), 3))
        runs[:, 2] = runs[:, 0]  # so that some expansions lose df
        return Plan.from_runs(make_factors(s, 3), runs, np.repeat(range(len(sizes)), sizes))

    largest = start([2**9, 5**4, 7, 11, 37])  # the multiple is 911,680,000
    rows = rank_subspaces(largest, blocks=5 * s).subspaces
    assert len({row.rank for row in rows}) > 1
    for row in rows[::3]:
        analysis = analyse(largest, along=row.subspace)
        assert (row.rank, row.largest_class) == (analysis.rank, max(map(len, analysis.classes)))
    with pytest.raises(LimitError, match="least common multiple"):
        rank_subspaces(start([2**9, 5**4, 7, 11, 41]))
