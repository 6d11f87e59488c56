"""What a manuscript says that a plan can estimate, checked by exact ranks."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from proofs_check.claims.finding import Finding
from proofs_check.claims.lists import Lists, names
from proofs_check.claims.subject import Subject, parts_of
from verifier.analysis import exact
from verifier.analysis.summary import Analysis
from verifier.plans.effect import Effect
from verifier.wording import count, listing

_MOST_SUBSETS = 20_000
_EXAMPLES = 6


def rank_evidence(analysis: Analysis, about: Sequence[Effect] | None = None) -> list[str]:
    """The rank, every class that falls short, and some combinations of contrasts that vanish in blocks."""
    rank = f"The rank is {analysis.rank} of {analysis.model_df}"
    short = [
        f"{names(members)} holds {held} of its {df} df"
        for members, (held, df) in zip(analysis.classes, analysis.class_ranks, strict=True)
        if held < df
    ]
    if len(short) > 3:
        evidence = [f"{rank}: {len(short)} orthogonal classes fall short.", f"{listing(short)}."]
    elif short and len(analysis.classes) == 1 and len(analysis.effects) > 6:
        evidence = [f"{rank}, and all {len(analysis.effects)} effects form one orthogonal class."]
    else:
        evidence = [f"{rank}: {listing(short)}." if short else f"{rank}."]
    info, null = analysis.information, analysis.null_space
    vectors = [
        v for v in null.vectors if about is None or any(info.effects[i] in about for i in null.effects_in(v))
    ]
    examples = []
    # That one effect is confounded is plain to see, so combinations of several come first.
    for vector in sorted(vectors, key=lambda v: (len(null.effects_in(v)) == 1, len(v)))[:_EXAMPLES]:
        scores = []
        for i in null.effects_in(vector):
            weights = info.effects[i].coding.astype(object) @ [
                vector.get(column, 0) for column in info.ranges[i]
            ]
            scores.append(f"{info.effects[i].name} by ({', '.join(map(str, weights))})")
        if len(scores) <= 2 * _EXAMPLES:
            gone = "confounded with the units" if analysis.plan.units else "constant within every block"
            examples.append(f"Score the levels of {listing(scores)}: the total is {gone}.")
    if 0 < len(examples) < len(vectors):
        lost = analysis.model_df - analysis.rank
        examples.insert(0, f"Scores follow for {len(examples)} of the {lost} df that are lost, as examples.")
    return evidence + examples


def check_rank(subject: Subject, rank: int) -> Finding:
    """The model has this rank."""
    analysis = subject.analysis
    first, *others = rank_evidence(analysis)
    room = analysis.rank + analysis.residual_df
    used = f"The plan has {room} df within blocks. The model takes {analysis.rank} of them"
    evidence = [first, f"{used}, and leaves {analysis.residual_df} to error.", *others]
    checked = f"the rank is {rank} after blocks"
    return subject.settled(analysis.rank == rank, checked, evidence, [subject.rank_witness])


def check_estimable(subject: Subject, effects: Sequence[Effect]) -> Finding:
    """Each of `effects` is estimable, with the whole model present."""
    analysis = subject.analysis
    lost = [e for e in effects if not analysis.effect(e).estimable]
    rank, *more = rank_evidence(analysis, lost)
    checked, lists = "every effect is estimable", Lists()
    if len(effects) < len(analysis.effects):
        rank = f"These effects have {sum(e.df for e in effects)} df. {rank}"
        checked = f"{lists.each_is(effects)} estimable"
    answer = f"Not estimable: {listing(e.name for e in lost)}." if lost else f"So {checked}."
    return subject.settled(not lost, checked, [rank, *more, answer, *lists.in_full], [subject.rank_witness])


def check_estimable_except(subject: Subject, spared: Sequence[Effect]) -> Finding:
    """Every effect that is not `spared` is estimable. The others may be too."""
    lists = Lists()
    checked = f"every effect is estimable, except perhaps {lists.listing(spared)}"
    if not (effects := [e for e in subject.effects if e not in spared]):
        reason = "Every effect of the model is excepted, so there is nothing to check."
        return subject.undecided(checked, [reason, *lists.in_full])
    found = check_estimable(subject, effects)
    needless = [e.name for e in spared if subject.analysis.effect(e).estimable]
    note = [f"Excepted, but estimable all the same: {listing(needless)}."] if needless else []
    return replace(found, evidence=(*found.evidence, *note, *lists.in_full), checked=checked)


def check_not_estimable(subject: Subject, effects: Sequence[Effect]) -> Finding:
    """Each of `effects` loses at least one df, with the whole model present. Others may too."""
    parts = {e: parts_of(e, subject.effects) for e in effects}
    found = {part: subject.analysis.effect(part) for own in parts.values() for part in own}
    estimable = [e.name for e, own in parts.items() if all(found[part].estimable for part in own)]
    evidence = [f"Estimable all the same: {listing(estimable)}."] if estimable else []
    kept = listing(f"{e.estimable_df} of {e.df} for {e.name}" for e in found.values())
    evidence += [f"Estimable df: {kept}.", *rank_evidence(subject.analysis, list(found))]
    partly = any(e not in found or 0 < found[e].estimable_df < e.df for e in effects)
    lists = Lists()
    checked = f"{lists.each_is(effects)} not estimable{' in full' if partly else ''}"
    return subject.settled(not estimable, checked, [*evidence, *lists.in_full], [subject.rank_witness])


def least_df(effects: Sequence[Effect], number: int, including: Sequence[Effect]) -> int:
    """The fewest df that `number` of the effects can have, if `including` are among them."""
    others = sorted(e.df for e in effects if e not in including)
    return sum(e.df for e in including) + sum(others[: number - len(including)])


def check_jointly_estimable(subject: Subject, number: int, including: Sequence[Effect]) -> Finding:
    """Some `number` effects, `including` among them, are estimable if all the others are absent."""
    analysis, needed = subject.analysis, least_df(subject.effects, number, including)
    rank, *details = rank_evidence(analysis)
    evidence, assertions = [rank, *details], [subject.rank_witness]
    lists = Lists()
    among = f", {lists.names(including)} among them," if including else ""
    checked = f"some set of {count(number, 'effect')}{among} is estimable if the others are absent"
    if too_few := analysis.rank < needed:
        evidence[0] = f"{count(number, 'effect')} need {needed} df. {rank}"
    most = _most_estimable(analysis, including)
    if most is None and not too_few:
        reason = f"The rank allows it, but there are over {_MOST_SUBSETS:,} sets of effects to try."
        return subject.undecided(checked, [reason, *evidence, *lists.in_full])
    if most is not None:
        with_them = f" that includes {names(including)}" * bool(including)
        largest = f"The largest set{with_them} that is estimable by itself has {count(most, 'effect')}."
        evidence.insert(
            len(evidence) * too_few, largest if most else f"There is no estimable set{with_them}."
        )
        assertions.append(
            {
                "kind": "most-estimable",
                "model": subject.json(subject.effects),
                "including": subject.json(including),
                "over": "all subsets of each orthogonal class",
                "most": most,
            }
        )
    estimable = [effect.name for effect in analysis.effects if effect.estimable]
    whole = f"With every effect present, {len(estimable)} of {len(analysis.effects)} are estimable"
    whole += f": {names(estimable)}." if estimable else "."
    if lost := [e.name for e in including if not analysis.effect(e).estimable]:
        whole += f" {listing(lost)} {'are' if lost[1:] else 'is'} not."
    holds = most is not None and most >= number
    return subject.settled(holds, checked, [*evidence, whole, *lists.in_full], assertions)


def _most_estimable(analysis: Analysis, including: Sequence[Effect]) -> int | None:
    """The size of the largest such set, 0 if there is none, and None if there are too many sets to try."""
    info, classes = analysis.information, analysis.null_space.classes
    short = [members for members, (rank, df) in zip(classes, analysis.class_ranks, strict=True) if rank < df]
    if sum(2 ** len(members) for members in short) > _MOST_SUBSETS:
        return None
    most = len(info.effects)
    for members in short:
        kept = [i for i in members if info.effects[i] in including]
        free = [i for i in members if i not in kept]
        subsets = ([*kept, *c] for n in range(len(free), -1, -1) for c in itertools.combinations(free, n))
        best = next((c for c in subsets if exact.rank(info.among(c)) == len(info.columns(c))), None)
        if best is None:
            return 0
        most -= len(members) - len(best)
    return most
