"""The search for small rational matrices that meet some hypotheses.

The matrices are chosen one after another. Once the others in a hypothesis are fixed, it is often
linear in the last, and is then solved. What is not linear is met by trying the kinds of matrix that
textbooks use. A matrix for which nothing fits is chosen earlier next time.
"""

import itertools
import random
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import flint
import sympy

from proofs_check.methods.algebra.polynomials import MatrixPolynomial, matrix_of
from proofs_check.methods.algebra.problem import COMPARISONS, LetterRole, MatrixProblem
from proofs_check.methods.algebra.values import Values, entries_of, eye, ones, pseudo_inverse, size_of

LARGEST_SIZE = 200
_MOST_UNKNOWNS = 150  # in a linear system
_TRIES = 25  # for one matrix


def _no_clock() -> None:
    """For work that is too short to be timed."""


def _letters_in(polynomial: MatrixPolynomial) -> set[int]:
    return {matrix_of(character)[0] for word in polynomial for character in word}


def random_sizes(problem: MatrixProblem, rng: random.Random) -> Iterator[dict[Any, int] | None]:
    """Values for the symbols of the sizes, small ones first. None stands for a choice that will not do."""
    known = {i: each for i, each in enumerate(problem.letters) if each.role is LetterRole.SIZE}
    demands = [r for r in problem.given if r.shape == (1, 1) and _letters_in(r.polynomial) <= known.keys()]
    misses = 0
    for attempt in itertools.count():
        top = 1 if attempt < 8 else 2 if attempt < 80 else rng.choice([2, 3, 3, 3, 4, 4, 6])
        top = max(top, min(misses // 20, LARGEST_SIZE))  # a size such as n − 10 needs a larger n
        sizes = {n: max(rng.randint(1, top), rng.randint(1, top)) for n in problem.sizes}
        values = [
            size.xreplace({n: sympy.Integer(k) for n, k in sizes.items()}) for size in problem.dimensions
        ]
        allowed = all(sympy.check_assumptions(k, n) for n, k in sizes.items())
        chosen = {i: each.value(sizes, _no_clock) for i, each in known.items()}
        allowed &= all(
            COMPARISONS[r.sign](entries_of(r.polynomial, chosen, _no_clock)[0], 0) for r in demands
        )
        if allowed and all(k.is_Integer and 0 < k <= LARGEST_SIZE for k in values):
            misses = max(0, misses - 20)
            yield sizes
        else:
            misses += 1
            yield None


def random_matrix(rows: int, columns: int, rng: random.Random) -> Any:
    """A matrix with small entries, which is often sparse, singular, a projection or orthogonal."""

    def filled(height: int, width: int, entries: Sequence[int] = (0, 0, 1, 1, -1, 2)) -> Any:
        return flint.fmpq_mat(height, width, rng.choices(entries, k=height * width))

    kind, rank = rng.randrange(11), rng.randint(1, max(1, min(rows, columns, 4) - 1))
    if kind < 2:
        return eye(rows, columns) * rng.choice([0, 0, 1, 1, 1, -1, 2])
    if kind < 4:
        return filled(rows, columns, (0, 0, 1))
    if kind == 4:
        return filled(rows, rank) * filled(rank, columns)
    if kind == 5:
        places = rng.sample(range(max(rows, columns)), rows)
        return flint.fmpq_mat([[rng.choice([1, 1, -1]) * (j == k) for j in range(columns)] for k in places])
    if kind < 9 and rows == columns:
        B = filled(rows, rank)
        C = filled(rank, rows) if kind == 6 else B.transpose()
        P = B * pseudo_inverse(C * B) * C
        return P if kind < 8 else rng.choice([eye(rows, rows) - 2 * P, B * C])
    return filled(rows, columns, (-1, 0, 1, 2) if kind == 9 else (-3, -2, -1, 1, 1, 2, 3, 5))


def random_incidence(rows: int, columns: int, rng: random.Random) -> Any:
    """Zeros and ones with a pattern: a cyclic design, or a row for each run with a 1 at its level."""
    if rng.random() < 0.5:
        period = rng.choice([rows, columns])
        start = rng.choices((0, 1), k=period)
        return flint.fmpq_mat([[start[(i - j) % period] for j in range(columns)] for i in range(rows)])
    levels = [i % columns for i in range(rows)]
    rng.shuffle(levels)
    return flint.fmpq_mat([[int(j == level) for j in range(columns)] for level in levels])


def _guesses(problem: MatrixProblem, i: int, rows: int, columns: int, rng: random.Random) -> Iterator[Any]:
    """Where the problem has J, some are designs. Some scalars are near the numbers that it mentions."""
    has_ones = any(each.role is LetterRole.ONES for each in problem.letters)
    numbers = [side[""] for r in (*problem.given, problem.goal) for side in (r.left, r.right) if "" in side]
    for _ in range(_TRIES):
        if not problem.letters[i].shape and numbers and rng.random() < 0.3:
            yield ones(1, 1) * (rng.choice(numbers) + flint.fmpq(rng.randint(-2, 2), 2))
        elif has_ones and rng.random() < 0.4:
            yield random_incidence(rows, columns, rng)
        else:
            yield random_matrix(rows, columns, rng)


def examples(problem: MatrixProblem, tick: Callable[[], None]) -> Iterator[Values | None]:
    """Without end, values that meet the equations among the hypotheses, and None for each failed attempt."""
    rng, given = random.Random(0), [relation.zero for relation in problem.given]
    letters = list(map(_letters_in, given))
    fixed = [i for i, each in enumerate(problem.letters) if each.role in (LetterRole.ONES, LetterRole.SIZE)]
    sequence = [i for i in range(len(problem.letters)) if i not in fixed]

    def attempt(sizes: Values) -> Values | None:
        chosen = {i: problem.letters[i].value(sizes, tick) for i in fixed}
        for place, i in enumerate(sequence):
            due = [p for p, used in zip(given, letters, strict=True) if used - chosen.keys() == {i}]
            shape = problem.letters[i].shape
            rows, columns = (size_of(size, sizes) for size in shape) if shape else (1, 1)
            guesses = _guesses(problem, i, rows, columns, rng)
            for candidate in _candidates(i, rows, columns, guesses, due, chosen, rng, tick):
                tick()
                chosen[i] = candidate
                if not any(any(entries_of(polynomial, chosen, tick)) for polynomial in due):
                    break
            else:
                sequence.insert(rng.randint(0, place), sequence.pop(place))
                return None
        letter_of = problem.letters.__getitem__
        return {
            **sizes,
            **{letter_of(i).key: chosen[i] for i in sequence if letter_of(i).role is LetterRole.VARIABLE},
        }

    for sizes in random_sizes(problem, rng):
        yield None if sizes is None else attempt(sizes)
        if (chance := rng.random()) < 0.15:
            sequence[:] = rng.sample(sequence, len(sequence)) if chance < 0.1 else sorted(sequence)


def _candidates(
    i: int,
    rows: int,
    columns: int,
    guesses: Iterator[Any],
    due: list[MatrixPolynomial],
    chosen: dict[int, Any],
    rng: random.Random,
    tick: Callable[[], None],
) -> Iterator[Any]:
    """Matrices for letter i that meet those of the hypotheses that are linear in it."""
    linear = [p for p in due if all(sum(matrix_of(c)[0] == i for c in word) <= 1 for word in p)]
    cells = rows * columns
    if not linear or cells > _MOST_UNKNOWNS:
        yield from guesses
        return

    def residual(cell: int | None) -> list[Any]:
        unit = flint.fmpq_mat(rows, columns, [int(k == cell) for k in range(cells)])
        return [entry for polynomial in linear for entry in entries_of(polynomial, {**chosen, i: unit}, tick)]

    constant = residual(None)
    slopes = [[x - y for x, y in zip(residual(cell), constant, strict=True)] for cell in range(cells)]
    reduced, rank = flint.fmpq_mat([*slopes, constant]).transpose().rref()
    system: list[list[Any]] = reduced.tolist()[:rank]
    pivots = [next(j for j, entry in enumerate(row) if entry) for row in system]
    if cells in pivots:
        return
    least_at = rng.randrange(4)
    for attempt, guess in enumerate(guesses):
        entries: list[Any] = [0 if cell in pivots else entry for cell, entry in enumerate(guess.entries())]
        for pivot, row in zip(pivots, system, strict=True):
            entries[pivot] = -sum(c * x for c, x in zip(row, [*entries, 1], strict=True) if c)
        if attempt == least_at and system:  # the least solution is what a projection or an inverse wants
            matrix, right = flint.fmpq_mat([r[:-1] for r in system]), flint.fmpq_mat([r[-1:] for r in system])
            entries = (-pseudo_inverse(matrix) * right).entries()
        yield flint.fmpq_mat(rows, columns, entries)
        if rank == cells:
            return
