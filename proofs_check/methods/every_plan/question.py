"""Whether some plans make a formula true: impossible even for free weights, or shown by an example.

The weights of a real plan are never negative, so a formula that no such weights meet is impossible. An
example is a whole number of copies of some simple blocks. Blocks of one and two runs give any weights of
pairs, up to scale, and any number of runs at each point. So one of the two answers is always reached,
unless a formula ties the weights of pairs to the number of runs.
"""

import itertools
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import z3

from proofs_check.methods.every_plan.excess import Excess, lifted
from proofs_check.methods.every_plan.formulas import Truth
from proofs_check.methods.every_plan.polynomial import Rational
from proofs_check.methods.every_plan.reduced import Reduced
from proofs_check.methods.every_plan.solver import Solver, linear, rational, values_in
from proofs_check.statements.evaluator import TheoremCase
from verifier import limits
from verifier.analysis.linear import exact
from verifier.analysis.linear.exact import Matrix
from verifier.geometry.pencil import pencils
from verifier.geometry.subspace import Subspace

MOST_RUNS = 100_000  # of an example
_SIGN_STEPS = 6_000_000
_SHRINKING_STEPS = 100_000  # for each attempt at a smaller example


class Block(NamedTuple):
    """Points, by their numbers, as a block of one of the plans."""

    plan: str
    points: tuple[int, ...]


class BlockCopies(NamedTuple):
    """The copies of each block, the entries of each table, and the further factors."""

    copies: dict[Block, int]
    tables: dict[str, dict[tuple[int, int], Rational]]
    regions: dict[tuple[str, ...], int]

    @property
    def size(self) -> tuple[int, int]:
        """Its further factors, and its runs."""
        return sum(self.regions.values()), sum(len(block.points) * n for block, n in self.copies.items())


