"""Plans as papers print them, and the arithmetic that they are read in."""

import itertools
import math
import re
from pathlib import Path

import numpy as np
import pytest

from proofs_check import check, verify
from proofs_check.claims.claim_file import read_claim_file
from tests import plain
from tests.conftest import ROOT
from verifier import InputError, Plan, develop
from verifier.report.certificate import build

CASES = Path(__file__).parent / "cases"
GF8 = "GF(8), where x^3 + x + 1 = 0"


@pytest.fixture
def written(tmp_path):
    def write(plan, claim="model = 1\nrank = 1"):
        (tmp_path / "c.toml").write_text(
            f'[plans.p]\n{plan}\n[[claims]]\nid = "c"\nplan = "p"\n{claim}\n', "utf-8"
        )
        return tmp_path / "c.toml"

    return write


@pytest.fixture
def plan_of(written):
    return lambda plan: build(read_claim_file(written(plan)).plans["p"])


def runs_of(plan):
    return [tuple(run) for run in plan.runs.tolist()]


def test_treatments_are_one_factor(plan_of):
    plan = plan_of('treatments = [[10, 9], "9 2", [2, "control"]]\nfactors = "variety"')
    assert (plan.names, plan.factors[0].labels) == (("variety",), ("2", "9", "10", "control"))
    assert str(plan) == "2 1 | 1 0 | 0 3"


def test_a_treatment_that_never_occurs(written):
    blocks, claim = "treatments = [[1, 2], [2, 4]]", 'estimable = "all"'
    found = verify(claims=written(blocks, claim))["c"]
    assert found
    assert "the 3 that occur" in found.checked
    assert verify(claims=written(f"{blocks}\nlevels = 4", claim))["c"].verdict == "refuted"


@pytest.mark.parametrize(
    "source",
    [
        "treatments = [[0, 1, 3, 11]]",
        'treatments = ["13 1 3 -2"]\nlevels = 13',
        'blocks = ["0 1 3 11"]\nfactors = 1',
        'blocks = ["0 1 3 11"]\nfactors = "A"\nlevels = 13',
        'table = "A 0 1 3 11"\nlayout = "paper"',
    ],
)
def test_each_source_can_be_developed(plan_of, source):
    plan = plan_of(f"{source}\nmodulo = 13")
    assert plan == Plan([[[(x + i) % 13] for x in (0, 1, 3, 11)] for i in range(13)], levels=13)


@pytest.mark.parametrize(
    "source",
    [
        'table = """\nA 0   1 2 4 | inf 1 2 4\nB inf 3 6 5 | 0   6 5 3\n"""',
        'blocks = ["0∞ 13 26 45", [[inf, 0], "16", "25", "4.3"]]\nlevels = 8',
    ],
)
def test_infinity_stays_where_it_is(written, rechecked, source):
    found = verify(claims=written(f"{source}\nmodulo = 7", 'otb = [["A", "B"]]'))["c"]
    assert (found.verdict, found.scope) == ("proved", "p: 8^2, 56 runs in 14 blocks of 4")
    assert "along 11 in the integers mod 7, with ∞ fixed" in found.checked
    assert "GF(" not in str(found)
    assert "integers mod 7, with levels from 7 up fixed" in str(rechecked(found.certificate))
    found.certificate["plan"][0]["cyclic"]["modulo"] = 8
    assert rechecked(found.certificate).lines == ["reading: plan: it is not cyclic"]


def test_infinity_is_no_element_of_a_field(otb, tmp_path):
    text = (CASES / "infinity.toml").read_text()
    (tmp_path / "plan.txt").write_text(text.split('"""')[1])
    commands = [["verify", "--claims", CASES / "infinity.toml"]]
    commands += [[command, tmp_path / "plan.txt", "--along", "11"] for command in ("check", "expand")]
    for outcome in itertools.starmap(otb, commands):
        assert (outcome.status, "modulo" in outcome.err) == (2, True)
    (tmp_path / "c.toml").write_text(text.replace('along = "11"', "modulo = 3"))
    assert verify(claims=tmp_path / "c.toml")["potb"].verdict == "refuted"


