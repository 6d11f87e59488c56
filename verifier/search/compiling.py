"""Getting the kernels of the search ready."""

from functools import cache

import numpy as np

from verifier.compiled import load_kernels
from verifier.plans.plan import make_factors
from verifier.search.demands import read_demands
from verifier.search.problem import Problem
from verifier.search.trials import Trial


@cache
def compile_kernels() -> None:
    """Compile the kernels, or load them from disk, by running a tiny trial."""
    load_kernels("verifier.search")
    problem = Problem(read_demands(make_factors(2, 1), 1, "D", None, None), 1, 2)
    Trial(problem, 1.0, np.random.default_rng(0), np.zeros(1, dtype=np.uint8)).exchange()
