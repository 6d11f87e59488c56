"""A run that was written down twice, in place of another."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from verifier.files.names import Role
from verifier.files.roles.record import Roles
from verifier.files.table import Column, rows_text


def doubled_run(roles: Roles) -> Iterator[str]:
    """A warning if changing one run would make a full factorial, or replicates of one."""
    factors = roles.used(Role.FACTOR)
    size = math.prod(len(roles.partition(factor)) for factor in factors)
    cells, n = roles.partition(*factors), len(roles.table.columns[0].cells)
    if size < 3 or n < 8 or n % size or roles.numeric:
        return
    surplus = np.append(cells.sizes, [0] * min(size - len(cells), 2)) - n // size
    if np.abs(surplus).sum() != 2:
        return
    doubled = np.flatnonzero(cells.groups == surplus.argmax())
    within = roles.partition(*roles.used(Role.BLOCK)).groups[doubled]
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
        f"{'absent' if n == size else 'one run short'}. If that is a mistake, correct the file."
    )


def _absent(factors: Sequence[Column], doubled: int, roles: Roles) -> list[str]:
    """The run that is lacking. Without one of the doubled runs, each of its levels is the rarest."""
    partitions = [roles.partition(factor) for factor in factors]
    rarest = [np.bincount(np.delete(own.groups, doubled)).argmin() for own in partitions]
    return [f.cells[own.first[level]] for f, own, level in zip(factors, partitions, rarest, strict=True)]
