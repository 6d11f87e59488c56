"""What an expansion does to the pairs of effects of its start plan."""

import itertools
from typing import NamedTuple, TypeAlias

import numpy as np

from verifier.analysis.summary import Analysis, analyse

Pairs: TypeAlias = list[tuple[str, str]]


class Changes(NamedTuple):
    """Pairs that are OTB in V(P) but not in P; and those aliased in P, by what became of them."""

    made_orthogonal: Pairs
    no_longer_aliased: Pairs
    still_aliased: Pairs


def expansion_changes(after: Analysis) -> Changes:
    """Compare the analysis of an expansion with that of its start plan."""
    effects = after.information.effects
    before = analyse(after.plan, effects)
    freed = np.triu(before.information.linked & ~after.information.linked, 1)
    aliased, still = (
        [pair for group in analysis.aliases for pair in itertools.combinations(group, 2)]
        for analysis in (before, after)
    )
    kept = set(still)
    made_orthogonal = [(effects[i].name, effects[j].name) for i, j in np.argwhere(freed).tolist()]
    return Changes(made_orthogonal, [pair for pair in aliased if pair not in kept], still)
