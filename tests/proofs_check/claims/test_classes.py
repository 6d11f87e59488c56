"""`[[classes]]`: counts that are right, wrong, cut off and malformed."""

import itertools
import json
from pathlib import Path

import pytest

from proofs_check import verify
from verifier import Plan, is_isomorphic
from verifier.errors import InputError

FANO = {"levels": 7, "factors": 1, "blocks": 7, "block_size": 3, "bibd": True}
POTB = {"levels": 2, "blocks": 4, "block_size": 2, "potb": True}


@pytest.fixture
def decided(tmp_path):
    def decide(**keys):
        lines = [f"{key} = {json.dumps(value)}" for key, value in {"id": "it", **keys}.items()]
        (path := tmp_path / "claims.toml").write_text("\n".join(["[[classes]]", *lines]))
        return verify(claims=path)["it"]

    return decide


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "verdict", "words"),
    [
        ({**FANO, "count": 1}, "proved", "there is exactly 1 BIBD for 7 treatments in 7 blocks of 3"),
        ({**FANO, "count": 2}, "refuted", "finds 1 isomorphism class"),
        ({**FANO, "blocks": 14, "count": 4}, "proved", "so has no certificate"),
        ({**FANO, "blocks": 14, "count": 3}, "refuted", "finds 4"),
        ({**FANO, "blocks": 8, "count": 0}, "proved", "Counting rules them out"),
        ({**FANO, "blocks": 8, "count": 1}, "refuted", "Counting rules them out"),
        ({**POTB, "factors": 3, "count": 65}, "proved", "65 POTBs"),
        ({**POTB, "factors": 5, "count": 0}, "proved", "There is no POTB"),
        (
            {"levels": 2, "factors": 5, "runs": 12, "strength": 2, "count": 2},
            "proved",
            "arrays of strength 2",
        ),
        (
            {"levels": 2, "factors": 9, "runs": 28, "strength": 2, "count": 1, "seconds": 0.01},
            "undecided",
            "seconds = inf",
        ),
        ({"levels": 2, "factors": 1, "runs": 10**12, "count": 1}, "undecided", "Too large"),
    ],
)
def test_only_a_complete_count_gives_a_verdict(decided, keys, verdict, words):
    found = decided(**keys)
    assert (found.verdict, words in str(found), found.certificate) == (verdict, True, None), found


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "sentence"),
    [
        (FANO, "the plan is a BIBD"),
        ({**POTB, "factors": 4}, "{A} {B} {C} {D}, with those of different classes OTB"),
        ({"levels": [4, 2, 2], "runs": 8, "strength": 2}, "is an array of strength 2"),
    ],
)
def test_that_there_is_none_is_refuted_by_a_certified_plan(decided, rechecked, keys, sentence):
    found = decided(**keys, count=0)
    outcome = rechecked(found.certificate)
    assert (found.verdict, outcome.passed, sentence in str(outcome)) == ("refuted", True, True), outcome


@pytest.mark.slow
def test_a_count_is_that_of_brute_force(decided):
    points, kept = list(itertools.product(range(2), range(3))), []
    for blocks in itertools.product(*(itertools.combinations_with_replacement(points, k) for k in (1, 2))):
        plan = Plan(blocks, levels=[2, 3])
        if not any(is_isomorphic(plan, other) for other in kept):
            kept.append(plan)
    assert decided(levels=[2, 3], block_size=[1, 2], count=len(kept)).verdict == "proved"


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        (FANO, r"classes\[1\].count: missing"),
        ({**FANO, "count": -1}, "from 0"),
        ({**FANO, "count": 1, "bibd": 1}, "true or false"),
        ({**FANO, "count": 1, "block": 7}, "did you mean blocks"),
        ({**FANO, "count": 1, "runs": 20}, r"classes\[1\]: these blocks hold 21 runs"),
        ({**FANO, "count": 1, "seconds": 0}, "above 0"),
        ({"runs": 4, "count": 1}, "levels: missing"),
    ],
)
def test_a_malformed_table_is_named(decided, keys, complaint):
    with pytest.raises(InputError, match=complaint):
        decided(**keys)


@pytest.mark.slow
def test_a_file_about_designs_is_proved_and_reported(otb, tmp_path):
    path = Path(__file__).parent / "cases" / "designs.toml"
    outcome = otb("verify", "--claims", str(path), "--strict", "--out", str(tmp_path))
    assert (outcome.status, "6 claims: 6 proved" in outcome.out) == (0, True), outcome
    assert "exactly 2 BIBDs" in (tmp_path / "report.html").read_text("utf-8")
    assert otb("recheck", str(tmp_path / "certificates")).status == 0


def test_a_folder_without_certificates_is_plainly_called_so(otb, tmp_path):
    path = tmp_path / "claims.toml"
    path.write_text('[[classes]]\nid = "none"\nlevels = 2\nfactors = 3\nruns = 6\nstrength = 2\ncount = 0')
    written = otb("verify", "--claims", path, "--out", tmp_path / "out")
    assert "None of these verdicts has a certificate" in " ".join(written.err.split())
    outcome = otb("recheck", tmp_path / "out" / "certificates")
    assert (outcome.status, outcome.out) == (1, "")
    assert outcome.err.startswith("Nothing was checked: there is no certificate")
