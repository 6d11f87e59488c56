"""Plans that realise the mixture of blocks behind the bound.

The bound sets a price on what a block gives to main effects and to interactions, and a plan that meets it
has only blocks of the highest worth. Such a block is expanded along a subspace that makes all effects
orthogonal, so that the expansion is known by one efficiency for each effect. Relabelled copies of these
expansions are then chosen whose efficiencies average out to those of the bound.

Seven planes of the simplex code, each expanded to a half fraction of 2^7, are the classical example.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from verifier.analysis.efficiency.block_kinds import agreements, splits
from verifier.analysis.efficiency.bounds import least_loss
from verifier.geometry.field import Field, Floats, Ints
from verifier.geometry.subspace import Subspace
from verifier.geometry.vectors import all_vectors
from verifier.search.constructions.aberration import lessen_aberration
from verifier.search.problem.climbing import climb
from verifier.search.problem.problem import SearchProblem
from verifier.wording import count

_MOST_DF, _MOST_PARTS, _LARGEST_BLOCK = 300, 120, 64
_BLOCKS = 24  # drawn in one attempt
_KINDS = 6  # of those, the most that are expanded
_COPIES = 3_000
_SWEEPS = 6
_STEPS = 300


class _Expansions(NamedTuple):
    """Start blocks, and for each the generators of its subspace."""

    blocks: Ints
    generators: Ints


def dimensions(problem: SearchProblem) -> list[int]:
    """Those of the subspaces for which an expansion could have room to be orthogonal."""
    demands, k, supply, field = problem.demands, problem.k, problem.supply, problem.demands.field
    m, df = len(demands.factors), demands.df
    if not field or demands.confounded or problem.done or df > _MOST_DF or k > _LARGEST_BLOCK:
        return []
    if not problem.bound or all(len(effect.factors) == 1 for effect in demands.effects):
        return []
    s, linear = field.order, _linear_columns(field, k) is not None
    if not supply.chooses_runs:
        fitting = supply.full_replicates and linear and supply.replicates <= _MOST_PARTS
        return [m - round(math.log(k, s))] if fitting and k < s**m else []
    if not linear and splits(k, s) is None:
        return []
    # No character has an efficiency above that of an evenly spread one, so this many have some.
    informed = df * problem.bound.value / (1 - least_loss(s, k) / (s - 1))
    dividing = [t for t in range(1, m + 1) if problem.blocks % s**t == 0]
    return [
        t
        for t in dividing
        if 2 <= problem.blocks // s**t <= _MOST_PARTS and s**t * (k - 1) >= informed - 1e-6
    ]


def work(problem: SearchProblem) -> float:
    """Roughly the nanoseconds that one attempt takes."""
    demands = problem.demands
    return (
        4e7
        + _COPIES * problem.k * demands.df * 60
        + _KINDS * _SWEEPS * len(demands.factors) * 20 * demands.df**2
    )


def draw_mixture(problem: SearchProblem, rng: Generator) -> tuple[Ints, str] | None:
    """The runs of a plan, and how it was made; None if this attempt fails."""
    field = Field(problem.demands.levels[0])
    if (kinds := _expanded(problem, field, _best_blocks(problem, field, rng), rng)) is None:
        return None
    copies, t = _relabelled(kinds, field, rng), kinds.generators.shape[1]
    characters, m = problem.demands.characters, len(problem.demands.factors)
    means = characters.at(copies.blocks.reshape(-1, m)).reshape(_COPIES, problem.k, -1).mean(axis=1)
    # Whole numbers keep the sums exact, so that the choice is the same on any number of threads.
    unit = 4 * problem.k**2
    gains = np.rint(unit * (1 - abs(means[:, characters.leading]) ** 2))
    distinct = np.array(list({row.tobytes(): i for i, row in enumerate(gains.astype(np.int64))}.values()))
    parts = problem.blocks // field.order**t
    chosen = distinct[_balance(gains[distinct], np.rint(unit * parts * _targets(problem)), parts, rng)]
    runs = []
    for i in chosen:
        shifts = field.dot(all_vectors(field.order, t), copies.generators[i])
        origin = rng.integers(field.order, size=m)
        runs.append(field.add[field.add[origin, shifts][:, None], copies.blocks[i]].reshape(-1, m))
    method = f"{count(parts, 'start block')}, each expanded along its own subspace of dimension {t}"
    return np.vstack(runs), method


def _efficiencies(problem: SearchProblem) -> tuple[float, float]:
    """Those of main effects and of interactions in the best mixture; alike, where that is not known."""
    assert problem.bound
    s, mixture, value = problem.demands.levels[0], problem.bound.mixture, problem.bound.value
    return (mixture[s,], mixture[s, s]) if mixture else (value, value)


def _targets(problem: SearchProblem) -> Floats:
    characters = problem.demands.characters
    return np.where(
        np.count_nonzero(characters.vectors[characters.leading], axis=1) == 1, *_efficiencies(problem)
    )


def _linear_columns(field: Field, k: int) -> Ints | None:
    """The levels that a factor can take in a block that is a subspace, if k is a power of s."""
    points = all_vectors(field.order, round(math.log(k, field.order)) or 1)
    return field.dot(points, points.T) if len(points) == k else None


def _best_blocks(problem: SearchProblem, field: Field, rng: Generator) -> list[Ints]:
    """Blocks that lose least at the prices of the bound, of different kinds. Each is found by descent."""
    demands, k, s = problem.demands, problem.k, field.order
    columns, every = _linear_columns(field, k), splits(k, s)
    if columns is None or (every is not None and not problem.supply.full_replicates and rng.random() < 0.2):
        columns = np.asarray(every)
    x = agreements(columns, s)
    main, interaction = np.array(_efficiencies(problem)) ** (-2 if demands.criterion == "A" else -1)
    own, found = main * x.sum(axis=1), {}
    for _ in range(_BLOCKS):
        chosen = rng.integers(len(columns), size=len(demands.factors))
        for f in list(range(len(chosen))) * 3:
            losses = own + interaction * (x @ (x[chosen].sum(axis=0) - x[chosen[f]]))
            chosen[f] = rng.choice(np.flatnonzero(losses < losses.min() + 1e-6))
        block, products = columns[chosen].T, x[chosen] @ x[chosen].T
        if not (demands.no_repeats or problem.supply.full_replicates) or len(np.unique(block, axis=0)) == k:
            loss = own[chosen].sum() + interaction * np.triu(products, 1).sum()
            found[loss, *np.sort(products.sum(axis=0)), *np.sort(own[chosen])] = block
    least = min(found, default=[0])[0]
    return [block for kind, block in found.items() if kind[0] < least + 1e-6][:_KINDS]


def _expanded(problem: SearchProblem, field: Field, blocks: list[Ints], rng: Generator) -> _Expansions | None:
    """The blocks that have a subspace of one dimension: mostly the least, which gives the most parts."""
    fitting = dimensions(problem)
    for t in fitting[min(len(fitting), rng.geometric(0.7)) - 1 :]:
        found = [(block, _orthogonal_subspace(problem, field, block, t, rng)) for block in blocks]
        if kinds := [kind for kind in found if kind[1] is not None]:
            return _Expansions(*map(np.array, zip(*kinds, strict=True)))
    return None


def _orthogonal_subspace(
    problem: SearchProblem, field: Field, block: Ints, t: int, rng: Generator
) -> Ints | None:
    """Generators of a V that tells apart any two characters that are correlated within the block."""
    characters, m = problem.demands.characters, block.shape[1]
    if problem.supply.full_replicates:  # the expansion must be a whole replicate
        draws = (rng.integers(field.order, size=(t, m)) for _ in range(_BLOCKS))
        return next((V for V in draws if Subspace(field, np.vstack([block, V])).dimension == m), None)
    values = characters.at(block)
    centred = values - values.mean(axis=0)
    a, b = np.nonzero(np.triu(abs(centred.conj().T @ centred) > 1e-6, 1))

    def faults(labels: Ints) -> Ints:
        return np.asarray((labels[:, a] == labels[:, b]).sum(axis=1))

    for weights, labels in climb(field, characters.vectors, t, faults, _SWEEPS, rng):
        if not faults(labels[None])[0]:
            span = Subspace(field, block)
            fixed = np.array(span.basis).T if span.size == len(block) else weights[:, :0]
            lessen_aberration(field, weights, fixed, characters.vectors, faults, rng)
            return weights.T
    return None


def _relabelled(kinds: _Expansions, field: Field, rng: Generator) -> _Expansions:
    """Copies in which the factors are permuted and their levels multiplied, at random."""
    k, m = kinds.blocks.shape[1:]
    both = np.concatenate(kinds, axis=1)[rng.integers(len(kinds.blocks), size=_COPIES)]
    both = np.take_along_axis(both, rng.random((_COPIES, 1, m)).argsort(axis=2), axis=2)
    both = field.mul[rng.integers(1, field.order, size=(_COPIES, 1, m)), both]
    return _Expansions(both[:, :k], both[:, k:])


def _balance(rows: Floats, target: Floats, number: int, rng: Generator) -> Ints:
    """So many rows, by position, whose sum is near the target: a tabu search on the squared distance.

    Glover (1989), Tabu search, part I, ORSA Journal on Computing 1.
    """
    chosen, squares = rng.integers(len(rows), size=number), (rows**2).sum(axis=1)
    best, least, barred_until = chosen.copy(), math.inf, np.zeros(len(rows))
    for step in range(_STEPS + 2 * number):
        places = rng.permutation(number)[:12]
        rests = target - rows[chosen].sum(axis=0) + rows[chosen[places]]
        distances = (rests**2).sum(axis=1)[:, None] - 2 * rests @ rows.T + squares
        distances[:, barred_until > step] += 1e12
        distances[np.arange(len(places)), chosen[places]] += 1e12
        i, row = np.divmod(rng.choice(np.flatnonzero(distances == distances.min())), len(rows))
        barred_until[chosen[places[i]]] = step + rng.integers(2, 4 + min(8, len(rows) // 4))
        chosen[places[i]] = row
        if (distance := ((target - rows[chosen].sum(axis=0)) ** 2).sum()) < least:
            best, least = chosen.copy(), distance
        if not least:
            break
    return best
