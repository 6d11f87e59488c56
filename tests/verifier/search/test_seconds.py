"""What `seconds` count, on a clock that the tests move; and the setting up that must fit into them."""

import itertools
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest

from tests.samples import P3, P4, factorial
from verifier import Plan, arrange_plan, augment_plan, find_plan, rank_subspaces
from verifier.plans.plan import make_factors
from verifier.search import compiling, find, options, ranking
from verifier.search.characters import Characters
from verifier.search.demands import read_demands
from verifier.search.expansions import Expansions
from verifier.search.runner import Search
from verifier.search.stock import Stock

SEARCHES = {
    "find": lambda **aim: find_plan(3, 3, blocks=7, block_size=4, **aim),
    "resolvable": lambda **aim: find_plan(30, 1, blocks=24, block_size=5, resolvable=True, **aim),
    "augment": lambda **aim: augment_plan(P3, blocks=5, **aim),
    "arrange": lambda **aim: arrange_plan(
        Plan.from_runs(P3.factors, factorial(3, 3, 3), [0] * 27), blocks=9, **aim
    ),
    "start": lambda **aim: rank_subspaces(P3, blocks=6, change=1, **aim).best,
}


@pytest.fixture
def takes(monkeypatch):
    """Stops the clock of the search. `takes(owner, name, seconds)` makes each call of a function move it."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(options, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def slow_down(owner, name, seconds):
        function = getattr(owner, name)

        def slow(*arguments, **named):
            result = function(*arguments, **named)
            clock.now += seconds
            return result

        monkeypatch.setattr(owner, name, slow)

    return slow_down


@pytest.mark.slow
@pytest.mark.parametrize("kind", SEARCHES)
def test_seconds_count_the_setting_up_and_not_the_compiling(takes, kind):
    for module in (find, ranking):
        takes(module, "read_options", 3)
    takes(compiling, "compile_kernels", 100)
    takes(Search, "_take_in", 1)
    seen = []
    found = SEARCHES[kind](seconds=15, progress=seen.append)
    assert (found.seconds, found.interrupted) == (15, False)
    assert next(state.seconds for state in seen if state.compiling) == 3
    assert [state.checking for state in seen[-2:]] == [False, True]


def test_a_long_setting_up_leaves_time_for_some_jobs(takes):
    takes(find, "read_options", 30)
    takes(Search, "_take_in", 0.125)
    assert SEARCHES["find"](seconds=2).seconds == 30.5


@pytest.mark.parametrize(
    ("aim", "ranked"),
    [
        ({}, 130),
        ({"effort": 1}, 130),
        ({"seconds": 130}, 130),
        ({"seconds": 129}, 129),
        ({"seconds": 20, "change": 1, "effort": 1}, 10),
    ],
)
def test_only_seconds_that_are_given_end_a_ranking(takes, aim, ranked):
    takes(Expansions, "along", 1)
    result = rank_subspaces(P4, **aim)
    assert (len(result.subspaces), result.total, result.interrupted) == (ranked, 130, False)


def test_the_default_seconds_begin_after_the_ranking(takes):
    takes(Expansions, "along", 5)
    takes(Search, "_take_in", 1)
    assert SEARCHES["start"]().seconds == 10


def stock_of(levels, runs):
    demands = read_demands(make_factors(levels, len(levels)), 1, "D", None, None)
    return Stock(demands, np.ascontiguousarray(runs, dtype=np.int64), 1, 2, 1.0)


@pytest.mark.parametrize("levels", [(3, 3, 3), (4, 4), (9, 3), (2, 2, 2, 2), (6, 2, 3)])
def test_the_translations_are_those_of_the_definition(levels):
    rng, sizes = np.random.default_rng(0), set()
    points = np.array(list(itertools.product(*map(range, levels))))
    plus = stock_of(levels, points).demands.characters.plus
    for _ in range(30):
        runs = rng.choice(points, rng.integers(1, 6))
        for shift in rng.choice(points, rng.integers(3)):
            multiples = [runs]
            while not np.array_equal(moved := plus(multiples[-1], shift), runs):
                multiples.append(moved)
            runs = np.vstack(multiples)
        runs = rng.permutation(runs)[: len(runs) - (len(runs) > 1 and rng.random() < 0.3)]
        held = Counter(map(tuple, runs))
        expected = [tuple(v) for v in points if Counter(map(tuple, plus(runs, v))) == held]
        assert sorted(map(tuple, stock_of(levels, runs)._translations)) == expected
        sizes.add(len(expected))
    assert len(sizes) > 2


@pytest.mark.parametrize(
    ("runs", "translations"),
    [
        (np.random.default_rng(0).integers(3, size=(20_000, 5)), 1),
        (np.indices([3] * 7).reshape(7, -1).T[1:], 1),
        (np.indices([3] * 7).reshape(7, -1).T[3:], 3),
    ],
)
def test_few_shifts_are_tried_on_all_the_runs(monkeypatch, runs, translations):
    plus, added = Characters.plus, []

    def counted(self, left, right):
        added.append(len(left))
        return plus(self, left, right)

    monkeypatch.setattr(Characters, "plus", counted)
    assert len(stock_of([3] * runs.shape[1], runs)._translations) == translations
    assert sum(added) < 10 * len(runs)
