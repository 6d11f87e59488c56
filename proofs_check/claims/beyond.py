"""What is found of a claim that is beyond a limit."""

from proofs_check.claims.finding import Finding, Verdict
from verifier.errors import LimitError


def beyond_limit(error: LimitError, checked: str = "", scope: str = "beyond a limit") -> Finding:
    """It is undecided, and the evidence names the limit."""
    return Finding(Verdict.UNDECIDED, scope, (f"Too large to decide: {error}.",), checked=checked)
