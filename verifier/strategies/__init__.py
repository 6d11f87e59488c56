"""Hypothesis strategies for fields, pencils, subspaces and plans.

A random plan is almost never OTB, so a test of "if and only if" would see one side alone.
`otb_pairs`, `aliased_pairs` and `near_misses` reach the other side and its border, and `cases` mixes them.
`arrays`, `bibds` and `potbs` draw from those classes, and `relabellings` from that of one plan.

Wherever a `field` or an `m` may be given, it is a value or a strategy; left out, it is drawn.
"""

from verifier.strategies.basic import fields, pencils, plans, subspaces, vectors
from verifier.strategies.designs import arrays, bibds, potbs, relabellings
from verifier.strategies.mixed import Case, cases
from verifier.strategies.pairs import EffectPair, aliased_pairs, near_misses, otb_pairs

__all__ = [
    "Case",
    "EffectPair",
    "aliased_pairs",
    "arrays",
    "bibds",
    "cases",
    "fields",
    "near_misses",
    "otb_pairs",
    "pencils",
    "plans",
    "potbs",
    "relabellings",
    "subspaces",
    "vectors",
]
