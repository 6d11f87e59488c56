"""Relations between effects, each written from its definition."""

from fractions import Fraction

import numpy as np

from verifier.analysis.exact import Matrix
from verifier.analysis.groups import components as components
from verifier.analysis.groups import equal_groups as equal_groups
from verifier.analysis.information import information, split
from verifier.plans.effect import NumericEffect
from verifier.plans.incidence import block_incidence, incidence
from verifier.plans.model import EffectLike, read_effect
from verifier.plans.plan import Plan, extras, require_plain


def defect(plan: Plan, first: EffectLike, second: EffectLike) -> Matrix:
    """N^DE − L^D K⁻¹ (L^E)′ in fractions, with K the diagonal matrix of block sizes."""
    require_plain(plan, "a comparison of incidence matrices")
    left, right, sizes = block_incidence(plan, first), block_incidence(plan, second), plan.block_sizes
    difference = incidence(plan, first, second).astype(object)
    for k in np.unique(sizes).tolist():
        difference -= (left[:, sizes == k] @ right[:, sizes == k].T).astype(object) * Fraction(1, k)
    return difference


def is_otb(plan: Plan, first: EffectLike, second: EffectLike) -> bool:
    """Whether two effects are orthogonal through the block factor: N^DE = L^D K⁻¹ (L^E)′.

    The cells of a mixed-level interaction also carry its main effects, so there the equation is
    asked of the interaction's own contrasts. With units, amounts or covariates, it is asked that the
    columns of the two effects be orthogonal after blocks.

    >>> P = Plan(["00 01", "10 11 10", "01 11"], levels=2)
    >>> is_otb(P, "A", "B"), has_proportional_frequencies(P, "A", "B")
    (True, False)
    """
    d, e = read_effect(plan.factors, first), read_effect(plan.factors, second)
    if extras(plan):
        return not information(plan, [d, e]).linked[0, 1]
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
    d, e = read_effect(plan.factors, first), read_effect(plan.factors, second)
    if isinstance(d, NumericEffect) or isinstance(e, NumericEffect):
        return split(d, plan.runs) == split(e, plan.runs)
    return is_matching(incidence(plan, d, e))


def is_matching(N: Matrix) -> bool:
    """Whether an incidence matrix pairs off levels: no row or column has two nonzero entries."""
    rows, columns = (places.tolist() for places in N.nonzero())
    return len(set(rows)) == len(set(columns)) == len(rows)


def is_confounded(plan: Plan, effect: EffectLike) -> bool:
    """Whether every contrast of an effect is constant within each block: nothing is left after blocks."""
    return is_otb(plan, effect, effect)
