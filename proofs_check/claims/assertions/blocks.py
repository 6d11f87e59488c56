"""What a manuscript says of a plan's size and of its blocks, checked by counting."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

from proofs_check.claims.assertions.assertion import Assertion, Needs
from proofs_check.claims.assertions.reader import Reader
from proofs_check.claims.finding import Finding
from verifier.analysis.balance.block_designs import resolve
from verifier.plans.plan import Plan
from verifier.wording import braces, count, listing

SIZES = ("runs", "blocks", "block_size", "factors")
_STEPS = 10_000_000
_MOST_SHOWN = 12


@dataclass(frozen=True)
class Sizes(Assertion):
    """The plan has these numbers of runs, blocks and factors, and every block has `block_size` runs."""

    stated: Mapping[str, int]
    needs: ClassVar[Needs] = Needs.NOTHING

    @classmethod
    def read(cls, reader: Reader, key: str) -> Self:
        stated = reader.counts(key, SIZES, "a table, as in { blocks = 6, block_size = 4 }")
        if stated.keys() & {"blocks", "block_size"}:
            reader.require_blocks(key)
        return cls(reader.subject, stated)

    def check(self) -> Finding:
        plan, sizes = self.subject.plan, self.subject.plan.block_sizes.tolist()
        found = {"runs": len(plan), "blocks": len(sizes), "factors": len(plan.factors)}
        clauses: list[str] = []
        faults: list[str] = []
        for key, number in self.stated.items():
            if key == "block_size":
                clauses.append(f"{count(number, 'run')} in every block")
                odd = [(label, k) for label, k in zip(plan.block_labels, sizes, strict=True) if k != number]
                faults += [f"Block {label} has {count(k, 'run')}, not {number:,}." for label, k in odd[:1]]
            else:
                clauses.append(count(number, key[:-1]))
                if found[key] != number:
                    faults.append(f"The plan has {count(found[key], key[:-1])}, not {number:,}.")
        by_size = sorted(map(list, Counter(sizes).items()))
        assertion = {"kind": "size", "runs": len(plan), "factors": len(plan.factors), "block_sizes": by_size}
        return self.subject.settled(
            not faults, f"it has {listing(clauses)}", faults or ["The counts agree."], [assertion]
        )


def _treatments(plan: Plan) -> str:
    if len(plan.factors) > 1:
        return count(math.prod(plan.levels), "combination of levels", "combinations of levels")
    return count(plan.levels[0], "treatment")


@dataclass(frozen=True)
class Resolvable(Assertion):
    """The blocks can be grouped into whole replicates, in whatever order they stand; or they cannot."""

    stated: bool
    needs: ClassVar[Needs] = Needs.NOTHING

    @classmethod
    def read(cls, reader: Reader, key: str) -> Self:
        reader.require_blocks(key)
        return cls(reader.subject, reader.entries.get(key, bool, "true or false"))

    def check(self) -> Finding:
        plan = self.subject.plan
        found = resolve(plan, _STEPS)
        checked = f"the blocks {'can' if self.stated else 'cannot'} be grouped into replicates"
        checked += f", each of which has each of the {_treatments(plan)} once"
        if found.resolvable is None:
            return self.subject.undecided(
                checked, [f"A search of {_STEPS:,} steps neither found replicates nor ruled them out."]
            )
        if len(found.replicates) == 1:
            checked += " (all the blocks together are one replicate)"
        elif len(found.replicates) == len(plan.block_labels):
            checked += " (each block is one replicate)"
        groups = (braces(plan.block_labels[j] for j in replicate) for replicate in found.replicates)
        replicates = count(len(found.replicates), "replicate")
        evidence = f"The blocks make {replicates}: {listing(groups, _MOST_SHOWN)}."
        if found.fault:
            evidence = f"It is not resolvable: {found.fault}."
        assertion = {
            "kind": "resolvable",
            "replicates": list(map(list, found.replicates)),
            "first": found.first,
        }
        return self.subject.settled(found.resolvable == self.stated, checked, [evidence], [assertion])
