"""Simulated annealing over the runs of a start plan, compiled.

A move adds one or more steps to a run, or swaps two runs between blocks. No list of candidate runs is
needed. The temperature is not set but steered, so that a given share of the worsening moves is taken;
that share means the same on every problem. Work is counted, never timed, so a walk can be repeated.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from verifier.geometry.field import Ints
from verifier.search import links, updates
from verifier.search.characters import Complexes
from verifier.search.updates import Parts, State, inner, outer

_RIDGE = 1e-5  # for each run; it lets a singular plan climb towards full rank


class Steps(NamedTuple):
    """The moves that are allowed.

    Attributes:
        vectors: The steps that may be added to a run.
        add: The addition table of each factor.
        first, character, factor: Step i multiplies `character[e]` by `factor[e]`, for each e from
            `first[i]` up to `first[i + 1]`. It leaves the other characters alone.
    """

    vectors: Ints
    add: NDArray[np.uint8]
    first: Ints
    character: Ints
    factor: Complexes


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
        penalty: What a unit of `links.clash` costs, against a unit of log det M; 0 where there is no demand.
        softness: As in `links.clash`.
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


class Walker(NamedTuple):
    """What a walk needs beside the state.

    Attributes:
        seed: The one word of its random number generator.
        movable: The positions of the runs that may change.
        kinds: A label for each block. Runs are swapped only between blocks with the same label.
        run, values: The proposed run and its characters.
        best: The best runs that were met.
    """

    seed: NDArray[np.uint64]
    movable: Ints
    kinds: Ints
    run: Ints
    values: Complexes
    best: Ints


@inner
def uniform(seed: NDArray[np.uint64]) -> float:
    """The next number in (0, 1) from Steele, Lea and Flood's SplitMix64."""
    seed[0] += np.uint64(0x9E3779B97F4A7C15)
    z = seed[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((np.int64(z >> np.uint64(24)) + 0.5) / 2.0**40)


@inner
def below(seed: NDArray[np.uint64], bound: int) -> int:
    """A random whole number from 0 up to `bound`."""
    return int(uniform(seed) * bound)


@outer
def propose_exchange(parts: Parts, state: State, steps: Steps, walker: Walker, i: int, count: int) -> None:
    """Make it the move in hand to add `count` random steps to run i."""
    move, mean, share = state.move, len(state.runs) + i // state.k, (1 - 1 / state.k) / 2
    for f in range(len(walker.run)):
        walker.run[f] = state.runs[i, f]
    for j in range(len(walker.values)):
        walker.values[j] = state.values[i, j]
    updates.clear(move[0])
    for _ in range(count):
        step = below(walker.seed, len(steps.vectors))
        for f in range(len(walker.run)):
            walker.run[f] = steps.add[f, walker.run[f], steps.vectors[step, f]]
        for e in range(steps.first[step], steps.first[step + 1]):
            j = steps.character[e]
            before = walker.values[j]
            walker.values[j] = before * steps.factor[e]
            updates.spread(parts, j, walker.values[j] - before, move[0])
    updates.solve(parts, state.inverse, move[0], move[2])
    for at, rows in ((0, state.rows), (2, state.solved)):
        delta, w, own, centre = move[at], move[at + 1], rows[i], rows[mean]
        for c in range(len(w)):
            w[c] = own[c] - centre[c] + share * delta[c]


@outer
def propose_swap(state: State, i: int, j: int) -> None:
    """Make it the move in hand to swap runs i and j, which lie in different blocks."""
    n, k = len(state.runs), state.k
    for at, rows in ((0, state.rows), (2, state.solved)):
        delta, w, x, y = state.move[at], state.move[at + 1], rows[i], rows[j]
        x_mean, y_mean, share = rows[n + i // k], rows[n + j // k], 1 / k
        for c in range(len(w)):
            delta[c] = y[c] - x[c]
        for c in range(len(w)):
            w[c] = y_mean[c] - x_mean[c] - share * delta[c]


@outer
def accept(parts: Parts, state: State, walker: Walker, i: int, j: int, with_matrix: bool) -> None:
    """Make the move in hand: the swap of runs i and j, or the exchange of run i if j is negative."""
    run, values = (walker.run, walker.values) if j < 0 else (state.runs[j], state.values[j])
    for f in range(len(run)):
        state.runs[i, f], run[f] = run[f], state.runs[i, f]
    for c in range(len(values)):
        state.values[i, c], values[c] = values[c], state.values[i, c]
    updates.shift_run(state, i, 1.0)
    if j >= 0:
        updates.shift_run(state, j, -1.0)
    updates.update(parts, state, with_matrix)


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
    log_det = trace = clash = merit = work = 0.0
    record, temperature, target = 2 * updates.SINGULAR * len(parts.paired), cooling.hot, cooling.hot
    moves = stale = uphill = 0
    moved = True
    while work < cooling.work and not state.halt[0]:
        if stale <= 0:  # rounding errors build up in the updates
            log_det, trace = updates.rebuild(parts, state, _RIDGE * n)
            merit, stale = _merit(cooling, p, log_det, trace), 10 * (n + p)
            updates.clear(state.move[0])
            clash = links.clash(parts, state.matrix, state.move, cap.softness)
        if moved and merit > record + 1e-6:
            will_do = not cap.penalty or _within_cap(parts, state, cap, _RIDGE * n)
            standing = merit if will_do else merit - cap.penalty * clash - 1e6
            if standing > record + 1e-6:
                record = standing
                for i in range(n):
                    for f in range(m):
                        walker.best[i, f] = state.runs[i, f]
        moves, moved = moves + 1, False
        if moves % 64 == 0:
            target = cooling.hot * (cooling.cold / cooling.hot) ** (work / cooling.work)

        i, j = walker.movable[below(seed, len(walker.movable))], -1
        if n > k and uniform(seed) < cooling.swaps:
            work += costs.swap
            j = walker.movable[below(seed, len(walker.movable))]
            if i // k == j // k or walker.kinds[i // k] != walker.kinds[j // k]:
                continue
            propose_swap(state, i, j)
        else:
            work += costs.exchange
            propose_exchange(parts, state, steps, walker, i, 1 if uniform(seed) < 0.8 else 2 + below(seed, m))

        new_log_det, new_trace, new_clash = log_det, trace, clash
        if cooling.by_trace:
            new_trace += updates.trace_change(parts, state.move)
        else:
            new_log_det += updates.determinant_change(parts, state.move)
        if new_log_det < updates.SINGULAR / 2 or not 0 < new_trace < -updates.SINGULAR / 2:
            continue
        if cap.penalty:
            new_clash = links.clash(parts, state.matrix, state.move, cap.softness)
        new_merit = _merit(cooling, p, new_log_det, new_trace)
        gain = new_merit - merit - cap.penalty * (new_clash - clash)
        if gain < -1e-7:
            pace = max(0.01, 5 / (uphill + 20))
            temperature *= 1 + pace * target
            if gain < -20 * temperature or gain < temperature * math.log(uniform(seed)):
                continue
            temperature, uphill = temperature / (1 + pace), uphill + 1
        elif gain < 1e-7 and uniform(seed) > 10 * target:  # many level moves change nothing at all
            continue
        accept(parts, state, walker, i, j, cap.penalty > 0)
        log_det, trace, clash, merit = new_log_det, new_trace, new_clash, new_merit
        work, stale, moved = work + costs.accept, stale - 1, True
