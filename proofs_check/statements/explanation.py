"""A case in words, and why a statement fails in it."""

import math
from fractions import Fraction
from typing import Any

from proofs_check.statements.evaluator import MOST_STEPS, Bindings, Blocks, Effort, Evaluator, TheoremCase
from proofs_check.statements.text import text
from proofs_check.statements.tree import Node, Sort, Statement
from verifier.geometry.vectors import write_vector
from verifier.wording import count, listing

_MOST_ENTRIES = 200  # of a basis that is shown, and the bits of a number
_MOST_RUNS = 36  # that are shown of one plan


def case_text(statement: Statement, case: TheoremCase) -> str:
    """`P = {00 11 | 01 10}, V = <11> and a = 10 in GF(2)^2`."""
    values = (
        f"{name} = {_value_text(case.values[name], variable.sort, case.field.order)}"
        for name, variable in statement.variables.items()
    )
    space = f"{case.field}^{case.m}"
    return f"{listing(values)} in {space}" if statement.variables else space


def _value_text(value: Any, sort: Sort, s: int) -> str:
    if sort is Sort.PLAN:
        return _plan_text(value)
    if sort is Sort.VECTOR:
        return write_vector(value)
    if sort is Sort.TABLE:
        return "[" + "; ".join(" ".join(str(value[x, y]) for y in range(s)) for x in range(s)) + "]"
    if sort is Sort.SUBSPACE and value.dimension * value.m > _MOST_ENTRIES:
        return f"<{write_vector(value.basis[0])}, …> (dimension {value.dimension})"
    if (
        sort is Sort.NUMBER
        and (bits := max(abs(value.numerator), value.denominator).bit_length()) > _MOST_ENTRIES
    ):
        return f"a number of about {round(bits * math.log10(2)):,} digits"
    return str(value)


def _plan_text(plan: Blocks) -> str:
    shown, room = [], _MOST_RUNS
    for block in plan:
        if room > 0:
            shown.append(" ".join(map(write_vector, block[:room])))
        room -= len(block)
    if room >= 0:
        return "{" + " | ".join(shown) + "}"
    size = f"{count(sum(map(len, plan)), 'run')} in {count(len(plan), 'block')}"
    return "{" + " | ".join(shown) + f" …}} ({size})"


def why_it_fails(statement: Statement, case: TheoremCase) -> str:
    """A clause on the part of the conclusion that is at fault."""
    return _Explainer(case).why(statement.then, {})


def where_it_divides_by_zero(statement: Statement, case: TheoremCase) -> str:
    """The division, with the values of any names that are bound there."""
    explainer = _Explainer(case)
    explainer.outcome(statement, {})
    return explainer.division


class _Explainer(Evaluator):
    def __init__(self, case: TheoremCase) -> None:
        super().__init__(case, Effort(10 * MOST_STEPS))  # it reads some parts again
        self.division = ""

    def value(self, node: Node, bound: Bindings) -> Any:
        try:
            return super().value(node, bound)
        except ZeroDivisionError:
            if not self.division:
                self.division = f"{text(node)}, for {_bound_text(bound)}," if bound else text(node)
            raise

    def why(self, node: Node, bound: Bindings) -> str:
        """The facts that give a truth value its value."""
        holds, parts = self.value(node, bound), node.parts
        match node.operation, holds:
            case "negation", _:
                return self.why(parts[0], bound)
            case ("conjunction", False) | ("disjunction", True):
                return self.why(next(part for part in parts if self.value(part, bound) == holds), bound)
            case ("disjunction" | "exactly_one", False):
                return "; ".join(self.why(part, bound) for part in parts)
            case ("implies" | "iff", False):
                true, false = parts if self.value(parts[0], bound) else parts[::-1]
                return f"{text(true)} is true, but {self.why(false, bound)}"
            case ("every", False) | ("some", True):
                return self._with_witness(node, bound)
        if (
            parts
            and parts[0].sort in (Sort.NUMBER, Sort.ELEMENT, Sort.VECTOR)
            and node.operation.endswith(("equal", "less", "greater", "at_most", "at_least"))
        ):
            sides = [self._is(part, bound) for part in parts if part.operation != "literal"]
            if sides:
                return ", and ".join(sides)
        return f"{text(node)} is {'true' if holds else 'false'}{self._detail(node, bound)}"

    def _with_witness(self, node: Node, bound: Bindings) -> str:
        domain, condition, term = node.parts
        for item in self.members(self.value(domain, bound)):
            inner = {**bound, node.value: item}
            if self.value(condition, inner) and self.value(term, inner) == self.value(node, bound):
                return f"for {_bound_text({node.value: item})}, {self.why(term, inner)}"
        raise AssertionError("the value of a binder has a witness")

    def _is(self, node: Node, bound: Bindings) -> str:
        return f"{text(node)} is {_value_text(self.value(node, bound), node.sort, self.s)}"

    def _detail(self, node: Node, bound: Bindings) -> str:
        """A figure by which a reader can check that a relation does not hold."""
        if node.operation not in ("otb", "estimable") or self.value(node, bound):
            return ""
        plan, *effects = (self.value(part, bound) for part in node.parts)
        if node.operation == "estimable":
            return f" (the rank is {self.rank(plan, *effects)} of {len(effects) * (self.s - 1)})"
        (x, y), entry = min((cell, entry) for cell, entry in self.defect(plan, *effects).items() if entry)
        return f" (the defect is {Fraction(entry)} at [{x}, {y}])"


def _bound_text(bound: Bindings) -> str:
    return listing(
        f"{name} = {write_vector(value) if isinstance(value, tuple) else value}"
        for name, value in bound.items()
    )