def test_gf8_is_named_and_is_not_the_integers_mod_8(otb, tmp_path):
    file = CASES / "cyclic-eight.toml"
    assert verify(claims=file)["connected"].verdict == "refuted"
    outputs = [otb("verify", "--claims", file, *flags).out for flags in (["--json"], ["--out", tmp_path])]
    for output in [*outputs, (tmp_path / "report.html").read_text().replace("<sup>3</sup>", "^3")]:
        assert GF8 in output
        assert "modulo = 8" in output
    assert GF8 in otb("recheck", tmp_path / "certificates").out
    (tmp_path / "c.toml").write_text(file.read_text().replace('along = "1"', 'along = "1"\nmodulo = 8'))
    found = verify(claims=tmp_path / "c.toml")["connected"]
    assert (found.verdict, "the integers mod 8" in found.checked, "GF" in str(found)) == (
        "proved",
        True,
        False,
    )


@pytest.mark.parametrize("command", ["check", "expand"])
@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_the_plan_commands_name_the_field(otb, tmp_path, command, flags):
    (tmp_path / "p.csv").write_text("block,A\n1,0\n1,1\n1,3\n")
    outcome = otb(command, tmp_path / "p.csv", "--levels", 8, "--along", "1", *flags)
    assert GF8 in outcome.out + outcome.err


def test_an_anova_names_the_field_only_where_pencils_have_rows(otb, tmp_path):
    rows = [f"{a},{b},{(7 * a + b * b * a) % 5}" for a, b in itertools.product(range(4), repeat=2)]
    (tmp_path / "r.csv").write_text("\n".join(["A,B,y", *rows]))
    for flags in ([], ["--json"]):
        assert "GF(" not in otb("anova", tmp_path / "r.csv", *flags).out
        assert "GF(4), where x^2 + x + 1 = 0" in otb("anova", tmp_path / "r.csv", "--pencils", *flags).out


def test_a_prime_field_is_named_too(otb, written):
    assert "GF(3)" in otb("verify", "--claims", written('levels = 3\nfactors = 2\nconfound = "AB"')).out


def test_pencils_of_a_cyclic_plan_are_said_not_to_be_cyclic(written):
    """A + B is constant within these blocks mod 4, but not in GF(4)."""
    found = verify(
        claims=written('blocks = ["00 13"]\nmodulo = 4\nalong = "10"\nlevels = 4', 'confounded = "AB"')
    )
    assert "not mod 4, but over GF(4), where x^2 + x + 1 = 0" in found["c"].checked
    found = verify(claims=written('blocks = ["0∞ ∞2"]\nmodulo = 4', "rank = 1"))
    assert "over GF(5), the integers mod 5, and take ∞ as 4" in found["c"].checked


def test_short_orbits_are_announced(written):
    plan = "treatments = [[0, 1, 4], [0, 2, 8], [0, 5, 10]]\nmodulo = 15"
    full, short = (verify(claims=written(plan + more))["c"] for more in ("", "\nshort_orbits = true"))
    assert "45 blocks" in full.scope
    assert "block 3 has 5 distinct translates, repeated to make 15. To take each once, say" in full.checked
    assert ("35 blocks" in short.scope, "each taken once" in short.checked) == (True, True)


def test_developing_in_a_field(plan_of):
    plan = plan_of('treatments = [[inf, 1, 2]]\nmodulo = "GF(4)"')
    assert str(plan) == "4 1 2 | 4 0 3 | 4 3 0 | 4 2 1"


@pytest.mark.parametrize(
    ("s", "words", "vectors"), [(3, "AB^2C BCD", ["1210", "0111"]), (4, "AB^3D", ["1301"])]
)
def test_blocks_are_the_levels_of_the_confounded_pencils(plan_of, s, words, vectors):
    plan, expected = plan_of(f'levels = {s}\nfactors = 4\nconfound = "{words}"'), {}
    for run in itertools.product(range(s), repeat=4):
        expected.setdefault(tuple(plain.dot(s, list(map(int, a)), run) for a in vectors), []).append(
            list(run)
        )
    assert [block.tolist() for block in plan.blocks] == [expected[key] for key in sorted(expected)]


def sign(*levels):
    return math.prod(2 * x - 1 for x in levels)


