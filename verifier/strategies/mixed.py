"""A plan, a subspace and two vectors in one space, often related in the ways that hypotheses ask for."""

import itertools
from collections.abc import Collection
from typing import Any, NamedTuple

from hypothesis import strategies as st

from verifier.geometry.field import Field
from verifier.geometry.pencil import Pencil
from verifier.geometry.subspace import Subspace
from verifier.geometry.vectors import Vector
from verifier.plans.plan import Plan
from verifier.strategies.basic import FieldArgument, SizeArgument, draw_space, plans, subspaces, vectors
from verifier.strategies.pairs import (
    EffectPair,
    aliased_pair,
    confounded_pair,
    near_misses,
    otb_pair,
    reduced,
)

# Where a and b lie. A repeated entry is drawn more often.
_PLACES = [("anywhere", "anywhere")] * 3 + [("anywhere", "a⊥")]
_PLACES_BY_V = [("anywhere", "a's class")] * 4 + [*itertools.product(("V", "V⊥"), repeat=2)]


class Case(NamedTuple):
    """A plan, a subspace and two nonzero vectors, all of one GF(s)^m."""

    plan: Plan
    V: Subspace
    a: Vector
    b: Vector


@st.composite
def cases(
    draw: st.DrawFn, field: FieldArgument = None, m: SizeArgument = None, *, max_dimension: int | None = None
) -> Case:
    """Cases in which a and b often lie in V, in V⊥ or in one class, and are often OTB or aliased."""
    field, m, reduction = draw_space(draw, field, m)
    case = Case(**draw(parts(field, m, Case._fields, max_dimension)))
    if reduction.changes_nothing:
        return case
    a, b = (reduction.vector(vector, nonzero=True) for vector in (case.a, case.b))
    plan, two = reduction.plan(case.plan), (Pencil(field, case.a), Pencil(field, case.b))
    if two[0] != two[1] and Pencil(reduction.field, a) != Pencil(reduction.field, b):
        plan = reduced(EffectPair(case.plan, *two), reduction).plan
    return Case(plan, reduction.subspace(case.V), a, b)


@st.composite
def parts(
    draw: st.DrawFn, field: Field, m: int, names: Collection[str], max_dimension: int | None
) -> dict[str, Any]:
    """The named parts of a case. Where neither vector is named, the plan is often built around A and B."""
    drawn: dict[str, Any] = {}
    if "V" in names:
        top = m if max_dimension is None else min(m, max_dimension)
        proper = range(1, min(top, m - 1) + 1)
        t = draw(st.sampled_from(sorted([*range(top + 1), *[*proper] * 3])))
        drawn["V"] = draw(subspaces(field, m, dimension=t))
    if {"a", "b"} & set(names) or ("plan" in names and (m == 1 or draw(st.integers(0, 2)) == 2)):
        drawn["a"], drawn["b"] = _vectors(draw, field, m, drawn.get("V"))
    elif "plan" in names:
        drawn["a"], drawn["b"] = ((0,) * i + (1,) + (0,) * (m - i - 1) for i in range(2))
    if "plan" in names:
        drawn["plan"] = _plan(draw, Pencil(field, drawn["a"]), Pencil(field, drawn["b"]))
    return {name: drawn[name] for name in names}


def _member(draw: st.DrawFn, room: Subspace) -> Vector:
    """A nonzero vector of `room`, if that has one, and else of the whole space."""
    field = room.field
    weights = draw(vectors(field, room.dimension or room.m, nonzero=True))
    return tuple(field.dot(weights, room.basis).tolist()) if room.dimension else weights


def _vectors(draw: st.DrawFn, field: Field, m: int, V: Subspace | None) -> tuple[Vector, Vector]:
    """Nonzero a and b, placed as one of `_PLACES` says."""
    whole = Subspace(field, m=m).orthocomplement()
    rooms = {"anywhere": whole} | ({"V": V, "V⊥": V.orthocomplement()} if V else {})
    first, second = draw(st.sampled_from(_PLACES + _PLACES_BY_V * bool(V)))
    a = _member(draw, rooms[first])
    if second == "a's class":
        c = draw(st.integers(1, field.order - 1))
        b = tuple(field.add[field.mul[c, a], _member(draw, rooms["V⊥"])].tolist())
        return a, b if any(b) else a
    b = _member(draw, Subspace(field, [a]).orthocomplement() if second == "a⊥" else rooms[second])
    if (
        second == "anywhere"
        and m > 1
        and Pencil(field, a) == Pencil(field, b)
        and draw(st.integers(0, 3)) < 3
    ):
        place = (Pencil(field, a).vector.index(1) + 1) % m  # Hypothesis likes to repeat itself
        b = (*b[:place], int(field.add[b[place], 1]), *b[place + 1 :])
    return a, b


def _plan(draw: st.DrawFn, a: Pencil, b: Pencil) -> Plan:
    """Any plan; or one in which a and b are OTB, aliased or nearly so, or one of them is confounded."""
    anything = plans(a.field, len(a.vector))
    if a == b:
        return draw(anything)
    otb, aliased = otb_pair(a, b, varying=True), aliased_pair(a, b)
    confounded = confounded_pair(a, b) | confounded_pair(b, a)
    kinds = [*[otb, aliased] * 4, otb, near_misses(otb | aliased), confounded]
    kind = draw(st.sampled_from([None, None, *kinds]))
    return draw(anything) if kind is None else draw(kind).plan
