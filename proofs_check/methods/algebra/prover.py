"""`prove`: look for a proof and for a counterexample by turns."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, TypeAlias

import sympy

from proofs_check.claims.confirmation import confirmed
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods.algebra.deduction import Deduction
from proofs_check.methods.algebra.examples import examples
from proofs_check.methods.algebra.expressions import SympyProblem, in_words
from proofs_check.methods.algebra.problem import LetterRole, MatrixProblem, Sides
from proofs_check.methods.algebra.values import Values
from verifier.errors import InputError
from verifier.report.certificate import Json, document_of
from verifier.wording import count, listing

Source: TypeAlias = Callable[[MatrixProblem, Callable[[], None]], Iterator[Values | None]]
"""Offers matrices that may meet the hypotheses."""

SECONDS = 10.0
_CONVINCING = 20  # examples in which the conclusion holds, after which the proof gets most of the time
_MOST_SHOWN = 200  # characters of a matrix in the evidence
_NOTHING = sympy.Eq(sympy.ZeroMatrix(1, 1), sympy.ZeroMatrix(1, 1), evaluate=False)
_SETTLED = (
    "sympy made the two sides of the conclusion the same before the prover saw them, which is no proof.",
    "It cancels X * X.I even if X is not square, takes sqrt(A * A) for A, and rounds floats.",
    "Build the sides with MatMul, Transpose and Inverse, and give Eq(left, right, evaluate=False).",
)
_AS_CHECKED = "Compare what was checked with what you meant: sympy rewrites an expression as it is typed."


def prove(conclusion: Any, given: Iterable[Any] = (), *, timeout: float = SECONDS) -> Finding:
    """A `Finding` on whether an equation holds for all real matrices, of every size, that meet `given`.

    The verdict is `proved` or `refuted`, each with a certificate, or else `undecided`. A proof is sought by
    Buchberger's completion for letters that do not commute, with further rules for real matrices, such as
    that M′M = 0 gives M = 0. By turns, matrices that meet the hypotheses are tried as counterexamples.

    If G is a generalised inverse of X′X, then XGX′X = X. Without that hypothesis it is false:

    >>> from sympy import Eq, MatrixSymbol, symbols
    >>> n, p = symbols("n p")
    >>> X, G = MatrixSymbol("X", n, p), MatrixSymbol("G", p, p)
    >>> prove(Eq(X * G * X.T * X, X), given=[Eq(X.T * X * G * X.T * X, X.T * X)]).verdict
    <Verdict.PROVED: 'proved'>
    >>> prove(Eq(X * G * X.T * X, X)).verdict
    <Verdict.REFUTED: 'refuted'>

    sympy rewrites an expression as it is typed, so the verdict is about the finding's `checked`.

    Args:
        conclusion: A `sympy.Eq` of `MatrixSymbol`s. An inverse that is written is taken to exist.
        given: The hypotheses, which are equations of the same kind.
        timeout: The seconds after which the verdict is `undecided`.

    References:
        T. Mora (1994), An introduction to commutative and noncommutative Gröbner bases, Theoretical
        Computer Science 134.
    """
    if not isinstance(timeout, Real) or not timeout > 0:
        raise InputError(f"timeout is a number of seconds above 0, not {timeout!r}")
    hypotheses = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for place, equation in enumerate([conclusion, *hypotheses]):
        _require_equation(equation, f"hypothesis {place}" if place else "the conclusion")
    kept = [equation for equation in hypotheses if equation is not sympy.true]
    problem = SympyProblem(_NOTHING if conclusion is sympy.true else conclusion, kept)
    if _is_settled(conclusion):
        return Finding(Verdict.UNDECIDED, "sympy left nothing to prove", _SETTLED)
    found = replace(settle(problem, float(timeout)), checked=_checked(problem))
    found = confirmed(found, "this identity")
    if found.verdict is Verdict.PROVED:
        return replace(found, evidence=(*found.evidence, _AS_CHECKED))
    if found.verdict is Verdict.REFUTED and any(map(_is_settled, hypotheses)):
        note = (
            "sympy had turned a hypothesis into True, so these matrices may not meet what it meant. "
            "To say that A is invertible, give Eq(A * B, Identity(n)) with a new symbol B."
        )
        return Finding(Verdict.UNDECIDED, found.scope, (note, *found.evidence), checked=found.checked)
    return found


def _is_settled(equation: Any) -> bool:
    """Whether the two sides were the same on arrival. What the user typed can then no longer be seen."""
    return equation is sympy.true or bool(equation.lhs == equation.rhs)


def _require_equation(equation: Any, name: str) -> None:
    if equation is sympy.false:
        raise InputError(
            f"sympy has turned {name} into False, as it does when the sides differ in shape. "
            "For a side that is zero, write ZeroMatrix(rows, columns)"
        )
    if equation is not sympy.true and not isinstance(equation, sympy.Eq):
        advice = "; write Eq(left, right), since == compares at once" if isinstance(equation, bool) else ""
        raise InputError(f"{name} must be a sympy.Eq of matrices, not {equation!r}{advice}")


class _OutOfTime(Exception):
    """Raised wherever the work happens to be."""


@dataclass
class _Seen:
    """Matrices that were found to meet the hypotheses: how many, the first, and one that refutes."""

    number: int = 0
    example: Values | None = None
    counterexample: Values | None = None
    sides: Sides | None = None

    def watch(self, deduction: Deduction, offered: Iterator[Values | None]) -> Iterator[None]:
        problem, tick = deduction.problem, deduction.tick
        for values in offered:
            with suppress(ZeroDivisionError):  # an inverse does not exist
                if values is not None and (sides := problem.sides(values, tick)):
                    if not sides.holds:
                        self.counterexample, self.sides = values, sides
                    deduction.note(values)
                    self.example = values if self.example is None else self.example
                    self.number += 1
            yield


def settle(problem: MatrixProblem, timeout: float, source: Source = examples) -> Finding:
    """The work of `prove`. The two searches share the time, and what either finds does not depend on how."""
    deadline = time.monotonic() + timeout

    def tick() -> None:
        if time.monotonic() > deadline:
            raise _OutOfTime

    deduction, seen = Deduction(problem, tick), _Seen()
    proving, looking = deduction.run(), seen.watch(deduction, source(problem, tick))
    spent = {proving: 0.0, looking: 0.0}
    with suppress(_OutOfTime):
        while seen.counterexample is None and not deduction.contradictory:
            if deduction.steps is not None and seen.example is not None:
                break
            tick()
            search, started = min(spent, key=spent.__getitem__), time.monotonic()
            if next(search, StopIteration) is StopIteration:
                del spent[search]
            else:
                unlikely = search is looking and seen.number > _CONVINCING
                spent[search] += (time.monotonic() - started) * (8 if unlikely else 1)
    return _finding(problem, deduction, seen, timeout)


def _checked(problem: SympyProblem) -> str:
    inverses: list[Any] = [each.key for each in problem.letters if each.role is LetterRole.INVERSE]
    inverted = [str(inverse.arg) for inverse in inverses]
    conditions = [*map(in_words, problem.hypotheses), *(f"{base} is invertible" for base in inverted)]
    conclusion = in_words(problem.conclusion)
    return f"If {listing(conditions)}, then {conclusion}." if conditions else f"{conclusion}."


def scope_of(problem: MatrixProblem) -> str:
    """What a verdict on the problem covers."""
    if problem.variables and not problem.dimensions:
        return "all real numbers"
    return "real matrices" + (" of every size" if problem.sizes else " of these sizes")


def _finding(problem: MatrixProblem, deduction: Deduction, seen: _Seen, timeout: float) -> Finding:
    scope, goal = scope_of(problem), problem.goal.to_json()
    if (values := seen.counterexample) is not None and seen.sides:
        example = {
            each.name: _as_sympy(values[each.key] if each.shape else values[each.key][0, 0])
            for each in problem.variables
        }
        sizes = [
            f"{each.name} = {values[each.key]}" for each in problem.letters if each.role is LetterRole.SIZE
        ]
        shown = listing([*sizes, *(f"{name} = {_text(value)}" for name, value in example.items())])
        left, right = (_text(_as_sympy(side)) for side in (seen.sides.left, seen.sides.right))
        met = "the hypotheses hold, but " if problem.hypotheses else ""
        evidence = (
            f"With {shown or 'no matrix chosen'}, {met}the left side is {left} and the right is {right}."
        )
        proof = _certificate(problem, values, {"kind": "fails", "equation": goal})
        return Finding(Verdict.REFUTED, scope, (evidence,), example, proof)
    if deduction.contradictory:
        reason = "The hypotheses contradict each other: they give I = 0. So they show nothing."
    elif deduction.steps is None:
        met = f"The conclusion held in {count(seen.number, 'example')} that met the hypotheses."
        reason = f"Neither a proof nor a counterexample was found in {timeout:g} s. {met}"
    elif seen.example is None:
        reason = (
            f"The conclusion follows from the hypotheses, but in {timeout:g} s no rational matrices "
            "were found that meet them. They may contradict each other."
        )
    else:
        terms = sum(len(step["sum"]) for step in deduction.steps)
        evidence = (
            f"It follows in {count(len(deduction.steps), 'step')}, with {count(terms, 'pair')} of cofactors."
        )
        if problem.given:
            evidence += " The certificate also has matrices that meet the hypotheses."
        proof = _certificate(
            problem, seen.example, {"kind": "follows", "equation": goal, "steps": deduction.steps}
        )
        return Finding(Verdict.PROVED, scope, (evidence,), certificate=proof)
    return Finding(Verdict.UNDECIDED, scope, (reason,))


def _as_sympy(value: Any) -> Any:
    """One of flint's matrices or numbers as sympy's."""
    if hasattr(value, "tolist"):
        return sympy.Matrix([list(map(_as_sympy, row)) for row in value.tolist()])
    return sympy.Rational(int(value.p), int(value.q))


def _text(value: Any) -> str:
    if not value.is_Matrix:
        return str(value)
    text = str(value.tolist())
    return text if len(text) <= _MOST_SHOWN else f"a {value.rows} × {value.cols} matrix"


def _certificate(problem: MatrixProblem, values: Values, assertion: Json) -> Json:
    matrices = (each.value(values, lambda: None) for each in problem.letters)
    example = [[list(map(str, row)) for row in matrix.tolist()] for matrix in matrices]
    return document_of([{**problem.to_json(), "assertions": [{**assertion, "example": example}]}])
