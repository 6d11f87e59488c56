"""What every command shares: exit statuses, errors, `--json`, and progress on standard error."""

import atexit
import gc
import io
import json
import os
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from enum import IntEnum
from itertools import chain, repeat
from typing import Annotated, Any, NoReturn, TypeAlias

import typer

from verifier.cli.signs import spell_out_missing_signs
from verifier.cli.streams import is_live, shows_colour, tolerate_closed_streams
from verifier.errors import InputError
from verifier.progress import Progress, fraction_done
from verifier.remarks import advice_json
from verifier.report.text import line_width, wrap_lines
from verifier.wording import printable

JSON_FORMAT = 1
_BAR_WIDTH = 20
_FIRST_PAUSES = (2, 15, 30)  # seconds before each line of progress, where there is no bar
_LONGEST_PAUSE = 60
_UsageError: Any = typer.BadParameter.__base__  # click's, or that of the copy in later versions of typer

JsonFlag: TypeAlias = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]


class Status(IntEnum):
    """The exit statuses of every command."""

    DONE = 0
    DEMAND_FAILED = 1
    BAD_INPUT = 2
    INTERNAL_ERROR = 3
    INTERRUPTED = 130


def print_json(document: Mapping[str, Any]) -> None:
    """Print a command's result with the version of the format. Its warnings go to standard error too."""
    for warning in document.get("warnings", ()):
        note(f"Warning: {warning}")
    print(json.dumps({"format": JSON_FORMAT, **document}, indent=2, allow_nan=False))


def print_lines(lines: Iterable[str]) -> None:
    """Print a report, with its colours only where they are wanted."""
    # Unless told the stream, typer writes UTF-8 to an ASCII one.
    typer.echo("\n".join(lines), file=sys.stdout, color=shows_colour(sys.stdout))


def note(message: str) -> None:
    """Tell the user something on standard error, where it cannot spoil `--json`."""
    sys.stdout.flush()  # the two streams may go to one file
    print(wrap_lines(message, line_width(sys.stderr)), file=sys.stderr)


def fail(message: str) -> NoReturn:
    """End a command whose demand was not met."""
    note(message)
    raise typer.Exit(Status.DEMAND_FAILED)


def exit_now(status: Status) -> NoReturn:
    """End without waiting for the compiler. numba writes each file of its cache whole, so none is spoilt."""
    from verifier.compiled import is_compiling

    if is_compiling():
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    raise typer.Exit(status)


@contextmanager
def progress() -> Iterator[Progress]:
    """A function that shows what is going on: one bar on a terminal, and a rare line elsewhere."""
    if is_live(sys.stderr):
        with _bar() as show:
            yield show
    else:
        yield _rare_lines()


@contextmanager
def _bar() -> Iterator[Progress]:
    """It fills where a message says how far the work is, and is wiped when the work ends."""
    from rich import progress as bars
    from rich.console import Console
    from rich.table import Column

    words = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    with bars.Progress(
        bars.BarColumn(_BAR_WIDTH),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False, table_column=words),
        console=Console(stderr=True, color_system="auto" if shows_colour(sys.stderr) else None),
        expand=True,
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("", total=None)

        def show(message: str) -> None:
            fraction = fraction_done(message)
            # Rich pulses a bar without a total, and stops the clock of one that is full.
            bar.tasks[0].total = None if fraction is None else 1
            bar.update(task, description=printable(message), completed=min(fraction or 0, 0.999))

        yield show


def _rare_lines() -> Progress:
    """Short work says nothing, and the pauses grow from there."""
    pauses = chain(_FIRST_PAUSES, repeat(_LONGEST_PAUSE))
    due = time.monotonic() + next(pauses)

    def show(message: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + next(pauses)
            note(message)

    return show


def run(app: typer.Typer) -> None:
    """Run the command line, and turn every error into a message and an exit status."""
    tolerate_closed_streams()
    spell_out_missing_signs()
    sys.set_int_max_str_digits(0)  # an exact sum of squares can have thousands of digits
    # Importing galois and numba makes many objects and no garbage. Walking them, at the start and at
    # the exit, would be a third of the time of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        # A*B is a model, and no pattern of file names for typer to expand.
        sys.exit(app(prog_name="otb", standalone_mode=False, windows_expand_args=False))
    except _UsageError as error:
        error.show(usage := io.StringIO())
        note(usage.getvalue().rstrip())
        sys.exit(Status.BAD_INPUT)
    except InputError as error:
        _stop(f"error: {error}", Status.BAD_INPUT, error.args)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _stop(f"error: {place}{error.strerror or error}", Status.BAD_INPUT)
    except Exception as error:
        if _is_interruption(error):
            sys.exit(Status.INTERRUPTED)
        if os.environ.get("OTB_TRACEBACK"):
            raise
        advice = "This is a fault in otb-verifier. Set OTB_TRACEBACK=1 to see where."
        _stop(f"internal error: {type(error).__name__}: {error}\n{advice}", Status.INTERNAL_ERROR)


def _is_interruption(error: BaseException | None) -> bool:
    """Whether Ctrl-C is behind an error. A library that is being imported may turn it into another."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _stop(message: str, status: Status, remarks: Iterable[object] = ()) -> NoReturn:
    note(message)
    if "--json" in sys.argv[1:]:
        print_json({"error": message, "advice": advice_json(remarks)})
    sys.exit(status)
