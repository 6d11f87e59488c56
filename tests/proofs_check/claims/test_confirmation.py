"""Certificates are checked as they are made."""

import pytest

from proofs_check import check
from proofs_check.claims import confirmation
from proofs_check.claims.assertions import balance
from proofs_check.claims.confirmation import Disagreement, confirm
from verifier import Plan, write_plan
from verifier.report import certificate

TRIANGLE = Plan(["0 1", "0 2", "1 2"], levels=3)


@pytest.fixture(autouse=True)
def _ample_time(monkeypatch):
    monkeypatch.setattr(confirmation, "SECONDS", 60)


@pytest.fixture
def _a_fault(monkeypatch):
    monkeypatch.setattr(balance, "bibd_or_fault", lambda plan: "it is said to be none")


@pytest.mark.usefixtures("_a_fault")
def test_a_wrong_verdict_is_an_error_in_python():
    with pytest.raises(Disagreement, match=r"\(bibd\): the certificate says false, but it is true"):
        check(TRIANGLE, bibd=True)


@pytest.mark.usefixtures("_a_fault")
def test_a_wrong_verdict_is_an_internal_error_of_the_command(otb, tmp_path):
    claims = tmp_path / "c.toml"
    claims.write_text(
        '[plans.p]\ntreatments = [[0, 1], [0, 2], [1, 2]]\n[[claims]]\nid = "mine"\nbibd = true'
    )
    outcome = otb("verify", "--claims", claims)
    assert (outcome.status, outcome.out) == (3, "")
    assert "rejects the certificate of mine" in " ".join(outcome.err.split())


@pytest.mark.parametrize(("name", "enough", "too_little"), [("SECONDS", 60, 0), ("MOST_ENTRIES", 6, 5)])
def test_what_is_not_cheap_is_no_disagreement(monkeypatch, name, enough, too_little):
    document = check(TRIANGLE, bibd=True).certificate
    monkeypatch.setattr(confirmation, name, enough)
    assert confirm(document, "it") is True
    monkeypatch.setattr(confirmation, name, too_little)
    assert confirm(document, "it") is False


@pytest.mark.parametrize(
    "command", ["check plan.csv", "search --levels 3 --factors 1 --blocks 3 --block-size 2 --effort 1"]
)
def test_a_wrong_certificate_of_a_plan_is_not_written(otb, monkeypatch, tmp_path, command):
    monkeypatch.chdir(tmp_path)
    write_plan(TRIANGLE, "plan.csv")
    assert otb(*command.split(), "--certificate", "right.json").status == 0
    minor = certificate._minor
    monkeypatch.setattr(certificate, "_minor", lambda *given: minor(*given) | {"determinant": 12345})
    outcome = otb(*command.split(), "--certificate", "wrong.json")
    assert (outcome.status, outcome.out) == (3, "")
    assert "wrong determinant" in outcome.err
    assert [path.name for path in tmp_path.glob("*.json")] == ["right.json"]
