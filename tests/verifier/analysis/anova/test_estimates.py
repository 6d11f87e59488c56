"""Known estimates, what is not estimable, and the arithmetic where floats alone would fail."""

import math
import pickle
from fractions import Fraction

import flint
import numpy as np
import pytest

from tests.conftest import ROOT
from tests.layouts import Layout, grid, layout
from verifier import Anova, Factor, InputError, LimitError, Plan, anova, read_experiment
from verifier.analysis.anova import regression, student
from verifier.analysis.anova.squares import upper_tail


def noise(n):
    return np.random.default_rng(n).integers(100, size=n).tolist()


def means(table, term):
    return [row.mean for row in table.means(term).rows]


def pairs(table, term):
    return {("".join(row.first), "".join(row.second)): row for row in table.differences(term).rows}


@pytest.fixture(scope="module")
def split_plot():
    trial = read_experiment(ROOT / "examples/split-plot.csv", units="block/plots", response="yield")
    return anova(trial.plan, trial.response)


def test_a_split_plot_has_an_error_for_each_kind_of_comparison(split_plot):
    assert means(split_plot, "water") == pytest.approx([33.2700, 28.2983, 34.8358], abs=5e-5)
    cells = pairs(split_plot, "water:variety")
    rows = [
        pairs(split_plot, "water")["w1", "w2"],
        pairs(split_plot, "variety")["v1", "v2"],
        cells["w1v1", "w2v1"],
    ]
    assert [(round(row.se, 4), round(row.df, 2)) for row in rows] == [
        (0.9867, 4),
        (0.2038, 18),
        (1.0330, 4.80),
    ]
    assert pairs(split_plot, "variety:water")["v1w1", "v1w2"].p == pytest.approx(cells["w1v1", "w2v1"].p)


def test_partial_confounding_moves_the_means_and_their_errors(published):
    trial = read_experiment(published / "yates_partial.csv", response="Yield")
    table = anova(trial.plan, trial.response, 3)
    assert means(table, "A:B") == pytest.approx([211.3021, 351.0729, 229.9479, 374.0521], abs=5e-5)
    errors = [(round(row.se, 4), row.df) for row in table.differences("A:B").rows[:3]]
    assert errors == [(9.6461, 17), (9.6461, 17), (8.9305, 17)]


def test_disconnected_blocks_give_only_the_differences_within_each_part():
    plan = Plan(["0 1", "0 1", "2 3", "2 3"], levels=4)
    table = anova(plan, [1, 3, 2, 6, 10, 11, 20, 25])
    assert [(row.mean, row.se, row.note) for row in table.means("A").rows] == [
        (None, None, "not estimable")
    ] * 4
    found = pairs(table, "A")
    assert {pair: row.difference for pair, row in found.items() if row.p} == {("0", "1"): -3, ("2", "3"): -3}
    assert found["0", "1"].p == pytest.approx(2 * found["0", "1"].p_unadjusted)  # the family has two pairs
    assert (found["1", "2"].difference, found["1", "2"].se, found["1", "2"].df) == (None, None, None)


def test_blocks_that_are_units_give_the_rest_against_their_own_residual():
    table = anova(Plan(["0 1", "0 1", "2 3", "2 3"], levels=4), [1, 3, 2, 6, 10, 11, 20, 25], units="block")
    assert means(table, "A") == [1.5, 4.5, 15, 18]
    between, within = (table.row("residual", name).sequential.ms for name in ("block", "within"))
    assert pairs(table, "A")["0", "2"].se ** 2 == pytest.approx((between + within) / 2)


def test_an_aliased_fraction_has_means_only_in_a_model_that_parts_them():
    plan, y = Plan(["000 011 101 110"] * 2, levels=2), noise(8)
    assert means(anova(plan, y), "A") == [None, None]
    assert pairs(anova(plan, y), "A")["0", "1"].difference is None
    assert means(anova(plan, y, 1), "A") == [sum(y[:2] + y[4:6]) / 4, sum(y[2:4] + y[6:]) / 4]
    assert [mean is not None for mean in means(anova(plan, y), "A:B:C")] == [1, 0, 0, 1, 0, 1, 1, 0]


def test_an_empty_cell_takes_away_the_margins_that_need_it():
    table = anova(Plan(["00 01 10 11"] * 2, levels=2), [1, 2, 3, None, 3, 6, 4, None])
    assert (means(table, "A"), means(table, "A:B")) == ([3, None], [2, 4, 3.5, None])


def test_a_covariate_that_goes_with_the_treatment_leaves_no_difference():
    table = anova(Plan(["0 0 1 1"], levels=2), [1, 2, 5, 7], covariate={"z": [3, 3, 4, 4]})
    assert pairs(table, "A")["0", "1"].note == "not estimable"
    assert [row.estimate for row in table.coefficients().rows] == [3.75, None]


