"""Getting the kernels of the search ready, without holding up Ctrl-C.

A signal cannot break into LLVM, and a KeyboardInterrupt within one of its callbacks is lost. So the kernels
are compiled on another thread, which signals never reach. If its caller gives up, it finishes by itself.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache

import numpy as np

from verifier.compiled import load_kernels
from verifier.plans.plan import make_factors
from verifier.search.demands import read_demands
from verifier.search.problem import Problem
from verifier.search.trials import Trial

_AT_WORK = threading.Lock()


@cache
def compile_kernels() -> None:
    """Compile the kernels, or load them from disk, by running a tiny trial."""
    with _AT_WORK:
        load_kernels("verifier.search")
        problem = Problem(read_demands(make_factors(2, 1), 1, "D", None, None), 1, 2)
        Trial(problem, 1.0, np.random.default_rng(0), np.zeros(1, dtype=np.uint8)).exchange()


def await_kernels(report: Callable[[], object], every: float) -> None:
    """Return when the kernels are ready. `report` is called at once, and then every so many seconds."""
    report()
    pool = ThreadPoolExecutor(1)
    ready = pool.submit(compile_kernels)
    pool.shutdown(wait=False)
    while not wait([ready], every).done:
        report()
    ready.result()


def is_compiling() -> bool:
    """Whether a thread is still compiling. Python waits for it before it exits."""
    return _AT_WORK.locked()
