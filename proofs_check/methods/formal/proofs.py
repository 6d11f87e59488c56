"""Coq as one more check of the theorems for which a proof is offered."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from proofs_check.claims.claim import Checks, Claim, Method, Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.runner import with_supports
from proofs_check.methods.formal.checking import faults
from proofs_check.methods.formal.commands import words
from proofs_check.methods.formal.coq import Coq
from proofs_check.methods.formal.development import Development, Proof, coq_names, stated
from proofs_check.methods.formal.versions import untested
from proofs_check.methods.theorems import TheoremClaim
from proofs_check.statements.divisions import never_divides_by_zero
from proofs_check.statements.tree import Sort, Statement
from verifier.wording import listing, printable

_RANGES = {Sort.SUBSPACE: "every subspace", Sort.TABLE: "every rational table", Sort.PLAN: "every plan"}


def named_theorems(claims: Sequence[Claim]) -> dict[str, Statement]:
    """The statements of the claims that are theorems, by their names in Coq."""
    theorems = _theorems(claims)
    return {name: theorems[claim_id] for claim_id, name in coq_names(theorems).items()}


def _theorems(claims: Sequence[Claim]) -> dict[str, Statement]:
    return {claim.id: claim.theorem for claim in claims if isinstance(claim, TheoremClaim) and claim.theorem}


def offered_proofs(claims: Sequence[Claim]) -> dict[str, Proof]:
    """By the id of its claim, what each file that is named by `proof` sets out to prove."""
    names = coq_names(_theorems(claims))
    return {
        claim.id: _offered(claim.proof, names[claim.id])
        for claim in claims
        if isinstance(claim, TheoremClaim) and claim.proof
    }


def _offered(file: Path, name: str) -> Proof:
    """The text only chooses between the two goals. A file that cannot be read is reported with its check."""
    proof, disproof = Proof(file, name), Proof(file, name, refutes=True)
    with suppress(OSError):
        used = words(file.read_bytes())
        if disproof.theorem in used and proof.theorem not in used:
            return disproof
    return proof


def with_checks(claims: Sequence[Claim], prefixes: Sequence[str], coq: Coq) -> list[Claim]:
    """The claims, with a formal check on those that the run decides. The first check runs Coq for all."""
    decided, theorems = with_supports(claims, prefixes), named_theorems(claims)
    wanted = {claim_id: proof for claim_id, proof in offered_proofs(claims).items() if claim_id in decided}
    proofs, development = tuple(wanted.values()), Development.of(theorems)

    def check(proof: Proof, setting: Setting) -> Finding:
        run = partial(faults, proofs, development, coq, setting.progress)
        if fault := setting.once((proofs, development, coq), run)[proof]:
            reason = f"With Coq {coq.version}, {fault}"
            if caution := untested(coq.version, coq.mathcomp_version):
                reason = f"{caution} {reason}"
            return Finding(Verdict.UNDECIDED, "no proof was accepted", (reason,))
        return _accepted(proof, theorems[proof.name], coq)

    def extended(claim: Claim, proof: Proof) -> Claim:
        checks: Checks = {**claim.checks, Method.FORMAL: partial(check, proof)}
        return replace(claim, checks=checks, formal_statement=stated(proof.name, theorems[proof.name]))

    return [extended(claim, wanted[claim.id]) if claim.id in wanted else claim for claim in claims]


def _accepted(proof: Proof, statement: Statement, coq: Coq) -> Finding:
    file = printable(proof.file.name)
    accepted = f"Coq {coq.version} accepted {proof.theorem} of {file} as it is stated, with no assumption."
    if not proof.refutes:
        return Finding(Verdict.PROVED, _scope(statement), (accepted,))
    if never_divides_by_zero(statement):
        reason = f"{accepted} But the statement may fail only by a division by zero, which refutes nothing."
        return Finding(Verdict.UNDECIDED, "no proof was accepted", (reason,))
    return Finding(
        Verdict.REFUTED, "real matrices" if statement.is_about_matrices else "every finite field", (accepted,)
    )


def _scope(statement: Statement) -> str:
    if statement.is_about_matrices:
        return "real matrices of every size"
    ranges = [phrase for sort, phrase in _RANGES.items() if statement.names(sort)]
    return listing(["every finite field", "every m", *ranges])