@pytest.mark.parametrize(
    ("levels", "relation", "holds"),
    [
        (2, "ABC", lambda a, b, c, d: sign(a, b, c) == 1),
        (2, "I = −ABC = + BCD", lambda a, b, c, d: sign(a, b, c) == -1 and sign(b, c, d) == 1),
        (2, "ABC BCD AD", lambda a, b, c, d: sign(a, b, c) == sign(b, c, d) == 1),
        (2, "C = AB, D = -AB", lambda a, b, c, d: sign(c) == sign(a, b) == -sign(d)),
        (2, "ABCD = -1", lambda *run: sign(*run) == -1),
        (2, "ABC = 0", lambda a, b, c, d: (a + b + c) % 2 == 0),
        (3, "A^2BC = 1; BD", lambda a, b, c, d: (2 * a + b + c) % 3 == 1 and (b + d) % 3 == 0),
        (3, "D = A^2B", lambda a, b, c, d: d == (2 * a + b) % 3),
        (4, "A^2BD^3 = 2", lambda *run: plain.dot(4, [2, 1, 0, 3], run) == 2),
        ([2, 3, 2, 3], "-AC B^2D = 2", lambda a, b, c, d: a != c and (2 * b + d) % 3 == 2),
        ([6, 2, 2, 2], "BCD", lambda a, b, c, d: sign(b, c, d) == 1),
    ],
)
def test_a_fraction_has_the_runs_that_satisfy_its_relation(plan_of, levels, relation, holds):
    plan = plan_of(f'levels = {levels}\nfactors = 4\ndefining = "{relation}"')
    assert runs_of(plan) == [run for run in itertools.product(*map(range, plan.levels)) if holds(*run)]


def test_a_blocked_fraction(written):
    plan = 'levels = 2\nfactors = 6\ndefining = "ABCDEF"\nconfound = ["ABC"]'
    found = verify(claims=written(plan, 'confounded = "DEF"'))["c"]
    assert (found.verdict, found.scope) == ("proved", "p: 2^6, 32 runs in 2 blocks of 16")


def test_a_small_fraction_of_a_vast_factorial(plan_of):
    words = " ".join(f"X1*X{i}" for i in range(2, 60))
    assert len(plan_of(f'levels = 2\nfactors = 60\ndefining = "{words}"')) == 4


