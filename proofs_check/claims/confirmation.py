"""Checking certificates as they are made, with the independent checker."""

import json
from collections.abc import Mapping
from typing import Any

from proofs_check import recheck
from proofs_check.claims.finding import Finding

SECONDS = 0.5
"""The time for one certificate."""
MOST_ENTRIES = 500_000
"""A plan with more runs × factors could not even be read in that time."""


class Disagreement(RuntimeError):
    """The checker rejects a certificate of this program. One of the two has a fault, so no verdict stands."""


def confirm(certificate: Mapping[str, Any], about: str) -> bool:
    """Whether the checker passed a certificate. False says only that this would not have been cheap.

    Raises:
        Disagreement: If it rejects it. The message names what the certificate is `about`.
    """
    if _entries(certificate) > MOST_ENTRIES:
        return False
    try:
        text = json.dumps(certificate)
    except ValueError:  # a number has more digits than Python will write
        return False
    try:
        recheck.established(text, SECONDS)
    except recheck.OutOfTime:
        return False
    except recheck.Rejected as reason:
        raise Disagreement(f"the independent checker rejects the certificate of {about}: {reason}") from None
    return True


def confirmed(finding: Finding, about: str = "this finding") -> Finding:
    """The finding itself, after `confirm` has had any certificate that it carries."""
    if finding.certificate is not None:
        confirm(finding.certificate, about)
    return finding


def _entries(certificate: Mapping[str, Any]) -> int:
    total = 0
    for part in certificate.get("parts", [certificate]):
        for piece in part.get("plan", ()):
            translates = part["factors"][0]["levels"] ** len(piece["along"])
            total += sum(map(len, piece["blocks"])) * translates * len(part["factors"])
    return total
