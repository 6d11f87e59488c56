"""Climbing a regular fraction towards less aberration.

Fries and Hunter (1980), Minimum aberration 2^(k−p) designs, Technometrics 22.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator

from verifier.geometry.field import Field, Floats, Ints
from verifier.geometry.vectors import all_vectors
from verifier.search.problem.climbing import with_changes

_LONGEST_WORD = 10
_CELLS = 300_000  # array entries for the rows that are tried for one factor


def lessen_aberration(
    field: Field, weights: Ints, fixed: Ints, vectors: Ints, faults: Callable[[Ints], Ints], rng: Generator
) -> None:
    """Give each factor in turn the row of `weights` that has no `faults` and the least aberration.

    The runs are the span of the columns of `weights` and of `fixed`. The rest is as in `climb`.
    """
    s, (m, d) = field.order, weights.shape
    points, every = all_vectors(s, d + fixed.shape[1]), all_vectors(s, d)
    for f in list(range(m)) * 2:
        rows = np.vstack([weights[f], rng.permutation(every)[: _CELLS // max(len(points), len(vectors) * d)]])
        weights[f] = 0
        _, labels = with_changes(field, field.dot(vectors, weights), vectors[:, f], rows)
        rows = rng.permutation(rows[faults(labels) == 0])
        runs = field.dot(points, np.hstack([weights, fixed]).T)
        own = field.add[field.dot(rows, points[:, :d].T), runs[:, f]]
        nonzero = np.count_nonzero(np.delete(runs, f, axis=1), axis=1) + (own != 0)
        patterns = np.array([np.bincount(counts, minlength=m + 1) for counts in nonzero]) @ _krawtchouk(s, m)
        weights[f] = rows[np.lexsort(patterns.T[::-1])[0]]


@cache
def _krawtchouk(s: int, m: int) -> Floats:
    """By MacWilliams's identities, this takes the counts of runs by weight to those of words by length."""

    def entry(w: int, j: int) -> int:
        return sum(
            (-1) ** i * (s - 1) ** (j - i) * math.comb(w, i) * math.comb(m - w, j - i) for i in range(j + 1)
        )

    lengths = range(1, 1 + min(m, _LONGEST_WORD))
    return np.array([[entry(w, j) for j in lengths] for w in range(m + 1)], dtype=np.float64)
