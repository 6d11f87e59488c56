"""Drawing at random what a walk starts from: a symmetry that fits, groups of effects, and runs."""

import itertools
import math
from functools import cache

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from verifier.geometry.field import Field, Ints
from verifier.geometry.subspace import Subspace
from verifier.search.problem.characters import Characters, ring
from verifier.search.problem.climbing import climb
from verifier.search.problem.demands import Demands
from verifier.search.problem.symmetry import FactorRelabelling, Symmetry, eigenvectors

_RELABELLING_TRIES = 6


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """A random number whose logarithm is uniform."""
    return float(low * (high / low) ** rng.random())


def draw_runs(demands: Demands, blocks: int, k: int, rng: Generator) -> Ints:
    """Random blocks, within which the confounded pencils are constant."""
    characters = demands.characters
    if not demands.confounded:
        return rng.integers(characters.levels, size=(blocks * k, len(demands.factors)))
    runs = np.repeat(rng.integers(characters.levels, size=(blocks, len(demands.factors))), k, axis=0)
    for step in demands.steps.vectors:
        runs = characters.plus(runs, step * rng.integers(2, size=(len(runs), 1)))
    return runs


def without_repeats(demands: Demands, runs: Ints, k: int, rng: Generator) -> Ints:
    """The runs, of which any that its block already holds has taken random steps until it is new there."""
    runs, steps, seen = runs.copy(), demands.steps.vectors, set()
    for u in range(len(runs)):
        while (key := (u // k, runs[u].tobytes())) in seen:
            runs[u] = demands.characters.plus(runs[u], rng.choice(steps))
        seen.add(key)
    return runs


def redrawn(demands: Demands, runs: Ints, k: int, offending: NDArray[np.bool_], rng: Generator) -> Ints:
    """The runs, with each `offending` one replaced by one that its block may hold."""
    runs, fitting = runs.copy(), ~offending
    for u in np.flatnonzero(offending):
        block = slice(u - u % k, u - u % k + k)
        held = runs[block][fitting[block]]
        runs[u], fitting[u] = held[0], True
        if demands.no_repeats:
            runs[u] = without_repeats(demands, np.vstack([held, held[0]]), k, rng)[-1]
    return runs


def draw_groups(demands: Demands, symmetry: Symmetry, rng: Generator) -> Ints | None:
    """A label for each effect, such that the classes are within the cap if the groups are orthogonal.

    Effects of different classes relative to V are orthogonal anyway, so only a class that is too large
    is cut up: into groups as large as the cap, or into single effects, which leaves it to the walk where
    the links fall. A relabelling mixes the effects of a class, so under one such a class gives None.
    """
    groups = np.zeros(len(demands.effects), dtype=np.int64)
    if demands.max_class is None or not demands.capped:
        return groups
    characters = demands.characters
    starts = np.searchsorted(characters.effect, np.arange(len(groups)))
    classes = np.minimum.reduceat(symmetry.cosets(characters), starts)
    for number, label in enumerate(np.unique(classes)):
        members = rng.permutation(np.flatnonzero(classes == label))
        size = demands.max_class
        if len(members) > size:
            if symmetry.relabelling:
                return None
            size = rng.choice([1, size])
        groups[members] = number * len(groups) + np.arange(len(members)) // size
    return groups


def draw_symmetry(
    demands: Demands, blocks: int, k: int, dimension: int, relabelled: bool, rng: Generator
) -> Symmetry | None:
    """A symmetry for a plan of `blocks` blocks, or None if the one that was tried cannot fit.

    It fits when no part of the model has more columns than the start plan has df within blocks.
    """
    characters, field = demands.characters, demands.field
    starts = blocks // field.order**dimension if field else blocks
    relabelling = _draw_relabelling(demands, starts, rng) if relabelled else None
    if relabelled and relabelling is None:
        return None
    order = relabelling.order if relabelling else 1
    room = starts // order * (k - 1)
    eigenvalues, members = np.array(
        [(e, min(column)) for e, column in eigenvectors(characters, relabelling)]
    ).T
    if field is None or dimension == 0:
        return Symmetry(None, relabelling) if np.bincount(eigenvalues).max() <= room else None
    fixed = _fixed_vectors(field, characters, relabelling)
    if len(fixed) < dimension:
        return None
    parts = field.order**dimension * order

    def unevenness(labels: Ints) -> Ints:
        numbers = labels * order + eigenvalues + parts * np.arange(len(labels))[:, None]
        sizes = np.bincount(numbers.ravel(), minlength=parts * len(labels)).reshape(-1, parts)
        return np.asarray((sizes**2 + 4 * np.maximum(sizes - room, 0)).sum(axis=1))

    # The climb is of random length, since the most even subspace is often good but not always the best.
    path = climb(field, field.dot(characters.vectors[members], fixed.T), dimension, unevenness, 4, rng)
    for weights, labels in itertools.islice(path, int(rng.integers(2 * len(fixed))), None):
        if np.bincount(labels * order + eigenvalues).max() <= room:
            along = Subspace(field, field.dot(weights.T, fixed))
            return Symmetry(along, relabelling) if along.dimension == dimension else None
    return None


def _fixed_vectors(field: Field, characters: Characters, relabelling: FactorRelabelling | None) -> Ints:
    """A basis of the translations that commute with the relabelling."""
    identity = np.eye(len(characters.levels), dtype=np.int64)
    if relabelling is None:
        return identity
    linear = identity[list(relabelling.source)] * np.array(relabelling.scale)[:, None]
    basis = Subspace(field, field.sub[linear, identity]).orthocomplement().basis
    return np.array(basis, dtype=np.int64).reshape(len(basis), len(identity))


def _draw_relabelling(demands: Demands, blocks: int, rng: Generator) -> FactorRelabelling | None:
    """A relabelling that keeps the model and the confounding, and whose order divides `blocks`."""
    characters, steps = demands.characters, demands.steps.vectors
    for _ in range(_RELABELLING_TRIES):
        relabelling = _any_relabelling(characters.levels, int(rng.choice(_divisors(blocks)[1:])), rng)
        if relabelling.order == 1 or relabelling.images(characters).min() < 0:
            continue
        images = relabelling.apply(characters, np.vstack([0 * steps[0], steps]))
        if not any(np.ptp(effect.level_of(images)) for effect in demands.confounded):
            return relabelling
    return None


def _any_relabelling(levels: Ints, period: int, rng: Generator) -> FactorRelabelling:
    """Cycles of factors with equal numbers of levels, each closed by a map x ↦ cx + e of the levels."""
    source, scale, shift = np.arange(len(levels)), np.ones_like(levels), np.zeros_like(levels)
    order = 1
    for s in np.unique(levels).tolist():
        left = rng.permutation(np.flatnonzero(levels == s))
        while len(left):
            cycle, left = np.split(left, [rng.choice([d for d in _divisors(period) if d <= len(left)])])
            maps = _level_maps(s, period // len(cycle))
            scale[cycle[0]], shift[cycle[0]], turns = maps[rng.integers(len(maps))]
            source[cycle] = np.roll(cycle, 1)
            order = math.lcm(order, turns * len(cycle))
    return FactorRelabelling(tuple(source.tolist()), tuple(scale.tolist()), tuple(shift.tolist()), order)


@cache
def _level_maps(s: int, period: int) -> list[tuple[int, int, int]]:
    """(c, e, order) for the maps x ↦ cx and x ↦ x + e of s levels whose order divides `period`."""
    add, mul, _ = ring(s)
    maps = []
    for c, e in [(c, 0) for c in range(1, s)] + [(1, e) for e in range(1, s)]:
        x = 1
        for turns in range(1, s + 1):
            x = add[mul[c, x], e]
            if x == 1:
                maps.append((c, e, turns))
                break
    return [found for found in maps if period % found[2] == 0]


@cache
def _divisors(n: int) -> list[int]:
    return [d for d in range(1, n + 1) if n % d == 0]
