"""Getting the kernels of the search ready."""

from functools import cache

import numpy as np

from verifier.compiled import load_kernels
from verifier.plans.plan import make_factors
from verifier.search.problem.demands import read_demands
from verifier.search.problem.problem import SearchProblem
from verifier.search.schedule.attempt import SearchAttempt


@cache
def compile_kernels() -> None:
    """Compile the kernels, or load them from disk, by running a tiny search."""
    load_kernels("verifier.search")
    problem = SearchProblem(read_demands(make_factors(2, 1), 1, "D", None, None), 1, 2)
    SearchAttempt(problem, 1.0, np.random.default_rng(0), np.zeros(1, dtype=np.uint8)).exchange()