def test_a_covariate_has_the_slope_of_each_stratum_as_in_the_table():
    made = Layout(grid(block=6, A=2, B=2) | {"y": noise(24), "z": noise(25)[1:]}, "block/A")
    table = made.analysed()
    for term in "AB":
        assert pairs(table, term)["0", "1"].p == pytest.approx(table.row(term).adjusted.p)


@pytest.mark.parametrize(
    ("y", "units", "note"),
    [
        ([1, 2, None, None], None, "the model has no residual df"),
        ([1, 2, 1, 2], None, "the model has no residual variation"),
        ([1, 2, 4, 9], "A", "the stratum A has no residual df"),
    ],
)
def test_without_a_residual_there_is_no_error(y, units, note):
    [row] = anova(Plan(["0 1 0 1"], levels=2), y, units=units).differences("A").rows
    assert (row.difference < 0, row.se, row.df, row.p, row.note) == (True, None, None, None, note)


def test_plots_count_equally_however_many_samples_they_have():
    table = anova(Plan(["0 0 0 1", "0 1 1"], levels=2), [1, 2, 3, 10, 4, 11, 13], units="block/A")
    [row] = table.differences("A").rows
    assert (means(table, "A"), row.se, row.note) == ([3, 11], None, "the stratum block:A is not balanced")


def test_a_variance_that_comes_out_negative_is_not_given():
    g = grid(block=3, A=2, B=2)
    y = 100 * (-1) ** (g["A"] + g["B"]) * g["block"] + np.array(noise(12)) // 10
    [row, _] = Layout(g | {"y": y}, "block/(A*B)").analysed().means("A").rows
    assert (row.se, row.note) == (None, "the mean squares give a variance that is not positive")


def test_a_difference_that_the_model_rules_out_has_no_test():
    table = anova(Plan(["00 01 10 11"] * 2, levels=2), noise(8), "A A:B")
    assert (pairs(table, "B")["0", "1"].p, pairs(table, "B")["0", "1"].note) == (
        None,
        "the model makes them equal",
    )


def test_centre_points_speak_only_for_the_centre():
    runs = [(0, 0), (0, 2), (2, 0), (2, 2), (1, 1), (1, 1)]
    table = anova(Plan([runs], levels=3), [1, 3, 5, 11, 20, 22], numeric="A,B")
    assert (means(table, "A"), means(table, "B")) == ([2, 21, 8], [3, 21, 7])
    assert means(table, "A:B") == [1, None, 3, None, 21, None, 5, None, 11]
    estimates = {row.term: row.estimate for row in table.coefficients().rows}
    assert estimates == {"intercept": 21, "A": 3, "B": 2, "curvature": -16, "A:B": 1}


def test_slopes_that_differ_by_level_add_up_to_nothing():
    table = anova(Plan(["00 10 01 11 02 12"], levels=[2, 3]), [0, 2, 0, 4, 0, 12], numeric="A")
    estimates = {row.term: row.estimate for row in table.coefficients().rows}
    assert estimates == {"intercept": 3, "A": 3, "A:B[0]": -2, "A:B[1]": -1, "A:B[2]": 3}


@pytest.mark.parametrize("s", [4, 9])
def test_pencils_make_up_the_means_of_their_cells(s):
    y = np.array(noise(2 * s * s)).reshape(2, -1)
    table = anova(Plan([list(np.ndindex(s, s))] * 2, levels=s), y.ravel().tolist(), pencils=True)
    assert means(table, "A:B") == y.mean(axis=0).tolist()


def test_a_polynomial_too_ill_conditioned_for_floats_keeps_its_digits():
    amounts = [*range(30), 10**4]
    plan = Plan.from_runs([Factor("x", amounts, amounts=amounts)], np.arange(31)[:, None], np.zeros(31, int))
    y = noise(31)
    table = anova(plan, y, "x " + " ".join(f"x^{k}" for k in range(2, 10)))
    X = flint.fmpq_mat([[flint.fmpq(2 * x - 10**4, 10**4) ** k for k in range(10)] for x in amounts])
    inverse = (X.transpose() * X).inv()
    beta = inverse * X.transpose() * flint.fmpq_mat(31, 1, y)
    for k, row in enumerate(table.coefficients().rows):
        assert row.estimate == pytest.approx(float(beta[k, 0]), rel=1e-14)
        assert row.se**2 == pytest.approx(
            float(inverse[k, k]) * table.row("residual").sequential.ms, rel=1e-8
        )
    at_5 = flint.fmpq_mat([[X[5, k] for k in range(10)]])
    leverage = float((at_5 * inverse * at_5.transpose())[0, 0])
    assert table.means("x").rows[5].se ** 2 == pytest.approx(leverage * table.row("residual").sequential.ms)


