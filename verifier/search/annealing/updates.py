"""The information matrix of a start plan, and what a move does to it. All of it is compiled.

A symmetry splits the information into independent parts (see `split`). A part is real, or it is complex
and stands for its conjugate as well. A complex vector is stored as its real half and then its imaginary
half, and a Hermitian matrix as the real matrix that acts on those. Determinants and traces of the real
matrices then count the conjugate by themselves.

Replacing a run, or swapping two runs between blocks, adds δw* + wδ* to the information M of each part.
Here δ is the change in the run's row, and w depends on the block means. With A = M⁻¹,

    det(M + δw* + wδ*) / det M = |1 + w*Aδ|² − (δ*Aδ)(w*Aw),

and Woodbury's identity gives the new A. Nothing here allocates, so reference counting is switched off.

Cook and Nachtsheim (1989), Computer-aided blocking of factorial and response-surface designs,
Technometrics 31, exchange and swap runs in this way without a symmetry.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from verifier.compiled import kernel
from verifier.geometry.field import Floats, Ints
from verifier.search.problem.characters import Complexes

_OPTIONS = {"fastmath": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
outer = kernel(**_OPTIONS)
inner = kernel(**_OPTIONS, no_cpython_wrapper=True, forceinline=True)  # for kernels only, not Python

SINGULAR = -1e30
"""The logarithm of a determinant that is zero as far as floats can tell."""


class Parts(NamedTuple):
    """The p real columns of a model, in parts.

    Attributes:
        bounds: Part q has the columns from `bounds[q]` up to `bounds[q + 1]`.
        paired: Whether each part is complex.
        first, column, weight: A character j with value z adds Re(z · `weight[e]`) to `column[e]`,
            for each e from `first[j]` up to `first[j + 1]`.
        effect: For each column, the position of its effect in the model. Meaningless under a relabelling.
        group: For each column, a label. Columns with different labels are pushed to be orthogonal.
    """

    bounds: Ints
    paired: NDArray[np.bool_]
    first: Ints
    column: Ints
    weight: Complexes
    effect: Ints
    group: Ints


class State(NamedTuple):
    """A start plan of n runs in b blocks of k. Row c of a matrix holds the entries within its own part.

    Attributes:
        runs: The runs, block by block.
        values: Their characters.
        rows: The n rows of the model matrix, and then the b block means.
        solved: A times each of `rows`.
        base: The information that there is without these runs.
        matrix, inverse: M and A.
        move: δ, w, Aδ and Aw for the move in hand, and two rows of working space.
        halt: Another thread sets its one entry to end the work early.
    """

    k: int
    runs: Ints
    values: Complexes
    rows: Floats
    solved: Floats
    base: Floats
    matrix: Floats
    inverse: Floats
    move: Floats
    halt: NDArray[np.uint8]


@inner
def dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for c in range(len(x)):
        total += x[c] * y[c]
    return total


@inner
def add_to(x: Floats, factor: float, y: Floats) -> None:
    for c in range(len(x)):
        x[c] += factor * y[c]


@inner
def clear(x: Floats) -> None:
    for c in range(len(x)):
        x[c] = 0.0


@inner
def spread(parts: Parts, character: int, value: complex, row: Floats) -> None:
    """Add one character's share to a row of the model matrix."""
    for e in range(parts.first[character], parts.first[character + 1]):
        row[parts.column[e]] += (value * parts.weight[e]).real


@inner
def _imaginary_dot(x: Floats, y: Floats) -> float:
    """Im x*y."""
    half = len(x) // 2
    return dot(x[:half], y[half:]) - dot(x[half:], y[:half])


@inner
def _times_i(x: Floats) -> None:
    half = len(x) // 2
    for c in range(half):
        x[c], x[half + c] = -x[half + c], x[c]


@outer
def solve(parts: Parts, inverse: Floats, x: Floats, product: Floats) -> None:
    """Write Ax to `product`. Zeros of x cost next to nothing."""
    clear(product)
    for q in range(len(parts.paired)):
        low, high = parts.bounds[q], parts.bounds[q + 1]
        for c in range(low, high):
            if x[c] != 0.0:
                add_to(product[low:high], x[c], inverse[c])


@outer
def _add_outer(matrix: Floats, x: Floats, y: Floats, paired: bool) -> None:
    """Add xy* to the rows of one part."""
    half = len(x) // 2
    for c in range(len(x)):
        add_to(matrix[c, : len(x)], x[c], y)
        if paired:
            turned = -x[half + c] if c < half else x[c - half]
            add_to(matrix[c, :half], -turned, y[half:])
            add_to(matrix[c, half : len(x)], turned, y)


@outer
def _invert(matrix: Floats, halt: NDArray[np.uint8]) -> float:
    """Invert one positive definite part in place, and return the logarithm of its determinant."""
    width, log_det = len(matrix), 0.0
    for c in range(width):
        row, pivot = matrix[c, :width], matrix[c, c]
        if pivot < 1e-7 or halt[0]:
            return SINGULAR
        log_det += math.log(pivot)
        row[c] = 1.0
        for d in range(width):
            row[d] /= pivot
        for d in range(width):
            if d != c:
                factor, matrix[d, c] = matrix[d, c], 0.0
                add_to(matrix[d, :width], -factor, row)
    return log_det


