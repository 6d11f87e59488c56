"""Identities in sympy: counts as expressions in s and t, and statements on a generic plan."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy.polys.solvers import solve_lin_sys

from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods.incidences import Generic, generic_block, polynomial_array
from proofs_check.methods.situation import Position, Situation
from proofs_check.methods.statements import (
    AliasRule,
    CountLemma,
    Criterion,
    Equation,
    Identity,
    cases_at,
    first_false,
)
from verifier.analysis.exact import Matrix
from verifier.analysis.relations import is_matching
from verifier.report.text import listing

s, t = sympy.symbols("s t", integer=True, positive=True)


class _Stratum(NamedTuple):
    """A typical (α, β), how many are like it, and whether some v has (a′v, b′v) = (α, β)."""

    alpha: Any
    beta: Any
    cells: Any
    reached: bool


def _positions() -> dict[str, tuple[Position, list[_Stratum]]]:
    """The five ways in which a and b can stand to V. c, u and w stand for unrelated nonzero elements."""
    field, c, u, w = sympy.field("c u w", sympy.QQ)
    zero = field.zero

    def axes(alpha_free: bool, beta_free: bool) -> list[_Stratum]:
        return [
            _Stratum(zero, zero, 1, True),
            _Stratum(w, zero, s - 1, alpha_free),
            _Stratum(zero, u, s - 1, beta_free),
            _Stratum(w, u, (s - 1) ** 2, alpha_free and beta_free),
        ]

    line = [
        *axes(False, False)[:3],
        _Stratum(c * u, u, s - 1, True),
        _Stratum(w, u, (s - 1) * (s - 2), False),
        _Stratum(u / c, u, 0, False),  # counted among the last, but a slip of c for 1/c would pick these
    ]
    return {
        "a and b in V⊥": (Position(s, t, True, True, True, (zero, c)), axes(False, False)),
        "only a in V⊥": (Position(s, t, True, False, False, (zero,)), axes(False, True)),
        "only b in V⊥": (Position(s, t, False, True, False, ()), axes(True, False)),
        "one class outside V⊥": (Position(s, t, False, False, True, (c,)), line),
        "two classes outside V⊥": (Position(s, t, False, False, False, ()), axes(True, True)),
    }


def check_counts(lemma: CountLemma, part: str | None) -> Finding:
    """One part of a count lemma, or with None its cases together, as identities in s and t.

    v ↦ (a′v, b′v) is linear, so it sends equally many points to each cell that it reaches. Together
    the cases must speak once of every cell, and their counts must add up to s^t.
    """
    scope, evidence = "every s and t, as expressions", []
    counts: dict[str, Any] = {}
    for name, (x, strata) in _positions().items():
        fibre = s**t / sympy.factor(sum(stratum.cells for stratum in strata if stratum.reached))
        terms = []
        for alpha, beta, cells, reached in strata:
            cases, place = cases_at(lemma, x, alpha, beta), f"With {name} and (α, β) = ({alpha}, {beta})"
            if part is None and len({case.part for case in cases}) != 1:
                spoken = listing(case.label for case in cases) or "no case"
                return Finding(Verdict.REFUTED, scope, (f"{place}, the lemma offers {spoken}.",))
            for case in (case for case in cases if part in (None, case.part)):
                actual = sympy.powsimp(fibre) if reached else 0
                if sympy.simplify(case.size(s, t) - actual) != 0:
                    found = f"{place}, {case.label} says {case.size(s, t)}, but the count is {actual}."
                    return Finding(Verdict.REFUTED, scope, (found.replace("**", "^"),))
                counts.setdefault(case.label, actual)
            terms += [(cells, case.size(s, t)) for case in cases[:1] if case.size(s, t) != 0]
        if part is None:
            total = sympy.simplify(sum(cells * size for cells, size in terms))
            shown = (str(size) if n == 1 else f"{f'({n})' if n.is_Add else n}·{size}" for n, size in terms)
            evidence.append(f"With {name}: {' + '.join(shown)} = {total}.")
            if total != s**t:
                return Finding(Verdict.REFUTED, scope, (evidence[-1].replace("**", "^"),))
    if not counts:
        return Finding(Verdict.UNDECIDED, scope, ("The case never applies.",))
    if part:
        given = listing(f"{label} gives {size}" for label, size in counts.items())
        evidence = [f"Wherever it applies, {given}, as the fibres of the linear map v ↦ (a′v, b′v) do."]
    return Finding(Verdict.VERIFIED, scope, tuple(line.replace("**", "^") for line in evidence))


def check_criterion(criterion: Criterion, setting: Setting) -> Finding:
    """A criterion on two generic blocks of one size, after its hypothesis has been solved.

    Two blocks stand for any number: the defect is quadratic in a block, so a sum of defects splits
    into that of the mean block and one term for each block's departure from it, and two blocks that
    depart in opposite directions show each of those to vanish.
    """
    orders = sorted({order for order, _ in setting.spaces})
    scope = f"every plan of equal blocks, for s = {listing(map(str, orders))}"
    for order in orders:
        plan = Generic.plan(order, blocks=2, domain=sympy.QQ)
        first, second = plan.tables
        conditions = [left - right for _, left, right in criterion.hypothesis(plan)]
        solution = solve_lin_sys([first.sum() - second.sum(), *conditions], first[0, 0].ring)
        tables = [
            polynomial_array([solution.get(n, n) for n in table.flat]).reshape(table.shape)
            for table in plan.tables
        ]
        if false := first_false(criterion.conclusion(Generic(tables, plan.weights))):
            return Finding(Verdict.REFUTED, scope, (f"For s = {order}, {difference(false)}",))
    evidence = "With the hypothesis solved for a generic plan, the conclusion is a polynomial identity."
    return Finding(Verdict.VERIFIED, scope, (evidence,))


def difference(equation: Equation) -> str:
    """Say how the sides of a false equation differ."""
    gap = str(equation.left - equation.right)
    return f"the two sides differ at {equation.place}, by {gap if len(gap) < 90 else gap[:80] + ' …'}."


def break_identity(identity: Identity, x: Situation) -> str | None:
    """How an identity fails on the generic plan, or None if it holds for every plan."""
    plan = generic_block(x.s)
    false = first_false(identity.equations(x, plan, plan.expanded(x)))
    return difference(false) if false else None


def break_alias_rule(rule: AliasRule, x: Situation) -> str | None:
    """How an alias rule fails, or None.

    The generic expansion shows which cells of Ñ each cell of N feeds. Aliasing depends only on the
    cells that are occupied, and it fails exactly when it fails for two of the runs. So a rule whose
    condition is also decided by pairs of runs holds for all plans if it holds for those of two runs.
    """
    expanded = generic_block(x.s).expanded(x).N
    feeds = np.zeros((x.s**2, x.s, x.s), dtype=bool)
    for cell in x.cells:
        feeds[(np.flatnonzero(np.sum(list(expanded[cell]), axis=0)), *cell)] = True
    for N in _occupancies(x.s):
        if rule.given(N) and (aliased := is_matching(feeds[N.ravel()].sum(axis=0))) != rule.aliased(x, N):
            cells = " ".join(f"({alpha}, {beta})" for alpha, beta in np.argwhere(N))
            return f"runs at (a′x, b′x) = {cells} leave the effects {'' if aliased else 'un'}aliased in V(P)."
    return None


def _occupancies(order: int) -> Iterator[Matrix]:
    """Every set of one or two cells; up to s = 3, every set of cells."""
    cells = range(order**2)
    sizes = range(1, len(cells) + 1 if order <= 3 else 3)
    for chosen in itertools.chain(*(itertools.combinations(cells, size) for size in sizes)):
        N = np.zeros(len(cells), dtype=bool)
        N[list(chosen)] = True
        yield N.reshape(order, order)
