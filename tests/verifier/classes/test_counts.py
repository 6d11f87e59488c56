"""The classes that are listed, against brute force and against published counts."""

import math

import pytest

from benchmarks.potbs import row
from tests.conftest import ROOT
from tests.verifier.classes import brute
from verifier import all_plans, analyse, automorphisms
from verifier.classes import counting

SMALL = [
    ([2, 2, 2], [4], {}),
    ([2, 3], [1, 3, 1], {}),
    ([3, 3], [2, 2], {}),
    ([5], [2, 2, 3], {}),
    ([6], [2, 1], {}),
    ([4], [2] * 5, {}),
    ([2, 4, 2], [3], {}),
    ([2, 2], [1] * 5, {}),
    ([3, 2], [3, 3], {"strength": 1}),
    ([2, 2, 2], [8], {"strength": 2}),
    ([2, 2], [2, 4, 2], {"strength": 2}),
    ([4, 4], [4], {"strength": 1}),
    ([2, 2], [2] * 4, {"potb": True}),
    ([2, 2], [3, 2, 4], {"potb": True}),
    ([2, 3], [4, 2], {"potb": True}),
    ([4, 2], [8], {"potb": True}),
    ([4], [3, 2, 2], {"potb": True}),
    ([2, 2], [2] * 4, {"potb": True, "strength": 1}),
    ([4], [2] * 6, {"bibd": True}),
    ([2, 2], [3] * 4, {"bibd": True}),
    ([2, 2], [2] * 6, {"bibd": True, "potb": True, "strength": 2}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("levels", "sizes", "kind"), SMALL, ids=str)
def test_each_class_of_brute_force_is_listed_once(levels, sizes, kind):
    first, found = brute.classes(levels, sizes, **kind), all_plans(levels, block_size=sizes, **kind)
    plans = list(found)
    assert sorted(first[brute.blocks_of(plan)] for plan in plans) == sorted(set(first.values())) != []
    assert {(plan.levels, tuple(plan.block_sizes)) for plan in plans} == {(tuple(levels), tuple(sizes))}

    def frequent_levels_first(blocks):
        times = [
            [sum(run[i] == x for b in blocks for run in b) for x in range(s)] for i, s in enumerate(levels)
        ]
        return all(row == sorted(row, reverse=True) for row in times)

    assert (found.complete, found.census.labelled) == (True, sum(map(frequent_levels_first, first)))


@pytest.mark.parametrize(
    ("s", "runs", "strength", "counts"),
    [
        (2, 12, 2, [2, 1, 2, 2, 1, 1, 1, 1, 1]),
        (2, 16, 2, [3, 5, 11, 27, 55, 80, 87, 78, 58, 36, 18, 10, 5]),
        (3, 18, 2, [4, 12, 10, 8, 3, 0]),
        (2, 24, 3, [1, 2, 1, 2, 1, 1, 1, 1, 1, 1]),
        (4, 16, 2, [2, 1, 1]),
        (5, 25, 2, [2, 1, 1, 1]),
        (6, 36, 2, [12]),  # the main classes of Latin squares
    ],
)
def test_arrays_from_three_factors_up(s, runs, strength, counts):
    """OApackage gives the same counts."""
    arrays = all_plans(s, len(counts) + 2, runs=runs, strength=strength)
    assert (arrays.count(), list(arrays.census.by_factors[2:])) == (counts[-1], counts)


def bibds(v, k, λ):
    return all_plans(v, 1, blocks=λ * v * (v - 1) // (k * (k - 1)), block_size=k, bibd=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("v", "k", "λ", "count"),
    [
        *[(7, 3, 2, 4), (8, 4, 3, 4), (13, 3, 1, 2), (9, 3, 2, 36), (9, 4, 3, 11), (6, 3, 6, 6)],
        *[(7, 3, 4, 35), (10, 4, 2, 3), (15, 7, 3, 5), (16, 6, 2, 3), (21, 5, 1, 1)],
    ],
)
def test_bibds(v, k, λ, count):
    """The counts are those of Mathon and Rosa's tables."""
    designs = list(bibds(v, k, λ))
    assert len(designs) == count
    assert all(brute.is_bibd(brute.blocks_of(design), [v]) for design in designs)


def test_the_labelled_steiner_systems_on_13_points():
    designs = bibds(13, 3, 1)
    assert sorted(automorphisms(design).order for design in designs) == [6, 39]
    assert designs.census.labelled == math.factorial(13) // 6 + math.factorial(13) // 39


@pytest.mark.parametrize(("levels", "k", "b", "v_alone"), [([3, 3], 3, 12, 9), ([2, 3], 3, 20, 6)])
def test_factorial_bibds_have_as_many_labelled_plans_as_unstructured_ones(levels, k, b, v_alone):
    factorial = all_plans(levels, blocks=b, block_size=k, bibd=True)
    unstructured = all_plans(v_alone, 1, blocks=b, block_size=k, bibd=True)
    assert all(brute.is_bibd(brute.blocks_of(design), levels) for design in factorial)
    assert factorial.count() > unstructured.count()
    assert factorial.census.labelled == unstructured.census.labelled


@pytest.mark.slow
@pytest.mark.parametrize(
    ("s", "b", "k", "counts"),
    [(2, 4, 2, (6, 27, 65, 61)), (3, 3, 3, (28, 34, 5)), (3, 3, 4, (100, 539, 736, 518))],
)
def test_potbs(s, b, k, counts):
    """The counts were found by brute force, with nauty."""
    potbs = all_plans(s, len(counts), blocks=b, block_size=k, potb=True)
    plans = list(potbs)
    assert potbs.census.by_factors == counts
    analyses = [analyse(plan, model=1) for plan in plans[:: len(plans) // 4]]
    assert all(a.rank == a.model_df and len(a.classes) == len(counts) for a in analyses)
    assert all_plans(s, len(counts) + 1, blocks=b, block_size=k, potb=True).count() == 0


BOUNDED = [
    ({"levels": 16, "factors": 1, "blocks": 8, "block_size": 6, "bibd": True}, "Fisher"),
    ({"levels": 2, "factors": 12, "runs": 12, "strength": 2}, "at least 13 runs"),
    ({"levels": 2, "factors": 9, "runs": 16, "strength": 3}, "at least 18 runs"),
    ({"levels": [4, 2, 2, 2, 2, 2], "runs": 8, "strength": 2}, "at least 9 runs"),
    ({"levels": 3, "factors": 5, "runs": 27, "strength": 3}, None),  # it meets Rao's bound, and is empty
    ({"levels": 2, "factors": 5, "blocks": 4, "block_size": 2, "potb": True}, "need 5 df, but"),
    ({"levels": 2, "factors": 6, "blocks": 3, "block_size": 3, "potb": True}, None),
]


@pytest.mark.parametrize(("size", "reason"), BOUNDED)
def test_the_search_agrees_with_each_bound(size, reason, monkeypatch):
    answer = all_plans(**size)
    assert answer.complete == bool(reason)
    assert reason in answer.census.reason if reason else answer.census.reason is None
    monkeypatch.setattr(counting, "_beyond_a_bound", lambda wanted: None)
    searched = all_plans(**size)
    assert (list(searched), searched.complete, searched.census.reason) == ([], True, None)


@pytest.mark.parametrize(
    ("size", "reason"),
    [
        ({"levels": 8, "factors": 1, "blocks": 7, "block_size": 3, "bibd": True}, "r = bk/v = 21/8"),
        ({"levels": 6, "factors": 1, "blocks": 6, "block_size": 3, "bibd": True}, "= 6/5 blocks"),
        ({"levels": 3, "factors": 1, "blocks": 3, "block_size": 3, "bibd": True}, "k = 3 and v = 3"),
        ({"levels": 4, "factors": 1, "block_size": [2, 3], "bibd": True}, "one size"),
        ({"levels": 22, "factors": 1, "blocks": 22, "block_size": 7, "bibd": True}, "5 is not"),
        ({"levels": [5, 3, 2, 2], "runs": 30, "strength": 2}, "each of 2 × 2 combinations"),
        ({"levels": 2, "factors": 200, "runs": 100_001, "strength": 2}, "100,001 runs cannot"),
    ],
)
def test_sizes_that_counting_rules_out(size, reason):
    answer = all_plans(**size)
    assert (answer.complete, list(answer), reason in answer.census.reason) == (True, [], True)


@pytest.mark.parametrize(("s", "b", "k"), [(2, 4, 2), (2, 3, 3), (2, 2, 6), (3, 2, 5), (4, 3, 3), (5, 2, 5)])
def test_the_table_in_the_manual(s, b, k):
    assert f"\n{row(s, b, k)}\n" in (ROOT / "docs" / "classes.md").read_text("utf-8")
