"""The moves of a walk, compiled. One adds steps to a run, or swaps two runs between blocks.

No list of candidate runs is needed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from verifier.geometry.field import Ints
from verifier.search.annealing import updates
from verifier.search.annealing.updates import Parts, State, inner, outer
from verifier.search.problem.characters import Complexes
from verifier.search.problem.steps import Steps


class Walker(NamedTuple):
    """What a walk needs beside the state.

    Attributes:
        seed: The one word of its random number generator.
        movable: The positions of the runs that may change.
        kinds: A label for each block. Runs are swapped only between blocks with the same label.
        span: The number of `movable` runs in a replicate. No swap leaves one.
        no_repeats: Whether a move may not put a run into a block that has it.
        run, values: The proposed run and its characters.
        best: The best runs that were met.
    """

    seed: NDArray[np.uint64]
    movable: Ints
    kinds: Ints
    span: int
    no_repeats: bool
    run: Ints
    values: Complexes
    best: Ints


@inner
def uniform(seed: NDArray[np.uint64]) -> float:
    """The next number in (0, 1) from SplitMix64 (Steele, Lea and Flood, 2014)."""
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
def in_block(state: State, run: Ints, i: int) -> bool:
    """Whether the block of run i holds `run` in some other place."""
    first = i - i % state.k
    for u in range(first, first + state.k):
        differences = 0
        for f in range(len(run)):
            differences += state.runs[u, f] != run[f]
        if u != i and not differences:
            return True
    return False
