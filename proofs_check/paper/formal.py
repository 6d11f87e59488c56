"""Which Coq theorem settles which claim."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from proofs_check.claims.claim import Checks, Claim, Method, Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.runner import with_supports
from proofs_check.methods.formal.checking import faults
from proofs_check.methods.formal.coq import Coq
from proofs_check.methods.formal.development import Development, Theorem
from proofs_check.methods.formal.versions import untested


class Proof(NamedTuple):
    """A theorem, what it ranges over, and the verdict that it gives its claim if Coq accepts it."""

    theorem: Theorem
    scope: str
    verdict: Verdict = Verdict.PROVED


_VECTORS = "every finite field, m, V, a and b"
_MATRICES = "every finite field, m, V, a and b, and every matrix M"
_PLANS = "every finite field, m, V, a and b, and every plan"
_EQUAL_BLOCKS = f"{_PLANS} with blocks of one size"

PROOFS = {
    "rem-2.1": Proof(Theorem("Section2", "rem_2_1"), "every finite field, m, a and p"),
    "thm-2.1": Proof(
        Theorem("Section2", "thm_2_1"),
        "every finite field, m, a and b, and every plan with blocks of one size",
    ),
    "thm-2.2": Proof(Theorem("Section2", "thm_2_2"), "every equireplicate design"),
    "thm-2.3": Proof(Theorem("Section2", "thm_2_3"), "every pair of equireplicate designs of the same size"),
    "thm-4.1": Proof(Theorem("Expansions", "thm_4_1"), _PLANS),
    "cor-4.1": Proof(Theorem("Expansions", "cor_4_1"), _PLANS),
    **{f"lem-4.1{part}": Proof(Theorem("Counts", f"lem_4_1{part}"), _VECTORS) for part in "abcd"},
    "lem-4.1-cases": Proof(Theorem("Counts", "lem_4_1_cases"), _VECTORS),
    **{f"lem-4.2{part}": Proof(Theorem("Shifts", f"lem_4_2{part}"), _MATRICES) for part in "abcde"},
    "thm-4.2a": Proof(Theorem("Orthogonality", "thm_4_2a"), _EQUAL_BLOCKS),
    "thm-4.2b-i": Proof(Theorem("Orthogonality", "thm_4_2b_i"), _EQUAL_BLOCKS),
    "thm-4.2b-ii": Proof(Theorem("Aliasing", "thm_4_2b_ii_is_false"), "every finite field", Verdict.REFUTED),
    "thm-4.2b-ii-repaired": Proof(Theorem("Aliasing", "thm_4_2b_ii_repaired"), _PLANS),
}


def with_checks(
    claims: Sequence[Claim], prefixes: Sequence[str], development: Development, coq: Coq
) -> list[Claim]:
    """The claims, with a formal check on those that the run decides. The first check runs Coq for all."""
    decided, statements = with_supports(claims, prefixes), development.statements
    wanted = {name: proof for name, proof in PROOFS.items() if name in decided}
    theorems = tuple(proof.theorem for proof in wanted.values())

    def check(proof: Proof, setting: Setting) -> Finding:
        run = partial(faults, theorems, development, coq, setting.progress)
        if fault := setting.once((theorems, development, coq), run)[proof.theorem]:
            reason = f"With Coq {coq.version}, {fault}"
            if caution := untested(coq.version, coq.mathcomp_version):
                reason = f"{caution} {reason}"
            return Finding(Verdict.UNDECIDED, "no proof was accepted", (reason,))
        file, name = proof.theorem
        accepted = f"Coq {coq.version} accepted {name} of {file}.v as it is stated, with no assumption."
        return Finding(proof.verdict, proof.scope, (accepted,))

    def extended(claim: Claim, proof: Proof) -> Claim:
        checks: Checks = {**claim.checks, Method.FORMAL: partial(check, proof)}
        return replace(claim, checks=checks, formal_statement=statements[proof.theorem.name])

    return [extended(claim, wanted[claim.id]) if claim.id in wanted else claim for claim in claims]
