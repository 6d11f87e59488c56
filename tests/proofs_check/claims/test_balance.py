"""Group divisible, partially balanced and pairwise balanced designs: true, wrong, and against brute force."""

import copy
import itertools
import random
import re
from collections import Counter

import pytest

from proofs_check import check
from verifier import Plan
from verifier.analysis.balance import partial_balance
from verifier.errors import InputError


def design(blocks, v):
    blocks = [[int(t, 36) for t in block] for block in blocks.split()] if isinstance(blocks, str) else blocks
    return Plan([[[t] for t in block] for block in blocks], levels=v)


def cyclic(v, *starts):
    return design([[(t + i) % v for t in start] for start in starts for i in range(v)], v)


DIVISIBLE = design("012 045 135 234", 6)
FANO, PLANE_OF_9 = cyclic(7, [0, 1, 3]), design("012 036 048 057 345 147 156 138 678 258 237 246", 9)
PETERSEN = design("01 12 23 34 40 05 16 27 38 49 57 79 96 68 85", 10)
HEXAGON = cyclic(6, [0, 1])  # the pairs that never meet are two classes
PRISM = design("03 14 25 01 12 20 34 45 53", 6)
FRUCHT = design("01 12 23 34 45 56 67 78 89 9a ab b0 07 1b 2a 35 49 68", 12)  # regular, and without symmetry
NEAR_PENCIL = design("0123 04 14 24 34", 5)
GRID = Plan([[(i, j) for j in range(3)] for i in range(2)] * 2, levels=[2, 3])
STATED = {"groups": 3, "size": 2, "lambda1": 0, "lambda2": 1}

