"""The analysis of variance, stratum by stratum, in exact arithmetic."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from verifier.analysis import exact
from verifier.analysis.anova.enclosure import Enclosure
from verifier.analysis.anova.fit import Fit
from verifier.analysis.anova.squares import SumOfSquares as SumOfSquares
from verifier.analysis.estimability import NullSpace
from verifier.analysis.exact import Matrix
from verifier.analysis.information import Gram, covariate_columns, information, model_columns
from verifier.analysis.strata import BLOCKS, Stratum, all_strata, imbalance, rank_ceiling, strata
from verifier.display import shown
from verifier.errors import InputError
from verifier.plans.amounts import Number, exact_number, is_nan, whole_multiples
from verifier.plans.as_run import Columns, Names, UnitsLike, as_run
from verifier.plans.effect import Effect
from verifier.plans.model import DEFAULT_ORDER, ModelLike, model_of, model_warnings
from verifier.plans.plan import Plan, only_runs
from verifier.progress import Progress, silent
from verifier.remarks import Advice, Remark


@dataclass(frozen=True)
class AnovaRow:
    """One source of variation.

    Attributes:
        source: `blocks`, a covariate, a term or a pencil, `residual` or `total`.
        sequential: Adjusted for the rows above. Blocks ignore the treatments, so they get no test.
        adjusted: Adjusted for blocks and for every other effect, each coded to sum to zero over its
            levels. None for blocks, residual and total.
        stratum: A term of the units or `within`; without units, `blocks` or `within`. None for the total.
    """

    source: str
    sequential: SumOfSquares
    adjusted: SumOfSquares | None = None
    stratum: str | None = None


@dataclass(frozen=True)
class Anova:
    """The table, and the `plan` of the runs that it uses.

    Attributes:
        missing: The runs dropped for want of a response.
        not_estimable: The sources whose adjusted df are fewer than their full df.
        warnings: What may not be as the caller expects, in the model or in the balance of the units.
        pencils: Those that have rows of their own, which depend on the arithmetic of their field.
    """

    rows: tuple[AnovaRow, ...]
    plan: Plan
    missing: int
    not_estimable: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    pencils: tuple[Effect, ...] = ()

    def row(self, source: str, stratum: str | None = None) -> AnovaRow:
        """The row of one source. If it has rows in several strata, name one."""
        rows = [row for row in self.rows if row.source == source]
        if not rows:
            sources = dict.fromkeys(row.source for row in self.rows)
            raise InputError(f"the table has no row {source!r}; it has {', '.join(sources)}")
        found = [row for row in rows if stratum in (None, row.stratum)]
        if not found or found[0].stratum != found[-1].stratum:
            places = ", ".join(repr(row.stratum) for row in rows)
            raise InputError(f"name one of the strata in which {source} has a row: {places}")
        return found[0]

    def __str__(self) -> str:
        return str(shown(self, "text"))

    def _repr_html_(self) -> str:
        return str(shown(self, "html"))


def anova(
    plan: Plan,
    response: Iterable[Number | None],
    model: ModelLike = DEFAULT_ORDER,
    *,
    pencils: bool = False,
    units: UnitsLike | None = None,
    numeric: Names | None = None,
    covariate: Names | Columns | None = None,
    progress: Progress | None = None,
) -> Anova:
    """The table of one response for each run, by term or by pencil. None and NaN are missing.

    Without units it is the intra-block table. With them, a source has a row in each stratum where it has
    df, and is tested against the residual there. The last four arguments are those of `analyse`.

    >>> table = anova(Plan(["00 01 10", "00 01 10"], levels=2), [1, 2, 4, 3, 5, 9])
    >>> [(row.source, row.sequential.df, str(row.sequential.ss)) for row in table.rows[:4]]
    [('blocks', 1, '50/3'), ('A', 1, '75/4'), ('B', 1, '9/4'), ('A:B', 0, '0')]
    """
    plan, values = as_run(plan, units, numeric, covariate), list(response)
    if len(values) != len(plan):
        raise InputError(f"the plan has {len(plan)} runs, but there are {len(values)} responses")
    present = {u: exact_number(y) for u, y in enumerate(values) if y is not None and not is_nan(y)}
    if not present:
        raise InputError("every response is missing")
    effects, warnings = model_of(plan, model), model_warnings(plan.factors, model)
    plan = only_runs(plan, list(present))
    data = _Data(plan, effects, list(present.values()), pencils=pencils)

    layers = strata(plan)
    rows = [] if plan.units else [AnovaRow(BLOCKS, data.total(layers.pop(0)), stratum=BLOCKS)]
    tables = [data.table(stratum, progress or silent) for stratum in layers]
    short = []
    lost = NullSpace(data.gram(all_strata(plan))).lost_df if plan.units else [0] * len(data.names)
    for i, own in enumerate(data.ranges):
        adjusted = sum(part.df for table in tables if (part := table[i].adjusted))
        short += [data.names[i]] * bool(lost[i] or adjusted < len(own))
    rows += [row for table in tables[:-1] for row in table if row.sequential.df]
    rows += [
        row
        for i, row in enumerate(tables[-1])
        if row.sequential.df or i == len(data.names) or not any(table[i].sequential.df for table in tables)
    ]
    rows.append(AnovaRow("total", data.total(all_strata(plan))))
    if plan.units and (cause := imbalance(plan.units)):
        warnings.append(
            f"The units are not balanced: {cause}. The tests in the stratum {layers[-1].name} stay exact. "
            "Those above it are only approximate, and may depend on the order of the units; "
            "a mixed model (REML) is the usual remedy."
        )
    if isinstance(model, int) and (short or any(row.sequential.df for t in tables[:-1] for row in t[:-1])):
        warnings += _saturation(plan, tables[-1])
    apart = tuple(
        e for e in effects if e.coefficients and e.df > 1 and e.name in data.names and e.factors[1:]
    )
    return Anova(tuple(rows), plan, len(values) - len(plan), tuple(short), tuple(warnings), apart)


def _saturation(plan: Plan, table: Sequence[AnovaRow]) -> list[str]:
    """A warning if interactions spoil what was made for main effects, as a Latin square or a screen is."""
    rows = table[len(plan.covariates) :]
    main, (*further, residual) = rows[: len(plan.factors)], rows[len(plan.factors) :]
    freed = sum(row.sequential.df for row in further)
    if not freed or any(factor.amounts for factor in plan.factors):
        return []
    if all(row.sequential.df == levels - 1 for row, levels in zip(main, plan.levels, strict=True)) and any(
        row.adjusted and not row.adjusted.df for row in main
    ):
        cause = "The plan cannot keep the interactions apart from the main effects, which lose their df."
    elif residual.sequential.df or (information(plan, model_of(plan, 1)).linked != np.eye(len(main))).any():
        return []
    else:
        cause = "The interactions leave no residual df, and the plan cannot keep them apart."
    why = f"If it was made for main effects alone, which leave {freed + residual.sequential.df} residual df"
    return [Remark(cause, Advice(why, {"order": "1"}))]


def _sources(effects: Sequence[Effect], *, pencils: bool) -> list[tuple[str, int]]:
    """The name and the df of each row. Pencils that stand together and make up their whole term share one."""
    sources: list[tuple[str, int]] = []
    for term, stretch in itertools.groupby(effects, key=lambda effect: effect.term):
        first, *_ = members = list(stretch)
        whole = first.coefficients is None or len(members) == first.df ** (len(first.factors) - 1)
        own = [(effect.name, effect.df) for effect in members]
        sources += [(term, first.df * len(members))] if whole and not pencils else own
    return sources


class _Data:
    """The columns of the sources and the response, in whole numbers."""

    def __init__(self, plan: Plan, effects: Sequence[Effect], y: list[Fraction], *, pencils: bool) -> None:
        sources = [(c.name, 1) for c in plan.covariates] + _sources(effects, pencils=pencils)
        self._plan = plan
        self.names = [name for name, _ in sources]
        ends = itertools.accumulate((df for _, df in sources), initial=0)
        self.ranges = list(itertools.starmap(range, itertools.pairwise(ends)))
        self._columns = [X for X in (covariate_columns(plan), model_columns(plan, effects)) if X.size]
        whole, self._unit = whole_multiples(y)
        self._y: Matrix = exact.combination((1, np.array(whole, dtype=object)[:, None] - whole[0]))

    def gram(self, stratum: Stratum) -> Gram:
        """The products of the sources in a stratum."""
        parts = [[stratum.product(left, right) for right in self._columns] for left in self._columns]
        ceiling = partial(rank_ceiling, stratum, self._plan.runs, len(self._plan.covariates))
        return Gram(np.block(parts), stratum.scale, self.ranges, stratum.df, ceiling=ceiling)

    def total(self, stratum: Stratum) -> SumOfSquares:
        """All the variation in a stratum."""
        scaled = int(stratum.product(self._y, self._y)[0, 0])
        return SumOfSquares(stratum.df, Fraction(scaled, stratum.scale * self._unit**2))

    def table(self, stratum: Stratum, progress: Progress) -> list[AnovaRow]:
        """A row for every source, and then the residual."""
        totals = np.vstack([stratum.product(X, self._y) for X in self._columns])[:, 0].astype(object)
        fit, scale = Fit(self.gram(stratum), totals, progress), Fraction(1, stratum.scale * self._unit**2)
        df, left = stratum.df - fit.rank, Enclosure.of(self.total(stratum).ss) - fit.explained * scale
        residual = SumOfSquares(df, left if df else Fraction(0))
        sequential, adjusted = (
            [SumOfSquares(df, ss * scale).tested_against(residual) for df, ss in parts]
            for parts in (fit.sequential, fit.adjusted)
        )
        rows = [AnovaRow(*row, stratum.name) for row in zip(self.names, sequential, adjusted, strict=True)]
        return [*rows, AnovaRow("residual", residual, stratum=stratum.name)]
