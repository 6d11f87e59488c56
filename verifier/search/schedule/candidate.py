"""A plan that an attempt has found, and what makes it beat another."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from verifier.analysis.estimability.words import word_length_pattern
from verifier.geometry.field import Ints
from verifier.geometry.subspace import Subspace
from verifier.plans.plan import Plan
from verifier.search.problem.problem import SearchProblem
from verifier.search.problem.symmetry import Symmetry


@dataclass(frozen=True)
class Candidate:
    """Start runs, and the symmetry that develops them into a plan.

    Attributes:
        value: As in `Score`. It is positive if the plan seems to meet the demands.
        changes: The entries in which it differs from a start plan that was given.
    """

    problem: SearchProblem
    runs: Ints
    symmetry: Symmetry
    groups: Ints
    value: float
    method: str
    changes: int = 0

    @property
    def blocks(self) -> int:
        """The number of blocks that it develops into, which may be only near the number asked for."""
        return len(self.runs) // self.problem.k * self.symmetry.size

    @property
    def usable(self) -> bool:
        """Whether it answers the problem, as far as floats can tell."""
        return self.value > 0 and self.blocks == self.problem.blocks

    @property
    def standing(self) -> tuple[int, float, int]:
        """What usable candidates are ranked by. Fewer blocks come before efficiency."""
        return -self.problem.blocks, self.value, -self.changes

    @property
    def dimension(self) -> int:
        """That of its subspace. The higher it is, the smaller the orthogonal classes."""
        return self.symmetry.along.dimension if self.symmetry.along else 0

    @cached_property
    def aberration(self) -> tuple[Fraction, ...]:
        """The word-length pattern of its runs."""
        return word_length_pattern(self.problem.plan(self.developed()))

    def beats(self, other: "Candidate") -> bool:
        """Between plans of equal standing, less aberration decides, and then the larger subspace."""
        if self.standing != other.standing or not self.problem.supply.chooses_runs:
            return (self.standing, self.dimension) > (other.standing, other.dimension)
        return (self.aberration, -self.dimension) < (other.aberration, -other.dimension)

    def developed(self) -> Ints:
        """All its runs. Those of a resolvable plan stand replicate by replicate."""
        characters = self.problem.demands.characters
        replicates = np.split(self.runs, self.problem.supply.replicates)
        return np.vstack([self.symmetry.develop(characters, runs) for runs in replicates])

    @property
    def along(self) -> Subspace | None:
        """V, if the plan is an expansion V(P). A plan of fixed runs is not reported as one."""
        return self.symmetry.along if self.problem.supply.chooses_runs else None

    def start(self) -> Plan | None:
        """P, if the plan is an expansion V(P)."""
        if self.along is None:
            return None
        return self.problem.plan(self.symmetry.with_relabellings(self.problem.demands.characters, self.runs))
