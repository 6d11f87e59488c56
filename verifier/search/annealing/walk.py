"""Simulated annealing over the runs of a start plan, compiled.

The temperature is not set but steered, so that a given share of the worsening moves is taken; that share
means the same on every problem. Work is counted, never timed, so a walk can be repeated.

Kirkpatrick, Gelatt and Vecchi (1983), Optimization by simulated annealing, Science 220.
"""

import math
from typing import NamedTuple

from verifier.geometry.field import Ints
from verifier.search.annealing import links, updates
from verifier.search.annealing.moves import (
    Walker,
    accept,
    below,
    in_block,
    propose_exchange,
    propose_swap,
    uniform,
)
from verifier.search.annealing.updates import Parts, State, inner, outer
from verifier.search.problem.steps import Steps

_RIDGE = 1e-5  # for each run; it lets a singular plan climb towards full rank


class Cooling(NamedTuple):
    """The course of one walk.

    Attributes:
        work: Its length, in units of roughly a nanosecond.
        hot, cold: The share of worsening moves to take at its start and at its end.
        swaps: The share of the moves that are swaps.
        by_trace: Whether the aim is A efficiency and not D.
    """

    work: float
    hot: float
    cold: float
    swaps: float
    by_trace: bool


class Cap(NamedTuple):
    """The demand for small orthogonal classes.

    Attributes:
        size: The most effects that a class may hold.
        penalty: What a unit of `links.cross_links` costs against one of log det M; 0 without a demand.
        softness: As in `links.cross_links`.
        forest: Room for `links.excess`.
    """

    size: int
    penalty: float
    softness: float
    forest: Ints


class Costs(NamedTuple):
    """The work of proposing each kind of move, and of making one."""

    swap: float
    exchange: float
    accept: float


@inner
def _merit(cooling: Cooling, p: int, log_det: float, trace: float) -> float:
    """p times the logarithm of the efficiency, up to a constant."""
    return -p * math.log(max(trace, 1e-300)) if cooling.by_trace else log_det


@inner
def _within_cap(parts: Parts, state: State, cap: Cap, ridge: float) -> bool:
    """Whether the classes are small enough. Those of a singular plan, which often are, do not count."""
    trace = 0.0
    for q in range(len(parts.paired)):
        for c in range(parts.bounds[q], parts.bounds[q + 1]):
            trace += state.inverse[c, c - parts.bounds[q]]
    return trace * ridge < 0.9 and not links.excess(parts, state.matrix, cap.size, cap.forest)


@outer
def anneal(
    parts: Parts, state: State, steps: Steps, walker: Walker, cooling: Cooling, cap: Cap, costs: Costs
) -> None:
    """Walk from the state, and leave the best runs in `walker.best`. Any within the cap beat all others."""
    (n, m), k, p, seed = state.runs.shape, state.k, len(parts.group), walker.seed
    log_det = trace = crossing = merit = work = 0.0
    record, temperature, target = 2 * updates.SINGULAR * len(parts.paired), cooling.hot, cooling.hot
    moves = stale = uphill = 0
    moved = True
    while work < cooling.work and not state.halt[0]:
        if stale <= 0:  # rounding errors build up in the updates
            log_det, trace = updates.rebuild(parts, state, _RIDGE * n)
            merit, stale = _merit(cooling, p, log_det, trace), 10 * (n + p)
            updates.clear(state.move[0])
            crossing = links.cross_links(parts, state.matrix, state.move, cap.softness)
        if moved and merit > record + 1e-6:
            will_do = not cap.penalty or _within_cap(parts, state, cap, _RIDGE * n)
            standing = merit if will_do else merit - cap.penalty * crossing - 1e6
            if standing > record + 1e-6:
                record = standing
                for i in range(n):
                    for f in range(m):
                        walker.best[i, f] = state.runs[i, f]
        moves, moved = moves + 1, False
        if moves % 64 == 0:
            target = cooling.hot * (cooling.cold / cooling.hot) ** (work / cooling.work)

        place = below(seed, len(walker.movable))
        i, j = walker.movable[place], -1
        if n > k and uniform(seed) < cooling.swaps:
            work += costs.swap
            j = walker.movable[place - place % walker.span + below(seed, walker.span)]
            if i // k == j // k or walker.kinds[i // k] != walker.kinds[j // k]:
                continue
            if walker.no_repeats and (in_block(state, state.runs[j], i) or in_block(state, state.runs[i], j)):
                continue
            propose_swap(state, i, j)
        else:
            work += costs.exchange
            propose_exchange(parts, state, steps, walker, i, 1 if uniform(seed) < 0.8 else 2 + below(seed, m))
            if walker.no_repeats and in_block(state, walker.run, i):
                continue

        new_log_det, new_trace, new_crossing = log_det, trace, crossing
        if cooling.by_trace:
            new_trace += updates.trace_change(parts, state.move)
        else:
            new_log_det += updates.determinant_change(parts, state.move)
        if new_log_det < updates.SINGULAR / 2 or not 0 < new_trace < -updates.SINGULAR / 2:
            continue
        if cap.penalty:
            new_crossing = links.cross_links(parts, state.matrix, state.move, cap.softness)
        new_merit = _merit(cooling, p, new_log_det, new_trace)
        gain = new_merit - merit - cap.penalty * (new_crossing - crossing)
        if gain < -1e-7:
            pace = max(0.01, 5 / (uphill + 20))
            temperature *= 1 + pace * target
            if gain < -20 * temperature or gain < temperature * math.log(uniform(seed)):
                continue
            temperature, uphill = temperature / (1 + pace), uphill + 1
        elif gain < 1e-7 and uniform(seed) > 10 * target:  # many level moves change nothing at all
            continue
        accept(parts, state, walker, i, j, cap.penalty > 0)
        log_det, trace, crossing, merit = new_log_det, new_trace, new_crossing, new_merit
        work, stale, moved = work + costs.accept, stale - 1, True
