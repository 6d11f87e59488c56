"""What a manuscript says about the relations between effects, checked against the plan."""

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np

from proofs_check.claims.finding import Finding
from proofs_check.claims.subject import Subject
from verifier.analysis.relations import defect, is_aliased, is_confounded, is_otb
from verifier.plans.effect import Effect
from verifier.plans.model import read_model
from verifier.plans.plan import Plan
from verifier.report.text import braces, count, listing

Groups = Sequence[Sequence[Effect]]


def check_constant(subject: Subject, words: Sequence[Effect], *, within_blocks: bool) -> Finding:
    """Each word is constant on all runs, or within each block."""
    plan, where = subject.plan, "within each block" if within_blocks else "on all runs"
    groups = (
        plan if within_blocks else Plan.from_runs(plan.factors, plan.runs, np.zeros_like(plan.block_index))
    )
    wrong = [word for word in words if not is_confounded(groups, word)]
    evidence = []
    for word in wrong:
        levels = max((word.level_of(block) for block in groups.blocks), key=lambda found: len(set(found)))
        right = [e.name for e in read_model(plan.factors, word.term) if is_confounded(groups, e)]
        taken = listing(map(str, np.unique(levels)))
        shown = f"{word.name} is not constant {where}: it takes the levels {taken}."
        evidence.append(shown + (f" On the same factors, {listing(right)} is." if right else ""))
    over = "block" if within_blocks else "plan"
    assertions = [
        {"kind": "constant", "effect": e, "over": over, "holds": not wrong}
        for e in subject.json(wrong or words)
    ]
    return subject.settled(
        not wrong, evidence or [f"{braces(w.name for w in words)}: each is constant {where}."], assertions
    )


def check_pairs(subject: Subject, pairs: Sequence[tuple[Effect, Effect]], *, otb: bool) -> Finding:
    """Each pair is OTB, or each is not."""
    wrong = [pair for pair in pairs if is_otb(subject.plan, *pair) != otb]
    evidence = [
        _not_otb(subject, d, e) if otb else f"{d.name} and {e.name} are OTB: N = L K⁻¹ L′ in every entry."
        for d, e in wrong
    ]
    holds = otb != bool(wrong)
    assertions = [{"kind": "otb", "effects": subject.json(pair), "holds": holds} for pair in wrong or pairs]
    summary = f"N − L K⁻¹ L′ is {'' if otb else 'not '}zero for each of {count(len(pairs), 'pair')}."
    return subject.settled(not wrong, evidence or [summary], assertions)


def _not_otb(subject: Subject, d: Effect, e: Effect) -> str:
    difference = defect(subject.plan, d, e)
    p, q = np.argwhere(difference != 0)[0]
    return f"{d.name} and {e.name} are not OTB: N − L K⁻¹ L′ has {difference[p, q]} at ({p}, {q})."


def _unlisted(subject: Subject, classes: Groups) -> list[Effect]:
    """The effects that are in no class. Those that are confounded with blocks need none."""
    listed = set(itertools.chain(*classes))
    return [e for e in subject.effects if e not in listed and not is_confounded(subject.plan, e)]


def _repeats(classes: Groups) -> list[str]:
    repeated = [e.name for e, times in Counter(itertools.chain(*classes)).items() if times > 1]
    return [f"Listed more than once: {listing(repeated)}."] if repeated else []


def check_alias_classes(subject: Subject, classes: Groups) -> Finding:
    """Each listed group is a whole alias class, and no other effects are aliased."""
    plan, faults = subject.plan, _repeats(classes)
    for first, *others in classes:
        if strangers := [e.name for e in others if not is_aliased(plan, first, e)]:
            them = "them" if strangers[1:] else "it"
            faults.append(f"{first.name} is listed with {listing(strangers)}, but not aliased with {them}.")
    counted = {e.name for e in itertools.chain(_unlisted(subject, classes), *classes)}
    actual = [
        kept for group in subject.analysis.aliases if len(kept := [n for n in group if n in counted]) > 1
    ]
    listed = [{e.name for e in group} for group in classes]
    faults += [
        f"{braces(group)} are aliased, but are not listed together."
        for group in actual
        if not any(printed.issuperset(group) for printed in listed)
    ]
    found = (
        f"The alias classes are {', '.join(map(braces, actual))}."
        if actual
        else "No two effects are aliased."
    )
    return subject.settled(
        not faults, [*faults, found], [subject.classes_witness("alias", classes, holds=not faults)]
    )


def check_orthogonal_classes(subject: Subject, classes: Groups) -> Finding:
    """The classes partition the model, and effects of different classes are OTB."""
    faults = _repeats(classes)
    if missing := _unlisted(subject, classes):
        faults.insert(0, f"Left out: {listing(e.name for e in missing)}.")
    times = Counter(itertools.chain(*classes))
    home = {e: k for k, group in enumerate(classes, 1) for e in group if times[e] == 1}
    linked, effects = subject.analysis.information.linked, subject.effects
    pairs = [(effects[i], effects[j]) for i, j in np.argwhere(np.triu(linked, 1))]
    straddling = [(d, e) for d, e in pairs if d in home and e in home and home[d] != home[e]]
    while straddling:  # the effect in most such pairs is the misplaced one
        stray = Counter(itertools.chain(*straddling)).most_common(1)[0][0]
        other = next(d if e == stray else e for d, e in straddling if stray in (d, e))
        place = f"{stray.name} is put in class {home[stray]}, but is tied to class {home[other]}."
        faults.append(f"{place} {_not_otb(subject, stray, other)}")
        straddling = [pair for pair in straddling if stray not in pair]
    found = f"The finest orthogonal classes are {', '.join(map(braces, subject.analysis.classes))}."
    assertion = subject.classes_witness("orthogonal", classes, holds=not faults)
    return subject.settled(not faults, [*faults, found], [assertion])
