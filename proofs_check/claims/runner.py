"""Deciding claims: run each one's checks, and enter the outcome in a ledger."""

import difflib
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from proofs_check.claims.beyond import beyond_limit
from proofs_check.claims.claim import Claim, Method, Setting, Turn
from proofs_check.claims.confirmation import confirmed
from proofs_check.claims.finding import Finding, Verdict
from verifier.errors import InputError, LimitError
from verifier.wording import listing

_MOST_IDS = 12


@dataclass(frozen=True)
class Entry:
    """A claim, what each method found, and the `finding` that they come to together."""

    claim: Claim
    by_method: Mapping[Method, Finding]
    finding: Finding

    @property
    def wording(self) -> str:
        """The claim's own wording, where that is not what was checked. It must be labelled as such."""
        return self.claim.statement if self.claim.statement != self.finding.checked else ""

    def to_json(self) -> dict[str, Any]:
        """The entry as `--json` prints it."""
        covers = {"covers": self.finding.covers._asdict()} if self.finding.covers else {}
        return {
            "id": self.claim.id,
            "statement": self.claim.statement or self.finding.checked,
            "checked": self.finding.checked,
            "misprint": bool(self.claim.misprint),
            "verdict": self.finding.verdict,
            "scope": self.finding.scope,
            "evidence": self.finding.evidence,
            "methods": {method: found.verdict for method, found in self.by_method.items()},
            "rests_on": self.claim.rests_on,
            "replacement": self.claim.replacement,
            "formal_statement": self.claim.formal_statement or None,
            **covers,
        }


@dataclass(frozen=True)
class Ledger:
    """The entries of one run, in the order of the claims."""

    entries: tuple[Entry, ...]
    setting: Setting
    seconds: float

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def get(self, claim_id: str | None) -> Entry | None:
        """The entry with this id, if the run included it."""
        return next((entry for entry in self if entry.claim.id == claim_id), None)

    def with_verdict(self, *verdicts: Verdict) -> list[Entry]:
        """The entries that have one of these verdicts."""
        return [entry for entry in self if entry.finding.verdict in verdicts]

    @property
    def surprises(self) -> list[str]:
        """The ids of refuted claims for which no replacement is on offer, so that they were meant to hold."""
        return [e.claim.id for e in self.with_verdict(Verdict.REFUTED) if not e.claim.replacement]

    @property
    def sections(self) -> dict[str, list[Entry]]:
        """The entries under their headings."""
        headings = dict.fromkeys(entry.claim.section for entry in self)
        return {heading: [e for e in self if e.claim.section == heading] for heading in headings}

    @property
    def tally(self) -> dict[Verdict, int]:
        """How many claims have each verdict."""
        counts = Counter(entry.finding.verdict for entry in self)
        return {verdict: counts[verdict] for verdict in Verdict}


def select(claims: Sequence[Claim], prefixes: Sequence[str]) -> list[Claim]:
    """The claims whose ids start with one of `prefixes`; all of them if there is none."""
    for prefix in prefixes:
        if not any(claim.id.startswith(prefix) for claim in claims):
            raise InputError(f"no claim's id starts with {prefix!r}; {_ids_like(prefix, claims)}")
    return [claim for claim in claims if not prefixes or claim.id.startswith(tuple(prefixes))]


def _ids_like(prefix: str, claims: Sequence[Claim]) -> str:
    ids = [claim.id for claim in claims]
    if close := difflib.get_close_matches(prefix, ids):
        return f"did you mean {' or '.join(close)}?"
    return f"the ids are {listing(ids, _MOST_IDS)}"


def with_supports(claims: Sequence[Claim], prefixes: Sequence[str]) -> set[str]:
    """The ids of all that a run decides: the chosen claims, and those that they rest on."""
    known = {claim.id: claim for claim in claims}

    def below(claim: Claim) -> set[str]:
        return {claim.id}.union(*(below(known[name]) for name in claim.rests_on))

    return {name for claim in select(claims, prefixes) for name in below(claim)}


def by_methods(claims: Iterable[Claim], *methods: Method) -> list[Claim]:
    """The claims that these methods check, each with those checks alone and standing by itself."""
    kept = (
        replace(c, checks={m: c.checks[m] for m in methods if m in c.checks}, rests_on=()) for c in claims
    )
    return [claim for claim in kept if claim.checks]


def decide(claims: Sequence[Claim], setting: Setting, prefixes: Sequence[str] = ()) -> Ledger:
    """Decide the chosen claims. Those that they rest on are decided too, but not entered."""
    started, chosen = time.perf_counter(), select(claims, prefixes)
    needed, chosen_ids = with_supports(claims, prefixes), {claim.id for claim in chosen}
    known = {claim.id: claim for claim in claims if claim.id in needed}
    found: dict[str, Mapping[Method, Finding]] = {}
    with closing(setting.schedule(list(known.values()), setting)) as turns:
        for turn in turns:
            done = f"{len(chosen_ids & found.keys())} of {len(chosen)} claims decided"
            found[turn.claim.id] = run_checks(turn, setting, done)

    @cache
    def entry_for(claim_id: str) -> Entry:
        claim = known[claim_id]
        finding = _capped(_combined(claim, found[claim_id]), list(map(entry_for, claim.rests_on)))
        return Entry(claim, found[claim_id], replace(finding, checked=finding.checked or claim.checked))

    return Ledger(tuple(entry_for(claim.id) for claim in chosen), setting, time.perf_counter() - started)


def run_checks(turn: Turn, setting: Setting, done: str = "") -> dict[Method, Finding]:
    """What each check that is needed finds of a claim. `done` opens the lines of progress."""
    claim, by_method = turn.claim, dict(turn.found)
    for method, check in claim.checks.items():
        if method not in by_method and claim.needs(method, by_method):
            setting.progress(f"{done}; now {claim.id}, {method}")
            found = confirmed(_within_limits(check, setting), claim.id)
            by_method[method] = claim.in_light_of(by_method, method, found)
    return {method: by_method[method] for method in claim.checks if method in by_method}


def _within_limits(check: Callable[[Setting], Finding], setting: Setting) -> Finding:
    try:
        return check(setting)
    except LimitError as error:
        return beyond_limit(error)


def _combined(claim: Claim, by_method: Mapping[Method, Finding]) -> Finding:
    """The finding that stands, with the evidence of the others after its own."""
    ranked = sorted(by_method.items(), key=lambda item: claim.rank(item[1]))
    (_, leading), *others = ranked
    evidence = list(leading.evidence)
    for method, found in others:
        evidence += [f"The {method} check: {found.verdict} ({found.scope}).", *found.evidence]
    decision = by_method.get(Method.DECISION, leading)
    covers = leading.covers or decision.covers
    return Finding(
        leading.verdict,
        leading.scope,
        tuple(evidence),
        leading.counterexample,
        leading.certificate,
        leading.checked,
        covers,
    )


def _capped(finding: Finding, supports: Sequence[Entry]) -> Finding:
    """A claim that holds is no stronger than what it rests on. A refutation needs no support."""
    weakest = max(supports, key=lambda entry: entry.finding.verdict.weakness, default=None)
    if not finding or weakest is None or weakest.finding.verdict.weakness <= finding.verdict.weakness:
        return finding
    reason = f"It rests on {weakest.claim.id}, which is {weakest.finding.verdict}."
    verdict = weakest.finding.verdict if weakest.finding else Verdict.UNDECIDED
    return replace(finding, verdict=verdict, evidence=(reason, *finding.evidence), certificate=None)
