"""The steps by which a run may change, and what each does to its characters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from verifier.geometry.field import Ints
from verifier.search.problem.characters import Characters, Complexes


class Steps(NamedTuple):
    """The moves that are allowed.

    Attributes:
        vectors: The steps that may be added to a run.
        add: The addition table of each factor.
        first, character, factor: Step i multiplies `character[e]` by `factor[e]`, for each e from
            `first[i]` up to `first[i + 1]`. It leaves the other characters alone.
    """

    vectors: Ints
    add: NDArray[np.uint16]
    first: Ints
    character: Ints
    factor: Complexes


def steps_of(characters: Characters, vectors: Ints) -> Steps:
    """The steps that add these vectors to a run."""
    factors = characters.at(vectors)[:, characters.leading]
    step, character = np.nonzero(abs(factors - 1) > 1e-9)
    first = np.searchsorted(step, np.arange(len(vectors) + 1))
    return Steps(vectors, characters.add, first, character.copy(), factors[step, character])
