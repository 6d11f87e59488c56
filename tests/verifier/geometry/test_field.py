import subprocess
import sys

import numpy as np
import pytest

from tests import plain
from verifier import Field, InputError, LimitError
from verifier.geometry.field import is_prime_power


@pytest.mark.parametrize("s", [2, 3, 4, 5, 7, 8, 9, 16, 25, 27])
def test_tables_are_polynomial_arithmetic(s):
    F, x = Field(s), np.arange(s)
    assert (F.add.tolist(), F.mul.tolist()) == plain.arithmetic(s)
    assert not F.add[x, F.neg].any()
    assert F.mul[x, F.inv].tolist() == [0] + [1] * (s - 1)
    assert (F.add[F.sub, x] == x[:, None]).all()
    assert F.characteristic ** (len(F.modulus) - 1) == s


def test_tables_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        Field(3).add[0, 0] = 1


@pytest.mark.parametrize(
    ("order", "message"),
    [(6, "6 = 2 · 3"), (12, r"12 = 2\^2 · 3"), (1, "from 2 up"), (-3, "from 2 up"), (3.0, "whole number")],
)
def test_there_is_no_such_field(order, message):
    with pytest.raises(InputError, match=message):
        Field(order)


def test_the_largest_field():
    assert Field(np.int64(256)) == Field(256)
    with pytest.raises(LimitError, match="257"):
        Field(257)


def test_prime_powers():
    assert [n for n in range(17) if is_prime_power(n)] == [2, 3, 4, 5, 7, 8, 9, 11, 13, 16]


def test_products_of_matrices():
    left, right = [[1, 2, 3], [3, 3, 0]], [[2, 1], [2, 0], [3, 3]]
    expected = [[plain.dot(4, row, column) for column in zip(*right, strict=True)] for row in left]
    assert Field(4).dot(left, right).tolist() == expected
    with pytest.raises(InputError, match="lengths 3 and 2"):
        Field(4).dot(left, left)


@pytest.mark.slow
def test_a_users_galois_fields_keep_their_mode():
    program = """
import galois, verifier
galois.GF(5, compile="jit-calculate")
verifier.Field(5).add, verifier.Field(7).add
print(galois.GF(5).ufunc_mode, galois.GF(7).ufunc_mode)
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.split() == ["jit-calculate", "jit-lookup"]


@pytest.mark.parametrize("s", [2, 3, 4, 7, 8, 9, 23, 25, 27])
def test_powers_and_squares(s):
    F, (_, mul) = Field(s), plain.arithmetic(s)
    assert sorted(F.powers) == list(range(1, s))
    assert [mul[x][F.primitive_element] for x in F.powers] == [*F.powers[1:], 1]
    assert F.primitive_element == int(F.to_galois().primitive_element)
    assert F.squares == tuple(sorted(F.powers[:: 1 + s % 2]))
