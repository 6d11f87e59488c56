"""The compiled count: for every a, b, α and β, the points of V with a′v = α and b′v = β.

The points of V are the bits of a mask. `masks[·, α·N + a]` marks those with a′v = α, so a cell is
the number of bits in the intersection of two masks. Every cell is counted this way, in a loop over
(β, b) that the compiler turns into vector instructions; none is inferred from another.

What a count is compared with depends on the kind of the pair (a, b), which is read from the cosets
of V⊥ and never from the counts.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from verifier.compiled import interpreted, kernel
from verifier.geometry.field import Ints

BOTH_IN_PERP, A_IN_PERP, B_IN_PERP, APART = range(4)
"""The kinds of pair. Kind APART + c, for c ≠ 0, has a and b outside V⊥ and a − cb in it."""

WORD = 32
Words = NDArray[np.uint32]
Bytes = NDArray[np.uint8]


def _typed_tally(context: Any, total: Any, left: Any, right: Any) -> Any:
    """total + popcount(left & right), kept to 32 bits so that a vector register holds twice as many."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, left, right = arguments
        return builder.add(total, builder.ctpop(builder.and_(left, right)))

    return types.uint32(types.uint32, types.uint32, types.uint32), emit


def _plain_tally(total: np.uint32, left: np.uint32, right: np.uint32) -> np.uint32:
    return total + np.uint32((left & right).bit_count())


_tally: Any = _plain_tally if interpreted() else intrinsic(_typed_tally)


@kernel(inline="always")
def _evaluate(v: Bytes, add: Bytes, mul: Bytes, out: Bytes) -> None:
    """out[a] = a′v for every vector a, built up one coordinate at a time."""
    out[0], size = 0, 1
    for j in range(len(v) - 1, -1, -1):
        for digit in range(1, len(add)):
            term, start = mul[digit, v[j]], np.uint64(digit * size)
            for i in range(size):
                out[start + np.uint64(i)] = add[term, out[i]]
        size *= len(add)


@kernel
def _sort_by_coset(basis: Bytes, add: Bytes, mul: Bytes, starts: Ints, members: Ints) -> None:
    """List the vectors coset by coset. A coset of V⊥ is numbered by its values on the basis of V."""
    levels, coset = np.empty(len(members), np.uint8), np.zeros(len(members), np.uint64)
    for row in basis:
        _evaluate(row, add, mul, levels)
        for a in range(len(members)):
            coset[a] = coset[a] * np.uint64(len(add)) + levels[a]
    starts[:] = 0
    for a in range(len(members)):
        starts[coset[a]] += 1
    for i in range(1, len(starts)):
        starts[i] += starts[i - 1]
    for a in range(len(members) - 1, -1, -1):
        starts[coset[a]] -= 1
        members[starts[coset[a]]] = a


@kernel
def _mark_points(basis: Bytes, add: Bytes, mul: Bytes, members: Ints, masks: Words) -> None:
    """Give each point of V a bit, and set it in the mask of the level at which each vector finds it."""
    s, N, (t, m) = len(add), len(members), basis.shape
    point, levels, ordered = np.empty(m, np.uint8), np.empty(N, np.uint8), np.empty(N, np.uint8)
    masks[:] = 0
    for p in range(s**t):
        point[:], digits = 0, p
        for i in range(t):
            for j in range(m):
                point[j] = add[point[j], mul[digits % s, basis[i, j]]]
            digits //= s
        _evaluate(point, add, mul, levels)
        for a in range(N):
            ordered[a] = levels[np.uint64(members[a])]
        word, bit = p // WORD, np.uint32(1 << p % WORD)
        for level in range(s):
            row, wanted = masks[word, level * N : (level + 1) * N], np.uint8(level)
            for a in range(N):
                row[a] |= bit if ordered[a] == wanted else np.uint32(0)


