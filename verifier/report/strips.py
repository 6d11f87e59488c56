"""The paper's layout has a factor on each row, so a long plan is cut into strips that fit a page."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from verifier.geometry.field import Ints
from verifier.plans.plan import Plan

Strip: TypeAlias = list[tuple[str, Ints]]
"""The label and the runs of each block in a strip. Only a block too long for one strip is divided."""


def plan_strips(plan: Plan, characters: int) -> Iterator[Strip]:
    """Strips whose labels take about this many characters a row."""
    widest = max(len(label) for factor in plan.factors for label in factor.labels)
    room = max(1, characters // (widest + 1))
    strip: Strip = []
    for label, block in zip(plan.block_labels, plan.blocks, strict=True):
        for piece in np.split(block, range(room, len(block), room)):
            if sum(len(runs) for _, runs in strip) + len(piece) > room:
                yield strip
                strip = []
            strip.append((label, piece))
    yield strip
