"""Ways for Hypothesis to shrink an example into a smaller field, or to fewer factors.

Hypothesis shrinks the choices from which an example was made. Lowering the choice of field or of m changes
what all later choices mean, so the failure is usually lost. Here an example is drawn as usual, beside some
switches that are nearly always off. Each carries the finished example into a smaller space, and the
shrinker tries them one by one.
"""

import random
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from verifier.geometry.field import Field, Ints
from verifier.geometry.subspace import Subspace
from verifier.geometry.vectors import Vector
from verifier.plans.plan import Plan, make_factors

ORDERS = (2, 3, 4, 5, 7, 8, 9)
"""Those of the fields that are drawn by default."""
MOST_FACTORS = 4

_MAPS = [(s, number) for s in ORDERS[:-1] for number in range(min((s - 1) ** 2, 8))]


@dataclass(frozen=True, eq=False)
class Reduction:
    """A map into a space that is no larger.

    Attributes:
        field: The field that it leads to.
        kept: The factors that stay.
        images: For each factor, the image of each level. Only 0 goes to 0, and every level is reached.
    """

    field: Field
    kept: list[int]
    images: Ints

    @property
    def changes_field(self) -> bool:
        """Whether the field gets smaller."""
        return bool(self.field.order < self.images.shape[1])

    @property
    def changes_nothing(self) -> bool:
        """Whether every switch is off."""
        return not self.changes_field and len(self.kept) == len(self.images)

    def runs(self, runs: Ints) -> Ints:
        """The images of some rows."""
        return self.images[self.kept, runs[:, self.kept]]

    def vector(self, vector: Iterable[int], *, nonzero: bool) -> Vector:
        """The image of a vector. If it is 0 and must not be, the example is discarded."""
        if self.changes_nothing:
            return tuple(vector)
        image = tuple(self.runs(np.array([list(vector)]))[0].tolist())
        assume(any(image) or not nonzero)
        return image

    def subspace(self, V: Subspace) -> Subspace:
        """The span of the images of a basis."""
        if self.changes_nothing:
            return V
        return Subspace(self.field, [self.vector(row, nonzero=False) for row in V.basis], m=len(self.kept))

    def plan(self, plan: Plan) -> Plan:
        """The images of the runs, in the same blocks."""
        if self.changes_nothing:
            return plan
        factors = make_factors(self.field.order, len(self.kept))
        return Plan.from_runs(factors, self.runs(plan.runs), plan.block_index)


def draw_reduction(
    draw: st.DrawFn, field: Field, m: int, *, any_field: bool, least_factors: int | None
) -> Reduction:
    """One for GF(s)^m. It keeps the field unless `any_field`, and every factor if `least_factors` is None."""
    target, images, kept = field, np.tile(np.arange(field.order), (m, 1)), list(range(m))
    if any_field:
        smaller = [_MAPS[i] for i in _switched_on(draw, len(_MAPS)) if _MAPS[i][0] < field.order]
        if smaller:
            order, number = smaller[0]
            target, images = Field(order), np.array([_images(field.order, order, number, i) for i in kept])
    if least_factors is not None:
        dropped = [i for i in _switched_on(draw, MOST_FACTORS) if i < m][: m - least_factors]
        kept = [i for i in kept if i not in dropped]
    return Reduction(target, kept, images)


def _switched_on(draw: st.DrawFn, switches: int) -> list[int]:
    """The places of the bytes that are 0. A byte is seldom drawn so, and always shrinks towards it."""
    return [i for i, byte in enumerate(draw(st.binary(min_size=switches, max_size=switches))) if not byte]


def _images(order: int, smaller: int, number: int, factor: int) -> list[int]:
    """The first map changes only levels that the smaller field lacks. The others are arbitrary, but fixed."""
    if number == 0:
        return [min(level, smaller - 1) for level in range(order)]
    chance = random.Random(number * MOST_FACTORS + factor).random
    return [0, *sorted((1 + level % (smaller - 1) for level in range(order - 1)), key=lambda _: chance())]