CASES = [
    (DIVISIBLE, {"gdd": {**STATED, "r": 2, "k": 3}}, "proved", "The groups are {0, 3}, {1, 4} and {2, 5}"),
    (DIVISIBLE, {"gdd": {**STATED, "groups": 2, "size": 3}}, "refuted", "groups = 3, size = 2"),
    (DIVISIBLE, {"gdd": {"lambda1": 1, "lambda2": 0}}, "refuted", "λ1 = 0, λ2 = 1"),
    (
        DIVISIBLE,
        {"gdd": {"lambda1": 2, "lambda2": 1}},
        "refuted",
        "treatment 0 and treatment 3 are together in 0",
    ),
    (DIVISIBLE, {"gdd": False}, "refuted", "It is group divisible"),
    (GRID, {"gdd": {"groups": 2, "lambda1": 2, "lambda2": 0}}, "proved", "{(0, 0), (0, 1), (0, 2)}"),
    (PETERSEN, {"gdd": True}, "refuted", "treatment 1 and treatment 4 are each with treatment 0"),
    (PETERSEN, {"gdd": False}, "proved", "not group divisible"),
    (design("01 02 12 34", 5), {"gdd": True}, "refuted", "in a group of 3, and treatment 3 in one of 2"),
    (design("01 01 12", 3), {"gdd": True}, "refuted", "more than two concurrences"),
    (design("012 045 135 233", 6), {"gdd": True}, "refuted", "block 4 has treatment 3 in 2 runs"),
    (design("01 23", 6), {"gdd": True}, "refuted", "treatment 4 is in no block"),
    (NEAR_PENCIL, {"gdd": True}, "refuted", "block 2 has 2"),
    (PLANE_OF_9, {"gdd": True}, "refuted", "say gdd = { lambda1 = 1, lambda2 = 1 }"),
    (PLANE_OF_9, {"gdd": False}, "proved", "not group divisible with λ1 ≠ λ2"),
    (PLANE_OF_9, {"gdd": {"lambda1": 1, "lambda2": 1, "groups": 2}}, "refuted", "every two treatments"),
    (PLANE_OF_9, {"gdd": {"lambda1": 2, "lambda2": 2}}, "refuted", "No stated λ is 1"),
    (PLANE_OF_9, {"gdd": {"lambda2": 1, "groups": 3}}, "refuted", "It is a BIBD"),
    (PLANE_OF_9, {"gdd": {"lambda1": 0}}, "refuted", "every two treatments are together in 1 block"),
    (FANO, {"gdd": True}, "refuted", "every two treatments"),
    (DIVISIBLE, {"pbibd": {"n": [1, 4], "lambda": [0, 1], "b": 4}}, "proved", "n = [1, 4], λ = [0, 1]"),
    (DIVISIBLE, {"pbibd": {"n": [4, 1], "lambda": [1, 0]}}, "proved", "PBIBD"),
    (DIVISIBLE, {"pbibd": {"n": [4, 1], "lambda": [0, 1]}}, "refuted", "n = [1, 4], λ = [0, 1]"),
    (DIVISIBLE, {"pbibd": {"lambda": [2, 1]}}, "refuted", "treatment 0 and treatment 3 are together in 0"),
    (DIVISIBLE, {"pbibd": {"n": [2, 3]}}, "refuted", "n = [1, 4]"),
    (DIVISIBLE, {"pbibd": {"n": [1, 4], "r": 3}}, "refuted", "r = 2"),
    (DIVISIBLE, {"pbibd": {"n": [1, 2, 2], "lambda": [0, 1, 1]}}, "undecided", "was not looked for"),
    (DIVISIBLE, {"pbibd": {"n": [1, 2, 2], "lambda": [0, 0, 1]}}, "refuted", "n = [1, 4]"),
    (DIVISIBLE, {"pbibd": False}, "refuted", "It is a PBIBD"),
    (PETERSEN, {"pbibd": {"classes": 2, "n": [3, 6]}}, "proved", "λ = [0, 1]"),
    (FANO, {"pbibd": {"classes": 1}}, "proved", "n = [6]"),
    (HEXAGON, {"pbibd": {"n": [2, 2, 1], "lambda": [1, 0, 0]}}, "proved", "are not one class"),
    (HEXAGON, {"pbibd": {"n": [2, 3], "lambda": [1, 0]}}, "refuted", "as are treatment 0 and treatment 3"),
    (HEXAGON, {"pbibd": {"classes": 2}}, "refuted", "n = [1, 2, 2]"),
    (PRISM, {"pbibd": {"classes": 3}}, "proved", "λ = [0, 1, 1]"),
    (FRUCHT, {"pbibd": True}, "refuted", "on any scheme: treatment 0 and treatment 2"),
    (FRUCHT, {"pbibd": False}, "proved", "not a PBIBD"),
    (design("01 12", 3), {"pbibd": True}, "refuted", "but treatment 1 with 0"),
    (design("012 012", 3), {"pbibd": True}, "refuted", "complete"),
    (NEAR_PENCIL, {"pairwise_balanced": 1}, "proved", "The blocks have 2 and 4 runs"),
    (NEAR_PENCIL, {"pairwise_balanced": True}, "proved", "together in 1 block"),
    (NEAR_PENCIL, {"pairwise_balanced": 2}, "refuted", "together in 1 block"),
    (NEAR_PENCIL, {"pairwise_balanced": False}, "refuted", "together in 1 block"),
    (design("0123 04 14 24", 5), {"pairwise_balanced": 1}, "refuted", "treatment 3 and treatment 4 in 0"),
    (design("001 02 12", 3), {"pairwise_balanced": True}, "refuted", "treatment 0 in 2 runs"),
    (design("0 1", 2), {"pairwise_balanced": False}, "proved", "holds no pair"),
    (design("01", 3), {"pairwise_balanced": 1}, "refuted", "treatment 2 is in no block"),
]


@pytest.mark.parametrize(("plan", "said", "verdict", "words"), CASES)
def test_each_verdict_has_its_reason_and_its_certificate(plan, said, verdict, words, rechecked):
    found = check(plan, **said)
    assert (found.verdict, words in str(found)) == (verdict, True), found
    assert (found.certificate is None) == (verdict == "undecided")
    if found.certificate:
        assert (found.certificate["version"], rechecked(found.certificate).passed) == (3, True)
        spoiled = copy.deepcopy(found.certificate)
        spoiled["parts"][0]["assertions"][0]["holds"] ^= True
        assert not rechecked(spoiled).passed


def test_the_checker_prints_the_parameters_that_it_found(rechecked):
    lines = rechecked(check(DIVISIBLE, gdd=True, pbibd=True).certificate).lines
    assert lines[1].endswith(
        "v = 6, b = 4, r = 2, k = 3, λ1 = 0, λ2 = 1, and 3 groups of 2: {0, 3} {1, 4} {2, 5}."
    )
    assert "n = 1 with λ = 0, n = 4 with λ = 1" in lines[2]


def partitions(items):
    if not items:
        yield []
        return
    first, *rest = items
    for others in partitions(rest):
        yield [[first], *others]
        for i, part in enumerate(others):
            yield [*others[:i], [first, *part], *others[i + 1 :]]


