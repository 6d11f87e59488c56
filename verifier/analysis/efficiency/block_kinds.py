"""The kinds of block, and what each gives to main effects and two-factor interactions.

Let x(u, v) be s − 1 where runs u and v of a block have the same level of a factor, and −1 where they
do not. Of that factor's s − 1 df the block loses the mean of x over its k² pairs of runs, and of an
interaction's df the mean of the product of two such x. So all that counts is how each factor splits
the runs. Terms whose factors have the same numbers of levels make a *class*, with one mean efficiency.
"""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from verifier.geometry.field import Floats, Ints

_SPLIT_CELLS = 400_000  # the splits of a factor × k²


@lru_cache(maxsize=32)
def splits(k: int, s: int, most: int | None = None) -> Ints | None:
    """Every way to split k runs into at most s sets, as a row of levels; None if there are over `most`.

    By default that is as many as `Kinds` can price.
    """
    most = _SPLIT_CELLS // k**2 if most is None else most
    rows = np.zeros((1, 1), dtype=np.int64)
    for _ in range(k - 1):
        row, level = np.nonzero(np.arange(min(s, k)) <= rows.max(axis=1)[:, None] + 1)
        if len(row) > most:
            return None
        rows = np.column_stack([rows[row], level])
    return rows


def agreements(columns: Ints, s: int) -> Floats:
    """x(u, v), flattened, for each row of levels."""
    return np.asarray(s * (columns[:, :, None] == columns[:, None, :]) - 1.0).reshape(len(columns), -1)


class Priced(NamedTuple):
    """The blocks that are worth most at some prices.

    Attributes:
        efficiencies: A row for each block that was found, with its efficiency in each class.
        most: What no block is worth more than, whether it was found or not.
    """

    efficiencies: Floats
    most: float


class Kinds:
    """The blocks of k runs for factors with these levels, whose `splits` must be few enough to list.

    Attributes:
        classes: For each class, the level count of its one factor or of its two.
        df: The df of each class.
    """

    def __init__(self, levels: Sequence[int], k: int) -> None:
        counts = Counter(levels)
        self._k, self._groups = k, sorted(counts, reverse=True)
        self._order = [s for turn in range(len(levels)) for s in self._groups if turn < counts[s]]
        pairs = itertools.combinations_with_replacement(self._groups, 2)
        self.classes = [(s,) for s in self._groups] + [(s, t) for s, t in pairs if s != t or counts[s] > 1]
        self.df = self._df(levels)
        self._x = {s: agreements(np.asarray(splits(k, s)), s) for s in counts}

    @property
    def work(self) -> int:
        """Roughly the nanoseconds that `best` takes for each unit of its width."""
        cells = self._k**2
        return sum(len(self._x[s]) * (8 + cells // 10) + 60 * cells * len(self._x) for s in self._order)

    def _df(self, levels: Sequence[int]) -> Floats:
        counts = Counter(levels)
        terms = [math.prod(math.comb(counts[s], c.count(s)) for s in set(c)) for c in self.classes]
        return np.array(terms, dtype=np.float64) * [math.prod(s - 1 for s in c) for c in self.classes]

    def best(self, prices: Floats, least: float, width: int) -> Priced:
        """Blocks that are worth more than `least`, when a block is worth `prices` · its efficiencies.

        They are built a factor at a time. A block's efficiencies are the means of those that it has with
        one factor left out, so it grows from a chain of narrower blocks that are each worth as much.
        Whatever is worth too little can therefore be dropped. Where more than `width` remain, the best
        of those that are dropped bounds all that could have grown from them.
        """
        cells, most = self._k**2, least
        sums, losses = np.zeros((1, len(self._groups), cells)), np.zeros((1, len(self.classes)))
        for done, s in enumerate(self._order, 1):
            df, x = self._df(self._order[:done]), self._x[s]
            costs = np.divide(prices, df * cells, out=np.zeros_like(df), where=df > 0)
            partners = self._partners(sums, s)
            worth = prices.sum() - (losses @ costs)[:, None] - (costs @ partners) @ x.T
            kept = np.flatnonzero(worth > least)
            if len(kept) > width:
                kept = kept[np.argpartition(-worth.flat[kept], width)]
                kept, most = kept[:width], max(most, worth.flat[kept[width]])
            if not len(kept):
                return Priced(losses[:0], most)
            parent, split = np.divmod(kept, len(x))
            sums, losses = sums[parent], losses[parent] + np.einsum("ncx,nx->nc", partners[parent], x[split])
            sums[:, self._groups.index(s)] += x[split]
            distinct = self._distinct(sums)
            sums, losses = sums[distinct], losses[distinct]
        efficiencies = 1 - np.unique(losses, axis=0) / (self.df * cells)
        return Priced(efficiencies, max(most, float((efficiencies @ prices).max())))

    def _partners(self, sums: Floats, s: int) -> Floats:
        """For each block and class, what the x of a new factor of s levels is multiplied by in its loss."""
        partners = np.zeros((len(sums), len(self.classes), sums.shape[2]))
        for c, members in enumerate(self.classes):
            if s in members:
                partners[:, c] = sums[:, self._groups.index(sum(members) - s)] if len(members) > 1 else 1
        return partners

    def _distinct(self, sums: Floats) -> Ints:
        """Blocks that stand for all, by position. Most that differ only in the order of runs are merged."""
        n, k = len(sums), self._k
        square = sums.reshape(n, -1, k, k).astype(np.int64)
        mixed = sum(square[:, g] * 1009**g for g in range(min(3, square.shape[1])))
        key = np.sum(mixed * (mixed * (mixed + 31) + 7), axis=2)
        order = np.argsort(1021 * key + np.einsum("nuv,nv->nu", mixed, key * key % 8191), axis=1)
        tidy = square[np.arange(n)[:, None, None], :, order[:, :, None], order[:, None, :]]
        return np.array(list({block.tobytes(): i for i, block in enumerate(tidy)}.values()))
