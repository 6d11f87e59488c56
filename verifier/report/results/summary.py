"""What the differences of a term come to, however many they are."""

import math
from collections.abc import Sequence

import numpy as np

from verifier.analysis.anova.means import Difference, Differences, Means
from verifier.report.results.selection import Comparison

SIGNIFICANT = 0.05


def ranking(means: Means) -> list[int]:
    """The places of the means that are estimable, from the highest down."""
    values = {i: row.mean for i, row in enumerate(means.rows) if row.mean is not None}
    return sorted(values, key=values.__getitem__, reverse=True)


def from_the_highest(comparison: Comparison) -> list[Difference]:
    """The differences of the highest mean from each of the others that are estimable, the nearest first."""
    order = ranking(comparison.means)
    return [comparison.differences.between(order[0], other) for other in order[1:]]


def listed(comparison: Comparison, most: int | None) -> Sequence[Difference]:
    """Every pair; or, if there are more than `most`, those with the highest mean."""
    if most is None or len(comparison.differences) <= most:
        return comparison.differences.rows
    return from_the_highest(comparison)


def tested(differences: Differences) -> int:
    """The number of pairs that have a test."""
    return int((~np.isnan(differences.log_p)).sum())


def significant(differences: Differences) -> int:
    """The number of pairs whose adjusted p is below `SIGNIFICANT`."""
    return int((differences.log_p < math.log(SIGNIFICANT)).sum())
