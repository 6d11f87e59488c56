"""`--certificate`: nothing is written that the independent checker rejects.

This package has no checker. The program that has one hands it to `command_line`.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import typer

from verifier.files.writing.output import Output

Confirm: TypeAlias = Callable[[Mapping[str, Any]], object]
"""Takes a certificate, and raises an error if it is wrong."""


def write_certificate(context: typer.Context, document: Mapping[str, Any], file: Output) -> None:
    """Have a certificate confirmed by the command line's checker, and then write it."""
    from verifier.report.certificate import certificate_text

    confirm: Confirm = context.obj
    confirm(document)
    file.write(certificate_text(document))
