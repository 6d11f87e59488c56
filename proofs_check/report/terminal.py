"""A ledger as text: what it comes to, a list of its claims, and each claim in full."""

import textwrap
from collections.abc import Iterator, Sequence

import typer

from proofs_check.audit import Manuscript
from proofs_check.claims.commentary import Cause
from proofs_check.claims.finding import Verdict
from proofs_check.claims.runner import Entry, Ledger
from proofs_check.methods.theorems import TheoremClaim
from proofs_check.report.causes import causes, example_of, faulty_step, headline, sunk_plans
from proofs_check.report.summary import RankComparison, replacement, replacements, subject_of, tally, warnings
from verifier.report.text import lines_of, wrap, wrap_lines
from verifier.wording import count, listing

_COLOURS = {Verdict.REFUTED: "red", Verdict.UNDECIDED: "yellow", Verdict.TESTED: "cyan"}
_MOST_IDS = 12  # of one list in the summary
_ID_COLUMN = 24  # a longer id pushes its own first line aside, and no other
_MISPRINT_MARK = "*"
_THEOREM_MARGIN = " " * 4


def _paragraph(text: str, first: str = "", later: str | None = None) -> str:
    """Text that keeps its own line breaks. Where there are several lines, each hangs if it is wrapped."""
    later = " " * len(first) if later is None else later
    opening, *others = lines_of(text) or [""]
    hanging = later + "  " if others else later
    return "\n".join([wrap(opening, first, hanging), *(wrap(line, later, hanging) for line in others)])


def _margin(id_width: int) -> str:
    """The blank under a verdict and an id."""
    return " " * len(f"  {Verdict.UNDECIDED} {'':{min(id_width, _ID_COLUMN)}}  ")


def _verdict_beside(text: str, entry: Entry, margin: str) -> str:
    """The verdict, the id and some text. The colour is stripped again where it is not wanted."""
    verdict = entry.finding.verdict
    opening = f"  {verdict:<9} {entry.claim.id}  ".ljust(len(margin))
    lines = _paragraph(text, opening, margin) if text else opening
    return lines.replace(verdict, typer.style(verdict, fg=_COLOURS.get(verdict, "green"), bold=True), 1)


def _theorem_lines(entry: Entry, mark: str = "") -> list[str]:
    """A theorem needs the whole width, so it stands under its verdict and id."""
    heading = _verdict_beside(mark.strip(), entry, "").rstrip()
    return [
        heading,
        *(wrap(line, _THEOREM_MARGIN, _THEOREM_MARGIN * 2) for line in lines_of(entry.finding.checked)),
    ]


def _labels(manuscript: Manuscript, entry: Entry) -> Iterator[str]:
    if entry.wording:
        yield f"{manuscript.wording}: “{entry.wording.strip()}”"
    if entry.claim.misprint:
        yield f"Misprint: {entry.claim.misprint}"


def _scope_numbers(ledger: Ledger) -> dict[str, int]:
    """The footnotes: the scopes of the verdicts that go no further than their scope."""
    scopes = dict.fromkeys(e.finding.scope for e in ledger.with_verdict(Verdict.VERIFIED, Verdict.TESTED))
    return {scope: number for number, scope in enumerate(scopes, 1)}


def _scope_mark(ledger: Ledger, entry: Entry) -> str:
    if entry.finding.verdict not in (Verdict.VERIFIED, Verdict.TESTED):
        return ""
    return f" [{_scope_numbers(ledger)[entry.finding.scope]}]"


def _ids(entries: Sequence[Entry]) -> str:
    return listing((entry.claim.id for entry in entries), _MOST_IDS)


def overview(manuscript: Manuscript, ledger: Ledger, *, verbose: bool = False) -> Iterator[str]:
    """The count of verdicts and what fails, and then every claim: briefly, or in full."""
    yield from _source_lines(manuscript)
    yield ""
    yield from _warning_lines(ledger)
    yield from _summary_lines(manuscript, ledger)
    if verbose:
        for entry in ledger:
            yield ""
            yield from _full_lines(manuscript, ledger, entry)
        yield from _scope_lines(ledger)
    else:
        yield from brief_lines(manuscript, ledger)


def evidence(manuscript: Manuscript, ledger: Ledger) -> Iterator[str]:
    """The claims that were asked for by id, in full, and only then their count."""
    yield from _warning_lines(ledger)
    for entry in ledger:
        yield from _full_lines(manuscript, ledger, entry)
        yield ""
    yield wrap(tally(ledger))
    yield from _verdict_lists(manuscript, ledger)
    yield from _source_lines(manuscript)


def _source_lines(manuscript: Manuscript) -> list[str]:
    return [_paragraph(text) for text in (manuscript.title, manuscript.caveat) if text]


def _warning_lines(ledger: Ledger) -> list[str]:
    return [typer.style(wrap(said, "Warning: "), fg="red", bold=True) for said in warnings(ledger)]


def _summary_lines(manuscript: Manuscript, ledger: Ledger) -> Iterator[str]:
    """The tally, and what fails: by cause where the causes are known, and otherwise by id."""
    yield wrap(tally(ledger))
    said = headline(manuscript, ledger)
    if not said:
        yield from _verdict_lists(manuscript, ledger)
        return
    yield wrap(said)
    if undecided := ledger.with_verdict(Verdict.UNDECIDED):
        yield wrap(f"{_ids(undecided)}.", "Undecided: ")
    errors, misprinted, _ = causes(manuscript, ledger)
    for number, (cause, sunk) in enumerate(errors, 1):
        yield ""
        yield wrap(cause.gist, f"{number}. ")
        yield from (wrap(line, "   ", "     ") for line in _cause_sentences(ledger, cause, sunk))
    if misprinted:
        first = misprinted[0].claim
        yield ""
        marked = f"The misprints are marked {_MISPRINT_MARK} below. In {first.id}, {first.misprint}"
        yield wrap(marked, f"{len(errors) + 1}. ")


