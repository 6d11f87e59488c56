"""Orthogonal arrays, BIBDs and POTBs. Plans that are drawn run by run are almost never such."""

from collections.abc import Callable, Sequence
from numbers import Integral

import numpy as np
from hypothesis import strategies as st

from verifier.errors import InputError
from verifier.geometry.field import FieldLike, as_order
from verifier.plans.plan import Plan, make_factors, require_plain
from verifier.strategies import catalogue


def arrays(
    strength: int = 2, *, levels: FieldLike | None = None, max_runs: int = 32
) -> st.SearchStrategy[Plan]:
    """Orthogonal arrays of at least this strength, in one block: regular or not, and with mixed levels too.

    Every `strength` factors show each combination of levels equally often. With `levels`, every factor has
    that many.

    >>> from hypothesis import given
    >>> @given(arrays(2, levels=3))
    ... def test_runs(plan):
    ...     assert len(plan) % 9 == 0
    >>> test_runs()
    """
    _require_counts(strength=strength, max_runs=max_runs)
    s = None if levels is None else as_order(levels)
    return _from_catalogue(lambda: catalogue.arrays(strength, max_runs), "array", strength, s, max_runs)


def bibds(*, max_treatments: int = 16, max_runs: int = 120) -> st.SearchStrategy[Plan]:
    """Balanced incomplete block designs, with one factor. Blocks may repeat.

    Every two treatments are together in equally many blocks, and no block has all the treatments.

    >>> from hypothesis import given
    >>> @given(bibds())
    ... def test_fisher(plan):
    ...     assert len(plan.blocks) >= plan.levels[0]
    >>> test_fisher()
    """
    _require_counts(max_treatments=max_treatments, max_runs=max_runs)

    def designs() -> list[Plan]:
        return [plan for plan in catalogue.bibds() if plan.levels[0] <= max_treatments]

    return _from_catalogue(designs, "BIBD", 1, None, max_runs)


def potbs(*, levels: FieldLike | None = None, max_runs: int = 36) -> st.SearchStrategy[Plan]:
    """Plans of two or more factors whose main effects are OTB, each with all its df after blocks.

    Many are orthogonal only through the blocks. With `levels`, every factor has that many.

    >>> from hypothesis import given
    >>> @given(potbs())
    ... def test_blocks(plan):
    ...     assert len(plan) - len(plan.blocks) >= sum(s - 1 for s in plan.levels)
    >>> test_blocks()
    """
    _require_counts(max_runs=max_runs)
    s = None if levels is None else as_order(levels)
    return _from_catalogue(lambda: catalogue.potbs(max_runs), "POTB", 2, s, max_runs)


def relabellings(plan: Plan) -> st.SearchStrategy[Plan]:
    """Plans isomorphic to this one: its blocks, the runs in them, its levels and like factors are permuted.

    They shrink towards the plan itself, with its runs block by block.

    >>> from hypothesis import given
    >>> @given(relabellings(Plan(["0 1", "2"], levels=3)))
    ... def test_sizes(plan):
    ...     assert sorted(plan.block_sizes) == [1, 2]
    >>> test_sizes()
    """
    if not isinstance(plan, Plan):
        raise InputError(f"relabellings takes a Plan, not {plan!r:.80}; for a strategy, use its flatmap")
    require_plain(plan, "a relabelling")
    return _relabellings(plan)


@st.composite
def _relabellings(draw: st.DrawFn, plan: Plan) -> Plan:
    columns = np.arange(len(plan.factors))
    for s in sorted(set(plan.levels)):
        alike = np.flatnonzero(np.array(plan.levels) == s)
        columns[alike] = draw(st.permutations(alike.tolist()))
    images = [np.array(draw(st.permutations(range(s)))) for s in plan.levels]
    runs = np.column_stack([image[plan.runs[:, i]] for image, i in zip(images, columns, strict=True)])

    # One choice orders the blocks and the runs, where a choice for each run would be slow to shrink.
    blocks, order = plan.block_index, np.arange(len(plan))
    if seed := draw(st.integers(0, 2**32)):
        chance = np.random.default_rng(seed)
        blocks, order = chance.permutation(len(plan.block_labels))[blocks], chance.permutation(len(plan))
    order = order[np.argsort(blocks[order], kind="stable")]
    return Plan.from_runs(plan.factors, runs[order], blocks[order])


def _from_catalogue(
    listed: Callable[[], Sequence[Plan]], noun: str, least_factors: int, levels: int | None, max_runs: int
) -> st.SearchStrategy[Plan]:
    """The catalogue is made when a test starts, so that Hypothesis does not count it as a slow draw."""

    def strategy() -> st.SearchStrategy[Plan]:
        by_size: dict[tuple[object, ...], list[Plan]] = {}
        for plan in sorted(listed(), key=lambda plan: (len(plan), max(plan.levels), len(plan.factors))):
            if len(plan) <= max_runs and (levels is None or set(plan.levels) == {levels}):
                by_size.setdefault((plan.levels, len(plan), len(plan.block_labels)), []).append(plan)
        if not by_size:
            raise InputError(
                f"the strategy has no such {noun} of up to {max_runs} runs, though one may exist. "
                "Allow more runs, or draw from all_plans(…) through relabellings"
            )
        sizes = [tuple(plans) for plans in by_size.values()]
        return _members(sizes, least_factors, max_runs)

    return st.deferred(strategy)


@st.composite
def _members(draw: st.DrawFn, sizes: Sequence[Sequence[Plan]], least_factors: int, max_runs: int) -> Plan:
    """Some factors of a listed plan, relabelled, and at times joined to another relabelling of itself.

    Each of the three properties survives these steps.
    """
    plans = sizes[draw(st.integers(0, len(sizes) - 1))]
    plan = plans[draw(st.integers(0, len(plans) - 1))]
    m = len(plan.factors)
    kept = min(m, draw(st.integers(least_factors, max(m + m // 2, least_factors))))  # often all of them
    columns = sorted(draw(st.permutations(range(m)))[:kept])
    factors = make_factors([plan.levels[i] for i in columns], kept)
    plan = Plan.from_runs(factors, plan.runs[:, columns], plan.block_index)
    drawn = draw(_relabellings(plan))
    if 2 * len(plan) <= max_runs and draw(st.integers(0, 3)) == 3:
        drawn += draw(_relabellings(plan))
        if len(plan.block_labels) == 1:
            return Plan.from_runs(factors, drawn.runs, np.zeros(len(drawn), dtype=np.int64))
    return drawn


def _require_counts(**values: object) -> None:
    for name, value in values.items():
        if not isinstance(value, Integral) or int(value) < 1:
            raise InputError(f"{name} is a whole number from 1, not {value!r}")
