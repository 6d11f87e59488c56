"""Sweeps on a scheduler and workers that are processes of their own, on this machine."""

import itertools
import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest

from proofs_check.methods.sweep import shards
from proofs_check.methods.sweep.expectation import expected_counts
from proofs_check.methods.sweep.run import sweep
from proofs_check.methods.sweep.shards import SweptSpace
from tests.conftest import ROOT
from tests.proofs_check.methods.sweep.test_sweep import totals, wait_for
from verifier import InputError

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WITHOUT_THE_PACKAGE = "sys.modules.update(verifier=None, proofs_check=None)"


def off_by_one(s, t):
    expected = expected_counts(s, t)
    expected[0, 0, 0] -= 1
    return expected


class Cluster:
    """Its scheduler cannot import the package."""

    def __init__(self, stack, folder):
        self.stack, self.folder = stack, folder
        file = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", WITHOUT_THE_PACKAGE, "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"), self.scheduler)
        self.address = json.loads(file.read_text())["address"]
        self.client = stack.enter_context(distributed.Client(self.address, set_as_default=False))

    def start(self, role, preamble, *arguments, source=ROOT):
        program = f"import sys; {preamble}; from distributed.cli.dask_{role} import main; main()"
        command = [sys.executable, "-c", program, *arguments, *LOOPBACK]
        environment = os.environ | {"PYTHONPATH": str(source)}
        process = subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL)
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def add_worker(self, preamble="pass", source=ROOT):
        """Its process and its address."""
        before = self.client.nthreads().keys()
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", self.folder]
        process = self.start("worker", preamble, self.address, *options, source=source)
        wait_for(lambda: self.client.nthreads().keys() - before, process)
        [address] = self.client.nthreads().keys() - before
        return process, address

    def sweep(self, space, **options):
        return sweep(space, scheduler=self.address, **options)


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "_SHARD_WORK", 10_000_000)
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


@pytest.fixture
def copy(tmp_path):
    """The same source in another place."""
    for package in ("verifier", "proofs_check"):
        shutil.copytree(
            ROOT / package, tmp_path / "copy" / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    return tmp_path / "copy"


def at_shard(number, action):
    """A `progress` that acts once, when so many shards have ended."""
    ended = itertools.count(1)
    return lambda message: message.startswith("sweeping") and next(ended) == number and action()


@pytest.mark.slow
def test_the_counts_stay_exact_when_a_worker_is_killed(cluster, tmp_path):
    """The tables are wrong, so a shard that was lost or counted twice would show in the mismatches too."""
    space, file = SweptSpace(3, 5), tmp_path / "sweep.jsonl"
    alone = sweep(space, tables=off_by_one)
    (victim, address), (survivor, _) = cluster.add_worker(), cluster.add_worker()
    shards_ended = itertools.count(1)

    def kill_while_it_counts(message):
        if next(shards_ended) >= 20 and victim.poll() is None and cluster.client.processing()[address]:
            victim.kill()
            victim.wait()

    done = cluster.sweep(space, tables=off_by_one, resume=file, progress=kill_while_it_counts)
    assert (victim.poll() is not None, survivor.poll()) == (True, None)
    assert [done.subspaces[t] for t in range(6)] == [1, 121, 1210, 1210, 121, 1]
    assert (done.cells, totals(done)) == (2664 * 3**12, totals(alone))
    assert done.mismatched_cells == sum(n * 9 ** (5 - t) for t, n in done.subspaces.items())  # a, b in V⊥
    recorded = [json.loads(line)["counts"][0][0] for line in file.read_text().splitlines()[1:]]
    assert sorted(recorded) == [shard.number for shard in space.shards()]


@pytest.mark.slow
def test_a_worker_without_the_package_is_named(cluster, otb):
    _, address = cluster.add_worker(WITHOUT_THE_PACKAGE)
    outcome = otb("sweep", "--levels", 2, "--factors", 2, "--scheduler", cluster.address)
    assert (outcome.status, f"worker at {address} lacks this otb-verifier" in outcome.err) == (2, True)


@pytest.mark.slow
def test_a_worker_of_another_version_is_refused(cluster, copy):
    (folder := copy / "otb_verifier-0.9.dist-info").mkdir()
    (folder / "METADATA").write_text("Name: otb-verifier\nVersion: 0.9\n")
    _, address = cluster.add_worker(source=copy)
    with pytest.raises(InputError, match=f"worker at {address} has otb-verifier 0.9 "):
        cluster.sweep(SweptSpace(2, 2))


@pytest.mark.slow
def test_a_worker_with_other_source_is_refused_though_it_joins_late(cluster, copy, tmp_path):
    with (copy / "verifier" / "geometry" / "subspace.py").open("a") as module:
        module.write("# changed\n")
    file, joined = tmp_path / "sweep.jsonl", []

    def join(message):
        joined.append(joined or cluster.add_worker(source=copy))

    with pytest.raises(InputError, match=r"worker at \S+ has otb-verifier .*, but the work was started by"):
        cluster.sweep(SweptSpace(2, 2), resume=file, progress=join)
    assert len(file.read_text().splitlines()) == 1


@pytest.mark.slow
def test_a_sweep_that_loses_its_scheduler_can_be_resumed(cluster, tmp_path):
    space, file = SweptSpace(3, 5), tmp_path / "sweep.jsonl"
    cluster.add_worker()
    cluster.client.close()
    with pytest.raises(InputError, match=r"stopped answering.*--resume"):
        cluster.sweep(space, resume=file, progress=at_shard(5, cluster.scheduler.kill))
    done = sweep(space, resume=file)
    assert (done.complete, done.mismatches, done.resumed >= 5) == (True, (), True)
