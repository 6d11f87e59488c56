"""Exact projections and adjusted sums of squares, written from their definitions.

These form runs-by-runs matrices, so they suit proofs and small plans. `anova` is the fast path.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import flint
import numpy as np
from numpy.typing import ArrayLike

from verifier.analysis import exact
from verifier.analysis.exact import Matrix
from verifier.errors import InputError
from verifier.geometry.galois_bridge import classes_in
from verifier.plans.amounts import NumberLike as NumberLike
from verifier.plans.amounts import exact_number as exact_number
from verifier.plans.amounts import whole_multiples
from verifier.plans.model import EffectLike, read_effect
from verifier.plans.plan import Plan, require_plain


def design_matrix(plan: Plan, effect: EffectLike) -> Matrix:
    """The runs × levels matrix of 0s and 1s that says at which level of an effect each run is."""
    e = read_effect(plan.factors, effect)
    return np.eye(e.levels, dtype=np.int64)[e.level_of(plan.runs)]


def block_matrix(plan: Plan) -> Matrix:
    """The design matrix of the block factor."""
    return np.eye(len(plan.block_labels), dtype=np.int64)[plan.block_index]


def projector(matrix: Any) -> Any:
    """P_A = A(A′A)⁻A′, from and to flint's `fmpq_mat`."""
    reduced, rank = matrix.transpose().rref()
    n = matrix.nrows()
    if not rank:
        return flint.fmpq_mat(n, n)
    basis = flint.fmpq_mat(rank, n, reduced.entries()[: rank * n])
    return basis.transpose() * (basis * basis.transpose()).inv() * basis


def rational_matrix(matrix: ArrayLike) -> Any:
    """A matrix of numbers as flint's `fmpq_mat`."""
    if classes_in(matrix):
        raise InputError("a projection is of a real matrix, and this one is over a finite field")
    array = np.asarray(matrix, dtype=object)
    if array.ndim != 2:
        raise InputError(f"a matrix has rows and columns, but this has shape {array.shape}")
    entries = [flint.fmpq(*exact_number(entry).as_integer_ratio()) for entry in array.ravel()]
    return flint.fmpq_mat(len(array), array.shape[1], entries)


def projection(matrix: ArrayLike) -> Matrix:
    """The orthogonal projection on the column space of `matrix`, as an array of fractions.

    >>> projection([[1], [1]]).tolist()[0]
    [Fraction(1, 2), Fraction(1, 2)]
    """
    rows = projector(rational_matrix(matrix)).tolist()
    return np.array([[exact.to_fraction(entry) for entry in row] for row in rows], dtype=object)


def adjusted_ss(
    plan: Plan,
    response: Iterable[NumberLike],
    effects: Iterable[EffectLike],
    *,
    given: Iterable[EffectLike] = (),
    blocks: bool = True,
) -> Fraction:
    """SS_{S;T} = Q′C⁻Q: the sum of squares for `effects`, adjusted for the mean, `given` and the blocks.

    With `blocks=False` and nothing given, it is the unadjusted sum of squares.

    >>> P = Plan(["00 01 10", "00 01 10"], levels=2)
    >>> adjusted_ss(P, [1, 2, 4, 3, 5, 9], ["B"], given=["A"])
    Fraction(9, 4)
    """
    require_plain(plan, "adjusted_ss, unlike anova,")
    y, unit = whole_multiples(map(exact_number, response))
    if len(y) != len(plan):
        raise InputError(f"the plan has {len(plan)} runs, but there are {len(y)} responses")

    def columns(chosen: Iterable[EffectLike]) -> list[Matrix]:
        return [design_matrix(plan, effect) for effect in ([chosen] if isinstance(chosen, str) else chosen)]

    mean = np.ones((len(plan), 1), dtype=np.int64)
    X_T = rational_matrix(np.hstack([block_matrix(plan) if blocks else mean, *columns(given)]))
    X_S = rational_matrix(np.hstack([mean, *columns(effects)]))
    adjusted, _ = (X_S - projector(X_T) * X_S).numer_denom()  # the denominator cancels
    V = np.array([[int(entry) for entry in row] for row in adjusted.tolist()], dtype=object)
    return exact.quadratic_form(V.T @ V, V.T @ np.array(y, dtype=object)) / unit**2
