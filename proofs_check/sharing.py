"""Sharing the claims of a run with further processes, so that the other cores work too.

A worker reads the claims for itself, and sends back what it finds. Nothing depends on it: a claim that it
does not finish, for whatever reason, is decided in the first process.
"""

import pickle
import queue
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from proofs_check import audit
from proofs_check.claims.claim import Claim, Method, Setting, Turn
from proofs_check.claims.runner import run_checks
from proofs_check.methods.theorems import TheoremClaim

_MOST_WORKERS = 3
_DELAY = 0.2  # seconds before a worker starts. A small file is decided by then.


def shared(
    claim_file: Path | None, cores: int, claims: Sequence[Claim], setting: Setting
) -> Generator[Turn, None, None]:
    """Each claim in its turn, with any findings that a worker has made. The claims are those of that file."""
    waiting = deque(filter(_can_be_shared, claims))
    own = [claim for claim in claims if not _can_be_shared(claim)]
    finished: queue.SimpleQueue[Turn] = queue.SimpleQueue()
    left = len(waiting)
    with ExitStack() as stack:
        if claim_file is None or claim_file.is_file():  # a pipe can be read only once
            for _ in range(min(cores - 1, len(waiting) - 1, _MOST_WORKERS)):
                stack.callback(_Worker((claim_file, setting.examples, setting.seed), waiting, finished).stop)
        yield from (Turn(claim, {}) for claim in own)
        for _ in range(left):
            claim = _take(waiting.popleft) if finished.empty() else None
            yield Turn(claim, {}) if claim else finished.get()


def _can_be_shared(claim: Claim) -> bool:
    """The analyses of plans stay in the first process, which reports on them."""
    return isinstance(claim, TheoremClaim) or Method.ALGEBRA in claim.checks


def _without_sweep(claim: Claim) -> Claim:
    """So do the sweeps of all subspaces, which many claims share."""
    if not (isinstance(claim, TheoremClaim) and claim.sweep):
        return claim
    return replace(
        claim, checks={m: check for m, check in claim.checks.items() if m is not Method.EXHAUSTIVE}
    )


def _take(pop: Any) -> Claim | None:
    """The next claim, unless another thread has taken the last."""
    with suppress(IndexError):
        claim: Claim = pop()
        return claim
    return None


class _Worker:
    """A process, and the thread that gives it claims from the end of the line."""

    def __init__(self, job: object, waiting: deque[Claim], finished: queue.SimpleQueue[Turn]) -> None:
        self._stopped, self._starting = threading.Event(), threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._thread = threading.Thread(target=self._serve, args=(job, waiting, finished), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        with self._starting:
            self._stopped.set()
            if self._process:
                self._process.kill()
        self._thread.join()

    def _serve(self, job: object, waiting: deque[Claim], finished: queue.SimpleQueue[Turn]) -> None:
        claim = None
        with suppress(Exception):  # the first process meets the same fault, if it is a real one
            self._stopped.wait(_DELAY)
            with self._starting:
                if self._stopped.is_set():
                    return
                self._process = _start()
            with self._process as process:
                assert process.stdin and process.stdout  # noqa: PT018
                _send(job, process.stdin)
                known = pickle.load(process.stdout)
                while claim := _take(waiting.pop):
                    found = {}
                    if known.get(claim.id) == claim.checked:
                        _send(claim.id, process.stdin)
                        found = pickle.load(process.stdout)
                    finished.put(Turn(claim, found))
        if claim:
            finished.put(Turn(claim, {}))


def _start() -> subprocess.Popen[bytes]:
    """It imports what this process does, and no Ctrl-C reaches it."""
    program = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import work; work()"
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-c", program],
        stdin=pipe,
        stdout=pipe,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def _send(message: object, stream: IO[bytes]) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def work() -> None:
    """The whole life of a worker. It ends when its input does."""
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    claim_file, examples, seed = pickle.load(requests)
    claims = {claim.id: _without_sweep(claim) for claim in audit.manuscript(claim_file).claims}
    setting = Setting(examples=examples, seed=seed)
    _send({claim.id: claim.checked for claim in claims.values()}, answers)
    while True:
        _send(run_checks(Turn(claims[pickle.load(requests)], {}), setting), answers)
