"""Check otb certificates: python recheck.py [--timeout SECONDS] CERTIFICATE-OR-FOLDER...

This file uses the standard library alone and shares no code with the program that writes the
certificates. It trusts nothing in them: it builds the field and the plan, works each assertion out
again or checks its witness, and prints what it has found in its own words.

A part of a certificate is about a `StatedPlan`, an `Algebra` of matrices, or an `Assignment` of values to
the variables of a theorem. Each kind of assertion has one function, marked with `@kind`.
"""

import argparse
import ast
import functools
import itertools
import json
import math
import operator
import re
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

Run = tuple[int, ...]
Table = list[list[int]]
Matrix = list[list[Fraction]]
Polynomial = dict[tuple[int, ...], Fraction]
Fact = tuple[Polynomial, Any, Any]  # a polynomial that is zero, with its rows and columns
Progress = Callable[[str], None]
IDENTITY: Polynomial = {(): Fraction(1)}
RELATIONS = {
    "==": ("=", operator.eq),
    "!=": ("≠", operator.ne),
    ">": (">", operator.gt),
    ">=": ("≥", operator.ge),
}
MOST_RUNS = 2_000_000
MOST_FACTORS = 1_000  # of a counterexample to a theorem
MOST_ENTRIES = 30_000_000  # runs × factors, of a plan that a statement builds
MOST_CHARACTERS = 100_000  # of a hypothesis or a conclusion
MOST_BITS = 100_000  # of a power
MOST_SHOWN = 500  # runs of one table
WIDTH = 80
TIMEOUT = 600.0
QUIET_SECONDS = 5  # between the script's lines of progress
MOST_TALLIED = 10_000_000  # sets of factors × runs; past this, a regular plan's strength comes from its words
FEW_ROWS = 20  # a square matrix with more is first tried for full rank mod a prime
LARGEST_VARIABLE = 1024  # of those tried for a letter that occurs only inside sizes, as n does in n + 1
PART = ("fields", "factors", "plan", "assertions")
AS_TREATMENTS = "With each combination of levels as a treatment"
CAVEAT = 'Only the sentences above are established. A file\'s name and its "claim" label are not checked.'


class Rejected(Exception):
    """A step failed. The message names it."""


class OutOfTime(Rejected):
    """The check did not finish, which says nothing against the certificate."""


def require(condition: object, step: str) -> None:
    if not condition:
        raise Rejected(step)


def whole(value: Any, low: float, high: float, step: str) -> int:
    require(type(value) is int and low <= value <= high, f"{step}: {value!r} is out of range")
    return int(value)


def is_prime(n: int) -> bool:
    return n > 1 and all(n % d for d in range(2, math.isqrt(n) + 1))


def field_tables(order: int, prime: int, modulus: list[int]) -> tuple[Table, Table]:
    """Addition and multiplication of polynomials mod `modulus`, whose coefficients are base-p digits."""
    degree = len(modulus) - 1
    require(is_prime(whole(prime, 2, 256, "field")), "field: the characteristic is not prime")
    whole(order, 2, 256, "field")
    require(order == prime**degree and modulus[0] == 1, "field: the modulus does not fit")
    return polynomial_tables(prime, tuple(whole(c, 0, prime - 1, "field") for c in modulus[1:]))


@functools.lru_cache(maxsize=16)
def polynomial_tables(prime: int, tail: Run) -> tuple[Table, Table]:
    """`tail` is the modulus after its leading 1."""
    degree = len(tail)
    digits = list(itertools.product(range(prime), repeat=degree))
    index = {x: i for i, x in enumerate(digits)}

    def times(x: Run, y: Run) -> int:
        total = [0] * degree
        for c in y:  # Horner's rule: multiply by the variable, reduce, and add c·x
            total = [
                (t - total[0] * r + c * d) % prime for t, r, d in zip([*total[1:], 0], tail, x, strict=True)
            ]
        return index[tuple(total)]

    add = [[index[tuple((c + d) % prime for c, d in zip(x, y, strict=True))] for y in digits] for x in digits]
    mul = [[times(x, y) for y in digits] for x in digits]
    require(all(all(row[1:]) for row in mul[1:]), "field: the modulus is not irreducible")
    return add, mul


@dataclass(frozen=True)
class StatedEffect:
    """A pencil or a whole term. Its factors and powers tell it from others, and its name is only shown."""

    factors: Run
    powers: Run  # those of a pencil, after its leading 1; none for a term
    shape: Run  # (s,) for a pencil; the level counts of a whole term
    name: str = field(compare=False)
    level: Callable[[Run], Run] = field(compare=False)

    def __str__(self) -> str:
        return f"{self.name} (its interaction contrasts)" if len(self.shape) > 1 else self.name

    @property
    def is_several(self) -> bool:
        """Whether it is a term that falls into several pencils, each of which is an effect."""
        s, *others = self.shape
        return set(others) == {s} and s > 2 and sum(is_prime(p) for p in range(2, s + 1) if s % p == 0) == 1

    @property
    def df(self) -> int:
        return math.prod(s - 1 for s in self.shape)

    def contrasts(self, run: Run) -> Run:
        return contrasts_at(self.level(run), self.shape)

    def product(self, x: Run, y: Run) -> int:
        """The inner product of two runs' contrasts, if these are made orthonormal in a full factorial."""
        same = map(operator.eq, self.level(x), self.level(y))
        return math.prod(s * agree - 1 for s, agree in zip(self.shape, same, strict=True))


@functools.lru_cache(maxsize=512)
def contrasts_at(levels: Run, shape: Run) -> Run:
    """Each level against level 0; for a term, the products of these."""
    row = [1]
    for level, s in zip(levels, shape, strict=True):
        row = [x * ((level == i) - (level == 0)) for x in row for i in range(1, s)]
    return tuple(row)


class Clock:
    """The time for one certificate. Once a second, it tells `progress` which step is being checked."""

    def __init__(self, timeout: float, progress: Progress | None = None) -> None:
        self.timeout, self.progress, self.step = timeout, progress, "reading"
        self.started, self.due = time.monotonic(), 1.0

    def tick(self) -> None:
        spent = time.monotonic() - self.started
        if spent >= self.timeout:
            raise OutOfTime("time-out: the check did not finish")
        if self.progress and spent >= self.due:
            self.due = spent + 1
            self.progress(f"{self.step}, {spent:.0f} s")


class Timed:
    """Work that is given up once its time has passed."""

    tick: Callable[[], None]

    def timed(self, items: Iterable[Any]) -> Iterator[Any]:
        for item in items:
            self.tick()
            yield item

    def rank(self, matrix: Iterable[Sequence[Any]]) -> int:
        rows, rank = [over_one(row) for row in self.timed(matrix)], 0
        square = all(len(row) == len(rows) + 1 for row in rows)
        if square and len(rows) > FEW_ROWS and self.determinant([row[:-1] for row in rows], 2**31 - 1):
            return len(rows)  # a determinant that is not 0 mod a prime is not 0
        while rows := [row for row in rows if any(row[:-1])]:
            self.tick()
            pivot, rank = rows.pop(), rank + 1
            j = next(j for j, x in enumerate(pivot) if x)
            rows = [reduced(row, pivot, j) for row in rows]
        return rank

    def determinant(self, rows: Table, prime: int) -> int:
        """By elimination mod `prime`. A row is one long integer, with a field of bits for each entry.

        Only the pivot row is reduced. So a step adds less than prime² to a field, which has room for all.
        """
        result, width = 1, (len(rows) * prime**2).bit_length() // 8 + 1

        def packed(row: Iterable[int]) -> int:
            return int.from_bytes(b"".join((x % prime).to_bytes(width, "little") for x in row), "little")

        left, first = [*map(packed, self.timed(rows))], (1 << 8 * width) - 1
        while left:
            self.tick()
            i = next((i for i, row in enumerate(left) if (row & first) % prime), None)
            if i is None:
                return 0
            data = left.pop(i).to_bytes(width * (len(left) + 1), "little")
            head, *rest = (int.from_bytes(data[j : j + width], "little") for j in range(0, len(data), width))
            result, inverse = result * head * (-1) ** i % prime, pow(head, -1, prime)
            pivot = packed(-y * inverse for y in rest)
            left = [(row >> 8 * width) + (row & first) % prime * pivot for row in left]
        return result


class Kind(NamedTuple):
    """A kind of assertion. `check` gets the `subject` of its part, and says what it found."""

    check: Callable[..., str]
    subject: type
    since: int  # the first version that has it
    takes_units: bool  # whether its check is right for crossed units too


KINDS: dict[str, Kind] = {}


def kind(
    name: str, subject: type, *, since: int, takes_units: bool = False
) -> Callable[[Callable[..., str]], Callable[..., str]]:
    """Makes a function the check of the assertions that have this name."""

    def register(check: Callable[..., str]) -> Callable[..., str]:
        KINDS[name] = Kind(check, subject, since, takes_units)
        return check

    return register


