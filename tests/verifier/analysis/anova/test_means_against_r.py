"""Means, differences, coefficients, residuals and lack of fit against base R.

R's `lm` with all the units fixed gives whatever lies in the last stratum. In balanced plans, `aov` gives
the mean squares, and projections written out in full give the share of each stratum.
"""

import csv
import math
import shutil
import subprocess
from collections import defaultdict

import pytest

from tests.layouts import CASES, in_r, layout
from verifier.analysis.anova.variance import fitted_model

pytestmark = [
    pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed"),
    pytest.mark.xdist_group("R"),
]

SCRIPT = r"""
options(contrasts = c("contr.sum", "contr.poly"), warn = -1)
say <- function(case, kind, ...) {
  cat(paste(case, kind, apply(cbind(...), 1, function(x) paste(sprintf("%.17g", x), collapse = " ")),
            sep = "\t"), sep = "\n")
}
words <- function(text) strsplit(text, " ")[[1]]
pairs <- function(L) {
  two <- combn(nrow(L), 2)
  L[two[1, ], , drop = FALSE] - L[two[2, ], , drop = FALSE]
}
tested <- function(estimate, se, df) {
  cbind(estimate, se, df, p.adjust(2 * pt(-abs(estimate / se), df), "holm"))
}
cases <- read.delim("cases.tsv", colClasses = "character")
for (i in seq_len(nrow(cases))) with(cases[i, ], {
  d <- read.csv(paste0(name, ".csv"))
  for (n in words(numeric)) d[[n]] <- (2 * d[[n]] - sum(range(d[[n]]))) / diff(range(d[[n]]))
  for (n in setdiff(names(d), c("y", "z", "w", words(numeric)))) d[[n]] <- factor(d[[n]])
  treatments <- grep("^[A-Z]", names(d), value = TRUE)
  groups <- setdiff(all.vars(as.formula(paste("~", units))), treatments)
  if (grepl("plot", units)) {  # a whole plot is known by its block and its A
    units <- "block/A"
    groups <- "block"
  }
  grid <- expand.grid(lapply(d[rev(c(treatments, groups))], function(x) sort(unique(x))))
  d <- d[!is.na(d$y), ]
  for (n in intersect(c("z", "w"), names(d))) grid[[n]] <- mean(d[[n]])
  fixed <- Filter(function(term) anyDuplicated(d[strsplit(term, ":")[[1]]]) > 0,
                  labels(terms(as.formula(paste("~", units)))))
  right <- terms(reformulate(c(fixed, model)), keep.order = TRUE)
  X <- model.matrix(right, d)
  G <- model.matrix(right, grid)
  s <- svd(X)
  kept <- s$d > 1e-9 * s$d[1]
  fit <- lm(d$y ~ 0 + X)
  linear <- function(L) {
    estimable <- rowSums(abs(L - L %*% tcrossprod(s$v[, kept]))) < 1e-7
    weights <- L %*% s$v[, kept] %*% (t(s$u[, kept]) / s$d[kept])
    weights[!estimable, ] <- NA
    list(estimate = drop(weights %*% d$y), se = sqrt(rowSums(weights^2)) * sigma(fit), weights = weights)
  }
  say(name, "residuals", fitted(fit), resid(fit))
  for (term in words(terms)) {
    cell <- interaction(grid[rev(strsplit(term, ":")[[1]])])
    L <- rowsum(G, cell) / as.vector(table(cell))
    m <- linear(L)
    say(name, paste("means", term), m$estimate, m$se, m$estimate + qt(0.975, df.residual(fit)) * m$se)
    e <- linear(pairs(L))
    say(name, paste("differences", term), tested(e$estimate, e$se, df.residual(fit)))
    if (balanced == "yes") {
      table <- summary(aov(as.formula(paste("y ~", model, "+ Error(", units, ")")), d))
      U <- model.matrix(as.formula(paste("~", units)), d)
      span <- function(k) qr.fitted(qr(U[, attr(U, "assign") <= k, drop = FALSE]), t(e$weights))
      parts <- sapply(seq_along(table), function(k) {
        row <- tail(table[[k]][[1]], 1)
        upper <- if (k > max(attr(U, "assign"))) t(e$weights) else span(k)
        part <- colSums((upper - span(k - 1))^2) * row[["Mean Sq"]]
        rbind(part, part^2 / row$Df)
      })
      total <- matrix(rowSums(parts), 2)
      say(name, paste("strata", term), tested(e$estimate, sqrt(total[1, ]), total[1, ]^2 / total[2, ]))
    }
  }
  if (slopes != "") {
    e <- linear(diag(ncol(X))[match(words(slopes), colnames(X)), , drop = FALSE])
    say(name, "slopes", e$estimate, e$se)
    d$cell <- interaction(d[treatments], drop = TRUE)
    split <- anova(fit, lm(d$y ~ 0 + X + d$cell))[2, ]
    say(name, "lack of fit", split$Df, split$`Sum of Sq`, split$Res.Df, split$RSS, split$`Pr(>F)`)
  }
})
"""

