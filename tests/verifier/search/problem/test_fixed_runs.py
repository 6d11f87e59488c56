"""The translations that map fixed runs onto themselves, and the work that it takes to find them."""

import itertools
from collections import Counter

import numpy as np
import pytest

from verifier.plans.plan import make_factors
from verifier.search.problem.characters import Characters
from verifier.search.problem.demands import read_demands
from verifier.search.problem.fixed_runs import FixedRuns


def fixed_runs_of(levels, runs):
    demands = read_demands(make_factors(levels, len(levels)), 1, "D", None, None)
    return FixedRuns(demands, np.ascontiguousarray(runs, dtype=np.int64), 1, 2, 1.0)


@pytest.mark.parametrize("levels", [(3, 3, 3), (4, 4), (9, 3), (2, 2, 2, 2), (6, 2, 3)])
def test_the_translations_are_those_of_the_definition(levels):
    rng, sizes = np.random.default_rng(0), set()
    points = np.array(list(itertools.product(*map(range, levels))))
    plus = fixed_runs_of(levels, points).demands.characters.plus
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
        assert sorted(map(tuple, fixed_runs_of(levels, runs)._translations)) == expected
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
    assert len(fixed_runs_of([3] * runs.shape[1], runs)._translations) == translations
    assert sum(added) < 10 * len(runs)
