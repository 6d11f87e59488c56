"""The plan and the model that a claim is about."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from proofs_check.claims.finding import Finding, Verdict
from verifier.analysis.summary import Analysis, analyse
from verifier.plans.effect import Effect
from verifier.plans.plan import Plan, describe
from verifier.report.certificate import (
    Json,
    Part,
    build,
    certificate,
    classes_assertion,
    effects_json,
    rank_assertion,
)


@dataclass(frozen=True, eq=False)
class Subject:
    """A named plan, made of `parts`, under the model `effects`."""

    name: str
    parts: tuple[Part, ...]
    effects: tuple[Effect, ...]

    @cached_property
    def plan(self) -> Plan:
        """The plan, built in full."""
        return build(self.parts)

    @cached_property
    def analysis(self) -> Analysis:
        """Its exact analysis."""
        return analyse(self.plan, self.effects)

    @cached_property
    def rank_witness(self) -> Json:
        """The certificate's assertion of its rank."""
        return rank_assertion(self.plan, self.analysis)

    def classes_witness(self, relation: str, classes: Iterable[Iterable[Effect]], *, holds: bool) -> Json:
        """The certificate's assertion about a list of alias classes or orthogonal classes."""
        return classes_assertion(
            relation, self.json(self.effects), list(map(self.json, classes)), holds=holds
        )

    def json(self, effects: Iterable[Effect]) -> list[object]:
        """Effects as a certificate writes them."""
        return effects_json(self.plan, effects)

    @property
    def scope(self) -> str:
        """The plan in a few words."""
        return f"{self.name}: {describe(self.plan.levels, self.plan.block_sizes.tolist())}"

    def settled(self, holds: bool, evidence: Iterable[str], assertions: Iterable[Json]) -> Finding:
        """A finite fact about the plan, computed exactly."""
        verdict = Verdict.PROVED if holds else Verdict.REFUTED
        return Finding(verdict, self.scope, tuple(evidence), certificate=certificate(self.parts, assertions))
