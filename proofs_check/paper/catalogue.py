"""All the paper's claims, in its own order."""

from dataclasses import replace

from proofs_check.claims.claim import Claim
from proofs_check.paper import section2, section3, section4, section5

CITATION = "S. Bagchi, Nearly resolution V plans on blocks of small size (preprint, arXiv:1704.03212)"
CAVEAT = "Every finding is about the preprint. A later journal version differs, and was not examined."


def claims() -> list[Claim]:
    """The claims, each with its heading."""
    sections = {
        "Section 2: orthogonality through the block factor": section2.claims(),
        "Section 3: sums of squares": section3.claims(),
        "Section 4: expansion along a subspace": section4.claims(),
        "Section 5: plans for three-level factors": section5.claims(),
        "Beyond the paper": section5.further_claims(),
    }
    return [replace(claim, section=heading) for heading, listed in sections.items() for claim in listed]
