"""A claim, the checks that decide it, and the setting in which they run."""

from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from proofs_check.claims.finding import Finding, Verdict
from verifier.progress import Progress, silent

Space: TypeAlias = tuple[int, int]
"""The (s, m) of GF(s)^m."""
Result = TypeVar("Result")


def spaces_up_to(largest: Mapping[int, int]) -> tuple[Space, ...]:
    """For each s, every m up to the one given."""
    return tuple((s, m) for s, top in largest.items() for m in range(1, top + 1))


_DEFAULT_RANGE = {2: 7, 3: 5, 4: 4, 5: 4, 7: 3, 8: 3, 9: 3}
DEFAULT_SPACES = spaces_up_to(_DEFAULT_RANGE)
DEEP_SPACES = spaces_up_to(_DEFAULT_RANGE | {2: 8, 3: 6, 4: 5, 7: 4})


class Method(StrEnum):
    """The kinds of check."""

    EXACT = "exact"
    DECISION = "decision"
    ALGEBRA = "algebra"
    SYMBOLIC = "symbolic"
    EXHAUSTIVE = "exhaustive"
    RANDOM = "random"
    FORMAL = "formal"


class Turn(NamedTuple):
    """A claim that is to be decided next, with what has been found of it already."""

    claim: "Claim"
    found: Mapping[Method, Finding]


def in_order(claims: Sequence["Claim"], setting: "Setting") -> Generator[Turn, None, None]:
    """One claim after another, all in this process."""
    yield from (Turn(claim, {}) for claim in claims)


@dataclass(frozen=True)
class Setting:
    """How far the checks of one run go, and in what order. Work that several of them need is done once."""

    spaces: tuple[Space, ...] = DEFAULT_SPACES
    examples: int = 100
    seed: int = 0
    progress: Progress = silent
    schedule: Callable[[Sequence["Claim"], "Setting"], Generator[Turn, None, None]] = in_order
    _done: dict[Hashable, Any] = field(default_factory=dict, repr=False, compare=False)

    def once(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """The result of `compute`, which runs only the first time that `key` is asked for."""
        if key not in self._done:
            self._done[key] = compute()
        return cast(Result, self._done[key])

    def known(self, key: Hashable) -> Any:
        """What was computed once under this key, or None."""
        return self._done.get(key)

    def results(self, kind: type[Result]) -> list[Result]:
        """Everything of this type that was computed once."""
        return [result for result in self._done.values() if isinstance(result, kind)]


Checks: TypeAlias = Mapping[Method, Callable[[Setting], Finding]]


@dataclass(frozen=True)
class Claim:
    """A statement and the checks that decide it.

    Attributes:
        statement: Its wording. Where a check words what it examined, the verdict is about those words.
        formula: The statement's mathematics, in LaTeX.
        rests_on: The ids of claims that its checks take for granted. It can be no stronger than they are.
        replacement: The id of a claim that is offered in its place.
        section: The heading under which it is listed.
        misprint: The slip of the pen that it has in print, if it has one.
        formal_statement: Its statement in Coq, in a run that asks for the formal proofs.
    """

    id: str
    statement: str
    checks: Checks
    formula: str = ""
    rests_on: tuple[str, ...] = ()
    replacement: str | None = None
    section: str = "Claims"
    misprint: str = ""
    formal_statement: str = ""

    @property
    def checked(self) -> str:
        """What its verdict is about, unless a check words that itself."""
        return self.statement

    def needs(self, method: Method, so_far: Mapping[Method, Finding]) -> bool:
        """Whether a check is still to be run, after these."""
        return True

    def in_light_of(self, so_far: Mapping[Method, Finding], method: Method, finding: Finding) -> Finding:
        """What a check has shown, given what those before it found."""
        return finding

    def rank(self, finding: Finding) -> tuple[int, ...]:
        """The finding of least rank stands: a counterexample, or else the strongest."""
        return (0,) if finding.verdict is Verdict.REFUTED else (1, finding.verdict.weakness)
