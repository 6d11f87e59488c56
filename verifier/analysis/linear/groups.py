"""Sorting things into groups: by equal labels, or by the links between them."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray


def equal_groups(labels: Iterable[Hashable]) -> list[list[int]]:
    """The positions of equal labels, grouped in order of first appearance."""
    groups: dict[Hashable, list[int]] = {}
    for i, label in enumerate(labels):
        groups.setdefault(label, []).append(i)
    return list(groups.values())


def components(linked: NDArray[np.bool_]) -> Sequence[list[int]]:
    """The connected components of a graph, from its symmetric adjacency matrix."""
    root = np.full(len(linked), -1)
    for start in range(len(linked)):
        frontier = np.array([start] if root[start] < 0 else [], dtype=np.int64)
        while len(frontier):
            root[frontier] = start
            frontier = np.flatnonzero(linked[frontier].any(axis=0) & (root < 0))
    return equal_groups(root.tolist())
