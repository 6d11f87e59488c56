"""Where the runs of a plan come from. The search chooses them freely, or they are fixed beforehand.

`RunSupply` is all that the constructions, the annealing and the schedule know of the difference.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from verifier.geometry.field import Ints
from verifier.plans.plan import Plan
from verifier.search.problem.demands import Demands
from verifier.search.problem.drawing import draw_runs, draw_symmetry
from verifier.search.problem.steps import Steps
from verifier.search.problem.symmetry import Symmetry, SymmetryKind


class RunSupply(ABC):
    """The runs that a search may put into its blocks.

    Attributes:
        replicates: The equal stretches into which the blocks fall. No run moves from one to another.
        chooses_runs: Whether plans can differ in their runs, and so in aberration, as well as in blocks.
        annealed, polished: What a walk from a random plan does, and one from a good plan, in words.
    """

    replicates: int
    chooses_runs: ClassVar[bool]
    annealed: ClassVar[str]
    polished: ClassVar[str]

    @property
    @abstractmethod
    def full_replicates(self) -> bool:
        """Whether each replicate must have every combination of levels once."""

    @property
    @abstractmethod
    def ceiling(self) -> float:
        """An efficiency that no plan of these runs passes."""

    @abstractmethod
    def symmetry_kinds(self, blocks: int) -> list[SymmetryKind]:
        """The kinds of symmetry that a plan of so many blocks may have, in the order in which to try them."""

    @abstractmethod
    def nearby_kinds(self, blocks: int, share: float) -> list[SymmetryKind]:
        """Those of plans that are off by up to this share of the blocks, for `resized` to make good."""

    @abstractmethod
    def draw_symmetry(self, kind: SymmetryKind, rng: Generator) -> Symmetry | None:
        """A random symmetry of that kind; None if this draw fails."""

    @abstractmethod
    def draw_start(self, symmetry: Symmetry, blocks: int, rng: Generator) -> Ints:
        """Random start blocks, which the symmetry develops into `blocks` blocks."""

    @abstractmethod
    def steps(self, symmetry: Symmetry) -> Steps:
        """The ways in which a run of a start block may change."""

    @abstractmethod
    def resized(self, runs: Ints, blocks: int, rng: Generator) -> Ints:
        """The runs of a whole plan, with blocks dropped or added at random until it has so many."""

    @abstractmethod
    def with_random_labels(self, runs: Ints, rng: Generator) -> Ints:
        """The runs as they are returned: varieties are assigned to their numbers at random."""

    @abstractmethod
    def is_used_by(self, plan: Plan) -> bool:
        """Whether the plan has the runs that it must have. This is exact."""


@dataclass(frozen=True)
class FreeRuns(RunSupply):
    """Any runs, in blocks of k."""

    demands: Demands
    k: int

    replicates = 1
    chooses_runs = True
    annealed = "runs exchanged and swapped between blocks"
    polished = "improved by free exchange"

    @property
    def full_replicates(self) -> bool:
        return False

    @property
    def ceiling(self) -> float:
        return 1.0

    def _subspace_sizes(self) -> dict[int, int]:
        """s^t for each dimension t, from the largest down to 1. Without a field there are none."""
        field, m = self.demands.field, len(self.demands.factors)
        return {t: field.order**t for t in range(m, 0, -1)} if field else {}

    def symmetry_kinds(self, blocks: int) -> list[SymmetryKind]:
        dividing = {t: size for t, size in self._subspace_sizes().items() if blocks % size == 0}
        kinds = [SymmetryKind(blocks, t, relabelled=False) for t in dividing]
        for t, size in (dividing | {0: 1}).items():
            if size < blocks:
                kinds.append(SymmetryKind(blocks, t, relabelled=True))
        return kinds

    def nearby_kinds(self, blocks: int, share: float) -> list[SymmetryKind]:
        kinds, least = [], self.demands.least_blocks(self.k)
        for t, size in self._subspace_sizes().items():
            below = blocks - blocks % size
            for near in (below + size, below):
                if below != blocks and abs(near - blocks) <= share * blocks and near >= least:
                    kinds.append(SymmetryKind(near, t, relabelled=False))
        return kinds

    def draw_symmetry(self, kind: SymmetryKind, rng: Generator) -> Symmetry | None:
        return draw_symmetry(self.demands, kind.blocks, self.k, kind.dimension, kind.relabelled, rng)

    def draw_start(self, symmetry: Symmetry, blocks: int, rng: Generator) -> Ints:
        return draw_runs(self.demands, blocks // symmetry.size, self.k, rng)

    def steps(self, symmetry: Symmetry) -> Steps:
        return self.demands.steps

    def resized(self, runs: Ints, blocks: int, rng: Generator) -> Ints:
        kept = rng.permutation(runs.reshape(-1, self.k, runs.shape[1]))[:blocks]
        return np.vstack([*kept, draw_runs(self.demands, blocks - len(kept), self.k, rng)])

    def with_random_labels(self, runs: Ints, rng: Generator) -> Ints:
        return runs

    def is_used_by(self, plan: Plan) -> bool:
        return True
