"""Small cases of kinds that trip other tools."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from tests.samples import P3, P4, factorial
from verifier import (
    InputError,
    LimitError,
    Plan,
    Subspace,
    adjusted_ss,
    analyse,
    anova,
    expand,
    is_otb,
    limits,
    projection,
    replication,
)
from verifier.analysis.estimability import losses, words
from verifier.analysis.linear import exact

SMALL = Plan(["00 01 10", "00 01 10"], levels=2)


def sequential(table):
    return {row.source: (row.sequential.df, row.sequential.ss) for row in table.rows}


def test_a_cell_that_is_never_run():
    table = anova(SMALL, [1, 2, 4, 3, 5, 9])
    assert sequential(table) == {
        "blocks": (1, Fraction(50, 3)),
        "A": (1, Fraction(75, 4)),
        "B": (1, Fraction(9, 4)),
        "A:B": (0, 0),
        "residual": (2, Fraction(7, 3)),
        "total": (5, 40),
    }
    f = table.row("A").sequential.f
    assert table.row("A").sequential.p == pytest.approx(1 - (f / (f + 2)) ** 0.5)  # t with 2 df
    assert table.row("A:B").sequential.f is None


def test_a_saturated_half_fraction_has_no_f():
    table = anova(Plan(["001 100 010 111"], levels=2), [1, 2, 4, 9], 3)
    found = sequential(table)
    assert [found[source] for source in ("A", "B", "C", "A:B", "residual")] == [
        (1, 9),
        (1, 25),
        (1, 4),
        (0, 0),
        (0, 0),
    ]
    assert {row.sequential.f for row in table.rows} == {None}


def test_a_perfect_fit_has_no_f():
    assert anova(SMALL, [1, 2, 4, 2, 3, 5]).row("A").sequential.f is None


@pytest.mark.parametrize("gap", [None, float("nan"), np.float32("nan"), pd.NA])
def test_missing_responses_are_dropped(gap):
    table = anova(SMALL + Plan(["11"], levels=2), [1, 2, 4, 3, 5, 9, gap])
    assert (table.rows, table.missing) == (anova(SMALL, [1, 2, 4, 3, 5, 9]).rows, 1)


def test_decimals_are_exact_and_a_large_mean_costs_nothing():
    shifted = anova(SMALL, [f"1000000000000000.{y}" for y in (1, 2, 4, 3, 5, 9)])
    assert shifted.rows == anova(SMALL, [0.1, 0.2, 0.4, 0.3, 0.5, 0.9]).rows
    assert shifted.row("B").sequential.ss == Fraction(9, 400)


def test_terms_keep_their_order_and_a_lone_pencil_its_name():
    table = anova(expand(P3, "100"), range(24), "C A:B AC^2 A")
    assert [row.source for row in table.rows[1:-2]] == ["C", "A:B", "AC^2", "A"]
    with pytest.raises(InputError, match="no row 'B'"):
        table.row("B")


def test_resolution_four():
    runs = [[a, b, c, d, a ^ b ^ c, b ^ c ^ d] for a, b, c, d in factorial(2, 2, 2, 2)]
    result = analyse(Plan([runs], levels=2))
    assert {("AB", "CE"), ("AE", "BC", "DF")} <= set(result.aliases)
    assert (result.resolution, result.word_length_pattern) == (4, (0, 0, 0, 3, 0, 0))
    assert result.defining_words == Subspace(2, "111010, 011101")
    assert (result.estimable, result.d_efficiency, result.a_efficiency) == (False, 0, 0)


def test_balance_is_not_orthogonality():
    plan = Plan(["00 01 10 12 21 22"], levels=3)
    assert replication(plan, "A").tolist() == replication(plan, "B").tolist() == [2, 2, 2]
    assert not is_otb(plan, "A", "B")


def test_one_confounded_pencil():
    plan = expand(Plan(["000 012 101 110 211 021 202 220 122"], levels=3), "100")
    result = analyse(plan, 3)
    assert [effect.name for effect in result.effects if effect.confounded_df] == ["AB^2C^2"]
    assert (result.resolution, result.effect("A²BC").estimable_df) == (None, 0)
    with pytest.raises(InputError, match="ABC is not in the model"):
        analyse(plan).effect("ABC")


def test_mixed_levels_have_no_defining_words():
    result = analyse(Plan([factorial(6, 2)], levels=[6, 2]))
    assert (result.defining_words, result.rank, result.d_efficiency) == (None, 11, pytest.approx(1))
    assert repr(result) == "<Analysis: rank 11 of 11, 0 residual df>"


def test_efficiency_factors_are_fractions_only_where_they_are_rational():
    assert analyse(P3).effect("A").efficiency_factors == (1, Fraction(2, 3))
    chain = analyse(Plan(["0 1", "1 2", "2 3", "3 4"], levels=5)).effect("A").efficiency_factors
    assert [type(x) for x in chain] == [Fraction, float, Fraction, float]


def test_a_search_for_explanations_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(losses, "LISTING_CELLS", 0)
    monkeypatch.setattr(losses, "SEARCH_CELLS", 0)
    plan = Plan(["000 111 120 201 012"], levels=3)
    cut = [loss for loss in analyse(plan).losses if not loss.smallest]
    assert cut
    for loss in cut:
        alone = analyse(plan, [loss.effect, *loss.partners]).effect(loss.effect)
        assert alone.df - alone.estimable_df == loss.lost_df


def test_every_way_to_a_word_length_pattern_agrees(monkeypatch):
    V, expected = Subspace(3, "0102"), analyse(expand(P4, "0102")).word_length_pattern
    assert words.word_length_pattern(P4, V) == expected
    monkeypatch.setattr(words, "_WORK", 3000)  # too little for the words of V⊥
    assert words.word_length_pattern(P4, V) == expected
    monkeypatch.setattr(words, "_WORK", 100)
    assert words.word_length_pattern(P4, V) == words.word_length_pattern(P4) == ()


def test_a_long_wide_plan_gets_the_leading_entries(monkeypatch):
    plan = Plan([factorial(3, 3, 3, 3, 3)[:200]], levels=3)
    whole = words.word_length_pattern(plan)
    monkeypatch.setattr(words, "_WORK", 100_000)
    assert words.word_length_pattern(plan) == whole[:2]


def test_projection():
    P = projection([[1, 2], [1, 2], [0.5, 1]])
    assert (P * 9).tolist() == [[4, 4, 2], [4, 4, 2], [2, 2, 1]]
    assert not projection([[0], [0]]).any()


def test_the_unadjusted_sum_of_squares():
    plan = Plan(["0 0", "1 1"], levels=2)
    assert (adjusted_ss(plan, [1, 2, 5, 6], "A", blocks=False), adjusted_ss(plan, [1, 2, 5, 6], "A")) == (
        16,
        0,
    )


def test_a_long_product_is_exact():
    ones = np.ones((4_000_003, 2), dtype=np.int8)
    assert exact.product(ones, ones).tolist() == [[4_000_003] * 2] * 2


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: anova(SMALL, [1, 2]), "6 runs, but there are 2 responses"),
        (lambda: adjusted_ss(SMALL, [1, 2], "A"), "6 runs, but there are 2 responses"),
        (lambda: anova(SMALL, [None] * 6), "every response is missing"),
        (lambda: anova(SMALL, [float("inf")] * 6), "not a finite number"),
        (lambda: anova(SMALL, ["1e999999"] * 6), "beyond the limits"),
        (lambda: projection([1, 2]), "rows and columns"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_an_interaction_of_mixed_levels_is_otb_with_its_main_effects():
    plan = Plan([factorial(2, 3)], levels=[2, 3])
    assert (is_otb(plan, "A", "A:B"), is_otb(plan, "A:B", "B")) == (True, True)


def test_two_effects_aliased_within_blocks_only():
    result = analyse(Plan(["00 11", "01 01"], levels=2), "A B")
    assert (result.aliases, result.aliases_within_blocks) == ((), (("A", "B"),))


def test_null_vectors_are_in_lowest_terms():
    assert exact.null_basis(*exact.echelon(np.array([[2, 1, 4], [0, 0, 0]]))) == [
        {0: -1, 1: 2},
        {0: -2, 2: 1},
    ]
    assert exact.null_basis(*exact.echelon(np.array([[1, 1]]))) == [{0: -1, 1: 1}]


def test_a_search_for_explanations_that_ends_says_so(monkeypatch):
    plan = Plan(["000 111 120 201 012"], levels=3)
    listed = analyse(plan).losses
    monkeypatch.setattr(losses, "LISTING_CELLS", 0)
    sizes = [(len(loss.partners), loss.smallest) for loss in analyse(plan).losses]
    assert sizes == [(len(loss.partners), True) for loss in listed]


def test_a_model_matrix_that_is_too_large(monkeypatch):
    monkeypatch.setattr(limits, "MODEL_CELLS", 8 * 18 - 1)
    with pytest.raises(LimitError, match="runs × model df: 144"):
        analyse(P3)


def test_block_sizes_whose_common_multiple_nearly_overflows():
    sizes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47]
    plan = Plan([[[u % 2] for u in range(k)] for k in sizes], levels=2)
    ones, within = sum(k // 2 for k in sizes), sum(Fraction(k // 2 * (k - k // 2), k) for k in sizes)
    unblocked = Fraction(ones * (len(plan) - ones), len(plan))
    assert analyse(plan).effect("A").efficiency_factors == (within / unblocked,)


def test_row_spaces_are_told_apart():
    assert exact.row_space(np.array([[1, 2, 0]])) == exact.row_space(np.array([[-2, -4, 0]]))
    assert exact.row_space(np.array([[1, 2, 0]])) != exact.row_space(np.array([[1, 3, 0]]))