class StatedPlan(Timed):
    """The plan of one part of a certificate: its blocks, its effects, and their information matrix."""

    def __init__(
        self, clock: Clock, fields: list[Any], factors: list[Any], plan: list[Any], units: Any = ()
    ) -> None:
        self.tick = clock.tick
        self.fields = {f["order"]: field_tables(f["order"], f["prime"], f["modulus"]) for f in fields}
        self.moduli = {f["order"]: (f["prime"], f["modulus"]) for f in fields}
        self.names = [quoted(factor["name"]) for factor in factors]
        self.levels = [whole(factor["levels"], 2, 10_000, "factors") for factor in factors]
        require(len(set(self.names)) == len(self.names) > 0, "factors: the names are not distinct")
        self.blocks: list[list[Run]] = []
        self.pieces = [
            ([[*map(self.vector, self.timed(B))] for B in piece["blocks"]], piece["along"]) for piece in plan
        ]
        self.runs: list[Run] = []
        self.cyclic = [piece.get("cyclic") for piece in plan]
        for blocks, along in self.pieces:
            require(blocks and all(blocks), "plan: a block is empty")
            expanded = self.expand(blocks, along)
            self.blocks += expanded
            self.runs += itertools.chain.from_iterable(expanded)
            require(len(self.runs) <= MOST_RUNS, "plan: too many runs")
        require(self.blocks, "plan: there are no blocks")
        self.known_columns: dict[StatedEffect, list[Run]] = {}
        self.units = {quoted(unit["name"]): unit["groups"] for unit in units}
        self.lost = "confounded with the units" if units else "constant within every block"
        require(not units or (len(self.blocks), len(self.units)) == (1, len(units)), "units: they do not fit")
        self.spanning = self.orthogonal_basis(self.units.values())

    def orthogonal_basis(self, groupings: Iterable[list[Any]]) -> list[tuple[list[Fraction], Fraction]]:
        """Of the indicators of all groups, less their means. Each vector comes with its squared length."""
        basis: list[tuple[list[Fraction], Fraction]] = []
        for groups in groupings:
            require(len(groups) == len(self.runs), "units: they do not fit")
            for g in self.timed({whole(g, 0, MOST_RUNS, "units") for g in groups}):
                share = Fraction(groups.count(g), len(groups))
                z = [(h == g) - share for h in groups]
                for y, length in basis:
                    c = dot(y, z) / length
                    z = [p - c * q for p, q in zip(z, y, strict=True)]
                if any(z):
                    basis.append((z, dot(z, z)))
        return basis

    def vector(self, entries: list[Any]) -> Run:
        require(len(entries) == len(self.levels), f"plan: {entries} has the wrong length")
        return tuple(whole(x, 0, s - 1, "plan") for x, s in zip(entries, self.levels, strict=True))

    def field(self, factors: Iterable[int]) -> tuple[Table, Table]:
        orders = {self.levels[i] for i in factors}
        require(len(orders) == 1 and orders <= self.fields.keys(), "field: the factors have none in common")
        return self.fields[orders.pop()]

    def expand(self, blocks: list[list[Run]], along: list[Any]) -> list[list[Run]]:
        """The blocks v + B, for each v of the span, with the first generator's multiple changing slowest."""
        if not along:
            return blocks
        add, mul = self.field(range(len(self.levels)))
        require(len(add) ** len(along) * sum(map(len, blocks)) <= MOST_RUNS, "plan: too many runs")
        span = [(0,) * len(self.levels)]
        for g in map(self.vector, along):
            multiples = [tuple(c[y] for y in g) for c in mul]
            span = [added(add, v, w) for v in self.timed(span) for w in multiples]
        require(len(set(span)) == len(span), "plan: the generators are dependent")
        return [[added(add, v, run) for run in B] for v in self.timed(span) for B in blocks]

    def effect(self, given: Any) -> StatedEffect:
        if isinstance(given, dict):
            term = tuple(whole(i, 0, len(self.names) - 1, "effect") for i in given["term"])
            require(term and list(term) == sorted(set(term)), "effect: a term lists its factors in order")
            shape = tuple(self.levels[i] for i in term)
            name = ":".join(self.names[i] for i in term)
            return StatedEffect(term, (), shape, name, lambda x: tuple(x[i] for i in term))
        a = {i: c for i, c in enumerate(self.vector(given)) if c}
        require(list(a.values())[:1] == [1], "effect: a pencil has a leading 1")
        add, mul = self.field(a)

        def level(run: Run) -> Run:
            total = 0
            for i, c in a.items():
                total = add[total][mul[c][run[i]]]
            return (total,)

        joiner = "" if all(len(name) == 1 and name.isalpha() for name in self.names) else "*"
        name = joiner.join(f"{self.names[i]}^{c}" if c > 1 else self.names[i] for i, c in a.items())
        return StatedEffect(tuple(a), tuple(a.values())[1:], (len(add),), name, level)

    def model(self, given: list[Any]) -> tuple[list[StatedEffect], str]:
        """The effects, and words for them."""
        effects = [self.effect(effect) for effect in given]
        require(len(set(effects)) == len(effects) > 0, "model: it is empty or repeats an effect")
        shared = Counter(e.factors for e in effects)
        require(all(shared[e.factors] == 1 for e in effects if len(e.shape) > 1), "model: effects overlap")
        order, df = max(len(e.factors) for e in effects), symmetric_sums(s - 1 for s in self.levels)
        if sum(e.df for e in effects) == sum(df[:order]) and not any(e.is_several for e in effects):
            return effects, f"the model of all effects of up to {counted(order, 'factor')}"
        return effects, f"the model {named(effects)}"

    def information(
        self, rows: Sequence[StatedEffect], columns: Sequence[StatedEffect], blocks: Any = None
    ) -> Matrix:
        """X_rows′ (I − P) X_columns, where P projects on the blocks and units, or on other `blocks`."""
        blocks, spanning = (blocks, []) if blocks else (self.blocks, self.spanning)
        scale, ends = math.lcm(*map(len, blocks)), [0, *itertools.accumulate(map(len, blocks))]
        residuals: Table = []  # times `scale`, to keep them whole
        for y in self.columns(columns, blocks):
            residuals.append([])
            for start, end in itertools.pairwise(ends):
                mean = scale * sum(y[start:end]) // (end - start)
                residuals[-1] += [scale * value - mean for value in y[start:end]]
        shares = [(y, [dot(z, y) / length for z, length in spanning]) for y in self.timed(residuals)]
        matrix = []
        for x in self.columns(rows, blocks):
            totals, places = [dot(z, x) for z, _ in spanning], [u for u, value in enumerate(x) if value]
            nonzero = [x[u] for u in places]
            products = (dot(nonzero, map(y.__getitem__, places)) - dot(totals, c) for y, c in shares)
            matrix.append([Fraction(product, scale) for product in products])
        return matrix

    def columns(self, effects: Sequence[StatedEffect], blocks: list[list[Run]]) -> Iterator[Run]:
        """The columns of X, block after block. Those of the plan itself are worked out once."""
        known = self.known_columns if blocks is self.blocks else {}
        for e in effects:
            if e not in known:
                runs = self.timed(itertools.chain.from_iterable(blocks))
                known[e] = list(zip(*map(e.contrasts, runs), strict=True))
            yield from self.timed(known[e])

    def is_otb(self, d: StatedEffect, e: StatedEffect) -> bool:
        return not any(map(any, self.information([d], [e])))

    def split(self, e: StatedEffect, runs: Iterable[Run]) -> Run:
        """The runs' levels, numbered as they first come. Aliased effects are those with the same split.

        A term splits the runs by its cells, but a term of two-level factors is its one pencil.
        """
        self.tick()
        require(not e.is_several, f"{e.name} is several effects, and aliasing is asked of each pencil")
        levels = (sum(e.level(run)) % 2 if set(e.shape) == {2} else e.level(run) for run in runs)
        number: dict[object, int] = {}
        return tuple(number.setdefault(level, len(number)) for level in levels)

    def is_constant(self, effect: StatedEffect, groups: Iterable[list[Run]]) -> bool:
        self.tick()
        return all(effect.contrasts(run) == effect.contrasts(group[0]) for group in groups for run in group)

    def is_confounded(self, effect: StatedEffect) -> bool:
        return self.is_otb(effect, effect) if self.units else self.is_constant(effect, self.blocks)

    def __str__(self) -> str:
        """The plan: its size, its factors and fields, and its blocks as the paper prints them."""
        lines = [f"The plan has {size(self.blocks)}."]
        for s in dict.fromkeys(self.levels):
            names = ", ".join(name for name, n in zip(self.names, self.levels, strict=True) if n == s)
            read = "which a pencil reads as " if any(self.cyclic) else ""
            over = f", {read}the elements of {field_name(*self.moduli[s])}" if s in self.moduli else ""
            lines.append(f"The levels of {names} are 0 to {s - 1}{over}.")
        for number, (blocks, along) in enumerate(self.pieces):
            how = f"the expansion along {spanned(along)} of " if along else ""
            lines += [
                f"{'And then' if number else 'It is'} {how}these {size(blocks)}:",
                *table(self.names, blocks),
                *([self.permuted(blocks, **self.cyclic[number])] if self.cyclic[number] else []),
            ]
        if self.units:
            lines.append("Blocks, below, are all the groups of these units, which are given run by run:")
            lines += table([*self.units], [[*zip(*self.units.values(), strict=True)]])
        return "\n".join(lines)

    def permuted(self, blocks: list[list[Run]], modulo: Any, along: list[Any]) -> str:
        n, steps = whole(modulo, 2, max(self.levels), "plan"), [*map(self.vector, along)]
        for g in steps:
            self.tick()
            moved = [
                [tuple((x + y) % n if x < n else x for x, y in zip(run, g, strict=True)) for run in B]
                for B in blocks
            ]
            require(sorted(map(sorted, moved)) == sorted(map(sorted, blocks)), "plan: it is not cyclic")
        fixed = f", with levels from {n} up fixed, as ∞ is," if max(self.levels) > n else ""
        return f"Adding {spanned(steps)} in the integers mod {n}{fixed} permutes these blocks."


# Relations between effects


@kind("constant", StatedPlan, since=1, takes_units=True)
def check_constant(plan: StatedPlan, effect: Any, over: str, holds: Any) -> str:
    e, where = plan.effect(effect), {"plan": "constant on all runs", "block": plan.lost}[over]
    found = plan.is_constant(e, [plan.runs]) if over == "plan" else plan.is_confounded(e)
    return f"{e} {agreed(found, holds)} {where}"


@kind("level", StatedPlan, since=2, takes_units=True)
def check_level(plan: StatedPlan, effect: list[Any], level: Any, holds: Any) -> str:
    e = plan.effect([*effect])
    found = {*map(e.level, plan.runs)} == {(whole(level, 0, e.df, "level"),)}
    return f"{e}, as a sum of levels, {agreed(found, holds)} {level} on all runs"


@kind("otb", StatedPlan, since=1, takes_units=True)
def check_otb(plan: StatedPlan, effects: list[Any], holds: Any) -> str:
    d, e = map(plan.effect, effects)
    return f"{d} {agreed(plan.is_otb(d, e), holds)} orthogonal to {e} through the block factor"


@kind("classes", StatedPlan, since=1, takes_units=True)
def check_classes(
    plan: StatedPlan, relation: str, model: list[Any], classes: list[list[Any]], holds: Any
) -> str:
    effects, words = plan.model(model)
    require(relation in ("alias", "orthogonal"), f"unknown relation {relation!r}")
    groups = [[plan.effect(e) for e in group] for group in classes]
    places = {e: [k for k, group in enumerate(groups) for d in group if d == e] for e in effects}
    require(sum(map(len, places.values())) == sum(map(len, groups)), "an effect is not in the model")
    passed_over = [e for e in effects if not places[e] and plan.is_confounded(e)]
    splits = {e: plan.split(e, plan.runs) for e in effects if relation == "alias"}
    kept = [e for e in effects if e not in passed_over]
    faults = [f"{e.name} is listed more than once" for e in kept if len(places[e]) > 1]
    if relation == "orthogonal":
        faults += [f"{e.name} is left out" for e in kept if not places[e]]
    for d, e in itertools.combinations(kept, 2):
        together = bool(set(places[d]) & set(places[e]))
        if relation == "alias":
            if (splits[d] == splits[e]) != together:
                faults.append(f"{d.name} and {e.name} are {'not ' if together else ''}aliased")
        elif places[d] and places[e] and not together and not plan.is_otb(d, e):
            faults.append(f"{d.name} and {e.name} are not orthogonal")
    because = f": {'; '.join(faults)}" if faults else ""
    agreed(not faults, holds, because)
    listed = " ".join(map(named, groups))
    if relation == "orthogonal":
        said = f"the effects fall into the classes {listed or '{}'}, with those of different classes OTB"
    elif groups:
        said = f"two effects are aliased exactly when they are together in one of {listed}"
    else:
        said = "no two effects are aliased"
    if passed_over:
        words += f", apart from {named(passed_over)} ({plan.lost}, and passed over)"
    alike = ([d for d in splits if splits[d] == splits[e]] for e in passed_over)
    hidden = " ".join(dict.fromkeys(named(group) for group in alike if len(group) > 1))
    but = f"; but with what is passed over, these are aliased: {hidden}" if hidden else ""
    return f"In {words}, {'it is false that ' if faults else ''}{said}{because}{but}"


@kind("clear", StatedPlan, since=2, takes_units=True)
def check_clear(plan: StatedPlan, model: list[Any], effects: list[Any]) -> str:
    everything, words = plan.model(model)
    C, owner = plan.information(everything, everything), [e for e in everything for _ in range(e.df)]

    def is_clear(own: list[StatedEffect], df: int) -> bool:
        rows = [row for row, d in zip(C, owner, strict=True) if d in own]
        tied = any(x and d not in own for row in rows for x, d in zip(row, owner, strict=True))
        return not tied and plan.rank(rows) == df

    found = [e for e in everything if is_clear([e], e.df)]
    require([*map(plan.effect, effects)] == found, f"the clear effects are {named(found)}")
    terms = [
        f"{plan.names[i]}:{plan.names[j]}"
        for (i, s), (j, t) in itertools.combinations(enumerate(plan.levels), 2)
        if is_clear([e for e in everything if e.factors == (i, j)], (s - 1) * (t - 1))
    ]
    said = f"the effects that are OTB with all others and have no df confounded are {named(found)}"
    whole_terms = f"{counted(len(terms), 'two-factor interaction')}, each taken whole: {braces(terms)}"
    return f"In {words}, {said}; that holds of just {whole_terms}"


@kind("stays-aliased", StatedPlan, since=1)
def check_stays_aliased(plan: StatedPlan, effects: list[Any], along: list[Any]) -> str:
    (d, e), _ = plan.model(effects)
    require(all(isinstance(a, list) for a in effects), "the effects must be pencils")
    V = [run for (run,) in plan.expand([[(0,) * len(plan.levels)]], along)]
    kernels = [{v for v in V if f.level(v) == (0,)} for f in (d, e)]
    require(kernels[0] == kernels[1] != set(V), "the effects are not of one class outside V⊥")
    expansion = [*itertools.chain(*plan.expand(plan.blocks, along))]
    before, after = (len({plan.split(f, runs) for f in (d, e)}) for runs in (plan.runs, expansion))
    require(before == 1, "the effects are not aliased in the plan")
    require(len(set(map(d.level, plan.runs))) == d.shape[0], "the effects miss a level")
    require(after == 1, "the expansion separates the effects")
    return (
        f"{d.name} and {e.name} take every level, are aliased, and are of one class outside V⊥ "
        f"for V = {spanned(along)}; they are still aliased in the expansion along V"
    )


# Ranks


def require_minor(
    plan: StatedPlan, effects: list[StatedEffect], columns: list[int], rows: Any, prime: Any, det: Any
) -> None:
    """Each row is a run less the first run of its block, so the blocks are eliminated."""
    require(len(rows) == len(columns), "minor: it is not square")
    require(is_prime(whole(prime, 2, 2**32, "minor")), "minor: the modulus is not prime")
    matrix = []
    for j, u in rows:
        plan.tick()
        block = plan.blocks[whole(j, 0, len(plan.blocks) - 1, "minor")]
        run = block[whole(u, 1, len(block) - 1, "minor")]
        x, first = settings(effects, run), settings(effects, block[0])
        matrix.append([x[column] - first[column] for column in columns])
    stated = whole(det, 1, prime - 1, "minor")
    require(plan.determinant(matrix, prime) == stated, "minor: wrong determinant")


