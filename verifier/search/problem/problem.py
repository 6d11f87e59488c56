"""The demands together with a number and size of blocks, and the efficiency that no answer passes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from verifier import limits
from verifier.analysis.efficiency.bounds import Bound, least_loss, model_bound
from verifier.analysis.summary import Analysis
from verifier.geometry.field import Ints
from verifier.plans.plan import Plan, common_block_size, in_replicates
from verifier.search.problem.demands import Demands
from verifier.search.problem.fixed_runs import FixedRuns
from verifier.search.problem.supply import FreeRuns, RunSupply

RUNS = 20_000
MODEL_CELLS = 5_000_000  # runs × model df: each worker holds some 30 bytes a cell


def require_size(runs: int, demands: Demands, done: int = 0) -> None:
    """Refuse more new runs than a search can hold."""
    limits.require_within(runs, RUNS, "the runs of a search")
    limits.require_within((runs + done) * demands.df, MODEL_CELLS, "runs × model df of a search")


@dataclass(frozen=True)
class SearchProblem:
    """To choose `blocks` blocks of k runs that meet the demands, together with any runs already `done`.

    With `fixed` runs, only their blocks are open.
    """

    demands: Demands
    blocks: int
    k: int
    done: Plan | None = None
    fixed: FixedRuns | None = None

    def __post_init__(self) -> None:
        require_size(self.blocks * self.k, self.demands, len(self.done or ()))
        self.demands.require_different_runs(self.k)

    @cached_property
    def supply(self) -> RunSupply:
        """Where the new runs come from."""
        return self.fixed or FreeRuns(self.demands, self.k)

    @property
    def runs(self) -> int:
        """The number of runs, old and new."""
        return self.blocks * self.k + (len(self.done) if self.done else 0)

    @property
    def inversion_work(self) -> float:
        """Roughly the nanoseconds that it takes to form and invert the information matrix of a whole plan."""
        return self.runs * self.demands.df**2 / 2

    @cached_property
    def bound(self) -> Bound | None:
        """That of any mixture of blocks of k, by the criterion."""
        demands = self.demands
        return model_bound(demands.factors, demands.effects, self.k, demands.criterion)

    @cached_property
    def ceiling(self) -> float:
        """An efficiency that no answer passes, by the criterion.

        Whatever the model, none passes trace(C/n)/p when every block is as balanced as can be.
        """
        demands = self.demands
        if self.done and common_block_size(self.done) != self.k:
            return 1.0
        lost = sum(least_loss(e.levels, self.k) for e in demands.effects if len(e.shape) == 1)
        return min(1 - lost / demands.df, self.bound.value if self.bound else 1.0, self.supply.ceiling)

    def certify(self, plan: Plan) -> Analysis | None:
        """The exact analysis of a plan that answers the problem; None for any other."""
        return self.demands.certify(plan) if self.supply.is_used_by(plan) else None

    def plan(self, runs: Ints) -> Plan:
        """The plan with these new runs. New blocks are numbered on from the old ones."""
        new = Plan.from_runs(self.demands.factors, runs, np.arange(len(runs)) // self.k)
        if self.demands.resolvable:
            return in_replicates(new, self.supply.replicates)
        if self.done is None:
            return new
        old = self.done.block_labels
        numbers = map(str, range(len(old) + 1, 2 * len(old) + self.blocks + 1))
        labels = sorted(set(numbers) - set(old), key=int)[: self.blocks]
        return self.done + Plan.from_runs(new.factors, new.runs, new.block_index, labels)
