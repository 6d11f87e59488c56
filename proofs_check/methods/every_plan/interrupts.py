"""Ctrl-C while z3 is at work.

Left to itself, z3 takes the signal and reports only that it gave up. And Python drops a `KeyboardInterrupt`
that is raised while one of z3's objects is being deleted, which they are all the time.
"""

import signal
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from types import FrameType
from typing import Any

import z3

from proofs_check.statements.evaluator import Effort


@contextmanager
def interruptible(effort: Effort) -> Iterator[None]:
    """Meanwhile, a Ctrl-C that arrives within z3's Python code waits for the next step of the effort."""
    previous, waiting = signal.getsignal(signal.SIGINT), []
    if not callable(previous) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(number: int, frame: FrameType | None) -> None:
        if frame and frame.f_globals.get("__package__") == "z3":
            waiting.append(number)
            effort.left = 0
        else:
            previous(number, frame)

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if waiting:
            raise KeyboardInterrupt


def check(solver: z3.Solver, *assumed: Any) -> z3.CheckSatResult:
    """The solver works on another thread, so that this one can be interrupted, and stop it."""
    solver.set(ctrl_c=False)
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(solver.check, *assumed)
        try:
            return answer.result()
        finally:
            while not answer.done():
                solver.ctx.interrupt()
                wait([answer], timeout=0.05)