@kernel(inline="always")
def _differs(masks: Words, column: int, owed: Words, alpha: int, partial: Words) -> bool:
    """Whether any count of this (a, α), over all (β, b), is off. `owed` holds minus the expected counts."""
    last, off = len(masks) - 1, np.uint32(0)
    x = masks[0, column]
    if last == 0:
        for j in range(len(partial)):
            off = np.uint32(off | _tally(owed[alpha, j], x, masks[0, j]))
        return bool(off)
    for j in range(len(partial)):
        partial[j] = _tally(owed[alpha, j], x, masks[0, j])
    for word in range(1, last):
        x = masks[word, column]
        for j in range(len(partial)):
            partial[j] = _tally(partial[j], x, masks[word, j])
    x = masks[last, column]
    for j in range(len(partial)):
        off = np.uint32(off | _tally(partial[j], x, masks[last, j]))
    return bool(off)


@kernel
def _record(
    masks: Words,
    a: int,
    alpha: int,
    starts: Ints,
    members: Ints,
    kinds: Ints,
    expected: Ints,
    subspace: int,
    wrong: Ints,
) -> None:
    """Go through the cells of one (a, α) again, slowly, and enter those that are off."""
    N = len(members)
    for B, kind in enumerate(kinds):
        for beta in range(expected.shape[2]):
            for b in range(starts[B], starts[B + 1]):
                count = np.uint32(0)
                for word in range(len(masks)):
                    count = _tally(count, masks[word, alpha * N + a], masks[word, beta * N + b])
                if count != expected[kind, alpha, beta]:
                    entry = wrong[kind, alpha, beta]
                    if entry[0] == 0:
                        entry[1], entry[2], entry[3], entry[4] = subspace, members[a], members[b], count
                    entry[0] += 1


@kernel
def count_cells(
    bases: Bytes, add: Bytes, mul: Bytes, quotients: Ints, expected: Ints, pairs: Ints, wrong: Ints
) -> int:
    """Count every cell of every subspace, compare it with `expected`, and return the subspaces visited.

    Args:
        bases: The subspaces, as count × t × m.
        quotients: `quotients[c, A]` is the coset B for which A = cB.
        expected: The count by kind, α and β.
        pairs: By kind, it is increased by the pairs (a, b) compared.
        wrong: By kind, α and β: the number of mismatches, then the subspace, a, b and count of the first.
    """
    s, (_, t, m) = len(add), bases.shape
    N, cosets = s**m, s**t
    starts, members = np.empty(cosets + 1, np.int64), np.empty(N, np.int64)
    masks = np.empty(((cosets + WORD - 1) // WORD, s * N), np.uint32)
    owed, partial = np.empty((s, s * N), np.uint32), np.empty(s * N, np.uint32)
    kinds, laid = np.empty(cosets, np.int64), np.empty(cosets, np.int64)
    visited = 0
    for basis in bases:
        _sort_by_coset(basis, add, mul, starts, members)
        _mark_points(basis, add, mul, members, masks)
        laid[:] = -1
        for A in range(cosets):
            kinds[:] = APART if A else A_IN_PERP
            for c in range(1, s):
                kinds[quotients[c, A]] = APART + c
            kinds[0] = B_IN_PERP if A else BOTH_IN_PERP
            for B in range(cosets):
                pairs[kinds[B]] += (starts[A + 1] - starts[A]) * (starts[B + 1] - starts[B])
                if laid[B] != kinds[B]:
                    laid[B] = kinds[B]
                    for alpha in range(s):
                        for beta in range(s):
                            debt = np.uint32(-expected[kinds[B], alpha, beta])
                            for b in range(beta * N + starts[B], beta * N + starts[B + 1]):
                                owed[alpha, np.uint64(b)] = debt
            for alpha in range(s):
                for a in range(starts[A], starts[A + 1]):
                    if _differs(masks, alpha * N + a, owed, alpha, partial):
                        _record(masks, a, alpha, starts, members, kinds, expected, visited, wrong)
        visited += 1
    return visited