@pytest.mark.parametrize(
    ("source", "ninth"),
    [
        ('defining = "ABJ"', "J"),
        ('confound = "ABJ"', "J"),
        ('confound = "ABI"', "I"),
        ('blocks = ["000000001"]', "I"),
    ],
)
def test_default_names_leave_i_to_a_defining_relation(plan_of, source, ninth):
    assert plan_of(f"levels = 2\nfactors = 9\n{source}").names[8] == ninth


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ('levels = 2\nfactors = 4\ndefining = "ABC BCD -AD"', "defining: no run satisfies"),
        ('levels = 3\nfactors = 3\ndefining = "-ABC"', "a sign is for two-level factors"),
        ('levels = 3\nfactors = 3\ndefining = "ABC = 3"', "a level is from 0 to 2"),
        ('levels = 3\nfactors = 3\ndefining = "A:B"', "not one pencil"),
        ('levels = 2\nfactors = 3\ndefining = ""', "names no word"),
        ('levels = 2\nfactors = 3\ndefining = "AB = AB"', "both sides"),
        ('levels = 2\nfactors = 9\ndefining = "ABI"', "the factors are A, B, C, D, E, F, G, H, J"),
        ('levels = 2\nfactors = ["H", "I", "J"]\ndefining = "I = HJ"', "I is a factor here"),
        ('levels = 6\nfactors = 2\nconfound = "AB"', "confound: A:B is not one pencil"),
        ('levels = 2\nconfound = "AB"', "factors: missing"),
        ('levels = 2\nfactors = []\nconfound = "AB"', "at least one factor"),
        ('levels = 4\nfactors = 2\nconfound = "AB"\nmodulo = 4', "modulo: it does not go with confound"),
        ('levels = 2\nblocks = ["00"]\nconfound = "AB"', "exactly one of"),
        ('levels = 6\nblocks = ["0 1"]\nalong = "1"', "use modulo"),
        ('levels = 4\nblocks = ["0 inf"]', "say modulo"),
        ('treatments = [[0, 1, 3]]\nalong = "1"', "say modulo"),
        ("treatments = [[0, 1, 3]]\nshort_orbits = true", "needs modulo"),
        ("treatments = [[0, 1, 3]]\nmodulo = 7\nlevels = 9", "levels: found 9"),
        ("treatments = [[0, 1, 8]]\nmodulo = 7", "has the level 8"),
        ('treatments = [[0, 1]]\nmodulo = "7"', "modulo: expected a number"),
        ("treatments = [[1, 2, 9]]\nlevels = 4", "levels: there are 3 treatments"),
        ("treatments = [[1, 1]]", "two or more"),
        ('treatments = ["124", "235"]', 'as in "1 2 4"'),
        ('treatments = ["013"]\nmodulo = 15', "would hold one treatment"),
        ('treatments = ["1 2 | 2 3"]', "cannot read '|' in block 1"),
        ('treatments = ["(0,1) (1,1)", "(0,1) (1,2)"]', "cannot read '(0'"),
        ('treatments = ["0_1 8_1"]\nmodulo = 7', "has the level 8_1"),
        ('levels = 2\nfactors = 4\ndefining = "D = A + B + C"', "write a sum"),
        ('levels = 3\nfactors = 3\ndefining = "C = A - B"', "write a sum"),
        ('levels = 3\nfactors = 3\nconfound = "A+B+C"', "write a sum"),
        ('levels = 2\nfactors = 4\ndefining = "5 = 123"', "cannot read"),
        ('levels = 2\nblocks = ["+- 01"]', "cannot read '01'"),
        ('levels = 2\nblocks = ["+- 0+"]', "cannot read '0+'"),
        ('levels = 2\nblocks = ["(1) ab"]', "Yates labels need factors"),
        ('levels = 2\nfactors = 2\nblocks = ["(1) ac"]', "cannot read 'ac'"),
        ("treatments = [[1, 2]]\nfactors = 2", "one factor"),
        ('table = "A 0 1 | 1 0\\nB 0 1 | 0 1"\nfactors = 3', "expected 3, but the table has A and B"),
    ],
)
def test_mistakes(written, plan, message):
    with pytest.raises(InputError) as refusal:
        read_claim_file(written(plan))
    assert message in str(refusal.value)


def test_the_example(otb, tmp_path):
    assert (
        otb("verify", "--claims", ROOT / "examples" / "printed.toml", "--strict", "--out", tmp_path).status
        == 0
    )
    assert "4 passed, 0 failed" in otb("recheck", tmp_path / "certificates").out


@pytest.mark.parametrize(("name", "claims"), {"kirkman": 1, "plackett-burman": 1, "chen-sun-wu": 2}.items())
def test_a_published_result(otb, tmp_path, name, claims):
    file = ROOT / "examples" / "published" / f"{name}.toml"
    assert otb("verify", "--claims", file, "--strict", "--out", tmp_path).status == 0
    assert f"{claims} passed, 0 failed" in otb("recheck", tmp_path / "certificates").out


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("kirkman", "1 5 10", "1 5 11"),
        ("plackett-burman", "-----------", "----------+"),
        ("chen-sun-wu", "H = ABE", "H = ACD"),
    ],
)
def test_a_published_result_with_a_misprint(tmp_path, name, right, wrong):
    text = (ROOT / "examples" / "published" / f"{name}.toml").read_text("utf-8")
    (tmp_path / "c.toml").write_text(text.replace(right, wrong).replace("optimal =", "#"), "utf-8")
    assert verify(claims=tmp_path / "c.toml")[re.search('id = "(.*)"', text)[1]].verdict == "refuted"


