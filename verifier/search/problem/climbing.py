"""Hill climbing over the generators of a subspace, to separate the characters of a model."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from verifier.geometry.field import Field, Ints

_ROW_TRIES = 16


def climb(
    field: Field, vectors: Ints, dimension: int, cost: Callable[[Ints], Ints], sweeps: int, rng: Generator
) -> Iterator[tuple[Ints, Ints]]:
    """Improve a random matrix B of `dimension` columns, one row at a time.

    The label of a vector a is the number with the digits a′B, lowest first. `cost` prices each row of
    an array of labels. Every step yields B and the labels of the `vectors`.
    """
    s, width = field.order, vectors.shape[1]
    weights = rng.integers(s, size=(width, dimension))
    digits = field.dot(vectors, weights)
    for row in list(range(width)) * sweeps:
        changes = rng.integers(s, size=(_ROW_TRIES, dimension))
        changes[-1] = 0
        tried, labels = with_changes(field, digits, vectors[:, row], changes)
        best = cost(labels).argmin()
        digits, weights[row] = tried[best], field.add[weights[row], changes[best]]
        yield weights, labels[best]


def with_changes(field: Field, digits: Ints, entries: Ints, changes: Ints) -> tuple[Ints, Ints]:
    """The digits a′B and the labels, after each of the `changes` to the row of B that meets `entries`."""
    tried = field.add[digits, field.mul[entries[:, None], changes[:, None]]]
    return tried, tried @ field.order ** np.arange(digits.shape[1])
