"""What a search reports, on its way and at its end."""

from dataclasses import dataclass

from verifier.analysis.optimality.proofs import Optimality
from verifier.analysis.summary import Analysis
from verifier.geometry.subspace import Subspace
from verifier.plans.plan import Plan


@dataclass(frozen=True)
class SearchProgress:
    """The state of a search. It is reported on each improvement, and several times a second.

    Attributes:
        seconds: The time spent so far.
        effort: The effort spent so far.
        fraction: The share of the budget that is spent, from 0 to 1.
        best: The best efficiency so far, by the criterion and in floats; None before the first plan.
        method: How that plan was made.
        blocks: The number of blocks that is being tried; for an augmentation, of new blocks.
        compiling: Whether the kernels are being compiled or loaded. That is not counted in `seconds`.
        checking: Whether the search is over, and its best plan is being analysed exactly.
    """

    seconds: float
    effort: int
    fraction: float
    best: float | None
    method: str
    blocks: int
    compiling: bool = False
    checking: bool = False


@dataclass(frozen=True)
class Found:
    """A plan that has passed the exact analysis: it is estimable, and its classes are within the cap.

    Attributes:
        analysis: That of `plan` itself.
        start, along: P and V where `plan` is the expansion V(P); otherwise None.
        method: How it was made, in words.
        seed, effort: With these, the same call finds the same plan on any number of cores.
        seconds: The time taken, compilation apart.
        interrupted: Whether the user cut the search short.
        bound: An efficiency, by the criterion, that no plan passes under the same constraints.
        optimal: An exact proof that no plan of this size is better by the criterion, if there is one.
        order: For an arrangement, the position of each run of `plan` among the runs that were given.
    """

    plan: Plan
    analysis: Analysis
    start: Plan | None
    along: Subspace | None
    method: str
    seed: int
    effort: int
    seconds: float
    interrupted: bool
    bound: float = 1.0
    optimal: Optimality | None = None
    order: tuple[int, ...] | None = None

    @property
    def replicates(self) -> int | None:
        """For a resolvable plan, their number. Each is a stretch of consecutive blocks."""
        return self.plan.replicates

    def _repr_html_(self) -> str:
        return self.analysis._repr_html_() + self.plan._repr_html_()
