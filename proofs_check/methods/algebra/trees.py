"""One implication of a theorem as a problem. It is read from the tree, so nothing rewrites it on the way."""

import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import flint
import sympy

from proofs_check.methods.algebra.implications import Implication, MatrixComparison, may_divide_by_zero
from proofs_check.methods.algebra.polynomials import (
    ONE,
    MatrixPolynomial,
    constant,
    difference,
    total,
    transpose,
)
from proofs_check.methods.algebra.problem import (
    COMPARISONS,
    Letter,
    LetterRole,
    LetterShape,
    MatrixProblem,
    Relation,
    Sides,
    limited_power,
    limited_product,
)
from proofs_check.methods.algebra.values import Values, eye, ones
from proofs_check.statements.text import text
from proofs_check.statements.tree import Node, Size, Sort, Statement
from verifier.errors import LimitError

_NUMBER: LetterShape = (sympy.Integer(1), sympy.Integer(1))
_MOST_BITS = 10_000  # of a power of a number
_ON_VALUES: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(["number_add", "matrix_add"], operator.add),
    **dict.fromkeys(["number_subtract", "matrix_subtract"], operator.sub),
    **dict.fromkeys(["number_multiply", "matrix_multiply", "matrix_scale"], operator.mul),
    **dict.fromkeys(["number_divide", "matrix_divide"], lambda dividend, divisor: dividend * (1 / divisor)),
    **dict.fromkeys(["number_negate", "matrix_negate"], operator.neg),
    "number_power": lambda base, exponent: (base if exponent >= 0 else 1 / base) ** abs(int(exponent)),
    "transpose": lambda matrix: matrix.transpose(),
    "inverse": lambda matrix: matrix.inv(),
    "identity": lambda n: eye(int(n), int(n)),
    "ones": lambda rows, columns: ones(int(rows), int(columns)),
}
_ON_POLYNOMIALS: dict[str, Callable[..., MatrixPolynomial]] = {
    "number_add": total,
    "matrix_add": total,
    "number_subtract": difference,
    "matrix_subtract": difference,
    "number_multiply": limited_product,
    "matrix_multiply": limited_product,
    "matrix_scale": limited_product,
    "number_negate": partial(difference, {}),
    "matrix_negate": partial(difference, {}),
    "transpose": transpose,
}


def exact_value(node: Node, values: Values, tick: Callable[[], None]) -> Any:
    """A matrix or a number of flint's. Raises ZeroDivisionError where an inverse does not exist."""
    tick()
    if node.operation == "variable":
        return values[node.value] if node.shape else values[node.value][0, 0]
    if node.operation == "size":
        return flint.fmpq(_number(node.value, values))
    if node.operation == "literal" and node.shape:
        return flint.fmpq_mat(*(_number(size, values) for size in node.shape))
    if node.operation == "literal":
        return flint.fmpq(node.value)
    return _ON_VALUES[node.operation](*(exact_value(part, values, tick) for part in node.parts))


def _number(size: Size, values: Values) -> int:
    return size if isinstance(size, int) else int(values[_symbol(size)])


def _symbol(size: Size) -> Any:
    return sympy.Integer(size) if isinstance(size, int) else sympy.Symbol(size)


def _shape(node: Node) -> LetterShape:
    return (_symbol(node.shape[0]), _symbol(node.shape[1])) if node.shape else _NUMBER


