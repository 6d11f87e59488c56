"""Estimates and their errors against what they mean, on irregular layouts.

An estimate is linear in the response, and its squared standard error quadratic. So both expectations can be
worked out in full, for any variances of the units: the estimate must be unbiased, and the squared standard
error must be unbiased for its variance.
"""

import numpy as np
import pytest

from tests import layouts
from tests.layouts import Layout, grid, shuffled


def subsamples(rng):
    return Layout(grid(block=3, A=3, sample=2), "block/A")


def pots(rng):
    return Layout(grid(A=3, pot=3, plant=2), "A:pot")


def disconnected_blocks(rng):
    g = grid(block=6, plot=3)
    return Layout(g | {"A": 2 * (g["block"] % 2) + rng.permutation(18) % 2}, "block")


def confounded_factorial(rng):
    g = grid(block=6, A=2, B=2)
    return Layout(g | {"C": (g["A"] + g["B"] + g["block"]) % 2}, "block")


def incomplete_split_plot(rng):
    """Each whole plot has two of the three levels of B, so B lies in both strata."""
    g = grid(block=5, plot=2, sub=2)
    return Layout(g | {"A": g["plot"], "B": shuffled(rng, 10, 3).reshape(10, 3)[:, :2].ravel()}, "block/plot")


def small_strip_plot(rng):
    return Layout(grid(block=4, A=2, B=2), "block/(A*B)")


def small_split_split_plot(rng):
    return Layout(grid(block=3, A=2, B=2, C=2), "block/A/B")


def whole_plots_in_a_latin_square(rng):
    g = grid(row=3, col=3, B=2)
    return Layout(g | {"A": (g["row"] + g["col"]) % 3}, "row*col")


def tangled_units(rng):
    """Nothing is regular: the groups are drawn at random, and A is given to those of `plot`."""
    plot, A = rng.integers(9, size=26), rng.permutation(9) % 2
    return Layout(
        {"day": rng.integers(3, size=26), "plot": plot, "A": A[plot], "B": rng.permutation(26) % 2},
        "day+plot",
    )


KINDS = [
    *(subsamples, pots, disconnected_blocks, confounded_factorial, incomplete_split_plot, small_strip_plot),
    *(small_split_split_plot, whole_plots_in_a_latin_square, tangled_units, layouts.latin_square),
]


def spoilt(kind, mishap, seed):
    rng = np.random.default_rng(seed)
    made = kind(rng)
    n = len(made.columns["A"])
    kept = {"a run lost": np.arange(n) != rng.integers(n), "two runs lost": np.arange(n) > 1}
    made.columns = {name: x[kept.get(mishap, slice(None))] for name, x in made.columns.items()}
    if mishap == "a covariate":
        made.columns["z"] = rng.integers(40, size=n)
    return made, rng


def estimates(made, y):
    """The differences of the first factors, and then their means: each with its squared standard error."""
    table = Layout(made.columns | {"y": y}, made.units).analysed(3)
    term = ":".join(table.plan.names[:2])
    found, means = table.differences(term).estimates, table.means(term).rows
    rows = np.array([[row.mean, row.se] for row in means], dtype=float)
    return np.hstack([[found.values, found.se**2], [rows[:, 0], rows[:, 1] ** 2]]), table


def check_expectations(made, rng):
    n = len(made.columns["A"])
    base = rng.integers(-500, 500, n)
    at_base, table = estimates(made, base)
    plan, cells = table.plan, table.plan.levels[:2]

    truth = rng.integers(-50, 50, plan.levels)
    signal = truth[tuple(plan.runs.T)] + 3 * (made.columns.get("z", np.zeros(n)) - 20)
    means = truth.reshape(np.prod(cells), -1).mean(axis=1) + 3 * (np.mean(made.columns.get("z", 0)) - 20)
    first, second = np.triu_indices(len(means), 1)
    moved = estimates(made, base + signal)[0] - at_base
    given, tested = ~np.isnan(at_base)
    assert moved[0, given] == pytest.approx(np.hstack([means[first] - means[second], means])[given])
    assert moved[1, tested] == pytest.approx(0, abs=1e-6)

    # A mean is conditional on the units that are fixed, so it is held only to the variance of the others.
    estimator, groupings = table.estimator, table.estimator.units.groupings
    above = [groupings[stage.stratum.name] for stage in estimator.solution.stages]
    for groups in groupings.values():
        variance, expected = np.zeros((2, at_base.shape[1]))
        for group in range(len(groups)):
            up, down = (estimates(made, base + sign * (groups.groups == group))[0] for sign in (1, -1))
            variance += ((up[0] - down[0]) / 2) ** 2
            expected += (up[1] + down[1]) / 2 - at_base[1]
        held = tested.copy()
        held[len(first) :] &= len(groups) == n or any(map(groups.refines, above))
        assert expected[held] == pytest.approx(variance[held], abs=1e-5)
    return given, tested


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "mishap", "errors"),
    [
        (subsamples, "two runs lost", "all"),  # they are a whole plot
        (pots, "two runs lost", "all"),
        (disconnected_blocks, "a covariate", "all"),
        (incomplete_split_plot, "nothing", "all"),
        (small_strip_plot, "a covariate", "all"),
        (small_split_split_plot, "two runs lost", "some"),
        (whole_plots_in_a_latin_square, "two runs lost", "all"),
        (tangled_units, "nothing", "some"),
    ],
    ids=lambda value: getattr(value, "__name__", value),
)
def test_estimates_and_their_squared_errors_are_unbiased(kind, mishap, errors):
    given, tested = check_expectations(*spoilt(kind, mishap, seed=0))
    assert given.all()
    assert ("all" if tested.all() else "some" if tested.any() else "none") == errors
