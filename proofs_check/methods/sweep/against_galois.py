"""The subspaces of the sweeps, against galois's own linear algebra.

galois takes milliseconds over one matrix, so this is a sample, spread over every space and dimension.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from proofs_check.claims.claim import Space
from verifier.geometry.field import Field, Ints
from verifier.geometry.galois_bridge import reduced_and_null
from verifier.geometry.subspace import Subspace, count_subspaces, echelon_bases
from verifier.geometry.vectors import write_vector
from verifier.wording import count, listing

PER_DIMENSION = 4


@dataclass(frozen=True)
class CrossCheck:
    """Whether galois `agrees`, and a sentence on what was compared, or on the first difference."""

    agrees: bool
    evidence: str


def cross_check(spaces: Sequence[Space], seed: int) -> CrossCheck:
    """Hide each sampled basis among other generators. Both sides must recover it, and agree on V⊥."""
    draw, compared = random.Random(seed), 0
    orders = sorted({s for s, _ in spaces})
    for field in map(Field, orders):
        bases = [basis for s, m in spaces if s == field.order for basis in _sample(s, m, draw)]
        hidden = [_generators(field, basis, draw) for basis in bases]
        answers = reduced_and_null(field.characteristic, field.order, hidden)
        for basis, generators, (reduced, null) in zip(bases, hidden, answers, strict=True):
            V = Subspace(field, generators)
            sides = {
                "the listed basis": (tuple(map(tuple, basis.tolist())), reduced),
                "the reduced basis": (V.basis, reduced),
                "the orthocomplement": (V.orthocomplement().basis, null),
            }
            for what, (ours, theirs) in sides.items():
                if ours != theirs:
                    return CrossCheck(
                        False,
                        f"The verifier is at fault, not the claim: in {field}, {what} of "
                        f"{_span(generators.tolist())} is {_span(ours)} here, and {_span(theirs)} in galois.",
                    )
        compared += len(bases)
    total = sum(count_subspaces(s, m) for s, m in spaces)
    which = (
        f"all {count(total, 'subspace')}"
        if compared == total
        else f"a sample of {compared:,} of the {total:,} subspaces, up to {PER_DIMENSION} of each dimension "
        f"in each space (seed {seed})"
    )
    fields = listing(f"GF({s})" for s in orders)
    return CrossCheck(
        True, f"Over {fields}, galois's row_reduce and null_space give the same V and V⊥ for {which}."
    )


def _sample(s: int, m: int, draw: random.Random) -> list[Ints]:
    """Bases as the sweep lists them."""
    bases = []
    for t in range(m + 1):
        total, chosen = count_subspaces(s, m, t), set[int]()
        while len(chosen) < min(total, PER_DIMENSION):
            chosen.add(draw.randrange(total))
        bases += [echelon_bases(s, m, t, i, i + 1)[0] for i in sorted(chosen)]
    return bases


def _generators(field: Field, basis: Ints, draw: random.Random) -> Ints:
    """Combinations of the basis, with one to spare. The weights are triangular, so the span is the same."""
    t, s = len(basis), field.order
    weights = [[draw.randrange(i == j, s) if j <= i else 0 for j in range(t)] for i in range(t + 1)]
    draw.shuffle(weights)
    return field.dot(np.array(weights, dtype=np.int64).reshape(t + 1, t), basis)


def _span(vectors: Sequence[Sequence[int]]) -> str:
    return f"<{', '.join(map(write_vector, vectors))}>"