def _verdict_lists(manuscript: Manuscript, ledger: Ledger) -> Iterator[str]:
    misprinted = {entry.claim.id for entry in causes(manuscript, ledger).misprinted}
    refuted = ledger.with_verdict(Verdict.REFUTED)
    groups = {
        "Refuted": [entry for entry in refuted if entry.claim.id not in misprinted],
        "Refuted by a misprint": [entry for entry in refuted if entry.claim.id in misprinted],
        "Undecided": ledger.with_verdict(Verdict.UNDECIDED),
        manuscript.instead: replacements(ledger),
    }
    for title, entries in groups.items():
        if entries:
            yield wrap(f"{title}: {_ids(entries)}.", later="  ")


def _cause_sentences(ledger: Ledger, cause: Cause, sunk: Sequence[Entry]) -> Iterator[str]:
    """The counterexample, and what is true instead."""
    example = example_of(cause, sunk)
    source = f" ({example.claim.id})" if len(sunk) > 1 else ""
    yield f"Counterexample{source}: {example.finding.evidence[0]}"
    if plans := sunk_plans(ledger, sunk):
        yield from _rank_sentences(plans)
        return
    for entry in replacements(ledger, sunk):
        standing = f"{entry.finding.verdict}{_scope_mark(ledger, entry)}"
        yield f"True instead ({entry.claim.id}, {standing}): {entry.claim.statement}"


def _rank_sentences(plans: Sequence[RankComparison]) -> Iterator[str]:
    found = listing(str(plan.found.analysis.rank) for plan in plans)
    needed = listing(str(plan.needed_df) for plan in plans)
    yield f"Ranks of {count(len(plans), 'printed plan')}: {found}, where the paper needs {needed}."
    repairs = [(plan.repair, plan.repaired) for plan in plans if plan.repair and plan.repaired]
    if repairs:
        ranks = listing(str(repaired.analysis.rank) for _, repaired in repairs)
        yield f"True instead: other plans reach {ranks}. See {_ids([entry for entry, _ in repairs])}."


def brief_lines(manuscript: Manuscript, ledger: Ledger) -> Iterator[str]:
    """Each claim in few words. One that fails has the reason under it, unless the summary gives its cause."""
    explained: set[str] = set()
    if headline(manuscript, ledger):
        explained = {entry.claim.id for entry in ledger.with_verdict(Verdict.REFUTED)}
        explained -= {entry.claim.id for entry in causes(manuscript, ledger).unexplained}
    for heading, entries in ledger.sections.items():
        yield "\n" + _paragraph(heading)
        beside_ids = _margin(max(len(entry.claim.id) for entry in entries))
        for entry in entries:
            words, mark = _few_words(manuscript, entry), _scope_mark(ledger, entry)
            if manuscript.inputs and isinstance(entry.claim, TheoremClaim):
                yield ""
                yield from _theorem_lines(entry, mark)
                margin = _THEOREM_MARGIN
            else:
                margin = beside_ids
                yield _verdict_beside(words + mark, entry, margin)
            if manuscript.inputs:
                yield from (_paragraph(label, margin) for label in _labels(manuscript, entry))
            if not entry.finding and entry.claim.id not in explained:
                yield _paragraph(entry.finding.evidence[0], margin + "→ ")
    if manuscript.commentary.titles_note and any(map(subject_of, ledger)):
        yield "\n" + wrap(manuscript.commentary.titles_note)
    yield from _scope_lines(ledger)


def _few_words(manuscript: Manuscript, entry: Entry) -> str:
    """A claim of the paper has a title. A user's has the words that were made from its assertions."""
    if manuscript.inputs:
        return entry.finding.checked
    title = manuscript.commentary.titles.get(entry.claim.id, entry.claim.statement)
    return f"{title} {_MISPRINT_MARK}" if entry.claim.misprint else title


def _scope_lines(ledger: Ledger) -> Iterator[str]:
    scopes = _scope_numbers(ledger)
    if scopes:
        yield "\nScopes"
    yield from (_paragraph(scope, f"  [{number}] ") for scope, number in scopes.items())


def _full_lines(manuscript: Manuscript, ledger: Ledger, entry: Entry) -> Iterator[str]:
    """What was checked and why it fails, if it does; then its scope and all its other evidence."""
    indent, hanging = " " * 4, " " * 6
    sentences = list(entry.finding.evidence)
    if isinstance(entry.claim, TheoremClaim):
        yield from _theorem_lines(entry)
    else:
        yield _verdict_beside(entry.finding.checked, entry, _margin(len(entry.claim.id)))
    if not entry.finding:
        yield _paragraph(sentences.pop(0), f"{indent}→ ")
    yield from (_paragraph(label, indent, hanging) for label in _labels(manuscript, entry))
    if stated := entry.claim.formal_statement:
        yield f"{indent}Formal statement:\n" + wrap_lines(textwrap.indent(stated, hanging))
    yield _paragraph(f"Scope: {entry.finding.scope}", indent, hanging)
    yield from (_paragraph(sentence, f"{indent}- ") for sentence in sentences)
    if step := faulty_step(manuscript, entry):
        yield wrap(f"The faulty step: {step}", indent, hanging)
    offered = entry.claim.replacement
    if replacement(ledger, entry):
        lead = f"{manuscript.instead}:" if manuscript.inputs else "In its place, see"
        yield wrap(f"{lead} {offered}.", indent, hanging)
    elif entry.finding.verdict is Verdict.REFUTED and offered and not ledger.get(offered):
        yield wrap(f"Offered in its place, but not decided in this run: {offered}.", indent, hanging)
