"""The certificate of a counterexample, which the independent checker evaluates by itself."""

from typing import Any

from proofs_check.statements.evaluator import TheoremCase
from proofs_check.statements.text import text
from proofs_check.statements.tree import Sort, Statement
from verifier.report.certificate import Json, document_of, field_json, vectors_json


def counterexample_certificate(statement: Statement, case: TheoremCase) -> Json:
    """That in this case every hypothesis of the statement is true, and its conclusion is false."""
    variables = [
        {"name": name, "sort": variable.kind, "value": _value_json(variable.sort, case.values[name], case)}
        for name, variable in statement.variables.items()
    ]
    given, then = list(map(text, statement.given)), text(statement.then)
    part = {
        "field": field_json(case.field),
        "m": case.m,
        "variables": variables,
        "assertions": [{"kind": "counterexample", "given": given, "then": then}],
    }
    return document_of([part])


def _value_json(sort: Sort, value: Any, case: TheoremCase) -> Any:
    if sort is Sort.PLAN:
        return [[list(map(int, run)) for run in block] for block in value]
    if sort is Sort.SUBSPACE:
        return vectors_json(value)
    if sort is Sort.VECTOR:
        return list(map(int, value))
    if sort is Sort.TABLE:
        elements = range(case.field.order)
        return [[str(value[x, y]) for y in elements] for x in elements]
    return int(value)
