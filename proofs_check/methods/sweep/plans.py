"""Every plan of a few runs in GF(s)^m."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from proofs_check.statements.evaluator import Blocks


def count_plans(points: int, most_runs: int) -> int:
    """A block is a multiset of points, and a plan one of blocks: the Euler transform counts them."""
    sizes = range(1, most_runs + 1)
    weight = {n: sum(k * math.comb(points + k - 1, k) for k in sizes if n % k == 0) for n in sizes}
    plans = [1]
    for n in sizes:
        plans.append(sum(weight[k] * plans[n - k] for k in range(1, n + 1)) // n)
    return sum(plans[1:])


def plans_up_to(s: int, m: int, most_runs: int) -> Iterator[Blocks]:
    """Every plan once, up to the order of its runs and blocks, by rising number of runs."""
    points = list(itertools.product(range(s), repeat=m))

    def blockings(runs: int, least: tuple[Any, ...]) -> Iterator[Blocks]:
        if not runs:
            yield ()
        for k in range(runs, 0, -1):
            for block in itertools.combinations_with_replacement(points, k):
                if (-k, block) >= least:
                    yield from ((block, *rest) for rest in blockings(runs - k, (-k, block)))

    return (blocks for n in range(1, most_runs + 1) for blocks in blockings(n, ()))
