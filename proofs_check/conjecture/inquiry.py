"""Cases put to a user's two functions, and what their answers add up to."""

import inspect
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from proofs_check.claims.finding import Finding, Verdict
from proofs_check.conjecture.slips import refuse_hidden_slips, truth
from proofs_check.methods.random.fuzz import Example
from verifier.errors import InputError
from verifier.wording import count, listing

Function: TypeAlias = Callable[..., object]

FEW_CASES = 30
"""Evidence is thin if the hypothesis held in fewer cases than this, and in under a tenth of those tried."""


def parameters(function: Function) -> Mapping[str, inspect.Parameter]:
    """What a hypothesis or a conclusion takes."""
    try:
        found = inspect.signature(function).parameters
    except (TypeError, ValueError):
        raise InputError(
            f"the hypothesis and the conclusion are Python functions, not {function!r}"
        ) from None
    for p in found.values():
        if p.kind not in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY) and p.default is p.empty:
            raise InputError(f"a conjecture takes each value by its name, which {p} does not")
    return found


def taken(functions: Sequence[Function], offered: Sequence[str], advice: str = "") -> list[str]:
    """Those of the `offered` names that some function takes. They must need no others."""
    every = [p for function in functions for p in parameters(function).values()]
    if unknown := dict.fromkeys(p.name for p in every if p.name not in offered and p.default is p.empty):
        raise InputError(f"here a conjecture takes {listing(offered)}, not {listing(unknown)}{advice}")
    return [name for name in offered if any(p.name == name for p in every)]


class Failure(NamedTuple):
    """A case that meets the hypothesis and not the conclusion."""

    case: Example
    evidence: tuple[str, ...]
    certificate: Mapping[str, Any] | None

    def finding(self, scope: str, *more: str) -> Finding:
        """The refutation of the statement about this scope."""
        return Finding(Verdict.REFUTED, scope, (*self.evidence, *more), self.case, self.certificate)


class Inquiry:
    """One run of a conjecture. It counts the cases `tried`, and those in which the hypothesis `held`.

    Args:
        names: The names that each case has.
        read: The list of `findings_read`. An answer rests on each finding whose truth it took, also by
            `not`, `and` or `all`, which would otherwise take an undecided one for a false one.
        show: Puts a case in words.
        fresh: Copies a value for one call, where values could be changed by it.
    """

    def __init__(
        self,
        functions: Sequence[Function],
        names: Sequence[str],
        read: list[Finding],
        show: Callable[[Example], str],
        fresh: Callable[[Any], Any] | None = None,
    ) -> None:
        for function in functions:
            refuse_hidden_slips(function)
        self.tried = self.held = 0
        self._hypothesis, self._conclusion = (_caller(function, names, fresh) for function in functions)
        self._read, self._show = read, show
        self._rests_on: Counter[Verdict] = Counter()
        self._first: dict[Verdict, tuple[str, ...]] = {}

    def put(self, case: Example) -> Failure | None:
        """Try one case. It is a failure only if both answers are certain."""
        self._read.clear()
        answer: object = True
        try:
            met = self._hypothesis(case)
            if met is not False and (met := met is True or truth(met)):
                answer = self._conclusion(case)
            holds = answer is True or truth(answer)
        except Exception as error:
            error.add_note(f"while trying {self._show(case)}")
            raise
        self.tried += 1
        self.held += met is True
        return None if holds and not self._read else self._weigh(case, answer, holds)

    def _weigh(self, case: Example, answer: object, holds: bool) -> Failure | None:
        unsettled = [f for f in self._read if f.verdict not in (Verdict.PROVED, Verdict.REFUTED)]
        weakest = max(unsettled, key=lambda f: f.verdict.weakness, default=None)
        if not holds and (weakest is None or weakest.verdict is Verdict.VERIFIED):
            evidence = [f"For {self._show(case)}: the conclusion is false."]
            if isinstance(answer, Finding):
                evidence += _reasons(answer)
            if weakest is not None:
                evidence.append(f"This rests on a finding that is verified ({weakest.scope}).")
            return Failure(case, tuple(evidence), answer.certificate if isinstance(answer, Finding) else None)
        if weakest is not None:
            verdict = weakest.verdict if holds else Verdict.UNDECIDED
            self._rests_on[verdict] += 1
            if verdict not in self._first:
                rests = f"it rests on a finding that is {weakest.verdict} ({weakest.scope})."
                why = _reasons(weakest) if weakest.verdict is Verdict.UNDECIDED else []
                self._first[verdict] = f"For {self._show(case)}, {rests}", *why
        return None

    def finding(self, best: Verdict, scope: str, *evidence: str, distinct: int | None = None) -> Finding:
        """With no failure: the verdict `best`, unless the hypothesis never held or an answer was weaker.

        Where cases may repeat, `distinct` is the number of different ones in which the hypothesis held.
        """
        weakest = max(self._rests_on, key=lambda verdict: verdict.weakness, default=Verdict.PROVED)
        doubts = list(self._first.get(weakest, ()))
        if self._rests_on[weakest] > 1:
            doubts.append(f"In all, {count(self._rests_on[weakest], 'case')} are only {weakest}.")
        if not self.held and weakest is not Verdict.UNDECIDED:
            never = "There was no case in which the hypothesis held."
            return Finding(Verdict.UNDECIDED, scope, (never, *evidence, *doubts))
        warning = self._thin(distinct) if weakest is not Verdict.UNDECIDED else []
        if weakest.weakness > best.weakness:
            return Finding(weakest, scope, (*warning, *doubts, *evidence))
        return Finding(best, scope, (*warning, *evidence, *doubts))

    def _thin(self, distinct: int | None) -> list[str]:
        held, noun = (self.held, "case") if distinct is None else (distinct, "distinct case")
        if held >= FEW_CASES or 10 * held >= self.tried:
            return []
        return [f"Warning: the evidence is thin. The conclusion was tried in only {count(held, noun)}."]

    def undecided_so_far(self) -> list[str]:
        """What a refutation must add, lest its counterexample be taken for the first there is."""
        cases = self._rests_on[Verdict.UNDECIDED]
        return [f"Before it, {count(cases, 'case')} could not be decided."] if cases else []


def _caller(
    function: Function, names: Sequence[str], fresh: Callable[[Any], Any] | None
) -> Callable[[Example], object]:
    wanted = [name for name in names if name in parameters(function)]
    if fresh:
        return lambda case: function(**{name: fresh(case[name]) for name in wanted})
    if len(wanted) == len(names):
        return lambda case: function(**case)
    if not wanted:
        return lambda case: function()
    return lambda case: function(**{name: case[name] for name in wanted})


def _reasons(finding: Finding) -> list[str]:
    checked = [f"Checked: {finding.checked}"] if finding.checked else []
    return [*checked, *finding.evidence]
