"""Isomorphism and enumeration from the definitions. A labelled plan is a sorted tuple of sorted blocks."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np

from verifier import Plan


def labelled(blocks):
    return tuple(sorted(tuple(sorted(map(tuple, block))) for block in blocks))


def blocks_of(plan):
    return labelled(block.tolist() for block in plan.blocks)


def relabellings(levels):
    """Each as a table from runs to runs."""
    runs = list(itertools.product(*map(range, levels)))
    for order in itertools.permutations(range(len(levels))):
        if [levels[i] for i in order] == list(levels):
            for maps in itertools.product(*(itertools.permutations(range(s)) for s in levels)):
                yield {run: tuple(maps[i][run[i]] for i in order) for run in runs}


def images(blocks, group):
    return [labelled([table[run] for run in block] for block in blocks) for table in group]


def every_labelled_plan(levels, sizes):
    runs = list(itertools.product(*map(range, levels)))
    choices = (
        itertools.combinations_with_replacement(itertools.combinations_with_replacement(runs, k), times)
        for k, times in Counter(sizes).items()
    )
    return (labelled(itertools.chain(*parts)) for parts in itertools.product(*choices))


def has_strength(blocks, levels, t):
    runs = list(itertools.chain(*blocks))
    for chosen in itertools.combinations(range(len(levels)), t):
        times = Counter(tuple(run[i] for i in chosen) for run in runs)
        if set(times.values()) != {Fraction(len(runs), math.prod(levels[i] for i in chosen))}:
            return False
    return True


def is_bibd(blocks, levels):
    v, k = math.prod(levels), len(blocks[0])
    if not 1 < k < v or any(len(block) != k or len(set(block)) != k for block in blocks):
        return False
    pairs = Counter(pair for block in blocks for pair in itertools.combinations(block, 2))
    return len(pairs) == math.comb(v, 2) and len(set(pairs.values())) == 1


def is_potb(blocks, levels):
    for i, s in enumerate(levels):
        reached = {0}
        for _ in range(s):
            for block in blocks:
                if reached & {run[i] for run in block}:
                    reached |= {run[i] for run in block}
        if len(reached) < s:
            return False
    for i, j in itertools.combinations(range(len(levels)), 2):
        excess = Counter()
        for block in blocks:
            excess.update((run[i], run[j]) for run in block)
            for one, other in itertools.product(block, repeat=2):
                excess[one[i], other[j]] -= Fraction(1, len(block))
        if any(excess.values()):
            return False
    return True


def belongs(blocks, levels, strength=0, bibd=False, potb=False):
    return (
        has_strength(blocks, levels, strength)
        and (not bibd or is_bibd(blocks, levels))
        and (not potb or is_potb(blocks, levels))
    )


def classes(levels, sizes, **kind):
    """For each labelled plan of the class, the first one that is isomorphic to it."""
    group, first = list(relabellings(levels)), {}
    for blocks in every_labelled_plan(levels, sizes):
        if blocks not in first and belongs(blocks, levels, **kind):
            first.update(dict.fromkeys(images(blocks, group), blocks))
    return first


def shuffled(plan, rng):
    """An isomorphic plan, with its factors in any order and the runs of its blocks scattered."""
    columns, rows = rng.permutation(len(plan.levels)), rng.permutation(len(plan))
    runs = np.column_stack([rng.permutation(plan.levels[i])[plan.runs[:, i]] for i in columns])
    blocks = rng.permutation(len(plan.block_labels))[plan.block_index]
    return Plan.from_runs([plan.factors[i] for i in columns], runs[rows], blocks[rows])
