"""The checker's quick ways against plain ones; sizes that are formulas; and its progress."""

import itertools
import json
import random

import flint
import pytest

from proofs_check import check, recheck
from verifier import Plan
from verifier.analysis.estimability.words import word_length_pattern
from verifier.report.certificate import Part, certificate


def checker_of(plan):
    document = certificate([Part(plan)], [])
    return recheck.StatedPlan(recheck.Clock(60), *(document[key] for key in ("fields", "factors", "plan")))


@pytest.mark.parametrize("prime", [2, 3, 11, 2**31 - 1])
def test_determinants(prime):
    rng, checker = random.Random(prime), checker_of(Plan(["0 1"], levels=2))
    for n in [1, 2, 3, 5, 8, 30] * 3:
        rows = [[rng.choice([-2, -1, 0, 0, 1, 10**20]) for _ in range(n)] for _ in range(n)]
        assert checker.determinant(rows, prime) == int(flint.fmpz_mat(rows).det()) % prime


@pytest.mark.parametrize("n", [recheck.FEW_ROWS, recheck.FEW_ROWS + 1])
def test_ranks(n):
    checker, rows = checker_of(Plan(["0 1"], levels=2)), [[int(i == j) for j in range(n)] for i in range(n)]
    for corner, rank in [(1, n), (0, n - 1), (2**31 - 1, n)]:
        rows[0][0] = corner
        assert checker.rank(rows) == rank


@pytest.mark.slow
@pytest.mark.parametrize("levels", [[2, 2, 2], [3, 3], [4, 2], [6], [9]])
def test_every_set_of_runs_has_its_pattern_and_strength(monkeypatch, levels):
    points, regular = list(itertools.product(*map(range, levels))), 0
    sets = [runs for n in range(1, 7) for runs in itertools.combinations(points, n)]
    for runs in [*sets, [*points, points[0]], points * 2]:
        plan = Plan([runs], levels=levels)
        checker = checker_of(plan)
        regular += recheck.is_regular(checker)
        assert recheck.word_length_pattern(checker) == list(word_length_pattern(plan))
        for most in (0, 10**7):
            monkeypatch.setattr(recheck, "MOST_TALLIED", most)
            uneven = [bool(recheck.uneven_factors(checker, t)) for t in range(1, len(levels) + 1)]
            assert uneven == [
                any(recheck.word_length_pattern(checker)[:t]) for t in range(1, len(levels) + 1)
            ]
    assert len(points) < regular < len(sets)


def about_columns(sizes):
    """That x = x for a column x of each size, with an example of these heights."""
    side = [["1", [1]]]
    equation = {"shape": [next(iter(sizes)), 1], "left": side, "right": side}
    example = [[["1"]] * n for n in sizes.values()]
    part = {
        "matrices": [{"name": f"x{i}", "shape": [size, 1]} for i, size in enumerate(sizes)],
        "given": [equation],
        "assertions": [{"kind": "follows", "equation": equation, "steps": [], "example": example}],
    }
    return {"format": "otb-certificate", "version": 2, "parts": [part]}


@pytest.mark.parametrize(
    ("sizes", "fits"),
    [
        ({"n": 2, "n + 1": 3}, True),
        ({"n": 2, "n - 1": 3}, False),
        ({"n + 1": 3, "n + 2": 4}, True),
        ({"n + 1": 3, "n + 2": 3}, False),
        ({"n + 1": 1}, False),
        ({"2*n": 3}, False),
        ({"n - 100": 1, "m + n": 103}, True),
        ({"n - 1023": 1}, True),
        ({"n - 1024": 1}, False),
        ({"n": 3, "n**2/2 - n/2": 3, "floor(n/2)": 1, "Max(2, n)": 3}, True),
        ({"n": 3, "floor(n/2)": 2}, False),
        ({"n": 9, "n**n**n**n": 1}, False),
        ({"3": 2}, False),
        ({"lambda": 2, "n'": 3}, True),
    ],
)
def test_the_sizes_of_an_example_must_fit_together(rechecked, sizes, fits):
    outcome = rechecked(about_columns(sizes))
    assert (outcome.passed, "sizes do not fit together" in str(outcome)) == (fits, not fits)


def test_a_size_that_is_no_arithmetic_is_said_to_be_a_name(rechecked):
    assert "read as a mere name" in str(rechecked(about_columns({"n": 2, "f(n)": 3})))


def test_a_long_check_tells_of_its_steps(monkeypatch, tmp_path, capsys):
    path = tmp_path / "c.json"
    path.write_text(json.dumps(check(Plan(["0 1", "0 2", "1 2"], levels=3), rank=2).certificate))
    monkeypatch.setattr(recheck.time, "monotonic", itertools.count().__next__)
    told = []
    assert all(outcome.passed for outcome in recheck.check_all([path], progress=told.append))
    assert told[-1].startswith("checking c.json: assertion 1 (rank), ")
    monkeypatch.setattr("sys.argv", ["recheck.py", str(path)])
    assert recheck.main() == 0
    assert 0 < capsys.readouterr().err.count("checking c.json") < len(told)
