"""The forms that a statement takes. It is written once, and every method checks that same object."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from proofs_check.methods.incidences import Incidences
from proofs_check.methods.situation import Position, Situation
from verifier.analysis.exact import Matrix


class Equation(NamedTuple):
    """Two things that a statement says are equal, and where they stand."""

    place: str
    left: Any
    right: Any


Equations: TypeAlias = Iterable[Equation]


def first_false(equations: Equations) -> Equation | None:
    """The first of the equations that does not hold."""
    return next((equation for equation in equations if equation.left != equation.right), None)


@dataclass(frozen=True)
class CountCase:
    """One case of a count: where `applies(x, α, β)`, V has `size(s, t)` points with a′v = α and b′v = β."""

    part: str
    label: str
    applies: Callable[[Position, Any, Any], bool]
    size: Callable[[Any, Any], Any]


CountLemma: TypeAlias = tuple[CountCase, ...]


def cases_at(lemma: CountLemma, x: Position, alpha: Any, beta: Any) -> list[CountCase]:
    """The cases that speak of one cell."""
    return [case for case in lemma if case.applies(x, alpha, beta)]


@dataclass(frozen=True)
class Identity:
    """Wherever `when(x)`, the `equations(x, P, VP)` hold between any plan P and its expansion VP."""

    when: Callable[[Situation], bool]
    equations: Callable[[Situation, Incidences, Incidences], Equations]


@dataclass(frozen=True)
class Criterion:
    """A plan of equal blocks that meets the linear equations of `hypothesis` meets those of `conclusion`."""

    hypothesis: Callable[[Incidences], Equations]
    conclusion: Callable[[Incidences], Equations]


@dataclass(frozen=True)
class AliasRule:
    """Wherever `when(x)` and `given(N)`, E_a and E_b are aliased in V(P) exactly when `aliased(x, N)`.

    N is the incidence matrix in P. Only whether an entry is zero may matter.
    """

    when: Callable[[Situation], bool]
    given: Callable[[Matrix], bool]
    aliased: Callable[[Situation, Matrix], bool]
