"""What a ledger comes to. Every report draws on these."""

import platform
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any, NamedTuple

from proofs_check.audit import Manuscript
from proofs_check.claims.claim import Method
from proofs_check.claims.claim_file import PlanClaim
from proofs_check.claims.finding import Verdict
from proofs_check.claims.runner import Entry, Ledger
from proofs_check.claims.subject import Subject
from proofs_check.methods.sweep.run import Sweep
from verifier.report.text import Table
from verifier.wording import count, listing

_LIBRARIES = ("otb-verifier", "galois", "sympy", "hypothesis", "z3-solver", "python-flint", "numba", "numpy")


def tally(ledger: Ledger) -> str:
    """`68 claims: 24 proved, 21 verified, …`."""
    verdicts = ", ".join(f"{n} {verdict}" for verdict, n in ledger.tally.items() if n)
    return f"{count(len(ledger.entries), 'claim')}: {verdicts}."


def warnings(ledger: Ledger) -> list[str]:
    """What must be read before the verdicts: methods that contradict each other, and proofs that failed."""
    contradicted, failed = [], dict[str, list[str]]()
    for entry in ledger:
        by_verdict = {found.verdict: method for method, found in entry.by_method.items()}
        if Verdict.PROVED in by_verdict and Verdict.REFUTED in by_verdict:
            contradicted.append(
                f"The {by_verdict[Verdict.PROVED]} check proves {entry.claim.id}, and the "
                f"{by_verdict[Verdict.REFUTED]} check refutes it. The refutation stands, but one of the two "
                "is at fault or checks another statement."
            )
        formal = entry.by_method.get(Method.FORMAL)
        if formal is not None and formal.verdict is Verdict.UNDECIDED:
            failed.setdefault(formal.evidence[0], []).append(entry.claim.id)
    return contradicted + [
        f"No formal proof was accepted for {listing(ids)}, so the other methods decide. {reason}"
        for reason, ids in failed.items()
    ]


def replacement(ledger: Ledger, entry: Entry) -> Entry | None:
    """The entry that is offered in place of a refuted one, provided that it was found to hold."""
    offered = ledger.get(entry.claim.replacement)
    return offered if offered and offered.finding and entry.finding.verdict is Verdict.REFUTED else None


def replacements(ledger: Ledger, refuted: Iterable[Entry] | None = None) -> list[Entry]:
    """All of those, or those for some `refuted` entries, each once."""
    offered = filter(None, (replacement(ledger, entry) for entry in (ledger if refuted is None else refuted)))
    return list({entry.claim.id: entry for entry in offered}.values())


def repairs(ledger: Ledger) -> list[Entry]:
    """The replacements, and then the plans that they rest on."""
    offered = replacements(ledger)
    supports = (ledger.get(name) for entry in offered for name in entry.claim.rests_on)
    plans = [entry for entry in supports if entry and entry.finding and subject_of(entry)]
    return list({entry.claim.id: entry for entry in (*offered, *plans)}.values())


def deciding_evidence(entry: Entry) -> tuple[str, ...]:
    """The evidence of the method whose verdict stands."""
    alike = (found for found in entry.by_method.values() if found.verdict is entry.finding.verdict)
    return next(alike, entry.finding).evidence


def subject_of(entry: Entry | None) -> Subject | None:
    """The plan that an entry is about, if it is about one."""
    return entry.claim.subject if entry and isinstance(entry.claim, PlanClaim) else None


class RankComparison(NamedTuple):
    """The rank that was claimed for a plan, the plan itself, and the plan that repairs it."""

    entry: Entry
    needed_df: int
    at_least: bool
    found: Subject
    repair: Entry | None
    repaired: Subject | None

    @property
    def claimed_df(self) -> str:
        """The rank as it was claimed."""
        return f"at least {self.needed_df}" if self.at_least else str(self.needed_df)


def comparisons(ledger: Ledger) -> list[RankComparison]:
    """One for each plan that has a claim about what it estimates."""
    by_plan: dict[object, RankComparison] = {}
    for entry in ledger:
        claim, repair = entry.claim, replacement(ledger, entry)
        if isinstance(claim, PlanClaim) and claim.subject and claim.claimed_df is not None:
            comparison = RankComparison(
                entry, claim.claimed_df, claim.at_least, claim.subject, repair, subject_of(repair)
            )
            by_plan.setdefault((claim.subject.parts, claim.subject.effects), comparison)
    return list(by_plan.values())


def used(ledger: Ledger, method: Method) -> bool:
    """Whether any claim of the ledger was checked by this method."""
    return any(method in entry.by_method for entry in ledger)


def swept_table(ledger: Ledger) -> Table:
    """The number of subspaces that the run visited, with a row for each s and a column for each m."""
    visited = {(done.space.s, done.space.m): done.subspaces.total() for done in ledger.setting.results(Sweep)}
    lengths = sorted({m for _, m in visited})
    rows = [
        [f"s = {s}", *(f"{visited[s, m]:,}" if (s, m) in visited else "" for m in lengths)]
        for s in sorted({s for s, _ in visited})
    ]
    return Table(["", *(f"m = {m}" for m in lengths)], "<" + ">" * len(lengths), rows)


def versions(manuscript: Manuscript) -> dict[str, str]:
    """Those of Python, of this program, and of the libraries and the prover that its verdicts depend on."""
    prover = {"coq": manuscript.coq_version} if manuscript.coq_version else {}
    return {"python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}, **prover}


def ledger_json(manuscript: Manuscript, ledger: Ledger) -> dict[str, Any]:
    """The ledger as `--json` prints it."""
    return {
        "title": manuscript.title,
        "tally": ledger.tally,
        "claims": [entry.to_json() for entry in ledger],
        "seed": ledger.setting.seed,
        "examples": ledger.setting.examples,
        "seconds": ledger.seconds,
        "versions": versions(manuscript),
        "warnings": warnings(ledger),
    }
