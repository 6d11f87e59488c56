"""A count of the points of V, for every s and t at once, as expressions in sympy.

The vectors a and b can stand to V in five ways, and in each the cells (x, y) fall into a few strata.
A stratum is tried with symbols for its elements. A truth value is None unless it is the same for all that
they stand for.
"""

import operator
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import sympy

from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods.sweep.counting import counted_cell
from proofs_check.statements.text import text
from proofs_check.statements.tree import Node, Sort, Statement

s, t = sympy.Symbol("s", integer=True, positive=True), sympy.Symbol("t", integer=True, nonnegative=True)
_FIELD, c, d, u, w = sympy.field("c d u w", sympy.QQ)
"""c, d, u and w stand for any nonzero elements of any field, with d ≠ c."""
_ZERO, _ONE = _FIELD.zero, _FIELD.one

_ARITHMETIC = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "negate": operator.neg,
}


class _Unanswerable(Exception):
    """A part of the statement has no one value, or no meaning here."""


class _Stratum(NamedTuple):
    """A typical cell. Beside the symbols, `nonzero` is known not to vanish."""

    x: Any
    y: Any
    nonzero: Any = _ONE


class _Way(NamedTuple):
    """One way in which a and b can stand to V. The levels (a′v, b′v) are the span of `levels`."""

    name: str
    levels: Sequence[tuple[Any, Any]]
    strata: Sequence[_Stratum]


_AXES = [_Stratum(_ZERO, _ZERO), _Stratum(w, _ZERO), _Stratum(_ZERO, u)]
_ALL_CELLS = [*_AXES, _Stratum(w, u)]
_WAYS = [
    _Way("a and b in V⊥", [], _ALL_CELLS),
    _Way("only a in V⊥", [(_ZERO, _ONE)], _ALL_CELLS),
    _Way("only b in V⊥", [(_ONE, _ZERO)], _ALL_CELLS),
    _Way("one class outside V⊥", [(c, _ONE)], [*_AXES, _Stratum(c * u, u), _Stratum(w, u, w - c * u)]),
    _Way("two classes outside V⊥", [(_ONE, _ZERO), (_ZERO, _ONE)], _ALL_CELLS),
]


def check_counts(statement: Statement) -> Finding:
    """A statement about one subspace, two vectors and two elements. It can verify, and never refutes."""
    scope, statement = "every s and t, as expressions", statement.with_premises()
    if len(statement.names(Sort.ELEMENT)) != 2:
        return Finding(
            Verdict.UNDECIDED, scope, ("It takes a statement about two elements, which are a cell.",)
        )
    applies: dict[str, None] = {}
    for way in _WAYS:
        for stratum in way.strata:
            typical = _Typical(statement, way, stratum)
            try:
                given = _all(typical.value(hypothesis, {}) for hypothesis in statement.given)
                if given is not False and typical.value(statement.then, {}) is not True:
                    raise _Unanswerable("the conclusion is not seen to hold")
            except _Unanswerable as error:
                place = f"With {way.name} and the cell ({stratum.x}, {stratum.y})"
                return Finding(Verdict.UNDECIDED, scope, (f"{place}, {error}.",))
            if given:
                applies[way.name] = None
    if not applies:
        return Finding(Verdict.UNDECIDED, scope, ("There was no case in which the hypothesis surely held.",))
    evidence = (
        "The linear map v ↦ (a′v, b′v) sends equally many points to each cell that it reaches, "
        "and with that count the statement holds wherever it applies.",
        f"It applies with {'; with '.join(applies)}.",
    )
    return Finding(Verdict.VERIFIED, scope, evidence)


def _all(truths: Iterable[bool | None]) -> bool | None:
    """It reads no further than a value that is known to be false."""
    result: bool | None = True
    for truth in truths:
        if truth is False:
            return False
        if truth is None:
            result = None
    return result


def _not(truth: bool | None) -> bool | None:
    return None if truth is None else not truth


def _any(truths: Iterable[bool | None]) -> bool | None:
    return _not(_all(map(_not, truths)))


def _is_unit(element: Any) -> bool:
    """Whether it is ± a product of powers of the symbols, and so never zero."""
    return all(part.coeffs() in ([1], [-1]) for part in (element.numer, element.denom))


@cache
def _same_number(left: Any, right: Any) -> bool | None:
    difference = sympy.simplify(left - right)
    return bool(difference == 0) if difference.is_number else None


