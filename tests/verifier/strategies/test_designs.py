"""The strategies for arrays, BIBDs and POTBs, against the definitions."""

import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from verifier import (
    Factor,
    InputError,
    Plan,
    analyse,
    has_proportional_frequencies,
    is_isomorphic,
    strategies,
)
from verifier.strategies import catalogue

pytestmark = pytest.mark.slow  # the first may compile the enumeration


def has_strength(plan, t):
    for columns in map(list, itertools.combinations(range(len(plan.factors)), t)):
        times = Counter(map(tuple, plan.runs[:, columns].tolist()))
        if len(times) < np.prod(np.array(plan.levels)[columns]) or len(set(times.values())) > 1:
            return False
    return len(plan.factors) >= t and len(plan.blocks) == 1


def is_bibd(plan):
    [v], blocks = plan.levels, [sorted(block.ravel().tolist()) for block in plan.blocks]
    together = Counter(pair for block in blocks for pair in itertools.combinations(block, 2))
    alike = len({len(block) for block in blocks}) == len(set(together.values())) == 1
    return alike and len(blocks[0]) < v and set(together) == set(itertools.combinations(range(v), 2))


def is_potb(plan):
    return len(plan.factors) > 1 and analyse(plan, 1).is_potb


def test_every_plan_of_the_catalogue_is_what_it_is_listed_as():
    for t in range(1, 5):
        assert all(has_strength(plan, t) for plan in catalogue.arrays(t, 81))
    assert all(map(is_bibd, catalogue.bibds()))
    assert all(map(is_potb, catalogue.potbs(36)[::-1][:60]))  # the constructions; the rest are enumerated


@given(st.integers(1, 3), st.data())
def test_arrays_have_their_strength(t, data):
    plan = data.draw(strategies.arrays(t))
    assert (has_strength(plan, t), len(plan) <= 32) == (True, True)


@given(strategies.bibds(max_treatments=9, max_runs=80))
def test_bibds_are_balanced(plan):
    assert (is_bibd(plan), plan.levels[0] <= 9, len(plan) <= 80) == (True, True, True)


@given(strategies.potbs() | strategies.potbs(levels=3, max_runs=12))
def test_potbs_are_orthogonal_through_the_blocks(plan):
    assert is_potb(plan)


@given(strategies.plans(levels=[3, 2, 3]), st.data())
def test_a_relabelling_is_isomorphic(plan, data):
    assert is_isomorphic(plan, data.draw(strategies.relabellings(plan)))


@pytest.mark.parametrize(
    ("strategy", "interesting"),
    [
        (strategies.arrays(), lambda plan: len(set(plan.levels)) > 1),
        (strategies.arrays(levels=2), lambda plan: len(plan) == 12 and len(plan.factors) > 6),
        (strategies.arrays(3, levels=4, max_runs=64), lambda plan: plan.levels[:4] == (4,) * 4),
        (strategies.bibds(), lambda plan: plan.levels == (13,) and plan.runs[0, 0] > 5),
        (strategies.potbs(), lambda plan: not has_proportional_frequencies(plan, "A", "B")),
        (strategies.relabellings(Plan(["00 00 01"], levels=2)), lambda plan: str(plan) == "01 11 11"),
    ],
)
def test_the_interesting_plans_are_reached(strategy, interesting):
    assert interesting(
        find(strategy, interesting, settings=settings(max_examples=500, phases=[Phase.generate]))
    )


def test_a_failure_shrinks_to_the_smallest_design():
    plan = find(strategies.bibds(), lambda plan: len(plan.blocks) > plan.levels[0] > 3)
    assert str(plan) == "0 1 | 0 2 | 0 3 | 1 2 | 1 3 | 2 3"


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match="no such array of up to 32 runs, though one may exist"):
        find(strategies.arrays(levels=6), bool)
    with pytest.raises(InputError, match="strength is a whole number"):
        strategies.arrays(0)
    with pytest.raises(InputError, match="flatmap"):
        strategies.relabellings(strategies.bibds())
    with pytest.raises(InputError, match="only categorical"):
        strategies.relabellings(Plan.from_runs([Factor("x", "12", amounts=[1, 2])], [[0]], [0]))
