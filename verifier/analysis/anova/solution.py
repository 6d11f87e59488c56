"""The coefficients of a model, each direction of them taken from the lowest stratum that determines it.

The last stratum is fitted first. The stratum above it then determines what it can of the rest, from what
the first fit leaves of the response, and so on upwards. Nothing is recovered from a higher stratum that a
lower one gives. The estimates are linear in the response, and unbiased whatever the balance.
"""

from dataclasses import dataclass

import numpy as np

from verifier.analysis.anova.basis import Basis, divided
from verifier.analysis.anova.data import Data, Equations
from verifier.analysis.anova.unit_effects import UnitEffects
from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.analysis.linear.strata import Stratum, strata
from verifier.geometry.field import Floats, Ints

_GUARD_BITS = 160  # the fitted values are right to about 2^-160 of the last digit of the response


@dataclass(frozen=True, eq=False)
class Stage:
    """A stratum that determines some directions of the coefficients."""

    stratum: Stratum
    equations: Equations
    basis: Basis


@dataclass(frozen=True, eq=False)
class StratumPart:
    """What one stratum gives to the estimates of some linear functions of the coefficients.

    Attributes:
        roots: A column for each function. The variance that a difference of two has from this stratum is
            the squared distance of their columns, times the variance of the stratum.
        labels: An array for each way in which a function can draw on the stratum. The difference of two
            has nothing from it if they agree in all of these, which is decided exactly.
    """

    roots: Floats
    labels: list[Ints]


class Solution:
    """The least-squares solution β.

    Attributes:
        strata: Those of the table, without the blocks of a plan that has no units: they are fixed.
        stages: The lowest first.
        coefficients: β times `denominator`, as a column of whole numbers.
    """

    def __init__(self, data: Data, units: UnitEffects) -> None:
        self.strata = strata(data.plan) if data.plan.units else strata(data.plan)[-1:]
        self.stages: list[Stage] = []
        self._open: Matrix | None = None
        sloped = np.zeros(len(data.plan.covariates), dtype=bool)
        for stratum in reversed(self.strata):
            if self._open is not None and not self._open.size:
                break
            plain = stratum is self.strata[-1] or units.has_one_variance(stratum.name)
            equations = data.equations(stratum) if plain else _equally_weighted(data, units, stratum)
            varying = equations.matrix.diagonal()[: len(sloped)] != 0
            equations = _with_own_slopes(equations, np.flatnonzero(sloped & varying))
            sloped |= varying
            basis = Basis(equations, self._open)
            self._open = basis.left_open
            if len(basis):
                self.stages.append(Stage(stratum, equations, basis))
        longest = max((length for stage in self.stages for length in stage.basis.lengths), default=1)
        self.denominator = 1 << (longest.bit_length() + _GUARD_BITS)
        self.coefficients: Matrix = np.zeros((data.ranges[-1].stop, 1), dtype=object)
        for stage in self.stages:
            self._refine(stage)

    def _refine(self, stage: Stage) -> None:
        """Solve in floats for what is left of the equations in integers, until nothing is."""
        (matrix, totals, _), basis = stage.equations, stage.basis
        while True:
            left = totals[:, None] * self.denominator - exact.product(matrix, self.coefficients)
            step = basis.solve(basis.coordinates(left))
            self.coefficients = self.coefficients + basis.combination(step)
            if max(abs(step[:, 0]) * np.array(basis.lengths, dtype=object)) <= 4 * max(basis.lengths):
                return

    def classes(self, functions: Matrix) -> Ints:
        """A label for each column. The difference of two is estimable exactly when their labels agree."""
        assert self._open is not None  # there is always a stratum
        return _labels(exact.product(self._open, functions))

    def shares(self, functions: Matrix, denominator: int) -> dict[str, StratumPart]:
        """By stratum, for the columns of `functions` over `denominator`.

        An upper stratum is fitted to what the lower ones leave, so it passes on some of their error.
        """
        shares: dict[str, StratumPart] = {}
        for place, stage in reversed(list(enumerate(self.stages))):
            coordinates, lengths = stage.basis.coordinates(functions), stage.basis.lengths
            scaled = divided(coordinates, lengths, [denominator] * functions.shape[1])
            labels = [_labels(coordinates)]
            for upper in self.stages[place + 1 :]:
                link = upper.basis.coordinates(stage.basis.coordinates(upper.equations.matrix).T)
                if link.any():
                    passed = upper.basis.whitened(link, [upper.equations.scale * x for x in lengths])
                    scaled = scaled - passed.T @ shares[upper.stratum.name].roots
                    labels += shares[upper.stratum.name].labels
            shares[stage.stratum.name] = StratumPart(stage.basis.whiten(scaled), labels)
        return shares


def _labels(matrix: Matrix) -> Ints:
    """Equal numbers for equal columns."""
    seen: dict[tuple[int, ...], int] = {}
    return np.array([seen.setdefault(tuple(column.tolist()), len(seen)) for column in matrix.T])


def _equally_weighted(data: Data, units: UnitEffects, stratum: Stratum) -> Equations:
    """The equations of an unbalanced stratum, in which a plot that lost a run counts as much as another."""
    products = units.products(stratum.name, np.hstack([*data.columns, data.y]))
    return Equations(products[:-1, :-1], products[:-1, -1].astype(object), 1)


def _with_own_slopes(equations: Equations, covariates: Ints) -> Equations:
    """What is left of the equations once these covariates have slopes that hold in this stratum only."""
    if not len(covariates):
        return equations
    matrix, totals, scale = equations
    kept = covariates[exact.independent_columns(matrix[np.ix_(covariates, covariates)])]
    inverse, denominator = exact.inverse(matrix[np.ix_(kept, kept)])
    weights = exact.product(inverse, matrix[kept])
    return Equations(
        exact.combination((denominator, matrix), (-1, exact.product(matrix[kept], weights))),
        denominator * totals - exact.product(weights, totals[kept, None])[:, 0],
        scale * denominator,
    )
