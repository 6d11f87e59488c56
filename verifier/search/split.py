"""Splitting a model by the characters of a symmetry group.

Let a commutative group act on the runs, and let a plan hold all images of its start blocks. Columns that
the group multiplies by different characters are then orthogonal after blocks. Among columns with the
same character, the information of one run is the same in the whole plan as in the start plan alone.

Under translation by V, the columns χ(a′x) with the same character are those of one coset of V⊥. A twist
permutes the columns of each coset in cycles, and a Fourier transform of each cycle finishes the split.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from verifier.geometry.field import Ints
from verifier.search.characters import Characters
from verifier.search.symmetry import Symmetry, Twist
from verifier.search.updates import Parts

_Column = dict[int, complex]  # a combination of characters, by their positions


def split(characters: Characters, symmetry: Symmetry, groups: Ints) -> Parts:
    """The parts of a model under `symmetry`. Effects with different `groups` are to be orthogonal."""
    conjugate, cosets = characters.conjugate.tolist(), symmetry.cosets(characters).tolist()
    order = symmetry.twist.order if symmetry.twist else 1
    found: dict[tuple[int, int], list[_Column]] = defaultdict(list)
    for eigenvalue, column in eigenvectors(characters, symmetry.twist):
        found[cosets[min(column)], eigenvalue].append(column)

    columns: list[_Column] = []  # the real part of each is meant
    bounds, paired = [0], []
    for label, members in found.items():
        mirror = cosets[conjugate[min(members[0])]], -label[1] % order
        if label < mirror:
            columns += members + [_scaled(column, -1j) for column in members]
        elif label == mirror:
            columns += [real for column in members for real in _real_columns(column, conjugate)]
        if label <= mirror:
            bounds.append(len(columns))
            paired.append(label < mirror)

    # Re(w·z̄) is Re(w̄·z), so one character of each conjugate pair is enough.
    weights: dict[tuple[int, int], complex] = defaultdict(complex)
    for c, column in enumerate(columns):
        for j, weight in column.items():
            weights[min(j, conjugate[j]), c] += weight if j <= conjugate[j] else weight.conjugate()
    entries = sorted(weights)
    effects = characters.effect[[min(column) for column in columns]]
    return Parts(
        bounds=np.array(bounds),
        paired=np.array(paired),
        first=np.searchsorted([j for j, _ in entries], [*characters.leading, len(characters)]),
        column=np.array([c for _, c in entries]),
        weight=np.array([weights[entry] for entry in entries]),
        effect=effects,
        group=groups[effects],
    )


def eigenvectors(characters: Characters, twist: Twist | None) -> Iterator[tuple[int, _Column]]:
    """An orthonormal basis of columns that the twist multiplies by exp(2πi·e/order), each with its e."""
    if twist is None:
        yield from ((0, {j: 1 + 0j}) for j in range(len(characters)))
        return
    order = twist.order
    for cycle, phases in twist.cycles(characters):
        length, scale = len(cycle), 1 / math.sqrt(len(cycle))
        least = round(cmath.phase(phases[-1]) / math.tau * order / length)
        for e in range(least, least + order, order // length):
            root = cmath.exp(-1j * math.tau * e / order)
            yield e % order, {j: scale * phases[i] * root**i for i, j in enumerate(cycle)}


def _real_columns(column: _Column, conjugate: list[int]) -> list[_Column]:
    """A real basis for a column and its conjugate. It is given once, for the earlier of the two."""
    j, mirror = min(column), min(conjugate[i] for i in column)
    if j == mirror:  # the column is real, but for a constant factor
        return [_scaled(column, 1 / cmath.sqrt(column[j] * column[conjugate[j]] * len(column)))]
    return [_scaled(column, math.sqrt(2)), _scaled(column, -1j * math.sqrt(2))] if j < mirror else []


def _scaled(column: _Column, factor: complex) -> _Column:
    return {j: factor * weight for j, weight in column.items()}