def null_basis(
    plan: StatedPlan, effects: list[StatedEffect], columns: list[int], given: Any
) -> list[dict[int, int]]:
    """The vectors are independent, because each column outside the minor is used by just one."""
    p, step = sum(e.df for e in effects), "null vectors"
    vectors = [{whole(j, 0, p - 1, step): whole(c, -math.inf, math.inf, step) for j, c in v} for v in given]
    inside = set(columns)
    outside = sorted([j for j, c in v.items() if c and j not in inside] for v in vectors)
    require(outside == [[j] for j in range(p) if j not in inside], f"{step}: they are no basis")
    X: Sequence[Sequence[Any]]
    if plan.units:  # C v must be 0, which is to be constant on the rows of C and a row of zeros
        X, ends = [[0, *column] for column in plan.information(effects, effects)], [0, p + 1]
    else:
        X = [*plan.columns(effects, plan.blocks)] if vectors else []
        ends = [0, *itertools.accumulate(map(len, plan.blocks))]
    for number, v in enumerate(vectors, 1):
        values: list[Any] = [0] * ends[-1]
        for j, c in plan.timed(v.items()):
            values = [total + c * x for total, x in zip(values, X[j], strict=True)]
        constant = all(len(set(values[start:end])) == 1 for start, end in itertools.pairwise(ends))
        require(constant, f"{step}: number {number} is not constant within a block")
    return vectors


@kind("rank", StatedPlan, since=1, takes_units=True)
def check_rank(
    plan: StatedPlan, model: Any, rank: Any, estimable_df: Any, minor: Any, null_vectors: Any
) -> str:
    """The minor bounds the rank from below, and the null vectors bound it from above."""
    effects, words = plan.model(model)
    owner = [e for e in effects for _ in range(e.df)]
    columns = [whole(j, 0, len(owner) - 1, "minor") for j in minor["columns"]]
    require(len(columns) == whole(rank, 0, len(owner), "rank"), "minor: its size is not the rank")
    if plan.units:
        require(plan.rank(plan.information(effects, effects)) == rank, "rank: it is not that of C")
    else:
        require_minor(plan, effects, columns, minor["rows"], minor["prime"], minor["determinant"])
    vectors = null_basis(plan, effects, columns, null_vectors)
    found = {}
    for e in effects:
        own_rows = [[v.get(j, 0) for v in vectors] for j, d in enumerate(owner) if d is e]
        found[e] = e.df - plan.rank(own_rows)
    stated = [whole(df, 0, len(owner), "estimable df") for df in estimable_df]
    require(stated == list(found.values()), "estimable df: they are not those of the null vectors")
    lost = ", ".join(f"{e.name} ({df} of {e.df} df)" for e, df in found.items() if df < e.df)
    verdict = f"not estimable: {lost}" if lost else "every effect is estimable"
    return f"With other effects absent, {words} has rank {rank} of {len(owner)} after blocks; {verdict}"


@kind("fewest-blocks", StatedPlan, since=1)
def check_fewest_blocks(plan: StatedPlan, **witness: Any) -> str:
    found, df = check_rank(plan, **witness), sum(e.df for e in plan.model(witness["model"])[0])
    b, k = len(plan.blocks), max(map(len, plan.blocks))
    room = (b - 1) * (k - 1)
    require(witness["rank"] == df > room, "fewest blocks: counting df does not rule out fewer")
    return f"{found}; no plan in fewer blocks of up to {k} runs does that, for it has at most {room} df"


@kind("extension", StatedPlan, since=1)
def check_extension(plan: StatedPlan, blocks: Any, block_size: Any, at_most: Any, **witness: Any) -> str:
    found, sizes = check_rank(plan, **witness), sorted(e.df for e in plan.model(witness["model"])[0])
    b, k, stated = (whole(x, 1, MOST_RUNS, "extension") for x in (blocks, block_size, at_most))
    require(stated == witness["rank"] + b * (k - 1), "extension: wrong bound")
    fit = sum(total <= stated for total in itertools.accumulate(sizes))
    bound = f"with any {counted(b, 'more block')} of {k} the rank is at most {stated}"
    return f"{found}; {bound}, so at most {fit} of its {counted(len(sizes), 'effect')} can be estimable"


def largest_estimable(plan: StatedPlan, group: list[StatedEffect], needed: list[StatedEffect]) -> int:
    """The size of the largest estimable subset that has those of `needed`; −1 if there is none."""
    C, owner = plan.information(group, group), [e for e in group for _ in range(e.df)]
    kept, free = [e for e in group if e in needed], [e for e in group if e not in needed]
    for n in range(len(free), -1, -1):
        for chosen in itertools.combinations(free, n):
            plan.tick()
            rows = [row for row, e in zip(C, owner, strict=True) if e in kept or e in chosen]
            if plan.rank(rows) == len(rows):
                return len(kept) + n
    return -1


@kind("most-estimable", StatedPlan, since=1, takes_units=True)
def check_most_estimable(
    plan: StatedPlan, model: list[Any], including: list[Any], over: str, most: Any
) -> str:
    require(over == "all subsets of each orthogonal class", f"unknown enumeration {over!r}")
    effects, words = plan.model(model)
    needed = [plan.effect(e) for e in including]
    require(set(needed) <= set(effects), "an effect is not in the model")
    groups: list[list[StatedEffect]] = []
    for e in effects:
        linked = [group for group in groups if not all(plan.is_otb(e, d) for d in group)]
        groups = [group for group in groups if group not in linked] + [[*itertools.chain(*linked), e]]
    sizes = [largest_estimable(plan, group, needed) for group in groups]
    found = 0 if min(sizes) < 0 else sum(sizes)
    require(whole(most, 0, len(effects), "enumeration") == found, f"enumeration: it gives {found}")
    among = f"includes {named(needed)} and " if needed else ""
    among = f"set of effects that {among}is estimable with the rest absent"
    if min(sizes) < 0:
        return f"In {words}, there is no {among}"
    return f"In {words}, the largest {among} has {counted(found, 'effect')}"


# Arrays


def is_regular(plan: StatedPlan) -> bool:
    """Whether the runs are a coset of a group, each as often as any other.

    Levels add as in their field, or else mod s. The group is grown until it takes the first run to all.
    """
    (blocks, _), *others = plan.pieces
    if not others and sum(map(len, blocks)) == 1:  # one run, and its translates by a subspace
        return True
    counts, origin = Counter(plan.runs), plan.runs[0]

    def shift(s: int, a: int, b: int) -> list[int]:
        """What becomes of each of s levels when b − a is added."""
        if s not in plan.fields:
            return [(x + b - a) % s for x in range(s)]
        add, _ = plan.fields[s]
        return add[add[a].index(b)]

    coset = {origin}
    for run in counts:
        if run in coset:
            continue
        shifts, layer = [*map(shift, plan.levels, origin, run)], set(coset)
        while layer := {tuple(map(list.__getitem__, shifts, x)) for x in plan.timed(layer)} - coset:
            if not layer <= counts.keys():
                return False
            coset |= layer
    return len(set(counts.values())) == 1


def word_length_pattern(plan: StatedPlan) -> list[Fraction]:
    """Σ A_j z^j is the mean over pairs of runs of Π (1 + (s − 1)z if they agree, else 1 − z).

    In a regular plan every run sees the others alike, so the pairs with the first run are enough.
    """
    counts, kinds, total = Counter(plan.runs), Counter(plan.levels), [0] * len(plan.levels)
    own = {s: [i for i, n in enumerate(plan.levels) if n == s] for s in kinds}
    bits = {x: [sum(1 << i * s + x[i] for i in own[s]) for s in kinds] for x in plan.timed(counts)}
    pairs: Counter[Run] = Counter()  # by their agreements among the factors of each number of levels
    for x, y in plan.timed(itertools.product(plan.runs[:1] if is_regular(plan) else counts, counts)):
        pairs[tuple(map(int.bit_count, map(operator.and_, bits[x], bits[y])))] += counts[x] * counts[y]
    for agreements, n in plan.timed(pairs.items()):
        terms = [s * (i < a) - 1 for s, a in zip(kinds, agreements, strict=True) for i in range(kinds[s])]
        total = [x + n * y for x, y in zip(total, symmetric_sums(terms), strict=True)]
    return [Fraction(x, pairs.total()) for x in total]


def uneven_factors(plan: StatedPlan, t: int) -> str:
    """Some t factors that do not take each combination of levels equally often, in words; or nothing."""
    n = len(plan.runs)
    if math.comb(len(plan.levels), t) * n > MOST_TALLIED and is_regular(plan):
        return f"some {counted(t, 'factor')}" if any(word_length_pattern(plan)[:t]) else ""
    columns = list(zip(*plan.runs, strict=True))
    for chosen in plan.timed(itertools.combinations(range(len(plan.levels)), t)):
        cells = math.prod(plan.levels[i] for i in chosen)
        counts = Counter(zip(*(columns[i] for i in chosen), strict=True))
        if any(times * cells != n for times in counts.values()):
            return braces(plan.names[i] for i in chosen)
    return ""


@kind("strength", StatedPlan, since=2, takes_units=True)
def check_strength(plan: StatedPlan, strength: Any, holds: Any) -> str:
    """In any array of strength t, each product of t level counts divides the number of runs."""
    t, n = whole(strength, 1, len(plan.levels), "strength"), len(plan.runs)
    uneven, products = uneven_factors(plan, t), [1] + [0] * t  # for each j, the lcm of products of j
    for s, j in itertools.product(plan.levels, range(t, 0, -1)):
        if products[j - 1]:
            products[j] = math.lcm(products[j] or 1, products[j - 1] * s)
    least = products[t]
    said = f"With blocks ignored, the plan {agreed(not uneven, holds)} an array of strength {t}"
    said += f" (it has {'a' if uneven else 'no'} word of length {t} or less)"
    if uneven:
        return f"{said}: for one, {uneven} do not take each combination of levels equally often"
    if n == least:
        return f"{said}; no array of that strength with these levels has fewer than {n} runs"
    return said


@kind("word-lengths", StatedPlan, since=2, takes_units=True)
def check_word_lengths(plan: StatedPlan, pattern: list[str]) -> str:
    found = word_length_pattern(plan)
    require([*map(rational, pattern)] == found[: len(pattern)], "it is not the pattern")
    return "With blocks ignored, the generalised word-length pattern is " + ", ".join(map(str, found))


# Block designs


@kind("size", StatedPlan, since=2, takes_units=True)
def check_size(plan: StatedPlan, runs: Any, factors: Any, block_sizes: Any) -> str:
    found = [len(plan.runs), len(plan.levels), sorted(map(list, Counter(map(len, plan.blocks)).items()))]
    require([runs, factors, block_sizes] == found, "these are not the counts")
    return f"The plan has {counted(factors, 'factor')} and {size(plan.blocks)}"


def concurrences(plan: StatedPlan) -> Counter[tuple[Run, Run]]:
    """For two different treatments, the lesser first, the number of blocks that have both."""
    pairs: Counter[tuple[Run, Run]] = Counter()
    for block in (sorted({*B}) for B in plan.blocks):
        for i, run in plan.timed(enumerate(block)):
            pairs.update((earlier, run) for earlier in block[:i])
    return pairs


def times_together(plan: StatedPlan) -> list[int]:
    """The concurrences that occur, in order."""
    pairs = concurrences(plan)
    some_never_meet = len(pairs) < math.comb(math.prod(plan.levels), 2)
    return sorted({*pairs.values(), 0} if some_never_meet else {*pairs.values()})


def concurrence_matrix(plan: StatedPlan) -> Table:
    """For the treatments that occur, in order, with −1 on the diagonal."""
    pairs, treatments = concurrences(plan), sorted({*plan.runs})
    return [
        [-1 if t == u else pairs[min(t, u), max(t, u)] for u in treatments] for t in plan.timed(treatments)
    ]


def fault_of_blocks(plan: StatedPlan) -> str:
    """Why the blocks are not incomplete, of one size and without repeats; or nothing."""
    v, k = math.prod(plan.levels), len(plan.blocks[0])
    return first_of(
        ("the blocks differ in size", any(len(B) != k for B in plan.blocks)),
        ("a block repeats a treatment", any(len(set(B)) < k for B in plan.blocks)),
        (f"k = {k} is not between 1 and v = {v}", k in (1, v)),
        ("a treatment is in no block", len({*plan.runs}) < v),
    )


