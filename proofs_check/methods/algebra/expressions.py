"""sympy's matrix equations as a problem, with their shapes checked."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from typing import Any

import sympy
from sympy.matrices import expressions as mx

from proofs_check.methods.algebra.polynomials import ONE, MatrixPolynomial, total, transpose
from proofs_check.methods.algebra.problem import (
    Letter,
    LetterRole,
    LetterShape,
    MatrixProblem,
    Relation,
    Sides,
    limited_power,
    limited_product,
)
from proofs_check.methods.algebra.values import Values, hold, matrix_parts, scalar_of, value
from verifier.errors import InputError


def shape_of(expression: Any) -> LetterShape:
    """The shape of an expression, in one form for each size. sympy passes sizes that only may be equal."""
    if isinstance(expression, mx.BlockMatrix):
        raise InputError("cannot read a BlockMatrix: write the equation of each block")
    if isinstance(expression, mx.OneMatrix | sympy.MatrixBase):
        raise InputError("cannot read a matrix of given entries: use a MatrixSymbol, and give its equations")
    if not isinstance(expression, mx.MatrixExpr) or not _is_known(expression):
        raise InputError(
            f"cannot read {expression}: use MatrixSymbol, Identity and ZeroMatrix, "
            "with sums, products, rational scalars, transposes, inverses and whole powers"
        )
    parts = [shape_of(part) for part in matrix_parts(expression)]
    if isinstance(expression, mx.MatMul):
        fits = all(a[1] == b[0] for a, b in itertools.pairwise(parts))
    elif isinstance(expression, mx.MatPow):
        fits = parts[0][0] == parts[0][1]
    else:
        fits = len(set(parts)) <= 1
    if not fits:
        shapes = ", ".join(f"{rows} × {columns}" for rows, columns in parts)
        raise InputError(f"the shapes do not fit in {expression}: {shapes}")
    rows, columns = map(sympy.expand, expression.shape)
    if any(size.is_number and size < 1 for size in (rows, columns)):
        raise InputError(f"{expression} is {rows} × {columns}; a matrix needs a row and a column")
    return rows, columns


def require_shapes(equation: Any) -> None:
    """Refuse an equation whose shapes do not fit for every value of its sizes."""
    if (left := shape_of(equation.lhs)) != (right := shape_of(equation.rhs)):
        shapes = " and ".join(f"{rows} × {columns}" for rows, columns in (left, right))
        raise InputError(f"the sides of {in_words(equation)} have different shapes: {shapes}")


def _is_known(expression: Any) -> bool:
    if isinstance(expression, mx.MatPow):
        return bool(expression.exp.is_Integer)
    if isinstance(expression, mx.MatMul):
        return all(factor.is_Matrix or factor.is_Rational for factor in expression.args)
    return isinstance(
        expression, (mx.MatrixSymbol, mx.Identity, mx.ZeroMatrix, mx.MatAdd, mx.Transpose, mx.Adjoint)
    )


class SympyProblem(MatrixProblem):
    """A conclusion and its hypotheses, each a `sympy.Eq`."""

    def __init__(self, conclusion: Any, hypotheses: Sequence[Any]) -> None:
        super().__init__()
        self.conclusion, self.hypotheses = conclusion, hypotheses
        equations = [*hypotheses, conclusion]
        for equation in equations:
            require_shapes(equation)
        self.dimensions = {size for e in equations for part in e.atoms(mx.MatrixExpr) for size in part.shape}
        self.sizes = _each_once([{n for size in self.dimensions for n in size.free_symbols}])
        for symbol in _each_once(e.atoms(mx.MatrixSymbol) for e in equations):
            self.word_for(
                Letter(symbol, LetterRole.VARIABLE, shape_of(symbol), partial(value, symbol), symbol.name)
            )
        for hypothesis in hypotheses:
            self.given.append(self._relation(hypothesis))
        self.goal = self._relation(conclusion)

    def sides(self, values: Values, tick: Callable[[], None]) -> Sides | None:
        if not hold(self.hypotheses, values, tick):
            return None
        left, right = (value(side, values, tick) for side in self.conclusion.args)
        return Sides(left, right, left == right)

    def _relation(self, equation: Any) -> Relation:
        return Relation(self._expanded(equation.lhs), self._expanded(equation.rhs), shape_of(equation.lhs))

    def _expanded(self, expression: Any) -> MatrixPolynomial:
        if isinstance(expression, mx.MatrixSymbol):
            return {self.words[expression]: ONE}
        if isinstance(expression, mx.Identity | mx.ZeroMatrix):
            return {"": ONE} if expression.is_Identity else {}
        parts = list(map(self._expanded, matrix_parts(expression)))
        if isinstance(expression, mx.MatAdd):
            return total(*parts)
        if isinstance(expression, mx.MatMul):
            return reduce(limited_product, parts, {"": scalar_of(expression)})
        if isinstance(expression, mx.MatPow):
            base, shape = parts[0], shape_of(expression.base)
            if expression.exp < 0:
                inverse = mx.Inverse(expression.base)
                base = self.inverse(
                    Letter(inverse, LetterRole.INVERSE, shape, partial(value, inverse)), base, shape
                )
            return limited_power(base, abs(int(expression.exp)), str(expression))
        return transpose(parts[0])


def _each_once(groups: Iterable[set[Any]]) -> list[Any]:
    """Symbols in the order in which they come. Two that would print alike are refused."""
    by_name: dict[str, Any] = {}
    for symbol in (symbol for group in groups for symbol in sorted(group, key=str)):
        if by_name.setdefault(symbol.name, symbol) != symbol:
            raise InputError(f"two different symbols are named {symbol.name}")
    return list(by_name.values())


def in_words(equation: Any) -> str:
    """An equation as sympy prints its sides."""
    return f"{equation.lhs} = {equation.rhs}"
