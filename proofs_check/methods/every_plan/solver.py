"""Putting formulas to z3, whose arithmetic is exact, within an effort."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import z3

from proofs_check.methods.every_plan.interrupts import check
from proofs_check.statements.evaluator import Effort
from verifier.analysis.linear.exact import Matrix
from verifier.errors import LimitError

SECONDS = 60  # for one question, in case z3 does work that it does not count
_WORK_IN_A_STEP = 8  # z3's own units


class Solver:
    """Some facts, and the question whether they can all hold."""

    def __init__(self, context: z3.Context, effort: Effort) -> None:
        self._solver, self._effort = z3.SimpleSolver(context), effort

    def add(self, *facts: Any) -> None:
        """Facts as formulas."""
        self._effort.spend(20 * len(facts))
        self._solver.add(*facts)

    def add_text(self, unknowns: dict[str, str], facts: Iterable[str]) -> None:
        """Facts in SMT-LIB, which z3 reads far faster, about unknowns of these sorts."""
        declared = "".join(f"(declare-const {name} {sort})" for name, sort in unknowns.items())
        text = declared + "".join(f"(assert {fact})" for fact in facts)
        self._effort.spend(200 + len(text) // 10)
        self._solver.add(z3.parse_smt2_string(text, ctx=self._solver.ctx))

    def model(self, *assumed: Any) -> z3.ModelRef | None:
        """Values that meet the facts, or None if none do. It is a `LimitError` if that is not found out."""
        answer = self._check(assumed, self._effort.left)
        if answer == z3.unknown:
            if self._effort.left > 0:
                raise LimitError(f"the solver gave up ({self._solver.reason_unknown()})")
            self._effort.spend(1)
        return self._solver.model() if answer == z3.sat else None

    def quick_model(self, steps: int, *assumed: Any) -> z3.ModelRef | None:
        """Values that meet the facts, if some are found in so many steps."""
        found = self._check(assumed, min(steps, self._effort.left // 2)) == z3.sat
        return self._solver.model() if found else None

    def quickly_impossible(self, steps: int) -> bool:
        """Whether the facts are seen in so many steps to contradict one another."""
        self._solver.set(relevancy=0)  # it only slows a search that is mostly Boolean
        return bool(self._check((), min(steps, self._effort.left // 2)) == z3.unsat)

    def _check(self, assumed: Sequence[Any], steps: int) -> z3.CheckSatResult:
        before = self._work()
        self._solver.set(rlimit=min(max(steps, 1) * _WORK_IN_A_STEP, 2**32 - 1), timeout=SECONDS * 1000)
        answer = check(self._solver, *assumed)
        self._effort.left = max(0, self._effort.left - 300 - (self._work() - before) // _WORK_IN_A_STEP)
        return answer

    def _work(self) -> int:
        statistics = self._solver.statistics()
        return int(statistics.get_key_value("rlimit count")) if "rlimit count" in statistics.keys() else 0  # noqa: SIM118


def linear(coefficients: Matrix, names: Sequence[str], denominators: Sequence[int] | None = None) -> str:
    """A sum of multiples of unknowns, in SMT-LIB."""
    terms = []
    for i in np.flatnonzero(coefficients).tolist():
        top, bottom = int(coefficients[i]), denominators[i] if denominators else 1
        size = str(abs(top)) if bottom == 1 else f"(/ {abs(top)} {bottom})"
        terms.append(f"(* {size} {names[i]})" if top > 0 else f"(* (- {size}) {names[i]})")
    return f"(+ 0.0 {' '.join(terms)})" if terms else "0.0"


def values_in(model: z3.ModelRef) -> dict[str, Any]:
    """The value of each unknown that the model mentions."""
    return {declared.name(): model[declared] for declared in model.decls()}


def rational(value: Any) -> int | Fraction:
    """A number of z3's."""
    number = Fraction(value.as_string())
    return number.numerator if number.denominator == 1 else number
