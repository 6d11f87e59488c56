"""What the prover is asked: relations between polynomials, and what their letters stand for."""

import itertools
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from enum import Enum, auto
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from proofs_check.methods.algebra.polynomials import (
    ONE,
    MatrixPolynomial,
    Word,
    difference,
    letter,
    matrix_of,
    polynomial_json,
    product,
    scalar_letter,
    split,
)
from proofs_check.methods.algebra.values import Values
from verifier.errors import LimitError
from verifier.report.certificate import Json

LetterShape: TypeAlias = tuple[Any, Any]
"""Two sizes, as sympy's expressions."""
COMPARISONS = {"==": operator.eq, "!=": operator.ne, ">": operator.gt, ">=": operator.ge}
_MOST_TERMS, _MOST_FACTORS = 20_000, 200


class LetterRole(Enum):
    """How a letter gets its value."""

    VARIABLE = auto()
    INVERSE = auto()
    ONES = auto()  # a column of them
    SIZE = auto()


class Letter(NamedTuple):
    """A matrix; or a scalar, which has no shape. `key` tells it from others, and `value` computes it."""

    key: Hashable
    role: LetterRole
    shape: LetterShape | None
    value: Callable[[Values, Callable[[], None]], Any]
    name: str = ""


class Relation(NamedTuple):
    """Two polynomials of one shape, and the one of `COMPARISONS` that holds. Only scalars have an order."""

    left: MatrixPolynomial
    right: MatrixPolynomial
    shape: LetterShape
    sign: str = "=="

    @property
    def polynomial(self) -> MatrixPolynomial:
        """What it compares with zero."""
        return difference(self.left, self.right)

    @property
    def zero(self) -> MatrixPolynomial:
        """What it says is zero. That is nothing, unless it is an equation."""
        return self.polynomial if self.sign == "==" else {}

    def negated(self) -> "Relation":
        """The relation that holds when this one does not."""
        if self.sign in ("==", "!="):
            return self._replace(sign="!=" if self.sign == "==" else "==")
        return Relation(self.right, self.left, self.shape, ">=" if self.sign == ">" else ">")

    def to_json(self) -> Json:
        """As a certificate writes it."""
        sides = {"left": polynomial_json(self.left), "right": polynomial_json(self.right)}
        sign = {} if self.sign == "==" else {"relation": self.sign}
        return {"shape": list(map(_size_json, self.shape)), **sides, **sign}


class Sides(NamedTuple):
    """The values of the two sides of a conclusion, and whether it holds."""

    left: Any
    right: Any
    holds: bool


class MatrixProblem(ABC):
    """A conclusion and its hypotheses. Each way of writing them has a subclass, which fills these in.

    Attributes:
        hypotheses: As they were written.
        words: The word of each letter, by its key.
        given: The hypotheses, and what is known of the letters that are not variables.
        sizes: The symbols of the sizes.
        dimensions: Every size of a matrix, in those symbols.
    """

    goal: Relation
    hypotheses: Sequence[Any]

    def __init__(self) -> None:
        self.letters: list[Letter] = []
        self.words: dict[Hashable, Word] = {}
        self.given: list[Relation] = []
        self.sizes: list[Any] = []
        self.dimensions: set[Any] = set()
        self._shapes: dict[int, LetterShape] = {}

    @abstractmethod
    def sides(self, values: Values, tick: Callable[[], None]) -> Sides | None:
        """The conclusion as it was written, or None if a hypothesis is false. It may divide by zero."""

    @property
    def variables(self) -> list[Letter]:
        """The letters that the statement is about."""
        return [each for each in self.letters if each.role is LetterRole.VARIABLE]

    def word_for(self, new: Letter) -> Word:
        """The word of a letter, which is added if it is not there."""
        if new.key not in self.words:
            self.words[new.key] = (letter if new.shape else scalar_letter)(len(self.letters))
            if new.shape:
                self._shapes[len(self.letters)] = new.shape
            self.letters.append(new)
        return self.words[new.key]

    def inverse(self, inverse: Letter, of: MatrixPolynomial, shape: LetterShape) -> MatrixPolynomial:
        """A letter W for the inverse of some E, with the hypotheses WE = I and EW = I."""
        is_new, W = inverse.key not in self.words, {self.word_for(inverse): ONE}
        if is_new:
            products = [product(W, of), product(of, W)] if inverse.shape else [product(W, of)]
            self.given += [Relation(each, {"": ONE}, shape) for each in products]
        return W

    def shape(self, word: Word) -> LetterShape:
        """The shape of a word that has a matrix."""
        matrices, _ = split(word)
        (first, turned), (last, turned_too) = matrix_of(matrices[0]), matrix_of(matrices[-1])
        return self._shapes[first][turned], self._shapes[last][not turned_too]

    def to_json(self) -> Json:
        """The letters and the hypotheses, as a certificate writes them. An inverse gets a new name."""
        names = {each.name for each in self.letters}
        unused = (name for n in itertools.count(1) if (name := f"W{n}") not in names)
        matrices = []
        for each in self.letters:
            entry: Json = {"name": each.name or next(unused)}
            if each.shape:
                entry["shape"] = list(map(_size_json, each.shape))
            if each.role in (LetterRole.ONES, LetterRole.SIZE):
                entry["is"] = each.role.name.lower()
            elif not each.shape:
                entry["is"] = "scalar"
            matrices.append(entry)
        return {"matrices": matrices, "given": [relation.to_json() for relation in self.given]}


def _size_json(size: Any) -> int | str:
    return int(size) if size.is_Integer else str(size)


def limited_product(left: MatrixPolynomial, right: MatrixPolynomial) -> MatrixPolynomial:
    """left · right, unless that is too large to multiply out."""
    if len(left) * len(right) > _MOST_TERMS:
        raise LimitError(f"a product has over {_MOST_TERMS:,} terms when it is multiplied out")
    if sum(max(map(len, side), default=0) for side in (left, right)) > _MOST_FACTORS:
        raise LimitError(f"a product has over {_MOST_FACTORS} factors when it is multiplied out")
    return product(left, right)


def limited_power(base: MatrixPolynomial, exponent: int, written: str) -> MatrixPolynomial:
    """A power, unless it is too large to multiply out."""
    if exponent > _MOST_FACTORS:
        raise LimitError(f"the power in {written} is over {_MOST_FACTORS}")
    return reduce(limited_product, [base] * exponent, {"": ONE})
