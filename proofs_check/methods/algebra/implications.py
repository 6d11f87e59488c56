"""A statement about matrices as implications, each from some comparisons to one more."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from proofs_check.statements.divisions import never_divides_by_zero
from proofs_check.statements.text import text
from proofs_check.statements.tree import Node, Sort, Statement
from verifier import limits

MOST_IMPLICATIONS = 32

_SIGNS = {"matrix_equal": "==", "number_equal": "==", "greater": ">", "at_least": ">="}
_REVERSED = {"less": ">", "at_most": ">="}
_ZERO = Node("literal", Sort.NUMBER, value=0)


class MatrixComparison(NamedTuple):
    """Two matrices or two numbers, and one of `==`, `!=`, `>` and `>=`."""

    left: Node
    sign: str
    right: Node

    def negated(self) -> "MatrixComparison":
        """The comparison that holds when this one does not."""
        if self.sign in ("==", "!="):
            return self._replace(sign="!=" if self.sign == "==" else "==")
        return MatrixComparison(self.right, ">=" if self.sign == ">" else ">", self.left)

    def __str__(self) -> str:
        return f"{text(self.left)} {self.sign} {text(self.right)}"


class Implication(NamedTuple):
    """If all of `given` hold, so does `then`."""

    given: tuple[MatrixComparison, ...]
    then: MatrixComparison


_FALSE = MatrixComparison(_ZERO, "!=", _ZERO)
Ways = list[tuple[MatrixComparison, ...]]
"""Something is so exactly when all the comparisons of one of these ways hold."""


def implications(statement: Statement, *, last_is_concluded: bool = False) -> list[Implication]:
    """The statement holds exactly when all of these do. There is at least one."""
    true = _all_of([_ways(hypothesis, True) for hypothesis in statement.given]) or [(_FALSE,)]
    false = [way or (_FALSE.negated(),) for way in _ways(statement.then, False)] or [(_FALSE,)]
    _require_few(len(true) * len(false))
    return [_excluding(given, way, last_is_concluded) for given in true for way in false]


def _excluding(
    given: Sequence[MatrixComparison], way: Sequence[MatrixComparison], last_is_concluded: bool
) -> Implication:
    """Not all of `way` hold. That two matrices differ is of little use in a proof, so it is denied first."""
    unequal = [each for each in way if each.sign == "!=" and each.left.shape]
    denied = way[-1] if last_is_concluded or not unequal else unequal[-1]
    others = (each for each in way if each != denied)
    return Implication(tuple(dict.fromkeys([*given, *others])), denied.negated())


def may_divide_by_zero(node: Node) -> bool:
    """Whether it has a division that needs a guard."""
    return never_divides_by_zero(Statement({}, (), node)) is not None


def _ways(node: Node, truth: bool) -> Ways:
    """The ways in which a node can have this truth value."""
    operation, parts = node.operation, node.parts
    if operation == "literal":
        return [()] if node.value == truth else []
    if operation == "negation":
        return _ways(parts[0], not truth)
    if operation in ("conjunction", "disjunction", "implies"):
        decisive = [operation != "conjunction"] * len(parts)  # the value of each part that settles the whole
        if operation == "implies":
            decisive[0] = False
        return _stopping(parts, decisive, settled=truth == decisive[-1])
    if operation in ("iff", "exactly_one"):
        _require_few(2 ** len(parts))
        wanted = (0, 2) if operation == "iff" else (1,)
        rows = (
            row
            for row in itertools.product((True, False), repeat=len(parts))
            if (sum(row) in wanted) == truth
        )
        return _any_of([_all_of(list(map(_ways, parts, row))) for row in rows])
    left, right = parts
    if operation in _SIGNS:
        comparison = MatrixComparison(left, _SIGNS[operation], right)
    else:
        comparison = MatrixComparison(right, _REVERSED[operation], left)
    return [(comparison if truth else comparison.negated(),)]


def _stopping(parts: Sequence[Node], decisive: Sequence[bool], *, settled: bool) -> Ways:
    """Some part has its decisive value, or none has. One that divides is guarded by those before it."""

    def passing(number: int) -> list[Ways]:
        return [_ways(parts[i], not decisive[i]) for i in range(number)]

    if not settled:
        return _all_of(passing(len(parts)))
    guards = [passing(i) if may_divide_by_zero(part) else [] for i, part in enumerate(parts)]
    return _any_of([_all_of([*guards[i], _ways(part, decisive[i])]) for i, part in enumerate(parts)])


def _all_of(each: Sequence[Ways]) -> Ways:
    ways: Ways = [()]
    for more in each:
        _require_few(len(ways) * len(more))
        ways = [way + other for way in ways for other in more]
    return ways


def _any_of(each: Sequence[Ways]) -> Ways:
    _require_few(sum(map(len, each)))
    return list(itertools.chain(*each))


def _require_few(number: int) -> None:
    limits.require_within(number, MOST_IMPLICATIONS, "the cases of its and, or and iff")
