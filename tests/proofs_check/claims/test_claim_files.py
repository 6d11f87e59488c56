import pytest

from proofs_check import verify
from tests.browser import compiled_text, in_browser
from tests.conftest import ROOT
from tests.samples import P3, csv_of

PLAN = '[plans.P]\nlevels = 3\nblocks = ["000 111 120 201", "021 012 210 222"]\n'
CLAIM = '[[claims]]\nid = "c"\n'
EXPANDED = 'along = "100"\n'
PAIRS = [
    ('defining_words = "A^2B^2C^2"', 'defining_words = "ABC AB"'),
    ('confounded = "ABC"', 'confounded = "A"'),
    (
        'alias_classes = ["A BC", "B AC", "C AB", "AB^2 AC^2 BC^2"]',
        'alias_classes = ["A BC", "B AC", "C AB"]',
    ),
    (EXPANDED + "alias_classes = []", EXPANDED + 'alias_classes = ["A B"]'),
    ('model = 1\northogonal_classes = ["A B", "C"]', 'model = 1\northogonal_classes = ["A C", "B"]'),
    ('model = 1\northogonal_classes = ["A B C"]', 'model = 1\northogonal_classes = ["A B"]'),
    ('model = "A B"\northogonal_classes = ["A B"]', 'model = "A B"\northogonal_classes = ["A B", "A"]'),
    ('otb = [["A B", "C"]]', 'otb = [["A", "B C"]]'),
    ('not_otb = [["A", "B"]]', 'not_otb = [["A", "C"]]'),
    (EXPANDED + 'estimable = "A A:C"', EXPANDED + 'estimable = "A B"'),
    (EXPANDED + 'estimable_except = "B C B:C"', EXPANDED + 'estimable_except = "B:C"'),
    (
        EXPANDED + 'jointly_estimable = { count = 7, including = "A B C" }',
        EXPANDED + 'jointly_estimable = { count = 3, including = "B BC" }',
    ),
    (EXPANDED + "rank = 16", EXPANDED + "rank = 18"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("true", "false"), PAIRS)
def test_each_assertion_is_proved_or_refuted_with_a_certificate(otb, tmp_path, rechecked, true, false):
    file = tmp_path / "claims.toml"
    file.write_text(f'{PLAN}[[claims]]\nid = "yes"\n{true}\n[[claims]]\nid = "no"\n{false}\n')
    findings = verify(claims=file)
    assert [finding.verdict for finding in findings.values()] == ["proved", "refuted"]
    for finding in findings.values():
        assert rechecked(finding.certificate).passed
    statuses = [
        otb("verify", *flags, "--claims", file).status for flags in ([], ["--strict"], ["yes", "--strict"])
    ]
    assert statuses == [0, 1, 0]


def test_the_example():
    verdicts = {
        name: found.verdict for name, found in verify(claims=ROOT / "examples" / "claims.toml").items()
    }
    assert [name for name, verdict in verdicts.items() if verdict != "proved"] == ["final-estimable"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plan_file_lies_beside_the_claims(tmp_path, encoding):
    (tmp_path / "plan.csv").write_text(csv_of(P3))
    (tmp_path / "c.toml").write_text(f'[plans.P]\nfile = "plan.csv"\n{CLAIM}rank = 6\n', encoding)
    assert verify(claims=tmp_path / "c.toml")["c"]


@pytest.mark.slow
def test_an_authors_labels_stay_text(otb, tmp_path):
    (tmp_path / "c.toml").write_text(
        'title = "50% of <b> & $x_1$ 密"\n'
        '[plans.P]\nlevels = 2\nfactors = ["<b>", "$x_1$ {50%}"]\nblocks = ["00 11"]\n'
        f'{CLAIM}otb = [["<b>", "$x_1$ {{50%}}"]]\nestimable = "all"\nreplacement = "d_1"\n'
        '[[claims]]\nid = "d_1"\nconfounded = "<b>*$x_1$ {50%}"\n',
        "utf-8",
    )
    assert otb("verify", "--claims", tmp_path / "c.toml", "--out", tmp_path / "out").status == 0
    assert otb("recheck", tmp_path / "out").status == 0
    words = "[...document.querySelectorAll('b, mtext')].map(node => node.textContent)"
    assert in_browser(tmp_path / "out" / "report.html", words)[:2] == ["<b>", "$x_1$\xa0{50%}"]
    assert "50% of <b> & $x" in compiled_text(tmp_path / "out" / "errata.tex")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("plans = [", "not valid TOML"),
        (PLAN, "claims: missing"),
        (f"format = 2\n{PLAN}", "format: expected 1, found 2"),
        (PLAN + CLAIM, "claims[1]: expected at least one of defining_words"),
        (PLAN + CLAIM + "rnak = 6", "claims[1].rnak: unknown key"),
        (PLAN + CLAIM + 'rank = "6"', "claims[1].rank: expected a whole number, found '6'"),
        (PLAN + CLAIM + "rank = true", "claims[1].rank: expected a whole number"),
        (PLAN + CLAIM + 'otb = ["A", "B"]', "claims[1].otb: expected a list of pairs"),
        (PLAN + CLAIM + "otb = []", "claims[1].otb: expected a list of pairs"),
        (PLAN + CLAIM + 'estimable = "D"', "claims[1].estimable: cannot read the effect 'D'"),
        (PLAN + CLAIM + 'estimable = "ABC"', "the model has no ABC"),
        (PLAN + CLAIM + 'rank = 6\nplan = "Q"', "claims[1].plan: expected one of the plans P, found 'Q'"),
        (PLAN + CLAIM + 'rank = 6\nalong = "10"', "claims[1].along: the vector 10 has 2 entries"),
        (PLAN + (CLAIM + "rank = 6\n") * 2, "claims[2].id: 'c' is taken"),
        (PLAN + '[[claims]]\nid = "../c"\nrank = 6', "claims[1].id: expected letters"),
        (PLAN.replace("levels = 3", "levels = 2") + CLAIM, "plans.P.blocks: run 3 sets factor B to 2"),
        ('[plans.P]\nfile = "nowhere.csv"\n' + CLAIM, "plans.P.file: "),
    ],
)
def test_a_mistake_names_its_key(otb, tmp_path, content, message):
    (tmp_path / "claims.toml").write_text(content)
    outcome = otb("verify", "--claims", tmp_path / "claims.toml")
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


