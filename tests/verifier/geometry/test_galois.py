"""galois's classes and arrays, in and out of the whole public API."""

import galois
import numpy as np
import pytest
from hypothesis import find

import verifier as v
from proofs_check import Conjecture, check
from verifier import Field, InputError, Pencil, Plan, Subspace, strategies

GF3, GF4, GF9 = (Field(s).to_galois() for s in (3, 4, 9))
OTHER_NINE = galois.GF(
    9, irreducible_poly="x^2 + 1", primitive_element=4, verify=False, compile="python-calculate"
)
RUNS = [[0, 0], [1, 2], [2, 2], [0, 1]]
P, V = Plan([RUNS[:2], RUNS[2:]], levels=9), Subspace(9, "12")
TRUE = Conjecture(hypothesis=lambda V: True, conclusion=lambda V: V.dimension < 2)

TAKE_AN_ORDER = {
    "Pencil": lambda s: Pencil(s, "25"),
    "Subspace": lambda s: Subspace(s, "25"),
    "pencils": lambda s: list(v.pencils(s, 2)),
    "subspaces": lambda s: list(v.subspaces(s, 2)),
    "count_subspaces": lambda s: v.count_subspaces(s, 30),
    "Plan": lambda s: Plan([RUNS], levels=s),
    "Plan, mixed": lambda s: Plan([RUNS], levels=[3, s]),
    "read_plan": lambda s: v.read_plan(np.array(RUNS), levels=s, block="none"),
    "fields": lambda s: find(strategies.fields([s]), bool),
    "vectors": lambda s: find(strategies.vectors(s, 2), lambda x: x[0] == 8),
    "plans": lambda s: find(strategies.plans(s, 2), bool),
    "plans, mixed": lambda s: find(strategies.plans(levels=[2, s]), bool),
    "sweep": lambda s: TRUE.sweep(levels=s, factors=1),
    "fuzz": lambda s: TRUE.fuzz(levels=[s, 2], factors=1, examples=3),
}
TAKE_AN_ARRAY = {
    "dot": lambda x: int(Field(9).dot(x([1, 2]), (3, 4))),
    "dot, on the right": lambda x: int(Field(9).dot((3, 4), x([1, 2]))),
    "Pencil": lambda x: Pencil(9, x([2, 1])),
    "Pencil of elements": lambda x: Pencil(9, (x(2), x(1))),
    "Pencil of an iterator": lambda x: Pencil(9, iter(x([2, 1]))),
    "Subspace": lambda x: Subspace(9, x(RUNS)),
    "Subspace of rows": lambda x: Subspace(9, [x([1, 2])]),
    "Subspace of no rows": lambda x: Subspace(9, x(np.zeros((0, 2), int))),
    "in": lambda x: ((1, 2) in V, x([1, 2]) in V),
    "restrict": lambda x: V.restrict(x([1, 2])),
    "effect_class": lambda x: V.effect_class(x([1, 2])),
    "Plan": lambda x: Plan(x([RUNS]), levels=9),
    "Plan of elements": lambda x: Plan([[(1, x(2))]], levels=[2, 9]),
    "from_runs": lambda x: Plan.from_runs(P.factors, x(RUNS), [0, 0, 1, 1]),
    "from_runs of rows": lambda x: Plan.from_runs(P.factors, list(x(RUNS)), [0, 0, 1, 1]),
    "read_plan": lambda x: v.read_plan(x(RUNS), levels=9, block="none"),
    "expand": lambda x: v.expand(P, x([[1, 2]])),
    "develop": lambda x: v.develop(x([[0, 1]]), Field(9)),
    "develop along": lambda x: v.develop(P, GF9, along=x([[1, 2]])),
    "analyse along": lambda x: v.analyse(P, 1, along=x([[1, 2]])).rank,
    "analyse a model": lambda x: v.analyse(P, x([[1, 2], [0, 1]])).rank,
    "effect": lambda x: v.analyse(P, "AB^2").effect(x([1, 2])),
    "check along": lambda x: check(P, along=x([[1, 2]]), model=1, rank=16),
    "is_otb": lambda x: v.is_otb(P, x([1, 2]), "A"),
    "is_aliased": lambda x: v.is_aliased(P, "A", x([1, 2])),
    "is_confounded": lambda x: v.is_confounded(P, x([1, 2])),
    "has_proportional_frequencies": lambda x: v.has_proportional_frequencies(P, x([1, 2]), "A"),
    "replication": lambda x: v.replication(P, x([2, 1])).tolist(),
    "incidence": lambda x: v.incidence(P, x([2, 1]), "A").tolist(),
    "block_incidence": lambda x: v.block_incidence(P, x([2, 1])).tolist(),
    "design_matrix": lambda x: v.design_matrix(P, x([2, 1])).tolist(),
    "adjusted_ss": lambda x: v.adjusted_ss(P, [1, 2, 4, 8], x([[1, 2]])),
    "anova": lambda x: v.anova(P, [1, 2, 4, 8], x([[1, 2]])).rows,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TAKE_AN_ORDER)
