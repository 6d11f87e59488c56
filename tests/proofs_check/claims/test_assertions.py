"""Every assertion can be proved and refuted, with a certificate, and is known wherever it has to be."""

import pytest

from proofs_check import check, recheck
from proofs_check.claims.assertions import ASSERTIONS, QUALIFIERS
from tests.conftest import ROOT
from verifier import Plan
from verifier.report.certificate import document_of

FRACTION = Plan(["000 011", "101 110"], levels=2)
FACTORIAL = Plan(["00 11", "01 10"], levels=2)
PAIRS = Plan(["0 1", "2 3", "0 2", "1 3", "0 3", "1 2"], levels=4)
CYCLE = Plan(["0 1", "2 3", "0 3", "1 2"], levels=4)

# For each key: a plan, a value that is true of it, and a value that is false of it.
EXAMPLES = {
    "defining_words": (FRACTION, "ABC", "AB"),
    "confounded": (FACTORIAL, "AB", "A"),
    "alias_classes": (FRACTION, ["A BC", "B AC", "C AB"], ["A B"]),
    "orthogonal_classes": (FRACTION, ["A BC", "B AC", "C AB"], ["A B", "BC AC", "C AB"]),
    "otb": (FRACTION, [["B", "C"]], [["B", "AC"]]),
    "not_otb": (FRACTION, [["B", "AC"]], [["B", "C"]]),
    "estimable": (FACTORIAL, "A B", "all"),
    "estimable_except": (FACTORIAL, "AB", "A"),
    "jointly_estimable": (FACTORIAL, {"count": 2}, {"count": 3}),
    "not_estimable": (FACTORIAL, "AB", "A"),
    "rank": (FACTORIAL, 2, 3),
    "size": (FACTORIAL, {"runs": 4}, {"runs": 5}),
    "bibd": (PAIRS, {"lambda": 1}, {"lambda": 2}),
    "pairwise_balanced": (PAIRS, 1, 2),
    "gdd": (CYCLE, {"lambda1": 0}, {"lambda1": 1}),
    "pbibd": (CYCLE, {"n": [1, 2], "lambda": [0, 1]}, {"n": [1, 2], "lambda": [0, 2]}),
    "resolvable": (PAIRS, True, False),
    "strength": (FRACTION, 2, 3),
    "resolution": (FRACTION, 3, 2),
    "word_length_pattern": (FRACTION, [0, 0, 1], [0, 1, 0]),
    "clear": (FRACTION, 0, 1),
    "efficiency": (PAIRS, {"A": "2/3"}, {"A": 1}),
    "a_efficiency": (PAIRS, "2/3", 1),
}


def said(key):
    """A plan with a value that is true of it, and a plan with one that is false."""
    if key == "optimal":
        return (PAIRS, "D"), (Plan(["0 1", "0 1", "0 2", "1 3", "0 3", "1 2"], levels=4), "D")
    plan, true, false = EXAMPLES[key]
    return (plan, true), (plan, false)


@pytest.mark.slow
@pytest.mark.parametrize("key", ASSERTIONS)
def test_it_is_proved_when_true_and_refuted_when_false(key, rechecked):
    """The checker confirms the facts of a certificate. It cannot know how they were compared with a claim."""
    for (plan, value), verdict in zip(said(key), ["proved", "refuted"], strict=True):
        found = check(plan, **{key: value}).expect(verdict)
        assert rechecked(found.certificate).passed


@pytest.mark.parametrize("key", [*ASSERTIONS, *QUALIFIERS])
def test_it_is_in_the_manual_and_in_the_help_of_check(key):
    assert f"| `{key} = " in (ROOT / "docs" / "claims.md").read_text("utf-8")
    assert f"`{key}`" in check.__doc__


@pytest.mark.parametrize("kind", recheck.KINDS)
def test_a_kind_is_written_in_the_version_that_the_checker_asks_for(kind):
    its = recheck.KINDS[kind]
    part = {"factors": [], "assertions": [{"kind": kind}]}
    assert document_of([part])["version"] == its.since
    assert f"`{kind}`" in (ROOT / "docs" / "certificates.md").read_text("utf-8").replace('"', "`")
