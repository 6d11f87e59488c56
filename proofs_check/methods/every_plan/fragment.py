"""Which statements can be decided. That is read from the tree, and from nothing else.

A statement is *linear* if it never multiplies or divides by what is counted in a plan. Then a solver
can take every plan at once. It goes *by levels* if it sees a point only through the levels of its
effects. Then finitely many cases stand for every m.
"""

from enum import Flag, auto

from proofs_check.statements.text import text
from proofs_check.statements.tree import BINDERS, Node, Sort, Statement
from proofs_check.statements.vocabulary import PLANS

MOST_POWER = 8  # of a number that changes with m

_COUNTED = {name for name, form in PLANS.items() if form.gives is Sort.NUMBER} - {"rank"}
"""A rank is bounded, so a product with it is a choice among linear forms."""
_ARITHMETIC = {
    *("vector_add", "vector_subtract", "vector_scale", "vector_divide", "vector_negate"),
    *("subspace_add", "perp"),
}
"""These only build a vector or a subspace, which is judged where it is used."""


def why_not_linear(statement: Statement) -> str | None:
    """A clause on what keeps the statement from being linear, if anything does."""
    unknown = {*statement.names(Sort.PLAN), *statement.names(Sort.TABLE)}
    for node in statement.walk():
        if node.operation == "number_multiply" and all(map(_has_counts, node.parts)):
            return f"{text(node)} multiplies two counts"
        if node.operation == "number_divide" and node.parts[1].free & unknown:
            return f"{text(node)} divides by a count"
        if node.operation == "number_power" and node.parts[0].free & unknown:
            return f"{text(node)} is a power of a count"
    return None


def _has_counts(node: Node) -> bool:
    return node.operation in _COUNTED or any(
        _has_counts(part) for part in node.parts if part.sort is Sort.NUMBER
    )


class _Side(Flag):
    """An effect a and a point x meet only as a′x. Zero is both, and a sum of one of each is neither."""

    EFFECT = auto()
    POINT = auto()


def why_not_by_levels(statement: Statement) -> str | None:
    """A clause on what in the statement needs more than the levels of its effects, if anything does."""
    for node in statement.walk():
        if not _needs_only_levels(node, statement):
            return f"{text(node)} depends on the coordinates"
        if not _allows_any_m(node):
            return f"{text(node)} is no polynomial in the dimensions and in the powers of s"
    return None


def _needs_only_levels(node: Node, statement: Statement) -> bool:
    sides = [_side(part, statement) for part in node.parts if part.sort is Sort.VECTOR]
    effects = all(_Side.EFFECT in side for side in sides)
    spaces = [part for part in node.parts if part.sort is Sort.SUBSPACE]
    if node.operation == "dot":
        return any(_Side.EFFECT in a and _Side.POINT in x for a, x in (sides, sides[::-1]))
    if node.operation == "translate":
        return _Side.POINT in sides[0]
    if node.operation == "member":
        return effects and _is_perp_of_points(spaces[0])
    if node.operation == "dim":
        return _holds_points(spaces[0]) or _is_perp_of_points(spaces[0])
    if node.operation in ("vector_equal", "same_class", *PLANS, *BINDERS):
        return effects and all(map(_holds_points, spaces))
    return node.operation in _ARITHMETIC or not (sides or spaces)


def _side(vector: Node, statement: Statement) -> _Side:
    if vector.operation == "variable":
        return _Side.EFFECT if vector.value in statement.variables else _Side.POINT
    side = _Side.EFFECT | _Side.POINT
    for part in vector.parts:
        if part.sort is Sort.VECTOR:
            side &= _side(part, statement)
    return side


def _holds_points(subspace: Node) -> bool:
    """Whether it is a sum of variables."""
    return all(node.operation != "perp" for node in subspace.walk())


def _is_perp_of_points(subspace: Node) -> bool:
    return subspace.operation == "perp" and _holds_points(subspace.parts[0])


def _allows_any_m(node: Node) -> bool:
    if node.operation == "element_power":
        return not _changes_with_m(node.parts[1])
    if node.operation == "number_divide":
        return not _changes_with_m(node.parts[1]) or _is_power_of_s(node.parts[1])
    if node.operation != "number_power" or not _changes_with_m(node):
        return True
    exponent = node.parts[1]
    if _is_power_of_s(node):
        products = (part for part in exponent.walk() if part.operation == "number_multiply")
        return not any(all(map(_changes_with_m, product.parts)) for product in products)
    return exponent.operation == "literal" and 0 <= exponent.value <= MOST_POWER


def _is_power_of_s(node: Node) -> bool:
    return node.operation == "number_power" and node.parts[0].operation == "order"


def _changes_with_m(number: Node) -> bool:
    return any(
        node.operation in ("factors", "dim")
        or (node.operation == "total" and node.parts[0].sort is Sort.SUBSPACE)
        for node in number.walk()
    )
