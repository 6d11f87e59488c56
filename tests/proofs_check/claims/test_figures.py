"""The assertions of size, balance, words, efficiency and optimality: true, wrong, malformed and tampered."""

import copy
import itertools
import re
from fractions import Fraction
from pathlib import Path

import pytest

from proofs_check import check, verify
from proofs_check.claims.assertions import arrays, blocks, optimality
from verifier import Plan
from verifier.errors import InputError


def lists(text, v):
    return Plan([[[int(t, 36)] for t in block] for block in text.split()], levels=v)


def fraction(s, m, *words):
    points = itertools.product(range(s), repeat=m)
    dots = lambda x: (sum(int(a) * b for a, b in zip(w, x, strict=True)) % s for w in words)  # noqa: E731
    return Plan([[x for x in points if not any(dots(x))]], levels=s)


FANO = lists("013 124 235 346 450 561 602", 7)
AFFINE = lists("012 036 048 057 345 147 156 138 678 258 237 246", 9)
CYCLE = lists("01 12 23 34 40", 5)
RING = lists("01 12 23 34 45 56 67 78 89 9a ab b0", 12)
PETERSEN = lists("01 12 23 34 40 05 16 27 38 49 57 79 96 68 85", 10)  # its edges cannot be 3-coloured
PRISM = lists("03 14 25 01 12 20 34 45 53", 6)
TRIANGLES = lists("01 12 20 34 45 53", 6)
COMPLETE = lists("012 012", 3)
YATES = Plan(
    [
        *["001 010 100 111 200 211", "000 011 101 110 201 210", "000 011 101 110 200 211"],
        *["001 010 100 111 201 210", "000 011 100 111 201 210", "001 010 101 110 200 211"],
    ],
    levels=[3, 2, 2],
)
QUARTER = fraction(2, 7, "1110010", "1101101")
THIRD = fraction(3, 4, "1112")
FULL = fraction(2, 3)
SPLIT = Plan(["000 011 100 111", "001 010 101 110"], levels=2)
CUBE = list(itertools.product(range(2), repeat=3))
PAIRS = Plan([B for B in itertools.combinations(CUBE, 2) if sum(map(sum, B)) % 2 == 0], levels=2)

