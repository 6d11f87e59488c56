"""Whether randomising single runs could have given a layout, or it must have been made on purpose."""

from functools import lru_cache

import numpy as np

from verifier.geometry.field import Ints
from verifier.plans.partition import Partition

CONSTANT_BY_CHANCE = 0.01
"""A factor was given to whole groups if it is less likely than this to be constant on them by accident."""
CONSTANT_AMONG_PLOTS = 0.05
"""The same, where the groups are known to hold whole plots, so that a further split is no surprise."""
EVEN_BY_CHANCE = 0.02
"""The treatments were arranged by lines if each line has them all equally, and that is less likely."""
SPREAD_BY_CHANCE = 0.002
"""They were arranged by lines, too, if so few repeats within lines are less likely than this."""
ALSO_SPREAD = 0.01
"""Beside such lines, those across them count if a shuffle does better less often than this."""

_SHUFFLES, _FEW_SHUFFLES = 1000, 50
_PLAIN_DEVIATIONS = 6  # so far below the mean of a few shuffles, the rest are not needed
_MOST_CELLS = 2_000_000  # treatments × lines


def log_chance_of_constancy(
    factor: Partition, groups: Partition, plots: Partition, blocks: Partition
) -> float:
    """For levels that are dealt at random to the plots of each block, to be constant on the groups.

    It is the number of ways to deal them to groups, over the number of ways to deal them to plots.
    """
    log_factorial = np.log(np.arange(len(plots) + 1).clip(1)).cumsum()
    cells = blocks & factor

    def log_ways(units: Partition) -> float:
        in_blocks, in_cells = (np.bincount(partition.groups[units.first]) for partition in (blocks, cells))
        return float(log_factorial[in_blocks].sum() - log_factorial[in_cells].sum())

    return log_ways(groups) - log_ways(plots)


@lru_cache(maxsize=4)  # trying advice asks again
def arranged_by(
    lines: tuple[Partition, ...], factors: tuple[Partition, ...], blocks: Partition
) -> list[bool]:
    """For each set of lines, whether the factors are spread over it more evenly than shuffling gives.

    The measure is the sum of the squared concurrences. It is least where no treatment is repeated in a
    line and no two meet more often than they must, as in Latin squares, lattices and alpha designs.
    The plots are shuffled within their blocks, with a fixed seed.
    """
    cells = sum(map(len, lines)) * max(map(len, factors))
    if cells > _MOST_CELLS:
        return [False] * len(lines)
    in_blocks = np.argsort(blocks.groups, kind="stable")
    places = [line.groups[in_blocks] for line in lines]

    def measures(orders: Ints) -> Ints:
        """For each order of the plots, that of each set of lines and last that of all together."""
        total = np.zeros((len(lines) + 1, len(orders)))
        for factor in factors:
            tables = [np.zeros((len(orders), len(line), len(factor))) for line in lines]
            for N, place in zip(tables, places, strict=True):
                np.add.at(N, (np.arange(len(orders))[:, None], place, factor.groups[orders]), 1)
            for i, N in enumerate([*tables, np.hstack(tables)]):
                total[i] += ((N @ N.mT if N.shape[1] < N.shape[2] else N.mT @ N) ** 2).sum(axis=(1, 2))
        return total.T.astype(np.int64)

    whole = Partition.whole(len(in_blocks))
    even = [all(line.crosses_evenly(factor, whole) for factor in factors) for line in lines]
    allowed = np.where([*even, all(even)], EVEN_BY_CHANCE, SPREAD_BY_CHANCE) * _SHUFFLES
    batch = min(max(_MOST_CELLS // cells, 1), _FEW_SHUFFLES)
    draw, observed = np.random.default_rng(0).random, measures(in_blocks[None])
    shuffled = observed[:0]
    while len(shuffled) < _SHUFFLES:
        orders = np.argsort(blocks.groups + draw((batch, len(in_blocks))))
        shuffled = np.vstack([shuffled, measures(orders)])
        if ((shuffled <= observed).sum(axis=0) >= allowed).all():
            return [False] * len(lines)
        far_below = observed < shuffled.mean(axis=0) - _PLAIN_DEVIATIONS * shuffled.std(axis=0)
        if len(shuffled) >= _FEW_SHUFFLES and far_below.any():
            break
    varies = np.ptp(shuffled, axis=0) > 0
    return list((varies & ((shuffled < observed).mean(axis=0) < ALSO_SPREAD))[:-1])