@pytest.mark.parametrize(
    ("printed", "plain_form"),
    [
        ('levels = 2\nblocks = ["+-+ −−+", ["---"]]', 'levels = 2\nblocks = ["101 001", "000"]'),
        ('levels = [3, 2]\nblocks = ["0+ +- --"]', 'levels = [3, 2]\nblocks = ["11 20 00"]'),
        ('levels = 3\nblocks = ["00 +-"]', 'levels = 3\nblocks = ["11 20"]'),
        ('levels = 2\nfactors = 3\nblocks = ["(1) ac", "b"]', 'levels = 2\nblocks = ["000 101", "010"]'),
        ('treatments = ["(1,2,4)", "{2, 3}", "[1; 3]"]', "treatments = [[1, 2, 4], [2, 3], [1, 3]]"),
        ('treatments = ["(1) a", "(1)"]', 'treatments = [["(1)", "a"], ["(1)"]]'),
        (
            'levels = 2\nfactors = 6\ndefining = "5 = 123, I = –1246"\nconfound = "134"',
            'levels = 2\nfactors = 6\ndefining = "E = ABC, I = -ABDF"\nconfound = "ACD"',
        ),
    ],
)
def test_the_ways_of_printing_a_plan(plan_of, printed, plain_form):
    assert plan_of(printed) == plan_of(plain_form)


@pytest.mark.parametrize("table", ["A B C/+ + -/+ - +/- + +/- - -", "A + + - -/B + - + -/C - + + -"])
def test_a_small_table_of_signs(plan_of, table):
    assert str(plan_of(f'table = "{table}"'.replace("/", r"\n"))) == "110 101 011 000"


@pytest.mark.parametrize("marks", [("_1", "_2"), ("₁", "₂"), ("", "′")])
def test_mixed_differences(written, plan_of, rechecked, marks):
    blocks = '["∞ 0x 0y", "1x 2x 4x", "3x 1y 5y", "6x 2y 3y", "5x 4y 6y"]'
    spoiled = blocks.replace("5y", "6y")
    for given, verdict in ((blocks, "proved"), (spoiled, "refuted")):
        plan = f"treatments = {given.replace('x', marks[0]).replace('y', marks[1])}\nmodulo = 7"
        found = verify(claims=written(plan, "bibd = { v = 15, lambda = 1 }"))["c"]
        assert (found.verdict, rechecked(found.certificate).passed) == (verdict, True)
    assert plan_of(plan).blocks[-5].ravel().tolist() == [14, 6, 13]


def test_mixed_differences_in_a_field(plan_of):
    assert str(plan_of('treatments = ["1_a 2_b"]\nmodulo = "GF(4)"')) == "1 6 | 0 7 | 3 4 | 2 5"


@pytest.mark.parametrize(
    ("levels", "relation", "claimed", "verdict"),
    [
        (2, "-ABCD", "ABCD", "proved"),
        (2, "-ABCD", "I = -ABCD", "proved"),
        (2, "-ABCD", "D = -ABC", "proved"),
        (2, "-ABCD", "+ABCD", "refuted"),
        (2, "-ABCD", "I = ABCD", "refuted"),
        (2, "ABC -ABD", "I = -CD = ABC", "proved"),
        (2, "ABC -ABD", "I = ABC = BCD", "refuted"),
        (4, "AB^2C = 1", "A^2B^3C^2 = 2", "proved"),
        (4, "AB^2C = 1", "I = AB^2C", "refuted"),
    ],
)
def test_a_claimed_relation_has_its_signs(written, rechecked, levels, relation, claimed, verdict):
    plan = f'levels = {levels}\nfactors = 4\ndefining = "{relation}"'
    found = verify(claims=written(plan, f'defining_words = "{claimed}"'))["c"]
    assert (found.verdict, rechecked(found.certificate).passed) == (verdict, True)
    found.certificate.get("parts", [found.certificate])[0]["assertions"][0]["holds"] ^= True
    assert not rechecked(found.certificate).passed


def test_a_two_level_word_is_shown_with_its_sign(written):
    found = verify(claims=written('levels = 2\nfactors = 4\ndefining = "ABCD = 1, ABC = 1"'))["c"]
    assert "ABCD = 1 (I = -ABCD) and ABC = 1 (I = ABC)" in str(found)


@pytest.mark.parametrize(
    ("row", "factors"),
    [
        ("C 1 3 5 7 9 12", 3),
        ("C 1 2 3 4 5 6", 3),
        ("dose 10 20 30 40 50 50", 3),
        ("height 12 15 11 19 30 14", 2),
        ("u 1 2 3 4 5 6", 2),
        ("C 0 0 0 0 0 0", 2),
    ],
)
def test_no_row_of_a_table_is_dropped_in_silence(written, row, factors):
    table = f'table = "A 0 1 2 0 1 2\\nB 0 0 0 1 1 1\\n{row}"'
    found = verify(claims=written(table, f"size = {{ factors = {factors} }}"))["c"]
    assert found
    assert (f"{row.split()[0]} is not taken for a factor" in found.checked) == (factors == 2)


