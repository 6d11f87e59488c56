"""What the subspaces of a case may have in the further factors, on which no effect depends."""

import itertools
from collections.abc import Collection, Mapping
from typing import Any

import z3

from proofs_check.methods.every_plan.polynomial import Symbol
from proofs_check.methods.every_plan.reduced import Reduced
from proofs_check.statements.evaluator import TheoremCase
from verifier import limits
from verifier.geometry.subspace import Subspace

_EXACT_POWERS = 3  # above this excess, the bounds know of its power only that it is larger

Region = tuple[str, ...]
"""The subspaces that share a further factor."""


class Excess:
    """Bounds that the excesses always obey, and a way to build some that do.

    Attributes:
        factors: The values that m may take, or None for any.
        regions: For an example, how many further factors lie in just these subspaces.
    """

    def __init__(self, reduced: Reduced, factors: Collection[int] | None) -> None:
        self._formulas, self._case, self.factors = reduced.formulas, reduced.case, factors
        self._powers = sorted(symbol.name for symbol in reduced.excesses if symbol.kind == "power")
        self._sums = sorted({(), *(symbol.name for symbol in reduced.excesses)})
        self._names = sorted({name for names in self._sums for name in names})
        self._sums = sorted({*self._sums, *((name,) for name in self._names)})
        shares = (itertools.combinations(self._names, size) for size in range(len(self._names) + 1))
        self.regions: dict[Region, Any] = {
            region: z3.Int(f"region {'+'.join(region)}", self._formulas.context)
            for region in itertools.chain(*shares)
        }

    def of(self, names: Region) -> Any:
        """The excess of a sum of subspaces; with none, of the whole space."""
        return self._formulas.symbol(Symbol("excess", names))

    def _power(self, names: Region) -> Any:
        return self._formulas.symbol(Symbol("power", names))

    def bounds(self) -> list[Any]:
        """True of all subspaces: a sum has no less than its parts, nor more than their dimensions allow."""
        bounds = [self.of(names) >= 0 for names in self._sums]
        if self.factors is not None:
            bounds.append(z3.Or([self.of(()) == m - self._case.m for m in self.factors]))
        for inner, outer in itertools.permutations(self._sums, 2):
            if inner and (not outer or set(inner) < set(outer)):
                bounds.append(self.of(inner) <= self.of(outer))
        for names in self._sums:
            if len(names) > 1:
                parts = [self._case.values[name] for name in names]
                together = Subspace(self._case.field, [row for V in parts for row in V.basis], m=self._case.m)
                overlap = sum(V.dimension for V in parts) - together.dimension
                bounds.append(self.of(names) <= z3.Sum([self.of((name,)) for name in names]) + overlap)
        s = self._case.field.order
        for names in self._powers:
            bounds += self._powers_up_to(names, _EXACT_POWERS)
            bounds.append(
                z3.Implies(self.of(names) > _EXACT_POWERS, self._power(names) >= s ** (_EXACT_POWERS + 1))
            )
        for one, other in itertools.permutations(self._powers, 2):
            bounds.append(z3.Implies(self.of(one) == self.of(other), self._power(one) == self._power(other)))
            bounds.append(
                z3.Implies(self.of(one) < self.of(other), s * self._power(one) <= self._power(other))
            )
        return bounds

    def _powers_up_to(self, names: Region, most: int) -> list[Any]:
        s = self._case.field.order
        return [z3.Implies(self.of(names) == e, self._power(names) == s**e) for e in range(most + 1)]

    def built(self) -> list[Any]:
        """True of the subspaces that `lifted` builds."""
        facts = [*self.bounds(), *(size >= 0 for size in self.regions.values())]
        for names in self._sums:
            inside = [size for region, size in self.regions.items() if not names or set(region) & set(names)]
            facts.append(self.of(names) == z3.Sum(inside))
        for names in self._powers:
            facts += [self.of(names) <= limits.FACTORS, *self._powers_up_to(names, limits.FACTORS)]
        return facts


def lifted(case: TheoremCase, regions: Mapping[Region, int]) -> TheoremCase:
    """The vectors and subspaces of a case, with further factors."""
    m = case.m + sum(regions.values())
    limits.require_within(m, limits.FACTORS, "its factors")
    owners = [region for region, size in regions.items() for _ in range(size)]
    padding = (0,) * len(owners)
    values: dict[str, Any] = {}
    for name, value in case.values.items():
        if isinstance(value, Subspace):
            own = [case.m + i for i, region in enumerate(owners) if name in region]
            units = [tuple(int(j == i) for j in range(m)) for i in own]
            values[name] = Subspace(case.field, [*(row + padding for row in value.basis), *units], m=m)
        else:
            values[name] = value + padding
    return TheoremCase(case.field, m, values)
