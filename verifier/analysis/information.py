"""The information matrix C = X′(I − P_blocks)X, in integers, of a plan or of its expansion."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from verifier import limits
from verifier.analysis import exact
from verifier.analysis.exact import Matrix
from verifier.analysis.relations import equal_groups, partition
from verifier.geometry.field import Ints
from verifier.geometry.subspace import Subspace
from verifier.plans.effect import Effect, column_ranges, model_matrix
from verifier.plans.expansion import translate
from verifier.plans.plan import Plan


@dataclass(frozen=True, eq=False)
class Information:
    """What the n runs of a plan say about a model.

    Attributes:
        effects: The model.
        within: `scale` · C, the information after blocks.
        scale: The least common multiple of the block sizes.
        unblocked: For each effect, n times its information after the mean alone.
        n: The runs that were summed over, so that C/n is the information of one run.
        splits: For each effect, a label that it shares with the effects aliased with it.
    """

    effects: tuple[Effect, ...]
    within: Matrix
    scale: int
    unblocked: list[Ints]
    n: int
    splits: list[Hashable]

    @cached_property
    def ranges(self) -> list[range]:
        """The columns of each effect."""
        return column_ranges(self.effects)

    def columns(self, effects: Iterable[int]) -> list[int]:
        """The columns of the effects at these positions of the model."""
        return [column for i in effects for column in self.ranges[i]]

    def among(self, effects: Iterable[int]) -> Matrix:
        """The part of `within` that belongs to the effects at these positions."""
        columns = self.columns(effects)
        return self.within[np.ix_(columns, columns)]

    @cached_property
    def linked(self) -> NDArray[np.bool_]:
        """For each pair of effects, whether they fail to be OTB."""
        starts = [columns.start for columns in self.ranges]
        return np.logical_or.reduceat(np.logical_or.reduceat(self.within != 0, starts), starts, axis=1)


def block_totals(plan: Plan, columns: Matrix) -> Iterator[tuple[int, Matrix]]:
    """For each block size k, the totals of `columns` over the blocks of that size."""
    sizes = plan.block_sizes[plan.block_index]
    order = np.argsort(plan.block_index, kind="stable")
    for k in np.unique(sizes).tolist():
        blocks = columns[order[sizes[order] == k]].reshape(-1, k, columns.shape[1])
        yield k, blocks.sum(axis=1, dtype=object if columns.dtype == object else np.min_scalar_type(-k - 1))


def information(plan: Plan, effects: Sequence[Effect]) -> Information:
    """C = X′X − Σ t t′/k, over the blocks with their totals t and sizes k: linear in the runs."""
    n, df = len(plan), sum(effect.df for effect in effects)
    limits.require_within(n * df, limits.MODEL_CELLS, "runs × model df")
    X = model_matrix(effects, plan.runs)
    raw, sums = exact.gram(X), X.sum(axis=0, dtype=np.int64)
    scale = math.lcm(*np.unique(plan.block_sizes).tolist())
    integers = np.int64 if scale * n < 2**61 else object
    within: Matrix = raw.astype(integers) * scale
    for k, totals in block_totals(plan, X):
        within -= exact.gram(totals).astype(integers) * (scale // k)
    unblocked = [n * raw[np.ix_(own, own)] - np.outer(sums[own], sums[own]) for own in column_ranges(effects)]
    seen: dict[bytes, int] = {}
    splits: list[Hashable] = [seen.setdefault(partition(e.level_of(plan.runs)), len(seen)) for e in effects]
    return Information(tuple(effects), within, scale, unblocked, n, splits)


def expansion_information(plan: Plan, V: Subspace, effects: Sequence[Effect]) -> Information:
    """The information of V(P), without building it.

    The columns χ(a′x) of different cosets of V⊥ belong to different characters of V, so they are
    orthogonal after blocks. The cosets that are multiples of one another make up an effect class.
    All their characters are read off a single line of V on which the class is not constant, so per
    run the class has the same information in V(P) as in the s translates of P along that line.
    Taking those conjugate characters together keeps the arithmetic in the integers.
    """
    labels = [V.effect_class(effect.vector(V.m)) for effect in effects]
    parts = []
    for members in equal_groups(labels):
        label = labels[members[0]]
        direction = V.basis[label.index(1)] if any(label) else (0,) * V.m
        line = translate(plan, V.field.mul[:, list(direction)])
        parts.append((members, information(line, [effects[i] for i in members])))
    ranges, sample = column_ranges(effects), parts[0][1]
    within = np.zeros((ranges[-1].stop,) * 2, dtype=sample.within.dtype)
    unblocked: dict[int, Ints] = {}
    splits: dict[int, Hashable] = {}
    for members, part in parts:
        columns = [column for i in members for column in ranges[i]]
        within[np.ix_(columns, columns)] = part.within
        for i, own, split in zip(members, part.unblocked, part.splits, strict=True):
            unblocked[i], splits[i] = own, (labels[i], split)
    order = range(len(effects))
    return Information(
        tuple(effects),
        within,
        sample.scale,
        [unblocked[i] for i in order],
        sample.n,
        [splits[i] for i in order],
    )
