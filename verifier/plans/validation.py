"""What the parts of a plan must satisfy."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from verifier import limits
from verifier.errors import InputError
from verifier.geometry.field import Ints, require_levels
from verifier.geometry.galois_bridge import classes_in
from verifier.plans.factor import Factor
from verifier.plans.partition import Partition

if TYPE_CHECKING:
    from verifier.plans.plan import Plan


def check_layout(plan: "Plan") -> None:
    """Units and covariates must have a value for each run, and units must take in any blocks."""
    lengths = {f"covariate {c.name}": len(c.values) for c in plan.covariates}
    lengths |= {f"column {name}": len(labels) for name, labels in (plan.units.columns if plan.units else ())}
    for column, length in lengths.items():
        if length != len(plan):
            raise InputError(f"the plan has {len(plan)} runs, but {column} has {length} values")
    for name, times in Counter([*plan.names, *(c.name for c in plan.covariates)]).most_common(1):
        if times > 1:
            raise InputError(f"the covariate {name} has the name of a factor or of another covariate")
    blocks = len(plan.block_labels)
    if plan.units and blocks > 1 and Partition.by(plan.block_index) not in plan.units.groupings:
        raise InputError(
            f"the units {plan.units.formula!r} leave out the plan's {blocks} blocks. "
            f"Name them too, as in 'block/({plan.units.formula})'"
        )


def check_fields(factors: Sequence[Factor], runs: Any) -> None:
    """A galois array must lie in the field of the factors."""
    if classes_in(runs):
        for run in [runs] if isinstance(runs, np.ndarray) and runs.dtype != object else runs:
            require_levels([factor.levels for factor in factors], run)


def check_names(factors: Sequence[Factor]) -> None:
    """No two factors share a name."""
    names = Counter(factor.name for factor in factors)
    if len(names) < len(factors):
        raise InputError(f"two factors are named {names.most_common(1)[0][0]!r}")


def check_runs(factors: tuple[Factor, ...], runs: Ints, blocks: Ints) -> None:
    """Each run must have a block and a level of every factor."""
    check_names(factors)
    if runs.ndim != 2 or not runs.size or runs.shape[1] != len(factors) or blocks.shape != runs.shape[:1]:
        raise InputError(
            f"a plan needs a run and a factor, and for each run {len(factors)} levels and a block; "
            f"the runs have shape {runs.shape} and the blocks {blocks.shape}"
        )
    if runs.dtype.kind not in "iu" or blocks.dtype.kind not in "iu":
        raise InputError("levels and blocks are coded as whole numbers from 0")
    limits.require_within(len(runs), limits.RUNS, "the runs of the plan")
    limits.require_within(len(factors), limits.FACTORS, "the factors of the plan")
    for u, i in np.argwhere((runs < 0) | (runs >= [factor.levels for factor in factors]))[:1]:
        raise InputError(
            f"run {u + 1} sets factor {factors[i].name} to {runs[u, i]}; "
            f"its levels are coded 0 to {factors[i].levels - 1}"
        )