def fault_of_balance(times: list[int]) -> str:
    return f"pairs are together in {times[0]} to {times[-1]} blocks" if len(times) > 1 else ""


def design(plan: StatedPlan, name: str, fault: str, holds: Any, details: str) -> str:
    """The sentence on a design with blocks of one size: its parameters, or its fault."""
    v, b, k = math.prod(plan.levels), len(plan.blocks), len(plan.blocks[0])
    found = fault or f"v = {v}, b = {b}, r = {b * k // v}, k = {k}, {details}"
    return f"{AS_TREATMENTS}, the plan {agreed(not fault, holds)} {name}: {found}"


@kind("bibd", StatedPlan, since=2)
def check_bibd(plan: StatedPlan, holds: Any) -> str:
    times = times_together(plan)
    return design(plan, "a BIBD", fault_of_blocks(plan) or fault_of_balance(times), holds, f"λ = {times[0]}")


@kind("pairwise-balanced", StatedPlan, since=3)
def check_pairwise_balanced(plan: StatedPlan, holds: Any) -> str:
    times = times_together(plan)
    fault = fault_of_balance(times) or first_of(
        ("a block repeats a treatment", any(len(set(B)) < len(B) for B in plan.blocks)),
        ("no block holds a pair", times == [0]),
    )
    found = fault or f"v = {math.prod(plan.levels)}, λ = {times[0]}"
    return f"{AS_TREATMENTS}, the plan {agreed(not fault, holds)} pairwise balanced: {found}"


@kind("gdd", StatedPlan, since=3)
def check_gdd(plan: StatedPlan, holds: Any) -> str:
    """A treatment and those that it meets λ1 times are a group. Groups of one size must not overlap."""
    name, times = "a group divisible design with λ1 ≠ λ2", times_together(plan)
    fault = fault_of_blocks(plan)
    if not fault and len(times) != 2:
        fault = f"the numbers of blocks in which pairs are together are {braces(map(str, times))}"
    if fault:
        return design(plan, name, fault, holds, "")
    matrix, treatments = concurrence_matrix(plan), sorted({*plan.runs})
    for within, between in (times, times[::-1]):
        groups = sorted({tuple(u for u, x in enumerate(row) if x != between) for row in matrix})
        if all(len(group) * len(groups) == len(matrix) for group in groups):
            listed = " ".join(braces(treatment_name(treatments[u]) for u in group) for group in groups)
            details = f"λ1 = {within}, λ2 = {between}, and {len(groups)} groups of {len(groups[0])}: {listed}"
            return design(plan, name, "", holds, details)
    fault = f"neither the pairs with λ = {times[0]} nor those with λ = {times[1]} make groups of one size"
    return design(plan, name, fault, holds, "")


def coarsest_scheme(plan: StatedPlan, classes: Table) -> Table | None:
    """Split the classes of pairs by their intersection numbers, until these are constant on each class.

    Any association scheme within the classes must make the same splits. So there is none once the diagonal
    is split, or a pair is parted from its reverse.
    """
    while True:
        names: dict[object, int] = {}
        finer = [
            [
                names.setdefault((own, frozenset(Counter(zip(row, other, strict=True)).items())), len(names))
                for own, other in plan.timed(zip(row, classes, strict=True))
            ]
            for row in classes
        ]
        is_symmetric = finer == [list(column) for column in zip(*finer, strict=True)]
        if not is_symmetric or len({row[i] for i, row in enumerate(finer)}) > 1:
            return None
        if len(names) == len({*itertools.chain(*classes)}):
            return finer
        classes = finer


@kind("pbibd", StatedPlan, since=3)
def check_pbibd(plan: StatedPlan, holds: Any) -> str:
    name = "a partially balanced incomplete block design"
    if fault := fault_of_blocks(plan):
        return design(plan, name, fault, holds, "")
    matrix = concurrence_matrix(plan)
    if (scheme := coarsest_scheme(plan, matrix)) is None:
        return design(plan, name, "no association scheme has one λ on each of its classes", holds, "")
    sizes = Counter(zip(matrix[0][1:], scheme[0][1:], strict=True))
    classes = ", ".join(f"n = {n} with λ = {x}" for x, n in sorted((x, n) for (x, _), n in sizes.items()))
    details = f"and the associate classes are {classes}; any other scheme for it splits some of these"
    return design(plan, name, "", holds, details)


def can_resolve(plan: StatedPlan, first: int) -> bool:
    """Try every way to fill one replicate after another, always for the treatment with fewest options."""
    blocks, treatments = [frozenset(B) for B in plan.blocks], frozenset(plan.runs)
    holders = {t: {j for j, B in enumerate(blocks) if t in B} for t in plan.timed(treatments)}
    everything = frozenset(range(len(blocks)))
    stack = [(first, everything, everything, treatments)]
    while stack:
        plan.tick()
        j, left, free, needed = stack.pop()  # a choice, the unused blocks, those that fit, and the gap
        left, free = left - {j}, free.difference(*(holders[t] for t in blocks[j]))
        if needed := needed - blocks[j]:
            options = min((free & holders[t] for t in sorted(needed)), key=len)
            distinct = {blocks[i]: i for i in sorted(options, reverse=True)}
            stack += [(i, left, free, needed) for i in distinct.values()]
        elif left:
            stack.append((min(left), left, left, treatments))
        else:
            return True
    return False


@kind("resolvable", StatedPlan, since=2)
def check_resolvable(plan: StatedPlan, replicates: list[list[Any]], first: Any) -> str:
    """Replicates are a witness. Without them, a count or a search from block `first` rules them out."""
    v, times, b = math.prod(plan.levels), Counter(plan.runs), len(plan.blocks)
    each = f"replicates, in which each of the {v} combinations of levels occurs once"
    if replicates:
        used = sorted(whole(j, 0, b - 1, "replicates") for group in replicates for j in group)
        require(used == [*range(b)], "replicates: they do not use each block once")
        filled = ([run for j in group for run in plan.blocks[j]] for group in replicates)
        require(all(len(runs) == len(set(runs)) == v for runs in filled), "replicates: one is not whole")
        listed = " ".join(braces(str(j + 1) for j in group) for group in replicates)
        return f"The blocks, counted from 1, fall into {each}: {listed}"
    fault = first_of(
        ("they do not all occur equally often", len(times) < v or len({*times.values()}) > 1),
        ("a block repeats one", any(len(set(B)) < len(B) for B in plan.blocks)),
        ("the block sizes cannot add up to that", v % math.gcd(*map(len, plan.blocks))),
    )
    require(fault or not can_resolve(plan, whole(first, 0, b - 1, "first")), "the plan is resolvable")
    return f"The blocks do not fall into {each}: {fault or 'every way was tried'}"


# Efficiency and optimality


def solved(plan: StatedPlan, C: Matrix, W: Matrix) -> tuple[Fraction, Fraction]:
    """det C and trace(C⁻¹W), by reducing [C W] to [I C⁻¹W]. Both are 0 unless C is positive definite."""
    rows, p, det = [over_one(c + w) for c, w in zip(C, W, strict=True)], len(C), Fraction(1)
    for j in plan.timed(range(p)):
        pivot = rows[j]
        if (det := det * Fraction(pivot[j], pivot[-1])) <= 0:  # it is a leading minor
            return Fraction(0), Fraction(0)
        rows = [row if row is pivot else reduced(row, pivot, j) for row in rows]
    return det, sum((Fraction(row[p + j], row[j]) for j, row in enumerate(rows)), Fraction(0))


def criteria(plan: StatedPlan, C: Matrix, W: Matrix) -> dict[str, Fraction]:
    """det C for D, and p / trace(W (C/n)⁻¹) for A."""
    det, trace = solved(plan, C, W)
    return {"D": det, "A": Fraction(len(C), len(plan.runs)) / trace if det else det}


def adjusted(
    plan: StatedPlan, wanted: list[StatedEffect], model: list[StatedEffect], blocks: Any = None
) -> Matrix:
    """The information of some effects after the blocks and the rest of the model, which is eliminated."""
    require(set(wanted) <= set(model), "an effect is not in the model")
    effects, df = [*(e for e in model if e not in wanted), *wanted], sum(e.df for e in wanted)
    C = plan.information(effects, effects, blocks)
    while len(C) > df:
        (corner, *top), *rows = C  # C ≥ 0, so a corner of 0 has a row and a column of zeros
        C = [
            [x - row[0] * y / (corner or 1) for x, y in zip(row[1:], top, strict=True)]
            for row in plan.timed(rows)
        ]
    return C


@kind("efficiency", StatedPlan, since=2, takes_units=True)
def check_efficiency(plan: StatedPlan, effect: Any, factors: list[str], holds: Any) -> str:
    """With U the information without blocks, λ > 0 is a factor rank U − rank(C − λU) times."""
    e, stated = plan.effect(effect), Counter(map(rational, factors))
    C, U = plan.information([e], [e]), plan.information([e], [e], [plan.runs])
    unblocked = plan.rank(U)

    def times(x: Fraction) -> int:
        rows = ([c - x * u for c, u in zip(*pair, strict=True)] for pair in zip(C, U, strict=True))
        return (unblocked if x else e.df) - plan.rank(rows)

    agreed(len(factors) == e.df and all(times(x) == n for x, n in stated.items()), holds)
    listed = ", ".join(f"{x} ({n} df)" for x, n in stated.items())
    return f"With other effects ignored, the efficiency factors of {e} are {'' if holds else 'not '}{listed}"


@kind("a-efficiency", StatedPlan, since=2, takes_units=True)
def check_a_efficiency(plan: StatedPlan, model: list[Any], value: str) -> str:
    effects, words = plan.model(model)
    found = criteria(plan, plan.information(effects, effects), factorial(effects))["A"]
    require(rational(value) == found, f"it is {found}")
    return f"For {words}, the A efficiency is {found}"


@kind("better", StatedPlan, since=2)
def check_better(plan: StatedPlan, model: list[Any], criterion: str, blocks: list[Any]) -> str:
    require(criterion in ("D", "A"), f"unknown criterion {criterion!r}")
    return check_better_for(plan, model, model, criterion, blocks)


@kind("better-for", StatedPlan, since=3)
def check_better_for(
    plan: StatedPlan,
    model: list[Any],
    effects: list[Any],
    criterion: str,
    blocks: list[Any],
    threshold: str = "",
) -> str:
    """For E, every eigenvalue of the other plan is above the threshold, and one of this plan's is not."""
    (everything, words), other = plan.model(model), [[*map(plan.vector, B)] for B in blocks]
    require(sorted(map(len, other)) == sorted(map(len, plan.blocks)), "the other plan differs in size")
    wanted, _ = plan.model(effects)
    W = factorial(wanted)

    def merit(C: Matrix) -> Fraction:
        if criterion == "E":
            t = rational(threshold) * len(plan.runs)
            shifted = [[c - t * w for c, w in zip(*rows, strict=True)] for rows in zip(C, W, strict=True)]
            return Fraction(solved(plan, shifted, W)[0] > 0)
        return solved(plan, W, C)[1] if criterion == "trace" else criteria(plan, C, W)[criterion]

    theirs, ours = (merit(adjusted(plan, wanted, everything, each)) for each in (other, plan.blocks))
    require(theirs > ours, "it is no better")
    whom = words if len(wanted) == len(everything) else f"{named(wanted)} in {words}"
    best = "of greatest trace" if criterion == "trace" else f"{criterion}-optimal"
    said = f"For {whom}, the plan is not {best}, and so not universally optimal"
    return "\n".join([f"{said}. These {size(other)} are better:", *table(plan.names, other)])


