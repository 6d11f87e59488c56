"""Square lattices: k² varieties are the points of an affine plane, and the blocks are its lines.

Yates (1936), A new method of arranging variety trials involving a large number of varieties,
Journal of Agricultural Science 26.
"""

import numpy as np

from verifier.geometry.field import Field, Ints, has_field
from verifier.search.problem.problem import SearchProblem


def is_lattice(problem: SearchProblem) -> bool:
    """Whether whole replicates of the k² levels of one factor are wanted, and there is a field of order k."""
    k = problem.k
    return problem.supply.full_replicates and problem.demands.levels == [k * k] and has_field(k)


def square_lattice(problem: SearchProblem) -> Ints:
    """Each replicate is a class of parallel lines in GF(k)². After k + 1 of them they come round again."""
    k, field = problem.k, Field(problem.k)
    y, x = np.indices((k, k))
    classes = [y * k + x, *(field.add[y, field.mul[slope, x]] + k * x for slope in range(k))]
    return np.concatenate([classes[i % (k + 1)] for i in range(problem.blocks // k)]).reshape(-1, 1)
