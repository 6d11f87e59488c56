"""All the paper's claims, in its own order, and the commentary on them."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from proofs_check.claims.claim import Claim
from proofs_check.claims.commentary import Cause, Commentary
from proofs_check.paper import overview, section3, section5, theorems

CITATION = "S. Bagchi, Nearly resolution V plans on blocks of small size (preprint, arXiv:1704.03212)"
CAVEAT = "Every finding is about the preprint. A later journal version differs, and was not examined."


@cache
def _notes() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("commentary.toml").read_text(encoding="utf-8"))


def commentary() -> Commentary:
    """Why claims fail, and what is not a claim."""
    notes = _notes()
    return Commentary(
        [Cause(**cause) for cause in notes["causes"]],
        notes["slips"],
        notes["passed_over"],
        notes["plan_names"],
        notes["titles"],
        notes["titles_note"],
        notes["additions"],
    )


def claims() -> list[Claim]:
    """The claims, each with its heading, and with its misprint if it has one."""
    sections = {
        "Abstract and introduction": overview.claims(),
        "Section 2: orthogonality through the block factor": theorems.section_2(),
        "Section 3: sums of squares": section3.claims(),
        "Section 4: expansion along a subspace": theorems.section_4(),
        "Section 5: plans for three-level factors": [*theorems.section_5(), *section5.claims()],
        "Beyond the paper": section5.further_claims(),
    }
    return [
        replace(claim, section=heading, misprint=_notes()["misprints"].get(claim.id, claim.misprint))
        for heading, listed in sections.items()
        for claim in listed
    ]
