"""A conjecture, and the three ways to try it."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable
from contextlib import closing, suppress
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from hypothesis import strategies as st

from proofs_check.claims.claim import Setting, Space
from proofs_check.claims.finding import Finding, Verdict, findings_read
from proofs_check.conjecture import classes, family
from proofs_check.conjecture.inquiry import Failure, Function, Inquiry, parameters, taken
from proofs_check.conjecture.meter import Meter, to_stderr
from proofs_check.conjecture.spaces import NAMES, all_cases, count_cases, scope
from proofs_check.methods.random.fuzz import Example, fuzz, show
from proofs_check.methods.trial import Trial, by_field, implies, name_spaces
from verifier import limits
from verifier.errors import InputError, LimitError
from verifier.geometry.field import Field, FieldLike, as_field
from verifier.plans.plan import Plan
from verifier.progress import Progress
from verifier.strategies.mixed import parts
from verifier.wording import count, listing

_MOST_CASES = 20_000_000
_MOST_COUNTED = 30  # factors or runs; more always give too many cases, and are slow even to count
_TRIALS_IN_A_SMALLER_SPACE = 50
_FUZZED_DIMENSION = 3  # a conjecture may expand a plan along V


@dataclass(frozen=True, kw_only=True)
class Conjecture:
    """Whenever `hypothesis` is true, so is `conclusion`.

    Each is a function that takes its values by name: for `sweep` and `fuzz`, any of `plan`, the subspace
    `V`, and the nonzero vectors `a` and `b`, which are tuples; for `over`, those that you name. It returns
    true, false or a finding. A check returns a finding too, which can be asserted, and which is no
    stronger than those.

    >>> splits = Conjecture(conclusion=lambda V, a: not (a in V and a in V.orthocomplement()))
    >>> print(splits.sweep(levels=3, factors=3).evidence[0])
    For V = <111>, a = 111: the conclusion is false.
    """

    conclusion: Function
    hypothesis: Function = lambda: True

    def __post_init__(self) -> None:
        if not [name for function in self._functions for name in parameters(function)]:
            raise InputError("a conjecture must take at least one value, such as V, plan or s")

    @property
    def _functions(self) -> tuple[Function, Function]:
        return self.hypothesis, self.conclusion

    def _names(self) -> list[str]:
        if names := taken(self._functions, NAMES, "; other names get their values from over(...)"):
            return names
        raise InputError(f"to be swept or fuzzed, a conjecture must take at least one of {listing(NAMES)}")

    def over(self, /, *, progress: Progress | None = to_stderr, **values: Any) -> Finding:
        """Try every combination of the named values, in their order, with the last name changing fastest.

        >>> odd = Conjecture(hypothesis=lambda s: s % 2 == 1, conclusion=lambda s, n: s**n % 2 == 1)
        >>> print(odd.over(s=range(2, 8), n=range(1, 6)))
        verified (all s in {3, 5, 7} and n in {1 to 5})
          The hypothesis held in 15 of 30 cases.

        A value may be `all_plans(…)`, which stands for one plan of each isomorphism class. The scope then
        names the class. If its enumeration is cut off and no plan refutes, the verdict is `undecided`.
        """
        if not values:
            raise InputError("over needs values by name, as in over(s=[3, 7, 11])")
        names = taken(self._functions, list(values))
        if unused := [name for name in values if name not in names]:
            raise InputError(f"neither the hypothesis nor the conclusion takes {listing(unused)}")
        values = {name: family.read_values(name, given) for name, given in values.items()}
        shape = [len(each) for each in values.values()]
        if math.prod(shape) > _MOST_CASES:
            raise LimitError(f"that is over {_MOST_CASES:,} cases; give fewer values")
        held, meter = np.zeros(shape, dtype=bool), Meter(math.prod(shape), progress)
        given_classes = family.classes_among(values)
        metered = meter.counting if given_classes else meter.over
        with findings_read() as read, closing(family.combinations(list(values.values()))) as cases:
            inquiry = Inquiry(self._functions, names, read, family.show, family.fresh)
            for place, case in metered(cases, f"trying each {listing(names)}"):
                before = inquiry.held
                if failure := inquiry.put(dict(zip(names, case, strict=True))):
                    return failure.finding(family.refuted_scope(values, place), *inquiry.undecided_so_far())
                if inquiry.held > before:
                    held.flat[place] = True
        if unfinished := classes.cut_off(given_classes):
            where = f"only {count(inquiry.tried, 'case')}, since an enumeration was cut off"
            return inquiry.finding(Verdict.UNDECIDED, where, *unfinished, _how_often(inquiry))
        remarks = classes.remarks(given_classes, family.classes_among(family.narrowed(values, held)))
        premise = classes.on_labels(given_classes) if inquiry.held else []
        where = family.scope(values, held)
        return inquiry.finding(Verdict.VERIFIED, where, _how_often(inquiry), *premise, *remarks)

    def sweep(
        self,
        *,
        levels: FieldLike | Iterable[FieldLike],
        factors: int | Iterable[int],
        runs: int = 2,
        progress: Progress | None = to_stderr,
    ) -> Finding:
        """Try every case of GF(s)^m, smallest first, for each s in `levels`.

        Args:
            levels: One order of a field, or several.
            factors: The largest m; or the values of m, as in `range(3, 6)`.
            runs: The most runs of a `plan`. Each plan is tried in one order of its blocks and runs.
            progress: Takes a line of text every few seconds. With None, nothing is said.
        """
        names, fields, ms = self._names(), _fields(levels), _factors(factors)
        _require_count("runs", runs)
        spaces = sorted(itertools.product(fields, ms), key=lambda x: x[0].order ** x[1])
        if "plan" not in names:
            runs = 1
        too_large = ms[-1] > _MOST_COUNTED or runs > _MOST_COUNTED
        total = 0 if too_large else sum(count_cases(F.order, m, runs, names) for F, m in spaces)
        if too_large or total > _MOST_CASES:
            raise LimitError(
                f"that is over {_MOST_CASES:,} cases; ask for fewer levels, factors or runs, or fuzz it"
            )
        meter, asked = Meter(total, progress), [(F.order, m) for F, m in spaces]
        held: Counter[Space] = Counter()
        runs_asked, runs_held = range(1, runs + 1), set()
        with findings_read() as read:
            inquiry = Inquiry(self._functions, names, read, show)
            for field, m in spaces:
                before = so_far = inquiry.held
                for case in meter.over(all_cases(field, m, runs, names), f"sweeping {field}^{m}"):
                    if failure := inquiry.put(case):
                        more = f"The field is {field}.", *inquiry.undecided_so_far()
                        return failure.finding(scope(asked, runs_asked, names), *more)
                    if "plan" in case and inquiry.held > so_far:
                        so_far = inquiry.held
                        runs_held.add(len(case["plan"]))
                held[field.order, m] = inquiry.held - before
        where = scope(+held or asked, runs_held or runs_asked, names)
        each = [by_field(held, "case")] if len(fields) > 1 else []
        return inquiry.finding(Verdict.VERIFIED, where, _how_often(inquiry), *each)

    def fuzz(
        self,
        *,
        levels: FieldLike | Iterable[FieldLike] = (2, 3, 4, 5),
        factors: int | Iterable[int] = 3,
        examples: int = 200,
        seed: int = 0,
        progress: Progress | None = to_stderr,
    ) -> Finding:
        """Try random cases, drawn as `strategies.cases` draws them, and shrink a counterexample.

        The arguments that it shares with `sweep` mean the same.
        """
        names, fields, ms = self._names(), _fields(levels), _factors(factors)
        _require_count("examples", examples)
        meter = Meter(examples, progress)
        held: Counter[Space] = Counter()
        distinct: set[tuple[object, ...]] = set()
        failures: list[tuple[Failure, Field, int]] = []

        @st.composite
        def drawn(draw: st.DrawFn, fields: list[Field], ms: list[int]) -> Example:
            field = draw(st.sampled_from(fields))
            m = draw(
                st.sampled_from([m for m in ms for _ in range(min(m, 3) ** 2)])
            )  # small spaces hold little
            return {"F": field, "m": m, "case": draw(parts(field, m, names, _FUZZED_DIMENSION))}

        def trial(F: Field, m: int, case: Example) -> Trial:
            before = inquiry.held
            if failure := inquiry.put(case):
                failures.append((failure, F, m))
                return implies(False)
            held[F.order, m] += inquiry.held - before
            if inquiry.held > before:
                distinct.add((F, *case.values()))
            if not failures:
                meter.tell("fuzzing", inquiry.tried)
            return Trial()

        with findings_read() as read:
            inquiry = Inquiry(self._functions, names, read, show)
            where = fuzz(drawn(fields, ms), trial, Setting(examples=examples, seed=seed)).scope
            if failures:
                # Hypothesis seldom keeps a failure as it shrinks the space, so each smaller one is searched.
                smallest, field, factors = failures[-1]  # it ends by trying the smallest again
                setting = Setting(examples=min(examples, _TRIALS_IN_A_SMALLER_SPACE), seed=seed)
                for F, m in itertools.product(fields, ms):
                    if (F, m) != (field, factors) and F.order <= field.order and m <= factors:
                        with suppress(Exception):  # as in `_with_fewer_runs`
                            fuzz(drawn([F], [m]), trial, setting)
                        if failures[-1][1:] == (F, m):
                            smallest, field, _ = failures[-1]
                            break
                return _with_fewer_runs(smallest, inquiry).finding(where, f"The field is {field}.")
        if "V" in names and ms[-1] > _FUZZED_DIMENSION:
            where += f", with V of dimension up to {_FUZZED_DIMENSION}"
        share = f"The hypothesis held in {inquiry.held:,} of {count(inquiry.tried, 'trial')}"
        share += f" ({inquiry.held / inquiry.tried:.0%})"
        if distinct:
            share += f": {count(len(distinct), 'distinct case')}, {name_spaces(+held)}"
        return inquiry.finding(
            Verdict.TESTED, where, f"{share}.", by_field(held, "trial"), distinct=len(distinct)
        )


def _with_fewer_runs(failure: Failure, inquiry: Inquiry) -> Failure:
    """Drop blocks and runs while the case still fails. Hypothesis cannot, in a plan built to a pattern."""
    if (plan := failure.case.get("plan")) is None:
        return failure
    blocks = [plan.block_index != j for j in range(len(plan.block_labels))]
    for kept in filter(np.any, [*blocks, *~np.eye(len(plan), dtype=bool)]):
        smaller = Plan.from_runs(plan.factors, plan.runs[kept], plan.block_index[kept])
        with suppress(Exception):  # an error in another case takes nothing from this counterexample
            if found := inquiry.put({**failure.case, "plan": smaller}):
                return _with_fewer_runs(found, inquiry)
    return failure


def _how_often(inquiry: Inquiry) -> str:
    return f"The hypothesis held in {inquiry.held:,} of {count(inquiry.tried, 'case')}."


def _require_count(name: str, value: object) -> None:
    if not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be 1 or more, and whole, not {value!r}")


def _fields(levels: FieldLike | Iterable[FieldLike]) -> list[Field]:
    return sorted(set(map(as_field, family.read_values("levels", levels))), key=lambda field: field.order)


def _factors(factors: int | Iterable[int]) -> list[int]:
    ms = family.read_values("factors", factors)
    for m in ms:
        _require_count("factors", m)
        limits.require_within(m, limits.FACTORS, "the factors")
    return sorted(ms) if isinstance(factors, Iterable) else list(range(1, ms[0] + 1))
