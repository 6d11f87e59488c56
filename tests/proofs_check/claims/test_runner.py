import pytest

from proofs_check.claims.claim import Claim, Method, Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.runner import decide
from verifier import InputError


def claim(name, *verdicts, **more):
    findings = [Finding(Verdict(verdict), "a scope", ("evidence",)) for verdict in verdicts]
    checks = {
        method: lambda setting, found=found: found for method, found in zip(Method, findings, strict=False)
    }
    return Claim(name, "a statement", checks, **more)


@pytest.mark.parametrize(
    ("verdicts", "together"),
    [
        (["tested", "verified"], "verified"),
        (["proved", "tested", "refuted"], "refuted"),
        (["undecided", "tested"], "tested"),
    ],
)
def test_methods_are_combined(verdicts, together):
    assert decide([claim("x", *verdicts)], Setting()).get("x").finding.verdict == together


@pytest.mark.parametrize(
    ("own", "support", "result"),
    [
        ("proved", "tested", "tested"),
        ("tested", "proved", "tested"),
        ("verified", "refuted", "undecided"),
        ("verified", "undecided", "undecided"),
        ("refuted", "undecided", "refuted"),
    ],
)
def test_a_claim_is_no_stronger_than_what_it_rests_on(own, support, result):
    claims = [claim("x", own, rests_on=("y",)), claim("y", "proved", rests_on=("z",)), claim("z", support)]
    (entry,) = decide(claims, Setting(), ["x"])
    assert entry.finding.verdict == result


def test_a_prefix_that_matches_nothing():
    with pytest.raises(InputError, match="no claim's id starts with 'y'; the ids are x"):
        decide([claim("x", "proved")], Setting(), ["y"])


@pytest.mark.parametrize(
    ("prefix", "hint"),
    [("thm-20x", r"did you mean thm-20 or "), ("x", r"the ids are thm-0, .* and 18 more$")],
)
def test_an_unknown_id_gets_the_nearest_or_a_short_list(prefix, hint):
    with pytest.raises(InputError, match=hint):
        decide([Claim(f"thm-{n}", "It is so.", {}) for n in range(30)], Setting(), [prefix])
