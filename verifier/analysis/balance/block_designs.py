"""Whether the blocks are balanced, and whether they fall into replicates.

A treatment is a combination of levels, one for each factor, whether or not the plan has it.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from verifier.geometry.field import Ints
from verifier.plans.plan import Plan
from verifier.wording import count

PARAMETERS = ("v", "b", "r", "k", "lambda")


class Bibd(NamedTuple):
    """v treatments in b blocks of k. Each is in r blocks, and each pair in `concurrence` of them."""

    v: int
    b: int
    r: int
    k: int
    concurrence: int

    @property
    def parameters(self) -> dict[str, int]:
        """By their usual names."""
        return dict(zip(PARAMETERS, self, strict=True))

    def __str__(self) -> str:
        return f"v = {self.v}, b = {self.b}, r = {self.r}, k = {self.k}, λ = {self.concurrence}"


@dataclass(frozen=True)
class Resolution:
    """The blocks of each replicate; or the `fault` that rules replicates out; or, if unsettled, neither.

    Attributes:
        first: The block from which an exhaustive search fails soonest.
    """

    replicates: tuple[tuple[int, ...], ...] = ()
    fault: str = ""
    first: int = 0

    @property
    def resolvable(self) -> bool | None:
        """None where the search gave up."""
        return bool(self.replicates) if self.replicates or self.fault else None


def fault_of_blocks(plan: Plan) -> str:
    """Why the blocks are not incomplete, of one size and without repeats, or miss a treatment; or nothing."""
    sizes, v = plan.block_sizes, math.prod(plan.levels)
    if (k := int(sizes[0])) != sizes.min() or k != sizes.max():
        j = int(np.argmax(sizes != k))
        first = f"block {plan.block_labels[0]} has {count(k, 'run')}"
        return f"{first}, but block {plan.block_labels[j]} has {sizes[j]}"
    if fault := _absent(plan) or _repeated(plan):
        return fault
    if k in (1, v):
        return "a block of one run holds no pair" if k == 1 else f"every block is complete, with k = v = {v}"
    return ""


def concurrences(plan: Plan) -> Iterator[Ints]:
    """For each treatment, how often it is with each other. All must occur, and none twice in a block."""
    treatments, blocks = _treatments(plan), _blocks(plan)
    holders = np.split(plan.block_index[np.argsort(treatments)], np.cumsum(np.bincount(treatments))[:-1])
    for own in holders:
        yield np.bincount(np.concatenate([blocks[j] for j in own]), minlength=len(holders))


def concurrence_or_fault(plan: Plan) -> int | str:
    """The λ of a pairwise balanced design, whose blocks may have any sizes; or the reason that it is none."""
    if fault := _absent(plan) or _repeated(plan):
        return fault
    usual = int(next(concurrences(plan))[1])
    for t, together in enumerate(concurrences(plan)):
        if len(others := np.flatnonzero(together[t + 1 :] != usual) + t + 1):
            first = f"{pair_name(plan, 0, 1)} are together in {count(usual, 'block')}"
            return f"{first}, but {pair_name(plan, t, others[0])} in {together[others[0]]}"
    return usual or "a block of one run holds no pair"


def bibd_or_fault(plan: Plan) -> Bibd | str:
    """The parameters of a balanced incomplete block design, or the reason that the plan is none."""
    if isinstance(found := fault_of_blocks(plan) or concurrence_or_fault(plan), str):
        return found
    v = math.prod(plan.levels)
    return Bibd(v, len(plan.block_sizes), len(plan) // v, int(plan.block_sizes[0]), found)


def resolve(plan: Plan, steps: int) -> Resolution:
    """Group the blocks so that each group has every treatment once, in about `steps` steps at most.

    >>> resolve(Plan(["0 1", "0 2", "2 3", "1 3"], levels=4), 1000).replicates
    ((0, 2), (1, 3))
    """
    if fault := _absent(plan) or _repeated(plan):
        return Resolution(fault=fault)
    v, sizes, times = math.prod(plan.levels), plan.block_sizes, np.bincount(_treatments(plan))
    if t := int(np.argmax(times != times[0])):
        first = f"{treatment_name(plan, 0)} is in {count(times[0], 'block')}"
        return Resolution(fault=f"{first}, but {treatment_name(plan, t)} in {times[t]}")
    if v % (unit := int(np.gcd.reduce(sizes))):
        return Resolution(fault=f"blocks hold a multiple of {unit} runs, and cannot make up {v} treatments")
    replicate = (np.cumsum(sizes) - sizes) // v
    if np.bincount(replicate[plan.block_index] * v + _treatments(plan)).max() == 1:
        groups = np.split(np.arange(len(sizes)), np.flatnonzero(np.diff(replicate)) + 1)
        return Resolution(tuple(tuple(group.tolist()) for group in groups))
    try:
        return _searched(plan, _Covers(plan, steps))
    except TimeoutError:
        return Resolution()


def _searched(plan: Plan, covers: "_Covers") -> Resolution:
    everything = (1 << len(plan.block_labels)) - 1
    covered: set[int] = set()
    for j, label in enumerate(plan.block_labels):
        if j not in covered:
            if (found := next(covers.through(j, everything), None)) is None:
                return Resolution(fault=f"no set of blocks makes a replicate with block {label}", first=j)
            covered.update(found)
    stack: list[tuple[int, tuple[tuple[int, ...], ...], Iterator[tuple[int, ...]]]]
    stack = [(everything, (), covers.through(0, everything))]
    while stack:
        left, done, options = stack[-1]
        if (found := next(options, None)) is None:
            stack.pop()
        elif left := left - sum(1 << j for j in found):
            stack.append((left, (*done, found), covers.through(next(_members(left)), left)))
        else:
            return Resolution((*done, found))
    return Resolution(fault="every block is in some replicate, but no choice of them uses each block once")


class _Covers:
    """Exact covers of the treatments by blocks. A set of blocks is the bits of an integer."""

    def __init__(self, plan: Plan, steps: int) -> None:
        self._steps = steps // (1 + len(plan.block_labels) // 2000)
        self._spend(len(plan))
        self._blocks = [frozenset(block.tolist()) for block in _blocks(plan)]
        self._holders = [0] * math.prod(plan.levels)
        for j, block in enumerate(self._blocks):
            for t in block:
                self._holders[t] |= 1 << j

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise TimeoutError

    def through(self, first: int, free: int) -> Iterator[tuple[int, ...]]:
        """The replicates of `free` blocks that have this one. Of equal blocks, only one is tried."""
        stack: list[tuple[tuple[int, ...], frozenset[int], int]]
        stack = [((first,), frozenset(range(len(self._holders))), free)]
        while stack:
            chosen, needed, free = stack.pop()
            self._spend(len(needed) + 10)
            needed -= self._blocks[chosen[-1]]
            for t in self._blocks[chosen[-1]]:
                free &= ~self._holders[t]
            if not needed:
                yield tuple(sorted(chosen))
                continue
            options = min((self._holders[t] & free for t in sorted(needed)), key=int.bit_count)
            self._spend(options.bit_count())
            distinct = {self._blocks[j]: j for j in reversed(list(_members(options)))}
            stack += [((*chosen, j), needed, free) for j in distinct.values()]


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def _treatments(plan: Plan) -> Ints:
    return np.asarray(np.ravel_multi_index(tuple(plan.runs.T), plan.levels), dtype=np.int64)


def _blocks(plan: Plan) -> list[Ints]:
    order = np.argsort(plan.block_index, kind="stable")
    return np.split(_treatments(plan)[order], np.cumsum(plan.block_sizes)[:-1])


def _absent(plan: Plan) -> str:
    v = math.prod(plan.levels)
    if v <= len(plan) and np.bincount(_treatments(plan), minlength=v).all():
        return ""
    present = set(map(tuple, plan.runs.tolist()))
    run = next(run for run in itertools.product(*map(range, plan.levels)) if run not in present)
    return f"{_labelled(plan, run)} is in no block"


def _repeated(plan: Plan) -> str:
    v = math.prod(plan.levels)
    cells, times = np.unique(plan.block_index * v + _treatments(plan), return_counts=True)
    j, t = divmod(int(cells[times.argmax()]), v)
    said = f"block {plan.block_labels[j]} has {treatment_name(plan, t)} in {times.max()} runs"
    return said if times.max() > 1 else ""


def treatment_label(plan: Plan, treatment: int) -> str:
    """`3`, or with several factors `(0, 2)`."""
    return treatment_name(plan, treatment).removeprefix("treatment ")


def treatment_name(plan: Plan, treatment: int) -> str:
    """`treatment 3`, or with several factors `(0, 2)`."""
    return _labelled(plan, list(map(int, np.unravel_index(treatment, plan.levels))))


def pair_name(plan: Plan, first: int, second: int) -> str:
    """`treatment 3 and treatment 5`."""
    return f"{treatment_name(plan, first)} and {treatment_name(plan, second)}"


def _labelled(plan: Plan, run: Sequence[int]) -> str:
    labels = [factor.labels[x] for factor, x in zip(plan.factors, run, strict=True)]
    return f"({', '.join(labels)})" if len(labels) > 1 else f"treatment {labels[0]}"
