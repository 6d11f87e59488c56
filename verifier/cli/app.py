"""The `otb` command line, as far as plans go."""

import typer


def plan_commands() -> typer.Typer:
    """A command line with the plan commands, to which more can be added."""
    app = typer.Typer(
        help="Exact checks of blocked factorial plans, and of theorems about them.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    return app
