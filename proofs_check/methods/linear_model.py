"""Design matrices, projections and sums of squares over the rationals, in the paper's notation."""

from collections.abc import Sequence
from typing import Any

import flint
import numpy as np

from verifier.analysis import exact
from verifier.analysis.projections import block_matrix, design_matrix, projector
from verifier.plans.model import EffectLike
from verifier.plans.plan import Plan


def rational(matrix: exact.Matrix) -> Any:
    """An integer array as flint's `fmpq_mat`."""
    return flint.fmpq_mat(exact.to_flint(matrix))


def g_inverse(matrix: Any) -> Any:
    """A generalised inverse of a symmetric matrix: that of a largest nonsingular principal part."""
    reduced, rank = matrix.rref()
    pivots = [next(j for j, entry in enumerate(row) if entry) for row in reduced.tolist()[:rank]]
    pick = rational(np.eye(matrix.nrows(), dtype=np.int64)[pivots])
    return pick.transpose() * (pick * matrix * pick.transpose()).inv() * pick if rank else matrix


class LinearModel:
    """The sources of a plan by number: its `effects`, then `blocks`, then the `mean`."""

    def __init__(self, plan: Plan, effects: Sequence[EffectLike]) -> None:
        self.effects, self.blocks, self.mean = range(len(effects)), len(effects), len(effects) + 1
        ones = np.ones((len(plan), 1), dtype=np.int64)
        self._matrices = [*(design_matrix(plan, effect) for effect in effects), block_matrix(plan), ones]

    def others(self, i: int) -> list[int]:
        """Every source but one."""
        return [j for j in range(self.mean + 1) if j != i]

    def X(self, S: Sequence[int]) -> Any:
        """The design matrices of these sources, side by side. With none, it is a column of zeros."""
        return rational(np.hstack([self._matrices[i] for i in S] or [0 * self._matrices[-1]]))

    def P(self, S: Sequence[int]) -> Any:
        """The projection on their columns."""
        return projector(self.X(S))

    def adjusted(self, S: Sequence[int], T: Sequence[int]) -> Any:
        """(I − P_T) X_S."""
        return self.X(S) - self.P(T) * self.X(S)

    def SS(self, S: Sequence[int], T: Sequence[int]) -> Any:
        """The matrix of SS_{S;T} = Q′C⁻Q as a quadratic form in Y, from the reduced normal equations."""
        X_S, X_T = self.X(S), self.X(T)
        Q = X_S.transpose() - X_S.transpose() * X_T * g_inverse(X_T.transpose() * X_T) * X_T.transpose()
        return Q.transpose() * g_inverse(Q * X_S) * Q
