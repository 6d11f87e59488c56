"""The classical plans: regular fractions whose blocks are the cosets of a subspace W.

Such a plan is V(W). It is fully efficient when no effect of the model is constant on W and no two of
its characters agree on V + W. Exchanging runs finds small ones, but seldom large ones.

Bose (1947), Mathematical theory of the symmetrical factorial design, Sankhyā 8.
"""

import numpy as np
from numpy.random import Generator

from verifier.geometry.field import Field, Ints
from verifier.geometry.subspace import Subspace
from verifier.geometry.vectors import all_vectors
from verifier.search.constructions.aberration import lessen_aberration
from verifier.search.problem.climbing import climb
from verifier.search.problem.problem import SearchProblem
from verifier.search.problem.symmetry import Symmetry

_SWEEPS = 12


def _dimensions(problem: SearchProblem) -> tuple[int, int]:
    """Those of the largest W and V that fit the blocks."""
    s, m = problem.demands.factors[0].levels, len(problem.demands.factors)
    u = max(u for u in range(m + 1) if problem.k % s**u == 0)
    return u, max(t for t in range(m - u + 1) if problem.blocks % s**t == 0)


def has_room(problem: SearchProblem) -> bool:
    """Whether such a plan could have the df of the model."""
    demands, (u, t) = problem.demands, _dimensions(problem)
    if demands.field is None or demands.confounded or problem.done or not problem.supply.chooses_runs:
        return False
    if demands.no_repeats and problem.k > demands.field.order**u:
        return False
    return bool((demands.field.order**u - 1) * demands.field.order**t >= demands.df)


def work(problem: SearchProblem) -> float:
    """Roughly the nanoseconds that one draw takes."""
    demands = problem.demands
    return _SWEEPS * len(demands.factors) * (4e4 + 150 * demands.df * sum(_dimensions(problem)))


def draw_regular(problem: SearchProblem, rng: Generator) -> tuple[Symmetry, Ints] | None:
    """V, and start runs that repeat W as often as is needed; None if this attempt fails."""
    s, (u, t) = problem.demands.factors[0].levels, _dimensions(problem)
    field = Field(s)

    def faults(labels: Ints) -> Ints:
        aliased = (np.diff(np.sort(labels)) == 0).sum(axis=1)
        confounded = (labels % s**u == 0).sum(axis=1)
        return np.asarray(aliased + confounded)

    vectors = problem.demands.characters.vectors
    for weights, labels in climb(field, vectors, u + t, faults, _SWEEPS, rng):
        if not faults(labels[None])[0]:
            lessen_aberration(field, weights, weights[:, :0], vectors, faults, rng)
            V = Subspace(field, weights.T[u:], m=len(weights))
            block = field.dot(all_vectors(s, u), weights.T[:u])
            if problem.demands.no_repeats and len(np.unique(block, axis=0)) < len(block):
                continue
            repeats = problem.runs // (V.size * len(block))
            return Symmetry(V if V.dimension else None), np.tile(block, (repeats, 1))
    return None
