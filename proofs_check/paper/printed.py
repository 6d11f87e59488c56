"""The printed plans and tables of Section 5."""

from functools import cache
from pathlib import Path

from proofs_check.claims.claim_file import ClaimFile, read_claim_file


@cache
def printed() -> ClaimFile:
    """They are an ordinary claim file."""
    return read_claim_file(Path(__file__).with_name("section5.toml"))
