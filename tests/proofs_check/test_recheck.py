import copy
import itertools
import json
import shutil
import subprocess
import sys
from functools import cache, reduce
from operator import getitem

import pytest
from hypothesis import given

from proofs_check import recheck, verify
from tests import plain
from tests.samples import P3
from verifier import Field, Plan, analyse
from verifier.report.certificate import Part, analysis_certificate, certificate, certificate_text, joined


def strength_certificate(blocks, t, holds, levels=2):
    return certificate(
        [Part(Plan(blocks, levels=levels))], [{"kind": "strength", "strength": t, "holds": holds}]
    )


@cache
def genuine(claim_id):
    if claim_id == "GF(4)":
        return analysis_certificate(analyse(Plan(["00 12 23", "31 11"], levels=4), along="12"), otb=True)
    if claim_id == "mixed":
        return analysis_certificate(analyse(Plan(["00 11 12", "02 01 10"], levels=[2, 3])), otb=False)
    if claim_id == "two plans":
        return joined([genuine("GF(4)"), strength_certificate(["000 011", "101 110"], 2, True)])
    if claim_id == "thm-4.2b-ii":  # spares the sweep that the claim's other methods need
        from proofs_check.paper.theorems import theorems

        return theorems()[claim_id].checks["exact"](None).certificate
    return verify(claim_id)[claim_id].certificate


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("certificates") / "certificate.json"

    def run(document, **options):
        path.write_text(certificate_text(document))
        assert json.loads(path.read_text()) == document
        return recheck.check(path, **options)

    return run


@pytest.mark.parametrize("s", [2, 4, 5, 8, 9, 27])
def test_its_fields_are_the_same_fields(s):
    assert recheck.field_tables(s, Field(s).characteristic, list(Field(s).modulus)) == plain.arithmetic(s)


@given(plain.plans_with_models())
def test_it_confirms_any_analysis(check, case):
    result = analyse(*case)
    outcome = check(analysis_certificate(result, otb=True))
    assert outcome.passed, outcome
    assert f"has rank {result.rank} of {result.model_df} " in outcome.lines[1]
    for effect in result.effects:
        assert (
            effect.estimable or f"{effect.name} ({effect.estimable_df} of {effect.df} df)" in outcome.lines[1]
        )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim_id", "derived"),
    [
        ("thm-5.1-plan", "up to 2 factors has rank 16 of 18 after blocks; not estimable: B (1 of 2 df), C"),
        ("thm-5.4-plan", "includes {A, B, C, D, E, F} and is estimable with the rest absent has 24 effects"),
        ("thm-5.5", "with any 6 more blocks of 4 the rank is at most 68, so at most 34 of its 36 effects"),
        ("thm-5.4-classes", "it is false that the effects fall into the classes {"),
        ("thm-5.4-classes", "AB^2 is listed more than once"),
        ("thm-5.4-classes", "AB is left out"),
        ("thm-5.5-classes", "A and DE^2 are not orthogonal"),
        ("thm-5.5-aliases", "C and DE^2 are not aliased"),
        ("thm-5.3-classes", "with those of different classes OTB."),
        ("start-P5-words", "BC^2E^2 is not constant "),
        ("start-P5-aliases", "DE^2 is constant within every block"),
        ("start-P-graph", "A is not orthogonal to B through"),
        ("thm-4.2b-ii", "for V = <11>; they are still aliased in the expansion"),
        ("fewest-blocks-3^3", "no plan in fewer blocks of up to 4 runs does that, for it has at most 15 df"),
        ("mixed", "The plan has 6 runs in 2 blocks of 3."),
    ],
)
def test_it_says_what_it_derived_and_not_what_it_was_told(check, claim_id, derived):
    outcome = check({**genuine(claim_id), "claim": {"id": "the moon is cheese"}})
    assert (outcome.passed, derived in str(outcome), "cheese" in str(outcome)) == (True, True, False), outcome


