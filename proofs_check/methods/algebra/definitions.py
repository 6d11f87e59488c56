"""Statements about projections and sums of squares, written once for the prover and for random trials.

A matrix that a statement defines has equations, which are all that a proof knows of it, and a recipe,
by which a trial computes it. Every trial checks that the computed matrices meet those equations.
"""

import itertools
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import flint
import sympy
from sympy import Identity, MatrixSymbol

from proofs_check.claims.claim import Setting
from proofs_check.claims.conjunction import all_of
from proofs_check.claims.finding import Finding
from proofs_check.methods.algebra.examples import random_matrix, random_sizes
from proofs_check.methods.algebra.expressions import SympyProblem, in_words, require_shapes
from proofs_check.methods.algebra.problem import MatrixProblem
from proofs_check.methods.algebra.prover import settle
from proofs_check.methods.algebra.values import Values, eye, hold, pseudo_inverse, size_of, value
from proofs_check.methods.trial import Trial, iff, implies

SECONDS = 120.0  # for one equation, which takes a fraction of a second if it is true
equal = partial(sympy.Eq, evaluate=False)


class Iff(NamedTuple):
    """All the equations on the left hold exactly when all those on the right do."""

    left: Sequence[Any]
    right: Sequence[Any]


class Definitions:
    """The matrices that one statement makes from others. `facts` is all that is assumed of them."""

    def __init__(self) -> None:
        self.facts: list[Any] = []
        self.recipes: dict[Any, Callable[[Values], Any]] = {}
        self._projectors: dict[Any, Any] = {}

    def _new(self, stem: str, rows: Any, columns: Any, recipe: Callable[[Values], Any]) -> Any:
        taken = {symbol.name for symbol in self.recipes}
        name = next(name for n in itertools.count(1) if (name := f"{stem}{n}") not in taken)
        symbol = MatrixSymbol(name, rows, columns)
        self.recipes[symbol] = recipe
        return symbol

    def named(self, name: str, expression: Any) -> Any:
        """A matrix that equals the expression. A trial may supply its value, counted in another way."""
        symbol = MatrixSymbol(name, *expression.shape)
        self.recipes[symbol] = partial(value, expression)
        self.facts.append(equal(symbol, expression))
        return symbol

    def projector(self, A: Any) -> Any:
        """Every A has a symmetric idempotent P with PA = A and P = AG for some G."""
        if A not in self._projectors:
            G = self._new("G", A.cols, A.rows, lambda values: pseudo_inverse(value(A, values)))
            P = self._projectors[A] = self._new("P", A.rows, A.rows, partial(value, A * G))
            self.facts += [equal(P.T, P), equal(P * P, P), equal(P * A, A), equal(P, A * G)]
        return self._projectors[A]

    def residual(self, X: Any, after: Any) -> Any:
        """(I − P)X, for the projector P of `after`."""
        return (Identity(X.rows) - self.projector(after)) * X

    def g_inverse(self, A: Any) -> Any:
        """Any H with AHA = A. A trial takes one that is not symmetric, if A has one."""

        def recipe(values: Values) -> Any:
            M = value(A, values)
            H, (rows, columns) = pseudo_inverse(M), (M.ncols(), M.nrows())
            return H + (eye(rows, rows) - H * M) * flint.fmpq_mat(rows, columns, range(rows * columns))

        H = self._new("H", A.cols, A.rows, recipe)
        self.facts.append(equal(A * H * A, A))
        return H

    def beside(self, *parts: Any) -> Any:
        """W = [U V …]. With E the rows of an identity that pick out a part, W = UE + … and U = WE′."""
        total = sum(part.cols for part in parts)

        def picking(i: int, values: Values) -> Any:
            start, width = (
                size_of(sympy.Add(*(p.cols for p in some)), values) for some in (parts[:i], parts)
            )
            return flint.fmpq_mat(eye(width, width).tolist()[start : start + size_of(parts[i].cols, values)])

        picks = [self._new("E", part.cols, total, partial(picking, i)) for i, part in enumerate(parts)]
        whole = sympy.MatAdd(*(part * E for part, E in zip(parts, picks, strict=True)))
        W = self._new("W", parts[0].rows, total, partial(value, whole))
        self.facts += [equal(W, whole), *(equal(part, W * E.T) for part, E in zip(parts, picks, strict=True))]
        return W

    def completed(self, values: Values) -> Values:
        """These values, and those of every defined matrix that they lack."""
        known = dict(values)
        for symbol, recipe in self.recipes.items():
            if symbol not in known:
                known[symbol] = recipe(known)
        return known


class MatrixStatement:
    """An equation or an `Iff`, for all real matrices. `write` states it, making the definitions it needs."""

    def __init__(self, write: Callable[[Definitions], Any]) -> None:
        self._write = write

    @cached_property
    def _written(self) -> tuple[Definitions, Any]:
        definitions = Definitions()
        return definitions, self._write(definitions)

    def prove(self, setting: Setting) -> Finding:
        """Prove each equation; of an `Iff`, each from the other side. Two claims may share the proof."""
        return setting.once(self, self._proof)

    def _proof(self) -> Finding:
        definitions, said = self._written
        directions = [said, said[::-1]] if isinstance(said, Iff) else [([], [said])]
        findings = [
            settle(SympyProblem(goal, [*definitions.facts, *premises]), SECONDS, self._examples)
            for premises, goals in directions
            for goal in goals
        ]
        assumed = f"The proof assumes only that {', '.join(map(in_words, definitions.facts))}."
        return all_of(findings, "", [assumed] if all(findings) else [])

    def _examples(self, problem: MatrixProblem, tick: Callable[[], None]) -> Iterator[Values | None]:
        definitions, rng = self._written[0], random.Random(0)
        free: list[Any] = [each.key for each in problem.variables if each.key not in definitions.recipes]
        for sizes in filter(None, random_sizes(problem, rng)):
            drawn = {s: random_matrix(size_of(s.rows, sizes), size_of(s.cols, sizes), rng) for s in free}
            try:
                yield definitions.completed({**sizes, **drawn})
            except ZeroDivisionError:
                yield None

    def trial(self, matrices: Mapping[str, Any]) -> Trial:
        """Evaluate the equations that `prove` proves, on rational matrices that are given by name."""
        definitions, said = self._written
        values: dict[Any, Any] = {}
        for symbol in self._symbols:
            if (M := matrices.get(symbol.name)) is not None:
                values |= {symbol: M, symbol.rows: M.nrows(), symbol.cols: M.ncols()}
        known = definitions.completed(values)
        for fact in definitions.facts:
            if not hold([fact], known):
                return Trial(fault=f"it is assumed that {in_words(fact)}, which is false.")
        if isinstance(said, Iff):
            return iff(hold(said.left, known), hold(said.right, known), ("the left holds", "the right holds"))
        return implies(hold([said], known), "the two sides differ.")

    @cached_property
    def _symbols(self) -> set[Any]:
        definitions, said = self._written
        equations = [*definitions.facts, *([*said.left, *said.right] if isinstance(said, Iff) else [said])]
        for equation in equations:
            require_shapes(equation)
        return {symbol for equation in equations for symbol in equation.atoms(MatrixSymbol)}