class PlanQuestion:
    """A formula that `reduced` has made. `factors` are the values that m may take, or None for any."""

    def __init__(self, formula: Truth, reduced: Reduced, factors: Collection[int] | None) -> None:
        self._formula, self._reduced, self._weights = formula, reduced, reduced.weights
        self._excess = Excess(reduced, factors)
        weights = self._weights
        self._runs = [weights.runs_at(name, range(len(weights.points))) for name in weights.plans]
        self._forms = sorted({*reduced.forms, *self._runs})

    # That there is none

    def is_impossible(self) -> bool:
        """Most formulas are so by linear algebra alone, which needs no unknown for each weight."""
        solver = self._solver(self._excess.bounds())
        if solver.model() is None:
            return True
        if self._is_impossible_by_signs():
            return True
        self._add_weights(solver, self._basis[0])
        return solver.model() is None

    def _is_impossible_by_signs(self) -> bool:
        """Ask only which weights are positive: a form can be positive only through one that it adds.

        That settles quickly what turns on which cells are occupied, as aliasing does.
        """
        forms = sorted(self._reduced.forms)
        signs = np.sign(self._matrix(forms)).astype(np.int8)
        if self._weights.tables or np.count_nonzero((signs >= 0).all(axis=1)) < 2:
            return False
        kept = _distinct(signs, range(self._weights.size))
        facts = []
        for number, row in zip(forms, signs[:, kept], strict=True):
            adds, subtracts = (
                "(or false " + " ".join(f"u{i}" for i in np.flatnonzero(row == sign)) + ")"
                for sign in (1, -1)
            )
            positive, negative = f"(> y{number} 0)", f"(< y{number} 0)"
            facts += [
                f"(let ((adds {adds}) (subtracts {subtracts})) "
                f"(and (=> {positive} adds) (=> {negative} subtracts) "
                f"(=> adds (or subtracts {positive})) (=> subtracts (or adds {negative}))))"
            ]
        solver = Solver(self._reduced.formulas.context, self._weights.effort)
        solver.add(self._formula, *self._excess.bounds())
        unknowns = {f"u{i}": "Bool" for i in range(len(kept))} | {f"y{number}": "Real" for number in forms}
        solver.add_text(unknowns, facts)
        return solver.quickly_impossible(_SIGN_STEPS)

    def is_impossible_in_whole_runs(self) -> bool:
        """The same, knowing too that there is a whole number of runs at each point."""
        weights = self._weights
        counts = [weights.runs_at(name, [p]) for name in weights.plans for p in range(len(weights.points))]
        solver = self._solver(self._excess.bounds())
        self._add_weights(solver, sorted({*self._basis[0], *counts}))
        solver.add(*(z3.IsInt(self._reduced.formulas.form(number)) for number in counts))
        return solver.model() is None

    def _solver(self, facts: Sequence[Any]) -> Solver:
        """It knows the formula, that a plan has a run, and how the forms depend on one another."""
        solver = Solver(self._reduced.formulas.context, self._weights.effort)
        solver.add(self._formula, *facts)
        relations = [*self._basis[1], *(f"(>= y{number} 1)" for number in self._runs)]
        solver.add_text({f"y{number}": "Real" for number in self._forms}, relations)
        return solver

    def _matrix(self, forms: Sequence[int]) -> Matrix:
        self._weights.effort.spend(len(forms) * self._weights.size // 20)
        return np.array([self._weights.forms[number] for number in forms]).reshape(
            len(forms), self._weights.size
        )

    @cached_property
    def _basis(self) -> tuple[list[int], list[str]]:
        """Independent forms, with the shortest preferred; and each of the others in terms of them."""
        forms = sorted(self._forms, key=lambda number: np.count_nonzero(self._weights.forms[number]))
        if not forms:
            return [], []
        columns = self._matrix(forms).T
        self._weights.effort.spend(len(forms) ** 2 * min(*columns.shape, 500) // 100)
        rows, pivots = exact.echelon(
            columns if len(columns) <= len(forms) else exact.product(columns, columns)
        )
        basis = [forms[pivot] for pivot in pivots]
        names, scale = [f"y{number}" for number in basis], [abs(rows[0, pivots[0]])] * len(basis)
        rows = rows if rows[0, pivots[0]] > 0 else -rows
        others = sorted(set(range(len(forms))) - set(pivots))
        return basis, [f"(= y{forms[j]} {linear(rows[:, j], names, scale)})" for j in others]

    def _add_weights(self, solver: Solver, forms: Sequence[int]) -> None:
        """Weights that no form tells apart become one. The entries of a table are free."""
        matrix, free = self._matrix(forms), self._table_columns()
        kept = _distinct(matrix, sorted(set(range(self._weights.size)) - set(free)))
        names = [f"w{column}" for column in (*kept, *free)]
        facts = [f"(>= w{column} 0)" for column in kept]
        facts += [
            f"(= y{n} {linear(row, names)})" for n, row in zip(forms, matrix[:, [*kept, *free]], strict=True)
        ]
        solver.add_text(dict.fromkeys([*names, *(f"y{number}" for number in forms)], "Real"), facts)

    def _table_columns(self) -> list[int]:
        places = np.arange(self._weights.size)
        return [
            c for name in self._weights.tables for c in places[self._weights.columns[name, False]].tolist()
        ]

    # That there is one

    def solution(self, *, smallest: bool) -> BlockCopies | None:
        """Plans that meet the formula, if simple blocks give any. With `smallest`, they are shrunk more."""
        for blocks in self._kinds_of_block():
            fractional = self._building(blocks, "Real").model()
            if fractional is None:
                continue
            values = values_in(fractional)
            used = [b for i, b in enumerate(blocks) if f"n{i}" in values and str(values[f"n{i}"]) != "0"]
            found = self._least(used, None) or self._least(blocks, None)
            if found:
                return (smallest and self._least(blocks, found)) or found
        return None

    def _kinds_of_block(self) -> Iterator[list[Block]]:
        """Blocks of one and two runs. Then also simple larger ones, and those that a solution suggests."""
        weights = self._weights
        numbers = range(len(weights.points)) if weights.plans else range(0)
        simple: list[tuple[int, ...]] = [(p,) for p in numbers]
        if weights.within_blocks:
            simple += itertools.combinations(numbers, 2)
        yield [Block(name, points) for name in weights.plans for points in simple]
        if weights.within_blocks and weights.plans:
            more: list[tuple[int, ...]] = [(p, p) for p in numbers]
            more += [(p, p, q) for p, q in itertools.permutations(numbers, 2)]
            more += [*self._lines(), tuple(numbers), *self._connected_points()]
            if (weights.plans[0], True) in weights.columns:  # L L′ grows with the square of a block's size
                more += [(p,) * 4**power for p in numbers for power in range(1, 6)]
            yield [Block(name, points) for name in weights.plans for points in dict.fromkeys(simple + more)]

    def _connected_points(self) -> list[tuple[int, ...]]:
        """Free weights that meet the formula join some points. Each connected set of them may be a block."""
        solver = self._solver(self._excess.bounds())
        self._add_weights(solver, self._basis[0])
        values = values_in(model) if (model := solver.model()) is not None else {}
        used = [int(name[1:]) for name, value in values.items() if name[0] == "w" and rational(value)]
        groups: list[set[int]] = []
        for pair in self._weights.points_of(used):
            touched = [group for group in groups if group & pair]
            groups = [*(group for group in groups if not group & pair), pair.union(*touched)]
        return [tuple(sorted(group)) for group in groups]

    def _lines(self) -> Iterator[tuple[int, ...]]:
        field, points = self._weights.field, self._weights.points
        places = field.order ** np.arange(points.shape[1] - 1, -1, -1)
        for direction in pencils(field, points.shape[1]):
            line = np.asarray(Subspace(field, [direction.vector]).points())
            yield from map(tuple, np.sort(field.add[points[:, None], line] @ places).tolist())

    def _building(self, blocks: Sequence[Block], sort: str) -> Solver:
        """The solver, with an unknown number n0, n1, … of copies of each block."""
        basis, free = self._basis[0], self._table_columns()
        matrix, added = self._matrix(basis), []
        self._weights.effort.spend(30 * len(blocks))
        for block in blocks:
            weights = self._weights.of_block(*block)
            added.append(
                matrix[:, list(weights)].astype(object) @ np.array(list(weights.values()), dtype=object)
            )
        sizes = [len(block.points) for block in blocks]
        columns = np.array([[*column, k] for column, k in zip(added, sizes, strict=True)], dtype=object)
        columns = columns.reshape(len(blocks), len(basis) + 1).T
        kept = _distinct(columns, range(len(blocks)))
        names = [*(f"n{i}" for i in kept), *(f"w{column}" for column in free)]
        rows = np.hstack([columns[:-1, kept], matrix[:, free]])
        denominators = [*(sizes[i] for i in kept), *[1] * len(free)]
        facts = [f"(>= n{i} 0)" for i in kept]
        facts += [f"(= y{n} {linear(row, names, denominators)})" for n, row in zip(basis, rows, strict=True)]
        solver = self._solver(self._excess.built())
        unknowns = dict.fromkeys([*names, *(f"y{number}" for number in basis)], "Real")
        solver.add_text(unknowns | {f"n{i}": sort for i in kept}, facts)
        return solver

    def _least(self, blocks: Sequence[Block], known: BlockCopies | None) -> BlockCopies | None:
        """Whole copies of these blocks, with few further factors and then few runs, found by bisection."""
        solver, formulas = self._building(blocks, "Int"), self._reduced.formulas
        if known is None and (model := solver.model()) is not None:
            known = self._solution(model, blocks)
        if known is None:
            return None
        runs = z3.Sum([formulas.rational(0), *map(formulas.form, self._runs)])
        for place, (size, low) in enumerate([(self._excess.of(()), 0), (runs, len(self._runs))]):
            while low < known.size[place]:
                most = min((low + known.size[place]) // 2, 2 * low + 2 if low < 12 else known.size[place])
                if (model := solver.quick_model(_SHRINKING_STEPS, size <= most)) is None:
                    low = most + 1
                else:
                    known = self._solution(model, blocks)
            solver.add(size <= known.size[place])
        return known

    def _solution(self, model: z3.ModelRef, blocks: Sequence[Block]) -> BlockCopies:
        values, s = values_in(model), self._weights.field.order

        def value(name: str) -> Any:
            return rational(values[name]) if name in values else 0

        copies = {block: n for i, block in enumerate(blocks) if (n := value(f"n{i}"))}
        starts = {name: self._weights.columns[name, False].start for name in self._weights.tables}
        tables = {
            name: {divmod(i, s): value(f"w{start + i}") for i in range(s * s)}
            for name, start in starts.items()
        }
        regions = {region: value(str(size.decl().name())) for region, size in self._excess.regions.items()}
        return BlockCopies(copies, tables, regions)

    def case_of(self, solution: BlockCopies) -> TheoremCase:
        """The plans, tables, vectors and subspaces. It is a `LimitError` if they are too large to build."""
        limits.require_within(solution.size[1], MOST_RUNS, "its runs")
        case = lifted(self._reduced.case, solution.regions)
        padding = (0,) * (case.m - self._weights.dimension)
        plans: dict[str, Any] = dict.fromkeys(self._weights.plans, ())
        for (name, points), copies in solution.copies.items():
            block = tuple(tuple(self._weights.points[p].tolist()) + padding for p in points)
            plans[name] += (block,) * copies
        return case.with_values(plans | solution.tables)


def _distinct(matrix: Matrix, columns: Sequence[int]) -> list[int]:
    """Of these columns, the first of each value."""
    first: dict[object, int] = {}
    for column, values in zip(columns, matrix[:, list(columns)].T.tolist(), strict=True):
        first.setdefault(tuple(values), column)
    return list(first.values())
