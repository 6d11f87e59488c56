"""Relations between effects, each written from its definition."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from verifier.analysis.exact import Matrix
from verifier.geometry.field import Ints
from verifier.plans.incidence import block_incidence, incidence
from verifier.plans.model import EffectLike, read_effect
from verifier.plans.plan import Plan


def defect(plan: Plan, first: EffectLike, second: EffectLike) -> Matrix:
    """N^DE − L^D K⁻¹ (L^E)′ in fractions, with K the diagonal matrix of block sizes."""
    left, right, sizes = block_incidence(plan, first), block_incidence(plan, second), plan.block_sizes
    difference = incidence(plan, first, second).astype(object)
    for k in np.unique(sizes).tolist():
        difference -= (left[:, sizes == k] @ right[:, sizes == k].T).astype(object) * Fraction(1, k)
    return difference


def is_otb(plan: Plan, first: EffectLike, second: EffectLike) -> bool:
    """Whether two effects are orthogonal through the block factor: N^DE = L^D K⁻¹ (L^E)′.

    The cells of a mixed-level interaction also carry its main effects, so there the equation is
    asked of the interaction's own contrasts.

    >>> P = Plan(["00 01", "10 11 10", "01 11"], levels=2)
    >>> is_otb(P, "A", "B"), has_proportional_frequencies(P, "A", "B")
    (True, False)
    """
    d, e = read_effect(plan.factors, first), read_effect(plan.factors, second)
    difference = defect(plan, d, e)
    if len(d.shape) > 1 or len(e.shape) > 1:
        difference = d.coding.T.astype(object) @ difference @ e.coding.astype(object)
    return not difference.any()


def has_proportional_frequencies(plan: Plan, first: EffectLike, second: EffectLike) -> bool:
    """Whether N^DE = r^D (r^E)′ / n, which is OTB in the same runs taken as one block."""
    return is_otb(Plan.from_runs(plan.factors, plan.runs, np.zeros_like(plan.block_index)), first, second)


def is_aliased(plan: Plan, first: EffectLike, second: EffectLike) -> bool:
    """Whether two effects split the runs in the same way.

    >>> is_aliased(Plan(["01 12 20"], levels=3), "A", "B")
    True
    """
    return is_matching(incidence(plan, first, second))


def is_matching(N: Matrix) -> bool:
    """Whether an incidence matrix pairs off levels: no row or column has two nonzero entries."""
    rows, columns = (places.tolist() for places in N.nonzero())
    return len(set(rows)) == len(set(columns)) == len(rows)


def is_confounded(plan: Plan, effect: EffectLike) -> bool:
    """Whether every contrast of an effect is constant within each block."""
    return is_otb(plan, effect, effect)


def partition(levels: Ints) -> bytes:
    """A label that two columns of levels share exactly when they split the runs in the same way."""
    _, first, inverse = np.unique(levels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first)).astype(np.uint16)[inverse].tobytes()


def equal_groups(labels: Iterable[Hashable]) -> list[list[int]]:
    """The positions of equal labels, grouped in order of first appearance."""
    groups: dict[Hashable, list[int]] = {}
    for i, label in enumerate(labels):
        groups.setdefault(label, []).append(i)
    return list(groups.values())


def components(linked: NDArray[np.bool_]) -> Sequence[list[int]]:
    """The connected components of a graph, from its symmetric adjacency matrix."""
    root = np.full(len(linked), -1)
    for start in range(len(linked)):
        frontier = np.array([start] if root[start] < 0 else [], dtype=np.int64)
        while len(frontier):
            root[frontier] = start
            frontier = np.flatnonzero(linked[frontier].any(axis=0) & (root < 0))
    return equal_groups(root.tolist())
