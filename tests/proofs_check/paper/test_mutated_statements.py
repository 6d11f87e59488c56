"""Every small change to a statement of Sections 3 and 4, put to each of its methods alone.

A mutant of Section 3 survives a method if all its claims still hold there.
`survivors.toml` says why each one may.
"""

import tomllib
from pathlib import Path

import pytest
from sympy import ShapeError

from proofs_check.claims.claim import Method, Setting, spaces_up_to
from proofs_check.methods.algebra import definitions
from proofs_check.methods.random import fuzz
from proofs_check.paper import section3
from tests.proofs_check.paper.mutants import mutants, text_mutants
from tests.proofs_check.theorems import PAPER, claim_of
from verifier import InputError

pytestmark = pytest.mark.xdist_group("mutants")

STATEMENTS = {
    "sum_of_squares": "lem-3.1b",
    "otb": "thm-3.1b",
    "DEFINITION_2_1": "def-2.1",
    "LEMMA_3_1": "lem-3.1a lem-3.1b",
    "LEMMA_3_1C": "lem-3.1c",
    "LEMMA_3_2": "lem-3.2",
    "COROLLARY_3_1": "cor-3.1",
    "LEMMA_3_3": "lem-3.3",
    "THEOREM_3_1A": "thm-3.1a",
    "THEOREM_3_1B": "thm-3.1b",
}
SETTING = Setting(examples=300)
SWEPT = Setting(spaces_up_to({2: 3, 3: 3, 4: 3}), examples=20)
SURVIVORS = tomllib.loads(Path(__file__).with_name("survivors.toml").read_text("utf-8"))
DRAWN = {}


@pytest.fixture
def _draw_once(monkeypatch):
    """All mutants meet the same seeded examples, and no counterexample is shrunk."""
    search = fuzz._search

    def replay(examples, test, setting, shrink):
        if (key := repr(examples)) not in DRAWN:
            drawn = DRAWN[key] = []
            search(examples, lambda example: drawn.append(example), setting, shrink=False)
        for example in DRAWN[key]:
            test(example)

    monkeypatch.setattr(fuzz, "_search", replay)


def outcome(claims, method):
    """`holds`, or else the first other verdict."""
    findings = (claim.checks[method](SETTING) for claim in claims)
    return next((str(found.verdict) for found in findings if not found), "holds")


def outcomes(label):
    """A mutant whose shapes do not fit says nothing, and is no mutant. Any other crash fails the test."""

    def chosen(names):
        claims = [*names["claims"](), names["definition_2_1"]()]
        return [claim for claim in claims if claim.id in STATEMENTS[label].split()]

    true, found = chosen(vars(section3)), {}
    assert {outcome(true, method) for method in true[0].checks} == {"holds"}
    for change, names in mutants(section3, label):
        try:
            found |= {(change, method): outcome(chosen(names), method) for method in true[0].checks}
        except (ShapeError, InputError) as error:
            assert isinstance(error, ShapeError) or "shape" in str(error), change  # noqa: PT017
    return found


@pytest.mark.slow
@pytest.mark.usefixtures("_draw_once")
@pytest.mark.parametrize("label", STATEMENTS)
def test_every_survivor_of_section_3_is_accounted_for(label, monkeypatch):
    monkeypatch.setattr(definitions, "SECONDS", 12)
    found = outcomes(label)
    assert "refuted" in found.values()
    assert {change for (change, _), said in found.items() if said == "holds"} == SURVIVORS.get(
        label, {}
    ).keys()


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, table in PAPER.items() if table.get("sweep")])
def test_the_methods_agree_on_every_mutant_of_section_4(name):
    """A mutant may be true. Then no method may break it; and if it is false, none may accept it."""
    refuted = 0
    for change, table in text_mutants(PAPER[name]):
        checks = claim_of({**table, "levels": [2, 3, 4]}).checks
        decision, sweep = checks[Method.DECISION](SWEPT), checks[Method.EXHAUSTIVE](SWEPT)
        assert decision.verdict == sweep.verdict, change
        refuted += decision.verdict == "refuted"
        if decision:
            assert checks[Method.RANDOM](SWEPT).verdict != "refuted", change
        elif Method.SYMBOLIC in checks:
            assert not checks[Method.SYMBOLIC](SWEPT), change
    assert refuted


def test_no_reason_is_left_over():
    assert SURVIVORS.keys() <= STATEMENTS.keys()
