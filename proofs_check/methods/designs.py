"""Statements about equireplicate block designs, over every small design."""

import itertools
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods.statements import Equations, first_false
from verifier.geometry.field import Ints
from verifier.plans.incidence import block_incidence
from verifier.plans.plan import Plan

MOST_RUNS, MOST_TREATMENTS = 8, 4


class DesignPair(NamedTuple):
    """The incidence matrices of two designs with v treatments, each r times, in b blocks of size k."""

    N1: Ints
    N2: Ints
    v: int
    b: int
    r: int
    k: int


@cache
def _designs(v: int, b: int, r: int, k: int) -> list[Ints]:
    def fill(left: tuple[int, ...]) -> Iterator[list[tuple[int, ...]]]:
        if not left:
            yield []
        for block in sorted(set(itertools.combinations(left, k))):
            rest = tuple(x for x in range(v) for _ in range(left.count(x) - block.count(x)))
            yield from ([block, *more] for more in fill(rest))

    layouts = fill(tuple(sorted([*range(v)] * r)))
    return [block_incidence(Plan([[[x] for x in B] for B in blocks], levels=v), "A") for blocks in layouts]


def check_designs(statement: Callable[[DesignPair], Equations], setting: Setting) -> Finding:
    """A statement about two designs, for every pair with blocks of two or more runs in a small range."""
    scope = f"all pairs of designs with up to {MOST_TREATMENTS} treatments, {MOST_RUNS} runs and k ≥ 2"
    pairs = 0
    for n, v, k in itertools.product(
        range(2, MOST_RUNS + 1), range(2, MOST_TREATMENTS + 1), range(2, MOST_RUNS + 1)
    ):
        if n % v == 0 and n % k == 0:
            for N1, N2 in itertools.product(_designs(v, n // k, n // v, k), repeat=2):
                pairs += 1
                if false := first_false(statement(DesignPair(N1, N2, v, n // k, n // v, k))):
                    pair = f"N1 = {N1.tolist()} and N2 = {N2.tolist()}"
                    found = f"For {pair}, {false.place} is {false.left}, not {false.right}."
                    return Finding(Verdict.REFUTED, scope, (found,))
    return Finding(Verdict.VERIFIED, scope, (f"It holds for each of the {pairs:,} pairs.",))
