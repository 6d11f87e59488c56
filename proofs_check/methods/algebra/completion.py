"""Buchberger's completion for matrices that do not commute, with a record of every step.

Each known fact rewrites its greatest word into lesser ones. Where two such words overlap, the two
ways of rewriting give a new fact. This need not end, but it reaches whatever follows by algebra alone.
The exception is two words that share a scalar: they are compared only where they overlap or touch.
"""

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from proofs_check.methods.algebra.polynomials import (
    ONE,
    MatrixPolynomial,
    Word,
    collected,
    in_order,
    leading,
    split,
    transpose,
    without,
    word_json,
)
from verifier.report.certificate import Json


class FactMultiple(NamedTuple):
    """coefficient · left · F · right, where F is a known fact or its transpose."""

    coefficient: Any
    left: Word
    fact: int
    right: Word
    transposed: bool = False


class Fact(NamedTuple):
    """A polynomial that is zero: a hypothesis, the sum of `terms`, or what a `rule` draws from that."""

    polynomial: MatrixPolynomial
    terms: Sequence[FactMultiple] = ()
    rule: Json | None = None


class Completion:
    """What is known so far, and the overlaps that wait, shortest first. `fits` says which products exist."""

    def __init__(
        self,
        hypotheses: Iterable[MatrixPolynomial],
        fits: Callable[[Word, Word], bool],
        tick: Callable[[], None],
    ) -> None:
        self.facts = [Fact(polynomial) for polynomial in hypotheses]
        self.rules: dict[Word, int] = {}
        self._fits, self._tick, self._hypotheses = fits, tick, len(self.facts)
        self._scalars: dict[Word, list[Word]] = {}  # those of the rules, by their matrices
        self._lengths: list[int] = []
        self._waiting: list[tuple[int, int, Word, Sequence[FactMultiple]]] = []
        self._arrival = itertools.count()
        for number in range(self._hypotheses):
            self._consider(number)

    @property
    def contradictory(self) -> bool:
        """Whether an identity matrix has been found to be zero."""
        return "" in self.rules

    @property
    def waiting(self) -> bool:
        """Whether there is anything left to examine."""
        return bool(self._waiting)

    def learn(self, fact: Fact) -> None:
        """Take in a fact that was found in some other way."""
        self.facts.append(fact)
        self._consider(len(self.facts) - 1)

    def _consider(self, number: int, *, transposed: bool = False) -> None:
        if polynomial := self.facts[number].polynomial:
            self._wait(len(leading(polynomial)), [FactMultiple(ONE, "", number, "", transposed)])

    def _wait(self, degree: int, terms: Sequence[FactMultiple], overlap: Word = "") -> None:
        heapq.heappush(self._waiting, (degree, next(self._arrival), overlap, terms))

    def _rule_in(self, word: Word) -> tuple[Word, Word, Word] | None:
        """The word as a product of three, of which the second has a rule."""
        matrices, scalars = split(word)
        for length in self._lengths:
            for start in range(len(matrices) - length + 1):
                if (part := matrices[start : start + length]) in self._scalars:
                    for needed in self._scalars[part]:
                        if not without(needed, scalars):
                            rest = matrices[start + length :] + without(scalars, needed)
                            return matrices[:start], part + needed, rest
        return None

    def reduce(self, polynomial: MatrixPolynomial) -> tuple[MatrixPolynomial, list[FactMultiple]]:
        """A remainder that no rule rewrites, and terms that add up to the rest of the polynomial."""
        work, remainder, used = dict(polynomial), {}, []
        while work:
            self._tick()
            word = leading(work)
            if (place := self._rule_in(word)) is None:
                remainder[word] = work.pop(word)
                continue
            left, rule, right = place
            term = FactMultiple(work[word], left, self.rules[rule], right)
            used.append(term)
            for other, c in self._expanded(term):
                if total := work.get(other, 0) - c:
                    work[other] = total
                else:
                    del work[other]
        return remainder, used

    def _expanded(self, term: FactMultiple) -> list[tuple[Word, Any]]:
        polynomial = self.facts[term.fact].polynomial
        words = (transpose(polynomial) if term.transposed else polynomial).items()
        return [(in_order(term.left + word + term.right), term.coefficient * c) for word, c in words]

    def step(self) -> bool:
        """Examine what has waited at the least degree. Returns whether that gave a new rule."""
        _, _, overlap, terms = heapq.heappop(self._waiting)
        # With a third rule inside it, an overlap follows from two shorter ones.
        matrices, scalars = split(overlap)
        if overlap and (
            self._rule_in(matrices[1:-1] + scalars) or not all(self._in_use(t.fact) for t in terms)
        ):
            return False
        remainder, used = self.reduce(collected(pair for term in terms for pair in self._expanded(term)))
        if not remainder:
            return False
        word = leading(remainder)
        scale = 1 / remainder[word]
        parts = [*_scaled(terms, scale), *_scaled(used, -scale)]
        self.facts.append(Fact({other: c * scale for other, c in remainder.items()}, parts))
        self._add_rule(word, len(self.facts) - 1)
        return True

    def _in_use(self, number: int) -> bool:
        return self.rules.get(leading(self.facts[number].polynomial)) == number

    def _add_rule(self, word: Word, number: int) -> None:
        matrices, scalars = split(word)
        for multiple in [other for other in self.rules if matrices in other and not without(scalars, other)]:
            self._consider(self.rules.pop(multiple))
        self.rules[word] = number
        self._scalars = {}
        for its_matrices, its_scalars in map(split, self.rules):
            self._scalars.setdefault(its_matrices, []).append(its_scalars)
        self._lengths = sorted(set(map(len, self._scalars)))
        self._consider(number, transposed=True)
        for other in self.rules:
            for first, second in dict.fromkeys([(word, other), (other, word)]):
                self._compare(first, second)

    def _compare(self, first: Word, second: Word) -> None:
        """Put in line each shortest word that both rules rewrite, with the second starting no earlier."""
        (u, a), (v, b) = split(first), split(second)
        more_for_u, more_for_v = without(b, a), without(a, b)
        for start in self._starts(u, v, share_a_scalar=more_for_u != b):
            both = u + v[len(u) - start :]
            ways = (
                FactMultiple(ONE, "", self.rules[first], both[len(u) :] + more_for_u),
                FactMultiple(-ONE, u[:start], self.rules[second], both[start + len(v) :] + more_for_v),
            )
            overlap = in_order(both + a + more_for_u)
            if 0 < start < len(u) < len(both):
                self._wait(len(overlap), ways, overlap)
            elif start or first != second:
                self._wait(len(overlap), ways)

    def _starts(self, u: Word, v: Word, *, share_a_scalar: bool) -> Iterator[int]:
        """The places of u at which v can start, so that the two rules have a letter in common."""
        for start in reversed(range(len(u))):
            if v and v.startswith(u[start : start + len(v)]) and (start or len(v) <= len(u)):
                yield start
        if share_a_scalar and (not v or (u and self._fits(u, v))):
            yield len(u)

    def steps(self, last: Sequence[FactMultiple]) -> list[Json]:
        """The steps that the sum of `last` needs, and then that sum, as a certificate writes them."""
        facts = [*self.facts, Fact({}, last)]
        needed = {len(self.facts)}
        for number in reversed(range(len(facts))):
            if number in needed:
                needed.update(term.fact for term in facts[number].terms)
        kept = sorted(needed.union(range(self._hypotheses)))
        places = {number: place for place, number in enumerate(kept, 1)}
        return [
            {
                "sum": [
                    [str(c), word_json(left), -places[fact] if transposed else places[fact], word_json(right)]
                    for c, left, fact, right, transposed in facts[number].terms
                ],
                **(facts[number].rule or {}),
            }
            for number in kept[self._hypotheses :]
        ]


def _scaled(terms: Iterable[FactMultiple], factor: Any) -> list[FactMultiple]:
    return [term._replace(coefficient=term.coefficient * factor) for term in terms]
