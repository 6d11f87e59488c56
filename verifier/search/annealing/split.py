"""Splitting a model by the characters of a symmetry group.

Let a commutative group act on the runs, and let a plan hold all images of its start blocks. Columns that
the group multiplies by different characters are then orthogonal after blocks. Among columns with the
same character, the information of one run is the same in the whole plan as in the start plan alone.

Under translation by V, the columns χ(a′x) with the same character are those of one coset of V⊥. A relabelling
permutes the columns of each coset in cycles, and a Fourier transform of each cycle finishes the split.
"""

import cmath
import math
from collections import defaultdict

import numpy as np

from verifier.geometry.field import Ints
from verifier.search.annealing.updates import Parts
from verifier.search.problem.characters import Characters
from verifier.search.problem.symmetry import Combination, Symmetry, eigenvectors


def split(characters: Characters, symmetry: Symmetry, groups: Ints) -> Parts:
    """The parts of a model under `symmetry`. Effects with different `groups` are to be orthogonal."""
    conjugate, cosets = characters.conjugate.tolist(), symmetry.cosets(characters).tolist()
    order = symmetry.relabelling.order if symmetry.relabelling else 1
    found: dict[tuple[int, int], list[Combination]] = defaultdict(list)
    for eigenvalue, column in eigenvectors(characters, symmetry.relabelling):
        found[cosets[min(column)], eigenvalue].append(column)

    columns: list[Combination] = []  # the real part of each is meant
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


def _real_columns(column: Combination, conjugate: list[int]) -> list[Combination]:
    """A real basis for a column and its conjugate. It is given once, for the earlier of the two."""
    j, mirror = min(column), min(conjugate[i] for i in column)
    if j == mirror:  # the column is real, but for a constant factor
        return [_scaled(column, 1 / cmath.sqrt(column[j] * column[conjugate[j]] * len(column)))]
    return [_scaled(column, math.sqrt(2)), _scaled(column, -1j * math.sqrt(2))] if j < mirror else []


def _scaled(column: Combination, factor: complex) -> Combination:
    return {j: factor * weight for j, weight in column.items()}
