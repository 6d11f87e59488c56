"""The finding for a case that breaks a theorem. The plain evaluator has the last word on it."""

from collections.abc import Sequence
from typing import Any

from proofs_check.claims.finding import Finding, IllPosed, Verdict
from proofs_check.statements.certificate import counterexample_certificate
from proofs_check.statements.evaluator import Outcome, TheoremCase, outcome
from proofs_check.statements.explanation import case_text, where_it_divides_by_zero, why_it_fails
from proofs_check.statements.shrinking import shrunk
from proofs_check.statements.tree import Sort, Statement
from verifier.plans.plan import Plan

BREAKS = (Outcome.FAILS, Outcome.DIVIDES_BY_ZERO)


class MethodsDisagree(RuntimeError):
    """A fast method and the plain evaluator disagree. This program has a fault, so no verdict stands."""


def broken_by(statement: Statement, case: TheoremCase, found_by: str, notes: Sequence[str] = ()) -> Finding:
    """A refutation; or no verdict, if the statement divides by zero there. The case is shrunk first."""
    case = shrunk(statement, case)
    found, place = outcome(statement, case), case_text(statement, case)
    if found not in BREAKS:
        raise MethodsDisagree(f"by the plain evaluator, {place} is no counterexample")
    if case.field.characteristic != case.field.order:
        notes = [f"Arithmetic is in {case.field.description}.", *notes]
    if found is Outcome.DIVIDES_BY_ZERO:
        division = f"With {place}, {where_it_divides_by_zero(statement, case)} divides by zero."
        advice = "Rule that out in an earlier hypothesis, or in the if of a sum."
        return IllPosed(Verdict.UNDECIDED, "it divides by zero", (f"{division} {advice}", *notes))
    opening = "The hypotheses hold, and the conclusion fails" if statement.given else "There it fails"
    evidence = f"Take {place}. {opening}: {why_it_fails(statement, case)}."
    return Finding(
        Verdict.REFUTED,
        f"a counterexample in {case.field}^{case.m}, {found_by}",
        (evidence, *notes),
        counterexample=_as_objects(statement, case),
        certificate=counterexample_certificate(statement, case),
    )


def _as_objects(statement: Statement, case: TheoremCase) -> dict[str, Any]:
    """Plans become `Plan`s, and tables tuples of rows."""
    values, levels = {name: case.values[name] for name in statement.variables}, range(case.field.order)
    for name in statement.names(Sort.PLAN):
        values[name] = Plan(values[name], levels=case.field.order)
    for name in statement.names(Sort.TABLE):
        values[name] = tuple(tuple(values[name][x, y] for y in levels) for x in levels)
    return values
