"""Finding a plan from scratch, adding blocks to one, and putting given runs into blocks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Unpack

from verifier.analysis.summary import analyse
from verifier.errors import InputError
from verifier.geometry.field import as_order
from verifier.plans.plan import Factor, LevelsLike, Plan, common_block_size, make_factors
from verifier.search.demands import whole_number
from verifier.search.fixed_runs import given_runs, positions, read_blocks, whole_replicates
from verifier.search.options import Options, factors_of, read_options
from verifier.search.problem import Problem
from verifier.search.results import Found
from verifier.search.runner import Search, judged
from verifier.search.strategy import Ladder


def find_plan(
    levels: LevelsLike | None,
    factors: int | Sequence[str] | Sequence[Factor],
    *,
    blocks: int,
    block_size: int,
    resolvable: bool = False,
    **options: Unpack[Options],
) -> Found:
    """The most efficient plan found that estimates every effect of `model`.

    >>> found = find_plan(3, 3, blocks=6, block_size=4, effort=10)
    >>> len(found.plan), found.analysis.rank, round(found.analysis.d_efficiency, 4)
    (24, 18, 0.8049)

    Args:
        levels: One number of levels, or one for each factor. It may be None if `factors` carry their own.
        factors: Their number, their names, or `Factor` objects.
        model: As in `analyse`; by default, main effects and two-factor interactions.
        criterion: "D", the default, or "A", the efficiency to maximise.
        max_class: The most effects that an orthogonal class may hold; 1 asks for a POTB.
        confound: Pencils that must be constant within blocks. They are taken out of the model.
        no_repeats: No run may stand twice in a block.
        resolvable: Consecutive blocks must form replicates, each with every combination of levels once.
        seconds, effort: The search ends when either is spent; with neither, after ten seconds.
            They count the setting up, but not the compiling, nor the exact analysis of the plan found.
            An effort of 100 is about a second of one core.
        seed: 0 by default. The same seed and effort give the same plan on any number of `workers`.
        progress: Called from the calling thread. A KeyboardInterrupt, there or from Ctrl-C, ends the
            search with the best plan so far.

    Raises:
        ImpossibleError: No such plan exists.
        NotFoundError: None was found within the budget.
    """
    demands, budget = read_options(_read_factors(levels, factors), options, resolvable=resolvable)
    blocks, k = whole_number(blocks, 1, "the number of blocks"), whole_number(block_size, 2, "the block size")
    stock = whole_replicates(demands, blocks, k) if resolvable else None
    demands.require_df(blocks, k)
    return Search(Problem(demands, blocks, k, stock=stock), budget).run()


def augment_plan(
    plan: Plan,
    *,
    blocks: int | None = None,
    block_size: int | None = None,
    **options: Unpack[Options],
) -> Found:
    """`plan`, as it is, followed by the best new blocks found. The other options are those of `find_plan`.

    >>> done = Plan(["00 11 22", "01 12 20"], levels=3)
    >>> augment_plan(done, effort=5).plan.block_sizes.tolist()
    [3, 3, 3, 3]

    Args:
        blocks: How many to add. By default, the fewest found that meet the demands, which may be none.
        block_size: By default that of the blocks of `plan`, if they are all of one size.
    """
    demands, budget = read_options(factors_of(plan, "augmented"), options)
    if block_size is None and (block_size := common_block_size(plan)) is None:
        raise InputError("the blocks of the plan differ in size, so give the size of the new ones")
    k = whole_number(block_size, 2, "the block size")
    demands.require_met_by(plan)
    rank = analyse(plan, demands.effects).rank
    if blocks is not None:
        demands.require_df(whole_number(blocks, 1, "the number of blocks"), k, rank)
        return Search(Problem(demands, int(blocks), k, plan), budget).run()
    if rank == demands.df and (analysis := demands.certify(plan)):
        return judged(
            Found(plan, analysis, None, None, "no block was needed", budget.seed, 1, 0.0, False), demands
        )
    problem = Problem(demands, max(1, demands.least_blocks(k, rank)), k, plan)
    return Search(problem, budget, Ladder(problem)).run()


def arrange_plan(
    plan: Plan,
    *,
    blocks: int | None = None,
    block_size: int | None = None,
    resolvable: bool = False,
    **options: Unpack[Options],
) -> Found:
    """The runs of `plan`, each as often as it stands there, in the best blocks found.

    The other options are those of `find_plan`. `Found.order` says where each run came from.

    >>> square = Plan(["00 01 02 10 11 12 20 21 22"], levels=3)
    >>> arrange_plan(square, block_size=3, model=1).optimal.name
    'universally optimal'

    Args:
        blocks, block_size: Either will do. By default they are those of `plan`, if it has equal blocks.
        resolvable: Consecutive blocks must form replicates, each with every different run once.
    """
    demands, budget = read_options(factors_of(plan, "arranged"), options, resolvable=resolvable)
    blocks, k = read_blocks(plan, blocks, block_size)
    found = Search(Problem(demands, blocks, k, stock=given_runs(demands, plan.runs, k)), budget).run()
    return replace(found, order=positions(found.plan.runs, plan.runs))


def _read_factors(
    levels: LevelsLike | None, factors: int | Sequence[str] | Sequence[Factor]
) -> tuple[Factor, ...]:
    if isinstance(factors, Integral) or not isinstance(factors, Iterable):
        names: int | list[str] = whole_number(factors, 1, "the number of factors")
    else:
        items = list(factors)
        given = tuple(item for item in items if isinstance(item, Factor))
        names = [item for item in items if isinstance(item, str)]
        if not items or len(items) not in (len(given), len(names)):
            raise InputError(f"factors is a number, some names or some Factor objects, not {factors!r}")
        if given:
            counts = [factor.levels for factor in given]
            if levels is not None and [f.levels for f in make_factors(levels, len(given))] != counts:
                raise InputError(f"levels is {levels!r}, but the factors have {counts} levels")
            return given
    if levels is None:
        raise InputError("the number of levels is needed, unless the factors carry their own")
    for s in levels if isinstance(levels, Iterable) else [levels]:
        whole_number(as_order(s), 2, "a number of levels")
    return make_factors(levels, names)