SPLIT = ("split_", "strip_")
NAMES = [name for name in CASES if not name.startswith("split_plot_of_amounts")]
ONE_STRATUM = [name for name in NAMES if not name.startswith(SPLIT)]
BALANCED_SPLITS = [name for name in NAMES if name.startswith(SPLIT) and CASES[name][1:] == (0, 0)]
UNBALANCED_SPLITS = [name for name in NAMES if name.startswith(SPLIT) and CASES[name][1:] in [(1, 0), (3, 0)]]
SURFACES = [name for name in NAMES if layout(name).numeric]


def terms_of(table):
    if table.plan.names == ("A",):
        return ["A"]
    return [] if "curvature" in fitted_model(table).data.names else ["A", "B", "A:B"]


def slopes_of(table):
    plain = (row.term for row in table.coefficients().rows[1:] if "[" not in row.term)
    return list(plain) if any(factor.amounts for factor in table.plan.factors) else []


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """Our table of every case, and R's figures by case and kind."""
    folder, ours = tmp_path_factory.mktemp("R"), {}
    lines = ["name\tunits\tnumeric\tmodel\tterms\tslopes\tbalanced"]
    for name in NAMES:
        made = layout(name)
        ours[name] = table = made.analysed()
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([made.columns, *zip(*made.columns.values(), strict=True)])
        model = " + ".join(map(in_r, fitted_model(table).data.names))
        lists = (
            " ".join(made.numeric),
            model,
            " ".join(terms_of(table)),
            " ".join(map(in_r, slopes_of(table))),
        )
        lines.append(
            "\t".join([name, made.units or "block", *lists, "yes" if name in BALANCED_SPLITS else "no"])
        )
    (folder / "cases.tsv").write_text("\n".join(lines) + "\n")
    (folder / "means.R").write_text(SCRIPT)
    theirs = defaultdict(list)
    for line in subprocess.check_output(["Rscript", "means.R"], cwd=folder, text=True).splitlines():
        name, kind, figures = line.split("\t")
        theirs[name, kind].append([None if x in ("NA", "NaN") else float(x) for x in figures.split()])
    return ours, theirs


def close(rows):
    return [pytest.approx(row, rel=1e-7, abs=1e-9) for row in rows]


def pairs(table, term):
    return [[row.difference, row.se, row.df, row.p] for row in table.differences(term).rows]


@pytest.mark.slow
@pytest.mark.parametrize("name", ONE_STRATUM)
def test_means_and_differences_are_those_of_lm(both, name):
    table, theirs = both[0][name], both[1]
    for term in terms_of(table):
        means = [[row.mean, row.se, row.upper] for row in table.means(term).rows]
        expected = theirs[name, f"differences {term}"]
        if len(fitted_model(table).solution.stages) == 1:
            assert means == close(theirs[name, f"means {term}"])
            assert pairs(table, term) == close([None] * 4 if row[0] is None else row for row in expected)
        else:  # an upper stratum gives what lm cannot
            agreed = [
                (ours[:3], row[:3]) for ours, row in zip(pairs(table, term), expected, strict=True) if row[0]
            ]
            assert [ours for ours, _ in agreed] == close(row for _, row in agreed)


@pytest.mark.parametrize("name", BALANCED_SPLITS)
def test_balanced_strata_are_combined_as_satterthwaite_did(both, name):
    table, theirs = both[0][name], both[1]
    for term in terms_of(table):
        assert [row.mean for row in table.means(term).rows] == close(
            r[0] for r in theirs[name, f"means {term}"]
        )
        assert pairs(table, term) == close(theirs[name, f"strata {term}"])


@pytest.mark.parametrize("name", UNBALANCED_SPLITS)
def test_a_split_plot_that_lost_runs_keeps_the_errors_of_its_last_stratum_alone(both, name):
    table, theirs = both[0][name], both[1]
    for term in terms_of(table):
        for ours, (mean, *_) in zip(table.means(term).rows, theirs[name, f"means {term}"], strict=True):
            assert (ours.mean, ours.se) == (pytest.approx(mean), None)
        for ours, row in zip(table.differences(term).rows, theirs[name, f"differences {term}"], strict=True):
            within = name.startswith("split_plot") and (term == "B" or ours.first[0] == ours.second[0])
            assert [ours.difference, ours.se, ours.df] == pytest.approx(
                row[:3] if within else [row[0], None, None]
            )
            assert within or ours.note.endswith("is not balanced")


@pytest.mark.parametrize("name", NAMES)
def test_fitted_values_and_residuals_are_those_of_lm(both, name):
    found = both[0][name].residuals()
    assert list(map(list, zip(found.fitted, found.residuals, strict=True))) == close(
        both[1][name, "residuals"]
    )
    assert found.runs == tuple(u for u, y in enumerate(layout(name).columns["y"]) if not math.isnan(y))


@pytest.mark.slow
@pytest.mark.parametrize("name", SURFACES)
def test_coefficients_and_lack_of_fit_are_those_of_lm(both, name):
    table, theirs = both[0][name], both[1]
    rows = [row for row in table.coefficients().rows if row.term in slopes_of(table)]
    assert [[row.estimate, row.se] for row in rows] == close(theirs[name, "slopes"])
    [split] = table.lack_of_fit()
    lack, pure = split.lack_of_fit, split.pure_error
    assert [[lack.df, float(lack.ss), pure.df, float(pure.ss), lack.p]] == close(theirs[name, "lack of fit"])
