"""Two conjectures, one true and one false. Run this file with python, or with pytest."""

from proofs_check import Conjecture, Verdict
from verifier import expand, is_otb

different_classes_become_orthogonal = Conjecture(
    hypothesis=lambda V, a, b: V.effect_class(a) != V.effect_class(b),
    conclusion=lambda plan, V, a, b: is_otb(expand(plan, V), a, b),
)

orthogonality_passes_to_sums = Conjecture(
    hypothesis=lambda plan: len(plan.names) > 1 and is_otb(plan, "A", "B"),
    conclusion=lambda plan: is_otb(plan, "A", "AB"),
)


def test_different_classes_become_orthogonal() -> None:
    assert different_classes_become_orthogonal.fuzz(levels=[3, 4], factors=3, examples=50)


def test_orthogonality_does_not_pass_to_sums() -> None:
    assert orthogonality_passes_to_sums.sweep(levels=3, factors=2).verdict is Verdict.REFUTED


if __name__ == "__main__":
    print(different_classes_become_orthogonal.fuzz(levels=[3, 4], factors=3, examples=50))
    print(orthogonality_passes_to_sums.sweep(levels=3, factors=2))