def test_a_class_stands_for_its_order(name):
    call = TAKE_AN_ORDER[name]
    assert call(GF9) == call(Field(9)) == call(9)
    with pytest.raises(InputError, match=r"built on x\^2 \+ 1"):
        call(OTHER_NINE)


@pytest.mark.parametrize("name", TAKE_AN_ARRAY)
def test_an_array_is_read_in_its_own_field_or_refused(name):
    call = TAKE_AN_ARRAY[name]
    assert call(GF9) == call(np.array)
    for foreign in (GF3, GF4, OTHER_NINE):
        with pytest.raises(InputError, match=rf"GF\({foreign.order}\)"):
            call(foreign)


def test_the_search_takes_them_too():
    options = {"blocks": 3, "block_size": 3, "effort": 1, "workers": 1}
    found = v.find_plan(GF3, 2, confound=GF3([[1, 1]]), **options)
    assert (found.plan.field, v.is_confounded(found.plan, "AB")) == (Field(3), True)
    for call in (
        lambda: v.find_plan(OTHER_NINE, 2, **options),
        lambda: v.find_plan(3, 2, confound=GF4([[1, 1]]), **options),
        lambda: v.rank_subspaces(found.plan, along=GF4([[1, 1]])),
    ):
        with pytest.raises(InputError, match=r"GF\("):
            call()


def test_a_prime_field_is_the_same_whatever_its_primitive_element():
    assert Field(galois.GF(7, primitive_element=5, compile="python-calculate")) == Field(7)


def test_an_array_keeps_the_levels_that_it_does_not_take():
    runs = [[0, 8, 3], [2, 5, 3], [7, 1, 3], [4, 6, 3]]
    assert v.read_plan(GF9(runs)) == v.read_plan(list(GF9(runs))) == Plan([runs], levels=9)
    assert v.read_plan(GF9(runs), block=3) == Plan([[run[:2] for run in runs]], levels=9)
    with pytest.raises(InputError, match="mix"):
        v.read_plan([GF3([0, 1]), GF4([1, 0])])


def test_a_field_array_is_not_mod_n_or_real():
    assert v.develop(GF3([[0, 1]]), 3) == v.develop([[0, 1]], 3)
    with pytest.raises(InputError, match="integers mod 4"):
        v.develop(GF4([[0, 1]]), 4)
    with pytest.raises(InputError, match="finite field"):
        v.projection(GF3([[1], [2]]))


def test_a_pencil_of_another_field_is_refused():
    with pytest.raises(InputError, match=r"over GF\(3\)"):
        V.restrict(Pencil(3, "12"))


def test_they_are_given_back():
    assert Field(9).to_galois() is galois.GF(9)
    arrays = [Pencil(9, "21").to_galois(), V.to_galois(), P.to_galois(), Subspace(9, m=2).to_galois()]
    assert {type(array) for array in arrays} == {GF9}
    assert [array.tolist() for array in arrays] == [[1, 2], [[1, 2]], RUNS, []]
    assert Subspace(GF9, arrays[-1]) == Subspace(9, m=2)
    with pytest.raises(InputError, match="one field"):
        Plan(["00"], levels=[2, 3]).to_galois()
