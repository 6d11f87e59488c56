"""Statements about a vector and a scalar, over every small space."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from proofs_check.claims.claim import Setting, Space
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods.situation import Element, elements
from proofs_check.methods.trial import Tally, Trial, by_field, implies, name_spaces
from verifier.geometry.field import Field
from verifier.geometry.vectors import Vector, all_vectors, write_vector
from verifier.plans.partition import Partition

MOST_POINTS = 100

Elements: TypeAlias = Sequence[Element]


@dataclass(frozen=True)
class SamePencil:
    """For any nonzero vector a and any p with `when(a, p)`, `other(a, p)` has the same hyperplanes as a."""

    when: Callable[[Elements, Element], bool]
    other: Callable[[Elements, Element], Elements]


@cache
def _hyperplanes(field: Field, a: Vector) -> bytes:
    return Partition.by(field.dot(all_vectors(field.order, len(a)), a)).key


def check_same_pencil(statement: SamePencil, setting: Setting) -> Finding:
    """Compare the hyperplanes point by point, in the spaces of the range that are small enough."""
    spaces = [(s, m) for s, m in setting.spaces if s**m <= MOST_POINTS]
    tally: Tally[Space] = Tally()
    for s, m in spaces:
        field = Field(s)
        F = elements(field)
        for a, p in itertools.product(filter(any, itertools.product(F, repeat=m)), F):
            trial = Trial()
            if statement.when(a, p):
                b = tuple(statement.other(a, p))
                fault = f"In {field}, {write_vector(a)} and {write_vector(b)} have different hyperplanes."
                trial = implies(_hyperplanes(field, a) == _hyperplanes(field, b), fault)
            if trial.fault:
                return Finding(Verdict.REFUTED, f"all a and p {name_spaces(spaces)}", (trial.fault,))
            tally.enter(trial, (s, m))
    agreed = f"The hyperplanes agree in all {tally.held.total():,} cases."
    scope = f"all a and p {name_spaces(tally.places)}"
    return tally.finding(Verdict.VERIFIED, scope, agreed, by_field(tally.held))
