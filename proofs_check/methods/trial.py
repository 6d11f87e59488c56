"""One case put to a statement, and the tally of many: how often its hypothesis held, and where."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from proofs_check.claims.claim import Space
from proofs_check.claims.finding import Finding, Verdict
from verifier.wording import listing

HELD, BOTH_TRUE, BOTH_FALSE = "the hypothesis held", "both sides were true", "both sides were false"
Place = TypeVar("Place")


class Trial(NamedTuple):
    """The outcome of one case. It `reached` something only if the whole hypothesis held."""

    reached: Sequence[str] = ()
    fault: str | None = None


def implies(conclusion: bool, fault: str = "the conclusion is false.") -> Trial:
    """The trial of a case that meets the hypothesis."""
    return Trial([HELD], None if conclusion else fault)


def iff(left: bool, right: bool, names: tuple[str, str]) -> Trial:
    """The trial of an "if and only if" whose two sides have these names."""
    if left == right:
        return Trial([BOTH_TRUE if left else BOTH_FALSE])
    true, false = names if left else reversed(names)
    return Trial(fault=f"{true}, but it is false that {false}.")


class Tally(Generic[Place]):
    """The trials that found no fault. `held` has each place that was tried, such as a field or a space."""

    def __init__(self) -> None:
        self.trials = 0
        self.reached: Counter[str] = Counter()
        self.held: Counter[Place] = Counter()

    def enter(self, trial: Trial, place: Place) -> None:
        """Add a trial."""
        self.trials += 1
        self.reached.update(trial.reached)
        self.held[place] += 1 if trial.reached else 0

    def finding(self, best: Verdict, scope: str, *evidence: str, must_reach: Iterable[str] = ()) -> Finding:
        """The verdict `best`, if the hypothesis held and `must_reach` was reached."""
        missed = [name for name in must_reach if not self.reached[name]]
        if not missed and self.held.total():
            return Finding(best, scope, evidence)
        reason = f"There was no case in which {listing(missed or [HELD])}."
        return Finding(Verdict.UNDECIDED, scope, (reason, *evidence))


def by_field(held: Mapping[int, int] | Mapping[Space, int], unit: str) -> str:
    """A sentence on how often the hypothesis held, from counts by s or by (s, m) of some `unit`."""
    totals: Counter[int] = Counter()
    for place, times in held.items():
        totals[place[0] if isinstance(place, tuple) else place] += times
    fields = [f"{times:,} over GF({s})" for s, times in sorted(totals.items())]
    return f"The {unit}s in which {HELD}: {listing(fields)}."


def name_spaces(spaces: Iterable[Space]) -> str:
    """These spaces and no others, in words.

    >>> name_spaces([(2, 1), (2, 2), (3, 1)]), name_spaces([(2, 2), (2, 3), (2, 5), (3, 1)])
    ('up to 2^2 and 3^1', 'in 2^2 to 2^3, 2^5 and 3^1')
    """
    stretches: list[tuple[int, int, int]] = []
    for s, m in sorted(set(spaces)):
        goes_on = stretches and stretches[-1][::2] == (s, m - 1)
        stretches.append((s, stretches.pop()[1] if goes_on else m, m))
    if {low for _, low, _ in stretches} == {1} and any(high > 1 for _, _, high in stretches):
        return f"up to {listing(f'{s}^{high}' for s, _, high in stretches)}"
    return "in " + listing(
        f"{s}^{low} to {s}^{high}" if high > low else f"{s}^{low}" for s, low, high in stretches
    )
