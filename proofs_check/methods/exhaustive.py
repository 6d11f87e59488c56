"""Statements of Section 4 over all subspaces, all a and b, and all α and β.

The sweep counts points. A statement sees (V, a, b) only through that table of counts, and a sweep
meets few distinct tables, so each is settled once, for every plan, on a triple that has it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

from proofs_check.claims import claim
from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods.aliasing import occupancies, try_alias_rule
from proofs_check.methods.generic import generic_expansion
from proofs_check.methods.opaque import Unanswerable
from proofs_check.methods.situation import Triple
from proofs_check.methods.statements import AliasRule, CountLemma, Identity, Occupancy, cases_at, cases_of
from proofs_check.methods.sweep.against_galois import CrossCheck, cross_check
from proofs_check.methods.sweep.expectation import representatives
from proofs_check.methods.sweep.run import Sweep, sweep
from proofs_check.methods.sweep.shards import Mismatch, Space
from proofs_check.methods.trial import Doubt, Tally, Trial, attempt, by_field, name_spaces
from verifier.geometry.subspace import Subspace, echelon_bases
from verifier.wording import count, listing

LARGEST_GENERIC_FIELD = 13  # the generic plan's identities grow as s^6


class _Table(NamedTuple):
    """A table of counts that was met in a space: a triple that has it, and how many of the space do."""

    space: claim.Space
    triple: Triple
    triples: int


def sweep_of(lemma: CountLemma, space: Space, setting: Setting, **options: Any) -> Sweep:
    """The sweep of one space. It runs once in a setting, with the options of the first call."""
    return setting.once((lemma, space), partial(sweep, lemma, space, progress=setting.progress, **options))


def _sweeps(lemma: CountLemma, setting: Setting) -> list[Sweep]:
    return [sweep_of(lemma, Space(s, m), setting) for s, m in setting.spaces]


def _against_galois(setting: Setting) -> CrossCheck:
    return setting.once(cross_check, partial(cross_check, setting.spaces, setting.seed))


def _tables(sweeps: Sequence[Sweep]) -> Iterator[_Table]:
    for done in sweeps:
        for (t, kind), triples in sorted(done.pairs.items()):
            yield _Table((done.space.s, done.space.m), representatives(done.space.s, t)[kind], triples)


def _start_tally(sweeps: Sequence[Sweep]) -> Tally[claim.Space]:
    tally: Tally[claim.Space] = Tally()
    for done in sweeps:
        doubt = None if done.complete else Doubt(f"The sweep of {done.space} missed some cells.")
        tally.enter(Trial(doubt=doubt), (done.space.s, done.space.m), times=0)
    return tally


def _try_mismatch(cases: CountLemma, space: Space, found: Mismatch) -> Trial:
    """A mismatch is recorded by its first triple. If these cases are right there, a later one is unknown."""
    (basis,) = echelon_bases(space.s, space.m, found.t, found.subspace, found.subspace + 1)
    triple = Triple(Subspace(space.s, basis, m=space.m), space.vector(found.a), space.vector(found.b))
    x, place = triple.situation, f"{triple}, α = {found.alpha}, β = {found.beta}"
    spoken = cases_at(cases, x, x.F[found.alpha], x.F[found.beta])
    for case in spoken:
        if (size := case.size(x.s, x.t)) != found.counted:
            return Trial(
                fault=f"For {place}: {case.label} says {size} points, but there are {found.counted}."
            )
    reason = f"For {place}, another case gives another count, which may hide a fault of this one."
    return Trial(doubt=Doubt(reason) if spoken else None)


def check_counts(lemma: CountLemma, part: str | None, setting: Setting) -> Finding:
    """One part of a count lemma against counted points; with None, that its cases partition the cells."""
    cases, asked = cases_of(lemma, part), f"all V, a and b {name_spaces(setting.spaces)}"
    try:
        sweeps = _sweeps(lemma, setting)
    except Unanswerable as error:
        return Finding(Verdict.UNDECIDED, asked, (str(error),))
    if not (galois := _against_galois(setting)).agrees:
        return Finding(Verdict.UNDECIDED, asked, (galois.evidence,))
    tally = _start_tally(sweeps)
    for done in sweeps:
        for found in done.mismatches:
            if (trial := _try_mismatch(cases, done.space, found)).fault:
                return Finding(Verdict.REFUTED, asked, (trial.fault,))
            tally.enter(trial, (done.space.s, done.space.m), times=0)
    for space, triple, triples in _tables(sweeps):
        for alpha, beta in triple.situation.cells:
            spoken = cases_at(cases, triple.situation, alpha, beta)
            if part is None and len({case.part for case in spoken}) != 1:
                labels = listing(case.label for case in spoken) or "no case"
                return Finding(Verdict.REFUTED, asked, (f"For {triple}, α = {alpha}, β = {beta}: {labels}.",))
            if spoken:
                tally.enter(Trial([f"{case.label} applied" for case in spoken]), space, triples)
    hits = "; ".join(f"{case.label} {tally.reached[f'{case.label} applied']:,}" for case in cases)
    subspaces, cells = sum(done.subspaces.total() for done in sweeps), sum(done.cells for done in sweeps)
    visited = f"Points were counted in {count(cells, 'cell')} of {count(subspaces, 'subspace')}"
    if all(done.complete for done in sweeps):
        visited += ", which in every space and dimension is the Gaussian binomial"
    return tally.finding(
        Verdict.VERIFIED,
        f"all V, a and b {name_spaces(tally.places)}",
        f"Cells by case: {hits}.",
        f"{visited}.",
        by_field(tally.held),
        galois.evidence,
        must_reach=[f"{case.label} applied" for case in cases],
    )


def check_identity(identity: Identity, lemma: CountLemma, setting: Setting) -> Finding:
    """An identity on the generic plan, for every table of the sweeps that confirmed `lemma`."""

    @cache
    def trial(triple: Triple) -> Trial:
        expansion = partial(setting.once, triple, partial(generic_expansion, triple))
        return attempt(identity.trial, triple.situation, expansion)

    how = "A polynomial identity on the generic plan, for every triple (V, a, b) that meets the hypothesis."
    return _for_each_table(lambda table: (trial(table.triple), table.triples), how, lemma, setting)


def check_alias_rule(rule: AliasRule, lemma: CountLemma, setting: Setting) -> Finding:
    """An alias rule, likewise. A case is a table of a space, with a set of occupied cells."""

    @cache
    def plans(s: int) -> list[Occupancy]:
        return [N for N in occupancies(s) if rule.given(N)]

    @cache
    def trial(triple: Triple) -> Trial:
        return attempt(try_alias_rule, rule, triple, plans(triple.situation.s))

    def examine(table: _Table) -> tuple[Trial, int]:
        (s, m), x = table.space, table.triple.situation
        # Where the space forces a and b to be dependent, a plan cannot occupy just any set of cells.
        independent = len(x.weighted_shifts) * s ** (m - x.t) >= s**2
        return trial(table.triple), len(plans(s)) * independent

    how = (
        "Checked on the generic expansion for every table of counts and every set of occupied cells: "
        "one by one, or through the pairs of runs, which decide aliasing."
    )
    return _for_each_table(examine, how, lemma, setting)


def _for_each_table(
    examine: Callable[[_Table], tuple[Trial, int]], how: str, lemma: CountLemma, setting: Setting
) -> Finding:
    """`examine` gives a table's trial, and the number of cases that it stands for."""
    sweeps, asked = _sweeps(lemma, setting), f"every plan, all V, a and b {name_spaces(setting.spaces)}"
    if max(s for s, _ in setting.spaces) > LARGEST_GENERIC_FIELD:
        return Finding(
            Verdict.UNDECIDED, asked, (f"The generic plan goes up to s = {LARGEST_GENERIC_FIELD}.",)
        )
    if not (galois := _against_galois(setting)).agrees:
        return Finding(Verdict.UNDECIDED, asked, (galois.evidence,))
    if any(done.mismatches for done in sweeps):
        return Finding(Verdict.UNDECIDED, asked, ("The counted tables are not those of the count lemma.",))
    tally = _start_tally(sweeps)
    for table in _tables(sweeps):
        trial, cases = examine(table)
        if trial.fault:
            return Finding(Verdict.REFUTED, asked, (f"For {table.triple}, {trial.fault}",))
        tally.enter(trial, table.space, cases)
    scope = f"every plan, all V, a and b {name_spaces(tally.places)}"
    found = tally.finding(Verdict.VERIFIED, scope, by_field(tally.held))
    return replace(found, evidence=(how, *found.evidence)) if found else found
