"""Runs that were lost, or written down twice."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from verifier.files.cells import is_lost, is_missing
from verifier.files.flags import say
from verifier.files.roles.record import Role, Roles
from verifier.files.table import Column, Options, Remark, note, rows_text, warning
from verifier.wording import count


def lost_runs(roles: Roles, options: Options) -> Iterator[Remark]:
    """A note that names the runs without a response, or a warning if they were counted all the same."""
    if options.one_field:
        return
    for column in roles.used(Role.RESPONSE) or roles.spare(Role.RESPONSE):
        missing = {text for text in column.counts if (is_lost if roles[column].used else is_missing)(text)}
        rows = [row for row, text in zip(column.rows, column.cells, strict=True) if text in missing]
        if not 0 < len(rows) < len(column.cells):
            continue
        cause = f"Column {column.name} is missing for {count(len(rows), 'run')}"
        if roles[column].used:
            yield note(f"{cause}, in {rows_text(rows)}.")
        else:
            flags = say(roles.table, response=[column])
            yield warning(
                f"{cause}, but every run was counted. To leave out {rows_text(rows)} as lost, say {flags}"
            )


def doubled_run(roles: Roles) -> Iterator[str]:
    """A warning if changing one run would make a full factorial, or replicates of one."""
    factors = roles.used(Role.FACTOR)
    size = math.prod(len(roles.split([factor])) for factor in factors)
    cells, n = roles.split(factors), len(roles.table.columns[0].cells)
    if size < 3 or n < 8 or n % size or roles.numeric:
        return
    surplus = np.append(cells.sizes, [0] * min(size - len(cells), 2)) - n // size
    if np.abs(surplus).sum() != 2:
        return
    doubled = np.flatnonzero(cells.classes == surplus.argmax())
    within = roles.split(roles.used(Role.BLOCK)).classes[doubled]
    if n > size and (together := np.bincount(within)[within] > 1).any():
        doubled = doubled[together]
    short = int(surplus.argmin())
    run = (
        [f.cells[cells.first[short]] for f in factors]
        if short < len(cells)
        else _absent(factors, doubled[0], roles)
    )
    rows = [factors[0].rows[u] for u in doubled.tolist()]
    same = f"{rows_text(rows)} are the same" if len(set(rows)) > 1 else "one run is doubled"
    yield (
        f"But for one run this is a full factorial: {same}, and "
        f"{', '.join(f'{factor.name}={level}' for factor, level in zip(factors, run, strict=True))} is "
        f"{'absent' if n == size else 'one run short'}. If that is a slip, correct the file."
    )


def _absent(factors: Sequence[Column], doubled: int, roles: Roles) -> list[str]:
    """The run that is lacking. Without one of the doubled runs, each of its levels is the rarest."""
    splits = [roles.split([factor]) for factor in factors]
    rarest = [np.bincount(np.delete(split.classes, doubled)).argmin() for split in splits]
    return [f.cells[split.first[level]] for f, split, level in zip(factors, splits, rarest, strict=True)]
