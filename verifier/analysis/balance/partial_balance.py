"""Designs in which pairs of treatments meet once for all, by groups, or by an association scheme."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from verifier import limits
from verifier.analysis.balance.block_designs import concurrences, pair_name, treatment_name
from verifier.geometry.field import Ints
from verifier.plans.plan import Plan
from verifier.wording import count

MOST_TREATMENTS = 2_000
MOST_ASSOCIATED = 300  # treatments, where every triple of them is looked at


class Groups(NamedTuple):
    """The groups of a group divisible design. A pair meets `within` times in one, and else `between`."""

    members: tuple[tuple[int, ...], ...]
    within: int
    between: int


@dataclass(frozen=True)
class Scheme:
    """The association scheme with the fewest classes on which each class has one concurrence.

    Attributes:
        classes: For each, its concurrence λ and the number n of a treatment's associates, in that order.
            There are none if there is no such scheme.
        fault: Why the pairs that meet equally often are not themselves the classes, if they are not.
    """

    classes: tuple[tuple[int, int], ...]
    fault: str = ""


def concurrence_matrix(plan: Plan) -> Ints:
    """How often two treatments are together, with −1 on the diagonal. No block may repeat a treatment."""
    limits.require_within(math.prod(plan.levels), MOST_TREATMENTS, "the treatments")
    matrix = np.array(list(concurrences(plan)))
    np.fill_diagonal(matrix, -1)
    return matrix


def first_pair(plan: Plan, matrix: Ints, times: int) -> str:
    """A clause on the first two treatments that are together so often."""
    t, u = np.argwhere(matrix == times)[0]
    return f"{pair_name(plan, t, u)} are together in {count(times, 'block')}"


def times_together(matrix: Ints) -> list[int]:
    """The concurrences that occur, in order."""
    return [times for times in np.unique(matrix).tolist() if times >= 0]


def groups_or_fault(plan: Plan, matrix: Ints) -> Groups | str:
    """The groups, of one size, for two different concurrences; or the reason that there are none.

    >>> plan = Plan(["0 2", "0 3", "1 2", "1 3"], levels=4)
    >>> groups_or_fault(plan, concurrence_matrix(plan))
    Groups(members=((0, 1), (2, 3)), within=0, between=1)
    """
    times = times_together(matrix)
    if len(times) == 1:
        return f"every two treatments are together in {count(times[0], 'block')}"
    if len(times) > 2:
        pairs = "; ".join(first_pair(plan, matrix, x) for x in times[:3])
        return f"there are more than two concurrences: {pairs}"
    faults = []
    for within, between in (times, times[::-1]):
        together = matrix != between
        if not (fault := _no_groups(plan, together, within)):
            members = sorted({tuple(np.flatnonzero(row).tolist()) for row in together})
            return Groups(tuple(members), within, between)
        faults.append(f"λ1 is not {within}, since {fault}")
    return "; and ".join(faults)


def _no_groups(plan: Plan, together: Ints, within: int) -> str:
    for t, row in enumerate(together):
        members = np.flatnonzero(row)
        if not (inside := together[np.ix_(members, members)]).all():
            u, w = members[np.argwhere(~inside)[0]]
            pair, name = pair_name(plan, u, w), treatment_name(plan, t)
            return f"{pair} are each with {name} in {count(within, 'block')}, but not so with each other"
        if len(members) != together[0].sum():
            sizes = f"of {together[0].sum()}, and {treatment_name(plan, t)} in one of {len(members)}"
            return f"{treatment_name(plan, 0)} would be in a group {sizes}"
    return ""


def coarsest_scheme(plan: Plan, matrix: Ints) -> Scheme:
    """Split the classes of pairs by their intersection numbers, until these are constant on each class.

    Any association scheme with one concurrence on each class must make the same splits (this is the
    refinement of Weisfeiler and Leman). So there is none once it parts a pair from its reverse, or two
    treatments from each other.

    >>> pentagon = Plan(["0 1", "1 2", "2 3", "3 4", "4 0"], levels=5)
    >>> coarsest_scheme(pentagon, concurrence_matrix(pentagon)).classes
    ((0, 2), (1, 2))
    """
    limits.require_within(len(matrix), MOST_ASSOCIATED, "the treatments of an association scheme")
    classes, fault = matrix + 1, ""
    while len(np.unique(finer := _refined(classes))) > len(np.unique(classes)):
        fault = fault or _unlike_pairs(plan, matrix, finer)
        if (finer != finer.T).any() or len(np.unique(finer.diagonal())) > 1:
            return Scheme((), fault)
        classes = finer
    sizes = Counter(zip(matrix[0, 1:].tolist(), classes[0, 1:].tolist(), strict=True))
    return Scheme(tuple(sorted((times, n) for (times, _), n in sizes.items())), fault)


def _refined(classes: Ints) -> Ints:
    """Two pairs (t, u) stay in one class if the third treatments fall alike by their classes with t and u."""
    names: dict[tuple[int, bytes], int] = {}
    finer, base = np.empty_like(classes), classes.max() + 1
    for t, row in enumerate(classes):
        thirds = np.sort(row * base + classes, axis=1)
        for u, own in enumerate(row.tolist()):
            finer[t, u] = names.setdefault((own, thirds[u].tobytes()), len(names))
        if len(names) > len(classes):  # a scheme has no more classes than treatments
            finer[t + 1 :] = len(names) + classes[t + 1 :]
            break
    return finer


def _unlike_pairs(plan: Plan, matrix: Ints, finer: Ints) -> str:
    """Two treatments, or two pairs that meet equally often, whose other treatments do not fall alike."""
    for t, row in enumerate(matrix):
        for times in times_together(np.array([row, matrix[0]])):
            if (own := (row == times).sum()) != (usual := (matrix[0] == times).sum()):
                first = (
                    f"{treatment_name(plan, 0)} is with {count(usual, 'other')} in {count(times, 'block')}"
                )
                return f"{first}, but {treatment_name(plan, t)} with {own}"
    for times in times_together(matrix):
        (t, u), *others = np.argwhere(matrix == times)
        for w, x in others:
            if finer[t, u] != finer[w, x]:
                ours, theirs = (
                    Counter(zip(*matrix[[a, b]].tolist(), strict=True)) for a, b in ((t, u), (w, x))
                )
                if ours != theirs:
                    i, j = min(cell for cell in ours | theirs if ours[cell] != theirs[cell])
                    return (
                        f"{pair_name(plan, t, u)} are together in {count(times, 'block')}, as are "
                        f"{pair_name(plan, w, x)}, but the treatments that are with the first of the pair in "
                        f"{count(i, 'block')} and with the second in {j} number {ours[i, j]} for the one "
                        f"pair and {theirs[i, j]} for the other"
                    )
    raise AssertionError("a class was split, so two of its pairs differ")
