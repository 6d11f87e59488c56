"""The cases of GF(s)^m: how many there are, each in turn, and their scope in words."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from proofs_check.claims.claim import Space
from proofs_check.methods.random.fuzz import Example
from proofs_check.methods.sweep.plans import count_plans, plans_up_to
from verifier.geometry.field import Field
from verifier.geometry.subspace import count_subspaces, subspaces
from verifier.plans.plan import Plan
from verifier.wording import count, listing

NAMES = ("plan", "V", "a", "b")


def count_cases(s: int, m: int, runs: int, names: Sequence[str]) -> int:
    """The length of `all_cases`."""
    sizes = {"plan": count_plans(s**m, runs), "V": count_subspaces(s, m), "a": s**m - 1, "b": s**m - 1}
    return math.prod(sizes[name] for name in names)


def all_cases(field: Field, m: int, runs: int, names: Sequence[str]) -> Iterable[Example]:
    """Every combination of the named things, with the last name changing fastest."""

    def values(name: str) -> Iterator[Any]:
        if name in ("a", "b"):
            return (x[::-1] for x in itertools.product(range(field.order), repeat=m) if any(x))
        if name == "V":
            return subspaces(field, m)
        return (Plan(blocks, levels=field.order) for blocks in plans_up_to(field.order, m, runs))

    def extended(cases: Iterable[Example], name: str, choices: Iterable[Any]) -> Iterator[Example]:
        return ({**case, name: value} for case in cases for value in choices)

    cases = extended([{}], names[0], values(names[0]))
    for name in names[1:]:
        cases = extended(cases, name, list(values(name)))
    return cases


def scope(spaces: Iterable[Space], runs: Iterable[int], names: Sequence[str]) -> str:
    """The cases of these spaces and numbers of runs, and of no others, in words.

    The bound on the runs comes first, since it is by far the tightest.

    >>> scope([(2, 1), (2, 2), (3, 2), (3, 3), (4, 1), (4, 3)], [], ["V"])
    'all V in GF(2)^m for m ≤ 2, and in GF(3)^m for 2 ≤ m ≤ 3, and in GF(4)^m for m = 1 and 3'
    >>> scope([(3, 2)], [1], ["plan", "a", "b"])
    'all plans of 1 run and nonzero a and b in GF(3)^m for m = 2'
    """
    fields_with: dict[str, list[str]] = {}
    for s, group in itertools.groupby(sorted(spaces), key=lambda space: space[0]):
        fields_with.setdefault(_stretch([m for _, m in group]), []).append(f"GF({s})^m")
    where = ", and in ".join(f"{listing(fields)} for {stretch}" for stretch, fields in fields_with.items())
    things, sizes = [], sorted(runs)
    if "plan" in names:
        things.append(f"plans of {_runs(sizes)}")
        if sizes[-1] > 1:
            where += ", each plan in one order of its blocks and runs"
    if "V" in names:
        things.append("V")
    if vectors := [name for name in names if name in ("a", "b")]:
        things.append(f"nonzero {listing(vectors)}")
    return f"all {listing(things)} in {where}"


def _runs(sizes: Sequence[int]) -> str:
    *fewer, most = sizes
    if not fewer:
        return count(most, "run")
    if len(sizes) == most:
        return f"up to {most} runs"
    return f"{', '.join(map(str, fewer))} or {most} runs"


def _stretch(ms: Sequence[int]) -> str:
    if len(ms) == ms[-1]:
        return f"m ≤ {ms[-1]}"
    if 1 < len(ms) == ms[-1] - ms[0] + 1:
        return f"{ms[0]} ≤ m ≤ {ms[-1]}"
    return f"m = {listing(map(str, ms))}"
