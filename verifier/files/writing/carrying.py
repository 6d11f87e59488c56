"""The other columns of a file, which go with its runs when these are arranged or added to."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from verifier.files.names import GIVEN, Role, role_by_name
from verifier.files.reading import Experiment
from verifier.files.table import UNCALCULATED

Columns: TypeAlias = Sequence[tuple[str, Sequence[str]]]


def arranged_columns(experiment: Experiment, order: Sequence[int]) -> Columns:
    """Those of the runs in this order. The old blocks and replicates must not pass for the new ones."""
    return in_order(_retired(experiment.others, Role.BLOCK, Role.REPLICATE), order)


def augmented_columns(experiment: Experiment, runs: int, *, response: bool) -> Columns:
    """Those of the runs done, with blanks up to `runs`; with or without the one read as the response.

    Treatment labels that the factors were read from are left out, since the factors spell them out.
    """
    names = Counter(name for name, _ in experiment.others)
    wanted = {*experiment.unused, *(name for name in names if names[name] > 1)}
    if [name.casefold() for name in experiment.block_columns] != ["block"]:
        wanted |= set(experiment.block_columns)
    if response and experiment.response_column:
        wanted.add(experiment.response_column)
    kept = _retired([column for column in experiment.others if column[0] in wanted], Role.BLOCK)
    return [(name, [*cells, *[""] * (runs - len(cells))]) for name, cells in kept]


def _retired(columns: Columns, *roles: Role) -> Columns:
    """The columns as they can be written, under names that announce none of these roles."""
    return [
        (GIVEN + name if role_by_name(name) in roles else name, [c.removeprefix(UNCALCULATED) for c in cells])
        for name, cells in columns
    ]


def in_order(columns: Columns, order: Sequence[int]) -> Columns:
    """The cells at these positions."""
    return [(name, [cells[u] for u in order]) for name, cells in columns]
