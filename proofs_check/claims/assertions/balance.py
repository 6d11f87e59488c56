"""What a manuscript says of how often two treatments are together in a block."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

from proofs_check.claims.assertions.assertion import Assertion, Needs
from proofs_check.claims.assertions.reader import Reader, whole_number
from proofs_check.claims.entries import Entries
from proofs_check.claims.finding import Finding
from verifier.analysis.balance import partial_balance
from verifier.analysis.balance.block_designs import (
    PARAMETERS,
    Bibd,
    bibd_or_fault,
    concurrence_or_fault,
    fault_of_blocks,
    treatment_label,
)
from verifier.analysis.balance.partial_balance import Groups, Scheme
from verifier.geometry.field import Ints
from verifier.plans.plan import Plan
from verifier.wording import braces, count, listing

_SIZES = ("v", "b", "r", "k")
_MOST_SHOWN = 12


def _sizes(plan: Plan) -> dict[str, int]:
    """v, b, r and k, of a design that is equally replicated in blocks of one size."""
    v = math.prod(plan.levels)
    return {"v": v, "b": len(plan.block_sizes), "r": len(plan) // v, "k": int(plan.block_sizes[0])}


def _equalities(parameters: Mapping[str, object]) -> str:
    return ", ".join(f"{key.replace('lambda', 'λ')} = {value}" for key, value in parameters.items())


def _stray_pair(plan: Plan, matrix: Ints, stated: Sequence[int]) -> list[str]:
    """A pair whose concurrence is none of those stated."""
    if strays := [times for times in partial_balance.times_together(matrix) if times not in stated]:
        pair = partial_balance.first_pair(plan, matrix, strays[0])
        return [f"No stated λ is {strays[0]}, but {pair}."]
    return []


@dataclass(frozen=True)
class _Design(Assertion):
    """The blocks make a design of some type, with any `parameters`; or, if not `affirmed`, they make none."""

    affirmed: bool
    parameters: Mapping[str, int]
    needs: ClassVar[Needs] = Needs.NOTHING
    name: ClassVar[str]
    keys: ClassVar[tuple[str, ...]]
    example: ClassVar[str]

    @classmethod
    def read(cls, reader: Reader, key: str) -> Self:
        reader.require_blocks(key)
        if isinstance(stated := reader.entries.values[key], bool):
            return cls(reader.subject, stated, {})
        return cls.read_parameters(reader, key)

    @classmethod
    def read_parameters(cls, reader: Reader, key: str) -> Self:
        expected = f"true, false or a table, as in {cls.example}"
        return cls(reader.subject, True, reader.counts(key, cls.keys, expected))

    @property
    def stated(self) -> Mapping[str, object]:
        """All that is said of its parameters."""
        return self.parameters

    @property
    def checked(self) -> str:
        said = f"the blocks {'make' if self.affirmed else 'do not make'} {self.name}"
        if len(self.subject.plan.factors) > 1:
            said += " of the combinations of levels"
        return f"{said} with {_equalities(self.stated)}" if self.stated else said

    def settled(self, kind: str, found: Mapping[str, int] | None, evidence: Sequence[str]) -> Finding:
        """The verdict, given the parameters that were `found`, or None if it is no such design."""
        holds = self.affirmed and self.parameters.items() <= found.items() if found else not self.affirmed
        return self.subject.settled(holds, self.checked, evidence, [{"kind": kind, "holds": bool(found)}])


class IsBibd(_Design):
    """Incomplete blocks of one size, without repeats, in which every two treatments meet λ times."""

    name, keys, example = "a BIBD", PARAMETERS, "{ v = 7, k = 3, lambda = 1 }"

    def check(self) -> Finding:
        if not isinstance(found := bibd_or_fault(self.subject.plan), Bibd):
            return self.settled("bibd", None, [f"It is not a BIBD: {found}."])
        evidence = f"It is a BIBD with {found}: every two treatments are together in λ blocks."
        return self.settled("bibd", found.parameters, [evidence])


class PairwiseBalanced(_Design):
    """Blocks of any sizes, without repeats, in which every two treatments meet λ > 0 times."""

    name = "a pairwise balanced design"

    @classmethod
    def read_parameters(cls, reader: Reader, key: str) -> Self:
        reader.entries.get(key, int, "true, false, or the number λ of blocks that hold each pair")
        return cls(reader.subject, True, {"lambda": whole_number(reader.entries, key)})

    def check(self) -> Finding:
        plan = self.subject.plan
        if isinstance(found := concurrence_or_fault(plan), str):
            return self.settled("pairwise-balanced", None, [f"It is not pairwise balanced: {found}."])
        sizes = listing(map(str, sorted(set(plan.block_sizes.tolist()))))
        evidence = (
            f"Every two treatments are together in {count(found, 'block')}. The blocks have {sizes} runs."
        )
        return self.settled("pairwise-balanced", {"lambda": found}, [evidence])


class GroupDivisible(_Design):
    """Incomplete blocks of one size, and groups of one size: λ1 within a group, and λ2 ≠ λ1 between two.

    Some books allow λ1 = λ2, and so count a BIBD. A claim is read in that way only if it states them equal.
    """

    name, example = "a group divisible design", "{ groups = 3, size = 2, lambda1 = 0, lambda2 = 1 }"
    keys = ("groups", "size", "lambda1", "lambda2", *_SIZES)

    def check(self) -> Finding:
        plan = self.subject.plan
        if fault := fault_of_blocks(plan):
            return self.settled("gdd", None, [f"It is not group divisible: {fault}."])
        matrix = partial_balance.concurrence_matrix(plan)
        found = partial_balance.groups_or_fault(plan, matrix)
        stated = [self.parameters[key] for key in ("lambda1", "lambda2") if key in self.parameters]
        if len(times := partial_balance.times_together(matrix)) == 1 and self._fits_a_bibd(times[0]):
            return self._of_a_bibd(times[0], stated_equal=len(stated) == 2)
        strays = _stray_pair(plan, matrix, stated) if len(stated) == 2 else []
        if not isinstance(found, Groups):
            return self.settled("gdd", None, [f"It is not group divisible: {found}.", *strays])
        parameters = {
            **{"groups": len(found.members), "size": len(found.members[0])},
            **{"lambda1": found.within, "lambda2": found.between, **_sizes(plan)},
        }
        groups = (braces(treatment_label(plan, t) for t in group) for group in found.members)
        evidence = [
            f"It is group divisible with {_equalities(parameters)}.",
            *strays,
            f"The groups are {listing(groups, _MOST_SHOWN)}.",
        ]
        return self.settled("gdd", parameters, evidence)

    def _of_a_bibd(self, concurrence: int, *, stated_equal: bool) -> Finding:
        """The verdict where it turns on whether λ1 may equal λ2."""
        bibd = f"It is a BIBD with {_equalities({**_sizes(self.subject.plan), 'lambda': concurrence})}"
        if stated_equal:
            evidence = f"{bibd}. The claim allows λ1 = λ2, so any groups of one size will do."
            return self.subject.settled(True, self.checked, [evidence], [{"kind": "bibd", "holds": True}])
        advice = f"If λ1 may equal λ2, say gdd = {{ lambda1 = {concurrence}, lambda2 = {concurrence} }}."
        return self.settled("gdd", None, [f"{bibd}, and so is not group divisible with λ1 ≠ λ2.", advice])

    def _fits_a_bibd(self, concurrence: int) -> bool:
        """Whether what is stated would be true of some groups, if λ1 may equal λ2."""
        sizes = _sizes(self.subject.plan)
        known, v = {**sizes, "lambda1": concurrence, "lambda2": concurrence}, sizes["v"]
        groupings = ({"groups": g, "size": v // g} for g in range(2, v) if v % g == 0)
        return any(self.parameters.items() <= (known | grouping).items() for grouping in groupings)


@dataclass(frozen=True)
class PartiallyBalanced(_Design):
    """Incomplete blocks of one size, and an association scheme with one concurrence on each class.

    The classes may be listed in any order, with `n` and `lambda` in the same one.
    """

    n: Sequence[int] = ()
    concurrences: Sequence[int] = ()
    name, example = "a PBIBD", "{ n = [1, 4], lambda = [0, 1] }"

    @classmethod
    def read_parameters(cls, reader: Reader, key: str) -> Self:
        table = reader.table(key, f"true, false or a table, as in {cls.example}")
        table.allow(["classes", "n", "lambda", *_SIZES])
        numbers = {name: whole_number(table, name) for name in table.values if name not in ("n", "lambda")}
        n, concurrences = cls._for_each_class(table, "n", 1), cls._for_each_class(table, "lambda", 0)
        if len({len(n), len(concurrences), numbers.get("classes", 0)} - {0}) > 1:
            raise table.error(None, "n, lambda and classes do not agree on the number of associate classes")
        return cls(reader.subject, True, numbers, n, concurrences)

    @staticmethod
    def _for_each_class(table: Entries, key: str, least: int) -> list[int]:
        expected = f"a whole number from {least} for each associate class, as in [1, 4]"
        numbers: list[int] = table.get(key, list[int], expected, [])
        if key in table.values and min(numbers, default=-1) < least:
            raise table.error(key, f"expected {expected}, found {numbers!r:.80}")
        return numbers

    @property
    def stated(self) -> Mapping[str, object]:
        lists = {"n": self.n, "lambda": self.concurrences}
        return {**self.parameters, **{key: list(value) for key, value in lists.items() if value}}

    def check(self) -> Finding:
        plan = self.subject.plan
        if fault := fault_of_blocks(plan):
            return self.settled("pbibd", None, [f"It is not a PBIBD: {fault}."])
        matrix = partial_balance.concurrence_matrix(plan)
        scheme = partial_balance.coarsest_scheme(plan, matrix)
        if not scheme.classes:
            return self.settled("pbibd", None, [f"It is not a PBIBD, on any scheme: {scheme.fault}."])
        concurrences, n = map(list, zip(*scheme.classes, strict=True))
        found = f"It is a PBIBD with {_equalities({'n': n, 'lambda': concurrences, **_sizes(plan)})}."
        evidence = [found, *(_stray_pair(plan, matrix, self.concurrences) if self.concurrences else [])]
        if scheme.fault:
            evidence.append(f"Pairs that meet equally often are not one class: {scheme.fault}.")
        number = self.parameters.get("classes") or len(self.n) or len(self.concurrences) or len(n)
        holds = self.affirmed and self.parameters.items() <= {**_sizes(plan), "classes": number}.items()
        if holds and number > len(n) and self._might_split(scheme):
            reason = f"No scheme has fewer classes, and one with {number} was not looked for."
            return self.subject.undecided(self.checked, [f"{found} {reason}", *evidence[1:]])
        holds = holds and number == len(n) and self._are_the_classes(scheme)
        return self.subject.settled(holds, self.checked, evidence, [{"kind": "pbibd", "holds": True}])

    def _are_the_classes(self, scheme: Scheme) -> bool:
        if self.n and self.concurrences:
            return sorted(zip(self.concurrences, self.n, strict=True)) == list(scheme.classes)
        if self.n:
            return sorted(self.n) == sorted(n for _, n in scheme.classes)
        return not self.concurrences or sorted(self.concurrences) == [times for times, _ in scheme.classes]

    def _might_split(self, scheme: Scheme) -> bool:
        """Every other scheme splits classes of this one. That keeps the number of associates for each λ."""
        found, stated = Counter[int](), Counter[int]()
        for times, n in scheme.classes:
            found[times] += n
        for times, n in zip(self.concurrences, self.n, strict=False):
            stated[times] += n
        if stated:
            return stated == found
        if self.n:
            return sum(self.n) == found.total()
        return not self.concurrences or set(self.concurrences) == set(found)
