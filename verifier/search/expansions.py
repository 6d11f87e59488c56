"""The exact rank of many expansions of one start plan, without building any of them.

The effects of one class relative to V have the same information, run for run, as in the s translates
of the start plan along a line (see `expansion_information`). Scale each effect of the class so that
the line adds 1 to its level. Those translates then only shift the levels of every effect alike, and the
information is a sum over shifts of indicator columns that are tabulated once.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from verifier import limits
from verifier.analysis.estimability.relations import components, equal_groups
from verifier.analysis.linear import exact
from verifier.geometry.field import Field, Ints
from verifier.geometry.subspace import Subspace
from verifier.plans.plan import Plan
from verifier.search.problem.demands import Demands
from verifier.search.problem.problem import MODEL_CELLS


@dataclass(frozen=True)
class Ranked:
    """What the expansion along one subspace achieves.

    Attributes:
        rank: Exact, like `largest_class`, which counts effects.
        efficiency: D or A; 0 unless the model is estimable.
    """

    subspace: Subspace
    rank: int
    efficiency: float
    largest_class: int


class _Share(NamedTuple):
    """What one class adds to the rank and, if it loses no df, to log det C/n and to trace (C/n)⁻¹."""

    rank: int
    log_det: float
    trace: float
    largest_class: int


class Expansions:
    """The expansions of `start`, under the model of `demands`."""

    def __init__(self, start: Plan, field: Field, demands: Demands) -> None:
        s, self._field, self._demands = field.order, field, demands
        self._vectors = np.array([effect.vector(len(start.factors)) for effect in demands.effects])
        self._scale = math.lcm(*start.block_sizes.tolist())
        limits.require_within(len(start) * demands.df * s, MODEL_CELLS * 4, "runs × model df × levels")
        limits.require_within(self._scale, 10**9, "the least common multiple of the block sizes")
        levels = field.dot(self._vectors, start.runs.T)
        self._indicators = (levels[:, None] == np.arange(s)[:, None]).astype(np.int64)  # effect, level, run
        totals = np.zeros((len(levels), s, len(start.block_labels)), dtype=np.int64)
        np.add.at(totals, (np.arange(len(levels))[:, None], levels, start.block_index), 1)
        totals *= self._scale // start.block_sizes
        self._centred = self._scale * self._indicators - totals[..., start.block_index]
        self._levels = field.mul[:, field.add]  # [c, x, y] is c(x + y)
        self._known: dict[bytes, _Share] = {}

    def along(self, V: Subspace) -> Ranked:
        """The rank, the efficiency and the largest orthogonal class of V(P)."""
        field, p = self._field, self._demands.df
        restricted = field.dot(self._vectors, np.array([*V.basis, (0,) * V.m]).T)
        leads = restricted[np.arange(len(restricted)), (restricted != 0).argmax(axis=1)]
        labels = field.mul[field.inv[leads, None], restricted]
        shares = [
            self._share(np.array(members), leads[members])
            for members in equal_groups(map(tuple, labels.tolist()))
        ]
        ranks, log_dets, traces, largest = zip(*shares, strict=True)
        efficiency = 0.0
        if sum(ranks) == p:
            efficiency = p / sum(traces) if self._demands.criterion == "A" else math.exp(sum(log_dets) / p)
        return Ranked(V, sum(ranks), efficiency, max(largest))

    def _share(self, members: Ints, leads: Ints) -> _Share:
        """`leads` says what the line adds to the level of each member: nothing, for those in V⊥."""
        key = members.tobytes() + leads.tobytes()
        if key not in self._known:
            self._known[key] = self._compute(members, leads)
        return self._known[key]

    def _compute(self, members: Ints, leads: Ints) -> _Share:
        s, size = self._field.order, len(members)
        levels = self._levels[leads] if leads[0] else np.tile(np.arange(s)[:, None], (size, 1, 1))
        left = self._indicators[members[:, None, None], levels].reshape(size * s, -1)
        right = self._centred[members[:, None, None], levels].reshape(size * s, -1)
        gram = exact.product(left.T, right.T).astype(np.int64)
        linked = np.asarray(gram.reshape(size, s, size, s).any(axis=(1, 3)))
        largest = max(map(len, components(linked)))
        rank = exact.rank(gram.reshape(size, s, size, s)[:, 1:, :, 1:].reshape(size * (s - 1), -1))
        if rank < size * (s - 1):
            return _Share(rank, 0.0, 0.0, largest)
        # The s indicators of an effect add up to a constant, which accounts for the `size` zeros.
        eigenvalues = np.linalg.eigvalsh(gram * (s / self._scale / left.shape[1]))[size:].clip(min=1e-100)
        return _Share(rank, float(np.log(eigenvalues).sum()), float((1 / eigenvalues).sum()), largest)
