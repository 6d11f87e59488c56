"""The `otb` entry point: the plan commands, and the claim commands."""

from verifier.cli.app import plan_commands
from verifier.cli.shell import run

app = plan_commands()


@app.callback()
def _options() -> None:
    pass


def main() -> None:
    """Run `otb`."""
    run(app)