def is_scheme(v, classes):
    of = {pair: i for i, pairs in enumerate(classes) for t, u in pairs for pair in [(t, u), (u, t)]}
    of |= {(t, t): -1 for t in range(v)}
    numbers = {
        (i, frozenset(Counter((of[t, w], of[u, w]) for w in range(v)).items())) for (t, u), i in of.items()
    }
    return len(numbers) == len(classes) + 1


def small_designs(v, rng):
    for _ in range(12):
        k, order = rng.choice([2, 2, 3]), rng.sample(range(v), v)
        starts = [rng.sample(range(v), k) for _ in range(rng.randint(1, 3))]
        blocks = [[order[(t + i) % v] for t in start] for start in starts for i in range(v)]
        yield blocks if rng.random() < 0.7 else [*blocks, rng.sample(range(v), k)]


def together(blocks, v):
    return {pair: sum(set(pair) <= set(B) for B in blocks) for pair in itertools.combinations(range(v), 2)}


@pytest.mark.parametrize("v", [4, 6, 8])
def test_groups_are_those_that_trying_every_partition_finds(v):
    for blocks in small_designs(v, random.Random(v)):
        times, expected = together(blocks, v), None
        for groups in (p for p in partitions(list(range(v))) if len(set(map(len, p))) == 1):
            inside = {pair for group in groups for pair in itertools.combinations(sorted(group), 2)}
            within, between = {times[p] for p in inside}, {times[p] for p in times.keys() - inside}
            if len(within) == len(between) == 1 and within != between:
                expected = {"groups": len(groups), "lambda1": min(within), "lambda2": min(between)}
        if len(set(times.values())) > 1:
            assert check(design(blocks, v), gdd=expected or False).verdict == "proved"


@pytest.mark.slow
@pytest.mark.parametrize("v", [4, 5])
def test_the_fewest_classes_are_those_that_trying_every_partition_of_the_pairs_finds(v):
    pairs = list(itertools.combinations(range(v), 2))
    regular = (p for p in partitions(pairs) if all(2 * len(part) % v == 0 for part in p))
    schemes = [classes for classes in regular if is_scheme(v, classes)]
    for blocks in small_designs(v, random.Random(v)):
        times = together(blocks, v)
        fitting = [s for s in schemes if all(len({times[pair] for pair in part}) == 1 for part in s)]
        fewest = min(fitting, key=len, default=[])
        stated = {"n": [2 * len(part) // v for part in fewest], "lambda": [times[part[0]] for part in fewest]}
        assert check(design(blocks, v), pbibd=stated if fewest else False).verdict == "proved"


@pytest.mark.parametrize("v", [6, 7, 8, 9, 12])
def test_the_checker_finds_the_same_scheme(v, rechecked):
    for blocks in small_designs(v, random.Random(v)):
        plan = design(blocks, v)
        classes = partial_balance.coarsest_scheme(plan, partial_balance.concurrence_matrix(plan)).classes
        sentence = rechecked(check(plan, pbibd=True).certificate).lines[-1]
        assert [(int(x), int(n)) for n, x in re.findall(r"n = (\d+) with λ = (\d+)", sentence)] == list(
            classes
        )


@pytest.mark.parametrize(("limit", "key"), [("MOST_TREATMENTS", "gdd"), ("MOST_ASSOCIATED", "pbibd")])
def test_past_a_limit_it_is_undecided(monkeypatch, limit, key):
    for most, verdict in [(6, "proved"), (5, "undecided")]:
        monkeypatch.setattr(partial_balance, limit, most)
        assert check(DIVISIBLE, **{key: True}).verdict == verdict


@pytest.mark.parametrize(
    ("said", "complaint"),
    [
        ({"gdd": {"lambda": 1}}, "did you mean lambda2"),
        ({"gdd": 3}, "true, false or a table"),
        ({"pbibd": {"n": [1, 4], "lambda": [0]}}, "do not agree on the number"),
        ({"pbibd": {"n": []}}, "pbibd.n: expected a whole number from 1 for each"),
        ({"pbibd": {"lambda": 1}}, "for each associate class"),
        ({"pairwise_balanced": 0}, "from 1"),
        ({"pairwise_balanced": {"lambda": 1}}, "the number λ"),
    ],
)
def test_a_malformed_assertion_is_named(said, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        check(DIVISIBLE, **said)


def test_a_claim_of_equal_concurrences_counts_a_bibd_as_group_divisible(rechecked):
    found = check(PLANE_OF_9, gdd={"lambda1": 1, "lambda2": 1, "groups": 3}).expect("proved")
    assert "any groups of one size will do" in found.evidence[0]
    assert rechecked(found.certificate).passed