def test_two_near_points_far_from_the_others_keep_the_digits_of_their_difference():
    amounts = [-(10**6), -(10**6) + 1, *range(6), 10**6, 10**6 + Fraction(1, 1000)]
    plan = Plan.from_runs([Factor("x", amounts, amounts=amounts)], np.arange(10)[:, None], np.zeros(10, int))
    table = anova(plan, [None, None, *noise(6), None, None], 1)
    slope, step = table.coefficients().rows[1], 0.001 / 1_000_000.0005
    last = table.differences("x").rows[-1]
    assert (-last.difference, last.se) == pytest.approx((slope.estimate * step, slope.se * step), rel=1e-10)


@pytest.mark.parametrize("unit", [Fraction(1), Fraction(1, 10**90), Fraction(10**70)])
def test_a_small_difference_beside_a_huge_one_keeps_its_digits(unit):
    y = [unit * x for x in (0, 10**20, 10**20 + 1, 2, 10**20 + 1, 10**20 + 6)]
    row = pairs(anova(Plan(["0 1 2"] * 2, levels=3), y), "A")["1", "2"]
    assert (row.difference, row.se) == (
        float(-3 * unit),
        pytest.approx(math.sqrt(13 / 6) * unit, abs=0, rel=1e-9),
    )


def test_equal_means_differ_by_exactly_nothing():
    plan = Plan(["0 1", "1 2", "0 2", "0 1 2"], levels=3)
    row = pairs(anova(plan, [1, 1, 2, 7, 2, 7, 3, 3, 1]), "A")["0", "1"]
    assert (row.difference, row.p) == (0, 1)


@pytest.mark.parametrize("df", [1, 2, 7, 298, 10**5])
def test_the_tail_of_t_is_that_of_ball_arithmetic(df):
    ts = [0.001, 0.7, 1.7, 1.8, 4, 50, 877, 1e30]
    expected = [float(upper_tail(Fraction(t) ** 2, 1, df).ln()) for t in ts]
    assert student.log_p(np.array(ts), np.full(len(ts), float(df))) == pytest.approx(expected, rel=1e-8)


def test_the_critical_t_leaves_a_twentieth():
    df = np.array([0.05, 0.9, 4.8, 1e6])
    assert np.exp(student.log_p(student.critical_t(df), df)) == pytest.approx(0.05, rel=1e-8)


def test_each_stratum_has_its_own_lack_of_fit():
    table = layout("split_plot_of_amounts-0_missing-0_covariates").analysed()
    whole = Layout(layout("split_plot_of_amounts-0_missing-0_covariates").columns, "block/plot").analysed()
    [split] = table.lack_of_fit()
    assert (split.stratum, split.pure_error) == ("within", whole.row("residual", "within").sequential)
    dosed = Layout(grid(block=3, A=4, B=2) | {"y": noise(24)}, "block/A", ["A"]).analysed()
    assert [(s.stratum, s.lack_of_fit.df, s.pure_error.df) for s in dosed.lack_of_fit()] == [
        ("block:A", 1, 6),
        ("within", 2, 8),
    ]


def test_pure_error_needs_repeats_and_has_a_limit(monkeypatch):
    assert anova(Plan(["0 1 2 3"], levels=4), noise(4), 1, numeric="A").lack_of_fit() == ()
    table = anova(Plan(["0 1 2 3 3"], levels=4), noise(5), 1, numeric="A")
    monkeypatch.setattr(regression, "PURE_ERROR_TREATMENTS", 4)
    assert table.lack_of_fit()[0].pure_error.df == 1
    monkeypatch.setattr(regression, "PURE_ERROR_TREATMENTS", 3)
    with pytest.raises(LimitError, match="distinct treatments"):
        table.lack_of_fit()


@pytest.mark.parametrize(
    ("term", "cause"),
    [
        ("D", "the factors are A, B, C"),
        ("AB^2", "whole terms"),
        ("C", "no term"),
        ("A,B", "one at a time"),
        ("", "whole"),
        (0, "such as"),
    ],
)
def test_means_of_what_is_no_term_are_refused(term, cause):
    with pytest.raises(InputError, match=cause):
        anova(Plan(["000 111 222 012"], levels=3), noise(4), "A B").means(term)


def test_a_table_keeps_its_estimates_through_a_pickle_and_has_none_without_data(split_plot):
    assert pickle.loads(pickle.dumps(split_plot)).means("water") == split_plot.means("water")
    with pytest.raises(InputError, match="no data"):
        Anova(split_plot.rows, split_plot.plan, 0, ()).means("water")
