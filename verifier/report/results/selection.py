"""Which estimates a report shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from verifier.analysis.anova import means
from verifier.analysis.anova.means import Differences, Means
from verifier.analysis.anova.regression import Coefficients, LackOfFit
from verifier.analysis.anova.variance import Anova, fitted_model
from verifier.errors import LimitError
from verifier.progress import Progress, silent
from verifier.wording import listing, quoted

UNASKED_LEVELS = 20
"""The most levels of a factor whose means are shown without being asked for."""
UNASKED_MEANS = 40
"""The most such means in all."""
UNASKED_UNKNOWNS = 300
"""The most df of a model, and groups of unbalanced crossed units, for which they are worked out."""


@dataclass(frozen=True)
class Comparison:
    """The means of a term and their differences, and whether the user named the term."""

    means: Means
    differences: Differences
    asked: bool


@dataclass(frozen=True)
class Results:
    """A table with its estimates. `notes` say what was left out."""

    table: Anova
    comparisons: Sequence[Comparison]
    coefficients: Coefficients | None
    lack_of_fit: Sequence[LackOfFit]
    notes: Sequence[str]


def results_of(table: Anova, terms: str | None, progress: Progress = silent) -> Results:
    """The means of the `terms`, or else of small main effects; and what goes with numeric factors."""
    estimator, plan, notes = fitted_model(table), table.plan, []
    if terms is None:
        chosen, others = _unasked(table)
        if others:
            notes.append(f"For the means of {listing(others, 3)}, add --means {quoted(others[0])}")
    else:
        chosen = means.read_terms(estimator.data, terms)
    comparisons = []
    for term in chosen:
        progress(f"means of {':'.join(plan.names[i] for i in term)}")
        found = means.adjusted_means(estimator, term), means.differences(estimator, term)
        comparisons.append(Comparison(*found, asked=terms is not None))
    numeric = any(plan.factors[i].amounts for effect in estimator.data.effects for i in effect.factors)
    coefficients = None
    if numeric or plan.covariates:
        progress("coefficients")
        coefficients = table.coefficients()
    lack_of_fit: Sequence[LackOfFit] = ()
    if numeric:
        progress("pure error")
        try:
            lack_of_fit = table.lack_of_fit()
        except LimitError as error:
            notes.append(f"Lack of fit is not tested: {error}.")
    return Results(table, comparisons, coefficients, lack_of_fit, notes)


def main_effects(table: Anova) -> list[int]:
    """The factors that have a term of their own in the model."""
    effects = fitted_model(table).data.effects
    return sorted({effect.factors[0] for effect in effects if len(effect.factors) == 1})


def _unasked(table: Anova) -> tuple[list[tuple[int, ...]], list[str]]:
    """The categorical main effects that are shown, and the names of those that are not."""
    estimator, plan = fitted_model(table), table.plan
    categorical = [i for i in main_effects(table) if not plan.factors[i].amounts]
    small = [i for i in categorical if plan.levels[i] <= UNASKED_LEVELS]
    unknowns = max(estimator.data.ranges[-1].stop, estimator.units.unknowns)
    if sum(plan.levels[i] for i in small) > UNASKED_MEANS or unknowns > UNASKED_UNKNOWNS:
        small = []
    return [(i,) for i in small], [plan.names[i] for i in categorical if i not in small]
