"""Running the jobs of a strategy on all cores, so that the result does not depend on their number.

Job i has its own random numbers and a fixed amount of work. Results are taken in the order of the jobs,
and each job is chosen when a fixed number of results is in. So a search is one endless sequence of
jobs that the seed alone decides, and a budget only says where to cut it.
"""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace

import numpy as np

from verifier.analysis.efficiency.bounds import model_bound
from verifier.analysis.optimality.proofs import prove_optimal
from verifier.compiled import await_kernels
from verifier.plans.plan import common_block_size
from verifier.search.annealing.annealer import Halt
from verifier.search.errors import NotFoundError
from verifier.search.options import Budget
from verifier.search.problem.demands import Demands
from verifier.search.problem.problem import SearchProblem
from verifier.search.results import Found, SearchProgress
from verifier.search.schedule import tuning
from verifier.search.schedule.attempt import SearchAttempt
from verifier.search.schedule.candidate import Candidate
from verifier.search.schedule.compiling import compile_kernels
from verifier.search.schedule.strategy import Job, Portfolio, Strategy


def with_optimality(found: Found, demands: Demands) -> Found:
    """The result with its proof of optimality, if it has one, and with the least bound that is known."""
    k = common_block_size(found.plan)
    bound = model_bound(demands.factors, demands.effects, k, demands.criterion) if k else None
    proof = prove_optimal(found.analysis, demands.criterion)
    return replace(found, bound=min(found.bound, bound.value if bound else 1.0), optimal=proof)


class Search:
    """One run of a strategy. `problem` is the one that it starts with, and by default has a `Portfolio`."""

    def __init__(self, problem: SearchProblem, budget: Budget, strategy: Strategy | None = None) -> None:
        self._problem, self._budget, self._strategy = problem, budget, strategy or Portfolio(problem)
        self._records: list[Candidate] = []  # each better than the one before
        self._effort = 0
        self._compiling_seconds = 0.0
        self._enough = budget.effort  # it is lowered when the efficiency cannot rise
        # A job should not be dwarfed by the inversion with which each of its walks begins.
        self._least_effort = 1 + int(problem.inversion_work / tuning.WORK_PER_EFFORT / 2)

    def run(self) -> Found:
        """The best plan that passes the exact analysis."""
        interrupted = True
        with suppress(KeyboardInterrupt):
            self._compile()
            halt: Halt = np.zeros(1, dtype=np.uint8)
            pool = ThreadPoolExecutor(self._budget.workers)
            try:
                self._work_through(pool, halt)
            finally:
                halt[0] = 1
                pool.shutdown(cancel_futures=True)
            interrupted = False
        if self._records:
            with suppress(KeyboardInterrupt):  # the search has stopped already
                self._budget.progress(replace(self._state(self._problem.blocks), checking=True))
        return self._certified(interrupted)

    def _compile(self) -> None:
        state, before = replace(self._state(self._problem.blocks), compiling=True), self._budget.elapsed
        await_kernels(compile_kernels, lambda: self._budget.progress(state), tuning.PROGRESS_SECONDS)
        self._compiling_seconds = self._budget.elapsed - before

    def _work_through(self, pool: ThreadPoolExecutor, halt: Halt) -> None:
        budget, issued, promised = self._budget, 0, 0
        pending: deque[tuple[Job, int, Future[list[Candidate]]]] = deque()
        reported = 0.0
        end = max(budget.seconds, self._seconds + min(budget.seconds, tuning.LEAST_SECONDS))
        while self._effort < self._enough and self._seconds < end:
            # Jobs grow longer, and more of them run ahead of the results, as the search goes on.
            while (
                promised < budget.effort
                and len(pending) < tuning.JOBS_AHEAD + issued // tuning.JOBS_PER_GROWTH
            ):
                rng = np.random.default_rng([budget.seed, issued])
                effort = self._least_effort + issued // tuning.JOBS_PER_GROWTH
                job = self._strategy(rng)
                attempt = SearchAttempt(job.problem, effort * tuning.WORK_PER_EFFORT, rng, halt)
                pending.append((job, effort, pool.submit(job.run, attempt)))
                issued, promised = issued + 1, promised + effort
            job, effort, future = pending[0]
            records = len(self._records)
            if wait([future], min(tuning.PROGRESS_SECONDS, end - self._seconds)).done:
                pending.popleft()
                self._take_in(job, future.result(), effort)
            if len(self._records) > records or self._seconds > reported + tuning.PROGRESS_SECONDS:
                reported = self._seconds
                budget.progress(self._state(job.problem.blocks))

    def _take_in(self, job: Job, found: list[Candidate], effort: int) -> None:
        self._effort += effort
        before = self._records[-1] if self._records else None
        usable = sorted((c for c in found if c.usable), key=lambda c: (c.standing, c.dimension), reverse=True)
        for candidate in usable[: tuning.CANDIDATES_PER_JOB]:
            if not self._records or candidate.beats(self._records[-1]):
                self._records.append(candidate)
        best = self._records[-1] if self._records else None
        if best and best is not before and self._is_unbeatable(best):
            aberration_could_fall = self._problem.supply.chooses_runs and any(best.aberration)
            further = tuning.EFFORT_FOR_ABERRATION if aberration_could_fall else 0
            self._enough = min(self._enough, self._effort + further)
        if job.learn:
            job.learn(found)

    @property
    def _seconds(self) -> float:
        return self._budget.elapsed - self._compiling_seconds

    def _is_unbeatable(self, best: Candidate) -> bool:
        """Whether it reaches the ceiling; or, for a model that has no close one, is proved optimal."""
        problem = self._problem
        if best.blocks != problem.blocks:
            return False
        if best.value > problem.ceiling - 1e-8:
            return True
        if problem.bound or problem.inversion_work > tuning.QUICK_INVERSION:
            return False
        analysis = problem.certify(problem.plan(best.developed()))
        return bool(analysis and prove_optimal(analysis, problem.demands.criterion))

    def _state(self, blocks: int) -> SearchProgress:
        budget, seconds = self._budget, self._seconds
        fraction = min(1.0, max(seconds / budget.seconds, self._effort / budget.effort))
        if self._records:
            best = self._records[-1]
            return SearchProgress(seconds, self._effort, fraction, best.value, best.method, best.blocks)
        return SearchProgress(seconds, self._effort, fraction, None, "", blocks)

    def _certified(self, interrupted: bool) -> Found:
        demands, supply = self._problem.demands, self._problem.supply
        for best in reversed(self._records):
            runs = supply.with_random_labels(best.developed(), np.random.default_rng(self._budget.seed))
            plan = best.problem.plan(runs)
            if analysis := best.problem.certify(plan):
                found = Found(
                    plan=plan,
                    analysis=analysis,
                    start=best.start(),
                    along=best.along,
                    method=best.method,
                    seed=self._budget.seed,
                    effort=self._effort,
                    seconds=self._seconds,
                    interrupted=interrupted,
                    bound=best.problem.ceiling,
                )
                return with_optimality(found, demands)
        spent = (
            "before the interruption" if interrupted else f"in {self._seconds:.1f} s (effort {self._effort})"
        )
        raise NotFoundError(
            f"not found: no plan that {demands.in_words()} turned up {spent}; one may still exist",
            interrupted=interrupted,
        )
