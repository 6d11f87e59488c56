"""The ways of making a plan. Each spends a given amount of work, and depends on nothing but its arguments."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from verifier.geometry.field import Ints
from verifier.geometry.subspace import Subspace
from verifier.search.annealing.annealer import Annealer, Halt
from verifier.search.constructions import lattice, mixture, regular
from verifier.search.problem.drawing import draw_groups, draw_runs, log_uniform, redrawn
from verifier.search.problem.problem import SearchProblem
from verifier.search.problem.symmetry import Symmetry, SymmetryKind
from verifier.search.schedule import tuning
from verifier.search.schedule.candidate import Candidate
from verifier.wording import count


class SearchAttempt:
    """One piece of a search. `work` is in the units of `walk.Cooling`."""

    def __init__(self, problem: SearchProblem, work: float, rng: Generator, halt: Halt) -> None:
        self._problem, self._work, self._rng, self._halt = problem, work, rng, halt

    def explore(self, kind: SymmetryKind) -> list[Candidate]:
        """Draw symmetries of one kind, and give each a short walk."""
        found = []
        while self._has_work():
            if annealer := self._annealer(self._draw(kind)):
                found.append(self._develop(annealer, kind.blocks, tuning.EXPLORE_SWEEPS))
        return found

    def repeat(self, parent: Candidate) -> list[Candidate]:
        """Give a promising symmetry new walks, short and long."""
        found = []
        while self._has_work() and (annealer := self._annealer(parent.symmetry)):
            found.append(
                self._develop(annealer, parent.blocks, log_uniform(self._rng, *tuning.REPEAT_SWEEPS))
            )
        return found

    def exchange(self) -> list[Candidate]:
        """Anneal all the runs, with no symmetry."""
        found = []
        while self._has_work() and (annealer := self._annealer(Symmetry())):
            sweeps = log_uniform(self._rng, *tuning.EXCHANGE_SWEEPS)
            found.append(self._develop(annealer, self._problem.blocks, sweeps))
        return found

    def choose_then_block(self) -> list[Candidate]:
        """Choose good runs as if there were no blocks, swap them between blocks, and then allow any move."""
        problem, rng, found = self._problem, self._rng, []
        while self._has_work() and (annealer := self._annealer(Symmetry())):
            runs = draw_runs(problem.demands, problem.blocks, problem.k, rng)
            tenth = self._take(tuning.RUNS_FIRST_SWEEPS * annealer.sweep(len(runs))) / 10
            runs = self._walk(annealer, runs, tuning.CHOOSING_RUNS, tenth, blocked=False)
            runs = self._walk(annealer, runs, tuning.BLOCKING_RUNS, tenth)
            runs = self._walk(annealer, runs, tuning.FINISHING, tenth)
            found.append(self._candidate(annealer, runs, "runs chosen, then swapped between blocks"))
        return found

    def regular_fraction(self) -> list[Candidate]:
        """Look for a regular fraction that is fully efficient."""
        while self._has_work():
            self._take(regular.work(self._problem))
            drawn = regular.draw_regular(self._problem, self._rng)
            if drawn and (annealer := self._annealer(drawn[0])):
                return [self._candidate(annealer, drawn[1], "a regular fraction, blocked by confounding")]
        return []

    def square_lattice(self) -> list[Candidate]:
        """Build the square lattice."""
        if annealer := self._annealer(Symmetry()):
            return [self._candidate(annealer, lattice.square_lattice(self._problem), "a square lattice")]
        return []

    def mixture_of_expansions(self) -> list[Candidate]:
        """Expand blocks of the kinds that the bound calls for, each along a subspace of its own."""
        found = []
        while self._has_work() and (annealer := self._annealer(Symmetry())):
            self._take(mixture.work(self._problem))
            if drawn := mixture.draw_mixture(self._problem, self._rng):
                found.append(self._candidate(annealer, *drawn))
        return found

    def polish(self, parent: Candidate) -> list[Candidate]:
        """Drop or add blocks to reach the number asked for, and let every run move, gently."""
        problem, rng = self._problem, self._rng
        annealer = Annealer(problem, Symmetry(), parent.groups, self._halt)
        runs = problem.supply.resized(parent.developed(), problem.blocks, rng)
        hot, swaps = log_uniform(rng, *tuning.POLISH_HEAT), float(rng.choice(tuning.POLISH_SWAP_SHARES))
        cold = hot / tuning.COOLING
        first, second = (share * self._work for share in tuning.POLISH_WORK_SHARES)
        runs = annealer.anneal(runs, rng, work=first, hot=hot, cold=cold, swaps=swaps)
        runs = annealer.anneal(runs, rng, work=second, hot=cold, cold=cold / 2, swaps=tuning.SWAP_SHARE)
        method = parent.method
        if parent.symmetry.size > 1:
            resized = "" if parent.blocks == problem.blocks else f", brought to {problem.blocks} blocks"
            method += f"{resized}, then {problem.supply.polished}"
        return [self._candidate(annealer, runs, method)]

    def change_start(self, start: Ints, change: int, along: Subspace | int) -> list[Candidate]:
        """Change up to `change` runs of a start plan. `along` is its subspace, or just the dimension.

        Those that break a demand are always among them.
        """
        problem, rng, found = self._problem, self._rng, []
        offending = problem.demands.offending_runs(start, problem.k)
        while self._has_work():
            if isinstance(along, int):
                annealer = self._annealer(self._draw(SymmetryKind(problem.blocks, along, relabelled=False)))
            else:
                annealer = self._annealer(Symmetry(along if along.dimension else None))
            if annealer is None:
                continue
            order = rng.permutation(len(start))
            number = max(offending.sum(), rng.choice([change, 1 + int(rng.integers(change))]))
            movable = order[np.argsort(~offending[order], kind="stable")][:number]
            work = self._take(tuning.CHANGE_SWEEPS * annealer.sweep(len(movable)))
            runs = redrawn(problem.demands, start, problem.k, offending, rng)
            hot, cold = tuning.CHANGE_COOLING
            runs = annealer.anneal(runs, rng, work=work, hot=hot, cold=cold, swaps=0.0, movable=movable)
            changed = runs != start
            method = f"the start plan with {count(int(changed.any(axis=1).sum()), 'run')} changed"
            if annealer.symmetry.size > 1:
                method += f", {annealer.symmetry.in_words()}"
            found.append(replace(self._candidate(annealer, runs, method), changes=int(changed.sum())))
        return found

    def _walk(
        self, annealer: Annealer, runs: Ints, stage: tuning.WalkStage, tenth: float, *, blocked: bool = True
    ) -> Ints:
        tenths, hot, cold, swaps = stage
        return annealer.anneal(
            runs, self._rng, work=tenths * tenth, hot=hot, cold=cold, swaps=swaps, blocked=blocked
        )

    def _develop(self, annealer: Annealer, blocks: int, sweeps: float) -> Candidate:
        """Anneal random start blocks, which the annealer's symmetry develops into `blocks` blocks."""
        supply, symmetry, rng = self._problem.supply, annealer.symmetry, self._rng
        starts = blocks // symmetry.size
        runs = supply.draw_start(symmetry, blocks, rng)
        if annealer.constrained:
            sweeps *= tuning.CAPPED_LENGTHENING
        work = self._take(max(sweeps * annealer.sweep(len(runs)), 2 * tuning.SETUP_WORK))
        hot = log_uniform(rng, *tuning.START_HEAT) / len(runs) ** 0.5
        swaps = tuning.SWAP_SHARE - tuning.SWAP_SHARE / starts
        runs = annealer.anneal(runs, rng, work=work, hot=hot, cold=hot / tuning.COOLING, swaps=swaps)
        if symmetry.size == 1:
            return self._candidate(annealer, runs, supply.annealed)
        return self._candidate(annealer, runs, f"{count(starts, 'start block')} {symmetry.in_words()}")

    def _candidate(self, annealer: Annealer, runs: Ints, method: str) -> Candidate:
        value = annealer.score(runs).value
        return Candidate(self._problem, runs, annealer.symmetry, annealer.groups, value, method)

    def _draw(self, kind: SymmetryKind) -> Symmetry | None:
        self._take(tuning.SETUP_WORK * self._problem.demands.df / tuning.DF_PER_SETUP)
        return self._problem.supply.draw_symmetry(kind, self._rng)

    def _annealer(self, symmetry: Symmetry | None) -> Annealer | None:
        if symmetry is None or (groups := draw_groups(self._problem.demands, symmetry, self._rng)) is None:
            return None
        return Annealer(self._problem, symmetry, groups, self._halt)

    def _has_work(self) -> bool:
        """Whether there is work left for another walk, whose setting up is then paid for."""
        has_work = self._work > 0 and not self._halt[0]
        self._work -= tuning.SETUP_WORK / 2
        return has_work

    def _take(self, wanted: float) -> float:
        """As much of the work that is wanted as is left."""
        taken = min(wanted, max(self._work, tuning.SETUP_WORK))
        self._work -= taken
        return taken
