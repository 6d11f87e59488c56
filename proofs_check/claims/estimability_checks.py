"""What a manuscript says that a plan can estimate, checked by exact ranks."""

import itertools
from collections.abc import Sequence

from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.subject import Subject
from verifier.analysis import exact
from verifier.analysis.summary import Analysis
from verifier.plans.effect import Effect
from verifier.report.text import braces, count, listing

_MOST_SUBSETS = 20_000
_MOST_SHOWN = 6


def rank_evidence(analysis: Analysis, about: Sequence[Effect] | None = None) -> list[str]:
    """The rank, the classes that fall short, and combinations of contrasts that vanish within blocks."""
    evidence = [f"The rank is {analysis.rank} of {analysis.model_df}"]
    short = [
        f"{braces(names, 6)} holds {rank} of its {df} df"
        for names, (rank, df) in zip(analysis.classes, analysis.class_ranks, strict=True)
        if rank < df
    ]
    if len(short) > 3:
        evidence = [f"{evidence[0]}: {len(short)} orthogonal classes fall short.", f"{listing(short, 12)}."]
    else:
        whole = len(analysis.classes) == 1 and len(analysis.effects) > 6  # naming it would say nothing
        evidence[0] += f": {listing(short)}." if short and not whole else "."
    info, null = analysis.information, analysis.null_space
    vectors = [
        v for v in null.vectors if about is None or any(info.effects[i] in about for i in null.effects_in(v))
    ]
    # That one effect is confounded is plain to see, so combinations of several come first.
    for vector in sorted(vectors, key=lambda v: (len(null.effects_in(v)) == 1, len(v)))[:_MOST_SHOWN]:
        scores = []
        for i in null.effects_in(vector):
            weights = info.effects[i].coding.astype(object) @ [
                vector.get(column, 0) for column in info.ranges[i]
            ]
            scores.append(f"{info.effects[i].name} by ({', '.join(map(str, weights))})")
        if len(scores) <= 2 * _MOST_SHOWN:
            evidence.append(
                f"Score the levels of {listing(scores)}: the total is constant within every block."
            )
    return evidence


def check_rank(subject: Subject, rank: int) -> Finding:
    """The model has this rank."""
    return subject.settled(
        subject.analysis.rank == rank, rank_evidence(subject.analysis), [subject.rank_witness]
    )


def check_estimable(subject: Subject, effects: Sequence[Effect]) -> Finding:
    """Each of `effects` is estimable, with the whole model present."""
    analysis = subject.analysis
    lost = [e for e in effects if not analysis.effect(e).estimable]
    rank, *scores = rank_evidence(analysis, lost)
    if len(effects) < len(analysis.effects):
        rank = f"These effects have {sum(e.df for e in effects)} df. {rank}"
    answer = (
        f"Not estimable: {listing((e.name for e in lost), 24)}." if lost else "Each of them is estimable."
    )
    return subject.settled(not lost, [rank, *scores, answer], [subject.rank_witness])


def least_df(effects: Sequence[Effect], number: int, including: Sequence[Effect]) -> int:
    """The fewest df that `number` of the effects can have, if `including` are among them."""
    others = sorted(e.df for e in effects if e not in including)
    return sum(e.df for e in including) + sum(others[: number - len(including)])


def check_jointly_estimable(subject: Subject, number: int, including: Sequence[Effect]) -> Finding:
    """Some `number` effects, `including` among them, are estimable if all the others are absent."""
    analysis, needed = subject.analysis, least_df(subject.effects, number, including)
    rank, *scores = rank_evidence(analysis)
    evidence, assertions = [rank], [subject.rank_witness]
    if too_few := analysis.rank < needed:
        evidence = [f"{count(number, 'effect')} need {needed} df. {rank}"]
    most = _most_estimable(analysis, including)
    if most is None and not too_few:
        reason = f"The rank allows it, but there are over {_MOST_SUBSETS:,} sets of effects to try."
        return Finding(Verdict.UNDECIDED, subject.scope, (reason, *evidence))
    if most is not None:
        among = f" that includes {braces(e.name for e in including)}" * bool(including)
        evidence.insert(
            too_few, f"The largest set{among} that is estimable by itself has {count(most, 'effect')}."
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
    whole += f": {braces(estimable, 24)}." if estimable else "."
    if lost := [e.name for e in including if not analysis.effect(e).estimable]:
        whole += f" {listing(lost, 12)} {'are' if lost[1:] else 'is'} not."
    return subject.settled(most is not None and most >= number, [*evidence, whole, *scores], assertions)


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
