"""The `otb` command line, as far as plans go."""

from collections.abc import Callable
from typing import Annotated

import typer

from verifier.cli.anova import anova
from verifier.cli.certifying import Confirm
from verifier.cli.check import check
from verifier.cli.enumerate import enumerate_plans
from verifier.cli.expand import expand
from verifier.cli.search import search


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"otb-verifier {version('otb-verifier')}")
        raise typer.Exit


def _general_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def command_line(*first: Callable[..., None], confirm: Confirm) -> typer.Typer:
    """A command line with some other commands, and then the plan commands, whose certificates it confirms."""
    app = typer.Typer(
        help="Exact checks of blocked factorial plans, and of theorems about them.",
        epilog="Start with: otb verify. Each command has its own --help, with an example.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "obj": confirm},
    )
    app.callback()(_general_options)
    for command in (*first, check, expand, anova, search):
        app.command()(command)
    app.command("enumerate")(enumerate_plans)
    return app
