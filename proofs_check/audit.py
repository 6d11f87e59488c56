"""An audit: the paper or a user's claim file, with its claims decided."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from proofs_check.claims.claim import Claim, Setting
from proofs_check.claims.claim_file import PlanClaim, read_claim_file
from proofs_check.claims.commentary import Commentary
from proofs_check.claims.finding import Finding
from proofs_check.claims.runner import decide
from proofs_check.methods.theorems import TheoremClaim, read_theorem
from verifier.errors import InputError


@dataclass(frozen=True)
class Manuscript:
    """Claims under a title. `inputs` are the user's files that they came from; the paper has none.

    With the formal proofs, it has the version of Coq, and the definitions that the formal statements use.
    """

    title: str
    caveat: str
    claims: Sequence[Claim]
    inputs: Sequence[Path] = ()
    commentary: Commentary = field(default_factory=Commentary)
    coq_version: str = ""
    formal_definitions: str = ""

    @property
    def proofs(self) -> list[Path]:
        """The Coq files that its theorems name."""
        return [claim.proof for claim in self.claims if isinstance(claim, TheoremClaim) and claim.proof]

    @property
    def wording(self) -> str:
        """The label of a claim's own wording, which no verdict is about."""
        return "The claim file's own wording, not checked" if self.inputs else "In short"

    @property
    def instead(self) -> str:
        """The label of a replacement that holds. Nothing checks that a claim file's is to the point."""
        return "True, and the claim file's own choice of replacement" if self.inputs else "True instead"


def manuscript(claim_file: str | os.PathLike[str] | None) -> Manuscript:
    """The claims of a file; without one, those of the paper."""
    if claim_file is None:
        from proofs_check.paper import catalogue

        return Manuscript(
            catalogue.CITATION, catalogue.CAVEAT, catalogue.claims(), (), catalogue.commentary()
        )
    read = read_claim_file(Path(claim_file), read_theorem)
    about_plans = [claim for claim in read.claims if isinstance(claim, PlanClaim)]
    fields = dict.fromkeys(used.description for claim in about_plans for used in claim.fields)
    caveat = f"Arithmetic is in {'; and in '.join(fields)}." if fields else ""
    return Manuscript(read.title, caveat, read.claims, read.inputs)


def with_formal_proofs(paper: Manuscript, prefixes: Sequence[str]) -> Manuscript:
    """The same, with Coq as one more check of the chosen claims that name a proof."""
    from proofs_check.methods.formal.coq import find_coq
    from proofs_check.methods.formal.development import DEFINITIONS
    from proofs_check.methods.formal.proofs import with_checks

    if not paper.proofs:
        raise InputError(
            'there is no formal proof to check, since no theorem has a key proof = "file.v". '
            "For each theorem, --out writes a file in which to prove it"
        )
    coq = find_coq()
    claims = with_checks(paper.claims, prefixes, coq)
    definitions = DEFINITIONS.read_text(encoding="utf-8")
    return replace(paper, claims=claims, coq_version=coq.version, formal_definitions=definitions)


def verify(
    *prefixes: str, claims: str | os.PathLike[str] | None = None, formal: bool = False
) -> dict[str, Finding]:
    """What `otb verify` finds: a `Finding` for each claim, by its id.

    Each claim is decided anew, by the methods that apply to it. A false claim raises nothing: its finding
    is `refuted`, and false. The paper's plan of Theorem 5.2 lacks one of the 32 df that it should estimate:

    >>> found = verify("thm-5.2-plan")["thm-5.2-plan"]
    >>> print(found.verdict, bool(found))
    refuted False
    >>> found.evidence[0]
    'The rank is 31 of 32: {AC^2, BD} holds 3 of its 4 df.'

    Args:
        prefixes: Only the claims whose ids begin with one of these are decided. With none, all are.
        claims: The path of a claim file. Without it, the claims are those of the paper.
        formal: Whether Coq also checks the proofs that the theorems name.

    Raises:
        InputError: If the file is wrong, or `formal` finds no Coq or no proof to check.
    """
    audited = with_formal_proofs(manuscript(claims), prefixes) if formal else manuscript(claims)
    return {entry.claim.id: entry.finding for entry in decide(audited.claims, Setting(), prefixes)}