class TreeProblem(MatrixProblem):
    """An implication about the variables of a statement, in which every inverse of the statement exists.

    A divisor gets a letter for its reciprocal. So the problem says nothing of where a divisor is zero.
    """

    def __init__(self, statement: Statement, implication: Implication) -> None:
        super().__init__()
        self.hypotheses, self.conclusion = implication
        self.sizes = list(map(_symbol, statement.sizes))
        self._inverses = list(dict.fromkeys(node for node in statement.walk() if node.operation == "inverse"))
        self._polynomials: dict[Node, MatrixPolynomial] = {}
        for name, variable in statement.variables.items():
            node = Node("variable", variable.sort, value=name, shape=variable.shape)
            self.word_for(
                Letter(name, LetterRole.VARIABLE, _shape(node) if node.shape else None, _boxed(node), name)
            )
            self.dimensions.update(map(_symbol, variable.shape or ()))
        self.dimensions.update(size for node in statement.walk() if node.shape for size in _shape(node))
        for hypothesis in self.hypotheses:
            self._assume(hypothesis)
        self.goal = self._relation(self.conclusion)
        for inverse in self._inverses:
            if not may_divide_by_zero(inverse):  # one that does is assumed only where its guard holds
                self._expanded(inverse)

    def sides(self, values: Values, tick: Callable[[], None]) -> Sides | None:
        def compared(comparison: MatrixComparison) -> Sides:
            left, right = (exact_value(side, values, tick) for side in (comparison.left, comparison.right))
            return Sides(left, right, COMPARISONS[comparison.sign](left, right))

        if not all(compared(hypothesis).holds for hypothesis in self.hypotheses):
            return None
        if any(matrix.det() == 0 for matrix in self._inverted(values, tick)):
            return None
        return compared(self.conclusion)

    def _inverted(self, values: Values, tick: Callable[[], None]) -> Iterable[Any]:
        for inverse in self._inverses:
            with suppress(
                ZeroDivisionError
            ):  # it is behind a guard, or an inverse within it is found singular
                yield exact_value(inverse.parts[0], values, tick)

    def _assume(self, hypothesis: MatrixComparison) -> None:
        """A number that is not zero has a reciprocal, and so has the squared length of such a vector."""
        relation = self._relation(hypothesis)
        self.given.append(relation)
        left, sign, right = hypothesis
        gap = Node(
            "matrix_subtract" if left.shape else "number_subtract", left.sort, (left, right), shape=left.shape
        )
        if sign in ("==", ">="):
            return
        if not gap.shape:
            self._reciprocal(gap)
        elif 1 in gap.shape:
            turned = Node("transpose", Sort.MATRIX, (gap,), shape=gap.shape[::-1])
            factors = (turned, gap) if gap.shape[1] == 1 else (gap, turned)
            self._reciprocal(Node("matrix_multiply", Sort.MATRIX, factors, shape=(1, 1)))

    def _relation(self, comparison: MatrixComparison) -> Relation:
        left, sign, right = comparison
        return Relation(self._expanded(left), self._expanded(right), _shape(left), sign)

    def _expanded(self, node: Node) -> MatrixPolynomial:
        if node not in self._polynomials:
            self._polynomials[node] = self._multiplied_out(node)
        return self._polynomials[node]

    def _multiplied_out(self, node: Node) -> MatrixPolynomial:
        operation, parts = node.operation, node.parts
        if operation in _ON_POLYNOMIALS:
            return _ON_POLYNOMIALS[operation](*map(self._expanded, parts))
        if operation == "variable":
            return {self.words[node.value]: ONE}
        if operation in ("literal", "identity"):
            return constant(node.value if operation == "literal" else 1)
        if operation == "size":
            return self._size(node.value)
        if operation == "ones":
            rows, columns = (self._ones(part.value) for part in parts)
            return limited_product(rows, transpose(columns))
        if operation == "inverse":
            base, shape = self._expanded(parts[0]), _shape(node)
            key = (frozenset(base.items()), shape)
            return self.inverse(
                Letter(key, LetterRole.INVERSE, shape, partial(exact_value, node)), base, shape
            )
        if operation == "number_power":
            return self._power(node)
        return limited_product(self._expanded(parts[0]), self._reciprocal(parts[1]))

    def _power(self, node: Node) -> MatrixPolynomial:
        base, exponent = node.parts
        if any(part.operation == "size" for part in exponent.walk()):
            raise LimitError(f"the prover takes no size as an exponent, as in {text(node)}")
        times = int(self._expanded(exponent).get("", 0))
        factor = self._reciprocal(base) if times < 0 else self._expanded(base)
        if any(c.height_bits() * abs(times) > _MOST_BITS for c in factor.values()):
            raise LimitError(f"{text(node)} is beyond the limit of {_MOST_BITS:,} binary digits")
        return limited_power(factor, abs(times), text(node))

    def _reciprocal(self, node: Node) -> MatrixPolynomial:
        """Of a number, or of the entry of a 1 × 1 matrix."""
        base = self._expanded(node)
        if base.keys() == {""}:
            return {"": 1 / base[""]}

        def value(values: Values, tick: Callable[[], None]) -> Any:
            return _boxed(node)(values, tick).inv()

        return self.inverse(Letter(frozenset(base.items()), LetterRole.INVERSE, None, value), base, _NUMBER)

    def _size(self, size: Size) -> MatrixPolynomial:
        """A size as a number. It is at least 1, and so it has a reciprocal."""
        if isinstance(size, int):
            return constant(size)
        node, is_new = Node("size", Sort.NUMBER, value=size), _symbol(size) not in self.words
        n = {self.word_for(Letter(_symbol(size), LetterRole.SIZE, None, _boxed(node), size)): ONE}
        if is_new:
            self.given.append(Relation(n, constant(1), _NUMBER, ">="))
            self._reciprocal(node)
        return n

    def _ones(self, size: Size) -> MatrixPolynomial:
        """A column of ones, whose squared length is its size. J(n, p) is a product of two of these."""
        if size == 1:
            return constant(1)

        def value(values: Values, _: Callable[[], None]) -> Any:
            return ones(_number(size, values), 1)

        column = Letter(
            (LetterRole.ONES, size), LetterRole.ONES, (_symbol(size), _symbol(1)), value, f"1_{size}"
        )
        is_new, e = column.key not in self.words, {self.word_for(column): ONE}
        if is_new:
            length = self._size(size)
            self.given.append(Relation(limited_product(transpose(e), e), length, _NUMBER))
        return e


def _boxed(node: Node) -> Callable[[Values, Callable[[], None]], Any]:
    """What gives the value of a node as a matrix, which is 1 × 1 for a number."""

    def value(values: Values, tick: Callable[[], None]) -> Any:
        found = exact_value(node, values, tick)
        return found if node.shape else flint.fmpq_mat([[found]])

    return value