def kinds_of_block(plan: StatedPlan, weights: dict[StatedEffect, Fraction], k: int) -> Iterator[list[Run]]:
    """Every block of k runs, up to relabelling levels and swapping factors of like weights."""
    terms = {frozenset(e.factors): w for e, w in weights.items()}
    df = sum(math.prod(plan.levels[i] - 1 for i in term) for term in terms)
    require(df == sum(e.df for e in weights), "kinds: the model is not made of whole terms")
    require(all(terms[frozenset(e.factors)] == w for e, w in weights.items()), "kinds: a term is uneven")
    groups: dict[int, list[int]] = {}
    for j, s in enumerate(plan.levels):
        alike = (
            i
            for i in groups
            if plan.levels[i] == s
            and all(terms.get(T ^ {i, j}) == w for T, w in terms.items() if (i in T) != (j in T))
        )
        groups.setdefault(next(alike, j), []).append(j)
    choices, order = [], [*itertools.chain(*groups.values())]
    for i, group in groups.items():
        columns: list[Run] = [(0,)]  # with the levels numbered as they first come
        for _ in range(k - 1):
            columns = [(*c, x) for c in plan.timed(columns) for x in range(min(max(c) + 2, plan.levels[i]))]
        choices.append(plan.timed(itertools.combinations_with_replacement(columns, len(group))))
    for chosen in itertools.product(*choices):
        by_factor = sorted(zip(order, itertools.chain(*chosen), strict=True))
        yield list(zip(*(column for _, column in by_factor), strict=True))


def least_imbalance(plan: StatedPlan, weights: dict[StatedEffect, Fraction], k: int, over: str) -> Any:
    """No block of k runs has less Σ w |t|², where t is its total of an effect's orthonormal contrasts."""
    if over == "even":  # a pencil does best if its levels differ in count by at most one
        pencils = ((w, e.shape[0]) for e, w in weights.items() if len(e.shape) == 1)
        return sum(w * (k % s) * (-k % s) for w, s in pencils)
    if over == "pairs":  # no two runs do better together than those of the best block of two
        one = sum(w * e.df for e, w in weights.items())
        return k * one + math.comb(k, 2) * (least_imbalance(plan, weights, 2, "kinds") - 2 * one)
    origin, unit = (0,) * len(plan.levels), math.lcm(*(w.denominator for w in weights.values()))
    product = functools.cache(lambda x, y: sum(int(w * unit) * e.product(x, y) for e, w in weights.items()))
    if over == "kinds":  # for whole terms, it matters only where two runs differ
        pairs = (itertools.combinations(B, 2) for B in kinds_of_block(plan, weights, k))
        sums = (sum(product(origin, tuple(map(operator.ne, x, y))) for x, y in each) for each in pairs)
    else:  # a shift changes no |t|², so the first run is put at the origin
        require(over == "all" and math.prod(plan.levels) <= MOST_RUNS, f"cannot enumerate {over!r}")
        points = itertools.product(*map(range, plan.levels))
        others = itertools.combinations_with_replacement(points, k - 1)
        sums = (sum(itertools.starmap(product, itertools.combinations((origin, *B), 2))) for B in others)
    return Fraction(k * product(origin, origin) + 2 * min(plan.timed(sums)), unit)


@kind("optimal", StatedPlan, since=2)
def check_optimal(plan: StatedPlan, model: list[Any], criterion: str, over: str) -> str:
    """The criteria are concave, so a plan is best if no other blocks have a higher slope than its own.

    Here each effect has one efficiency e, and a block's slope is Σ w (k · df − |t|²/k), with w = 1/e for
    D and 1/e² for A. If all e are equal that is the trace, and Kiefer's theorem covers every criterion.
    """
    (effects, words), n = plan.model(model), len(plan.runs)
    C, W = plan.information(effects, effects), factorial(effects)
    owner = [e for e in effects for _ in range(e.df)]
    efficiency = {e: C[j][j] / W[j][j] / n for j, e in enumerate(owner)}
    scaled = [[n * efficiency[e] * x for x in row] for e, row in zip(owner, W, strict=True)]
    require(scaled == C and all(efficiency.values()), "the effects are not OTB with one efficiency each")
    require(criterion != "universally" or len({*efficiency.values()}) == 1, "the efficiencies differ")
    weights = {e: x ** -{"D": 1, "A": 2, "universally": 0}[criterion] for e, x in efficiency.items()}
    own = n * sum(w * e.df * (1 - efficiency[e]) for e, w in weights.items())
    sizes = Counter(map(len, plan.blocks))
    least = sum(b * least_imbalance(plan, weights, k, over) / Fraction(k) for k, b in sizes.items())
    require(own == least, "other blocks may have a higher slope")
    why = "universally optimal, by Kiefer's theorem"
    why = why if criterion == "universally" else f"{criterion}-optimal, by the equivalence theorem"
    return f"For {words}, among all plans with these factors and block sizes, the plan is {why}"


@kind("optimal-for", StatedPlan, since=3)
def check_optimal_for(
    plan: StatedPlan, model: list[Any], effects: list[Any], criterion: str, over: str
) -> str:
    """Other effects never add information. This plan is best without them, and loses nothing to them."""
    (everything, words), (wanted, _) = plan.model(model), plan.model(effects)
    alone = plan.information(wanted, wanted)
    require(adjusted(plan, wanted, everything) == alone, "the effects are not OTB with the rest")
    found = check_optimal(plan, effects, criterion, over)
    return f"{found}; and it stays so for {named(wanted)} in {words}, whose other effects are OTB with it"


# Real matrices


class Condition(NamedTuple):
    """The left side less the right, with its shape, and how that compares with zero."""

    difference: Fact
    sign: str

    def opposite(self) -> "Condition":
        polynomial, rows, columns = self.difference
        sign = {"==": "!=", "!=": "==", ">": ">=", ">=": ">"}[self.sign]
        return Condition((minus({}, polynomial) if ">" in sign else polynomial, rows, columns), sign)


class Algebra(Timed):
    """The letters and hypotheses of one part. A word lists letters from 1, and a transpose is negative.

    A scalar commutes with everything. A polynomial of scalars alone is that multiple of any identity.
    """

    def __init__(self, clock: Clock, matrices: list[Any], given: list[Any]) -> None:
        self.tick, self.given, self.letters = clock.tick, given, dict(enumerate(matrices, 1))
        self.names = [repr(M["name"]) if M["name"] in ("I", "0") else quoted(M["name"]) for M in matrices]
        require(len(set(self.names)) == len(matrices), "matrices: the names are not distinct")
        self.roles = {i: M.get("is", "matrix") for i, M in self.letters.items()}
        require({*self.roles.values()} <= {"matrix", "ones", "scalar", "size"}, "matrices: unknown role")
        self.scalars = {i for i, role in self.roles.items() if role in ("scalar", "size")}
        self.shapes = {i: self.shape(M["shape"]) for i, M in self.letters.items() if i not in self.scalars}
        self.shapes |= {-i: shape[::-1] for i, shape in self.shapes.items()}
        self.hypotheses = [self.relation(each) for each in given]

    def shape(self, sizes: list[Any]) -> tuple[Any, Any]:
        rows, columns = (n if isinstance(n, str) else whole(n, 1, math.inf, "shape") for n in sizes)
        return rows, columns

    def matrices_of(self, word: Sequence[int]) -> list[int]:
        return [i for i in word if abs(i) not in self.scalars]

    def is_scalar(self, polynomial: Polynomial) -> bool:
        return not any(map(self.matrices_of, polynomial))

    def ends(self, word: Sequence[int], rows: Any) -> Any:
        """The columns of a product that has these rows."""
        for i in self.matrices_of(word):
            require(self.shapes[i][0] == rows, "the shapes of a product do not fit")
            rows = self.shapes[i][1]
        return rows

    def sum_of(self, terms: Iterable[tuple[Sequence[int], Fraction]]) -> Polynomial:
        """Each word gets its scalars first, and in order."""
        return collected(
            ((*sorted(abs(i) for i in word if abs(i) in self.scalars), *self.matrices_of(word)), c)
            for word, c in terms
        )

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        return self.sum_of((u + v, c * d) for u, c in left.items() for v, d in right.items())

    def transposed(self, polynomial: Polynomial) -> Polynomial:
        return self.sum_of((flipped(word), c) for word, c in polynomial.items())

    def polynomial(self, terms: list[Any], rows: Any, columns: Any) -> Polynomial:
        require(all(self.ends(word, rows) == columns for _, word in terms), "the shapes of a sum do not fit")
        return self.sum_of((word, rational(c)) for c, word in terms)

    def relation(self, written: Any) -> Condition:
        shape, sign = self.shape(written["shape"]), written.get("relation", "==")
        require(sign in ("==", "!=") or (sign in (">", ">=") and shape == (1, 1)), f"{sign!r} does not apply")
        left, right = (self.polynomial(written[side], *shape) for side in ("left", "right"))
        return Condition((minus(left, right), *shape), sign)

    def total(self, facts: list[Fact], terms: list[Any]) -> Fact:
        """Multiply out a sum of c · left · fact · right."""
        products, shapes, needs_square = [], set(), False
        for c, left, number, right in terms:
            self.tick()
            fact, top, side = facts[whole(abs(number), 1, len(facts), "fact") - 1]
            if number < 0:
                fact, top, side = self.transposed(fact), side, top
            if not self.is_scalar(fact):
                shapes.add((self.ends(flipped(left), top), self.ends(right, side)))
            elif word := self.matrices_of([*left, *right]):
                height = self.shapes[word[0]][0]
                shapes.add((height, self.ends(word, height)))
            else:
                needs_square = True
            products += [((*left, *word, *right), rational(c) * d) for word, d in fact.items()]
        rows, columns = shapes.pop() if shapes else (1, 1)
        require(not shapes and (rows == columns or not needs_square), "the shapes of a sum do not fit")
        return self.sum_of(products), rows, columns

    def step(
        self, assumed: list[Condition], facts: list[Fact], terms: list[Any], rule: dict[str, Any]
    ) -> Fact:
        """The sum, which is zero; or what a rule draws from that."""
        total, rows, columns = self.total(facts, terms)
        if rule.keys() == {"signs"}:  # Σ c p = 0 with every c > 0 and p ≥ 0, so each p is 0
            known = [Condition((IDENTITY, 1, 1), ">"), *assumed]
            used = [(rational(c), known[whole(i, 0, len(assumed), "signs")]) for c, i in rule["signs"]]
            require(all(c > 0 and p.sign in (">", ">=") for c, p in used), "signs: they are not positive")
            weighted = collected((word, c * d) for c, p in used for word, d in p.difference[0].items())
            require(total == weighted, "signs: they are not the sum")
            return (IDENTITY, 1, 1) if any(p.sign == ">" for _, p in used) else used[0][1].difference
        if rule.keys() == {"squares"}:  # Σ c M′M = 0 with every c > 0, so the first M is 0
            parts = []
            for c, M in rule["squares"]:
                height = self.ends(flipped(M[0][1]), columns)
                parts.append((rational(c), self.polynomial(M, height, columns), height))
            squares = [(w, c * d) for c, M, _ in parts for w, d in self.times(self.transposed(M), M).items()]
            require(rows == columns and min(c for c, *_ in parts) > 0, "squares: they are not positive")
            require(total == collected(squares), "squares: they are not the sum")
            return parts[0][1], parts[0][2], columns
        if rule.keys() == {"swap"}:  # AB = I for square A and B, so BA = I
            A, B = (self.polynomial(M, rows, rows) for M in rule["swap"])
            require(
                rows == columns and total == minus(self.times(A, B), IDENTITY), "swap: the sum is not AB − I"
            )
            return minus(self.times(B, A), IDENTITY), rows, rows
        if rule.keys() == {"scalar"}:  # a 1 × 1 matrix is its own transpose
            M = self.polynomial([["1", rule["scalar"]]], 1, 1)
            return minus(M, self.transposed(M)), 1, 1
        require(not rule, f"unknown rule {sorted(rule)}")
        return total, rows, columns

    def require_consistent(self, sizes: dict[str, int | None]) -> None:
        """Some values of the letters give each size its number; or, for None, any number from 1 up."""
        formulas = {size: formula(size) for size in sizes}
        needs = {size: letters_in(tree) for size, tree in formulas.items()}
        letters = list(dict.fromkeys(x for size in sorted(needs, key=len) for x in sorted(needs[size])))

        def fits(size: str, values: dict[str, int]) -> bool:
            try:
                n = evaluated(formulas[size], values)
            except ZeroDivisionError:
                return False
            return n.denominator == 1 and n > 0 and sizes[size] in (n, None)

        def solvable(values: dict[str, int], top: int) -> bool:
            self.tick()
            if not all(fits(size, values) for size in sizes if needs[size] <= values.keys()):
                return False
            if len(values) == len(letters):
                return True
            letter = letters[len(values)]
            choices = [known] if (known := sizes.get(letter)) else range(1, top + 1)
            return any(solvable(values | {letter: n}, top) for n in choices)

        found = ", ".join(f"{size} = {n}" for size, n in sizes.items() if n)
        solved = any(solvable({}, top) for top in (4, 32, LARGEST_VARIABLE))
        require(solved, f"example: its sizes do not fit together ({found})")

    def holds_for(self, example: list[Any], equation: Any) -> bool:
        """Whether an equation holds for matrices that meet the hypotheses."""
        values = {i: [[*map(rational, row)] for row in M] for i, M in enumerate(example, 1)}
        values |= {-i: [*map(list, zip(*M, strict=True))] for i, M in values.items()}
        sizes: dict[Any, int] = {}
        for i, (rows, _) in self.shapes.items():
            n = rows if isinstance(rows, int) else sizes.setdefault(rows, len(values[i]))
            require(len(values[i]) == n > 0, "example: a matrix has the wrong size")
        others = [size for each in (*self.given, equation) for size in each["shape"] if isinstance(size, str)]
        self.require_consistent(dict.fromkeys(others) | sizes)
        for i, role in self.roles.items():
            require(i not in self.scalars or [*map(len, values[i])] == [1], "example: a scalar is not 1 × 1")
            if role in ("ones", "size"):
                wanted = 1 if role == "ones" else sizes.get(self.letters[i]["name"])
                require({*itertools.chain(*values[i])} == {wanted}, f"example: {self.names[i - 1]} is wrong")

        def is_met(relation: Condition) -> bool:
            polynomial, rows, _ = relation.difference
            n, entries = rows if isinstance(rows, int) else sizes.get(rows, 1), []
            for word, c in polynomial.items():
                scale = c * math.prod(values[i][0][0] for i in word if i in self.scalars)
                M = [{r: scale} for r in range(n)]
                for i in self.timed(self.matrices_of(word)):
                    M = [row_times(row, values[i]) for row in M]
                entries += [((r, j), x) for r, row in enumerate(M) for j, x in row.items()]
            some_entry = next(iter(collected(entries).values()), 0)  # 0 only if all are
            return bool(RELATIONS[relation.sign][1](some_entry, 0))

        require(all(map(is_met, self.hypotheses)), "example: it does not meet the hypotheses")
        return is_met(self.relation(equation))

    def described(self, i: int) -> str:
        if i in self.scalars:
            return "a real number" if self.roles[i] == "scalar" else "that size, as a number"
        shape = " × ".join(map(size_name, self.shapes[i]))
        return f"{shape}, all ones" if self.roles[i] == "ones" else shape

    def __str__(self) -> str:
        letters = ", ".join(f"{name} ({self.described(i)})" for i, name in enumerate(self.names, 1))
        kinds = "matrices and numbers" if self.scalars else "matrices"
        lines = [f"Take real {kinds} {letters}{' with' if self.given else '.'}"]
        lines += [in_words(equation, self.names, self.scalars) for equation in self.given]
        labels = {size for shape in self.shapes.values() for size in shape if isinstance(size, str)}
        for size in sorted(labels):
            if not size.isidentifier() and letters_in(formula(size)) == {size}:
                lines.append(f"(The size {size!r} is read as a mere name, unrelated to any other size.)")
        return "\n  ".join(lines)


