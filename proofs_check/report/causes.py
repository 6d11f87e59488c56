"""The refuted claims of a ledger, by their root causes."""

from collections.abc import Sequence
from typing import NamedTuple

from proofs_check.audit import Manuscript
from proofs_check.claims.commentary import Cause
from proofs_check.claims.finding import Verdict
from proofs_check.claims.runner import Entry, Ledger
from proofs_check.report.summary import RankComparison, comparisons
from verifier.wording import count, listing


class Causes(NamedTuple):
    """Each error with the claims that it sinks; the claims with a misprint; and any other that is refuted."""

    errors: list[tuple[Cause, list[Entry]]]
    misprinted: list[Entry]
    unexplained: list[Entry]


def causes(manuscript: Manuscript, ledger: Ledger) -> Causes:
    """Sort the ledger. That a user's claim has a misprint is no reason to think that it fails by it."""
    refuted, known = ledger.with_verdict(Verdict.REFUTED), manuscript.commentary.causes
    by_id = {entry.claim.id: entry for entry in refuted}
    errors = [(cause, sunk) for cause in known if (sunk := [by_id[i] for i in cause.steps if i in by_id])]
    misprinted = [entry for entry in ledger if entry.claim.misprint] if known else []
    explained = {entry.claim.id for group in (misprinted, *(sunk for _, sunk in errors)) for entry in group}
    return Causes(errors, misprinted, [entry for entry in refuted if entry.claim.id not in explained])


def headline(manuscript: Manuscript, ledger: Ledger) -> str:
    """The count of root causes. A part of the ledger has none, since it would count too few."""
    errors, misprinted, unexplained = causes(manuscript, ledger)
    if not (errors or misprinted) or len(ledger.entries) < len(manuscript.claims):
        return ""
    counted = [
        cause.counted.format(plans=count(sum(map(_is_printed_plan, sunk)), "plan")) for cause, sunk in errors
    ]
    if misprinted:
        places = f"misprints in {count(len(misprinted), 'place')}"
        counted.append(f"and {places}" if errors else places)
    rest = f" No cause is known for {listing((e.claim.id for e in unexplained), 12)}." if unexplained else ""
    return f"What fails comes down to {', '.join(counted)}.{rest}"


def faulty_step(manuscript: Manuscript, entry: Entry) -> str:
    """Where the argument for a refuted claim goes wrong, if that is known."""
    steps = (cause.steps.get(entry.claim.id, "") for cause in manuscript.commentary.causes)
    return "".join(steps) if entry.finding.verdict is Verdict.REFUTED else ""


def example_of(cause: Cause, sunk: Sequence[Entry]) -> Entry:
    """The refuted claim whose evidence shows a cause best."""
    return next((entry for entry in sunk if entry.claim.id == cause.example), sunk[0])


def sunk_plans(ledger: Ledger, sunk: Sequence[Entry]) -> list[RankComparison]:
    """The ranks of the printed plans among some refuted claims."""
    ids = {entry.claim.id for entry in sunk if _is_printed_plan(entry)}
    return [plan for plan in comparisons(ledger) if plan.entry.claim.id in ids]


def _is_printed_plan(entry: Entry) -> bool:
    return entry.claim.id.endswith("-plan")
