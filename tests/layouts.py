"""Seeded random experiments of every standard kind, with missing responses and covariates."""

import itertools
from dataclasses import dataclass, field

import numpy as np

from verifier import Factor, Plan, anova


@dataclass
class Layout:
    """Columns named by capitals are treatments, `z` and `w` are covariates, and the others are units."""

    columns: dict
    units: str = ""
    numeric: list = field(default_factory=list)

    def analysed(self, model=2):
        names = [name for name in self.columns if name.isupper()]
        coded = [np.unique(self.columns[name], return_inverse=True) for name in names]
        factors = [Factor(name, labels) for name, (labels, _) in zip(names, coded, strict=True)]
        blocks = np.zeros(len(coded[0][1]), dtype=int) if self.units else self.columns["block"]
        plan = Plan.from_runs(factors, np.column_stack([levels for _, levels in coded]), blocks)
        covariate = {name: self.columns[name] for name in "zw" if name in self.columns}
        units = (self.units, self.columns) if self.units else None
        return anova(plan, self.columns["y"], model, units=units, numeric=self.numeric, covariate=covariate)


def grid(**sizes):
    return dict(zip(sizes, np.indices(sizes.values()).reshape(len(sizes), -1), strict=True))


def shuffled(rng, groups, size):
    return np.concatenate([rng.permutation(size) for _ in range(groups)])


def latin_square(rng):
    s = rng.integers(4, 7)
    g = grid(row=s, col=s)
    return Layout(g | {"A": (rng.permutation(s)[g["row"]] + rng.permutation(s)[g["col"]]) % s}, "row*col")


def lattice_square(rng):
    s = rng.choice([3, 5])
    g = grid(rep=(s + 1) // 2, row=s, col=s)
    x, y = (g["row"] + g["col"]) % s, (g["row"] * 2 * g["rep"] + g["col"] * (2 * g["rep"] + 1)) % s
    return Layout(g | {"A": x * s + y}, "rep/(row*col)")


def row_column(rng):
    g = grid(row=rng.integers(4, 7), col=6)
    cell = shuffled(rng, g["row"].max() + 1, 6)
    return Layout(g | {"A": cell // 3, "B": cell % 3}, rng.choice(["row*col", "col+row"]))


def split_plot(rng):
    b, a, s = rng.integers(3, 5, size=3)
    g = grid(block=b, plot=a, sub=s)
    return Layout(g | {"A": np.repeat(shuffled(rng, b, a), s), "B": shuffled(rng, b * a, s)}, "block/plot")


def split_plot_by_its_treatment(rng):
    return Layout(grid(block=rng.integers(3, 5), A=3, B=rng.integers(2, 5)), "block/A")


def strip_plot(rng):
    return Layout(grid(block=rng.integers(3, 5), A=3, B=rng.integers(3, 5)), "block/(A*B)")


def split_split_plot(rng):
    return Layout(grid(block=3, A=rng.integers(2, 4), B=3, C=rng.integers(2, 4)), "block/A/B")


def nested_rows_and_columns(rng):
    g = grid(block=rng.integers(5, 8), row=2, col=rng.integers(3, 5))
    A, B = rng.integers(3, size=(2, len(g["row"])))
    return Layout(g | {"A": A, "B": B}, "block/(row*col)")


def alpha_design(rng):
    return Layout(grid(rep=3, block=5, plot=4) | {"A": shuffled(rng, 3, 20)}, "rep/block")


def split_plot_of_amounts(rng):
    g = grid(block=3, plot=3, sub=4)
    doses = np.array([0, 0.5, 2, 7.25])[shuffled(rng, 9, 4)]
    return Layout(g | {"A": g["plot"], "B": doses}, "block/plot", ["B"])


def surface(rng, runs, numeric):
    columns = dict(zip("ABCD", np.array(runs * 2).T, strict=False))
    return Layout(columns | {"block": rng.permutation(2 * len(runs)) % 3}, "", list(numeric))


def central_composite(rng):
    axial = (np.vstack([np.eye(3), -np.eye(3)]) * rng.choice([1, 1.682, 2])).tolist()
    return surface(rng, [*itertools.product([-1, 1], repeat=3), *axial, (0, 0, 0)], "ABC")


def box_behnken(rng):
    edges = [run for run in itertools.product([10, 15, 20], repeat=3) if run.count(15) in (1, 3)]
    return surface(rng, edges, "ABC")


def centre_points(rng):
    return surface(rng, [*itertools.product([1, 2], repeat=3), *[(1.5,) * 3] * 2], "ABC")


def amounts_and_categories(rng):
    return surface(rng, list(itertools.product([0, 1, 4.5], [0, 1, 2], [0, 1, 2], [5, 6])), "AD")


KINDS = [
    *(latin_square, lattice_square, row_column, split_plot, split_plot_by_its_treatment, strip_plot),
    *(split_split_plot, nested_rows_and_columns, alpha_design, split_plot_of_amounts),
    *(central_composite, box_behnken, centre_points, amounts_and_categories),
]
CASES = {
    f"{kind.__name__}-{missing}_missing-{covariates}_covariates": (kind, missing, covariates)
    for kind in KINDS
    for missing, covariates in [(0, 0), (1, 0), (3, 0), (0, 1), (2, 2)]
}


def layout(name):
    (kind, missing, covariates), rng = CASES[name], np.random.default_rng(list(name.encode()))
    made = kind(rng)
    n = len(made.columns["A"])
    made.columns |= {key: rng.normal(20, 3, n).round(2) for key in "yzw"[: 1 + covariates]}
    made.columns["y"][rng.choice(n, missing, replace=False)] = np.nan
    return made


def in_r(source):
    return "I(A^2)" if source == "curvature" else f"I({source})" if "^" in source else source
