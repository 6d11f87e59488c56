"""The analysis of variance as a table and as JSON."""

import math
import sys
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from verifier.analysis.anova.squares import SumOfSquares
from verifier.analysis.anova.variance import Anova, AnovaRow
from verifier.report.arithmetic import arithmetic_json, arithmetic_lines, pencil_fields
from verifier.report.layout import layout_json
from verifier.report.randomisation import randomisation
from verifier.report.text import Table, wrap
from verifier.wording import count, listing


def anova_table(anova: Anova) -> Table:
    """Sequential sums of squares, with the fully adjusted ones beside them. Every digit is right."""
    total = anova.rows[-1].sequential.ss
    decimals = min(max(4, 5 - math.floor(math.log10(total))), 30) if total else 4

    def cells(part: SumOfSquares | None) -> list[str]:
        if part is None:
            return [""] * 4
        test = part.rounded_test(lambda f: _decimals(f, 3), p_text) or ("", "")
        return [str(part.df), part.bounds.decide(lambda ss: _decimals(ss, decimals)), *test]

    header = ["source", "df", "sequential SS", "F", "p", "df", "adjusted SS", "F", "p"]
    rows = [[row.source, *cells(row.sequential), *cells(row.adjusted)] for row in anova.rows]
    if not anova.plan.units:
        return Table(header, "<" + ">" * 8, rows, group=4)
    named = [[row.stratum or "", *line] for row, line in zip(anova.rows, rows, strict=True)]
    return Table(["stratum", *header], "<<" + ">" * 8, named, labels=2, group=4)


def _decimals(value: Fraction, places: int) -> str:
    """Rounded once, with a tie going to the even digit."""
    whole, part = divmod(round(value * 10**places), 10**places)
    return f"{whole}.{part:0{places}}"


def p_text(p: Decimal) -> str:
    """Three digits of a p, however small.

    >>> p_text(Decimal("0.0500")), p_text(Decimal("1.904e-510"))
    ('0.05', '1.9e-510')
    """
    if p.is_nan() or p.adjusted() > sys.float_info.min_10_exp:
        return f"{float(p):.3g}"
    digits, exponent = f"{p:.2e}".split("e")
    return f"{float(digits):g}e{exponent}"


def anova_text(anova: Anova) -> str:
    """What `print` shows of the table."""
    warnings = [wrap(warning, "Warning: ") for warning in anova.warnings]
    return "\n".join([*warnings, *anova_table(anova).lines(), wrap(randomisation(anova.plan))])


def anova_notes(anova: Anova) -> list[str]:
    """What a reader needs beside the table."""
    residual, sources = anova.rows[-2].sequential, [row for row in anova.rows if row.adjusted]
    notes = [f"{count(len(anova.plan), 'run')} used; {anova.missing:,} dropped for a missing response."]
    notes.append(randomisation(anova.plan))
    if lost := [row.source for row in sources if not row.sequential.df]:
        nuisance = "the mean" if anova.plan.units else "blocks"
        notes.append(f"No df, being confounded with {nuisance} or with rows above: {listing(lost, 12)}.")
    if anova.not_estimable:
        notes.append(f"Not estimable in full, so adjusted rows lack df: {listing(anova.not_estimable, 12)}.")
    notes += arithmetic_lines(anova.plan, pencil_fields(anova.pencils))
    if anova.plan.units:
        return [*notes, *_strata_notes(anova, sources)]
    if not residual.bounds:
        notes.append(f"There {'is no residual variation' if residual.df else 'are no residual df'}, so no F.")
    notes.append("A sequential row is adjusted for those above it; an adjusted one for all the others.")
    return notes


def _strata_notes(anova: Anova, sources: list[AnovaRow]) -> Iterator[str]:
    residuals = {row.stratum: row.sequential for row in anova.rows if not row.adjusted}
    for stratum in dict.fromkeys(row.stratum for row in sources):
        residual = residuals.get(stratum, SumOfSquares(0, Fraction(0)))
        if not residual.bounds:
            yield f"The stratum {stratum} has no residual {'variation' if residual.df else 'df'}, so no F."
            inside = [name for name in residuals if name and name.startswith(f"{stratum}:")]
            if inside and not residual.df and anova.rows[0].stratum == stratum == anova.rows[0].source:
                yield f"To test {stratum} against {inside[0]}, begin the units with that term."
    if spread := [name for name, times in Counter(row.source for row in sources).items() if times > 1]:
        yield (
            f"In more than one stratum: {listing(spread, 12)}. "
            "Each row uses only the information in its own stratum; they are not combined."
        )
    yield "Within each stratum, a sequential row is adjusted for those above it, and an adjusted one for all."


def anova_json(anova: Anova) -> dict[str, Any]:
    """A row's own `df`, `ss`, `f` and `p` are the sequential ones."""

    def keys(part: SumOfSquares) -> dict[str, Any]:
        f = None if part.f is None else _float(part.f)
        return {"df": part.df, "ss": _float(part.ss), "ss_exact": str(part.ss), "f": f, "p": part.p}

    rows = [
        {
            "source": row.source,
            "stratum": row.stratum,
            **keys(row.sequential),
            "adjusted": row.adjusted and keys(row.adjusted),
        }
        for row in anova.rows
    ]
    return {
        "rows": rows,
        "runs": len(anova.plan),
        "missing": anova.missing,
        "randomisation": randomisation(anova.plan),
        "not_estimable": anova.not_estimable,
        "arithmetic": arithmetic_json(anova.plan, pencil_fields(anova.pencils)),
        **layout_json(anova.plan),
    }


def _float(value: Fraction) -> float:
    """An F can pass the largest float when the residual is all but zero."""
    return float(min(value, Fraction(10**308)))
