"""Bounds, modular arithmetic and lifting, against fractions that are worked out plainly."""

import dataclasses
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import plain
from verifier import Plan, analyse, anova
from verifier.analysis.anova import fit, modular
from verifier.analysis.anova.cholesky import Cholesky
from verifier.analysis.anova.enclosure import Enclosure
from verifier.analysis.anova.variance import SumOfSquares
from verifier.analysis.efficiency import efficiency_factors
from verifier.analysis.estimability import losses
from verifier.analysis.estimability.ranks import NullSpace
from verifier.analysis.linear import exact


def random_plan(levels, factors, blocks, seed=0):
    return Plan(np.random.default_rng(seed).integers(levels, size=(blocks, 4, factors)), levels=levels)


def responses(plan, mean=0, spread=1):
    noise = np.random.default_rng(1).integers(-999, 1000, len(plan)).tolist()
    return [mean + Fraction(spread * y, 1000) for y in noise]


def parts(table):
    return [part for row in table.rows for part in (row.sequential, row.adjusted) if part]


def from_fractions(table):
    """The same table, with nothing left of the bounds."""
    return pickle.loads(pickle.dumps(table))


@given(st.integers(0, 140), st.integers(0, 140), st.randoms(use_true_random=True))
def test_products_of_any_size(left_bits, right_bits, random):
    left, right = (
        np.array([[random.randint(-(2**bits), 2**bits) for _ in range(3)] for _ in range(7)], dtype=object)
        for bits in (left_bits, right_bits)
    )
    for given_left in (left, exact.combination((1, left))):
        assert exact.product(given_left, right).tolist() == (left.T @ right).tolist()


@pytest.mark.slow
@pytest.mark.parametrize("setting", [{"FEW_SOURCES": 0}, {"FEW_SOURCES": 99}, {"WIDE_SOURCE": 0}], ids=str)
@given(plain.plans_with_models())
def test_every_way_to_a_sum_of_squares(setting, case):
    plan, effects = case
    y = np.array(responses(plan))

    def gain(effect, given):
        before, after = plain.within(plan, given), plain.within(plan, [*given, effect])
        return plain.rank(after) - plain.rank(before), plain.explained(after, y) - plain.explained(before, y)

    with pytest.MonkeyPatch.context() as patch:
        for name, value in {"FEW_COLUMNS": 0, **setting}.items():
            patch.setattr(fit, name, value)
        for i, row in enumerate(anova(plan, y, effects, pencils=True).rows[1:-2]):
            for part, rest in ((row.sequential, []), (row.adjusted, effects[i + 1 :])):
                df, ss = gain(effects[i], effects[:i] + rest)
                bounds = part.bounds
                assert bounds.low <= ss <= bounds.high < bounds.low + Fraction(1, 10**15)
                assert (part.df, part.ss, bounds.find()) == (df, ss, ss)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(3, 6, 40), (4, 3, 20), (2, 12, 24), (2, 17, 56)], ids=str)
@pytest.mark.parametrize(("mean", "spread"), [(10**9, 1), (0, 10**6)])
def test_a_table_is_printed_without_its_fractions_and_has_their_digits(shape, mean, spread, monkeypatch):
    plan = random_plan(*shape)
    table = anova(plan, responses(plan, mean, spread))
    with monkeypatch.context() as patch:
        patch.setattr(fit._Regression, "_minors", property(lambda _: pytest.fail("fractions were found")))
        printed = str(table)
    assert printed == str(from_fractions(table))
    assert all(part.bounds.low <= part.ss <= part.bounds.high for part in parts(table))


def test_bounds_that_leave_a_digit_open_give_way_to_the_fraction():
    tie = Enclosure(Fraction("0.49"), Fraction("0.51"), lambda: Fraction("0.501"))
    assert tie.decide(round) == 1
    plan = random_plan(3, 4, 20)
    y = [10**30 * int(run[0]) + y for run, y in zip(plan.runs, responses(plan), strict=True)]
    assert str(anova(plan, y)) == str(from_fractions(anova(plan, y)))
    perfect = anova(plan, plan.runs[:, 0].tolist())
    assert perfect.row("residual").sequential.bounds.high > 0
    assert (perfect.row("residual").sequential.ss, perfect.row("A").sequential.f) == (0, None)


def test_ill_conditioned_matrices_get_true_bounds_or_none():
    outcomes = set()
    for size in range(2, 16):
        X = np.array([[x**j for j in range(size)] for x in range(1, 30)], dtype=object)
        C, q = X.T @ X, X.T @ np.array([(-1) ** x * x for x in range(1, 30)], dtype=object)
        try:
            low, high = Cholesky(C, q).sequential(range(size - 1, size))
        except np.linalg.LinAlgError:
            outcomes.add("none")
        else:
            outcomes.add("bounds")
            assert low <= exact.quadratic_form(C, q) - exact.quadratic_form(C[:-1, :-1], q[:-1]) <= high
    assert outcomes == {"none", "bounds"}


def test_a_prime_that_divides_a_minor_is_passed_over():
    prime = next(modular._primes(2))
    C, q = np.array([[prime, 1], [1, 5]]), np.array([3, 10**30], dtype=object)
    found = modular.Minors(C, q, [1], [], lambda _: None)
    assert (found.explained(1), found.explained(2)) == (Fraction(9, prime), exact.quadratic_form(C, q))


