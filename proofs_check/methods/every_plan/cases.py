"""The cases of a statement that are listed one by one: its vectors, subspaces and elements."""

import itertools
from collections.abc import Iterator, Mapping

from proofs_check.statements.evaluator import Bindings, Effort, TheoremCase
from proofs_check.statements.tree import Sort, Statement
from verifier.geometry.field import Field
from verifier.geometry.subspace import count_subspaces, subspaces
from verifier.geometry.vectors import Vector

_STEPS = 100  # to make a subspace


def by_levels(statement: Statement, field: Field, effort: Effort) -> Iterator[TheoremCase]:
    """Cases that stand for every m, smallest first.

    The levels of k vectors map GF(s)^m onto a subspace U of GF(s)^k. In the coordinates of U's reduced
    basis, the vectors are the columns of that basis, and each subspace becomes one of U. If all vectors
    are zero, one factor is kept.
    """
    names = statement.names(Sort.VECTOR)
    if not any(statement.variables[name].nonzero for name in names):
        yield from _with_subspaces(statement, field, 1, dict.fromkeys(names, (0,)), effort)
    for dimension in range(1, len(names) + 1):
        for U in subspaces(field, len(names), dimension=dimension):
            effort.spend(_STEPS)
            vectors = dict(zip(names, zip(*U.basis, strict=True), strict=True))
            if all(any(vectors[name]) for name in names if statement.variables[name].nonzero):
                yield from _with_subspaces(statement, field, dimension, vectors, effort)


def in_space(statement: Statement, field: Field, m: int, effort: Effort) -> Iterator[TheoremCase]:
    """Every choice of the vectors and subspaces in GF(s)^m."""
    names = statement.names(Sort.VECTOR)
    everything = [vector[::-1] for vector in itertools.product(range(field.order), repeat=m)]
    choices = [everything[1:] if statement.variables[name].nonzero else everything for name in names]
    spaces = list(subspaces(field, m)) if statement.names(Sort.SUBSPACE) else []
    for chosen in itertools.product(*choices, *[spaces] * len(statement.names(Sort.SUBSPACE))):
        effort.spend(10)
        yield TheoremCase(field, m, dict(zip([*names, *statement.names(Sort.SUBSPACE)], chosen, strict=True)))


def count_in_space(statement: Statement, s: int, m: int) -> int:
    """The length of `in_space`."""
    number: int = count_subspaces(s, m) ** len(statement.names(Sort.SUBSPACE))
    for name in statement.names(Sort.VECTOR):
        number *= s**m - 1 if statement.variables[name].nonzero else s**m
    return number


def _with_subspaces(
    statement: Statement, field: Field, m: int, vectors: Mapping[str, Vector], effort: Effort
) -> Iterator[TheoremCase]:
    names, spaces = statement.names(Sort.SUBSPACE), []
    if names:
        effort.spend(_STEPS * count_subspaces(field, m))
        spaces = list(subspaces(field, m))
    for chosen in itertools.product(spaces, repeat=len(names)):
        effort.spend(10)
        yield TheoremCase(field, m, {**vectors, **dict(zip(names, chosen, strict=True))})


def all_elements(statement: Statement, s: int) -> Iterator[Bindings]:
    """Every choice of the variables that are elements."""
    names = statement.names(Sort.ELEMENT)
    return (
        dict(zip(names, chosen, strict=True)) for chosen in itertools.product(range(s), repeat=len(names))
    )
