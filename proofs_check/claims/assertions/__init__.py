"""What a claim file can say about a plan: a class for each key."""

from proofs_check.claims.assertions import (
    arrays,
    balance,
    blocks,
    efficiency,
    estimability,
    optimality,
    relations,
)
from proofs_check.claims.assertions.assertion import Assertion

ASSERTIONS: dict[str, type[Assertion]] = {
    "defining_words": relations.DefiningWords,
    "confounded": relations.Confounded,
    "alias_classes": relations.AliasClasses,
    "orthogonal_classes": relations.OrthogonalClasses,
    "otb": relations.OtbPairs,
    "not_otb": relations.OtbPairs,
    "estimable": estimability.Estimable,
    "estimable_except": estimability.EstimableExcept,
    "jointly_estimable": estimability.JointlyEstimable,
    "not_estimable": estimability.NotEstimable,
    "rank": estimability.Rank,
    "size": blocks.Sizes,
    "bibd": balance.IsBibd,
    "pairwise_balanced": balance.PairwiseBalanced,
    "gdd": balance.GroupDivisible,
    "pbibd": balance.PartiallyBalanced,
    "resolvable": blocks.Resolvable,
    "strength": arrays.Strength,
    "resolution": arrays.HasResolution,
    "word_length_pattern": arrays.WordLengthPattern,
    "clear": arrays.Clear,
    "efficiency": efficiency.EfficiencyFactors,
    "a_efficiency": efficiency.AEfficiency,
    "optimal": optimality.Optimal,
}
QUALIFIERS = {"optimal_for": "optimal"}
"""Keys that say nothing alone, each with the assertion that reads it."""
