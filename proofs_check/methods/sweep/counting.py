"""Recognising the count of Lemma 4.1 in a statement: the points of V with a′v = x and b′v = y."""

from proofs_check.statements.tree import Node, Sort, Statement


def counted_cell(total: Node, statement: Statement) -> tuple[Node, Node] | None:
    """The x and y of `sum(… for v in V if dot(a, v) == x and dot(b, v) == y)`, if it is just that."""
    domain, condition, term = total.parts
    if domain.operation != "variable" or condition.operation != "conjunction" or total.value in term.free:
        return None
    levels: dict[frozenset[str], Node] = {}
    for equation in condition.parts:
        if equation.operation != "element_equal":
            return None
        dot, level = equation.parts
        if dot.operation != "dot" or dot.length != 3 or total.value in level.free:
            return None
        levels[dot.free] = level
    wanted = [frozenset([name, total.value]) for name in statement.names(Sort.VECTOR)]
    if len(condition.parts) != 2 or levels.keys() != set(wanted):
        return None
    return levels[wanted[0]], levels[wanted[1]]
