"""The functions and operators of the language, each with the sorts that it takes and gives."""

from typing import NamedTuple

from proofs_check.statements.tree import Sort

TRUTH, NUMBER, ELEMENT, VECTOR = Sort.TRUTH, Sort.NUMBER, Sort.ELEMENT, Sort.VECTOR
SUBSPACE, PLAN, COLUMN, TABLE, MATRIX = Sort.SUBSPACE, Sort.PLAN, Sort.COLUMN, Sort.TABLE, Sort.MATRIX


class Form(NamedTuple):
    """One meaning of a function or an operator. With `repeats`, its last argument may come many times."""

    written: str
    takes: tuple[Sort, ...]
    gives: Sort
    repeats: bool = False


NEGATE, INDEX = "unary -", "[]"

LOGIC_AND_NUMBERS = {
    "conjunction": Form("and", (TRUTH, TRUTH), TRUTH, repeats=True),
    "disjunction": Form("or", (TRUTH, TRUTH), TRUTH, repeats=True),
    "negation": Form("not", (TRUTH,), TRUTH),
    "implies": Form("implies", (TRUTH, TRUTH), TRUTH),
    "iff": Form("iff", (TRUTH, TRUTH), TRUTH),
    "exactly_one": Form("exactly_one", (TRUTH, TRUTH), TRUTH, repeats=True),
    "number_equal": Form("==", (NUMBER, NUMBER), TRUTH),
    "less": Form("<", (NUMBER, NUMBER), TRUTH),
    "at_most": Form("<=", (NUMBER, NUMBER), TRUTH),
    "greater": Form(">", (NUMBER, NUMBER), TRUTH),
    "at_least": Form(">=", (NUMBER, NUMBER), TRUTH),
    "number_add": Form("+", (NUMBER, NUMBER), NUMBER),
    "number_subtract": Form("-", (NUMBER, NUMBER), NUMBER),
    "number_multiply": Form("*", (NUMBER, NUMBER), NUMBER),
    "number_divide": Form("/", (NUMBER, NUMBER), NUMBER),
    "number_power": Form("**", (NUMBER, NUMBER), NUMBER),
    "number_negate": Form(NEGATE, (NUMBER,), NUMBER),
}
GEOMETRY = {
    "element_equal": Form("==", (ELEMENT, ELEMENT), TRUTH),
    "element_add": Form("+", (ELEMENT, ELEMENT), ELEMENT),
    "element_subtract": Form("-", (ELEMENT, ELEMENT), ELEMENT),
    "element_multiply": Form("*", (ELEMENT, ELEMENT), ELEMENT),
    "element_divide": Form("/", (ELEMENT, ELEMENT), ELEMENT),
    "element_power": Form("**", (ELEMENT, NUMBER), ELEMENT),
    "element_negate": Form(NEGATE, (ELEMENT,), ELEMENT),
    "vector_equal": Form("==", (VECTOR, VECTOR), TRUTH),
    "vector_add": Form("+", (VECTOR, VECTOR), VECTOR),
    "vector_subtract": Form("-", (VECTOR, VECTOR), VECTOR),
    "vector_scale": Form("*", (ELEMENT, VECTOR), VECTOR),
    "vector_divide": Form("/", (VECTOR, ELEMENT), VECTOR),
    "vector_negate": Form(NEGATE, (VECTOR,), VECTOR),
    "dot": Form("dot", (VECTOR, VECTOR), ELEMENT),
    "member": Form("in", (VECTOR, SUBSPACE), TRUTH),
    "subspace_equal": Form("==", (SUBSPACE, SUBSPACE), TRUTH),
    "subspace_add": Form("+", (SUBSPACE, SUBSPACE), SUBSPACE),
    "perp": Form("perp", (SUBSPACE,), SUBSPACE),
    "dim": Form("dim", (SUBSPACE,), NUMBER),
    "same_class": Form("same_class", (SUBSPACE, VECTOR, VECTOR), TRUTH),
}
PLANS = {
    "expand": Form("expand", (PLAN, SUBSPACE), PLAN),
    "translate": Form("+", (VECTOR, PLAN), PLAN),
    "join": Form("+", (PLAN, PLAN), PLAN),
    "runs": Form("runs", (PLAN,), NUMBER),
    "replication": Form("r", (PLAN, VECTOR), COLUMN),
    "incidence": Form("N", (PLAN, VECTOR, VECTOR), TABLE),
    "concurrence": Form("LL", (PLAN, VECTOR, VECTOR), TABLE),
    "defect": Form("defect", (PLAN, VECTOR, VECTOR), TABLE),
    "column_entry": Form(INDEX, (COLUMN, ELEMENT), NUMBER),
    "table_entry": Form(INDEX, (TABLE, ELEMENT, ELEMENT), NUMBER),
    "otb": Form("otb", (PLAN, VECTOR, VECTOR), TRUTH),
    "aliased": Form("aliased", (PLAN, VECTOR, VECTOR), TRUTH),
    "confounded": Form("confounded", (PLAN, VECTOR), TRUTH),
    "constant": Form("constant", (PLAN, VECTOR), TRUTH),
    "balanced": Form("balanced", (PLAN, VECTOR), TRUTH),
    "estimable": Form("estimable", (PLAN, VECTOR), TRUTH, repeats=True),
    "rank": Form("rank", (PLAN, VECTOR), NUMBER, repeats=True),
}
MATRICES = {
    "matrix_equal": Form("==", (MATRIX, MATRIX), TRUTH),
    "matrix_add": Form("+", (MATRIX, MATRIX), MATRIX),
    "matrix_subtract": Form("-", (MATRIX, MATRIX), MATRIX),
    "matrix_multiply": Form("@", (MATRIX, MATRIX), MATRIX),
    "matrix_scale": Form("*", (NUMBER, MATRIX), MATRIX),
    "matrix_divide": Form("/", (MATRIX, NUMBER), MATRIX),
    "matrix_negate": Form(NEGATE, (MATRIX,), MATRIX),
    "transpose": Form(".T", (MATRIX,), MATRIX),
    "inverse": Form("inv", (MATRIX,), MATRIX),
    "identity": Form("I", (NUMBER,), MATRIX),
    "ones": Form("J", (NUMBER, NUMBER), MATRIX),
}

OF_SPACES = LOGIC_AND_NUMBERS | GEOMETRY | PLANS
OF_MATRICES = LOGIC_AND_NUMBERS | MATRICES
FORMS = OF_SPACES | OF_MATRICES
"""Every form, by the name of its operation. `x != y` and `a not in V` are negations."""

CONSTANTS = {"s": ("order", NUMBER), "m": ("factors", NUMBER), "F": ("elements", Sort.FIELD)}
"""The names that every statement about GF(s)^m has, each with its operation and sort."""
