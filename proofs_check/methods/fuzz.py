"""Random trials with Hypothesis, which also shrinks a counterexample."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias

import hypothesis
import numpy as np
from hypothesis import configuration
from hypothesis import strategies as st

from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Finding, Verdict
from verifier.geometry.vectors import write_vector
from verifier.plans.plan import Plan, describe
from verifier.report.text import count, listing

Example: TypeAlias = Mapping[str, Any]
"""The arguments of one trial, by name."""

HELD, BOTH_TRUE, BOTH_FALSE = "the hypothesis held", "both sides were true", "both sides were false"


class Trial(NamedTuple):
    """The outcome for one example: the cases that it reached, and what was wrong, if anything."""

    reached: Sequence[str] = ()
    fault: str | None = None


def implies(conclusion: bool, fault: str = "the conclusion is false.") -> Trial:
    """The trial of an example that meets the hypothesis."""
    return Trial([HELD], None if conclusion else fault)


def iff(left: bool, right: bool, names: tuple[str, str]) -> Trial:
    """The trial of an "if and only if" whose two sides have these names."""
    if left == right:
        return Trial([BOTH_TRUE if left else BOTH_FALSE])
    true, false = names if left else reversed(names)
    return Trial(fault=f"{true}, but it is false that {false}.")


class _Counterexample(Exception):
    """Raised inside Hypothesis, so that it shrinks the example."""


@contextmanager
def _scratch_home() -> Iterator[None]:
    """Hypothesis keeps caches in the working folder. Nothing is to be left there, or needed from it."""
    home: Any = configuration.storage_directory(intent_to_write=False)
    with tempfile.TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(getattr(home, "path", home))  # older versions give a Path


def fuzz(
    examples: st.SearchStrategy[Example],
    trial: Callable[..., Trial],
    setting: Setting,
    *,
    must_reach: Sequence[str] = (HELD,),
) -> Finding:
    """Try `setting.examples` random examples. Unless each of `must_reach` was reached, nothing is claimed."""
    reached: Counter[str] = Counter(dict.fromkeys(must_reach, 0))
    trials = 0

    @hypothesis.seed(setting.seed)
    @hypothesis.settings(
        max_examples=setting.examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        report_multiple_bugs=False,
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(examples)
    def attempt(example: Example) -> None:
        nonlocal trials
        outcome = trial(**example)
        trials += 1
        reached.update(outcome.reached)
        if outcome.fault:
            raise _Counterexample(example, outcome.fault)

    try:
        with _scratch_home():
            attempt()
    except _Counterexample as smallest:
        example, fault = smallest.args
        found = f"For {show(example)}: {fault}"
        return Finding(Verdict.REFUTED, f"random trials, seed {setting.seed}, shrunk", (found,), example)
    scope = f"{count(trials, 'random trial')}, seed {setting.seed}"
    tally = "Reached: " + "; ".join(f"{name} {count(n, 'time')}" for name, n in reached.items()) + "."
    if missed := [name for name in must_reach if not reached[name]]:
        return Finding(Verdict.UNDECIDED, scope, (f"There was no trial in which {listing(missed)}.", tally))
    return Finding(Verdict.TESTED, scope, (tally,))


def show(example: Example) -> str:
    """An example in words."""

    def text(value: Any) -> str:
        if isinstance(value, Plan):
            return f"{{{value}}} ({describe(value.levels, value.block_sizes.tolist())})"
        if isinstance(value, tuple):
            return write_vector(value)
        return str(value.tolist() if isinstance(value, np.ndarray) else value)

    return ", ".join(f"{name} = {text(value)}" for name, value in example.items())
