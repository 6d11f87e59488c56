"""Claims that are shared with a second process get the findings that they would get in the first."""

import subprocess
import sys
import time
from functools import partial

import pytest

from proofs_check import audit, sharing
from proofs_check.claims.claim import Setting
from proofs_check.claims.runner import decide
from tests.conftest import ROOT

FILE = ROOT / "examples" / "theorems.toml"


def findings(**options):
    return [entry.finding for entry in decide(audit.manuscript(FILE).claims, Setting(seed=3, **options))]


@pytest.mark.slow
def test_a_worker_finds_the_same(monkeypatch):
    take, turns = sharing._take, []

    def leave_them_to_the_worker(pop):
        return take(pop) if pop.__name__ == "pop" else None

    def schedule(claims, setting):
        for turn in sharing.shared(FILE, 2, claims, setting):
            turns.append(turn)
            yield turn

    monkeypatch.setattr(sharing, "_take", leave_them_to_the_worker)
    assert findings(schedule=schedule) == findings()
    assert [bool(turn.found) for turn in turns] == [True] * 3


@pytest.mark.slow
def test_a_worker_that_dies_with_a_claim_loses_nothing(monkeypatch):
    checked = {claim.id: claim.checked for claim in audit.manuscript(FILE).claims}
    program = f"""
import pickle, sys
pickle.load(sys.stdin.buffer)
pickle.dump({checked!r}, sys.stdout.buffer)
sys.stdout.flush()
pickle.load(sys.stdin.buffer)
"""
    started = []

    def start():
        started.append(subprocess.Popen([sys.executable, "-c", program], stdin=-1, stdout=-1))
        return started[-1]

    def wait_for_its_death(message):
        while not started or started[0].poll() is None:
            time.sleep(0.01)

    monkeypatch.setattr(sharing, "_start", start)
    assert findings(schedule=partial(sharing.shared, FILE, 2), progress=wait_for_its_death) == findings()
