"""A ledger as text."""

from collections.abc import Iterator

import typer

from proofs_check.audit import Manuscript
from proofs_check.claims.finding import Verdict
from proofs_check.claims.runner import Entry, Ledger
from proofs_check.report.summary import replacements, tally
from verifier.report.text import listing, wrap

_COLOURS = {Verdict.REFUTED: "red", Verdict.UNDECIDED: "yellow", Verdict.TESTED: "cyan"}


def _line(entry: Entry, width: int, text: str) -> str:
    """The verdict, the id and some text. Colour is stripped again where the output is not a terminal."""
    verdict = entry.finding.verdict
    line = wrap(text, f"  {verdict:<9} {entry.claim.id:<{width}}  ")
    return line.replace(verdict, typer.style(verdict, fg=_COLOURS.get(verdict, "green"), bold=True), 1)


def summary_lines(manuscript: Manuscript, ledger: Ledger) -> Iterator[str]:
    """The tally, what fails, and what holds in its place."""
    yield from map(wrap, filter(None, [manuscript.title, manuscript.caveat]))
    yield ""
    yield tally(ledger)
    groups = {
        "Refuted: ": ledger.with_verdict(Verdict.REFUTED),
        "Undecided: ": ledger.with_verdict(Verdict.UNDECIDED),
        "True instead: ": replacements(ledger),
    }
    for title, entries in groups.items():
        if entries:
            yield wrap(f"{listing(entry.claim.id for entry in entries)}.", title)


def brief_lines(ledger: Ledger) -> Iterator[str]:
    """A line for each claim, with the reason under one that does not hold. Scopes become footnotes."""
    width, scopes = max(len(entry.claim.id) for entry in ledger), dict[str, int]()
    for heading, entries in ledger.sections.items():
        yield f"\n{heading}"
        for entry in entries:
            finding, text = entry.finding, entry.claim.statement
            if finding.verdict in (Verdict.VERIFIED, Verdict.TESTED):
                text += f" [{scopes.setdefault(finding.scope, len(scopes) + 1)}]"
            yield _line(entry, width, text)
            if not finding:
                yield wrap(finding.evidence[0], " " * (width + 14) + "→ ")
    if scopes:
        yield "\nScopes"
    yield from (wrap(scope, f"  [{number}] ") for scope, number in scopes.items())


def full_lines(ledger: Ledger) -> Iterator[str]:
    """Each claim with its scope and all its evidence."""
    for entry in ledger:
        yield "\n" + _line(entry, 0, entry.claim.statement)
        yield wrap(entry.finding.scope, "    Scope: ")
        yield from (wrap(sentence, "    - ") for sentence in entry.finding.evidence)
        if entry.finding.verdict is Verdict.REFUTED and entry.claim.replacement:
            yield wrap(f"{entry.claim.replacement}.", "    In its place, see ")
