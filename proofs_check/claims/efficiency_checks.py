"""What a manuscript says of how well a plan estimates, and that no other does better."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from proofs_check.claims.finding import Finding
from proofs_check.claims.lists import Lists
from proofs_check.claims.subject import Subject
from verifier.analysis import efficiency_factors as spectrum
from verifier.analysis.bounds import model_bound
from verifier.analysis.optimality import prove_optimal
from verifier.analysis.properties import exact_a_efficiency, exact_determinant
from verifier.analysis.summary import Analysis, analyse
from verifier.errors import OtbError
from verifier.plans.effect import Effect
from verifier.plans.plan import only_runs
from verifier.plans.terms import effects_of_term
from verifier.report.certificate import optimal_assertion
from verifier.wording import listing

_MOST_DF = 250  # of a matrix that the checker can invert exactly in minutes
_EFFORTS = (5, 100)


def check_efficiency(subject: Subject, stated: Mapping[Effect, Sequence[Fraction]]) -> Finding:
    """Each effect has these efficiency factors, one for each df and in any order."""
    alone = {effect: analyse(subject.plan, [effect]) for effect in stated}
    faults = {effect: _fault(alone[effect], stated[effect]) for effect in stated}
    wrong = [effect for effect in stated if faults[effect]]
    evidence = [faults[effect] for effect in wrong]
    evidence += [
        f"On average it is about {stated[e][0]}; for that, say a_efficiency with the model {e.name}."
        for e in wrong
        if all(x and math.isclose(x, alone[e].a_efficiency) for x in stated[e])
    ]
    evidence = evidence or ["Each is the information after blocks, relative to the same runs without blocks."]
    lists = Lists()
    checked = lists.listing(f"{e.name} has {_factors(stated[e], lists.listing)}" for e in stated)
    if len(stated) > 1:
        checked = f"each taken by itself, {checked}"
    parts = {e: [e] if e.coefficients else effects_of_term(subject.plan.factors, e.factors) for e in stated}
    classes = analyse(subject.plan, [*subject.effects, *itertools.chain(*parts.values())]).classes
    own = {e: {part.name for part in parts[e]} for e in stated}
    if tied := [e.name for e in stated if any(own[e] & {*c} and {*c} - own[e] for c in classes)]:
        are = "are" if tied[1:] else "is"
        checked += f"\n(this ignores that {lists.listing(tied)} {are} not OTB with every other effect)"
    assertions = [
        {"kind": "efficiency", "effect": written, "factors": list(map(str, stated[e])), "holds": not wrong}
        for e, written in zip(wrong or stated, subject.json(wrong or stated), strict=True)
    ]
    return subject.settled(not wrong, checked, [*evidence, *lists.in_full], assertions)


def _fault(alone: Analysis, stated: Sequence[Fraction]) -> str:
    """Why these are not the factors of the one effect of an analysis, or nothing. Exact ranks decide."""
    (effect,) = alone.information.effects
    for value, times in Counter(stated).items():
        if (found := spectrum.multiplicity(alone.information, 0, value)) == times:
            continue
        factors = spectrum.efficiency_factors(alone.information, 0)
        if effect.df <= spectrum.EXACT_DF or all(isinstance(x, Fraction) for x in factors):
            return f"{effect.name} has {_factors(factors)}, not {_factors(stated)}."
        return (
            f"{effect.name} has efficiency {value} on {found} df, not on {times}. "
            f"Its factors run from about {float(factors[-1]):.4f} to {float(factors[0]):.4f}."
        )
    return ""


def _factors(values: Iterable[Fraction | float], listed: Callable[[Iterable[str]], str] = listing) -> str:
    """Any float among them must be known to be irrational."""
    shown = Counter(str(x) if isinstance(x, Fraction) else f"{x:.4f} (irrational)" for x in values)
    if len(shown) == 1:
        value, df = shown.popitem()
        return f"efficiency {value} on all {df} df" if df > 1 else f"efficiency {value}"
    return "efficiency " + listed(f"{value} on {df} df" for value, df in shown.items())


def check_a_efficiency(subject: Subject, stated: Fraction) -> Finding:
    """p / trace((C/n)⁻¹) is this fraction."""
    analysis, checked = subject.analysis, f"the A efficiency is exactly {stated}"
    if (found := exact_a_efficiency(analysis, _MOST_DF)) is None:
        about = (
            f"It is about {analysis.a_efficiency:.6f}, but the model is too large for an exact value: "
            f"the limit is the work of inverting {_MOST_DF} df, and a fraction of about 4,200 digits."
        )
        return subject.undecided(checked, [about])
    evidence = [f"The A efficiency is {found}, about {float(found):.6f}."]
    if not found:
        evidence = [f"The A efficiency is 0, for the rank is only {analysis.rank} of {analysis.model_df}."]
    elif any(len(set(np.bincount(column).tolist())) > 1 for column in subject.plan.runs.T):
        evidence.append(
            "Levels are unequally replicated. The figure is relative to an equally replicated plan, and "
            "so is not the harmonic mean of the efficiency factors."
        )
    assertion = {"kind": "a-efficiency", "model": subject.json(subject.effects), "value": str(found)}
    return subject.settled(found == stated, checked, evidence, [assertion])


def check_optimal(subject: Subject, criterion: str) -> Finding:
    """No plan with the same factors and block sizes is better. Only a better one refutes this."""
    analysis, model = subject.analysis, subject.json(subject.effects)
    name = "universally optimal" if criterion == "universally" else f"{criterion}-optimal"
    checked = f"the plan is {name} among all with the same factors and block sizes"
    if proof := prove_optimal(analysis, criterion):
        evidence = [f"It is {proof.name}, {proof.reason}."]
        return subject.settled(True, checked, evidence, [optimal_assertion(model, proof)])
    criteria = ["D", "A"] if criterion == "universally" else [criterion]
    for by in criteria:
        for rival in _rivals(subject, by):
            if _is_better(rival, analysis, by):
                ours, theirs = _apart(_efficiency(analysis, by), _efficiency(rival, by))
                evidence = [
                    f"A plan of the same size has {by} efficiency {theirs}, against {ours}.",
                    f"Its blocks, in coded levels, are {rival.plan}.",
                ]
                blocks = [block.tolist() for block in rival.plan.blocks]
                assertion = {"kind": "better", "model": model, "criterion": by, "blocks": blocks}
                return subject.settled(False, checked, evidence, [assertion])
    return subject.undecided(checked, [_distance(subject, criteria[0])])


def _rivals(subject: Subject, criterion: str) -> Iterator[Analysis]:
    """What the search finds at a fixed effort and seed, for the blocks of each size with the others kept."""
    from verifier.search.find import augment_plan, find_plan

    plan = subject.plan
    for effort, (k, b) in itertools.product(_EFFORTS, Counter(plan.block_sizes.tolist()).most_common(3)):
        kept = np.flatnonzero(plan.block_sizes[plan.block_index] != k).tolist()
        options: dict[str, Any] = {"model": subject.effects, "criterion": criterion, "effort": effort}
        with suppress(OtbError):  # none exists, none was found, or the search does not go that far
            if kept:
                found = augment_plan(only_runs(plan, kept), blocks=b, block_size=k, **options)
            else:
                found = find_plan(None, plan.factors, blocks=b, block_size=k, **options)
            if found.interrupted:
                raise KeyboardInterrupt
            yield analyse(found.plan, subject.effects)


def _efficiency(analysis: Analysis, criterion: str) -> float:
    return analysis.d_efficiency if criterion == "D" else analysis.a_efficiency


def _is_better(rival: Analysis, analysis: Analysis, criterion: str) -> bool:
    if criterion == "D":
        return exact_determinant(rival) > exact_determinant(analysis)
    theirs, ours = (exact_a_efficiency(each, _MOST_DF) for each in (rival, analysis))
    return theirs is not None and ours is not None and theirs > ours


def _apart(low: float, high: float) -> tuple[str, str]:
    """With enough decimals to tell them apart."""
    places = next((n for n in range(4, 15) if round(low, n) != round(high, n)), 15)
    return f"{low:.{places}f}", f"{high:.{places}f}"


def _distance(subject: Subject, criterion: str) -> str:
    """Without a sharper bound, that of an unblocked full factorial serves."""
    room, df = len(subject.plan) - len(subject.plan.block_labels), subject.analysis.model_df
    if room < df:
        return f"No plan of this size estimates the model, which has {df} df: its blocks leave only {room}."
    k, *others = set(subject.plan.block_sizes.tolist())
    bound = None if others else model_bound(subject.plan.factors, subject.effects, k, criterion)
    own, most = _efficiency(subject.analysis, criterion), bound.value if bound else 1
    return (
        f"No argument proves it, and no plan was shown to be better. Its {criterion} efficiency is "
        f"{own:.4f}, and no plan passes {most:.4f}: it is {max(0, 1 - own / most):.2%} below that bound."
    )
