"""Runs that are fixed beforehand, so that only their blocks are open: given runs, or whole replicates.

A translation that maps the runs onto themselves can develop start blocks, as in alpha designs.
The start blocks of a replicate then hold one run of each orbit.

Patterson and Williams (1976), A new class of resolvable incomplete block designs, Biometrika 63.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from verifier.analysis.efficiency.bounds import resolvable_bound
from verifier.geometry.field import Ints
from verifier.geometry.subspace import Subspace
from verifier.plans.plan import Plan
from verifier.search.problem.demands import Demands
from verifier.search.problem.steps import Steps, steps_of
from verifier.search.problem.supply import RunSupply
from verifier.search.problem.symmetry import FactorRelabelling, Symmetry, SymmetryKind

_GROUPS = 4  # the sizes of group that are tried, from the largest down


@dataclass(frozen=True, eq=False)
class FixedRuns(RunSupply):
    """The `runs` that each of the `replicates` holds, in blocks of k. Unless resolvable there is one.

    Attributes:
        efficiency: That of the runs without blocks, which blocks can only lower.
    """

    demands: Demands
    runs: Ints
    replicates: int
    k: int
    efficiency: float

    chooses_runs = False
    annealed = "runs swapped between blocks"
    polished = "improved by swaps"

    @cached_property
    def _counts(self) -> Counter[bytes]:
        return Counter(run.tobytes() for run in self.runs)

    @property
    def full_replicates(self) -> bool:
        return len(self.runs) == len(self._counts) == math.prod(self.demands.levels)

    @property
    def ceiling(self) -> float:
        v = len(self.runs)
        if self.full_replicates and self.demands.df == v - 1:
            return min(self.efficiency, resolvable_bound(v, self.replicates, self.k, self.demands.criterion))
        return self.efficiency

    def steps(self, symmetry: Symmetry) -> Steps:
        """A start run may only give way to another of its own orbit."""
        characters = self.demands.characters
        return steps_of(characters, symmetry.shifts(characters)[1:])

    def nearby_kinds(self, blocks: int, share: float) -> list[SymmetryKind]:
        return []

    def resized(self, runs: Ints, blocks: int, rng: Generator) -> Ints:
        return runs

    def is_used_by(self, plan: Plan) -> bool:
        """Whether each stretch of consecutive blocks holds the runs of one replicate, and no others."""
        blocks, each = plan.blocks, len(self.runs) // self.k
        held = [
            sorted(run for block in blocks[start : start + each] for run in block.tolist())
            for start in range(0, len(blocks), each)
        ]
        return held == [sorted(self.runs.tolist())] * self.replicates

    def with_random_labels(self, runs: Ints, rng: Generator) -> Ints:
        if self.demands.resolvable and self.full_replicates and runs.shape[1] == 1:
            return rng.permutation(len(self.runs))[runs]
        return runs

    def _times(self, points: Ints) -> Ints:
        """How often each point stands among the runs."""
        return np.array([self._counts[point.tobytes()] for point in points], dtype=np.int64)

    @cached_property
    def _translations(self) -> Ints:
        """The group of those that map the runs onto themselves.

        Each takes the first run to some run, and keeps how often every point stands among the runs. A shift
        that fails shows two points that differ in this, and those rule out most other shifts cheaply.
        """
        characters, times = self.demands.characters, self._times(self.runs)
        opposite = characters.add.argmin(axis=2)[characters.factors, self.runs[0]]
        shifts, group = characters.plus(self.runs, opposite), 0 * self.runs[:1]
        known = {group.tobytes()}
        while len(shifts := shifts[[shift.tobytes() not in known for shift in shifts]]):
            images = characters.plus(self.runs, shifts[0])
            unequal = np.flatnonzero(self._times(images) != times)
            if len(unequal):
                for point in (self.runs[unequal[0]], images[unequal[0]]):
                    kept = self._times(characters.plus(shifts, point)) == self._counts[point.tobytes()]
                    shifts = shifts[kept]
            else:
                cosets = [group]
                while (coset := characters.plus(cosets[-1], shifts[0]))[0].tobytes() not in known:
                    cosets.append(coset)
                group = np.vstack(cosets)
                known = {element.tobytes() for element in group}
        return group

    @cached_property
    def _orders(self) -> Ints:
        """The order of each translation."""
        multiples, orders = self._translations, np.ones(len(self._translations), dtype=np.int64)
        while (nonzero := np.count_nonzero(multiples, axis=1) > 0).any():
            multiples = self.demands.characters.plus(multiples, self._translations) * nonzero[:, None]
            orders += nonzero
        return orders

    def symmetry_kinds(self, blocks: int) -> list[SymmetryKind]:
        """The largest groups of translations that fit the blocks of a replicate: subspaces, or cyclic."""
        demands, each = self.demands, len(self.runs) // self.k
        if demands.confounded:
            return []
        sizes = {order: SymmetryKind(blocks, 0, True, order) for order in self._orders.tolist()}
        if demands.field:
            powers = {
                demands.field.order**t: SymmetryKind(blocks, t, False)
                for t in range(len(demands.factors) + 1)
            }
            sizes |= {size: kind for size, kind in powers.items() if size <= len(self._translations)}
        most = max(self._counts.values()) if demands.no_repeats else 1
        fitting = [size for size in sizes if size > 1 and each % size == 0 and each // size >= most]
        return [sizes[size] for size in sorted(fitting, reverse=True)[:_GROUPS]]

    def draw_symmetry(self, kind: SymmetryKind, rng: Generator) -> Symmetry | None:
        dimension, order = kind.dimension, kind.order
        m, field = self.runs.shape[1], self.demands.field
        if field is None or not dimension:
            shift = rng.choice(self._translations[self._orders == order])
            return Symmetry(None, FactorRelabelling(tuple(range(m)), (1,) * m, tuple(shift.tolist()), order))
        V = Subspace(field, rng.choice(self._translations, dimension), m=m)
        if V.dimension < dimension:
            return None
        if self.full_replicates or set(map(bytes, V.points())) <= set(map(bytes, self._translations)):
            return Symmetry(V)
        return None

    def draw_start(self, symmetry: Symmetry, blocks: int, rng: Generator) -> Ints:
        """Random start blocks, replicate by replicate. Equal runs go round the blocks, like cards."""
        demands, shifts = self.demands, symmetry.shifts(self.demands.characters)
        left, chosen = dict(self._counts), []
        for u, run in enumerate(self.runs):
            if run.tobytes() in left:
                chosen += [u] * left[run.tobytes()]
                for image in demands.characters.plus(shifts, run):
                    del left[image.tobytes()]
        runs, labels = self.runs[chosen], demands.confounded_levels(self.runs[chosen])
        dealt = []
        for _ in range(self.replicates):
            order = np.argsort(rng.permutation(len(self.runs))[chosen], kind="stable")
            for label in np.unique(labels):
                dealt.append(runs[order[labels[order] == label].reshape(self.k, -1).T.ravel()])
        starts = np.vstack(dealt)
        return demands.characters.plus(starts, rng.choice(shifts, len(starts)))
