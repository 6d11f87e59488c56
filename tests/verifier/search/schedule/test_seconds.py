"""What `seconds` count, on a clock that the tests move."""

from types import SimpleNamespace

import pytest

from tests.samples import P3, P4, factorial
from verifier import Plan, arrange_plan, augment_plan, find_plan, rank_subspaces
from verifier.search import find, options, ranking
from verifier.search.expansions import Expansions
from verifier.search.schedule import compiling
from verifier.search.schedule.runner import Search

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


@pytest.mark.slow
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
