"""Each shipped witness is exactly what its command finds."""

import shlex
from pathlib import Path

import pytest

from proofs_check.paper.witnesses import witnesses
from verifier.files.reading import read_plan


@pytest.mark.parametrize("claim", sorted(witnesses()))
def test_the_command_finds_the_witness(claim, otb, tmp_path, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[3])
    witness, out = witnesses()[claim], tmp_path / "plan.csv"
    outcome = otb(*shlex.split(witness.command)[1:], "--out", out)
    assert outcome.status == 0, outcome.err
    assert read_plan(out) == witness.subject.plan
