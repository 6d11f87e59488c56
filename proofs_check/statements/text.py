"""A statement as text. Each hypothesis and the conclusion are in the language, and parse to the same tree."""

import itertools

from proofs_check.statements.tree import BINDERS, TRUE, Node, Statement, Variable
from proofs_check.statements.vocabulary import CONSTANTS, FORMS, INDEX, NEGATE
from verifier.wording import listing

_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(9)
_STRENGTHS = {
    **{"or": _OR, "and": _AND, "not": _NOT, NEGATE: _SIGN, "**": _POWER},
    **dict.fromkeys(["==", "<", "<=", ">", ">=", "in"], _COMPARISON),
    **dict.fromkeys(["+", "-"], _SUM),
    **dict.fromkeys(["*", "/", "@"], _PRODUCT),
}
_NEGATIONS = {"==": "!=", "in": "not in"}
_NAMES = {operation: name for name, (operation, _) in CONSTANTS.items()}


def statement_text(statement: Statement) -> str:
    """The whole statement: its variables, and then a line for each hypothesis and each conclusion.

    >>> from proofs_check.statements.parser import parse
    >>> sorts = {"P": "plan", "a": "effect", "b": "effect"}
    >>> print(statement_text(parse(sorts, ["otb(P,a,b)", "not (a == b)"], "confounded(P,a)")))
    For every plan P and all effects a and b:
    if otb(P, a, b)
    and a != b,
    then confounded(P, a).
    """
    conclusions = statement.then.parts if statement.then.operation == "conjunction" else [statement.then]
    lines = [_variables_text(statement)] if statement.variables else []
    if statement.given:
        lines += [f"if {_joined_by_and(statement.given)},", f"then {_joined_by_and(conclusions)}."]
    else:
        lines.append(f"{_joined_by_and(conclusions)}.")
    return "\n".join(lines)


def _joined_by_and(parts: list[Node] | tuple[Node, ...]) -> str:
    return "\nand ".join(_within(part, _NOT if len(parts) > 1 else _OR) for part in parts)


def _variables_text(statement: Statement) -> str:
    def name(variable: Variable) -> str:
        if variable.shape:
            return f"{variable.name} ({variable.shape[0]} × {variable.shape[1]})"
        return variable.name

    groups = []
    for kind, alike in itertools.groupby(statement.variables.values(), key=lambda variable: variable.kind):
        names = [name(variable) for variable in alike]
        one, many = ("real matrix", "real matrices") if kind == "matrix" else (kind, f"{kind}s")
        groups.append(f"every {one} {names[0]}" if len(names) == 1 else f"all {many} {listing(names)}")
    return f"For {listing(groups)}:"


def text(node: Node) -> str:
    """An expression, with only the brackets that it needs."""
    return _written(node)[0]


def _within(node: Node, least: int) -> str:
    """In brackets, if it binds less tightly than `least`."""
    written, strength = _written(node)
    return written if strength >= least else f"({written})"


def _written(node: Node) -> tuple[str, int]:
    if node.operation in _NAMES:
        return _NAMES[node.operation], _ATOM
    if node.operation in BINDERS:
        return f"{BINDERS[node.operation]}({_generator(node)})", _ATOM
    if node.operation not in FORMS:
        negative = node.operation == "literal" and node.value < 0
        return str(node.value), _SIGN if negative else _ATOM
    sign, (first, *others) = FORMS[node.operation].written, node.parts
    if (
        sign == "not"
        and first.operation in FORMS
        and (opposite := _NEGATIONS.get(FORMS[first.operation].written))
    ):
        return f" {opposite} ".join(_within(side, _SUM) for side in first.parts), _COMPARISON
    if sign == INDEX:
        return f"{text(first)}[{', '.join(map(text, others))}]", _ATOM
    if sign == ".T":
        return f"{_within(first, _ATOM)}.T", _ATOM
    if sign not in _STRENGTHS:
        return f"{sign}({', '.join(map(text, node.parts))})", _ATOM
    strength = _STRENGTHS[sign]
    if sign == "not":
        return f"not {_within(first, _NOT)}", strength
    if sign == NEGATE:
        return f"-{_within(first, _POWER)}", strength
    chains = strength in (_SUM, _PRODUCT)
    sides = [
        _within(first, strength if chains else strength + 1),
        *(_within(x, strength + 1) for x in others),
    ]
    return (sign if sign in ("*", "/", "**") else f" {sign} ").join(sides), strength


def _generator(node: Node) -> str:
    """Binders of one kind that follow one another share their brackets."""
    clauses, term = "", node
    while term.operation == node.operation:
        name, (domain, condition, term) = term.value, term.parts
        clauses += f" for {name} in {text(domain)}"
        if condition is not TRUE:
            clauses += f" if {text(condition)}"
    return text(term) + clauses
