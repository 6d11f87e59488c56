"""Statements of Section 4 over all subspaces, all a and b, and all α and β.

The sweep counts points. A statement about plans sees (V, a, b) only through that table of counts,
and a sweep meets few distinct tables, so the symbolic method settles each table for every plan.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods import symbolic
from proofs_check.methods.situation import Situation
from proofs_check.methods.statements import AliasRule, CountLemma, Identity, cases_at
from proofs_check.methods.sweep.expectation import representatives
from proofs_check.methods.sweep.run import Sweep, sweep
from proofs_check.methods.sweep.shards import Space
from verifier.geometry.subspace import Subspace, echelon_bases
from verifier.report.text import count, listing

LARGEST_GENERIC_FIELD = 13  # the generic plan's identities grow as s^6


def sweep_of(lemma: CountLemma, space: Space, setting: Setting, **options: Any) -> Sweep:
    """The sweep of one space. It runs once in a setting, with the options of the first call."""
    return setting.once((lemma, space), partial(sweep, lemma, space, progress=setting.progress, **options))


def _sweeps(lemma: CountLemma, setting: Setting) -> list[Sweep]:
    return [sweep_of(lemma, Space(s, m), setting) for s, m in setting.spaces]


def _scope(spaces: Iterable[tuple[int, int]]) -> str:
    lengths: dict[int, list[int]] = {}
    for s, m in spaces:
        lengths.setdefault(s, []).append(m)
    reach = "up to" if any(len(ms) > 1 for ms in lengths.values()) else "in"
    return f"all V, a and b {reach} {listing(f'{s}^{max(ms)}' for s, ms in lengths.items())}"


def _met(sweeps: Sequence[Sweep]) -> Iterator[tuple[Situation, int]]:
    """A representative of each table that was met, with the number of (V, a, b) that have it."""
    met: Counter[tuple[int, int, int]] = Counter()
    for done in sweeps:
        met.update({(done.space.s, t, kind): n for (t, kind), n in done.pairs.items()})
    return ((representatives(s, t)[kind], n) for (s, t, kind), n in sorted(met.items()))


def _skipped(sweeps: Sequence[Sweep], scope: str) -> Finding | None:
    for done in sweeps:
        if not done.complete:
            return Finding(Verdict.UNDECIDED, scope, (f"The sweep of {done.space} missed some cells.",))
    return None


def check_counts(lemma: CountLemma, part: str | None, setting: Setting) -> Finding:
    """One part of a count lemma against counted points; with None, that its cases partition the cells."""
    sweeps, scope = _sweeps(lemma, setting), _scope(setting.spaces)
    for done in sweeps:
        for found in done.mismatches:
            space = done.space
            (basis,) = echelon_bases(space.s, space.m, found.t, found.subspace, found.subspace + 1)
            x = Situation.of(
                Subspace(space.s, basis, m=space.m), space.vector(found.a), space.vector(found.b)
            )
            for case in cases_at(lemma, x, x.F[found.alpha], x.F[found.beta]):
                if part in (None, case.part) and case.size(x.s, x.t) != found.counted:
                    said = f"{case.label} says {case.size(x.s, x.t)} points, but there are {found.counted}"
                    return Finding(
                        Verdict.REFUTED, scope, (f"For {x}, α = {found.alpha}, β = {found.beta}: {said}.",)
                    )
    hits = {case.label: 0 for case in lemma if part in (None, case.part)}
    for x, triples in _met(sweeps):
        for alpha, beta in x.cells:
            cases = cases_at(lemma, x, alpha, beta)
            if part is None and len({case.part for case in cases}) != 1:
                spoken = listing(case.label for case in cases) or "no case"
                return Finding(Verdict.REFUTED, scope, (f"For {x}, α = {alpha}, β = {beta}: {spoken}.",))
            for label in hits.keys() & {case.label for case in cases}:
                hits[label] += triples
    if (skipped := _skipped(sweeps, scope)) is not None:
        return skipped
    tally = f"Cells by case: {'; '.join(f'{label} {n:,}' for label, n in hits.items())}."
    if missed := [label for label, n in hits.items() if not n]:
        return Finding(Verdict.UNDECIDED, scope, (f"Never met in this range: {listing(missed)}.", tally))
    subspaces, cells = sum(done.subspaces.total() for done in sweeps), sum(done.cells for done in sweeps)
    visited = (
        f"Points were counted in {count(cells, 'cell')} of {count(subspaces, 'subspace')}, "
        "which in every space and dimension is the Gaussian binomial."
    )
    return Finding(Verdict.VERIFIED, scope, (tally, visited))


def check_identity(identity: Identity, lemma: CountLemma, setting: Setting) -> Finding:
    """An identity on the generic plan, for every table of the sweeps that confirmed `lemma`."""
    how = "A polynomial identity on the generic plan"
    return _for_each_table(identity.when, partial(symbolic.break_identity, identity), how, lemma, setting)


def check_alias_rule(rule: AliasRule, lemma: CountLemma, setting: Setting) -> Finding:
    """An alias rule, likewise. A table matters only through its occupied cells, so those are tried once."""

    def fault(x: Situation) -> str | None:
        key = rule, x.s, x.ratios, (x.table > 0).tobytes()
        return setting.once(key, partial(symbolic.break_alias_rule, rule, x))

    how = "Checked on the generic expansion for all pairs of runs, which decide aliasing,"
    return _for_each_table(rule.when, fault, how, lemma, setting)


def _for_each_table(
    when: Callable[[Situation], bool],
    fault: Callable[[Situation], str | None],
    how: str,
    lemma: CountLemma,
    setting: Setting,
) -> Finding:
    sweeps, scope = _sweeps(lemma, setting), f"every plan, {_scope(setting.spaces)}"
    if max(s for s, _ in setting.spaces) > LARGEST_GENERIC_FIELD:
        return Finding(
            Verdict.UNDECIDED, scope, (f"The generic plan goes up to s = {LARGEST_GENERIC_FIELD}.",)
        )
    if any(done.mismatches for done in sweeps):
        return Finding(Verdict.UNDECIDED, scope, ("The counted tables are not those of the count lemma.",))
    met = [(x, triples) for x, triples in _met(sweeps) if when(x)]
    for x, _ in met:
        if found := fault(x):
            return Finding(Verdict.REFUTED, scope, (f"For {x}, {found}",))
    if (skipped := _skipped(sweeps, scope)) is not None:
        return skipped
    if not met:
        return Finding(Verdict.UNDECIDED, scope, ("Its hypothesis was never met in this range.",))
    covered = f"{sum(triples for _, triples in met):,} triples (V, a, b)"
    return Finding(
        Verdict.VERIFIED, scope, (f"{how} for the {count(len(met), 'count table')} of {covered}.",)
    )
