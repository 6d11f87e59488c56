"""That a statement never divides by zero, as a statement itself.

Hypotheses are read in order. `and`, `or` and `implies` stop as soon as their answer is known, and the
condition of `all`, `any` or `sum` guards its term. Everything else is reached.
"""

from proofs_check.statements.tree import BINDERS, TRUE, Node, Sort, Statement, conjoined

_DIVISIONS = ("number_divide", "element_divide", "vector_divide", "matrix_divide")
_POWERS = ("number_power", "element_power")


def never_divides_by_zero(statement: Statement) -> Statement | None:
    """The statement that no division by zero is reached. It is None if there is no division to fear."""
    safe = _is_safe(Node("conjunction", Sort.TRUTH, (*statement.given, statement.then)))
    return None if safe is TRUE else Statement(statement.variables, (), safe)


def _is_safe(node: Node) -> Node:
    if node.operation in ("conjunction", "disjunction", "implies"):
        safe = TRUE
        for part in reversed(node.parts):
            goes_on = _negated(part) if node.operation == "disjunction" else part
            safe = conjoined([_is_safe(part), _implied(goes_on, safe)])
        return safe
    if node.operation in BINDERS:
        domain, condition, term = node.parts
        each = conjoined([_is_safe(condition), _implied(condition, _is_safe(term))])
        return TRUE if each is TRUE else Node("every", Sort.TRUTH, (domain, TRUE, each), node.value)
    conditions = [_is_safe(part) for part in node.parts]
    if node.operation in _DIVISIONS:
        conditions.append(_is_nonzero(node.parts[1]))
    if node.operation in _POWERS:
        base, exponent = node.parts
        if exponent.operation != "literal" or exponent.value < 0:
            negative = Node("less", Sort.TRUTH, (exponent, Node("literal", Sort.NUMBER, value=0)))
            conditions.append(_implied(negative, _is_nonzero(base)))
    return conjoined(conditions)


def _is_nonzero(node: Node) -> Node:
    if node.operation == "number_power" and _is_nonzero(node.parts[0]) is TRUE:
        return TRUE
    if node.operation in ("order", "size") or (node.operation == "literal" and node.value != 0):
        return TRUE
    equal = "number_equal" if node.sort is Sort.NUMBER else "element_equal"
    return _negated(Node(equal, Sort.TRUTH, (node, Node("literal", node.sort, value=0))))


def _negated(node: Node) -> Node:
    return Node("negation", Sort.TRUTH, (node,))


def _implied(premise: Node, conclusion: Node) -> Node:
    if premise is TRUE or conclusion is TRUE:
        return conclusion
    return Node("implies", Sort.TRUTH, (premise, conclusion))
