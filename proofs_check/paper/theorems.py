"""The claims of `theorems.toml`, which are decided as any user's theorems are."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from proofs_check.claims.claim import Checks, Claim, Method
from proofs_check.claims.claim_file import read_claim_file
from proofs_check.methods.theorems import TheoremClaim, read_theorem
from proofs_check.paper import section3
from proofs_check.paper.still_aliased import find_counterexample

FILE = Path(__file__).with_name("theorems.toml")


@cache
def theorems() -> dict[str, TheoremClaim]:
    """By id. The false theorem is first tried in the paper's own field, and in its printed plans."""
    claims = read_claim_file(FILE, read_theorem).claims
    by_id = {claim.id: claim for claim in claims if isinstance(claim, TheoremClaim)}
    false = by_id["thm-4.2b-ii"]
    assert false.theorem
    checks: Checks = {Method.EXACT: partial(find_counterexample, false.theorem), **false.checks}
    return by_id | {false.id: replace(false, checks=checks)}


def section_2() -> list[Claim]:
    """Its definition of OTB is proved with the matrices of Section 3."""
    remark, *others = (claim for name, claim in theorems().items() if "-2." in name)
    return [remark, section3.definition_2_1(), *others]


def section_4() -> list[Claim]:
    """With the case that Theorem 4.2 leaves open."""
    return [claim for claim in theorems().values() if claim.sweep]


def section_5() -> list[Claim]:
    """The step by which its proofs conclude, as a general statement."""
    return [theorems()["section-5-step"]]
