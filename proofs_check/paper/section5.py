"""Section 5: the plans for three-level factors. What is printed about them is in `section5.toml`.

A theorem says that a plan exists. That its printed plan fails does not refute it, so the two are
separate claims, and the theorem is decided by a witness or by an argument that none can exist.
"""

from functools import partial

from proofs_check.claims.claim import Claim, Method
from proofs_check.claims.claim_file import PlanClaim
from proofs_check.claims.subject import Subject
from proofs_check.methods.fractions import check_least_runs
from proofs_check.paper.printed import printed
from proofs_check.paper.witnesses import Existence, check_supplement, witnesses
from verifier.plans.model import read_model


def _existence(claim_id: str, statement: str, demand: Existence, printed_plan: str | None = None) -> Claim:
    witness, part = witnesses().get(claim_id), printed().plans[printed_plan][0] if printed_plan else None
    df = 2 * (demand.factors**2 - demand.spared - bool(demand.confounded))
    size = rf"m = {demand.factors},\; b = {demand.blocks},\; k = 4"
    formula = rf"\exists\, P,\; {size}: \quad \operatorname{{rank}} = {df}"
    checks = {Method.EXACT: partial(demand.check, witness, part)}
    return PlanClaim(claim_id, statement, checks, formula, subject=witness.subject if witness else None)


def _theorems() -> list[Claim]:
    parts = printed().plans["V(P6)"]
    plan_5_4 = Subject("V(P6)", parts, read_model(parts[0].start.factors))
    return [
        _existence(
            "thm-5.1",
            "Some inter-class orthogonal 3^3 plan in 6 blocks of four estimates every effect.",
            Existence(factors=3, blocks=6, inter_class=True),
            "V(P3)",
        ),
        _existence(
            "thm-5.2",
            "Some inter-class orthogonal 3^4 plan in 18 blocks of four estimates every effect.",
            Existence(factors=4, blocks=18, inter_class=True),
            "V(P)",
        ),
        _existence(
            "thm-5.3",
            "Some inter-class orthogonal 3^5 plan in 18 blocks of four confounds DE^2 and estimates "
            "every other effect.",
            Existence(factors=5, blocks=18, confounded="DE^2", inter_class=True),
            "V(P5)",
        ),
        _existence(
            "thm-5.4",
            "Some inter-class orthogonal 3^6 plan (printed as 3^5) in 18 blocks of four estimates every "
            "effect if nine interactions are absent.",
            Existence(factors=6, blocks=18, spared=9, inter_class=True),
            "V(P6)",
        ),
        Claim(
            "thm-5.5",
            "With some 6 more blocks of four, the printed 3^6 plan estimates all but one interaction.",
            {Method.EXACT: partial(check_supplement, plan_5_4, 6, len(plan_5_4.effects) - 1)},
            r"\exists\, Q,\; b = 6,\; k = 4: \quad \operatorname{rank}(V(P^6) \cup Q) \geq 70",
            replacement="beyond-3^6",
        ),
    ]


def claims() -> list[Claim]:
    """The start plans, each theorem before its printed plan, and the remarks, which are numbered 4.x."""
    remarks = [
        Claim(
            "rem-4.2",
            "A plan of resolution V needs 81 runs, for 3^4 and for 3^5.",
            {Method.EXHAUSTIVE: partial(check_least_runs, 3, [4, 5], 5, 81)},
            r"n_V(3^4) = n_V(3^5) = 81",
        ),
        Claim(
            "rem-4.4",
            "A plan of resolution V for 3^6 needs 243 runs.",
            {Method.EXHAUSTIVE: partial(check_least_runs, 3, [6], 5, 243)},
            r"n_V(3^6) = 243",
        ),
    ]
    everything = [*_theorems(), *printed().claims, *remarks]
    return sorted(
        everything, key=lambda c: (c.id.startswith("rem"), "" if c.id.startswith("start") else c.id[:7])
    )


def further_claims() -> list[Claim]:
    """What the paper's method can do beyond its theorems."""
    beyond = [
        _existence(
            f"beyond-3^{m}", f"Some 3^{m} plan in {b} blocks of four estimates every effect.", Existence(m, b)
        )
        for m, b in {5: 18, 6: 24}.items()
    ]
    fewest = [
        _existence(
            f"fewest-blocks-3^{m}",
            f"For 3^{m}, {b} blocks of four can estimate every effect, and no fewer can.",
            Existence(m, b, fewest=True),
        )
        for m, b in {3: 6, 4: 11, 5: 17, 6: 24}.items()
    ]
    return beyond + fewest
