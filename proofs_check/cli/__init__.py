"""The `otb` entry point. It imports nothing until it can answer Ctrl-C without a traceback."""


def main() -> None:
    """Run `otb`."""
    try:
        from proofs_check.cli.commands import otb
        from verifier.cli.shell import run

        run(otb())
    except (KeyboardInterrupt, RuntimeError) as error:
        # Python 3.11 wraps in a RuntimeError whatever is raised while a class is being made.
        if not isinstance(error.__cause__ or error, KeyboardInterrupt):
            raise
        raise SystemExit(130) from None