class _Typical:
    """The value of each part of a statement in one stratum. The vector (λ, μ) is λa + μb."""

    def __init__(self, statement: Statement, way: _Way, stratum: _Stratum) -> None:
        self._statement, self._way = statement, way
        self._nonzero = [_ONE, stratum.nonzero, d - c]
        self._values: dict[str, Any] = dict(zip(statement.names(Sort.ELEMENT), stratum[:2], strict=True))
        self._values |= zip(statement.names(Sort.VECTOR), [(_ONE, _ZERO), (_ZERO, _ONE)], strict=True)

    def value(self, node: Node, bound: Mapping[str, Any]) -> Any:
        parts = (self.value(part, bound) for part in node.parts)  # each is worked out only if it is read
        sort, _, verb = node.operation.partition("_")
        if sort in ("number", "element") and verb in _ARITHMETIC:
            return _ARITHMETIC[verb](*parts)  # type: ignore[operator]
        if sort == "vector" and verb in _ARITHMETIC:
            return tuple(map(_ARITHMETIC[verb], *parts))  # type: ignore[call-overload]
        match node.operation, node.parts:
            case "variable", _ if node.sort is not Sort.SUBSPACE:
                return {**self._values, **bound}[node.value]
            case "literal", _ if node.sort is not Sort.VECTOR:
                return {Sort.TRUTH: bool, Sort.NUMBER: sympy.Integer, Sort.ELEMENT: _FIELD}[node.sort](
                    node.value
                )
            case "order", _:
                return s
            case "dim", [Node("variable")]:
                return t
            case "number_power", [Node("order"), _]:
                return operator.pow(*parts)
            case "number_equal", _:
                return _same_number(*parts)
            case "element_equal", _:
                return self._is_zero(operator.sub(*parts))
            case "vector_scale", _:
                scalar, vector = parts
                return tuple(scalar * entry for entry in vector)
            case "member", [vector, Node("perp", parts=[Node("variable")])]:
                return self._in_perp(self.value(vector, bound))
            case "same_class", [Node("variable"), first, second]:
                return self._same_class(self.value(first, bound), self.value(second, bound))
            case "total", _ if cell := counted_cell(node, self._statement):
                return self._points(*(self.value(level, bound) for level in cell)) * self.value(
                    node.parts[2], bound
                )
            case "some" | "every", [Node("elements"), *_] if not bound:
                return self._quantified(node)
        return self._logic(node, parts)

    def _logic(self, node: Node, parts: Iterable[bool | None]) -> bool | None:
        match node.operation:
            case "conjunction":
                return _all(parts)
            case "disjunction":
                return _any(parts)
            case "negation":
                return _not(*parts)
            case "implies":
                premise, conclusion = parts
                return _any([_not(premise), conclusion])
            case "iff" | "exactly_one":
                truths = list(parts)
                if None in truths:
                    return None
                return truths[0] == truths[1] if node.operation == "iff" else truths.count(True) == 1
        raise _Unanswerable(f"{text(node)} has no one value")

    def _is_zero(self, element: Any) -> bool | None:
        if not element:
            return True
        return False if any(_is_unit(element / known) for known in self._nonzero) else None

    def _on_subspace(self, vector: tuple[Any, Any]) -> list[Any]:
        """Its levels at a basis of the image of V."""
        return [vector[0] * alpha + vector[1] * beta for alpha, beta in self._way.levels]

    def _in_perp(self, vector: tuple[Any, Any]) -> bool | None:
        return _all(map(self._is_zero, self._on_subspace(vector)))

    def _same_class(self, first: tuple[Any, Any], second: tuple[Any, Any]) -> bool | None:
        inside = [self._in_perp(first), self._in_perp(second)]
        proportional: bool | None = True
        if len(self._way.levels) == 2:
            proportional = self._is_zero(first[0] * second[1] - first[1] * second[0])
        return _any([_all(inside), _all([*map(_not, inside), proportional])])

    def _points(self, x: Any, y: Any) -> Any:
        """The fibres of a linear map are equal."""
        match self._way.levels:
            case []:
                reached = _all([self._is_zero(x), self._is_zero(y)])
            case [(alpha, beta)]:
                reached = self._is_zero(x * beta - y * alpha)
            case _:
                reached = True
        if reached is None:
            raise _Unanswerable("it depends on the field whether a cell has any points")
        return s ** (t - len(self._way.levels)) if reached else sympy.Integer(0)

    def _quantified(self, node: Node) -> bool | None:
        """Every element is 0, c or a d. Only the first two are sure to exist, and so to be witnesses."""
        _, condition, term = node.parts

        def is_witness(element: Any) -> bool | None:
            bound = {node.value: element}
            if (met := self.value(condition, bound)) is False:
                return False
            holds = self.value(term, bound)
            return _all([met, holds if node.operation == "some" else _not(holds)])

        found = _any([is_witness(_ZERO), is_witness(c), None if is_witness(d) is not False else False])
        return found if node.operation == "some" else _not(found)