@kind("follows", Algebra, since=2)
def check_follows(algebra: Algebra, equation: Any, steps: list[Any], example: list[Any]) -> str:
    """What is not an equation is proved by assuming its opposite, and reaching 1 = 0."""
    goal = algebra.relation(equation)
    assumed = algebra.hypotheses if goal.sign == "==" else [*algebra.hypotheses, goal.opposite()]
    facts: list[Fact] = [each.difference if each.sign == "==" else ({}, 1, 1) for each in assumed]
    for step in steps:
        facts.append(algebra.step(assumed, facts, step.pop("sum"), step))
    wanted = goal.difference[0] if goal.sign == "==" else IDENTITY
    require(facts[-1][0] == wanted, "the last step is not the equation")
    require(algebra.holds_for(example, equation), "example: it breaks the equation")
    return f"Such matrices exist, and for all of them {in_words(equation, algebra.names, algebra.scalars)}"


@kind("fails", Algebra, since=2)
def check_fails(algebra: Algebra, equation: Any, example: list[Any]) -> str:
    require(not algebra.holds_for(example, equation), "example: it meets the equation")
    values = ", ".join(
        f"{algebra.names[i - 1]} = {M[0][0] if i in algebra.scalars else matrix_text(M)}"
        for i, M in enumerate(example, 1)
        if algebra.roles[i] != "ones"
    )
    said = in_words(equation, algebra.names, algebra.scalars)
    return f"It need not be that {said}: take {values or 'any size'}"


# Counterexamples to theorems

Blocks = list[list[Run]]
Basis = tuple[Run, ...]  # of a subspace, in reduced echelon form
Bound = dict[str, Any]  # the values of the names that all, any and sum have bound


class Geometry(Timed):
    """GF(s)^m, with its vectors, subspaces and plans. Each method is the definition of a form in `FORMS`."""

    def __init__(self, clock: Clock, field: Any, m: Any) -> None:
        self.tick, self.m = clock.tick, whole(m, 1, MOST_FACTORS, "m")
        self.add, self.mul = field_tables(**field)
        self.s, self.field_name = len(self.add), field_name(field["prime"], field["modulus"])
        self.zero = (0,) * self.m

    def plus(self, x: int, y: int) -> int:
        return self.add[x][y]

    def negative(self, x: int) -> int:
        return self.add[x].index(0)

    def minus(self, x: int, y: int) -> int:
        return self.add[x][self.negative(y)]

    def times(self, x: int, y: int) -> int:
        return self.mul[x][y]

    def over(self, x: int, y: int) -> int:
        if y == 0:
            raise ZeroDivisionError
        return self.mul[y].index(x)

    def power(self, x: int, exponent: Fraction) -> int:
        require(exponent.denominator == 1, "an exponent is not a whole number")
        base, result = x if exponent >= 0 else self.over(1, x), 1
        for _ in self.timed(range(abs(int(exponent)))):
            result = self.mul[result][base]
        return result

    def vector_sum(self, a: Run, b: Run) -> Run:
        return added(self.add, a, b)

    def opposite(self, a: Run) -> Run:
        return tuple(map(self.negative, a))

    def vector_difference(self, a: Run, b: Run) -> Run:
        return tuple(map(self.minus, a, b))

    def scaled(self, c: int, a: Run) -> Run:
        return tuple(self.mul[c][x] for x in a)

    def divided(self, a: Run, c: int) -> Run:
        return self.scaled(self.over(1, c), a)

    def dot(self, a: Run, b: Run) -> int:
        return functools.reduce(self.plus, map(self.times, a, b))

    def span(self, vectors: Iterable[Run]) -> Basis:
        """Equal subspaces get equal bases."""
        rows: dict[int, Run] = {}  # by the place of the leading 1
        for v in self.timed(vectors):
            for j, row in rows.items():
                v = self.vector_difference(v, self.scaled(v[j], row))
            if any(v):
                j = next(j for j, x in enumerate(v) if x)
                v = self.divided(v, v[j])
                rows = {i: self.vector_difference(row, self.scaled(row[j], v)) for i, row in rows.items()}
                rows[j] = v
        return tuple(rows[j] for j in sorted(rows))

    def subspace_sum(self, V: Basis, W: Basis) -> Basis:
        return self.span([*V, *W])

    def contains(self, a: Run, V: Basis) -> bool:
        return self.span([*V, a]) == V

    def perp(self, V: Basis) -> Basis:
        """A solution of Vx = 0 for each place that has no leading 1."""
        rows = {row.index(1): row for row in V}
        return self.span(
            tuple(self.negative(rows[i][j]) if i in rows else int(i == j) for i in range(self.m))
            for j in range(self.m)
            if j not in rows
        )

    def same_class(self, V: Basis, a: Run, b: Run) -> bool:
        perp = self.perp(V)
        return self.span([*perp, a]) == self.span([*perp, b])

    def points(self, V: Basis) -> list[Run]:
        require(self.s ** len(V) * self.m <= MOST_ENTRIES, "a subspace has too many points")
        points = [self.zero]
        for row in V:
            multiples = [self.scaled(c, row) for c in range(self.s)]
            points = [self.vector_sum(v, w) for v in self.timed(points) for w in multiples]
        return points

    def runs(self, plan: Blocks) -> int:
        return sum(map(len, plan))

    def translate(self, v: Run, plan: Blocks) -> Blocks:
        return [[self.vector_sum(v, run) for run in block] for block in self.timed(plan)]

    def expand(self, plan: Blocks, V: Basis) -> Blocks:
        require(self.s ** len(V) * self.runs(plan) * self.m <= MOST_ENTRIES, "a plan has too many runs")
        return [block for v in self.points(V) for block in self.translate(v, plan)]

    def join(self, plan: Blocks, other: Blocks) -> Blocks:
        require((self.runs(plan) + self.runs(other)) * self.m <= MOST_ENTRIES, "a plan has too many runs")
        return plan + other

    def replication(self, plan: Blocks, a: Run) -> Counter[int]:
        return Counter(self.dot(a, run) for block in self.timed(plan) for run in block)

    def incidence(self, plan: Blocks, a: Run, b: Run) -> Counter[tuple[int, int]]:
        return Counter((self.dot(a, run), self.dot(b, run)) for block in self.timed(plan) for run in block)

    def concurrence(self, plan: Blocks, a: Run, b: Run) -> Counter[tuple[int, int]]:
        """The ordered pairs of runs of one block, by the level of a at the first and of b at the second."""
        pairs: Counter[tuple[int, int]] = Counter()
        for block in plan:
            first, second = self.replication([block], a), self.replication([block], b)
            pairs.update({(x, y): first[x] * second[y] for x in first for y in second})
        return pairs

    def defect(self, plan: Blocks, a: Run, b: Run) -> dict[tuple[int, int], Fraction]:
        entries = defaultdict[tuple[int, int], Any](int, self.incidence(plan, a, b))
        for block in plan:
            for cell, pairs in self.concurrence([block], a, b).items():
                entries[cell] -= Fraction(pairs, len(block))
        return entries

    def otb(self, plan: Blocks, a: Run, b: Run) -> bool:
        return not any(self.defect(plan, a, b).values())

    def aliased(self, plan: Blocks, a: Run, b: Run) -> bool:
        cells = self.incidence(plan, a, b)
        return len(cells) == len({x for x, _ in cells}) == len({y for _, y in cells})

    def constant(self, plan: Blocks, a: Run) -> bool:
        return len(self.replication(plan, a)) == 1

    def confounded(self, plan: Blocks, a: Run) -> bool:
        return all(self.constant([block], a) for block in plan)

    def balanced(self, plan: Blocks, a: Run) -> bool:
        return all(n * self.s == len(block) for block in plan for n in self.replication([block], a).values())

    def model_rank(self, plan: Blocks, *effects: Run) -> int:
        """A run less the first of its block has the blocks eliminated."""

        def contrasts(run: Run) -> list[int]:
            return [x for a in effects for x in contrasts_at((self.dot(a, run),), (self.s,))]

        pairs = ((contrasts(run), contrasts(block[0])) for block in plan for run in self.timed(block))
        return self.rank({tuple(map(operator.sub, x, first)) for x, first in pairs})

    def estimable(self, plan: Blocks, *effects: Run) -> bool:
        return self.model_rank(plan, *effects) == len(effects) * (self.s - 1)


def anywhere(function: Callable[..., Any]) -> Callable[..., Any]:
    """A form whose meaning does not depend on the space."""
    return lambda _space, *arguments: function(*arguments)


def number_power(base: Fraction, exponent: Fraction) -> Fraction:
    require(exponent.denominator == 1, "an exponent is not a whole number")
    require(abs(exponent) * max(map(int.bit_length, base.as_integer_ratio())) <= MOST_BITS, "a power is huge")
    return Fraction(base) ** int(exponent)


