"""Estimates with their standard errors and df, or the reason why there are none."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from verifier.analysis.anova.data import Data
from verifier.analysis.anova.solution import Solution
from verifier.analysis.anova.squares import SumOfSquares
from verifier.analysis.anova.unit_effects import UnitEffects
from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.geometry.field import Floats, Ints

NOT_ESTIMABLE = "not estimable"
EQUAL_BY_MODEL = "the model makes them equal"
NO_VARIANCE = "the mean squares give a variance that is not positive"
UNBALANCED = "is not balanced"

_KEPT_BITS = 96  # below the last digit of the response. The rest is rounded off, so that 0 comes out as 0.
_CANCELLATION = 1e-5  # a squared distance below this share of the squared lengths is worked out afresh


@dataclass(frozen=True, eq=False)
class Estimates:
    """Arrays with an entry for each estimate, which is NaN where there is no figure.

    Attributes:
        reasons: Why a figure is missing, or None.
        strata: For each stratum, which of the standard errors rest on its residual.
    """

    values: Floats
    se: Floats
    df: Floats
    reasons: NDArray[Any]
    strata: Mapping[str, NDArray[np.bool_]]

    def figures(self, i: int) -> tuple[float | None, float | None, float | None]:
        """One estimate, its standard error and its df."""
        return figure(self.values[i]), figure(self.se[i]), figure(self.df[i])


def figure(value: float) -> float | None:
    """None in place of NaN."""
    return None if math.isnan(value) else float(value)


class Estimator:
    """Estimates of linear functions of the coefficients of a model.

    The variance of an estimate is Σ cₛξₛ over the strata, where ξₛ is estimated by the residual mean square
    of the stratum s. Its df are Satterthwaite's: (Σ cₛξₛ)² / Σ (cₛξₛ)²/dfₛ.

    Args:
        residuals: The residual of each stratum.
    """

    def __init__(self, data: Data, residuals: Mapping[str, SumOfSquares]) -> None:
        self.data, self.residuals = data, residuals

    def __reduce__(self) -> tuple[Any, ...]:
        return Estimator, (self.data, self.residuals)

    @cached_property
    def units(self) -> UnitEffects:
        """The units of the plan."""
        return UnitEffects(self.data.plan)

    @cached_property
    def solution(self) -> Solution:
        """The coefficients, found when first needed."""
        return Solution(self.data, self.units)

    def fitted(self, points: Matrix, denominator: int, possible: NDArray[np.bool_]) -> Estimates:
        """The fitted values at some points, averaged over the units, with covariates at their mean.

        Each column of `points`, over `denominator`, is a row of the model matrix. Its entries for the
        covariates are 0. A point that is not `possible` is not estimable.
        """
        data, weights = self.data, self.units.weights[:, None]
        runs, total = len(data.plan), sum(weights[:, 0].tolist())
        centre = np.vstack([exact.product(X, weights).astype(object) for X in data.columns]) * runs
        if data.plan.covariates:
            centre[: len(data.plan.covariates), 0] -= data.columns[0].sum(axis=0) * total
        divisor = math.gcd(runs * total, *centre[:, 0])
        below = runs * total // divisor
        both = np.hstack(
            [exact.combination((below, points)), exact.combination((denominator, centre // divisor))]
        )
        mean = data.response[0] + Fraction(int(exact.product(weights, data.y)[0, 0]), total * data.unit)
        spread = int(exact.product(weights, weights)[0, 0]) / total**2
        own = np.arange(points.shape[1])
        of_mean = {name: spread * multiple for name, multiple in self._strata_of_the_mean().items()}
        return self._estimates(
            both, denominator * below, own, np.full(len(own), len(own)), possible, mean, of_mean
        )

    def differences(
        self, points: Matrix, denominator: int, first: Ints, second: Ints, possible: NDArray[np.bool_]
    ) -> Estimates:
        """The fitted value at each point in `first`, less that at the point in `second`."""
        return self._estimates(points, denominator, first, second, possible, Fraction(0), {})

    def _strata_of_the_mean(self) -> dict[str, int]:
        """The multiples of the variances of the strata that make up that of the mean of the experiment.

        Units are fixed, like blocks, unless something is estimated between them or between groups of them.
        """
        groupings, solution = self.units.groupings, self.solution
        random = [groupings[stage.stratum.name] for stage in solution.stages]
        multiples: dict[str, int] = {}
        for stratum in solution.strata:
            own = groupings[stratum.name]
            if stratum is solution.strata[-1] or any(map(own.refines, random)):
                counted = sum(multiples[name] for name in multiples if own.refines(groupings[name]))
                multiples[stratum.name] = 1 - counted
        return {name: multiple for name, multiple in multiples.items() if multiple}

    def _estimates(
        self,
        points: Matrix,
        denominator: int,
        first: Ints,
        second: Ints,
        possible: NDArray[np.bool_],
        added: Fraction,
        added_variance: Mapping[str, float],
    ) -> Estimates:
        solution, count = self.solution, len(first)
        multiples = {name: np.full(count, multiple) for name, multiple in added_variance.items()}
        used = {name: np.ones(count, dtype=bool) for name in added_variance}
        for name, (draws, distances) in _shares(solution, points, denominator, first, second).items():
            multiples[name], used[name] = multiples.get(name, 0) + distances, used.get(name, False) | draws

        reasons = np.full(count, EQUAL_BY_MODEL, dtype=object)
        for draws in used.values():
            reasons[draws] = None
        for stratum in reversed(solution.strata):
            if stratum.name in used and (obstacle := self._obstacle(stratum.name)):
                reasons[used[stratum.name]] = obstacle
        classes = solution.classes(points)
        estimable = possible & (classes[first] == classes[second])
        reasons[~estimable] = NOT_ESTIMABLE

        parts = {name: multiples[name] * _mean_square(self.residuals[name]) for name in used}
        variance = sum(parts.values(), np.zeros(count))
        reasons[~reasons.astype(bool) & (variance <= 0)] = NO_VARIANCE
        given = ~reasons.astype(bool)
        variance[~given] = np.nan
        spreads = ((part / variance) ** 2 / max(self.residuals[name].df, 1) for name, part in parts.items())
        df = np.round(1 / sum(spreads, 0 * variance), 9)

        totals = exact.product(points, solution.coefficients)[:, 0].astype(object)
        values = self.in_response_units(totals[first] - totals[second], denominator, added)
        values[~estimable] = np.nan
        strata = {s.name: used[s.name] & given for s in solution.strata if s.name in used}
        return Estimates(values, np.sqrt(variance), df, reasons, strata)

    def in_response_units(self, totals: Matrix, denominator: int, added: Fraction = Fraction(0)) -> Floats:
        """Products with `solution.coefficients`, over a `denominator`, plus a constant, as floats."""
        step = denominator * self.solution.denominator >> _KEPT_BITS
        totals = totals + round(added * self.data.unit * (step << _KEPT_BITS))
        return np.asarray((totals + step // 2) // step / (self.data.unit << _KEPT_BITS), dtype=np.float64)

    def _obstacle(self, stratum: str) -> str | None:
        """Why the residual of a stratum gives no standard error, if it gives none."""
        residual = self.residuals[stratum]
        place = f"the stratum {stratum}" if self.data.plan.units else "the model"
        if not self.units.has_one_variance(stratum):
            return f"{place} {UNBALANCED}"
        if not residual.df:
            return f"{place} has no residual df"
        return None if residual.bounds else f"{place} has no residual variation"


def _mean_square(residual: SumOfSquares) -> float:
    """To twelve digits, so that the fraction is seldom needed. Without df it is 0."""
    low, high = residual.bounds.low, residual.bounds.high
    ss = low if high - low <= low / 10**12 else residual.ss
    return float(ss / residual.df) if residual.df else 0.0


def _shares(
    solution: Solution, points: Matrix, denominator: int, first: Ints, second: Ints
) -> dict[str, tuple[NDArray[np.bool_], Floats]]:
    """For each stratum, which differences of two points draw on it, and their multiples of its variance.

    These are squared distances, which one product of matrices gives for all pairs. Where that would lose
    digits, as for two near points far out on a polynomial, the difference is first taken in integers.
    """
    points = exact.combination((1, points), (-1, points[:, second[:1]]))
    found, close = {}, np.zeros(len(first), dtype=bool)
    for name, share in solution.shares(points, denominator).items():
        draws = np.any([labels[first] != labels[second] for labels in share.labels], axis=0)
        products = share.roots.T @ share.roots
        lengths = products.diagonal()[first] + products.diagonal()[second]
        distances = np.where(draws, lengths - 2 * products[first, second], 0)
        close |= draws & (distances < _CANCELLATION * lengths)
        found[name] = draws, distances
    for some in np.array_split(np.flatnonzero(close), 1 + close.sum() // 1000):
        if len(some):
            gaps = exact.combination((1, points[:, first[some]]), (-1, points[:, second[some]]))
            for name, share in solution.shares(gaps, denominator).items():
                found[name][1][some] = (share.roots**2).sum(axis=0)
    return found
