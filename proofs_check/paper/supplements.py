"""Theorem 5.5: what more blocks can add to a plan."""

from dataclasses import replace

from proofs_check.claims.assertions.estimability import Estimable, rank_evidence
from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.subject import Subject
from proofs_check.paper.witnesses import BLOCK_SIZE, LEVELS, efficiencies, witnesses


def check_supplement(subject: Subject, blocks: int, effects: int, setting: Setting) -> Finding:
    """Whether counting df rules out `blocks` more blocks of four that make `effects` effects estimable."""
    rank, added, needed = subject.analysis.rank, blocks * (BLOCK_SIZE - 1), effects * (LEVELS - 1)
    checked = subject.sentence([f"with some {blocks} more blocks of four, {effects} effects are estimable"])
    if rank + added >= needed:
        reason = "Counting df allows it, and no witness is in hand."
        return Finding(Verdict.UNDECIDED, subject.scope, (reason,), checked=checked)
    argument = (
        f"{blocks} blocks of four add at most {added} df to the printed plan's {rank}, "
        f"and {rank + added} is less than the {needed} that {effects} effects need."
    )
    bound = {"kind": "extension", "blocks": blocks, "block_size": BLOCK_SIZE, "at_most": rank + added}
    return subject.settled(
        False, checked, [argument, rank_evidence(subject.analysis)[0]], [subject.rank_witness | bound]
    )


def union_with(claim_id: str, supplement: Subject) -> Subject:
    """The blocks of a witness and those of a supplement, under the supplement's model."""
    parts = (*witnesses()[claim_id].subject.parts, *supplement.parts)
    return Subject(f"the witness of {claim_id} with {supplement.name}", parts, supplement.effects)


def check_union(union: Subject, rival_id: str, setting: Setting) -> Finding:
    """The union estimates every effect. How well is shown beside the witness of another claim."""
    found, rival = Estimable(union, union.effects).check(), witnesses()[rival_id].subject
    evidence = found.evidence
    if found:
        ratio = rival.analysis.a_efficiency / union.analysis.a_efficiency
        evidence = (
            f"The rank is {union.analysis.rank} of {union.analysis.model_df}; {efficiencies(union)}.",
            f"The witness of {rival_id}, in {rival.analysis.blocks} blocks, has {efficiencies(rival)}. "
            f"The average variance of an estimate here is {ratio:.0f} times what it is there.",
        )
    return replace(found, evidence=evidence, checked=union.sentence([found.checked]))
