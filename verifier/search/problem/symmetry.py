"""The symmetries of a plan: translation by a subspace, and a relabelling that commutes with it."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from verifier.geometry.field import Ints
from verifier.geometry.subspace import Subspace
from verifier.search.problem.characters import Characters

Combination: TypeAlias = dict[int, complex]
"""A linear combination of characters, by their positions."""


@dataclass(frozen=True)
class FactorRelabelling:
    """The map that cycles factors and relabels levels: xᵢ becomes `scale[i]` · x[`source[i]`] + `shift[i]`.

    Attributes:
        order: A number of applications after which every run is back in its place.
    """

    source: tuple[int, ...]
    scale: tuple[int, ...]
    shift: tuple[int, ...]
    order: int

    def apply(self, characters: Characters, runs: Ints) -> Ints:
        """The image of each run."""
        scaled = characters.mul[characters.factors, self.scale, runs[:, self.source]]
        return characters.plus(scaled.astype(np.int64), np.array(self.shift))

    def images(self, characters: Characters) -> Ints:
        """The character that each becomes, up to a constant factor; −1 where that is not in the model."""
        vectors = np.empty_like(characters.vectors)
        vectors[:, self.source] = characters.mul[characters.factors, self.scale, characters.vectors]
        return characters.find(vectors)

    def cycles(self, characters: Characters) -> Iterator[tuple[list[int], list[complex]]]:
        """Each cycle of characters, and the factor that its first has gained after 0, 1, … steps."""
        images = dict(enumerate(self.images(characters).tolist()))
        gains = characters.at(np.array([self.shift]))[0].tolist()
        for j in range(len(characters)):
            cycle, phases = [], [1 + 0j]
            while j in images:
                cycle.append(j)
                phases.append(phases[-1] * gains[j])
                j = images.pop(j)
            if cycle:
                yield cycle, phases


@dataclass(frozen=True)
class Symmetry:
    """The commutative group that the translations `along` a subspace and a `relabelling` generate."""

    along: Subspace | None = None
    relabelling: FactorRelabelling | None = None

    @property
    def size(self) -> int:
        """The number of blocks that one start block gives."""
        return math.prod(
            [self.along.size if self.along else 1, self.relabelling.order if self.relabelling else 1]
        )

    def cosets(self, characters: Characters) -> Ints:
        """For each character a, the number of its coset of V⊥: the values a′v on the basis, as digits."""
        if self.along is None:
            return np.zeros(len(characters), dtype=np.int64)
        V = self.along
        return V.field.dot(characters.vectors, np.array(V.basis).T) @ V.field.order ** np.arange(V.dimension)

    def with_relabellings(self, characters: Characters, runs: Ints) -> Ints:
        """The runs, followed by their images under each power of the relabelling."""
        images = [runs]
        while self.relabelling and len(images) < self.relabelling.order:
            images.append(self.relabelling.apply(characters, images[-1]))
        return np.vstack(images)

    def develop(self, characters: Characters, runs: Ints) -> Ints:
        """The images of the runs under the whole group, in the order in which `expand` lists them."""
        runs = self.with_relabellings(characters, runs)
        if self.along is None:
            return runs
        return characters.plus(self.along.points()[:, None], runs).reshape(-1, runs.shape[1])

    def shifts(self, characters: Characters) -> Ints:
        """The images of the origin, itself first. A group of translations consists of these."""
        return self.develop(characters, np.zeros((1, len(characters.levels)), dtype=np.int64))

    def in_words(self) -> str:
        """What is done to a start plan."""
        done = []
        if self.relabelling:
            done.append(f"turned by a symmetry of order {self.relabelling.order}")
        if self.along:
            done.append(f"expanded along {self.along}")
        return " and ".join(done)


@dataclass(frozen=True)
class SymmetryKind:
    """The symmetries for `blocks` blocks with a subspace of this dimension, and perhaps a relabelling.

    Attributes:
        order: That of the relabelling, where it is settled before one is drawn.
    """

    blocks: int
    dimension: int
    relabelled: bool
    order: int = 1


def eigenvectors(
    characters: Characters, relabelling: FactorRelabelling | None
) -> Iterator[tuple[int, Combination]]:
    """An orthonormal basis of columns that the map multiplies by exp(2πi·e/order), each with its e."""
    if relabelling is None:
        yield from ((0, {j: 1 + 0j}) for j in range(len(characters)))
        return
    order = relabelling.order
    for cycle, phases in relabelling.cycles(characters):
        length, scale = len(cycle), 1 / math.sqrt(len(cycle))
        least = round(cmath.phase(phases[-1]) / math.tau * order / length)
        for e in range(least, least + order, order // length):
            root = cmath.exp(-1j * math.tau * e / order)
            yield e % order, {j: scale * phases[i] * root**i for i, j in enumerate(cycle)}