def test_a_treatment_in_no_block_is_named(written):
    found = verify(claims=written("treatments = [[1, 2], [2, 3]]\nlevels = 4"))["c"]
    assert "taken to be 0 to 3, with 0 in no block" in found.checked


PLOTS = "rep,row,col,A 1,1,1,0 1,1,2,1 1,2,1,1 1,2,2,2 2,1,1,0 2,1,2,2 2,2,1,0 2,2,2,1".replace(" ", "\n")
ARRAYS = f"table = '''{PLOTS}'''\n"


def rank_after(plan, *groupings):
    """The rank of the treatments after these groups, from the 0/1 matrices."""
    nuisance = np.hstack([np.equal.outer(groups, np.unique(groups)) for groups in groupings]).astype(int)
    both = np.hstack([nuisance, np.eye(plan.levels[0], dtype=int)[plan.runs[:, 0]]])
    return int(np.linalg.matrix_rank(both) - np.linalg.matrix_rank(nuisance))


def test_block_columns_that_cross_point_to_units(written):
    nested = verify(claims=written(ARRAYS + 'block = ["rep", "row", "col"]', "rank = 2"))["c"]
    assert nested.verdict == "refuted"
    advice = re.search('units = ".*"', nested.checked)[0]
    assert advice == 'units = "rep/(row*col)"'
    assert verify(claims=written(ARRAYS + advice, "rank = 2"))["c"]


@pytest.mark.parametrize(
    ("blocks", "rank"), [("[[0, 1], [0, 1]]", 0), ("[[0, 1], [1, 0]]", 1), ("[[0, 1, 2], [2, 1, 0]]", 1)]
)
def test_listed_blocks_as_rows(written, plan_of, rechecked, blocks, rank):
    plan = f'treatments = {blocks}\nunits = "row*col"'
    n = len(plan_of(plan))
    assert rank == rank_after(plan_of(plan), *np.divmod(np.arange(n), n // 2))
    for claimed in (0, 1):
        found = verify(claims=written(plan, f"rank = {claimed}"))["c"]
        assert (bool(found), rechecked(found.certificate).passed) == (claimed == rank, True)


@pytest.mark.parametrize(
    ("units", "blocks"), [("rep/row", 4), ("rep/row/col", 4), ("rep", 2), ("rep:row:col", 1)]
)
def test_nested_units_are_plain_blocks(written, units, blocks):
    assert verify(
        claims=written(f'{ARRAYS}units = "{units}"\nfactors = "A"', f"size = {{ blocks = {blocks} }}")
    )["c"]


def test_an_initial_array_is_developed_with_its_rows_and_columns(written, plan_of):
    """Only the contrast 0 − 2 − 2 + 0 and its translates are left."""
    plan = 'table = "row,col,A\\n1,1,0\\n1,2,2\\n2,1,2\\n2,2,0"\nunits = "row*col"\nmodulo = 6'
    u = np.arange(24)
    assert rank_after(plan_of(plan), u // 2, u // 4 * 2 + u % 2) == 4
    assert verify(claims=written(plan, "rank = 4"))["c"]


def test_joined_plans_are_replicates(tmp_path):
    tables = "[plans.q]\ntreatments = [[0, 1], [0, 1]]\n[plans.r]\ntreatments = [[1, 0], [1, 0]]\n"
    for units, rank in {"rep/(row*col)": 0, "row*col": 1}.items():
        joined = f'[plans.p]\nplans = ["q", "r"]\nunits = "{units}"\n'
        (tmp_path / "c.toml").write_text(f'{tables}{joined}[[claims]]\nid = "c"\nplan = "p"\nrank = {rank}')
        assert verify(claims=tmp_path / "c.toml")["c"]


def test_a_check_from_python_names_the_modulus():
    assert "the integers mod 8" in check(develop([[0, 1, 3]], 8), estimable="all").checked