@outer
def rebuild(parts: Parts, state: State, ridge: float) -> tuple[float, float]:
    """Compute the state from its characters, with `ridge` added to the diagonal of M.

    Returns log det M and trace A.
    """
    n, rows, centred = len(state.runs), state.rows, state.move[0]
    for i in range(len(rows)):
        clear(rows[i])
    for i in range(n):
        for j in range(state.values.shape[1]):
            spread(parts, j, state.values[i, j], rows[i])
        add_to(rows[n + i // state.k], 1 / state.k, rows[i])
    log_det = trace = 0.0
    for q in range(len(parts.paired)):
        low, high = parts.bounds[q], parts.bounds[q + 1]
        matrix, inverse = state.matrix[low:high], state.inverse[low:high]
        for c in range(high - low):
            for d in range(high - low):
                matrix[c, d] = state.base[low + c, d] + ridge * (c == d)
        for i in range(n):
            if state.halt[0]:
                break
            for c in range(low, high):
                centred[c] = rows[i, c] - rows[n + i // state.k, c]
            _add_outer(matrix, centred[low:high], centred[low:high], parts.paired[q])
        for c in range(high - low):
            for d in range(high - low):
                inverse[c, d] = matrix[c, d]
        log_det += _invert(inverse, state.halt)
        for c in range(high - low):
            trace += inverse[c, c]
    for i in range(len(rows)):
        if not state.halt[0]:
            solve(parts, state.inverse, rows[i], state.solved[i])
    return log_det, trace


@inner
def _products(move: Floats, low: int, high: int, paired: bool) -> tuple[float, complex, float, float]:
    """δ*Aδ, 1 + w*Aδ, w*Aw, and the ratio of the determinants, for one part."""
    delta, w, a_delta, a_w = move[0, low:high], move[1, low:high], move[2, low:high], move[3, low:high]
    a, real, c = 0.0, 1.0, 0.0
    for i in range(len(delta)):
        a += delta[i] * a_delta[i]
        real += w[i] * a_delta[i]
        c += w[i] * a_w[i]
    imaginary = _imaginary_dot(w, a_delta) if paired else 0.0
    return a, complex(real, imaginary), c, real**2 + imaginary**2 - a * c


@outer
def determinant_change(parts: Parts, move: Floats) -> float:
    """What the move adds to log det M."""
    product, logarithm = 1.0, 0.0
    for q in range(len(parts.paired)):
        ratio = _products(move, parts.bounds[q], parts.bounds[q + 1], parts.paired[q])[3]
        if ratio < 1e-9:
            return SINGULAR
        product *= ratio * ratio if parts.paired[q] else ratio
        if not 1e-100 < product < 1e100:
            product, logarithm = 1.0, logarithm + math.log(product)
    return logarithm + math.log(product)


@outer
def trace_change(parts: Parts, move: Floats) -> float:
    """What the move adds to trace A."""
    change = 0.0
    for q in range(len(parts.paired)):
        low, high, paired = parts.bounds[q], parts.bounds[q + 1], parts.paired[q]
        a, b, c, ratio = _products(move, low, high, paired)
        if ratio < 1e-9:
            return -SINGULAR
        x, y = move[2, low:high], move[3, low:high]
        cross = b.real * dot(y, x) + (b.imag * _imaginary_dot(y, x) if paired else 0.0)
        change += (1 + paired) * (c * dot(x, x) - 2 * cross + a * dot(y, y)) / ratio
    return change


@outer
def shift_run(state: State, run: int, sign: float) -> None:
    """Add ±δ to the row of a run, and its share to the mean of its block."""
    for row, share in ((run, sign), (len(state.runs) + run // state.k, sign / state.k)):
        add_to(state.rows[row], share, state.move[0])
        add_to(state.solved[row], share, state.move[2])


@outer
def update(parts: Parts, state: State, with_matrix: bool) -> None:
    """Bring A and `solved`, and M if it is wanted, up to date with the move. It follows `shift_run`."""
    move = state.move
    for q in range(len(parts.paired)):
        low, high, paired = parts.bounds[q], parts.bounds[q + 1], parts.paired[q]
        a, b, c, ratio = _products(move, low, high, paired)
        left, turned = move[4, low:high], move[5, low:high]
        for side in range(2):  # A gains (c·Aδ − b·Aw)(Aδ)* and (a·Aw − b̄·Aδ)(Aw)*, over the ratio
            right, other = move[2 + side, low:high], move[3 - side, low:high]
            for i in range(len(left)):
                left[i] = ((a if side else c) * right[i] - b.real * other[i]) / ratio
                turned[i] = other[i]
            if paired:
                _times_i(turned)
                add_to(left, (b.imag if side else -b.imag) / ratio, turned)
                for i in range(len(left)):
                    turned[i] = left[i]
                _times_i(turned)
            _add_outer(state.inverse[low:high], left, right, paired)
            for i in range(len(state.rows)):
                row, solved = state.rows[i, low:high], state.solved[i, low:high]
                add_to(solved, dot(right, row), left)
                if paired:
                    add_to(solved, _imaginary_dot(right, row), turned)
            if with_matrix:
                _add_outer(state.matrix[low:high], move[side, low:high], move[1 - side, low:high], paired)
