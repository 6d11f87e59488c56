"""Conjectures, true and false. Run this file with python, or with pytest."""

from galois import is_prime_power

from proofs_check import Conjecture, Finding, check
from verifier import Enumeration, Field, Plan, all_plans, analyse, develop, expand, is_otb

different_classes_become_orthogonal = Conjecture(
    hypothesis=lambda V, a, b: V.effect_class(a) != V.effect_class(b),
    conclusion=lambda plan, V, a, b: is_otb(expand(plan, V), a, b),
)

orthogonality_passes_to_sums = Conjecture(
    hypothesis=lambda plan: len(plan.names) > 1 and is_otb(plan, "A", "B"),
    conclusion=lambda plan: is_otb(plan, "A", "AB"),
)


def suitable(s: int) -> bool:
    return is_prime_power(s) and s % 4 == 3


def balanced(s: int, modulo: int | Field) -> Finding:
    plan = develop([Field(s).squares], modulo)
    return check(plan, bibd={"v": s, "k": (s - 1) // 2, "lambda": (s - 3) // 4})


# Paley, On orthogonal matrices (1933). The spoiled variant adds mod s, where Paley adds in the field.
paley = Conjecture(hypothesis=suitable, conclusion=lambda s: balanced(s, Field(s)))
spoiled = Conjecture(hypothesis=suitable, conclusion=lambda s: balanced(s, s))


# Fisher (1940): a BIBD has no fewer blocks than treatments. The spoiled variant asks for equally many.
fisher = Conjecture(conclusion=lambda plan: len(plan.blocks) >= plan.levels[0])
always_symmetric = Conjecture(conclusion=lambda plan: len(plan.blocks) == plan.levels[0])


def small_bibds() -> list[Enumeration]:
    """Every size with up to 9 treatments and 12 blocks, those with fewer blocks than treatments included."""
    sizes = [(v, b, k) for v in range(3, 10) for k in range(2, v) for b in range(2, 13)]
    return [all_plans(v, 1, blocks=b, block_size=k, bibd=True) for v, b, k in sizes]


def spare_runs(plan: Plan) -> int:
    return len(plan) - 1 - sum(s - 1 for s in plan.levels)


# Rao (1947): in an array of strength 2 the main effects are all estimable, so there is a run for each of
# their df and one for the mean. The spoiled variant asks for a run to spare.
rao = Conjecture(conclusion=lambda plan: analyse(plan, 1).estimable and spare_runs(plan) >= 0)
never_saturated = Conjecture(conclusion=lambda plan: spare_runs(plan) > 0)


def small_arrays() -> list[Enumeration]:
    sizes = [(2, 7, 8), (2, 6, 12), (2, 5, 16), (3, 4, 9), (3, 4, 18)]
    return [all_plans(s, m, runs=n, strength=2) for s, m, n in sizes]


def test_fishers_inequality() -> None:
    fisher.over(plan=small_bibds()).expect("verified")
    always_symmetric.over(plan=small_bibds()).expect("refuted")


def test_raos_bound() -> None:
    rao.over(plan=small_arrays()).expect("verified")
    never_saturated.over(plan=small_arrays()).expect("refuted")


def test_the_squares_give_a_balanced_design() -> None:
    paley.over(s=range(4, 32)).expect("verified")


def test_they_must_be_developed_in_the_field() -> None:
    assert spoiled.over(s=range(4, 32)).counterexample == {"s": 27}


def test_different_classes_become_orthogonal() -> None:
    assert different_classes_become_orthogonal.fuzz(levels=[3, 4], factors=3, examples=50)


def test_orthogonality_does_not_pass_to_sums() -> None:
    orthogonality_passes_to_sums.sweep(levels=3, factors=2).expect("refuted")


if __name__ == "__main__":
    print(different_classes_become_orthogonal.fuzz(levels=[3, 4], factors=3, examples=50))
    print(orthogonality_passes_to_sums.sweep(levels=3, factors=2))
    print(paley.over(s=range(4, 32)))
    print(spoiled.over(s=range(4, 32)))
    print(fisher.over(plan=small_bibds()))
    print(always_symmetric.over(plan=small_bibds()))
    print(rao.over(plan=small_arrays()))
    print(never_saturated.over(plan=small_arrays()))
