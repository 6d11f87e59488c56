"""Published plans, read from their files as they are, against their published or independent answers."""

import itertools

import pytest

from verifier import Subspace, analyse, is_otb, read_plan


def rows(outcome):
    assert outcome.status == 0, outcome.err
    return {row["source"]: row for row in outcome.json["rows"]}


def assert_table(found, expected):
    """Each sum of squares is given as text, and must agree to the digits shown."""
    for source, entry in expected.items():
        df, ss = entry if isinstance(entry, tuple) else (1, entry)
        digits = len(ss.partition(".")[2])
        assert found[source]["df"] == df, source
        assert found[source]["ss"] == pytest.approx(float(ss), abs=0.51 * 10**-digits), source


def confounded(outcome):
    return [effect["name"] for effect in outcome.json["effects"] if effect["confounded_df"]]


def test_npk(otb, published):
    file = published / "npk.csv"
    assert confounded(otb("check", file, "--order", 3, "--json")) == ["NPK"]
    found = rows(otb("anova", file, "--response", "yield", "--order", 3, "--json"))
    main = {"blocks": (5, "343.2950"), "N": "189.2817", "P": "8.4017", "K": "95.2017"}
    assert_table(found, main | {"N:P": "21.2817", "N:K": "33.1350", "P:K": "0.4817"})
    assert_table(found, {"N:P:K": (0, "0"), "residual": (12, "185.2867")})
    assert (round(found["N"]["f"], 3), round(found["N"]["p"], 5)) == (12.259, 0.00437)


def test_partial_confounding(otb, published):
    file = published / "yates_partial.csv"
    effects = otb("check", file, "--order", 3, "--json").json["effects"]
    assert [effect["efficiency_factors_exact"] for effect in effects] == [["1"]] * 3 + [["3/4"]] * 4
    found = rows(otb("anova", file, "--order", 3, "--json"))
    assert_table(found, {"A": "3465.28", "B": "161170.03", "C": "278817.78", "residual": (17, "5423.28")})
    assert_table(found, {"A:B": "28.17", "A:C": "1802.67", "B:C": "11528.17", "A:B:C": "45.37"})


@pytest.mark.parametrize(
    ("flags", "spell"), [([], str), (["--block", "rep,block"], str), (["--treatment", "trt"], str.upper)]
)
def test_block_labels_that_repeat(otb, published, flags, spell):
    file = published / "cochran.factorial.txt"
    assert confounded(otb("check", file, *flags, "--order", 4, "--json")) == [spell("dnpk")]
    found = rows(otb("anova", file, *flags, "--order", 4, "--json"))
    assert_table(found, {"blocks": (3, "126.375"), "residual": (14, "339.75")})
    assert_table(found, {spell("n"): "325.125", spell("d:p"): "242"})


def test_a_third_of_three_to_the_five(otb, published):
    file = published / "chinloy.fractionalfactorial.txt"
    report = otb("check", file, "--json")
    assert (report.json["defining_words"], confounded(report)) == (["pk^2b^2m"], ["pk"])
    assert otb("check", file, "--treatment", "trt", "--json").json["defining_words"] == ["BC^2D^2E"]
    found = rows(otb("anova", file, "--model", "n p k b m n:p n:k n:b n:m", "--json"))
    assert_table(found, {"residual": (46, "20.4979")})
    found = rows(otb("anova", file, "--json"))
    assert_table(found, {"blocks": (8, "10.6223"), "residual": (30, "10.0787")})
    assert [found[term]["df"] for term in ("p:k", "k:b", "k:m", "b:m")] == [2] * 4


def test_a_confounded_pencil(otb, published):
    file = published / "ZimmermannTb11.10.txt"
    assert confounded(otb("check", file, "--json")) == ["espac*dens^2"]
    found = rows(otb("anova", file, "--response", "altura", "--json"))
    assert_table(found, {"blocks": (11, "683"), "espac": (2, "175.5"), "dens": (2, "216.5")})
    assert_table(found, {"espac:dens": (2, "21.5"), "residual": (18, "322.5")})
    assert rows(otb("anova", file, "--pencils", "--json"))["espac*dens^2"]["df"] == 0


def test_blocks_of_two(otb, published):
    report = otb("check", published / "Bff.csv", "--json")
    assert (len(confounded(report)), report.json["residual_df"]) == (28, 0)
    assert {"BCDE", "ACDF", "ABCG", "ABDH"} <= set(report.json["defining_words"])
    result = analyse(read_plan(published / "Bff.csv"))
    by_blocks = Subspace(2, [*result.defining_words.basis, "11000000", "10100000", "10010000"])
    assert (result.defining_words.dimension, result.block_words) == (4, by_blocks)


def test_minitabs_layout(otb, published):
    found = rows(otb("anova", published / "twoBlocksFactorial.csv", "--json"))
    assert_table(found, {"blocks": "57.29716", "A": "7.05074", "B": "3.58135", "C": "35.40379"})
    assert_table(found, {"A:B": "0.31379", "A:C": "163.82094", "B:C": "0.73262", "residual": (0, "0")})
    assert len(found) == 9


def test_a_header_that_is_one_field_short(otb, published):
    file, factors = published / "planor_robot.txt", ["--factors", "conc,Tact,nsoil,qsoil,Rug"]
    assert {"conc", "Tact"} <= set(confounded(otb("check", file, "--block", "plate", *factors, "--json")))
    lost = confounded(otb("check", file, "--block", "plate,col", *factors, "--order", 5, "--json"))
    assert len(lost) == 15
    assert not any("Rug" in name for name in lost)


def test_mixed_levels_without_blocks(otb, published):
    file = published / "VSGFS.csv"
    assert otb("check", file, "--order", 1, "--require", "otb").status == 0
    found = rows(otb("anova", file, "--response", "Biomass", "--order", 1, "--json"))
    assert_table(found, {"Sugar": (2, "219.1991"), "CDs": (3, "3.4920"), "residual": (60, "34.2550")})


def test_an_orthogonal_array_over_gf4(published):
    plan = read_plan(published / "L_16_4_5.oa")
    assert all(is_otb(plan, *pair) for pair in itertools.combinations("ABCDE", 2))
    result = analyse(plan)
    assert (result.resolution, result.defining_words) == (3, Subspace(4, "11100, 21010, 31001"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        *(f"anova {name}" for name in ("npk.csv", "yates_partial.csv", "Bff.csv", "twoBlocksFactorial.csv")),
        *(
            f"anova {name}.txt"
            for name in ("cochran.factorial", "chinloy.fractionalfactorial", "ZimmermannTb11.10")
        ),
        *(f"anova VSGFS.csv --order 1 --response {name}" for name in ("Biomass", "Content", "Yield")),
        "check L_16_4_5.oa",
    ],
)
def test_no_needless_warning(otb, published, command):
    verb, name, *flags = command.split()
    assert otb(verb, published / name, *flags, "--json").json["warnings"] == []
