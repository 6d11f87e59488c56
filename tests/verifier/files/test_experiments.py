"""From file to table. The expected values are those of R's `lm` and `aov`, or of plain least squares."""

import pytest

from tests.verifier.files.books import CASES

SPLIT_PLOT = [("water", "p", "0.00595"), ("variety", "p", "0.0000695")]
RIGHT = {
    "centre-points": [
        ("A", "df", "1"),
        ("A", "p", "0.2798"),
        ("curvature", "df", "1"),
        ("curvature", "ss", "110.257"),
        ("residual", "df", "5"),
        ("residual", "ss", "0.958"),
    ],
    "latin-square --units row*col": [
        ("trt", "p", "0.001048"),
        ("residual", "df", "6"),
        ("residual", "ss", "0.944"),
    ],
    "split-plot --units block/plots": [*SPLIT_PLOT, ("residual", "df", "18")],
    "split-plot --units block/water": SPLIT_PLOT,
    "split-plot-book --units REP/PLOT": [("WHOLE_PLOT", "p", "0.00595"), ("SUB_PLOT", "p", "0.0000695")],
    "split-plot-book --units REP/WHOLE_PLOT": [("WHOLE_PLOT", "p", "0.00595"), ("total", "df", "35")],
    "alpha-book": [
        ("TREATMENT", "df", "11"),
        ("TREATMENT", "ss", "48.66"),
        ("residual", "df", "13"),
        ("residual", "ss", "3.70"),
    ],
    "star --model A+B+A:B": [("A:B", "p", "0.00000000066")],
    "box-behnken --numeric A,B,C": [
        ("C^2", "ss", "33.880"),
        ("residual", "df", "5"),
        ("residual", "ss", "1.044"),
    ],
    "central-composite --numeric A,B": [
        ("A", "p", "0.000000099"),
        ("B^2", "ss", "7.696"),
        ("residual", "df", "7"),
        ("residual", "ss", "0.490"),
    ],
    "covariate --response y --covariate ambient": [
        ("A:B", "p", "0.2327"),
        ("residual", "df", "8"),
        ("residual", "ss", "1.0084"),
    ],
}


def run(otb, verb, command):
    name, *flags = command.split()
    return otb(verb, CASES / f"{name}.csv", *flags)


@pytest.mark.parametrize("command", RIGHT)
def test_the_right_table(otb, command):
    found = run(otb, "anova", f"{command} --json").json
    rows = {row["source"]: row for row in found["rows"]}  # the last residual is that of the last stratum
    assert found["warnings"] == []
    for source, key, text in RIGHT[command]:
        assert f"{rows[source][key]:.{len(text.partition('.')[2])}f}" == text, (source, key)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("latin-square", '--units "row*col"'),
        ("split-plot", "--units block/plots"),
        ("split-plot-book", "--units REP/PLOT"),
        ("star --model A+B+A*B", "A:B"),
        ("box-behnken", "--numeric A,B,C"),
        ("central-composite", "--numeric A,B"),
        ("covariate --response y", "--covariate ambient"),
        ("doubled-run", "full factorial: rows 4 and 8 are the same, and N=2, P=2, K=0 is absent"),
    ],
)
def test_a_doubt_comes_first(otb, command, words):
    outcome = run(otb, "anova", command)
    assert words in (outcome.err.splitlines()[1] if outcome.status else outcome.out.splitlines()[0])


@pytest.mark.parametrize("command", ["centre-points", "box-behnken --numeric A,B,C", "alpha-book"])
def test_all_is_estimable(otb, command):
    assert run(otb, "check", f"{command} --require estimable").status == 0


def test_a_certificate_of_centre_points_is_refused_with_the_way_out(otb, tmp_path):
    command = ["check", CASES / "centre-points.csv", "--certificate", tmp_path / "evidence.json"]
    refusal = otb(*command)
    assert (refusal.status, otb(*command, *refusal.err.split()[-2:]).status) == (2, 0)


def test_along_takes_no_units(otb):
    assert "--along expands categories in blocks" in run(otb, "check", "star --along 10 --units block").err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags", "source", "p", "residual_df"),
    [
        ("mainplot-and-map", "--units rep/mainplot", "variety", "0.00134", 18),
        ("whole-plots-row-col", "--units block/water", "water", "0.572", 3),
        ("patches-on-map", "--units rep/tillage", "tillage", "0.16", 6),
        ("whole-plots-on-map", "--units block/spray --factors spray,variety", "spray", "0.648", 3),
        ("samples-named-unit", "--units block/trt", "trt", "0.706", 6),
        ("bibd-as-surface", "--block oven", "dose", "0.000136", 8),
        ("date-is-treatment", "--factors date,variety,density", "variety", "0.00333", 15),
        ("screen-with-repeats", "--order 1", "A", "6.6e-05", 4),
    ],
)
def test_the_first_advice_gives_the_right_test(otb, name, flags, source, p, residual_df):
    assert [piece["flags"] for piece in run(otb, "anova", f"{name} --json").json["advice"]] == [flags.split()]
    found = run(otb, "anova", f"{name} {flags} --json").json
    [row] = [row for row in found["rows"] if row["source"] == source]
    [residual] = [r for r in found["rows"] if (r["source"], r["stratum"]) == ("residual", row["stratum"])]
    digits = 2 if "e" in p else 3
    assert (f"{row['adjusted']['p']:.{digits}g}", residual["df"], found["warnings"]) == (p, residual_df, [])


def test_treatments_that_were_placed_at_random_on_a_map_get_no_warning(otb):
    found = run(otb, "anova", "crd-with-map --json").json
    assert (found["warnings"], found["advice"]) == ([], [])
    assert found["randomisation"].endswith("trt to single runs, without restriction.")


def test_which_measurement_is_a_covariate_is_asked_and_not_guessed(otb):
    found = run(otb, "anova", "id-as-covariate --response gain --json").json
    [warning] = found["warnings"]
    assert (found["advice"], warning.startswith("The numbers in weight1 and weight2 were")) == ([], True)
    found = run(otb, "anova", "id-as-covariate --response gain --covariate weight1 --json").json
    assert [round(row["ss"], 2) for row in found["rows"] if row["source"] == "diet"] == [77.34]
    assert found["warnings"] == []
