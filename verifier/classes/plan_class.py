"""A class of plans: their size, and what they must satisfy."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

from verifier import limits
from verifier.errors import InputError
from verifier.plans.plan import Factor, LevelsLike, describe, make_factors
from verifier.plans.validation import check_names
from verifier.wording import count, listing


@dataclass(frozen=True)
class PlanClass:
    """All plans with these factors and block sizes, of which any of three things may be asked.

    Attributes:
        strength: Every so many factors show each combination of levels equally often. 0 asks nothing.
        bibd: The blocks are a balanced incomplete block design on all the combinations of levels.
        potb: Every two main effects are OTB, and each has all its df after blocks.
    """

    factors: tuple[Factor, ...]
    block_sizes: tuple[int, ...]
    strength: int = 0
    bibd: bool = False
    potb: bool = False

    @property
    def levels(self) -> tuple[int, ...]:
        """The number of levels of each factor."""
        return tuple(factor.levels for factor in self.factors)

    @property
    def runs(self) -> int:
        """The number of runs."""
        return sum(self.block_sizes)

    @property
    def bibd_parameters(self) -> tuple[int, Fraction, Fraction]:
        """The v, r and λ that a BIBD of this size would have."""
        v, k = math.prod(self.levels), self.block_sizes[0]
        r = Fraction(self.runs, v)
        return v, r, r * (k - 1) / (v - 1)

    def noun(self, *, plural: bool = False) -> str:
        """`BIBD`, `arrays of strength 2`, `plan`."""
        kinds = [name for name, asked in (("BIBD", self.bibd), ("POTB", self.potb)) if asked]
        if len(kinds) > 1:
            noun = "BIBDs that are POTBs" if plural else "BIBD that is a POTB"
        else:
            noun = (kinds[0] if kinds else "array" if self.strength else "plan") + ("s" if plural else "")
        return f"{noun} of strength {self.strength}" if self.strength else noun

    @property
    def size(self) -> str:
        """`3^2, 12 runs in 3 blocks of 4`, or with one factor `7 treatments in 7 blocks of 3`."""
        sizes, blocks = self.block_sizes, len(self.block_sizes)
        factors, runs = describe(self.levels, [self.runs]).removesuffix(" in 1 block").split(", ")
        if blocks == 1:
            return f"{factors} in {runs}"
        if len(self.factors) == 1:
            factors = count(self.levels[0], "treatment")
        each = str(sizes[0]) if len(set(sizes)) == 1 else listing(map(str, sizes))
        return f"{factors} in {blocks:,} blocks of {each}"

    def counted(self, number: int) -> str:
        """`2 BIBDs for 13 treatments in 26 blocks of 3`."""
        return f"{count(number, self.noun(), self.noun(plural=True))} for {self.size}"

    def to_json(self) -> dict[str, Any]:
        """All that tells this class from another."""
        return {
            "levels": list(self.levels),
            "block_sizes": list(self.block_sizes),
            "strength": self.strength,
            "bibd": self.bibd,
            "potb": self.potb,
        }

    def __str__(self) -> str:
        return f"every {self.noun()} for {self.size}"


def plan_class(
    levels: LevelsLike,
    factors: int | Sequence[str] | None = None,
    *,
    runs: int | None = None,
    blocks: int | None = None,
    block_size: int | Sequence[int] | None = None,
    strength: int | None = None,
    bibd: bool = False,
    potb: bool = False,
) -> PlanClass:
    """The class that the arguments of `all_plans` name.

    >>> print(plan_class(3, 2, blocks=3, block_size=4, potb=True))
    every POTB for 3^2 in 3 blocks of 4
    >>> print(plan_class([4, 2, 2], runs=8, strength=2))
    every array of strength 2 for 2^2 × 4^1 in 8 runs
    """
    if isinstance(levels, Iterable):
        levels = list(levels)
    if factors is None:
        if not isinstance(levels, list):
            raise InputError("give the number of factors, or the levels of each, as in [3, 2, 2]")
        factors = len(levels)
    if isinstance(factors, str) or not isinstance(factors, Iterable):
        factors = _whole(factors, "factors")
    made = make_factors(levels, factors)
    _whole(len(made), "factors")
    check_names(made)
    for name, value in (("bibd", bibd), ("potb", potb)):
        if not isinstance(value, bool):
            raise InputError(f"{name} is true or false, not {value!r}")
    strength = 0 if strength is None else _whole(strength, "strength", least=0)
    if strength > len(made):
        raise InputError(f"strength {strength} needs at least {strength} factors, not {len(made)}")
    if bibd and block_size is None:
        raise InputError("a BIBD needs the number of blocks and the block size")
    return PlanClass(made, _block_sizes(runs, blocks, block_size), strength, bibd, potb)


def _whole(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is a whole number from {least}, not {value!r}")
    return int(value)


def _block_sizes(
    runs: int | None, blocks: int | None, block_size: int | Sequence[int] | None
) -> tuple[int, ...]:
    if blocks is not None:
        limits.require_within(_whole(blocks, "blocks"), limits.RUNS, "the blocks")
    if isinstance(block_size, Iterable) and not isinstance(block_size, str):
        sizes = [_whole(k, "a block size") for k in block_size]
        _whole(len(sizes), "the number of block sizes")
        if blocks not in (None, len(sizes)):
            raise InputError(f"there are {count(len(sizes), 'block size')} for {count(blocks, 'block')}")
    elif blocks is not None and block_size is not None:
        sizes = [_whole(block_size, "the block size")] * blocks
    elif runs is not None and blocks is None and block_size is None:
        sizes = [_whole(runs, "runs")]
    else:
        raise InputError("give the number of runs, or else the number of blocks and the block size")
    if runs is not None and runs != sum(sizes):
        raise InputError(f"these blocks hold {count(sum(sizes), 'run')}, not {runs!r}")
    limits.require_within(sum(sizes), limits.RUNS, "the runs")
    return tuple(sizes)
