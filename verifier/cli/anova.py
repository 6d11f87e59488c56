"""`otb anova`."""

from typing import Annotated, Any

import typer

from verifier.cli import options
from verifier.cli.demands import Require, enforce
from verifier.cli.shell import JsonFlag, print_json, progress
from verifier.remarks import advice_json


@options.with_options(
    model=options.model_options,
    columns=options.column_options,
    design=options.design_options,
    file=options.file_options,
)
def anova(
    plan: options.PlanArgument,
    model: int | str,
    columns: dict[str, Any],
    design: dict[str, Any],
    file: dict[str, Any],
    response: Annotated[
        str | None, options.option("COL", "The response column, unless it is obvious.")
    ] = None,
    pencils: Annotated[bool, typer.Option("--pencils", help="A row for each pencil, not each term.")] = False,
    require: Require = None,
    json: JsonFlag = False,
) -> None:
    """Give the analysis of variance, within blocks or by strata, in exact arithmetic.

    \b
    Example:
      otb anova results.csv --response yield --model "N P K N:P"
    """
    from verifier.analysis.anova import variance
    from verifier.analysis.summary import analyse
    from verifier.report import terminal
    from verifier.report.reading import reading_json, reading_section
    from verifier.report.text import wrap
    from verifier.report.variance import anova_json, anova_notes, anova_table

    experiment = options.read_source(
        plan, model, **columns, **design, **file, response=response, needs_response=True
    )
    with progress() as show:
        table = variance.anova(experiment.plan, experiment.response, model, pencils=pencils, progress=show)
        warnings = list(dict.fromkeys([*experiment.warnings, *table.warnings]))
        document, lines = (anova_json(table), []) if json else ({}, anova_table(table).lines())
    if json:
        advice = advice_json(experiment.warnings) or advice_json(table.warnings)  # the reading comes first
        print_json(document | reading_json(experiment) | {"warnings": warnings, "advice": advice})
    else:
        print(*terminal.warning_lines(warnings), *lines, "", sep="\n")
        print(*map(wrap, anova_notes(table)), "", sep="\n")
        print(terminal.section_text(reading_section(experiment, terminal.LIMIT)))
    if require:
        enforce(require, analyse(table.plan, model))
