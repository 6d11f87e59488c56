"""Reports as text."""

from collections.abc import Iterable, Sequence

from verifier.analysis.summary import Analysis
from verifier.report import answer
from verifier.report.answer import Section
from verifier.report.text import wrap

LIMIT = 12
"""About how many items a list shows, unless all are asked for."""


def section_text(section: Section) -> str:
    """A heading with its sentences indented under it."""
    return "\n".join([section.title, *(wrap(line, "  ", "    ") for line in section.lines)])


def warning_lines(warnings: Iterable[str]) -> list[str]:
    """Warnings, marked as such."""
    return [wrap(warning, "Warning: ") for warning in warnings]


def analysis_text(
    analysis: Analysis, limit: int | None, *, warnings: Sequence[str] = (), more: Sequence[Section] = ()
) -> str:
    """The answer first, then the details, then any `more`."""
    table, caption = answer.effects_table(analysis, limit)
    parts = [
        "\n".join([wrap(answer.headline(analysis)), *warning_lines(warnings)]),
        section_text(answer.figures(analysis)),
        "\n".join(["Effects", *(f"  {line}" for line in [*table.lines(), caption] if line)]),
        *map(section_text, [*answer.structure(analysis, limit), *more]),
    ]
    return "\n\n".join(parts)
