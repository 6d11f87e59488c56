"""Annealing and scoring start plans under one symmetry: the bridge from a problem to the kernels."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from verifier.geometry.field import Ints
from verifier.plans.plan import Plan
from verifier.search.annealing import links, moves, updates, walk
from verifier.search.annealing.split import split
from verifier.search.problem.drawing import log_uniform, without_repeats
from verifier.search.problem.problem import SearchProblem
from verifier.search.problem.symmetry import Symmetry

Halt: TypeAlias = NDArray[np.uint8]
"""One entry, which another thread sets to end the work early. The result then means nothing."""


class Score(NamedTuple):
    """How good a plan is, in floats.

    Attributes:
        efficiency: D or A; 0 for a singular plan.
        excess: By how many effects in all its classes pass the cap.
    """

    efficiency: float
    excess: int

    @property
    def value(self) -> float:
        """One number to rank by: the efficiency, or a negative number for a plan that will not do."""
        if not self.efficiency:
            return -math.inf
        return round(self.efficiency - 2 * self.excess, 9)


class Annealer:
    """Improves start plans whose images under `symmetry` make up a plan.

    Effects with different labels in `groups` are pushed to be orthogonal. It is `constrained` if the
    symmetry does not already make them so.
    """

    def __init__(self, problem: SearchProblem, symmetry: Symmetry, groups: Ints, halt: Halt) -> None:
        self.problem, self.symmetry, self.groups, self._halt = problem, symmetry, groups, halt
        self.parts = parts = split(problem.demands.characters, symmetry, groups)
        widths = np.diff(parts.bounds)
        self._area = float(widths @ widths)
        self.constrained = bool((parts.group != np.repeat(parts.group[parts.bounds[:-1]], widths)).any())
        self._base = np.zeros((len(parts.group), widths.max()))
        self.steps = problem.supply.steps(symmetry)
        if problem.done:
            self._add_to_base(problem.done)

    def _add_to_base(self, plan: Plan) -> None:
        for k in np.unique(plan.block_sizes).tolist():
            state = self.state(np.vstack([block for block in plan.blocks if len(block) == k]), k)
            updates.rebuild(self.parts, state, 0.0)
            self._base = state.matrix

    def state(self, runs: Ints, k: int) -> updates.State:
        """Room for the kernels to work on a copy of these runs, in blocks of k."""
        p, characters = len(self._base), self.problem.demands.characters
        values = np.ascontiguousarray(characters.at(runs)[:, characters.leading])
        rows, solved = np.zeros((2, len(runs) + len(runs) // k, p))
        matrix, inverse = np.zeros((2, *self._base.shape))
        return updates.State(
            k, runs.copy(), values, rows, solved, self._base, matrix, inverse, np.zeros((6, p)), self._halt
        )

    def walker(self, state: updates.State, movable: Ints, rng: np.random.Generator) -> moves.Walker:
        """Room for a walk from this state."""
        demands = self.problem.demands
        kinds = demands.confounded_levels(state.runs[:: state.k])
        span = len(movable) // self.problem.supply.replicates
        no_repeats = demands.no_repeats and state.k == self.problem.k
        seed = rng.integers(2**63, size=1, dtype=np.uint64)
        run, values = state.runs[0].copy(), state.values[0].copy()
        return moves.Walker(seed, movable, kinds, span, no_repeats, run, values, state.runs.copy())

    def _costs(self, n: int) -> walk.Costs:
        p, parts = len(self._base), len(self.parts.paired)
        swap = 40.0 + p + 15 * parts
        if self.constrained:
            swap += self._area / 2
        accept = self._area + 1.25 * n * (p + 20 * parts)
        return walk.Costs(swap, swap + 40 + 5 * p + self._area / 15, accept)

    def sweep(self, n: int) -> float:
        """The work of trying each step on each of n runs."""
        steps = self.steps if self.symmetry.size > 1 else self.problem.demands.steps
        return n * len(steps.vectors) * self._costs(n).exchange

    def anneal(
        self,
        runs: Ints,
        rng: np.random.Generator,
        *,
        work: float,
        hot: float,
        cold: float,
        swaps: float,
        blocked: bool = True,
        movable: Ints | None = None,
    ) -> Ints:
        """The best runs that a walk from these meets. `walk.Cooling` explains its course.

        Unless `blocked`, the runs are judged as one block.
        """
        demands = self.problem.demands
        if not len(self.steps.vectors):
            if len(runs) == self.problem.k:
                return runs
            swaps = 1.0
        if demands.no_repeats and blocked:
            runs = without_repeats(demands, runs, self.problem.k, rng)
        cooling = walk.Cooling(float(work), hot, cold, swaps, demands.criterion == "A")
        cap = walk.Cap(demands.max_class or 0, 0.0, 1.0, np.zeros_like(self.groups))
        if self.constrained and blocked:
            softness = log_uniform(rng, 0.03, len(runs) ** 2 / 3)
            cap = cap._replace(
                penalty=log_uniform(rng, 0.3, 2.5) * (1 + softness**0.5 / 2), softness=softness
            )
        state = self.state(runs, self.problem.k if blocked else len(runs))
        walker = self.walker(state, np.arange(len(runs)) if movable is None else movable, rng)
        walk.anneal(self.parts, state, self.steps, walker, cooling, cap, self._costs(len(runs)))
        return walker.best

    def score(self, runs: Ints) -> Score:
        """The score of the plan that these start runs develop into."""
        problem, p, state = self.problem, len(self._base), self.state(runs, self.problem.k)
        n, cap = len(runs) + len(problem.done or ()), problem.demands.max_class or 0
        log_det, trace = updates.rebuild(self.parts, state, 0.0)
        if log_det < updates.SINGULAR / 2:
            return Score(0.0, 0)
        excess = links.excess(self.parts, state.matrix, cap, np.zeros_like(self.groups))
        efficiency = (p / trace if problem.demands.criterion == "A" else math.exp(log_det / p)) / n
        return Score(efficiency, excess if self.constrained else 0)
