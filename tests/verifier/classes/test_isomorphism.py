import itertools
import math

import numpy as np
import pytest

from tests.verifier.classes import brute
from verifier import (
    Factor,
    InputError,
    LimitError,
    Plan,
    all_plans,
    automorphisms,
    is_isomorphic,
    isomorphism,
)
from verifier.classes import isomorphism as module


def random_plan(levels, sizes, rng):
    return Plan([rng.integers(levels, size=(k, len(levels))).tolist() for k in sizes], levels=levels)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("levels", "sizes"),
    [([2, 2, 2], [4]), ([2, 3, 2], [1, 2]), ([4], [2, 2, 2, 2]), ([3, 3], [2, 1, 1]), ([5], [2, 3, 1])],
)
def test_against_trying_every_relabelling(levels, sizes):
    rng, group, answers = np.random.default_rng(0), list(brute.relabellings(levels)), []
    plans = [random_plan(levels, sizes, rng) for _ in range(20)]
    for P in plans:
        images = brute.images(brute.blocks_of(P), group)
        assert automorphisms(P).order == images.count(brute.blocks_of(P))
        for Q in (other for other in plans if other is not P):
            answers.append(brute.blocks_of(Q) in images)
            assert is_isomorphic(P, brute.shuffled(Q, rng)) == answers[-1]
    assert set(answers) == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize(
    "size",
    [
        {"levels": 2, "factors": 15, "runs": 16, "strength": 2},
        {"levels": [3, 2, 3, 3], "runs": 18, "strength": 2},
        {"levels": 15, "factors": 1, "blocks": 15, "block_size": 7, "bibd": True},
        {"levels": 6, "factors": 3, "runs": 36, "strength": 2},
    ],
    ids=["Hadamard", "mixed", "symmetric designs", "Latin squares"],
)
def test_regular_plans_that_counting_cannot_tell_apart(size):
    rng, plans = np.random.default_rng(1), list(itertools.islice(all_plans(**size), 6))
    for P, other in itertools.product(plans, repeat=2):
        Q = brute.shuffled(other, rng)
        relabel = isomorphism(P, Q)
        assert (relabel is not None) == (P is other)
        if relabel:
            assert (relabel(P), automorphisms(Q).order) == (Q, automorphisms(P).order)


def generated(generators):
    """The order of the group that some relabellings generate."""
    first = np.cumsum([0, *(factor.levels for factor in generators[0].source)])
    maps = [
        [first[i] + x for i, own in zip(g.factors, g.levels, strict=True) for x in own] for g in generators
    ]
    group = [tuple(range(first[-1]))]
    seen = set(group)
    for element in group:
        new = {tuple(image[x] for x in element) for image in maps} - seen
        seen |= new
        group += new
    return len(group)


@pytest.mark.parametrize(
    ("plan", "order"),
    [
        (Plan(["0 1 3", "1 2 4", "2 3 5", "3 4 6", "4 5 0", "5 6 1", "6 0 2"], levels=7), 168),
        (Plan([list(itertools.product(range(3), repeat=3))], levels=3), 6**3 * 6),
        (Plan(["00 11"], levels=[5, 4]), 2 * 6 * 2),
        (Plan(["0000 1111", "0000 1111"], levels=2), 48),
    ],
)
def test_the_generators_generate_the_group(plan, order):
    group = automorphisms(plan)
    assert (group.order, generated(group.generators)) == (order, order)
    assert all(relabel(plan) == plan for relabel in group.generators)


def test_large_groups():
    pairs = Plan([[[2 * j], [2 * j + 1]] for j in range(30)], levels=100)
    assert automorphisms(pairs).order == 2**30 * math.factorial(30) * math.factorial(40)
    plane = Plan([[[(x + j) % 57] for x in (0, 1, 3, 13, 32, 36, 43, 52)] for j in range(57)], levels=57)
    assert automorphisms(plane).order == 5_630_688  # PGL(3, 7)


def test_what_is_no_part_of_isomorphism_and_what_is():
    P = Plan(["00 11", "01 10"], levels=2)
    named = Plan.from_runs([Factor("zinc", ("lo", "hi")), Factor("lime", ("a", "b"))], P.runs, [1, 1, 0, 0])
    assert str(isomorphism(P, named)).splitlines()[0].startswith("A → ")
    assert not is_isomorphic(P, Plan(["00 11 01 10"], levels=2))
    assert not is_isomorphic(P, Plan(["00 11", "01 10"], levels=[2, 3]))
    assert not is_isomorphic(Plan(["0", "0", "1"], levels=3), Plan(["0", "1", "2"], levels=3))
    assert not is_isomorphic(Plan(["00 01"], levels=[2, 3]), Plan(["00 10"], levels=[2, 3]))


def test_refusals(monkeypatch):
    P = Plan(["00 11", "01 10"], levels=2)
    numeric = Plan.from_runs([Factor("x", ("1", "5"), amounts=(1, 5))], [[0], [1]], [0, 0])
    with pytest.raises(InputError, match="numeric x"):
        is_isomorphic(P, numeric)
    with pytest.raises(InputError, match="between plans, not list"):
        is_isomorphic(P, ["00 11"])
    with pytest.raises(InputError, match="other factors, runs or blocks"):
        isomorphism(P, P)(P + P)
    monkeypatch.setattr(module, "WORK_LIMIT", 30)
    with pytest.raises(LimitError, match="too regular"):
        is_isomorphic(P, P)