A = ("assertions", 0)
STRENGTH = ("parts", 1, *A)
SPOILED = [
    ("two plans", ("version",), 1, "malformed"),
    ("two plans", ("version",), 4, "format"),
    ("two plans", ("parts",), [], "no part"),
    ("two plans", ("parts", 1), {}, "malformed"),
    ("two plans", ("parts", 1, "matrices"), [], "part 2, reading: malformed"),
    ("two plans", ("parts", 1, "assertions"), [], "part 2, reading: there is no assertion"),
    ("two plans", ("parts", 1, "fields", 0, "prime"), 3, "part 2, reading: field"),
    ("two plans", ("parts", 0, *A, "rank"), 1, "part 1, assertion 1 (rank)"),
    ("two plans", ("parts", 1, "plan", 0, "blocks", 0, 0, 2), 1, "part 2, assertion 1 (strength)"),
    ("two plans", ("parts", 1, "factors", 2, "levels"), 4, "says true"),
    ("two plans", (*STRENGTH, "holds"), False, "says false"),
    ("two plans", (*STRENGTH, "strength"), 3, "says true"),
    ("two plans", (*STRENGTH, "strength"), 4, "out of range"),
    ("two plans", (*STRENGTH, "strength"), 0, "out of range"),
    ("thm-5.1-plan", ("version",), 2, "malformed"),
    ("thm-5.1-plan", A, {"kind": "strength", "strength": 1, "holds": True}, "needs version 2"),
    ("thm-5.1-plan", ("version",), 4, "format"),
    ("thm-5.1-plan", ("format",), "other", "format"),
    ("thm-5.1-plan", ("assertions",), [], "no assertion"),
    ("thm-5.1-plan", ("plan",), [], "no blocks"),
    ("thm-5.1-plan", ("fields",), [], "field"),
    ("thm-5.1-plan", ("factors", 1, "name"), "A", "not distinct"),
    ("thm-5.1-plan", ("plan", 0, "blocks", 0), [], "a block is empty"),
    ("thm-5.1-plan", ("plan", 0, "blocks", 0, 1), [1, 1], "wrong length"),
    ("thm-5.1-plan", ("plan", 0, "blocks", 0, 1, 1), 3, "plan: 3 is out of range"),
    ("thm-5.1-plan", ("plan", 0, "blocks", 0, 1, 1), -1, "plan: -1 is out of range"),
    ("thm-5.1-plan", ("plan", 0, "blocks", 0, 1, 1), 1.0, "out of range"),
    ("thm-5.1-plan", ("plan", 0, "blocks", 0, 1, 1), 0, "minor"),
    ("thm-5.1-plan", ("plan", 0, "along"), [[1, 0, 0], [2, 0, 0]], "dependent"),
    ("thm-5.1-plan", ("plan", 0, "along"), [[1, 0, 0]] * 20, "too many runs"),
    ("thm-5.1-plan", (*A, "kind"), "trust-me", "unknown kind"),
    ("thm-5.1-plan", (*A, "rank"), 18, "minor: its size"),
    ("thm-5.1-plan", (*A, "estimable_df", 1), 2, "estimable df"),
    ("thm-5.1-plan", (*A, "model", 1), [1, 0, 0], "repeats an effect"),
    ("thm-5.1-plan", (*A, "model", 1), [0, 2, 0], "leading 1"),
    ("thm-5.1-plan", (*A, "model", 3), {"term": [0, 1]}, "effects overlap"),
    ("thm-5.1-plan", (*A, "minor", "determinant"), 5, "wrong determinant"),
    ("thm-5.1-plan", (*A, "minor", "determinant"), 0, "minor"),
    ("thm-5.1-plan", (*A, "minor", "prime"), 49, "not prime"),
    ("thm-5.1-plan", (*A, "minor", "rows"), [[0, 1]], "not square"),
    ("thm-5.1-plan", (*A, "minor", "rows"), [[0, 1]] * 16, "wrong determinant"),
    ("thm-5.1-plan", (*A, "minor"), None, "malformed"),
    ("thm-5.1-plan", (*A, "null_vectors"), [], "no basis"),
    ("thm-5.1-plan", (*A, "null_vectors", 0), [], "no basis"),
    ("thm-5.1-plan", (*A, "null_vectors", 0, -1, 1), 0, "no basis"),
    ("thm-5.1-plan", (*A, "null_vectors", 1, 0, 1), 77, "number 2 is not constant"),
    ("GF(4)", ("fields", 0, "modulus"), [1, 0, 1], "not irreducible"),
    ("GF(4)", ("fields", 0, "modulus"), [1, 1], "does not fit"),
    ("GF(4)", ("fields", 0), {"order": 4, "prime": 4, "modulus": [1, 0]}, "not prime"),
    ("GF(4)", ("assertions", 1, "holds"), True, "assertion 2 (otb)"),
    ("mixed", (*A, "model", 2), {"term": [1, 0]}, "in order"),
    ("mixed", (*A, "model", 2), [1, 1], "none in common"),
    ("start-P5-words", (*A, "holds"), True, "says true, but it is false"),
    ("start-P5-words", (*A, "holds"), 0, "says 0"),
    ("thm-5.1-classes", (*A, "classes", 0), [[1, 0, 0]], "says true"),
    ("thm-5.1-classes", (*A, "classes", 0), [[1, 1, 1]], "not in the model"),
    ("thm-5.1-classes", (*A, "relation"), "alias", "says true"),
    ("thm-5.1-classes", (*A, "relation"), "friendly", "unknown relation"),
    ("thm-5.4-plan", ("assertions", 1, "most"), 27, "it gives 24"),
    ("thm-5.4-plan", ("assertions", 1, "including", 0), [1] * 6, "not in the model"),
    ("thm-5.4-plan", ("assertions", 1, "over"), "some subsets", "unknown enumeration"),
    ("thm-5.5", (*A, "at_most"), 67, "wrong bound"),
    ("thm-5.1-plan", (*A, "kind"), "fewest-blocks", "does not rule out fewer"),
    ("thm-5.2", (*A, "kind"), "fewest-blocks", "does not rule out fewer"),
    ("thm-4.2b-ii", (*A, "along"), [[1, 0]], "not of one class"),
    ("thm-4.2b-ii", (*A, "along"), [], "not of one class"),
    ("thm-4.2b-ii", (*A, "along"), [[1, 2]], "separates"),
    ("thm-4.2b-ii", (*A, "effects", 0), {"term": [0]}, "must be pencils"),
    ("thm-4.2b-ii", ("plan", 0, "blocks"), [[[0, 0]]], "miss a level"),
    ("thm-4.2b-ii", ("plan", 0, "blocks", 0, 2), [2, 1], "not aliased in the plan"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("claim_id", "place", "value", "step"), SPOILED)
def test_a_spoiled_certificate_fails_with_the_step_named(check, claim_id, place, value, step):
    document = copy.deepcopy(genuine(claim_id))
    assert check(document).passed
    reduce(getitem, place[:-1], document)[place[-1]] = value
    outcome = check(document)
    assert (outcome.passed, step in outcome.lines[0]) == (False, True), outcome


def test_a_time_out_never_passes(check):
    outcome = check(genuine("start-P5-words"), timeout=0)
    assert (outcome.passed, "time-out" in outcome.lines[0]) == (False, True)


def test_exit_statuses(otb, tmp_path):
    assert (otb("recheck", tmp_path).status, otb("recheck", tmp_path / "nowhere").status) == (1, 2)
    (tmp_path / "good.json").write_text(certificate_text(analysis_certificate(analyse(P3), otb=False)))
    assert otb("recheck", tmp_path, "--json").json["passed"]
    assert "label are not checked" in otb("recheck", tmp_path).out
    (tmp_path / "bad.json").write_text("{")
    assert otb("recheck", tmp_path).status == 1


def test_it_runs_alone(tmp_path):
    shutil.copy(recheck.__file__, tmp_path)
    (tmp_path / "good.json").write_text(certificate_text(genuine("thm-4.2b-ii")))
    for names, status in [(["good.json"], 0), (["missing.json", "good.json"], 1)]:
        done = subprocess.run(
            [sys.executable, "-I", "-S", "recheck.py", *names], cwd=tmp_path, capture_output=True
        )
        assert (done.returncode, b"ok     good.json" in done.stdout) == (status, True)
        assert b"label are not checked" in done.stdout


def rank_certificate(blocks, model=2, changes=(), **options):
    document = analysis_certificate(analyse(Plan(blocks, **options), model), otb=False)
    document["assertions"][0].update(changes)
    return document


def test_a_singular_minor_has_no_determinant_of_one(check):
    minor = {"columns": [0, 1], "rows": [[0, 1], [0, 1]], "prime": 5, "determinant": 1}
    assert "wrong determinant" in str(check(rank_certificate(["00 10 01"], 1, {"minor": minor}, levels=2)))


@pytest.mark.parametrize(
    ("blocks", "fewest"), [(["0 1", "1 2"], True), (["0 1", "1 2", "0 2"], False), (["0 1 2", "0 1"], False)]
)
def test_the_count_for_fewest_blocks_is_sharp(check, blocks, fewest):
    assert check(rank_certificate(blocks, 1, {"kind": "fewest-blocks"}, levels=3)).passed == fewest


def test_one_more_block(check):
    more = {"kind": "extension", "blocks": 1, "block_size": 2, "at_most": 2}
    found = check(rank_certificate(["0 1"], 1, more, levels=3)).lines[1]
    assert found.startswith(
        "With other effects absent, the model of all effects of up to 1 factor has rank 1 of 2"
    )
    assert found.endswith(
        "1 more block of 2 the rank is at most 2, so at most 1 of its 1 effect can be estimable."
    )


def test_a_class_is_joined_by_any_one_link(check):
    """A and C are OTB, but B is tied to both, and the three have two df."""
    document = rank_certificate(["000 110", "000 011", "000 000"], 1, levels=2)
    for order in itertools.permutations(document["assertions"][0]["model"]):
        most = {
            "model": list(order),
            "including": [],
            "over": "all subsets of each orthogonal class",
            "most": 2,
        }
        assert check({**document, "assertions": [{"kind": "most-estimable", **most}]}).passed


def test_its_sentences_name_the_effects(check):
    assert "A*lime (0 of 1 df)" in str(
        check(rank_certificate(["00 11", "01 10"], levels=2, names=["A", "lime"]))
    )
    assert "{B, BC}" in str(check(genuine("thm-5.1-classes")))


def test_effects_of_two_classes_are_no_counterexample(check):
    document = copy.deepcopy(genuine("thm-4.2b-ii"))
    document["assertions"][0]["along"] = [[0, 1]]
    assert "not of one class" in str(check(document))


def test_a_plan_of_too_many_runs(check, monkeypatch):
    document = rank_certificate(["0 1", "1 2"], 1, levels=3)
    monkeypatch.setattr(recheck, "MOST_RUNS", 4)
    assert check(document).passed
    monkeypatch.setattr(recheck, "MOST_RUNS", 3)
    assert "too many runs" in str(check(document))


@pytest.mark.parametrize(
    ("blocks", "levels", "t", "holds", "fewest"),
    [
        (["000 011", "101 110"], 2, 2, True, True),
        (["000 011", "101 110"], 2, 1, True, False),
        (["000 011", "101 110"], 2, 3, False, False),
        (["000 011 101 110"] * 2, 2, 2, True, False),
        (["000 011 101 110 000"], 2, 2, False, False),
        (["000 011 100 111"], 2, 2, False, False),  # only the last pair fails
        (["00 11 02 10 01 12"], [2, 3], 1, True, True),  # the least common multiple, not the largest
        (["00 11 02 13"] * 2, [2, 4], 1, True, False),  # nor the product
        (["00 11"], 3, 1, False, False),  # equally often, but for a level that never comes
    ],
)
def test_strength(check, blocks, levels, t, holds, fewest):
    outcome = check(strength_certificate(blocks, t, holds, levels))
    assert outcome.passed, outcome
    assert ("is an array" in outcome.lines[1], "has fewer" in outcome.lines[1]) == (holds, fewest)
    assert not check(strength_certificate(blocks, t, not holds, levels)).passed


def test_joining_keeps_version_1_where_it_is_enough():
    whole = genuine("GF(4)")
    rank, otb = whole["assertions"]
    halves = [{**whole, "assertions": [rank, rank], "claim": "a label"}, {**whole, "assertions": [otb, rank]}]
    assert (joined(halves), whole["version"]) == (whole, 1)
    assert halves[0]["assertions"] == [rank, rank]
    assert strength_certificate(["0 1"], 1, True)["version"] == 2
    with pytest.raises(ValueError, match="no certificate"):
        joined([])


def test_the_lines_of_joined_certificates_are_those_of_each_plan_in_turn(check):
    each = [genuine("GF(4)"), strength_certificate(["0 1"], 1, True), genuine("mixed")]
    together = joined([joined(each[:2]), *each])
    assert (together["version"], len(together["parts"])) == (2, 3)
    assert check(together).lines == [line for document in each for line in check(document).lines]
