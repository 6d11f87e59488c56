"""The one way up from a result to its text, notebook and export forms.

Results are computed on the lower floors and rendered on the top ones. This hook is the only import that
runs upward, and it waits until a form is asked for.
"""

from typing import Any, Literal

Form = Literal["text", "html", "latex", "frame"]


def shown(result: object, form: Form, *arguments: Any) -> Any:
    """`result` in one of the forms that `verifier.report.forms` lists for its type."""
    from verifier.report.forms import render

    return render(result, form, *arguments)


class Tabular:
    """A result that prints as a table, shows as one in a notebook, and gives a frame."""

    def to_frame(self, library: str = "pandas") -> Any:
        """A pandas or polars frame. A figure that cannot be given is missing there."""
        return shown(self, "frame", library)

    def __str__(self) -> str:
        return str(shown(self, "text"))

    def _repr_html_(self) -> str:
        return str(shown(self, "html"))


class ShownAsCode:
    """A dataclass whose `repr` is code. Hypothesis would otherwise print a failing example field by field."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))
