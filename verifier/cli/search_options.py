"""The options of `otb search`, as arguments for the search."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from verifier.cli.options import Along, Response, Seed, Workers, option
from verifier.errors import InputError
from verifier.files.flags import read_levels
from verifier.files.table import column_names

if TYPE_CHECKING:
    from verifier.plans.plan import Factor


@dataclass(frozen=True)
class Request:
    """What to search for."""

    levels: Annotated[
        list[str] | None, option("S|NAME=a,b", "The levels: 3, or 2,3,3, or one factor's labels. Repeatable.")
    ] = None
    factors: Annotated[str | None, option("M|NAME,...", "The number of factors, or their names.")] = None
    blocks: Annotated[int | None, option("B", "The number of blocks; with --augment, of new ones.")] = None
    block_size: Annotated[int | None, option("K", "The runs in a block.")] = None
    resolvable: Annotated[
        bool, typer.Option("--resolvable", help="Make consecutive blocks form whole replicates.")
    ] = False
    start: Annotated[str | None, option("PLAN", "Keep this start plan, and rank its subspaces.")] = None
    change: Annotated[int | None, option("N", "Allow N runs of the start plan to change.")] = None
    along: Along = None
    augment: Annotated[str | None, option("PLAN", "Keep these runs, and add blocks.")] = None
    response: Response = None
    arrange: Annotated[str | None, option("FILE", "Put exactly these runs into blocks.")] = None

    @property
    def source(self) -> str | None:
        """The file to read, if there is one."""
        return self.start or self.augment or self.arrange

    def check(self, file: dict[str, Any]) -> None:
        """Refuse options that would otherwise be passed over in silence."""
        given = [f"--{name}" for name in ("start", "augment", "arrange") if getattr(self, name)]
        if len(given) > 1:
            raise InputError(f"give {given[0]} or {given[1]}, not both")
        if self.resolvable and (self.start or self.augment):
            raise InputError(f"--resolvable chooses all the blocks, so it does not go with {given[0]}")
        for name in ("change", "along"):
            if getattr(self, name) is not None and not self.start:
                raise InputError(f"--{name} goes with --start")
        if not given:
            sources, reading = "--start, --augment or --arrange", file | {"response": self.response}
            for name, value in reading.items():
                if value is not None:
                    raise InputError(f"--{name} says how to read a file, so it goes with {sources}")
            if self.blocks is None or self.block_size is None or not self.levels:
                raise InputError(f"give --levels, --factors, --blocks and --block-size; or {sources}")


def shared_options(
    criterion: Annotated[str, option("D|A", "The efficiency to maximise.")] = "D",
    max_class: Annotated[int | None, option("N", "The largest orthogonal class; 1 asks for a POTB.")] = None,
    confound: Annotated[str | None, option("PENCILS", "Confound these with blocks, on purpose.")] = None,
    no_repeats: Annotated[bool, typer.Option("--no-repeats", help="Allow no run twice in a block.")] = False,
    seconds: Annotated[float | None, option("N", "How long to search; 10 by default.")] = None,
    effort: Annotated[int | None, option("N", "How much to search, the same on any number of cores.")] = None,
    seed: Seed = 0,
    workers: Workers = None,
) -> dict[str, Any]:
    """The keywords that every kind of search takes."""
    return {
        "criterion": criterion.upper(),
        "max_class": max_class,
        "confound": confound,
        "no_repeats": no_repeats,
        "seconds": seconds,
        "effort": effort,
        "seed": seed,
        "workers": workers,
    }


def read_factors(levels: list[str], factors: str | None) -> list["Factor"]:
    """Factors from `--levels 3`, `--levels 2,3,3` or `--levels NAME=a,b`, and their number or names."""
    from verifier.plans.plan import Factor, make_factors

    labels = read_levels([item for item in levels if "=" in item])
    own = {n: Factor(n, tuple(map(str, v))) for n, v in labels.items()} if isinstance(labels, dict) else {}
    counts = [part.strip() for item in levels if "=" not in item for part in item.split(",")]
    if not all(count.isdecimal() and len(count) < 10 and int(count) > 1 for count in counts):
        raise InputError(f"--levels is 2 or more, as in 3 or 2,3,3, or NAME=low,high; not {' '.join(levels)}")
    if factors is None and (bool(own) == bool(counts) or len(counts) == 1):
        raise InputError("give --levels and --factors, as in --levels 3 --factors 4")

    if factors is None or factors.strip().isdecimal():
        number = len(own or counts) if factors is None else int(factors[:12])
        names = list(own) if len(own) == number else [factor.name for factor in make_factors(2, number)]
    else:
        names = column_names(factors) or []
    if unknown := own.keys() - set(names):
        raise InputError(
            f"--levels names {', '.join(sorted(unknown))}, but the factors are {', '.join(names)}"
        )
    if not counts and (bare := [name for name in names if name not in own]):
        raise InputError(f"--levels does not say how many levels {bare[0]} has")
    if len(counts) not in (0, 1, len(names)):
        raise InputError(f"--levels has {len(counts)} numbers, but --factors gives {len(names)}")
    numbers = list(map(int, counts)) if len(counts) > 1 else int((counts or ["2"])[0])
    return [own.get(factor.name, factor) for factor in make_factors(numbers, names)]