FORMS: list[tuple[str, str, str, Callable[..., Any]]] = [
    # A function, or an operator by its name in Python's syntax tree; the sorts that it takes, of which
    # "…" repeats the last; the sort that it gives; and its meaning. The first row that fits is taken.
    ("Not", "truth", "truth", anywhere(operator.not_)),
    ("iff", "truth truth", "truth", anywhere(operator.eq)),
    ("exactly_one", "truth truth …", "truth", anywhere(lambda *truths: sum(truths) == 1)),
    ("Eq", "number number", "truth", anywhere(operator.eq)),
    ("Lt", "number number", "truth", anywhere(operator.lt)),
    ("LtE", "number number", "truth", anywhere(operator.le)),
    ("Gt", "number number", "truth", anywhere(operator.gt)),
    ("GtE", "number number", "truth", anywhere(operator.ge)),
    ("Add", "number number", "number", anywhere(operator.add)),
    ("Sub", "number number", "number", anywhere(operator.sub)),
    ("Mult", "number number", "number", anywhere(operator.mul)),
    ("Div", "number number", "number", anywhere(Fraction)),
    ("Pow", "number number", "number", anywhere(number_power)),
    ("USub", "number", "number", anywhere(operator.neg)),
    ("Eq", "element element", "truth", anywhere(operator.eq)),
    ("Add", "element element", "element", Geometry.plus),
    ("Sub", "element element", "element", Geometry.minus),
    ("Mult", "element element", "element", Geometry.times),
    ("Div", "element element", "element", Geometry.over),
    ("Pow", "element number", "element", Geometry.power),
    ("USub", "element", "element", Geometry.negative),
    ("Eq", "vector vector", "truth", anywhere(operator.eq)),
    ("Add", "vector vector", "vector", Geometry.vector_sum),
    ("Sub", "vector vector", "vector", Geometry.vector_difference),
    ("Mult", "element vector", "vector", Geometry.scaled),
    ("Mult", "vector element", "vector", lambda space, a, c: space.scaled(c, a)),
    ("Div", "vector element", "vector", Geometry.divided),
    ("USub", "vector", "vector", Geometry.opposite),
    ("dot", "vector vector", "element", Geometry.dot),
    ("In", "vector subspace", "truth", Geometry.contains),
    ("Eq", "subspace subspace", "truth", anywhere(operator.eq)),
    ("Add", "subspace subspace", "subspace", Geometry.subspace_sum),
    ("perp", "subspace", "subspace", Geometry.perp),
    ("dim", "subspace", "number", anywhere(len)),
    ("same_class", "subspace vector vector", "truth", Geometry.same_class),
    ("expand", "plan subspace", "plan", Geometry.expand),
    ("Add", "vector plan", "plan", Geometry.translate),
    ("Add", "plan plan", "plan", Geometry.join),
    ("runs", "plan", "number", Geometry.runs),
    ("r", "plan vector", "column", Geometry.replication),
    ("N", "plan vector vector", "table", Geometry.incidence),
    ("LL", "plan vector vector", "table", Geometry.concurrence),
    ("defect", "plan vector vector", "table", Geometry.defect),
    ("Subscript", "column element", "number", anywhere(operator.getitem)),
    ("Subscript", "table element element", "number", anywhere(lambda entries, x, y: entries[x, y])),
    ("otb", "plan vector vector", "truth", Geometry.otb),
    ("aliased", "plan vector vector", "truth", Geometry.aliased),
    ("confounded", "plan vector", "truth", Geometry.confounded),
    ("constant", "plan vector", "truth", Geometry.constant),
    ("balanced", "plan vector", "truth", Geometry.balanced),
    ("estimable", "plan vector …", "truth", Geometry.estimable),
    ("rank", "plan vector …", "number", Geometry.model_rank),
]
OPPOSITES = {"NotEq": "Eq", "NotIn": "In"}
BINDERS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "all": ("truth", all),
    "any": ("truth", any),
    "sum": ("number", sum),
}


class Expression(NamedTuple):
    """A piece of a statement whose sorts fit. A number that is written out has that `literal`."""

    sort: str
    value: Callable[[Bound], Any]
    literal: int | None = None


def fixed(sort: str, value: Any, literal: int | None = None) -> Expression:
    return Expression(sort, lambda _: value, literal)


class Assignment:
    """A value in GF(s)^m for each variable of a theorem. It reads statements, and never executes them."""

    def __init__(self, clock: Clock, field: Any, m: Any, variables: list[Any]) -> None:
        self.space = space = Geometry(clock, field, m)
        self.names = {
            "s": fixed("number", space.s),
            "m": fixed("number", space.m),
            "F": fixed("field", range(space.s)),
        }
        self.lines = [f"Take m = {space.m} factors over {space.field_name}."]
        for variable in variables:
            name, sort = variable["name"], variable["sort"]
            require(name.isidentifier() and name not in self.names, f"variables: {name!r} is no new name")
            value, shown = self.value_of(name, sort, variable["value"])
            self.names[name] = fixed("vector" if sort == "effect" else sort, value)
            self.lines.append(f"The {sort} {name} is {shown}")

    def vector(self, name: str, entries: list[Any]) -> Run:
        require(len(entries) == self.space.m, f"{name}: {entries} has the wrong length")
        return tuple(whole(x, 0, self.space.s - 1, name) for x in entries)

    def value_of(self, name: str, sort: str, given: Any) -> tuple[Any, str]:
        """A value that is of its sort, and words for it."""
        s = self.space.s
        if sort == "element":
            return whole(given, 0, s - 1, name), f"{given}."
        if sort in ("vector", "effect"):
            a = self.vector(name, given)
            require(any(a) or sort == "vector", f"{name}: an effect is not zero")
            return a, f"({', '.join(map(str, a))})."
        if sort == "subspace":
            basis = [self.vector(name, row) for row in given]
            require(len(V := self.space.span(basis)) == len(basis), f"{name}: the generators are dependent")
            return V, f"{spanned(basis) if basis else '{0}'}."
        if sort == "plan":
            blocks = [[self.vector(name, run) for run in block] for block in self.space.timed(given)]
            require(blocks and all(blocks), f"{name}: it has no block, or an empty one")
            rows = table([f"x{i}" for i in range(1, self.space.m + 1)], blocks)
            return blocks, "\n".join([f"these {size(blocks)}:", *rows])
        require(sort == "table", f"{name}: unknown sort {sort!r}")
        require([*map(len, given)] == [s] * s, f"{name}: a table is {s} × {s}")
        entries = {(x, y): rational(given[x][y]) for x in range(s) for y in range(s)}
        return entries, f"{matrix_text(given)}."

    def read(self, node: ast.expr, bound: dict[str, str]) -> Expression:
        """`bound` has the sort of each bound name. What uses none of them is worked out only once."""
        self.space.tick()
        found = self.translated(node, bound)
        if any(isinstance(part, ast.Name) and part.id in bound for part in ast.walk(node)):
            return found
        once = functools.cache(lambda: found.value({}))
        return found._replace(value=lambda _: once())

    def of_sort(self, sort: str, node: ast.expr, bound: dict[str, str]) -> Callable[[Bound], Any]:
        found = self.read(node, bound)
        require(found.sort == sort, f"a {sort} is needed, and not a {found.sort}")
        return found.value

    def translated(self, node: ast.expr, bound: dict[str, str]) -> Expression:
        def applied(form: str | ast.AST, *operands: ast.expr) -> Expression:
            written = form if isinstance(form, str) else type(form).__name__
            return self.applied(written, [self.read(operand, bound) for operand in operands])

        match node:
            case ast.Constant(bool(truth)):
                return fixed("truth", truth)
            case ast.Constant(int(number)):
                return fixed("number", number, number)
            case ast.UnaryOp(ast.USub(), ast.Constant(number)) if type(number) is int:
                return fixed("number", -number, -number)
            case ast.Name(name) if name in bound:
                return Expression(bound[name], operator.itemgetter(name))
            case ast.Name(name):
                require(name in self.names, f"{name} has no value")
                return self.names[name]
            case ast.BoolOp(sign, operands):
                truths = [self.of_sort("truth", operand, bound) for operand in operands]
                combined = all if isinstance(sign, ast.And) else any
                return Expression("truth", lambda values: combined(truth(values) for truth in truths))
            case ast.Call(ast.Name("implies"), [premise, conclusion], []):
                p, q = self.of_sort("truth", premise, bound), self.of_sort("truth", conclusion, bound)
                return Expression("truth", lambda values: not p(values) or q(values))
            case ast.Compare(left, signs, others):
                sides = [self.read(side, bound) for side in (left, *others)]
                links = [*map(self.compared, signs, sides, sides[1:])]
                return Expression("truth", lambda values: all(link.value(values) for link in links))
            case ast.BinOp(left, operation, right):
                return applied(operation, left, right)
            case ast.UnaryOp(negation, operand):
                return applied(negation, operand)
            case ast.Subscript(entries, index):
                return applied(node, entries, *(index.elts if isinstance(index, ast.Tuple) else [index]))
            case ast.Call(ast.Name(name), [ast.GeneratorExp(term, loops) | ast.ListComp(term, loops)], []):
                require(name in BINDERS, f"{name} binds no name")
                return self.binder(name, term, loops, bound)
            case ast.Call(ast.Name(name), arguments, []) if not hasattr(ast, name):  # Add(x, y) is no sum
                return applied(name, *arguments)
        raise Rejected(f"{ast.unparse(node)!r} is not in the language")

    def compared(self, sign: ast.cmpop, left: Expression, right: Expression) -> Expression:
        written = type(sign).__name__
        link = self.applied(OPPOSITES.get(written, written), [left, right])
        return self.applied("Not", [link]) if written in OPPOSITES else link

    def as_sort(self, part: Expression, sort: str) -> Expression | None:
        """0, 1 and −1 may stand for elements, and 0 for a vector."""
        if sort == "element" and part.literal in (0, 1, -1):
            return fixed(sort, self.space.negative(1) if part.literal == -1 else part.literal)
        if sort == "vector" and part.literal == 0:
            return fixed(sort, self.space.zero)
        return part if part.sort == sort else None

    def applied(self, written: str, parts: list[Expression]) -> Expression:
        for name, takes, gives, meaning in FORMS:
            sorts = takes.removesuffix(" …").split()
            if takes.endswith("…"):
                sorts += sorts[-1:] * (len(parts) - len(sorts))
            fitted = [part for part in map(self.as_sort, parts, sorts) if part]
            if name == written and len(parts) == len(sorts) == len(fitted):
                return Expression(gives, functools.partial(self.worked_out, meaning, fitted))
        raise Rejected(f"{written} does not apply to {braces(part.sort for part in parts)}")

    def worked_out(self, meaning: Callable[..., Any], parts: list[Expression], values: Bound) -> Any:
        self.space.tick()
        return meaning(self.space, *(part.value(values) for part in parts))

    def binder(
        self, written: str, term: ast.expr, loops: list[ast.comprehension], bound: dict[str, str]
    ) -> Expression:
        """Every term whose condition holds is reached, so no order of the points hides a division by zero."""
        (sort, combined), (loop, *inner) = BINDERS[written], loops
        name, domain = ast.unparse(loop.target), self.read(loop.iter, bound)
        require(name.isidentifier() and name not in self.names | bound, f"{name!r} is no new name")
        require(domain.sort in ("field", "subspace") and not loop.is_async, f"{name} has no range")
        bound = bound | {name: "element" if domain.sort == "field" else "vector"}
        tests = [self.of_sort("truth", test, bound) for test in loop.ifs]
        body = self.binder(written, term, inner, bound).value if inner else self.of_sort(sort, term, bound)

        def value(values: Bound) -> Any:
            over = domain.value(values)
            items = over if domain.sort == "field" else self.space.points(over)
            each = (values | {name: item} for item in self.space.timed(items))
            return combined([body(inside) for inside in each if all(test(inside) for test in tests)])

        return Expression(sort, value)

    def __str__(self) -> str:
        return "\n".join(self.lines)


def parsed(text: str) -> ast.expr:
    require(len(text) <= MOST_CHARACTERS and "#" not in text, "a statement is too long, or has a comment")
    return ast.parse(" ".join(text.split()), mode="eval").body


@kind("counterexample", Assignment, since=3)
def check_counterexample(case: Assignment, given: list[str], then: str) -> str:
    require(isinstance(given, list), "given: it is not a list")
    *hypotheses, conclusion = trees = [parsed(text) for text in (*given, then)]
    *met, holds = [case.of_sort("truth", tree, {}) for tree in trees]
    try:
        for number, is_met in enumerate(met, 1):
            require(is_met({}), f"hypothesis {number} is false")
        require(not holds({}), "the conclusion is true")
    except ZeroDivisionError:
        raise Rejected("it divides by zero") from None
    lines = [f"It is true that {ast.unparse(hypothesis)}." for hypothesis in hypotheses]
    return "\n".join([*lines, f"It is false that {ast.unparse(conclusion)}"])


# Sizes that are formulas, and small helpers


def power(base: Fraction, exponent: Fraction) -> Fraction:
    """A root or a huge power is no size, and is passed over as a division by zero is."""
    if exponent.denominator > 1 or abs(exponent) * max(map(int.bit_length, base.as_integer_ratio())) > 4096:
        raise ZeroDivisionError
    return base ** int(exponent)