CASES = [
    (FANO, {"size": {"runs": 21, "blocks": 7, "block_size": 3, "factors": 1}}, "proved", "21 runs"),
    (FANO, {"size": {"runs": 20}}, "refuted", "has 21 runs, not 20"),
    (lists("01 012", 3), {"size": {"block_size": 2}}, "refuted", "Block 2 has 3 runs, not 2"),
    (FANO, {"bibd": {"v": 7, "b": 7, "r": 3, "k": 3, "lambda": 1}}, "proved", "λ = 1"),
    (FANO, {"bibd": {"lambda": 2}}, "refuted", "λ = 1"),
    (FANO, {"bibd": False}, "refuted", "It is a BIBD"),
    (CYCLE, {"bibd": True}, "refuted", "treatment 0 and treatment 2 in 0"),
    (CYCLE, {"bibd": False}, "proved", "not a BIBD"),
    (COMPLETE, {"bibd": True}, "refuted", "complete, with k = v = 3"),
    (lists("0 1 2", 3), {"bibd": True}, "refuted", "holds no pair"),
    (lists("01 02 12", 4), {"bibd": True}, "refuted", "treatment 3 is in no block"),
    (lists("01 02 12 012", 3), {"bibd": True}, "refuted", "block 4 has 3"),
    (lists("001 112 220", 3), {"bibd": True}, "refuted", "block 1 has treatment 0 in 2 runs"),
    (Plan(list(itertools.combinations(CUBE, 2)), levels=2), {"bibd": {"v": 8}}, "proved", "combinations"),
    (AFFINE, {"resolvable": True}, "proved", "4 replicates: {1, 5, 9}"),
    (AFFINE, {"resolvable": False}, "refuted", "4 replicates"),
    (PRISM, {"resolvable": True}, "proved", "3 replicates"),
    (FANO, {"resolvable": True}, "refuted", "cannot make up 7"),
    (TRIANGLES, {"resolvable": True}, "refuted", "a replicate with block 1"),
    (PETERSEN, {"resolvable": True}, "refuted", "every block is in some replicate"),
    (PETERSEN, {"resolvable": False}, "proved", "not resolvable"),
    (lists("00 11", 2), {"resolvable": True}, "refuted", "block 1 has treatment 0"),
    (lists("01 0", 2), {"resolvable": True}, "refuted", "but treatment 1 in 1"),
    (COMPLETE, {"resolvable": True}, "proved", "(each block is one replicate)"),
    (SPLIT, {"resolvable": True}, "proved", "together are one replicate"),
    (QUARTER, {"resolvable": True}, "refuted", "(0, 0, 0, 0, 0, 0, 1) is in no block"),
    (QUARTER, {"strength": 2}, "proved", "at least 2"),
    (QUARTER, {"strength": 4}, "refuted", "A = 0, B = 0, C = 0, F = 1 is in 0 runs"),
    (QUARTER, {"resolution": 4}, "proved", "ABCF is a defining word"),
    (QUARTER, {"resolution": 3}, "refuted", "The resolution is 4"),
    (THIRD, {"resolution": 5}, "refuted", "ABCD^2 is a defining word"),
    (lists("001", 2), {"resolution": 1}, "proved", "an equal share is 3/2"),
    (FULL, {"resolution": 3}, "refuted", "full factorial"),
    (FULL, {"resolution": 4}, "undecided", "convention"),
    (QUARTER, {"word_length_pattern": [0, 0, 0, 1, 2, 0, 0]}, "proved", "… is 0, 0, 0, 1, 2, 0, 0"),
    (QUARTER, {"word_length_pattern": [0, 0, 0, 1]}, "proved", "… begins 0, 0, 0, 1"),
    (QUARTER, {"word_length_pattern": [0, 1, 2]}, "refuted", "right if they start at A3"),
    (QUARTER, {"word_length_pattern": [0, 0, 0, 0, 3]}, "refuted", "ABCF"),
    (THIRD, {"word_length_pattern": [0, 0, 0, 1]}, "refuted", "count each pencil once"),
    (lists("001", 2), {"word_length_pattern": [Fraction(1, 9)]}, "proved", "1/9"),
    (QUARTER, {"resolution": "IV"}, "proved", "exactly 4"),
    (QUARTER, {"clear": 15}, "proved", "exactly 15"),
    (QUARTER, {"clear": 16}, "refuted", "AB is not clear: it is not OTB with CF"),
    (QUARTER, {"clear": 14}, "refuted", "Clear: 15"),
    (QUARTER, {"clear": "A DE"}, "proved", "each of {A, DE} is clear"),
    (SPLIT, {"clear": "BC"}, "refuted", "has 1 df confounded"),
    (THIRD, {"clear": 0}, "proved", "AB^2"),
    (YATES, {"efficiency": {"A": 1, "B:C": "8/9", "A:B:C": Fraction(5, 9)}}, "proved", "5/9 on all 2 df"),
    (YATES, {"efficiency": {"A": 1, "B:C": "7/9"}}, "refuted", "BC has efficiency 8/9, not"),
    (lists("01 12 23 30", 4), {"efficiency": {"A": ["1/2", 1, "1/2"]}}, "proved", "1/2 on 2 df"),
    (lists("01 12 23 30", 4), {"efficiency": {"A": ["1/2", 1, 1]}}, "refuted", "1/2 on 2 df"),
    (lists("01 23", 4), {"efficiency": {"A": 1}}, "refuted", "0 on 1 df"),
    (lists("01 01", 3), {"efficiency": {"A": [1, 0]}}, "proved", "0 on 1 df"),
    (CYCLE, {"efficiency": {"A": "5/8"}}, "refuted", "irrational"),
    (QUARTER, {"efficiency": {"AB": 1}}, "proved", "ignores that AB is not OTB"),
    (CYCLE, {"a_efficiency": "1/2"}, "proved", "1/2"),
    (FANO, {"a_efficiency": "7/8"}, "refuted", "is 7/9"),
    (TRIANGLES, {"a_efficiency": "3/4"}, "refuted", "the rank is only 4 of 5"),
    (lists("001", 2), {"a_efficiency": 1}, "refuted", "unequally replicated"),
    (SPLIT, {"not_estimable": "BC"}, "proved", "0 of 1 for BC"),
    (SPLIT, {"not_estimable": "BC AB"}, "refuted", "Estimable all the same: AB"),
    (TRIANGLES, {"not_estimable": "A"}, "proved", "not estimable in full"),
    (FANO, {"optimal": "universally"}, "proved", "Kiefer"),
    (PAIRS, {"optimal": "D"}, "proved", "every kind of block"),
    (lists("012 123 234 345 456 560 601", 7), {"optimal": "universally"}, "refuted", "0.7778"),
    (TRIANGLES, {"optimal": "A"}, "refuted", "against 0.0000"),
    (lists("01 01 01 0123", 4), {"optimal": "D"}, "refuted", "same size"),
    (RING, {"optimal": "D"}, "undecided", "no plan passes 0.5455"),
    (lists("01 23", 4), {"optimal": "D"}, "undecided", "its blocks leave only 2"),
]


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    monkeypatch.setattr(optimality, "_EFFORTS", (2,))


@pytest.mark.slow
@pytest.mark.parametrize(("plan", "said", "verdict", "words"), CASES)
def test_each_verdict_has_its_reason_and_its_certificate(plan, said, verdict, words, rechecked):
    found = check(plan, **said)
    assert found.verdict == verdict
    assert words in str(found)
    assert (found.certificate is None) == (verdict == "undecided")
    assert found.certificate is None or rechecked(found.certificate).passed


