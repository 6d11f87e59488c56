"""Fixing the runs, as whole replicates or as they were given, and the counting that rules a request out."""

import math
from collections import defaultdict

import numpy as np

from verifier.analysis.summary import analyse
from verifier.errors import InputError
from verifier.geometry.field import Ints
from verifier.plans.plan import Plan, common_block_size
from verifier.search.errors import ImpossibleError
from verifier.search.problem.demands import Demands, whole_number
from verifier.search.problem.fixed_runs import FixedRuns
from verifier.search.problem.problem import require_size
from verifier.wording import count


def read_blocks(plan: Plan, blocks: int | None, block_size: int | None) -> tuple[int, int]:
    """The number and the size of blocks that hold the runs of a plan exactly."""
    n = len(plan)
    if blocks is not None:
        blocks = whole_number(blocks, 1, "the number of blocks")
        if block_size is None and (n % blocks or n == blocks):
            raise ImpossibleError(
                f"impossible: {n} runs do not make {count(blocks, 'equal block')} of two or more: "
                f"{n} = {blocks} × {n // blocks} + {n % blocks}"
            )
    elif block_size is None:
        blocks = len(plan.block_labels)
        if blocks == 1 or common_block_size(plan) is None:
            raise InputError("give the size of the blocks, or their number")
    k = whole_number(n // blocks if blocks and block_size is None else block_size, 2, "the block size")
    if blocks and blocks * k != n:
        raise ImpossibleError(
            f"impossible: {count(blocks, 'block')} of {k} can hold {blocks * k} runs, but there are {n}"
        )
    _require_whole_blocks(n, k, f"{n:,} runs do")
    return n // k, k


def whole_replicates(demands: Demands, blocks: int, k: int) -> FixedRuns:
    """Every combination of levels, as often as the blocks allow."""
    require_size(blocks * k, demands)
    v = math.prod(demands.levels)
    _require_whole_blocks(v, k, f"a replicate of {v:,} runs does")
    each = v // k
    if blocks % each:
        below = blocks - blocks % each
        near = [below, below + each] if below else [each]
        raise ImpossibleError(
            f"impossible: a replicate of {v:,} runs takes {count(each, 'block')} of {k}, and {blocks} is no "
            f"multiple of {each:,}; {' or '.join(map(str, near))} blocks make whole replicates"
        )
    if blocks * (k - 1) < demands.df:
        least = each * math.ceil(demands.least_blocks(k) / each)
        raise ImpossibleError(
            f"impossible: {blocks} blocks of {k} can give {blocks * (k - 1)} df within blocks, but the model "
            f"has {demands.df}; in whole replicates it takes at least {least} blocks",
            least,
        )
    runs = np.indices(demands.levels).reshape(len(demands.levels), -1).T
    return _checked(FixedRuns(demands, np.ascontiguousarray(runs), blocks // each, k, 1.0))


def given_runs(demands: Demands, runs: Ints, k: int) -> FixedRuns:
    """These runs, whose number is a multiple of k."""
    require_size(len(runs), demands)
    different, times = np.unique(runs, axis=0, return_counts=True)
    if demands.resolvable:
        if times.min() < times.max():
            raise ImpossibleError(
                "impossible: whole replicates hold every run equally often, but one run is given "
                f"{count(times.max(), 'time')} and another {count(times.min(), 'time')}"
            )
        _require_whole_blocks(len(different), k, f"a replicate of {len(different):,} runs does")
    n, df = len(runs), demands.df
    unblocked = analyse(Plan.from_runs(demands.factors, runs, [0] * n), demands.effects)
    if not unblocked.estimable:
        raise ImpossibleError(
            f"impossible: even without blocks the runs have rank {unblocked.rank}, but the model has {df} df"
        )
    if n - n // k < df:
        raise ImpossibleError(
            f"impossible: {n} runs in {n // k} blocks leave {n - n // k} df within blocks, "
            f"but the model has {df}; they allow at most {count(n - df, 'block')}"
        )
    replicate, replicates = (different, int(times[0])) if demands.resolvable else (runs, 1)
    return _checked(
        FixedRuns(demands, np.ascontiguousarray(replicate), replicates, k, demands.efficiency(unblocked))
    )


def _require_whole_blocks(n: int, k: int, runs_do: str) -> None:
    if n % k:
        raise ImpossibleError(
            f"impossible: {runs_do} not make blocks of {k}: {n:,} = {n // k:,} × {k} + {n % k}"
        )


def _checked(fixed: FixedRuns) -> FixedRuns:
    """Refuse runs that the confounding, or the ban on repeats, keeps from filling their blocks."""
    demands, k = fixed.demands, fixed.k
    labels = demands.confounded_levels(fixed.runs)
    for label in np.unique(labels):
        runs = fixed.runs[labels == label]
        which = f"the {len(runs)} runs"
        if demands.confounded:
            which += " that agree in the confounded pencils"
        _require_whole_blocks(len(runs), k, f"{which} do")
        most = np.unique(runs, axis=0, return_counts=True)[1].max()
        if demands.no_repeats and most > len(runs) // k:
            raise ImpossibleError(
                f"impossible: one run is given {most} times, and without a repeat needs {most} blocks, "
                f"but {which} make only {len(runs) // k}"
            )
    return fixed


def positions(runs: Ints, given: Ints) -> tuple[int, ...]:
    """Where each of the runs stands among the `given` ones. Equal runs are taken in their order."""
    places = defaultdict(list)
    for u in reversed(range(len(given))):
        places[given[u].tobytes()].append(u)
    return tuple(places[run.tobytes()].pop() for run in runs)
