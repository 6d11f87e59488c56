"""Every small change to a statement of Sections 2 to 4, put to each of its methods alone.

A mutant survives a method if all its claims still hold there. `survivors.toml` says why each one may.
"""

import tomllib
from pathlib import Path

import pytest

from proofs_check.claims.claim import Method, Setting, spaces_up_to
from proofs_check.methods.random import fuzz
from proofs_check.paper import section2, section3, section4
from tests.proofs_check.paper.mutants import mutants

pytestmark = pytest.mark.xdist_group("mutants")

STATEMENTS = {
    section2: {
        "REMARK_2_1": "rem-2.1",
        "all_equal": "thm-2.1",
        "THEOREM_2_1": "thm-2.1",
        "theorem_2_2": "thm-2.2",
        "theorem_2_3": "thm-2.3",
    },
    section3: {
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
    },
    section4: {
        **{f"LEMMA_4_1 '{case.label}'": f"lem-4.1{case.part} lem-4.1-cases" for case in section4.LEMMA_4_1},
        "shifted_sum": "thm-4.1",
        "lemma_4_2": "lem-4.2a lem-4.2b",
        "one_class_outside": "lem-4.2d",
        "LEMMA_4_2 x.both_in_perp": "lem-4.2a",
        "LEMMA_4_2 M[α, :]": "lem-4.2b",
        "LEMMA_4_2 M[:, β]": "lem-4.2c",
        "LEMMA_4_2 one_class_outside": "lem-4.2d",
        "LEMMA_4_2 M.sum()": "lem-4.2e",
        "theorem_4_1": "thm-4.1",
        "theorem_4_1_blocks": "thm-4.1",
        "THEOREM_4_1": "thm-4.1",
        "corollary_4_1": "cor-4.1",
        "COROLLARY_4_1": "cor-4.1",
        "otb_after_expansion": "thm-4.2a",
        "THEOREM_4_2A": "thm-4.2a",
        "relation_unchanged": "thm-4.2b-i",
        "THEOREM_4_2B_I": "thm-4.2b-i",
        "same_difference": "thm-4.2b-ii-repaired",
        "THEOREM_4_2B_II_REPAIRED": "thm-4.2b-ii-repaired",
    },
}
SETTING = Setting(spaces_up_to({2: 3, 3: 3, 4: 2, 5: 2}), examples=300)
SURVIVORS = tomllib.loads(Path(__file__).with_name("survivors.toml").read_text("utf-8"))
DRAWN = {}


@pytest.fixture(autouse=True)
def _draw_once(monkeypatch):
    """All mutants meet the same seeded examples, and no counterexample is shrunk."""
    search = fuzz._search

    def replay(examples, test, setting):
        if (key := repr(examples)) not in DRAWN:
            drawn = DRAWN[key] = []
            search(examples, lambda example: drawn.append(example), setting)
        for example in DRAWN[key]:
            test(example)

    monkeypatch.setattr(fuzz, "_search", replay)


def outcome(claims, method):
    """`holds`, or else the first other verdict. A mutant that cannot be evaluated gets none."""
    try:
        findings = (claim.checks[method](SETTING) for claim in claims)
        return next((str(found.verdict) for found in findings if not found), "holds")
    except (ArithmeticError, AttributeError, LookupError, NameError, TypeError, ValueError):
        return "error"


def outcomes(section, label):
    def chosen(names):
        claims = [*names["claims"](), *([names["definition_2_1"]()] if section is section3 else [])]
        return [claim for claim in claims if claim.id in STATEMENTS[section][label].split()]

    true = chosen(vars(section))
    assert {outcome(true, method) for method in true[0].checks} == {"holds"}
    return {
        (change, method): outcome(chosen(names), method)
        for change, names in mutants(section, label)
        for method in true[0].checks
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("section", "label"),
    [pytest.param(section, label, id=label) for section, labels in STATEMENTS.items() for label in labels],
)
def test_every_survivor_is_accounted_for(section, label, record_property):
    found, reasons = outcomes(section, label), SURVIVORS.get(label, {})
    record_property("outcomes", [(change, str(method), said) for (change, method), said in found.items()])
    survivors = {key for key, said in found.items() if said == "holds"}
    assert found
    assert {change for change, _ in survivors} >= {
        c for c, why in reasons.items() if not why.startswith("rare")
    }
    for change, method in survivors:
        kind = reasons[change].split(":")[0]
        assert kind in ("equivalent", "still true") or (kind, method) == ("rare", Method.RANDOM), change


def test_no_reason_is_left_over():
    assert SURVIVORS.keys() <= {label for labels in STATEMENTS.values() for label in labels}
