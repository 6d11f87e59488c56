"""Failing examples reach the smallest space, and stay what their strategy promises on the way."""

import random

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from verifier import Field, is_aliased, is_otb, replication, strategies
from verifier.strategies import reduction
from verifier.strategies.pairs import reduced


def smallest(strategy, fails, seed):
    chosen = settings(max_examples=2000, phases=[Phase.generate, Phase.shrink])
    return find(strategy, fails, settings=chosen, random=random.Random(seed))


def adds_mod_s(plan):
    """Whether adding the first and the last factor mod s splits the runs otherwise than the field does."""
    first, last = plan.runs[:, 0], plan.runs[:, -1]
    return len(plan.names) > 1 and len(set((first + last) % plan.levels[0])) != len(
        set(plan.field.add[first, last])
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_fault_of_prime_powers_shrinks_to_two_factors_over_gf4(seed):
    """Its search begins in a large space, since only there does the first failure count."""
    begun = []

    def fails(plan):
        if adds_mod_s(plan) and plan.levels[0] > 4 and len(plan.names) > 2:
            begun.append(plan)
        return bool(begun) and adds_mod_s(plan)

    plan = smallest(strategies.plans(), fails, seed)
    assert (plan.levels, len(plan)) == ((4, 4), 2)


@st.composite
def reductions(draw, field, m):
    order = draw(st.sampled_from([s for s in reduction.ORDERS if s <= field.order]))
    number = draw(st.integers(0, 7)) if order < field.order else 0
    images = np.array([reduction._images(field.order, order, number, i) for i in range(m)])
    return reduction.Reduction(Field(order), sorted(draw(st.sets(st.integers(0, m - 1), min_size=2))), images)


@pytest.mark.slow
@given(st.sampled_from([4, 9]), st.data())
def test_a_reduced_pair_keeps_its_relation(s, data):
    change = data.draw(reductions(Field(s), 3))
    assert is_otb(*reduced(data.draw(strategies.otb_pairs(s, 3)), change))
    pair = reduced(data.draw(strategies.aliased_pairs(s, 3)), change)
    assert (is_aliased(*pair), replication(pair.plan, pair.a).all()) == (True, True)
    assert (pair.plan.field, len(pair.b.vector)) == (change.field, len(change.kept))


def test_what_is_given_is_never_reduced():
    assert smallest(strategies.pencils(8), lambda a: len(a.vector) > 1, 0).field == Field(8)
    assert smallest(strategies.plans(strategies.fields([9, 8]), 3), lambda _: True, 0).levels == (9, 9, 9)
    assert smallest(strategies.subspaces(dimension=2), lambda V: V.m > 2, 0).dimension == 2