@pytest.mark.slow
@pytest.mark.parametrize("prime", [2, 3, 7])
@given(plain.plans_with_models())
def test_an_unlucky_prime_changes_no_rank(prime, case):
    def found():
        result = analyse(*case)
        return result.effects, result.null_space.pivots, result.null_space.vectors

    expected = found()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "PRIME", prime)
        assert found() == expected


def with_a_block_repeated(plan):
    return Plan.from_runs(
        plan.factors, [*plan.runs[:-4], *plan.runs[:4]], plan.block_index, plan.block_labels
    )


def with_an_alias(plan):
    runs = plan.runs[:, [0, 0, *range(2, len(plan.factors))]]
    return Plan.from_runs(plan.factors, runs, plan.block_index, plan.block_labels)


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(2, 10, 14), (3, 6, 14), (4, 7, 40)], ids=str)
@pytest.mark.parametrize("spoil", [lambda plan: plan, with_a_block_repeated, with_an_alias])
def test_a_model_that_swamps_the_runs_needs_no_lift(shape, spoil, monkeypatch):
    monkeypatch.setattr(losses, "SEARCH_CELLS", 0)
    plan = spoil(random_plan(*shape, seed=3))
    result = analyse(plan)
    assert result.null_space._swamped
    found, table = result.losses, anova(plan, responses(plan))
    monkeypatch.setattr(NullSpace, "_swamp", lambda *_: False)
    lifted = analyse(plan)
    assert result.effects == lifted.effects
    assert sorted(result.null_space.vectors, key=max) == sorted(lifted.null_space.vectors, key=max)
    assert table.rows == anova(plan, responses(plan)).rows
    for loss in found[::7]:
        assert not analyse(plan, [loss.effect, *loss.partners]).effect(loss.effect).estimable_df


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_ceiling_is_the_rank_of_the_saturated_model(seed):
    plan = random_plan(2, 3 + seed // 2, 4, seed=seed)
    plan = Plan.from_runs(plan.factors, plan.runs, np.arange(len(plan)) // 2, list("abcdefgh"))
    result = analyse(plan, len(plan.factors))
    assert result.information.ceiling() == result.rank


def test_a_sum_of_squares_is_still_a_plain_record():
    part = anova(plan := random_plan(3, 4, 20), responses(plan)).row("A").sequential
    made = SumOfSquares(part.df, part.ss, f=part.f, p=part.p)
    assert (made, hash(made), repr(made)) == (part, hash(part), repr(part))
    assert [type(value) for value in dataclasses.astuple(part)] == [int, Fraction, Fraction, float]
    assert dataclasses.asdict(SumOfSquares(1, Fraction(2))) == {"df": 1, "ss": 2, "f": None, "p": None}
    with pytest.raises(dataclasses.FrozenInstanceError):
        part.ss = 0


@pytest.mark.slow
@pytest.mark.parametrize("varieties", [257, 300])
def test_more_varieties_than_a_byte_holds(varieties):
    """Two complete blocks, whose sums of squares are those of pairs."""
    plan = Plan([[[v] for v in range(varieties)]] * 2, levels=varieties)
    y = np.array(responses(plan))
    sums = y[:varieties] + y[varieties:]
    row = anova(plan, y).row("A").sequential
    assert (row.df, row.ss) == (varieties - 1, ((sums - sums.sum() / varieties) ** 2).sum() / 2)
    result = analyse(plan)
    assert (result.rank, set(result.effect("A").efficiency_factors), plan.field) == (varieties - 1, {1}, None)


@given(plain.plans_with_models())
def test_efficiency_factors_in_floats(case):
    expected = analyse(*case).effects
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(efficiency_factors, "EXACT_DF", 0)
        for found, known in zip(analyse(*case).effects, expected, strict=True):
            assert found.efficiency_factors == pytest.approx(list(map(float, known.efficiency_factors)))
            assert found.efficiency_factors.count(0) == known.efficiency_factors.count(0)


@pytest.mark.slow
def test_progress_is_told_to_the_caller_and_not_printed(capsys):
    plan, told = random_plan(3, 5, 10), []
    assert anova(plan, responses(plan), progress=told.append).row("A").sequential.ss
    assert analyse(plan, progress=told.append).losses
    assert {"sums of", "exact fractions:", "explaining loss"} <= {" ".join(m.split()[:2]) for m in told}
    assert capsys.readouterr() == ("", "")


def test_a_sum_of_squares_can_be_replaced_and_pickled():
    part = anova(plan := random_plan(3, 4, 20), responses(plan)).row("A").sequential
    assert dataclasses.replace(part) == part
    assert dataclasses.replace(part, df=7).ms == part.ss / 7
    copy = pickle.loads(pickle.dumps(part))
    assert (copy, copy.log10_p) == (part, pytest.approx(math.log10(part.p)))


def test_a_fraction_of_thousands_of_digits_has_a_repr():
    long = SumOfSquares(1, Fraction(10**5000 + 1, 3 * 10**4999))
    assert repr(long) == "SumOfSquares(df=1, ss=<about 3.3333333333333333>, f=None, p=None)"
