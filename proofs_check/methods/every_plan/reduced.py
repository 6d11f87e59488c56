"""A statement in one case, with its plans unknown and with any number of further factors.

The effects vanish on the further factors, so these move no run to another level. They show only in how
often something is counted: a subspace with an excess of e dimensions there has s^e points for each of
its own in the case. Vectors, elements and subspaces are known, and the plain evaluator handles them.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from proofs_check.methods.every_plan import flats
from proofs_check.methods.every_plan.formulas import (
    Formulas,
    Sign,
    Summand,
    Truth,
    all_hold,
    any_holds,
    at_most_one,
    equivalent,
    negated,
    without_common_powers,
)
from proofs_check.methods.every_plan.polynomial import (
    Monomial,
    Number,
    Polynomial,
    Rational,
    Symbol,
    product,
    total,
    unknown,
)
from proofs_check.methods.every_plan.weights import LinearTable, Shifts, TableEntry, TableKind, Weights
from proofs_check.statements.evaluator import Bindings, Evaluator, TheoremCase
from proofs_check.statements.tree import Node, Sort, Statement
from verifier.geometry.vectors import Vector


class Copies(NamedTuple):
    """Translates of one of the plan variables, each taken `times` times more."""

    name: str
    shifts: Shifts
    times: Monomial = ()


UnknownPlan: TypeAlias = tuple[Copies, ...]
UnknownTable: TypeAlias = list[tuple[Monomial, LinearTable]]


class Reduced(Evaluator):
    """Numbers are polynomials, and truth values formulas. A quotient by zero is 0 here.

    Attributes:
        every_m: Whether there may be further factors. If not, the case is the whole space.
        forms: The linear forms that its formulas have used.
        excesses: The sums of subspaces whose excess they have used.
    """

    ON_NODES: ClassVar[frozenset[str]] = Evaluator.ON_NODES | {"dim", "expand"}

    def __init__(self, case: TheoremCase, weights: Weights, formulas: Formulas, *, every_m: bool) -> None:
        super().__init__(case, weights.effort)
        self.weights, self.formulas, self.every_m = weights, formulas, every_m
        self.forms: set[int] = set()
        self.excesses: set[Symbol] = set()
        self._fixed |= {*weights.plans, *weights.tables}
        self._zero = (0,) * case.m

    def hypotheses(self, statement: Statement, elements: Bindings) -> Truth:
        """All of them."""
        return all_hold(self.value(hypothesis, elements) for hypothesis in statement.given)

    def variable(self, name: str) -> Any:
        if name in self.weights.plans:
            return (Copies(name, ((self._zero, 1),)),)
        if name in self.weights.tables:
            return [((), self.weights.table("variable", name))]
        return super().variable(name)

    # Logic

    def conjunction(self, node: Node, bound: Bindings) -> Truth:
        return all_hold(self.value(part, bound) for part in node.parts)

    def disjunction(self, node: Node, bound: Bindings) -> Truth:
        return any_holds(self.value(part, bound) for part in node.parts)

    def implies(self, node: Node, bound: Bindings) -> Truth:
        premise = self.value(node.parts[0], bound)
        return premise is False or any_holds([negated(premise), self.value(node.parts[1], bound)])

    def negation(self, truth: Truth) -> Truth:
        return negated(truth)

    def iff(self, left: Truth, right: Truth) -> Truth:
        return equivalent(left, right)

    def exactly_one(self, *truths: Truth) -> Truth:
        return all_hold([any_holds(truths), at_most_one(truths)])

    def every(self, node: Node, bound: Bindings) -> Truth:
        terms = self.terms(node, bound)
        return all_hold(term if met is True else any_holds([negated(met), term]) for met, term in terms)

    def some(self, node: Node, bound: Bindings) -> Truth:
        return any_holds(all_hold(both) for both in self.terms(node, bound))

    def total(self, node: Node, bound: Bindings) -> Number:
        terms = self.terms(node, bound)
        added = total(term if met is True else self.formulas.indicator(met) * term for met, term in terms)
        domain = node.parts[0]
        return (
            added * Polynomial({(self._repeats(domain), None): 1}) if domain.sort is Sort.SUBSPACE else added
        )

    # Dimensions

    def _excess(self, names: frozenset[str]) -> Number:
        return unknown(Symbol("excess", tuple(sorted(names)))) if self.every_m else 0

    def _repeats(self, subspace: Node) -> Monomial:
        """How many of its points have the levels of each one in the case."""
        return ((Symbol("power", tuple(sorted(subspace.free))), 1),) if self.every_m else ()

    def factors(self) -> Number:
        return self.case.m + self._excess(frozenset())

    def dim(self, node: Node, bound: Bindings) -> Number:  # type: ignore[override]
        [subspace] = node.parts
        excess = self._excess(subspace.free)
        if subspace.operation == "perp":
            excess = self._excess(frozenset()) - excess
        dimension: int = self.value(subspace, bound).dimension
        return dimension + excess

    # Numbers

    def sign(self, number: Number, relation: Sign) -> Truth:
        """Whether a number is zero, or positive."""
        if not isinstance(number, Polynomial):
            return number == 0 if relation == "zero" else number > 0
        summands: list[Summand] = []
        combinations: dict[Monomial, dict[Any, Rational]] = {}
        for (monomial, entry), coefficient in number.terms.items():
            if entry is None:
                summands.append((monomial, None, coefficient))
            else:
                combinations.setdefault(monomial, {})[entry] = coefficient
        for monomial, combination in combinations.items():
            multiple, form = self.weights.form(combination)
            if form is not None:
                summands.append((monomial, form, multiple))
        return self._compared(summands, relation)

    def _compared(self, summands: Sequence[Summand], relation: Sign) -> Truth:
        summands = without_common_powers(summands)
        for monomial, form, _ in summands:
            self.excesses.update(symbol for symbol, _ in monomial if symbol.kind != "indicator")
            if form is not None:
                self.forms.add(form)
        return self.formulas.compared(summands, relation)

    def number_equal(self, left: Number, right: Number) -> Truth:
        return self.sign(left - right, "zero")

    def greater(self, left: Number, right: Number) -> Truth:
        return self.sign(left - right, "positive")

    def less(self, left: Number, right: Number) -> Truth:
        return self.greater(right, left)

    def at_most(self, left: Number, right: Number) -> Truth:
        return negated(self.greater(left, right))

    def at_least(self, left: Number, right: Number) -> Truth:
        return negated(self.greater(right, left))

    def number_multiply(self, left: Number, right: Number) -> Number:
        if isinstance(left, Polynomial) and isinstance(right, Polynomial):
            self.effort.spend(3 * len(left.terms) * len(right.terms))
        return left * right

    def number_divide(self, dividend: Number, divisor: Number) -> Number:
        if not isinstance(divisor, Polynomial):
            return dividend * (1 / Fraction(divisor) if divisor else 0)
        [((power_of_s, _), coefficient)] = divisor.terms.items()
        inverse = tuple((symbol, -exponent) for symbol, exponent in power_of_s)
        return dividend * Polynomial({(inverse, None): 1 / Fraction(coefficient)})

    def number_power(self, base: Number, exponent: Number) -> Number:
        power: Number = 1
        if isinstance(exponent, Polynomial):  # the base is s, and the exponent linear in the excesses
            for (monomial, _), times in exponent.terms.items():
                if monomial:
                    [(excess, _)] = monomial
                    power *= unknown(Symbol("power", excess.name), int(times))
                else:
                    power *= super().number_power(base, times)
            return power
        if isinstance(base, Polynomial):
            for _ in range(int(exponent)):
                power = self.number_multiply(power, base)
            return power
        return 0 if base == 0 and exponent < 0 else power * super().number_power(base, exponent)

    def element_divide(self, x: int, y: int) -> Any:
        return super().element_divide(x, y) if y else 0

    # Plans

    def expand(self, node: Node, bound: Bindings) -> UnknownPlan:  # type: ignore[override]
        plan, V = (self.value(part, bound) for part in node.parts)
        self.effort.spend(V.size * sum(len(copies.shifts) for copies in plan))
        return self._shifted(plan, self.points(V), self._repeats(node.parts[1]))

    def translate(self, v: Vector, plan: Any) -> Any:
        return self._shifted(plan, [v], ())

    def _shifted(self, plan: UnknownPlan, points: Sequence[Vector], repeats: Monomial) -> UnknownPlan:
        shifted = []
        for name, shifts, times in plan:
            counts: Counter[Vector] = Counter()
            for (shift, copies), v in itertools.product(shifts, points):
                counts[self.vector_add(shift, v)] += copies
            shifted.append(Copies(name, tuple(sorted(counts.items())), product(times, repeats)))
        return tuple(shifted)

    def _table(self, kind: TableKind, plan: UnknownPlan, a: Vector, b: Vector) -> UnknownTable:
        return [(times, self.weights.table(kind, name, shifts, (a, b))) for name, shifts, times in plan]

    def incidence(self, plan: Any, a: Vector, b: Vector) -> UnknownTable:
        return self._table("incidence", plan, a, b)

    def concurrence(self, plan: Any, a: Vector, b: Vector) -> UnknownTable:
        return self._table("concurrence", plan, a, b)

    def defect(self, plan: Any, a: Vector, b: Vector) -> UnknownTable:
        return self._table("defect", plan, a, b)

    def replication(self, plan: Any, a: Vector) -> UnknownTable:
        """The zero vector is at level 0 in every run."""
        return self.incidence(plan, a, self._zero)

    def table_entry(self, table: UnknownTable, x: int, y: int) -> Number:
        entries = [Polynomial({(times, TableEntry(part, self.s * x + y)): 1}) for times, part in table]
        return entries[0] if len(entries) == 1 else total(entries)

    def column_entry(self, column: UnknownTable, x: int) -> Number:
        return self.table_entry(column, x, 0)

    def runs(self, plan: Any) -> Number:
        return self.column_entry(self.replication(plan, self._zero), 0)

    def _cells(self) -> Iterator[tuple[int, int]]:
        self.effort.spend(10 * self.s**2)
        return itertools.product(range(self.s), range(self.s))

    def otb(self, plan: Any, a: Vector, b: Vector) -> Truth:
        defect = self.defect(plan, a, b)
        return all_hold(self.sign(self.table_entry(defect, x, y), "zero") for x, y in self._cells())

    def aliased(self, plan: Any, a: Vector, b: Vector) -> Truth:
        N, levels = self.incidence(_once(plan), a, b), range(self.s)
        occurs = {(x, y): self.sign(self.table_entry(N, x, y), "positive") for x, y in self._cells()}
        rows = [[occurs[x, y] for y in levels] for x in levels]
        return all_hold(at_most_one(line) for line in [*rows, *zip(*rows, strict=True)])

    def constant(self, plan: Any, a: Vector) -> Truth:
        return self.aliased(plan, a, self._zero)

    def confounded(self, plan: Any, a: Vector) -> Truth:
        """The trace of its own defect is the weight of the pairs on which it differs."""
        defect = self.defect(_once(plan), a, a)
        return self.sign(total(self.table_entry(defect, x, x) for x in range(self.s)), "zero")

    def balanced(self, plan: Any, a: Vector) -> Truth:
        """Then, and only then, each row of L^a K⁻¹ (L^b)′ is r^b / s for b = a. It follows for every b."""
        plan, equations = _once(plan), []
        for b in dict.fromkeys(
            [a, *(value for value in self.case.values.values() if isinstance(value, tuple))]
        ):
            N, defect, r = self.incidence(plan, a, b), self.defect(plan, a, b), self.replication(plan, b)
            for x, y in self._cells():
                paired = self.table_entry(N, x, y) - self.table_entry(defect, x, y)
                equations.append(self.number_equal(self.s * paired, self.column_entry(r, y)))
        return all_hold(equations)

    def rank(self, plan: Any, *effects: Vector) -> Number:
        """How many of the bounds 1, 2, … it reaches."""
        groups, informations = flats.alike(self._informations(plan, effects), self.effort)
        occurs = []
        for group in groups:
            _, form = self.weights.numbered(np.isin(np.arange(self.weights.size), group).astype(np.int64))
            occurs.append(self._compared([((), form, 1)], "positive"))
        escapes: dict[int, list[Truth]] = {}
        for flat in flats.flats(informations, self.effort):
            self.effort.spend(20 * len(flat.outside))
            escape = any_holds(occurs[group] for group in flat.outside)
            for bound in range(flat.rank + 1, flat.next_rank + 1):
                escapes.setdefault(bound, []).append(escape)
        return total(self.formulas.indicator(all_hold(needed)) for needed in escapes.values())

    def _informations(self, plan: UnknownPlan, effects: Sequence[Vector]) -> Any:
        """For each unknown weight, what it adds to the information matrix of the effects' levels."""
        s, k = self.s, len(effects)
        self.effort.spend(self.weights.size * (s * k) ** 2 // 5)
        matrices = np.zeros((self.weights.size, k, s, k, s), dtype=np.int64)
        for (i, a), (j, b) in itertools.product(enumerate(effects), repeat=2):
            for _, table in self.defect(plan, a, b):
                matrices[table.columns, i, :, j, :] += table.rows.T.reshape(-1, s, s)
        return matrices.reshape(-1, k * s, k * s)


def _once(plan: UnknownPlan) -> UnknownPlan:
    """The plan without its repeats, for what depends only on the blocks that occur."""
    return tuple(Copies(name, shifts) for name, shifts, _ in plan)
