"""`otb enumerate`."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from verifier.cli.options import Overwrite, Resume, Scheduler, Workers, option
from verifier.cli.search_options import read_factors
from verifier.cli.shell import JsonFlag, Status, exit_now, note, print_json, print_lines, progress
from verifier.errors import InputError, LimitError
from verifier.wording import count

if TYPE_CHECKING:
    from verifier.classes.enumeration import Enumeration
    from verifier.files.writing.folder import PlanFolder


def enumerate_plans(
    levels: Annotated[list[str], option("S", "The levels of every factor, or of each, as in 4,2,2.")],
    factors: Annotated[str | None, option("M|NAME,...", "The number of factors, or their names.")] = None,
    runs: Annotated[int | None, option("N", "The runs of a plan in one block.", min=1)] = None,
    blocks: Annotated[int | None, option("B", "The number of blocks.", min=1)] = None,
    block_size: Annotated[str | None, option("K", "The runs in every block, or in each: 3,3,2.")] = None,
    strength: Annotated[int | None, option("T", "Only orthogonal arrays of this strength.", min=0)] = None,
    bibd: Annotated[bool, typer.Option("--bibd", help="Only balanced incomplete block designs.")] = False,
    potb: Annotated[bool, typer.Option("--potb", help="Only plans whose main effects are all OTB.")] = False,
    out: Annotated[Path | None, option("DIR", "Write each plan there, as it is found.")] = None,
    seconds: Annotated[
        float | None, option("N", "The time allowed: 300, or no limit with --resume or --scheduler.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    resume: Resume = None,
    overwrite: Overwrite = False,
    json: JsonFlag = False,
) -> None:
    """Count or list every plan of a size, up to isomorphism.

    \b
    Examples:
      otb enumerate --levels 2 --factors 7 --runs 16 --strength 2
      otb enumerate --levels 9 --factors 1 --blocks 24 --block-size 3 --bibd
      otb enumerate --levels 3 --factors 3 --blocks 3 --block-size 3 --potb --out potbs
    """
    from verifier.classes.enumeration import Enumeration
    from verifier.classes.plan_class import plan_class
    from verifier.files.writing.folder import PlanFolder
    from verifier.report.census import census_json, census_lines

    named = tuple(read_factors(levels, factors))
    wanted = plan_class(
        [factor.levels for factor in named],
        [factor.name for factor in named],
        runs=runs,
        blocks=blocks,
        block_size=_read_block_size(block_size),
        strength=strength,
        bibd=bibd,
        potb=potb,
    )
    wanted = replace(wanted, factors=named)
    with progress() as show:
        plans = Enumeration(
            wanted, seconds=seconds, workers=workers, scheduler=scheduler, resume=resume, progress=show
        )
        folder = PlanFolder(out, named, overwrite=overwrite, inputs=[resume]) if out else None
        status = _work(plans, folder)
    census = plans.census
    if folder and not census.complete:  # some of the last that were found may not have been written
        census = replace(census, count=folder.written)
    if json:
        print_json(census_json(wanted, census))
    else:
        print_lines(census_lines(wanted, census))
    if folder:
        _close(folder, complete=census.complete)
    if not census.complete:
        note("The same command goes on from here." if resume else "With --resume, a later run could go on.")
        exit_now(status)


def _read_block_size(text: str | None) -> int | list[int] | None:
    if text is None:
        return None
    with suppress(ValueError):
        sizes = [int(part) for part in text.split(",")]
        return sizes if len(sizes) > 1 else sizes[0]
    raise InputError(f"--block-size is a whole number, or one for each block as in 3,3,2; not {text!r}")


def _work(plans: "Enumeration", folder: "PlanFolder | None") -> Status:
    try:
        if folder:
            plans.for_each(folder.add)
        else:
            plans.count()
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except LimitError:
        return Status.DEMAND_FAILED
    return Status.DONE


def _close(folder: "PlanFolder", *, complete: bool) -> None:
    """A folder with a complete class holds no other numbered plan, which would pass for one of it."""
    note(f"Wrote {count(folder.written, 'plan')} to {folder.path}.")
    earlier = folder.earlier_plans()
    if earlier and complete:
        for output in earlier:
            output.remove()
        note(f"Removed {count(len(earlier), 'plan')} that an earlier run had left there.")
    elif earlier:
        note(f"The plans there from {earlier[0].path.name} on are those of an earlier run.")
