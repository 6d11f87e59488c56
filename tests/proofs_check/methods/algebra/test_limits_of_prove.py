"""On each side of a limit of the prover, the answer is right, undecided or refused."""

import pytest
from sympy import Eq, MatrixSymbol, Symbol, ZeroMatrix

from proofs_check import prove
from verifier import LimitError

n = Symbol("n")
A, B = MatrixSymbol("A", n, n), MatrixSymbol("B", n, n)


def test_a_power_and_a_product_have_up_to_200_factors():
    assert prove(Eq(A**200, A), given=[Eq(A * A, A)], timeout=60).verdict == "proved"
    assert prove(Eq(A**100 * B**100, A), timeout=60).verdict == "refuted"
    for too_long in (A**201, A**-201, A**100 * B**101):
        with pytest.raises(LimitError, match="over 200"):
            prove(Eq(too_long, A))


def test_a_product_has_up_to_so_many_terms(monkeypatch):
    monkeypatch.setattr("proofs_check.methods.algebra.problem._MOST_TERMS", 8)
    assert prove(Eq((A + B) ** 3, A)).verdict == "refuted"
    monkeypatch.setattr("proofs_check.methods.algebra.problem._MOST_TERMS", 7)
    with pytest.raises(LimitError, match="over 7 terms"):
        prove(Eq((A + B) ** 3, A))


@pytest.mark.parametrize(
    ("rows", "timeout", "verdicts"),
    [(200, 60, ["refuted", "proved"]), (201, 0.2, ["undecided", "undecided"])],
)
def test_examples_have_up_to_200_rows(rows, timeout, verdicts):
    u, v = MatrixSymbol("u", rows, 1), MatrixSymbol("v", rows, 1)
    false, true = Eq(u, v), Eq(u.T * v, v.T * u)
    assert [prove(each, timeout=timeout).verdict for each in (false, true)] == verdicts


@pytest.mark.parametrize("rows", [150, 151])
def test_an_example_meets_the_hypotheses_whether_it_was_solved_for_or_guessed(rows):
    u, v = MatrixSymbol("u", rows, 1), MatrixSymbol("v", rows, 1)
    found = prove(Eq(u, ZeroMatrix(rows, 1)), given=[Eq(u, v)], timeout=60)
    assert found.verdict == "refuted"
    assert found.counterexample["u"] == found.counterexample["v"]
    assert not found.counterexample["u"].is_zero_matrix


def test_with_no_squares_to_try_a_theorem_is_undecided(monkeypatch):
    theorem = Eq(A, ZeroMatrix(n, n)), [Eq(A.T * A, ZeroMatrix(n, n))]
    assert prove(*theorem).verdict == "proved"
    for limit in ("_MOST_TERMS", "_MOST_WORDS"):
        monkeypatch.setattr(f"proofs_check.methods.algebra.deduction.{limit}", 0)
    assert prove(*theorem, timeout=0.2).verdict == "undecided"
