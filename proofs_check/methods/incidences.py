"""The incidence matrices of a pair of effects: counted in an actual plan, or generic.

For fixed a and b, a block is an s × s table of counts. With indeterminates for the counts it is every
block at once, and whatever adds up over blocks holds for every plan if it holds for that one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, Protocol, Self

import numpy as np
from sympy import ZZ, ring

from proofs_check.methods.polynomials import combination
from proofs_check.methods.situation import Element, Situation
from verifier.analysis.exact import Matrix
from verifier.analysis.relations import defect
from verifier.geometry.vectors import Vector
from verifier.plans.expansion import expand
from verifier.plans.incidence import block_incidence, incidence, replication
from verifier.plans.plan import Plan

Origin = tuple[int, Element]
"""Of a block v + B_j of an expansion: j, and a′v."""


class Incidences(Protocol):
    """What a statement may read of the effects E_a and E_b in a plan."""

    @property
    def N(self) -> Matrix:
        """The incidence matrix N^{ab}."""

    @property
    def r(self) -> Matrix:
        """The replication vector r^a."""

    @property
    def La(self) -> Matrix:
        """L^a, with a column for each block."""

    @property
    def Lb(self) -> Matrix:
        """L^b."""

    @property
    def LL(self) -> Matrix:
        """L^a (L^b)′."""

    @property
    def defect(self) -> Matrix:
        """A positive multiple of N^{ab} − L^a K⁻¹ (L^b)′. It is zero exactly when the effects are OTB."""

    @property
    def origins(self) -> Sequence[Origin]:
        """In an expansion, where each block came from."""


@dataclass(frozen=True)
class Counted:
    """The `Incidences` of an actual plan, as the library counts them."""

    plan: Plan
    a: Vector
    b: Vector
    origins: Sequence[Origin] = ()

    @cached_property
    def N(self) -> Matrix:
        return incidence(self.plan, self.a, self.b)

    @cached_property
    def r(self) -> Matrix:
        return replication(self.plan, self.a)

    @cached_property
    def La(self) -> Matrix:
        return block_incidence(self.plan, self.a)

    @cached_property
    def Lb(self) -> Matrix:
        return block_incidence(self.plan, self.b)

    @cached_property
    def LL(self) -> Matrix:
        return np.asarray(self.La @ self.Lb.T)

    @cached_property
    def defect(self) -> Matrix:
        return defect(self.plan, self.a, self.b)

    def expanded(self, x: Situation) -> "Counted":
        """The same effects in V(P), which is built run by run."""
        origins = [(j, p) for p, _ in x.shifts for j in range(len(self.plan.block_labels))]
        return Counted(expand(self.plan, x.V), self.a, self.b, origins)


@dataclass(frozen=True, eq=False)
class Generic:
    """The `Incidences` of equal blocks whose tables hold polynomials. Block j occurs `weights[j]` times."""

    tables: Sequence[Matrix]
    weights: Sequence[int]
    origins: Sequence[Origin] = ()

    @classmethod
    def plan(cls, s: int, blocks: int = 1, domain: Any = ZZ) -> Self:
        """Blocks with an indeterminate `n<block>_<α>_<β>` in every cell."""
        names = [f"n{j}_{alpha}_{beta}" for j in range(blocks) for alpha in range(s) for beta in range(s)]
        return cls(list(polynomial_array(ring(names, domain)[1:]).reshape(blocks, s, s)), [1] * blocks)

    def _entries(self, term: Any) -> Matrix:
        """The s × s matrix of Σ term(block, α, β) over the blocks."""
        s = len(self.tables[0])
        sums = [
            combination((weight, term(j, alpha, beta)) for j, weight in enumerate(self.weights))
            for alpha, beta in np.ndindex(s, s)
        ]
        return polynomial_array(sums).reshape(s, s)

    @cached_property
    def N(self) -> Matrix:
        return self._entries(lambda j, alpha, beta: self.tables[j][alpha, beta])

    @cached_property
    def r(self) -> Matrix:
        return np.asarray(self.La @ np.array(self.weights, dtype=object))

    @cached_property
    def La(self) -> Matrix:
        return np.stack([_row_sums(table) for table in self.tables], axis=1)

    @cached_property
    def Lb(self) -> Matrix:
        return np.stack([_row_sums(table.T) for table in self.tables], axis=1)

    @cached_property
    def LL(self) -> Matrix:
        La, Lb = self.La.tolist(), self.Lb.tolist()
        return self._entries(lambda j, alpha, beta: _product(La[alpha][j], Lb[beta][j]))

    @cached_property
    def defect(self) -> Matrix:
        k = self.La[:, 0].sum()
        entries = zip(self.N.flat, self.LL.flat, strict=True)
        differences = [combination([(1, _product(k, n)), (-1, ll)]) for n, ll in entries]
        return polynomial_array(differences).reshape(self.N.shape)

    def expanded(self, x: Situation) -> "Generic":
        """V(P): adding v moves the runs of cell (α, β) to (α + a′v, β + b′v)."""
        tables, weights, origins = [], [], []
        for weight, p, q in x.weighted_shifts:
            for j, table in enumerate(self.tables):
                moved = np.empty_like(table)
                moved[np.ix_(x.V.field.add[p], x.V.field.add[q])] = table
                tables.append(moved)
                weights.append(weight * self.weights[j])
                origins.append((j, p))
        return Generic(tables, weights, origins)


@cache
def generic_block(s: int) -> Generic:
    """The one block that stands for every block of s-level effects."""
    return Generic.plan(s)


def polynomial_array(polynomials: Sequence[Any]) -> Matrix:
    """A vector of polynomials. Left to itself, numpy would look inside them."""
    return np.fromiter(polynomials, dtype=object, count=len(polynomials))


def _row_sums(table: Matrix) -> Matrix:
    return polynomial_array([combination((1, entry) for entry in row) for row in table])


@lru_cache(maxsize=256)
def _product(left: Any, right: Any) -> Any:
    return left * right
