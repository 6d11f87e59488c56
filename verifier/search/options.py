"""The options that all searches share, read as what is demanded and how long to look for it."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TypedDict

from verifier import limits
from verifier.compiled import cores
from verifier.errors import InputError
from verifier.plans.model import DEFAULT_ORDER, ModelLike
from verifier.plans.plan import Factor, Plan, require_plain
from verifier.search.demands import Demands, read_demands, whole_number
from verifier.search.results import Progress

DEFAULT_SECONDS = 10.0
WORKERS = 1_024


class Options(TypedDict, total=False):
    """The keywords of every search. `find_plan` explains them."""

    model: ModelLike
    criterion: str
    max_class: int | None
    confound: ModelLike | None
    no_repeats: bool
    seconds: float | None
    effort: int | None
    seed: int
    workers: int | None
    progress: Callable[[Progress], object] | None


@dataclass(frozen=True)
class Budget:
    """A search ends when its seconds or its effort are spent. One of them may be infinite.

    Attributes:
        timed: Whether the seconds were asked for, and are not just the default.
        started: When the search was called, by `time.monotonic`.
    """

    seconds: float
    effort: float
    seed: int
    workers: int
    progress: Callable[[Progress], object]
    timed: bool
    started: float

    @property
    def elapsed(self) -> float:
        """The seconds since the search was called."""
        return time.monotonic() - self.started


def factors_of(plan: Plan, use: str) -> tuple[Factor, ...]:
    """Those of a plan that a search is given, which is to be put to this `use`."""
    if not isinstance(plan, Plan):
        raise InputError(f"only a Plan can be {use}, not {plan!r}")
    require_plain(plan, "a search")
    return plan.factors


def read_options(
    factors: Sequence[Factor], options: Options, *, resolvable: bool = False
) -> tuple[Demands, Budget]:
    """Check the options, and fill in those that are left out."""
    started = time.monotonic()
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"this search got an unexpected keyword argument {name!r}")
    demands = read_demands(
        factors,
        options.get("model", DEFAULT_ORDER),
        options.get("criterion", "D"),
        options.get("max_class"),
        options.get("confound"),
        no_repeats=options.get("no_repeats", False),
        resolvable=resolvable,
    )
    return demands, _read_budget(options, started)


def _read_budget(options: Options, started: float) -> Budget:
    seconds, effort = options.get("seconds"), options.get("effort")
    workers, progress = options.get("workers"), options.get("progress")
    if seconds is None:
        seconds = DEFAULT_SECONDS if effort is None else math.inf
    elif isinstance(seconds, bool) or not isinstance(seconds, Real) or not 0 < seconds < math.inf:
        raise InputError(f"seconds is a positive number, not {seconds!r}")
    workers = cores() if workers is None else whole_number(workers, 1, "the number of workers")
    limits.require_within(workers, WORKERS, "the number of workers")
    if progress is not None and not callable(progress):
        raise InputError(f"progress is a function that takes a Progress, not {progress!r}")
    return Budget(
        float(seconds),
        math.inf if effort is None else whole_number(effort, 1, "the effort"),
        whole_number(options.get("seed", 0), 0, "the seed"),
        workers,
        progress or (lambda _: None),
        timed=options.get("seconds") is not None,
        started=started,
    )
