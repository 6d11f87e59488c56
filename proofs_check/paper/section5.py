"""Section 5: the plans for three-level factors. What is printed about them is in `section5.toml`.

A theorem says that a plan exists. That its printed plan fails does not refute it, so the two are
separate claims, and the theorem is decided by a witness or by an argument that none can exist.
"""

from dataclasses import replace
from functools import partial

from proofs_check.claims.claim import Claim, Method
from proofs_check.claims.claim_file import PlanClaim
from proofs_check.paper import overview
from proofs_check.paper.capacity import check_capacity
from proofs_check.paper.printed import printed, printed_subject
from proofs_check.paper.supplements import check_supplement, check_union, union_with
from proofs_check.paper.witnesses import Existence, witnesses


def _existence(claim_id: str, demand: Existence, printed_plan: str | None = None) -> Claim:
    witness, part = witnesses().get(claim_id), printed().plans[printed_plan][0] if printed_plan else None
    df = 2 * (demand.factors**2 - demand.spared - bool(demand.confounded))
    size = rf"m = {demand.factors},\; b = {demand.blocks},\; k = 4"
    formula = rf"\exists\, P,\; {size}: \quad \operatorname{{rank}} = {df}"
    checks = {Method.EXACT: partial(demand.check, witness, part)}
    return PlanClaim(claim_id, str(demand), checks, formula, subject=witness.subject if witness else None)


def _theorems() -> list[Claim]:
    plan_5_4, supplement = printed_subject("V(P6)"), printed_subject("V(P6b)")
    union = union_with("thm-5.4", supplement)
    return [
        _existence("thm-5.1", Existence(factors=3, blocks=6, inter_class=True), "V(P3)"),
        _existence("thm-5.2", Existence(factors=4, blocks=18, inter_class=True), "V(P)"),
        _existence("thm-5.3", Existence(factors=5, blocks=18, confounded="DE^2", inter_class=True), "V(P5)"),
        _existence("thm-5.4", Existence(factors=6, blocks=18, spared=9, inter_class=True), "V(P6)"),
        Claim(
            "thm-5.5",
            "With some 6 more blocks of four, the printed 3^6 plan estimates all but one interaction.",
            {Method.EXACT: partial(check_supplement, plan_5_4, 6, len(plan_5_4.effects) - 1)},
            r"\exists\, Q,\; b = 6,\; k = 4: \quad \operatorname{rank}(V(P^6) \cup Q) \geq 70",
            replacement="thm-5.5-repaired",
        ),
        PlanClaim(
            "thm-5.5-repaired",
            "With the witness of Theorem 5.4 in place of the printed 3^6 plan, the printed supplement "
            "estimates every effect.",
            {Method.EXACT: partial(check_union, union, "beyond-3^6")},
            r"\operatorname{rank} = 72",
            subject=union,
        ),
    ]


def _capacities() -> list[Claim]:
    return [
        Claim(
            "thm-5.4-capacity",
            "The printed 3^6 plan can estimate at most three effects of one class.",
            {Method.EXACT: partial(check_capacity, printed_subject("V(P6)"), 3)},
            r"\operatorname{rank} < 8 \text{ in every class}",
        ),
        Claim(
            "thm-5.5-capacity",
            "The printed supplement can estimate at most two effects of one class.",
            {Method.EXACT: partial(check_capacity, printed_subject("V(P6b)"), 2, wanted="AF^2 AB^2 CD")},
            r"\operatorname{rank} < 6 \text{ for any three effects of a class}",
        ),
    ]


def claims() -> list[Claim]:
    """The start plans, each theorem before its printed plan, and the remarks, which are numbered 4.x."""
    instead = {f"thm-5.{i}-plan": f"thm-5.{i}" for i in range(1, 5)} | {"thm-5.5-plan": "thm-5.5-repaired"}
    plans = [replace(claim, replacement=instead.get(claim.id)) for claim in printed().claims]
    everything = [*_theorems(), *plans, *_capacities(), *overview.remarks()]
    return sorted(
        everything, key=lambda c: (c.id.startswith("rem"), "" if c.id.startswith("start") else c.id[:7])
    )


def further_claims() -> list[Claim]:
    """What the paper's method can do beyond its theorems."""
    beyond = [_existence(f"beyond-3^{m}", Existence(m, b)) for m, b in {5: 18, 6: 24}.items()]
    fewest = [
        _existence(f"fewest-blocks-3^{m}", Existence(m, b, fewest=True))
        for m, b in {3: 6, 4: 11, 5: 17, 6: 24}.items()
    ]
    return beyond + fewest
