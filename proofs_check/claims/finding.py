"""Verdicts, and what one check found."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from enum import StrEnum
from numbers import Integral
from typing import Any, NamedTuple

from verifier.errors import InputError

_read: ContextVar[list["Finding"] | None] = ContextVar("findings read", default=None)


def _in_conjecture() -> bool:
    return _read.get() is not None


class Verdict(StrEnum):
    """How a claim stands. The first three are in falling order of strength."""

    PROVED = "proved"
    VERIFIED = "verified"
    TESTED = "tested"
    UNDECIDED = "undecided"
    REFUTED = "refuted"

    @property
    def holds(self) -> bool:
        """Whether the evidence is for the claim."""
        return self not in (Verdict.UNDECIDED, Verdict.REFUTED)

    @property
    def weakness(self) -> int:
        """0 for `proved`, and more for each verdict after it."""
        return list(Verdict).index(self)

    def __bool__(self) -> bool:
        if _in_conjecture():
            raise InputError(
                f"a verdict is a word, so even 'refuted' would count as true (this one is '{self}'); "
                "use the finding itself, without .verdict"
            )
        return True

    def __eq__(self, other: object) -> bool:
        if _in_conjecture() and not _could_be_a_verdict(other):
            raise InputError(
                f"a verdict is never equal to {other!r}; it is one of {', '.join(Verdict)}. "
                "For true or false, use the finding itself, without .verdict"
            )
        return str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    __hash__ = str.__hash__


_WORDS = frozenset(map(str, Verdict))


def _could_be_a_verdict(value: object) -> bool:
    return value is None or (isinstance(value, str) and str(value) in _WORDS)


class Coverage(NamedTuple):
    """How far a theorem was checked. `levels` are the finished fields in which its hypotheses can hold."""

    levels: tuple[int, ...]
    every_m: bool
    every_plan: bool


@dataclass(frozen=True)
class Finding:
    """A verdict with its scope and evidence. It is true when the claim holds, so a test can assert it.

    It is true if `proved`, `verified` or `tested`, and false if `refuted` or `undecided`. So a false finding
    need not be a refutation; `expect` tells the two apart.

    >>> from proofs_check import check
    >>> from verifier import Plan
    >>> found = check(Plan(["00 11", "01 10"], levels=2), confounded="A")
    >>> print(found.verdict)
    refuted
    >>> bool(found) == found.verdict.holds
    True
    >>> found.expect("refuted") is found
    True

    Within a conjecture, == and != compare its truth. Elsewhere they compare it as a record.

    Attributes:
        verdict: How the claim stands.
        scope: What was examined.
        evidence: Sentences, of which the first is the one to read.
        counterexample: The smallest one found, by the names of its parts.
        certificate: What `otb recheck` needs to confirm the verdict.
        checked: The statement that the verdict is about. For a plan, its words are made from the assertions.
        covers: For a theorem about GF(s)^m, its `levels`, `every_m` and `every_plan`.
    """

    verdict: Verdict
    scope: str
    evidence: tuple[str, ...]
    counterexample: Mapping[str, Any] | None = None
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)
    checked: str = ""
    covers: Coverage | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        if (read := _read.get()) is not None:
            read.append(self)
        return self.verdict.holds

    def __eq__(self, other: object) -> bool:
        if _in_conjecture() and other is not None:
            return bool(self) == _as_truth(other)
        if not isinstance(other, Finding):
            return NotImplemented
        return self._record() == other._record()

    def expect(self, *verdicts: Verdict | str) -> "Finding":
        """Assert that the verdict is one of these; with none, that the claim holds. It returns the finding.

        A failure shows the whole evidence, which a plain `assert` cuts short. And `expect("refuted")` fails
        on an undecided finding, where `assert not finding` passes.

        >>> Finding(Verdict.UNDECIDED, "all s up to 9", ("The time ran out.",)).expect("refuted")
        Traceback (most recent call last):
        AssertionError: expected refuted, but found undecided (all s up to 9)
          The time ran out.
        """
        __tracebackhide__ = True  # pytest then points at the caller
        for verdict in verdicts:
            if not isinstance(verdict, str) or verdict not in _WORDS:
                raise InputError(f"a verdict is one of {', '.join(Verdict)}; not {verdict!r}")
        wanted = verdicts or [verdict for verdict in Verdict if verdict.holds]
        if self.verdict in wanted:
            return self
        values = [f"\n    {name} = {value!r}" for name, value in (self.counterexample or {}).items()]
        counterexample = "\n  The counterexample:" + "".join(values) if values else ""
        raise AssertionError(f"expected {' or '.join(wanted)}, but found {self}{counterexample}")

    def _record(self) -> list[object]:
        return [getattr(self, part.name) for part in fields(self) if part.compare]

    def __str__(self) -> str:
        checked = [f"Checked: {self.checked}"] if self.checked else []
        parts = [part.replace("\n", "\n    ") for part in (*checked, *self.evidence)]
        return "\n  ".join([f"{self.verdict} ({self.scope})", *parts])


class Unfinished(Finding):
    """A check stopped short. Only a counterexample or a proof gives the claim a verdict after that."""


class SmallCases(Finding):
    """It holds in cases that are too small to convince. That is evidence, and never the claim's verdict."""


class IllPosed(Finding):
    """A statement divides by zero, or its hypotheses cannot hold. No other check gives it a verdict."""


def _as_truth(other: Any) -> bool:
    """What a finding is compared with, as true or false."""
    if getattr(other, "shape", None) == ():  # a scalar of numpy's
        other = other.item()
    if isinstance(other, Finding) or (isinstance(other, Integral) and int(other) in (0, 1)):
        return bool(other)
    raise InputError(
        f"a finding is compared with true, false or another finding, not with {other!r}; "
        "for its verdict, write .verdict"
    )


@contextmanager
def findings_read() -> Iterator[list[Finding]]:
    """A list of the findings whose truth is taken meanwhile, since true or false is less than a verdict."""
    read: list[Finding] = []
    token = _read.set(read)
    try:
        yield read
    finally:
        _read.reset(token)
