"""Expansions along several subspaces, checked by the exact analysis."""

import numpy as np
import pytest

from verifier import find_plan
from verifier.plans.plan import make_factors
from verifier.search.constructions import mixture
from verifier.search.problem.demands import read_demands
from verifier.search.problem.problem import SearchProblem


@pytest.mark.parametrize(
    ("s", "m", "blocks", "k"), [(2, 5, 48, 3), (3, 3, 27, 3), (4, 3, 48, 4), (9, 2, 27, 9)]
)
@pytest.mark.slow
def test_a_mixture_is_orthogonal_whether_or_not_it_meets_the_bound(s, m, blocks, k):
    problem = SearchProblem(read_demands(make_factors(s, m), 2, "D", None, None), blocks, k)
    rng = np.random.default_rng(0)
    runs, _ = next(filter(None, (mixture.draw_mixture(problem, rng) for _ in range(20))))
    analysis = problem.certify(problem.plan(runs))
    assert analysis.blocks == blocks
    assert analysis.is_potb
    assert 0.9 * analysis.d_bound < analysis.d_efficiency <= analysis.d_bound + 1e-12


def test_the_expansions_of_a_mixture_have_little_aberration():
    assert find_plan(2, 7, blocks=112, block_size=4, effort=100).analysis.resolution == 7
