"""The links between effects that are not orthogonal, read off the information matrix. Compiled."""

from verifier.geometry.field import Floats, Ints
from verifier.search.annealing.updates import Parts, outer

_ZERO = 1e-7


@outer
def cross_links(parts: Parts, matrix: Floats, move: Floats, softness: float) -> float:
    """Roughly the number of entries of M, after the move, that are not zero but lie between groups.

    An entry x counts as |x|² / (|x|² + `softness`). Plain squares would favour many small entries over
    a few large ones and many zeros, which is the opposite of what small classes need.
    """
    total = 0.0
    for q in range(len(parts.paired)):
        low, high = parts.bounds[q], parts.bounds[q + 1]
        delta, w, group = move[0, low:high], move[1, low:high], parts.group[low:high]
        half = len(delta) // 2 if parts.paired[q] else len(delta)
        for c in range(half):
            for d in range(c):
                if group[c] == group[d]:
                    continue
                real, imaginary = matrix[low + c, d] + delta[c] * w[d] + w[c] * delta[d], 0.0
                if parts.paired[q]:
                    ci, di = half + c, half + d
                    real += delta[ci] * w[di] + w[ci] * delta[di]
                    imaginary = matrix[low + ci, d] + delta[ci] * w[d] - delta[c] * w[di]
                    imaginary += w[ci] * delta[d] - w[c] * delta[di]
                square = real * real + imaginary * imaginary
                total += square / (square + softness)
    return total


@outer
def excess(parts: Parts, matrix: Floats, cap: int, forest: Ints) -> int:
    """By how many effects in all the orthogonal classes pass the cap.

    `forest` is room for one entry an effect: its parent, or for a root minus the size of its class.
    """
    for effect in range(len(forest)):
        forest[effect] = -1
    for q in range(len(parts.paired)):
        low = parts.bounds[q]
        for c in range(low, parts.bounds[q + 1]):
            for d in range(low, c):
                if abs(matrix[c, d - low]) > _ZERO:
                    one, other = parts.effect[c], parts.effect[d]
                    while forest[one] >= 0:
                        one = forest[one]
                    while forest[other] >= 0:
                        other = forest[other]
                    if one != other:
                        forest[other] += forest[one]
                        forest[one] = other
    total = 0
    for effect in range(len(forest)):
        total += max(0, -forest[effect] - cap)
    return total
