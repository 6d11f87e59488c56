"""Making a counterexample smaller, one change at a time, for as long as the plain evaluator agrees."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from proofs_check.statements.evaluator import Blocks, Effort, Evaluator, TheoremCase
from proofs_check.statements.tree import Sort, Statement
from verifier.errors import LimitError
from verifier.geometry.subspace import Subspace
from verifier.geometry.vectors import Vector

_STEPS = 400_000


def shrunk(statement: Statement, case: TheoremCase) -> TheoremCase:
    """A case with the same outcome, in which no single change saves a factor, a run or a block."""
    effort = Effort(_STEPS)
    with suppress(LimitError):
        wanted = Evaluator(case, effort).outcome(statement, {})
        while True:
            for smaller in _smaller(statement, case):
                effort.spend(20 + runs_in(statement, smaller))
                if Evaluator(smaller, effort).outcome(statement, {}) is wanted:
                    case = smaller
                    break
            else:
                break
    return case.with_values({name: _in_order(case.values[name]) for name in statement.names(Sort.PLAN)})


def runs_in(statement: Statement, case: TheoremCase) -> int:
    """The runs of all its plans together."""
    return sum(len(block) for name in statement.names(Sort.PLAN) for block in case.values[name])


def _in_order(plan: Blocks) -> Blocks:
    return tuple(sorted(tuple(sorted(block)) for block in plan))


def _smaller(statement: Statement, case: TheoremCase) -> Iterator[TheoremCase]:
    if (small := to_levels(statement, case)).m < case.m:
        yield small
    for name in statement.names(Sort.PLAN):
        yield from (case.with_values({name: plan}) for plan in _smaller_plans(case.values[name]))
    effects = [variable.name for variable in statement.variables.values() if variable.nonzero]
    if case.m > 1:
        for factor in reversed(range(case.m)):
            fewer = _without_factor(statement, case, factor)
            if all(any(fewer.values[name]) for name in effects):
                yield fewer
    for name in statement.names(Sort.SUBSPACE):
        V = case.values[name]
        for row in range(V.dimension):
            yield case.with_values({name: Subspace(V.field, _without(V.basis, row), m=V.m)})


def _smaller_plans(plan: Blocks) -> Iterator[Blocks]:
    """The boldest changes come first."""
    if len(plan) > 1:
        yield (tuple(itertools.chain(*plan)),)
    yield from _shorter(plan)
    for place, block in enumerate(plan):
        yield from ((*plan[:place], fewer, *plan[place + 1 :]) for fewer in _shorter(block))
    for first, second in itertools.combinations(range(len(plan)), 2):
        yield (plan[first] + plan[second], *_without(_without(plan, second), first))


def _shorter(items: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    """Without a half, without a quarter, and so on down to one item. Something is always left."""
    length = len(items) // 2
    while length:
        yield from (items[:start] + items[start + length :] for start in range(0, len(items), length))
        length //= 2


def _without(items: tuple[Any, ...], place: int) -> tuple[Any, ...]:
    return items[:place] + items[place + 1 :]


def _without_factor(statement: Statement, case: TheoremCase, factor: int) -> TheoremCase:
    def each(vectors: tuple[Vector, ...]) -> tuple[Vector, ...]:
        return tuple(_without(vector, factor) for vector in vectors)

    values = dict(case.values)
    for name in statement.names(Sort.VECTOR):
        values[name] = _without(values[name], factor)
    for name in statement.names(Sort.SUBSPACE):
        values[name] = Subspace(case.field, each(values[name].basis), m=case.m - 1)
    for name in statement.names(Sort.PLAN):
        values[name] = tuple(map(each, values[name]))
    return TheoremCase(case.field, case.m - 1, values)


def to_levels(statement: Statement, case: TheoremCase) -> TheoremCase:
    """The case in which a point is just the levels of some independent ones among the vectors."""
    field, names = case.field, statement.names(Sort.VECTOR)
    vectors = [case.values[name] for name in names]
    values = dict(case.values)
    if any(map(any, vectors)):
        basis = Subspace(field, list(zip(*vectors, strict=True)), m=len(names)).basis
        kept = [vectors[row.index(1)] for row in basis]
        values |= zip(names, zip(*basis, strict=True), strict=True)
    else:
        kept = [(1, *[0] * (case.m - 1))]
        values |= dict.fromkeys(names, (0,))
    dot = Evaluator(case, Effort(0)).dot

    def levels(points: Sequence[Vector]) -> tuple[Vector, ...]:
        return tuple(tuple(dot(a, point) for a in kept) for point in points)

    for name in statement.names(Sort.SUBSPACE):
        values[name] = Subspace(field, levels(values[name].basis), m=len(kept))
    for name in statement.names(Sort.PLAN):
        values[name] = tuple(map(levels, values[name]))
    return TheoremCase(field, len(kept), values)
