"""The options of `otb search`, as arguments for the search."""

from typing import TYPE_CHECKING, Annotated, Any

from verifier.cli.options import Seed, Workers, option, read_levels
from verifier.errors import InputError
from verifier.files.table import column_names

if TYPE_CHECKING:
    from verifier.plans.plan import Factor


def aim_options(
    criterion: Annotated[str, option("D|A", "The efficiency to maximise.")] = "D",
    max_class: Annotated[int | None, option("N", "The largest orthogonal class; 1 asks for a POTB.")] = None,
    confound: Annotated[str | None, option("PENCILS", "Confound these with blocks, on purpose.")] = None,
    seconds: Annotated[float | None, option("N", "How long to search; 10 by default.")] = None,
    effort: Annotated[int | None, option("N", "How much to search, the same on any number of cores.")] = None,
    seed: Seed = 0,
    workers: Workers = None,
) -> dict[str, Any]:
    """The keywords that every kind of search takes."""
    aim = {"criterion": criterion.upper(), "max_class": max_class, "confound": confound}
    return {**aim, "seconds": seconds, "effort": effort, "seed": seed, "workers": workers}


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
    if strangers := own.keys() - set(names):
        raise InputError(
            f"--levels names {', '.join(sorted(strangers))}, but the factors are {', '.join(names)}"
        )
    if not counts and (bare := [name for name in names if name not in own]):
        raise InputError(f"--levels does not say how many levels {bare[0]} has")
    if len(counts) not in (0, 1, len(names)):
        raise InputError(f"--levels has {len(counts)} numbers, but --factors gives {len(names)}")
    numbers = list(map(int, counts)) if len(counts) > 1 else int((counts or ["2"])[0])
    return [own.get(factor.name, factor) for factor in make_factors(numbers, names)]