TWO_CLAIMS = """
[plans.P]
levels = 2
blocks = ["00 11", "01 10"]
[[claims]]
id = "all"
estimable = "all"
replacement = "{}"
[[claims]]
id = "other"
rank = 2
"""


@pytest.mark.parametrize("name", ["nothing", "all", "Other", ""])
def test_a_replacement_that_names_no_other_claim_is_not_offered(name, tmp_path):
    (tmp_path / "c.toml").write_text(TWO_CLAIMS.format(name))
    found = verify(claims=tmp_path / "c.toml")["all"]
    assert f"{name!r} is not the id of another claim" in found.evidence[-1]


def test_a_replacement_is_shown_as_the_choice_of_the_file(otb, tmp_path):
    (tmp_path / "c.toml").write_text(TWO_CLAIMS.format("other"))
    shown = otb("verify", "--claims", tmp_path / "c.toml", "--out", tmp_path / "out").out
    assert "the claim file's own choice of replacement: other." in shown
    pages = [page.read_text() for page in (tmp_path / "out").glob("*.*")]
    assert not any("true instead" in text.lower() for text in [shown, *pages])


@pytest.mark.parametrize(("key", "verdict"), [('response = "yield"', "refuted"), ("", "proved")])
def test_a_response_leaves_out_the_lost_runs_as_the_flag_does(tmp_path, key, verdict):
    (tmp_path / "done.csv").write_text("A,B,yield\n0,0,1.5\n0,1,2.5\n1,0,4.5\n1,1,\n")
    plan = f'[plans.done]\nfile = "done.csv"\nfactors = ["A", "B"]\n{key}\n'
    (tmp_path / "c.toml").write_text(f'{plan}[[claims]]\nid = "all"\nestimable = "all"\n')
    assert verify(claims=tmp_path / "c.toml")["all"].verdict == verdict
