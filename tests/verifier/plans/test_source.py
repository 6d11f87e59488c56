"""A plan prints as code, and two that differ say how."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis.vendor.pretty import pretty

import verifier
from tests.conftest import ROOT
from verifier import Factor, InputError, Plan, strategies
from verifier.plans import source

FACTORS, RUNS = Plan(["00"], levels=2).factors, [[0, 0], [1, 1], [0, 1]]
UNLIKE = [
    Plan(["00 11 01"], levels=2),
    Plan(["00 11", "01"], levels=2),
    Plan(["00 01 11"], levels=2),
    Plan(["00 11"], levels=2),
    Plan(["00 11 01"], levels=[2, 12]),
    Plan(["0.11 11 01"], levels=[2, 12]),
    Plan(["11."], levels=12),
    Plan(["00 11 01"], levels=2, names=["it's", "B"]),
    Plan.from_runs(FACTORS, RUNS, [0, 1, 0], ["north", "south"]),
    Plan.from_runs([FACTORS[0], Factor("B", ["lo", "hi"])], RUNS, [0] * 3),
    Plan.from_runs([FACTORS[0], Factor("B", "01", amounts=[0, "0.1"])], RUNS, [0] * 3),
    Plan.from_runs(FACTORS, RUNS, [0] * 3, units=("pot", {"pot": "aab"})),
    Plan.from_runs(FACTORS, RUNS, [0] * 3, units=("pot", {"pot": "abb"})),
    Plan.from_runs(FACTORS, RUNS, [0] * 3, covariates={"z": [1, 2, "1/3"]}),
    Plan.from_runs(FACTORS, RUNS, [0] * 3, covariates={"z": [1, 2, 3]}),
]


def pasted(text):
    return eval(text, {name: getattr(verifier, name) for name in ("Plan", "Factor", "Pencil", "Subspace")})


@pytest.mark.parametrize("plan", UNLIKE, ids=range(len(UNLIKE)))
def test_the_repr_makes_the_plan_again(plan):
    assert (pasted(repr(plan)), pasted(repr(plan)).block_labels) == (plan, plan.block_labels)
    assert plan.difference(pasted(repr(plan))) is None


@given(strategies.cases(), strategies.pencils())
def test_what_hypothesis_prints_can_be_pasted(case, pencil):
    assert [pasted(pretty(part)) for part in (*case, pencil)] == [*case, pencil]


def test_plans_that_differ_say_how():
    for P, Q in itertools.permutations(UNLIKE, 2):
        assert (P != Q, bool(P.difference(Q)), source.digest(P) != source.digest(Q)) == (True, True, True)
    assert (
        UNLIKE[0].difference(UNLIKE[1])
        == "run 3 is 01 in block 1 in the first, and 01 in block 2 in the second"
    )
    assert UNLIKE[0].difference(UNLIKE[2]).endswith("they differ only in the order of runs or blocks")
    with pytest.raises(InputError, match="not with a str"):
        UNLIKE[0].difference("00 11 01")


def test_a_very_large_plan_shows_its_size_and_a_digest():
    def plan(runs, last):
        return Plan.from_runs(FACTORS, [[0, 0]] * (runs - 1) + [[0, last]], np.zeros(runs, dtype=int))

    most = source.MOST_CELLS // 2
    assert repr(plan(most, 0)).startswith("Plan(['00 00")
    assert repr(plan(most + 1, 0)).startswith("<Plan: 2^2, 10,001 runs in 1 block; digest ")
    assert repr(plan(most + 1, 0)) != repr(plan(most + 1, 1))


@pytest.mark.slow
def test_pytest_says_where_two_long_plans_differ(tmp_path):
    (tmp_path / "test_mine.py").write_text(
        "from verifier import Plan\n"
        "def test_equal():\n"
        "    assert Plan(['0 1'] * 99, levels=2) == Plan(['0 1'] * 49 + ['0 0'] + ['0 1'] * 49, levels=2)\n"
    )
    command = [sys.executable, "-m", "pytest", "-p", "verifier.pytest_plugin"]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "But run 100 is 1 in block 50 in the first, and 0 in block 50 in the second." in done.stdout
