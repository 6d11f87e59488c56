"""Statements of Section 4 against random subspaces and expansions that are actually built."""

from collections.abc import Sequence
from functools import cache, lru_cache

from hypothesis import strategies as st

from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Finding
from proofs_check.methods.incidences import counted_expansion
from proofs_check.methods.random.fuzz import Example, fuzz
from proofs_check.methods.situation import Triple
from proofs_check.methods.statements import AliasRule, CountLemma, Identity, cases_at, cases_of
from proofs_check.methods.trial import BOTH_FALSE, BOTH_TRUE, Trial
from verifier import strategies
from verifier.analysis.relations import is_aliased
from verifier.geometry.field import Field
from verifier.geometry.subspace import Subspace
from verifier.geometry.vectors import Vector
from verifier.plans.expansion import expand
from verifier.plans.incidence import incidence
from verifier.plans.plan import Plan
from verifier.wording import listing

_FIELDS = (3, 4, 2, 5, 9, 8, 7)  # a counterexample shrinks towards the paper's own field
_MOST_POINTS = 100
# Hypothesis validates each new strategy, which costs more than a draw from it.
_fields, _vectors, _plans = cache(strategies.fields), cache(strategies.vectors), cache(strategies.plans)
# With one seed, the claims meet the same examples, and can share what was worked out for each.
_triple = lru_cache(maxsize=256)(Triple)


def _gap(field: Field, a: Vector, b: Vector, c: int) -> Vector:
    return tuple(field.sub[a, field.mul[c, b]].tolist())


def _subspace(draw: st.DrawFn, field: Field, a: Vector, b: Vector) -> Subspace:
    """A subspace that is orthogonal to some of a, b and a − cb. Left to chance, few would be."""
    gap = _gap(field, a, b, draw(st.integers(1, field.order - 1)))
    normals = draw(st.sampled_from([[gap], [], [a], [], [b], [a, b]]))
    room = Subspace(field, normals, m=len(a)).orthocomplement()
    if not room.dimension or (room.size <= _MOST_POINTS and draw(st.integers(0, 2)) < 2):
        return room
    weights = [draw(_vectors(field, room.dimension)) for _ in range(2)]
    return Subspace(field, field.dot(weights, room.basis), m=len(a))


@st.composite
def _triples(draw: st.DrawFn, *, nonzero: bool) -> Example:
    field, m = draw(_fields(_FIELDS)), draw(st.integers(2, 4))
    a, b = (draw(_vectors(field, m, nonzero=nonzero)) for _ in range(2))
    if draw(st.booleans()):  # Hypothesis likes to repeat itself, which would leave a and b dependent
        b = (*b[:-1], int(field.add[b[-1], 1])) if any(b[:-1]) else (*b[:-2], 1, b[-1])
    return {"V": _subspace(draw, field, a, b), "a": a, "b": b}


@st.composite
def _expansions(draw: st.DrawFn) -> Example:
    triple = draw(_triples(nonzero=True))
    return {"plan": draw(_plans(triple["V"].field, triple["V"].m, max_blocks=2)), **triple}


@st.composite
def _aliased_expansions(draw: st.DrawFn) -> Example:
    aliased = strategies.aliased_pairs(_fields(_FIELDS), st.integers(2, 3))
    plan, a, b = draw(aliased | strategies.near_misses(aliased))
    gaps = [_gap(a.field, a.vector, b.vector, c) for c in range(1, a.field.order)]
    constant = [gap for gap in gaps if len(set(a.field.dot(plan.runs, gap).tolist())) == 1]
    gap = draw(st.sampled_from(gaps if draw(st.booleans()) else constant or gaps))
    return {"plan": plan, "V": Subspace(a.field, [gap]).orthocomplement(), "a": a.vector, "b": b.vector}


def check_counts(lemma: CountLemma, part: str | None, setting: Setting) -> Finding:
    """One part of a count lemma, or with None its cases together, against points counted one by one."""
    cases = cases_of(lemma, part)

    def trial(V: Subspace, a: Vector, b: Vector) -> Trial:
        triple, reached = _triple(V, a, b), set()
        x = triple.situation
        for alpha, beta in x.cells:
            spoken, place = cases_at(cases, x, alpha, beta), f"at α = {alpha}, β = {beta}"
            if part is None and len({case.part for case in spoken}) != 1:
                return Trial(
                    fault=f"{place} it offers {listing(case.label for case in spoken) or 'no case'}."
                )
            for case in spoken:
                reached.add(f"{case.label} applied")
                if case.size(x.s, x.t) != (points := triple.table[alpha, beta]):
                    return Trial(fault=f"{place} there are {points} points, against {case.label}.")
        return Trial(sorted(reached))

    labels = [f"{case.label} applied" for case in cases]
    return fuzz(_triples(nonzero=False), trial, setting, must_reach=labels)


def check_identity(identity: Identity, setting: Setting) -> Finding:
    """An identity between random plans and their expansions."""

    def trial(plan: Plan, V: Subspace, a: Vector, b: Vector) -> Trial:
        triple = _triple(V, a, b)
        return identity.trial(triple.situation, lambda: counted_expansion(plan, triple))

    return fuzz(_expansions(), trial, setting)


def check_alias_rule(
    rule: AliasRule, setting: Setting, must_reach: Sequence[str] = (BOTH_TRUE, BOTH_FALSE)
) -> Finding:
    """An alias rule on aliased pairs and near misses."""

    def trial(plan: Plan, V: Subspace, a: Vector, b: Vector) -> Trial:
        x, N = _triple(V, a, b).situation, incidence(plan, a, b) > 0
        if not (rule.when(x) and rule.given(N)):
            return Trial()
        if (aliased := is_aliased(expand(plan, V), a, b)) != rule.aliased(x, N):
            return Trial(fault=f"the effects are {'' if aliased else 'not '}aliased in V(P).")
        return Trial([BOTH_TRUE if aliased else BOTH_FALSE])

    return fuzz(_aliased_expansions(), trial, setting, must_reach=must_reach)