OPERATIONS: dict[str, Callable[..., Any]] = {  # by their names in Python's syntax tree, or in sympy
    "Add": operator.add,
    "Sub": operator.sub,
    "Mult": operator.mul,
    "Div": operator.truediv,
    "Pow": power,
    "USub": operator.neg,
    "Mod": operator.mod,
    "Abs": abs,
    "Max": max,
    "Min": min,
    "floor": math.floor,
    "ceiling": math.ceil,
}


def formula(size: str) -> Any:
    """A size as a number, a letter, or (operation, operand, …). What is no arithmetic is one letter."""

    def tree(node: ast.expr) -> Any:
        match node:
            case ast.Constant(int(number)):
                return number
            case ast.Name(letter):
                return letter
            case ast.BinOp(left, op, right):
                return OPERATIONS[type(op).__name__], tree(left), tree(right)
            case ast.UnaryOp(op, operand):
                return OPERATIONS[type(op).__name__], tree(operand)
            case ast.Call(ast.Name(name), operands, []):
                return OPERATIONS[name], *map(tree, operands)
        raise SyntaxError

    try:
        return size if size.isidentifier() else tree(ast.parse(size.strip(), mode="eval").body)
    except (SyntaxError, KeyError):
        return size


def letters_in(tree: Any) -> set[str]:
    if isinstance(tree, tuple):
        return set().union(*map(letters_in, tree[1:]))
    return {tree} if isinstance(tree, str) else set()


def evaluated(tree: Any, values: dict[str, int]) -> Fraction:
    if isinstance(tree, tuple):
        return Fraction(tree[0](*(evaluated(operand, values) for operand in tree[1:])))
    return Fraction(values[tree] if isinstance(tree, str) else tree)


def rational(text: str) -> Fraction:
    require(re.fullmatch(r"-?[0-9]+(/[0-9]+)?", text), f"{text!r} is not a fraction")
    return Fraction(text)


def collected(terms: Iterable[tuple[Any, Fraction]]) -> dict[Any, Fraction]:
    total: dict[Any, Fraction] = {}
    for key, c in terms:
        total[key] = total.get(key, 0) + c
    return {key: c for key, c in total.items() if c}


def row_times(row: dict[int, Fraction], matrix: list[list[Fraction]]) -> dict[int, Fraction]:
    return collected((j, x * y) for k, x in row.items() for j, y in enumerate(matrix[k]) if y)


def minus(left: Polynomial, right: Polynomial) -> Polynomial:
    return collected([*left.items(), *((word, -c) for word, c in right.items())])


def flipped(word: Sequence[int]) -> tuple[int, ...]:
    return tuple(-i for i in reversed(word))


def added(add: Table, x: Run, y: Run) -> Run:
    return tuple(map(operator.getitem, map(add.__getitem__, x), y))


def dot(x: Iterable[Any], y: Iterable[Any]) -> Any:
    return sum(map(operator.mul, x, y))


def over_one(row: Sequence[Any]) -> list[int]:
    """Fractions as numerators, and last their one denominator. That makes elimination much faster."""
    denominator = math.lcm(*(x.denominator for x in row))
    return [*(int(x * denominator) for x in row), denominator]


def reduced(row: list[int], pivot: list[int], j: int) -> list[int]:
    """Such a row, less the multiple of `pivot` that clears its entry j."""
    if not row[j]:
        return row
    row = [pivot[j] * x - row[j] * y for x, y in zip(row, [*pivot[:-1], 0], strict=True)]
    divisor = math.gcd(*row)
    return [x // divisor for x in row]


def settings(effects: Iterable[StatedEffect], run: Run) -> list[int]:
    return [x for effect in effects for x in effect.contrasts(run)]


def factorial(effects: list[StatedEffect]) -> Matrix:
    """X′X/n in a full factorial, where different effects are orthogonal."""
    columns = [(e, cell) for e in effects for cell in itertools.product(*(range(1, s) for s in e.shape))]
    return [
        [Fraction((d is e) << sum(map(operator.eq, p, q)), math.prod(e.shape)) for d, q in columns]
        for e, p in columns
    ]


def symmetric_sums(terms: Iterable[int]) -> list[int]:
    """The coefficients of z, z², … in Π (1 + t z)."""
    sums = [1]
    for t in terms:
        sums = [x + t * y for x, y in zip([*sums, 0], [0, *sums], strict=True)]
    return sums[1:]


def first_of(*faults: tuple[str, object]) -> str:
    return next((words for words, found in faults if found), "")


def agreed(found: bool, holds: Any, because: str = "") -> str:
    said, true = map(json.dumps, (holds, found))
    require(found is holds, f"the certificate says {said}, but it is {true}{because}")
    return "is" if found else "is not"


# Wording. Nothing from here to `Rechecked` decides anything.


def quoted(name: str) -> str:
    """A factor's name, in quotes if it could pass for an interaction or for a part of the sentence."""
    return name if name.replace("_", "").isalnum() else repr(name)


def printable(line: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in line)


def braces(names: Iterable[str]) -> str:
    return "{" + ", ".join(names) + "}"


def named(effects: Iterable[StatedEffect]) -> str:
    return braces(e.name for e in effects)


def counted(n: int, noun: str) -> str:
    return f"{n} {noun}" if n == 1 else f"{n} {noun}s"


def size(blocks: list[list[Run]]) -> str:
    sizes = sorted(Counter(map(len, blocks)).items())
    each = " and ".join(f"{counted(b, 'block')} of {k}" for k, b in sizes)
    return f"{counted(sum(map(len, blocks)), 'run')} in {each}"


def treatment_name(run: Run) -> str:
    return str(run[0]) if len(run) == 1 else str(run)


def spanned(generators: list[Run]) -> str:
    joiner = " " if max(map(max, generators)) > 9 else ""
    return "<" + ", ".join(joiner.join(map(str, g)) for g in generators) + ">"


def field_name(prime: int, modulus: list[int]) -> str:
    degree = len(modulus) - 1
    if degree == 1:
        return f"GF({prime})"
    powers = [f"x^{i}" for i in range(degree, 1, -1)] + ["x", ""]
    terms = (x if c == 1 and x else f"{c}{x}" for c, x in zip(modulus, powers, strict=True) if c)
    coding = f"base-{prime} digits are coefficients, so {prime} is x"
    return f"GF({prime**degree}), where {' + '.join(terms)} = 0 and {coding}"


def matrix_text(rows: list[list[str]]) -> str:
    return "[" + "; ".join(" ".join(row) for row in rows) + "]"


def size_name(size: Any) -> str:
    return quoted(size) if str(size).isidentifier() else repr(size)


def in_words(equation: Any, names: list[str], scalars: set[int]) -> str:
    def term(c: str, word: list[int]) -> str:
        factors = [names[abs(i) - 1] for i in word if abs(i) in scalars]
        matrices = [f"{names[-i - 1]}′" if i < 0 else names[i - 1] for i in word if abs(i) not in scalars]
        factors += matrices or ([] if equation["shape"] == [1, 1] else ["I"])
        return {"1": "", "-1": "-"}.get(c, f"{c} ") + " ".join(factors) if factors else c

    sides = (" + ".join(term(*t) for t in equation[side]) or "0" for side in ("left", "right"))
    return f" {RELATIONS[equation.get('relation', '==')][0]} ".join(sides).replace("+ -", "− ")


def table(names: list[str], blocks: list[list[Run]]) -> Iterator[str]:
    """A row for each factor, with | between blocks. A long table is folded, after a block if it can be."""
    bar, runs = "|" * len(names), sum(map(len, blocks))
    columns: list[Sequence[object]] = [column for block in blocks for column in (*block, bar)][:-1]
    if runs > MOST_SHOWN:
        del columns[[i for i, column in enumerate(columns) if column != bar][MOST_SHOWN] :]
    margin, cell = max(map(len, names)), max(len(str(x)) for column in columns for x in column)
    fit = WIDTH // (cell + 1)
    while columns:
        ends = [i + 1 for i in range(fit) if len(columns) > fit and columns[i] == bar] or [fit]
        shown, columns = columns[: ends[-1]], columns[ends[-1] :]
        for name, *row in zip(names, *shown, strict=True):
            yield f"  {name:{margin}}  " + " ".join(f"{x:>{cell}}" for x in row)
        if columns:
            yield ""
    if runs > MOST_SHOWN:
        yield f"  and {counted(runs - MOST_SHOWN, 'more run')} in the file, checked but not shown here"


class Rechecked(NamedTuple):
    path: str
    passed: bool
    lines: list[str]  # for each part, its plan and a sentence for each assertion; or the step that failed

    def __str__(self) -> str:
        rows = "\n".join(self.lines).split("\n") if self.passed else self.lines
        head = f"{'ok    ' if self.passed else 'FAILED'} {self.path}"
        lines = [head, *(f"       {row}".rstrip() for row in rows)]
        return "\n".join(map(printable, lines))


def has_scalars(part: Any, assertions: list[Any]) -> bool:
    """Whether a part about matrices goes beyond equations between matrices that are unknown."""
    entries = [
        *part.get("matrices", ()),
        *part.get("given", ()),
        *(a.get("equation", {}) for a in assertions),
    ]
    return any("is" in entry or "relation" in entry for entry in entries)


def established(text: str | bytes, timeout: float = TIMEOUT, progress: Progress | None = None) -> list[str]:
    """Check the JSON of a certificate: for each part, return its plan and a sentence for each assertion.

    Whatever goes wrong raises `Rejected`, with the step named. A time-out is the kind `OutOfTime`.
    """
    clock, lines = Clock(timeout, progress), []
    try:
        document = json.loads(text)
        require(document["format"] == "otb-certificate", "format: this is not an otb-certificate")
        version = whole(document["version"], 1, 3, "format version")
        require("units" not in document, "units belong in a part of version 2")
        parts = document["parts"] if version > 1 else [{key: document[key] for key in PART}]
        require(parts, "there is no part")
        for place, part in enumerate(parts, 1):
            where = f"part {place}, " if version > 1 else ""
            clock.step, assertions = f"{where}reading", part.pop("assertions")
            require(version > 2 or not has_scalars(part, assertions), "scalars and relations need version 3")
            sort = Algebra if "matrices" in part else Assignment if "variables" in part else StatedPlan
            subject = sort(clock, **part)
            lines.append(str(subject))
            require(assertions, "there is no assertion")
            for number, assertion in enumerate(assertions, 1):
                clock.step, name = f"{where}assertion {number}", assertion.pop("kind")
                require(name in KINDS, f"unknown kind {name!r}")
                clock.step, its = f"{clock.step} ({name})", KINDS[name]
                require(its.since <= version, f"this kind needs version {its.since}")
                require(its.subject is sort, "this kind is about another sort of part")
                require("units" not in part or its.takes_units, "this kind is about blocks, not units")
                lines.append(its.check(subject, **assertion) + ".")
            clock.tick()
    except Rejected as reason:
        raise type(reason)(f"{clock.step}: {reason}") from None
    except Exception as error:
        raise Rejected(f"{clock.step}: malformed ({type(error).__name__}: {error})") from error
    return lines


def check(path: Path, timeout: float = TIMEOUT, progress: Progress | None = None) -> Rechecked:
    """Check one file. Whatever goes wrong, it does not pass. `progress` is told of long steps."""
    told = (lambda step: progress(f"checking {path.name}: {step}")) if progress else None
    try:
        return Rechecked(str(path), True, established(path.read_bytes(), timeout, told))
    except Rejected as reason:
        return Rechecked(str(path), False, [str(reason)])
    except OSError as error:
        return Rechecked(str(path), False, [f"reading: {error}"])


def check_all(
    paths: Iterable[Path], timeout: float = TIMEOUT, progress: Progress | None = None
) -> Iterator[Rechecked]:
    """Check files, and every .json file under folders."""
    sys.set_int_max_str_digits(0)
    for path in paths:
        files = sorted(path.rglob("*.json")) if path.is_dir() else [path]
        yield from (check(file, timeout, progress) for file in files)
        if not files:
            yield Rechecked(str(path), False, ["the folder holds no certificate"])


def rare_lines() -> Progress:
    """Progress on standard error: the first message, and then one every few seconds."""
    due = 0.0

    def show(message: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + QUIET_SECONDS
            print(printable(message), file=sys.stderr)

    return show


def main() -> int:
    parser = argparse.ArgumentParser(description="Check otb certificates independently.")
    parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
    parser.add_argument("--timeout", type=float, default=TIMEOUT, help="seconds for each certificate")
    arguments, passed = parser.parse_args(), True
    for outcome in check_all(arguments.paths, arguments.timeout, rare_lines()):
        print(str(outcome).encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
        passed &= outcome.passed
    print(CAVEAT)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
