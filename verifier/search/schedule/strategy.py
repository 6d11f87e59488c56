"""Dividing the work between the ways of making a plan, by how well each has done so far."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

from numpy.random import Generator

from verifier.search.constructions import lattice, mixture, regular
from verifier.search.problem.problem import SearchProblem
from verifier.search.problem.symmetry import SymmetryKind
from verifier.search.schedule import tuning
from verifier.search.schedule.attempt import SearchAttempt
from verifier.search.schedule.candidate import Candidate

_Run: TypeAlias = Callable[[SearchAttempt], list[Candidate]]


class Job(NamedTuple):
    """An attempt to run, and who is to hear of its result."""

    problem: SearchProblem
    run: _Run
    learn: Callable[[list[Candidate]], None] | None = None


Strategy: TypeAlias = Callable[[Generator], Job]
"""Chooses the next job from the results that it has heard of."""


class _Method(ABC):
    """One kind of plan, and the best of that kind so far, with and without symmetry."""

    unjudged_jobs = 0  # those that it gets whatever their results

    def __init__(self, problem: SearchProblem) -> None:
        self.problem, self.jobs, self.best = problem, 0, 0.0
        self.symmetric: list[Candidate] = []
        self.free: list[Candidate] = []

    def job(self, rng: Generator) -> Job:
        self.jobs += 1
        return Job(self.problem, self._task(self.jobs % tuning.ROUND, rng), self._learn)

    @abstractmethod
    def _task(self, turn: int, rng: Generator) -> _Run:
        """What to do at this turn of a round."""

    def _learn(self, found: list[Candidate]) -> None:
        self.best = max([self.best, *(c.value for c in found if c.usable)])
        self.symmetric = _best_few(self.symmetric + [c for c in found if c.symmetry.size > 1])
        self.free = _best_few(self.free + [c for c in found if c.symmetry.size == 1])


class _FreeMethod(_Method):
    def _task(self, turn: int, rng: Generator) -> _Run:
        if turn in tuning.FREE_POLISH_TURNS and self.free:
            return partial(SearchAttempt.polish, parent=_draw_parent(self.free, rng))
        runs_first = self.problem.supply.chooses_runs and not self.problem.demands.capped
        if runs_first and turn not in tuning.FREE_EXCHANGE_TURNS:
            return SearchAttempt.choose_then_block
        return SearchAttempt.exchange


class _SymmetricMethod(_Method):
    def __init__(self, problem: SearchProblem, kind: SymmetryKind) -> None:
        super().__init__(problem)
        self._kind = kind

    def _task(self, turn: int, rng: Generator) -> _Run:
        if turn in tuning.EXPLORE_TURNS or not self.symmetric:
            return partial(SearchAttempt.explore, kind=self._kind)
        right_size = self._kind.blocks == self.problem.blocks
        polishing = tuning.SYMMETRIC_POLISH_TURNS if right_size else tuning.NEARBY_POLISH_TURNS
        if turn in polishing and not self.problem.demands.capped:
            parents = self.free if turn in tuning.POLISH_AGAIN_TURNS and self.free else self.symmetric
            return partial(SearchAttempt.polish, parent=_draw_parent(parents, rng))
        return partial(SearchAttempt.repeat, parent=_draw_parent(self.symmetric, rng))


class _ConstructingMethod(_Method):
    def __init__(self, problem: SearchProblem, construct: _Run) -> None:
        super().__init__(problem)
        self._construct = construct
        self.unjudged_jobs = tuning.MIXTURE_JOBS if construct is SearchAttempt.mixture_of_expansions else 0

    def _task(self, turn: int, rng: Generator) -> _Run:
        if turn in tuning.CONSTRUCTION_POLISH_TURNS and self.free and not self.problem.demands.capped:
            return partial(SearchAttempt.polish, parent=_draw_parent(self.free, rng))
        return self._construct


def _best_few(candidates: list[Candidate]) -> list[Candidate]:
    """The best few, one of each value: plans of equal value are nearly always the same in disguise."""
    by_value = {c.value: c for c in reversed(candidates) if c.value > -math.inf}
    return [by_value[value] for value in sorted(by_value, reverse=True)[: tuning.CANDIDATES_KEPT]]


def _draw_parent(parents: list[Candidate], rng: Generator) -> Candidate:
    return parents[(int(rng.geometric(tuning.CHANCE_OF_BEST)) - 1) % len(parents)]


def _symmetry_kinds(problem: SearchProblem) -> list[SymmetryKind]:
    """Those that give the right number of blocks, and then some that give nearly that."""
    if problem.done:
        return []
    kinds = problem.supply.symmetry_kinds(problem.blocks)
    if not problem.demands.capped:
        kinds += problem.supply.nearby_kinds(problem.blocks, tuning.NEARBY_SHARE)[: tuning.NEARBY_KINDS]
    return kinds


class Portfolio:
    """Every method gets two jobs. After that, those whose best is close to the best of all get the most."""

    def __init__(self, problem: SearchProblem) -> None:
        constructions = {
            SearchAttempt.regular_fraction: regular.has_room(problem),
            SearchAttempt.square_lattice: lattice.is_lattice(problem),
            SearchAttempt.mixture_of_expansions: bool(mixture.dimensions(problem)),
        }
        self._methods: list[_Method] = [
            _ConstructingMethod(problem, run) for run, fits in constructions.items() if fits
        ]
        self._methods += [_SymmetricMethod(problem, kind) for kind in _symmetry_kinds(problem)]
        # Free exchange is the surest way to a first plan, but on a large problem it is the slowest.
        self._methods.insert(
            len(self._methods) if problem.inversion_work > tuning.SLOW_INVERSION else 0, _FreeMethod(problem)
        )

    @property
    def best(self) -> float:
        """The best efficiency that it has heard of, or 0."""
        return max(method.best for method in self._methods)

    def __call__(self, rng: Generator) -> Job:
        best = self.best

        def share(method: _Method) -> float:
            if method.jobs < method.unjudged_jobs:
                return 1.0
            if not best:
                return 1.0 if method.symmetric or method.free else tuning.LEAST_SHARE
            if method.symmetric and not method.best and not method.problem.demands.capped:
                return 1.0  # its plans have the wrong size, and it cannot be judged until one is polished
            return max(tuning.LEAST_SHARE, 1 / (1 + ((1 - method.best / best) / tuning.HALF_SHARE_GAP) ** 2))

        return min(
            self._methods, key=lambda method: (max(0, method.jobs - 1) / share(method), method.jobs)
        ).job(rng)


class FewestBlocks:
    """Adds blocks until a plan is found. Some of the later jobs then try for fewer again."""

    def __init__(self, least: SearchProblem) -> None:
        self._least, self._jobs = least, 0
        self._sizes: list[Portfolio] = []  # each has one block more than the one before

    def __call__(self, rng: Generator) -> Job:
        self._jobs += 1
        reached = next((i for i, size in enumerate(self._sizes) if size.best), None)
        if reached is None:
            if self._jobs > tuning.JOBS_PER_SIZE * len(self._sizes):
                larger = replace(self._least, blocks=self._least.blocks + len(self._sizes))
                self._sizes.append(Portfolio(larger))
            return self._sizes[-1](rng)
        if reached > 0 and self._jobs % tuning.FEWER_BLOCKS_EVERY == 0:
            return self._sizes[rng.integers(reached)](rng)
        return self._sizes[reached](rng)