SPOILED = [
    (FANO, {"size": {"runs": 21}}, {"runs": 20}, "not the counts"),
    (FANO, {"size": {"runs": 21}}, {"block_sizes": [[7, 3]]}, "not the counts"),
    (FANO, {"bibd": True}, {"holds": False}, "but it is true"),
    (COMPLETE, {"bibd": True}, {"holds": True}, "but it is false"),
    (AFFINE, {"resolvable": True}, {"replicates": []}, "is resolvable"),
    (PRISM, {"resolvable": True}, {"replicates": [], "first": 8}, "is resolvable"),
    (AFFINE, {"resolvable": True}, {"replicates": [[0, 4, 8]] * 4}, "each block once"),
    (COMPLETE, {"resolvable": True}, {"replicates": [[0, 1]]}, "not whole"),
    (TRIANGLES, {"resolvable": True}, {"replicates": [[0, 3], [1, 4], [2, 5]]}, "not whole"),
    (QUARTER, {"resolution": 4}, {"strength": 3}, "but it is true"),
    (QUARTER, {"word_length_pattern": [0]}, {"pattern": ["0", "0", "1"]}, "not the pattern"),
    (QUARTER, {"clear": 15}, {"effects": []}, "the clear effects are"),
    (YATES, {"efficiency": {"A:B:C": "5/9"}}, {"factors": ["5/9"]}, "but it is false"),
    (YATES, {"efficiency": {"A:B:C": "5/9"}}, {"factors": ["5/9", "1"]}, "but it is false"),
    (YATES, {"efficiency": {"A:B:C": "5/9"}}, {"holds": False}, "but it is true"),
    (CYCLE, {"a_efficiency": "1/2"}, {"value": "5/8"}, "it is 1/2"),
    (PAIRS, {"optimal": "D"}, {"over": "even"}, "higher slope"),
    (PAIRS, {"optimal": "D"}, {"model": [[1, 0, 0]]}, "higher slope"),
    (PAIRS, {"optimal": "D"}, {"criterion": "E"}, "malformed"),
    (TRIANGLES, {"optimal": "D"}, {"blocks": [B.tolist() for B in TRIANGLES.blocks]}, "no better"),
    (TRIANGLES, {"optimal": "A"}, {"blocks": [B.tolist() for B in PRISM.blocks]}, "differs in size"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("plan", "said", "change", "step"), SPOILED)
def test_a_tampered_certificate_is_rejected(plan, said, change, step, rechecked):
    document = copy.deepcopy(check(plan, **said).certificate)
    document["parts"][0]["assertions"][-1].update(change)
    outcome = rechecked(document)
    assert not outcome.passed
    assert step in outcome.lines[0]


@pytest.mark.parametrize(
    ("said", "complaint"),
    [
        ({"size": {}}, "size: expected a table"),
        ({"size": {"block": 1}}, "did you mean blocks"),
        ({"bibd": {"v": True}}, "bibd.v: expected a whole number"),
        ({"resolvable": 1}, "true or false"),
        ({"strength": 0}, "from 1 to 3"),
        ({"strength": 4}, "from 1 to 3"),
        ({"word_length_pattern": []}, "found 0 entries"),
        ({"word_length_pattern": [0, 0, 0, 0]}, "found 4 entries"),
        ({"a_efficiency": 0.5}, "exact fraction"),
        ({"a_efficiency": "0.889"}, "exact fraction"),
        ({"a_efficiency": "1/0"}, "exact fraction"),
        ({"efficiency": {"A": [1, 1]}}, "each of the 1 df of A"),
        ({"efficiency": {"AB": 1, "A:B": 1}}, "given twice"),
        ({"clear": "ABC"}, "ABC is no main effect"),
        ({"not_estimable": "ABC"}, "the model has no ABC"),
        ({"optimal": "G"}, '"D", "A", "E" or "universally"'),
        ({"optimum": "D"}, "did you mean optimal"),
        ({}, "expected at least one"),
    ],
)
def test_a_malformed_assertion_is_named(said, complaint):
    with pytest.raises(InputError, match=re.escape(complaint)):
        check(FULL, **said)


def test_a_search_that_gives_up_decides_nothing(monkeypatch):
    monkeypatch.setattr(blocks, "_STEPS", 100)
    monkeypatch.setattr(arrays, "_MOST_WORK", 30_000)
    assert {check(PETERSEN, resolvable=said).verdict for said in (True, False)} == {"undecided"}
    assert check(QUARTER, strength=3).verdict == "undecided"


def test_counting_needs_no_model():
    runs = [[(u & j).bit_count() % 2 for j in range(1, 128)] for u in range(128)]
    assert check(Plan([runs], levels=2), strength=2, resolution=3)


def test_the_vocabulary_of_the_field_is_proved_with_certificates(rechecked):
    findings = verify(claims=Path(__file__).parent / "cases" / "vocabulary.toml")
    assert [found.verdict for found in findings.values()] == ["proved"] * 7
    assert all(rechecked(found.certificate).passed for found in findings.values())
