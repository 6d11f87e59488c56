"""That no other plan does better."""

import itertools
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from proofs_check.claims.assertions.assertion import Assertion
from proofs_check.claims.assertions.efficiency import MOST_DF
from proofs_check.claims.assertions.reader import Reader
from proofs_check.claims.finding import Finding
from proofs_check.claims.subject import Subject
from verifier.analysis.bounds import model_bound
from verifier.analysis.optimality import CRITERIA, prove_optimal
from verifier.analysis.properties import exact_a_efficiency, exact_determinant
from verifier.analysis.summary import Analysis, analyse
from verifier.errors import OtbError
from verifier.plans.plan import only_runs
from verifier.report.certificate import optimal_assertion

_EFFORTS = (5, 100)


@dataclass(frozen=True)
class Optimal(Assertion):
    """No plan with the same factors and block sizes is better. Only a better one refutes this."""

    criterion: str

    @classmethod
    def read(cls, reader: Reader, key: str) -> Self:
        reader.require_blocks(key)
        if (criterion := reader.entries.values[key]) not in CRITERIA:
            raise reader.entries.error(key, f'expected "D", "A" or "universally", found {criterion!r:.80}')
        return cls(reader.subject, criterion)

    def check(self) -> Finding:
        analysis, model = self.subject.analysis, self.subject.json(self.subject.effects)
        name = "universally optimal" if self.criterion == "universally" else f"{self.criterion}-optimal"
        checked = f"the plan is {name} among all with the same factors and block sizes"
        if proof := prove_optimal(analysis, self.criterion):
            evidence = [f"It is {proof.name}, {proof.reason}."]
            return self.subject.settled(True, checked, evidence, [optimal_assertion(model, proof)])
        criteria = ["D", "A"] if self.criterion == "universally" else [self.criterion]
        for by in criteria:
            for rival in _rivals(self.subject, by):
                if _is_better(rival, analysis, by):
                    ours, theirs = _apart(_efficiency(analysis, by), _efficiency(rival, by))
                    evidence = [
                        f"A plan of the same size has {by} efficiency {theirs}, against {ours}.",
                        f"Its blocks, in coded levels, are {rival.plan}.",
                    ]
                    blocks = [block.tolist() for block in rival.plan.blocks]
                    assertion = {"kind": "better", "model": model, "criterion": by, "blocks": blocks}
                    return self.subject.settled(False, checked, evidence, [assertion])
        return self.subject.undecided(checked, [_distance(self.subject, criteria[0])])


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
    theirs, ours = (exact_a_efficiency(each, MOST_DF) for each in (rival, analysis))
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
