"""Polynomials in matrices, which do not commute, and in scalars, which do.

A word is a product of matrices, held as a string so that Python finds subwords. Matrix i is one
character, its transpose is the next, and the empty word is an identity matrix. Scalars have higher
characters, and stand in order at the end. A word of scalars alone is that multiple of any identity.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq

Word: TypeAlias = str
MatrixPolynomial: TypeAlias = dict[Word, Any]
"""The nonzero rational coefficient of each word."""

ONE = fmpq(1)
_FIRST_SCALAR = 0x10000
_SCALARS = chr(_FIRST_SCALAR)


def letter(index: int) -> Word:
    """The matrix with this number."""
    return chr(2 * index)


def scalar_letter(index: int) -> Word:
    """The scalar with this number. Matrices and scalars are numbered together."""
    return chr(_FIRST_SCALAR + 2 * index)


def matrix_of(character: Word) -> tuple[int, bool]:
    """The number of a letter's matrix or scalar, and whether it is transposed."""
    return ord(character) % _FIRST_SCALAR // 2, bool(ord(character) % 2)


def split(word: Word) -> tuple[Word, Word]:
    """Its matrices, and its scalars."""
    if word.isascii():
        return word, ""
    place = bisect_left(word, _SCALARS)
    return word[:place], word[place:]


def in_order(letters: str) -> Word:
    """The word for the product of some letters, whose scalars may stand anywhere."""
    return (
        letters if letters.isascii() else "".join(sorted(letters, key=lambda c: c if c >= _SCALARS else ""))
    )


def without(scalars: Word, others: Word) -> Word:
    """The scalars that are left when as many as possible of the others are divided out."""
    return "".join((Counter(scalars) - Counter(others)).elements()) if scalars and others else scalars


def flipped(word: Word) -> Word:
    """(cAB)′ = cB′A′."""
    matrices, scalars = split(word)
    return "".join([chr(ord(character) ^ 1) for character in reversed(matrices)]) + scalars


@lru_cache(maxsize=1 << 16)
def order(word: Word) -> tuple[int, Word, int, Word]:
    """Longer words are greater. Multiplying two words by a third keeps their order.

    Matrices count first, so a scalar is never rewritten as a matrix, which has only one size.
    """
    matrices, scalars = split(word)
    return len(matrices), matrices, len(scalars), scalars


def leading(polynomial: MatrixPolynomial) -> Word:
    """Its greatest word."""
    return max(polynomial, key=order)


def collected(terms: Iterable[tuple[Word, Any]]) -> MatrixPolynomial:
    """The sum of some words with their coefficients."""
    sums: MatrixPolynomial = {}
    for word, coefficient in terms:
        sums[word] = sums.get(word, 0) + coefficient
    return {word: coefficient for word, coefficient in sums.items() if coefficient}


def total(*polynomials: MatrixPolynomial) -> MatrixPolynomial:
    """Their sum."""
    return collected(term for polynomial in polynomials for term in polynomial.items())


def constant(number: Any) -> MatrixPolynomial:
    """That multiple of an identity."""
    return collected([("", fmpq(number))])


def difference(left: MatrixPolynomial, right: MatrixPolynomial) -> MatrixPolynomial:
    """left − right."""
    return collected([*left.items(), *((word, -c) for word, c in right.items())])


def product(left: MatrixPolynomial, right: MatrixPolynomial) -> MatrixPolynomial:
    """left · right."""
    return collected((in_order(u + v), c * d) for u, c in left.items() for v, d in right.items())


def transpose(polynomial: MatrixPolynomial) -> MatrixPolynomial:
    """The transpose of each word."""
    return {flipped(word): c for word, c in polynomial.items()}


def word_json(word: Word) -> list[int]:
    """Letters are numbered from 1, and a transpose is negative."""
    return [-(i + 1) if transposed else i + 1 for i, transposed in map(matrix_of, word)]


def polynomial_json(polynomial: MatrixPolynomial) -> list[Any]:
    """Each coefficient as text, with its word."""
    return [[str(c), word_json(word)] for word, c in polynomial.items()]
