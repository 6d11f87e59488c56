"""Arguments from counting that show a class to be empty."""

import math
from collections.abc import Sequence

from verifier.classes.plan_class import PlanClass
from verifier.wording import count


def why_empty(wanted: PlanClass) -> str | None:
    """The reason that no plan is in this class, if counting gives one.

    >>> from verifier.classes.plan_class import plan_class
    >>> why_empty(plan_class(16, 1, blocks=8, block_size=6, bibd=True))
    "a BIBD has at least as many blocks as treatments (Fisher's inequality), and 8 < 16"
    """
    return _indivisible(wanted) or _beyond_a_bound(wanted)


def _indivisible(wanted: PlanClass) -> str | None:
    """What the search takes for granted: that each number which it must match is whole."""
    n, k = wanted.runs, wanted.block_sizes[0]
    if wanted.bibd:
        v, r, λ = wanted.bibd_parameters
        if len(set(wanted.block_sizes)) > 1:
            return "the blocks of a BIBD have one size"
        if not 1 < k < v:
            return f"a block of a BIBD holds two treatments or more, but not all; here k = {k} and v = {v}"
        if r.denominator > 1:
            return f"each treatment would be in r = bk/v = {r} blocks, which is no whole number"
        if λ.denominator > 1:
            return f"each pair would be in λ = r(k − 1)/(v − 1) = {λ} blocks, which is no whole number"
    for divisor in range(2, max(wanted.levels) + 1):
        # For a prime, these are the t factors whose combinations hold its highest power.
        chosen = sorted(wanted.levels, key=lambda s: math.gcd(s, divisor ** s.bit_length()), reverse=True)
        chosen = chosen[: wanted.strength]
        if n % math.prod(chosen):
            shown = " × ".join(map(str, chosen))
            return f"{count(n, 'run')} cannot show each of {shown} combinations of levels equally often"
    return None


def _beyond_a_bound(wanted: PlanClass) -> str | None:
    n, b = wanted.runs, len(wanted.block_sizes)
    if wanted.bibd:
        v, r, λ = wanted.bibd_parameters
        if b < v:
            return f"a BIBD has at least as many blocks as treatments (Fisher's inequality), and {b} < {v}"
        if b == v and v % 2 == 0 and math.isqrt(int(r - λ)) ** 2 != r - λ:
            return f"where b = v is even, k − λ is a square (Schützenberger's theorem), and {r - λ} is not"
    if n < (least := _rao_bound(wanted.levels, wanted.strength)):
        return f"strength {wanted.strength} in these factors needs at least {least:,} runs (Rao's bound)"
    if wanted.potb and (df := sum(s - 1 for s in wanted.levels)) > n - b:
        return f"the main effects need {df} df, but {count(n, 'run')} in {count(b, 'block')} leave {n - b}"
    return None


def _rao_bound(levels: Sequence[int], strength: int) -> int:
    """At strength 2u, all terms of up to u factors are orthogonal, so their df fit in the runs.

    At an odd strength, the runs with one level of any factor have a strength of one less in the others.
    """
    if strength % 2:
        others = {s: [*levels[:i], *levels[i + 1 :]] for i, s in enumerate(levels)}
        return max(s * _rao_bound(rest, strength - 1) for s, rest in others.items())
    df = [1] + [0] * (strength // 2)  # by the number of factors in a term
    for s in levels:
        for order in range(len(df) - 1, 0, -1):
            df[order] += df[order - 1] * (s - 1)
    return sum(df)
