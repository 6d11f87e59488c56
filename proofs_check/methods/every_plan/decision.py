"""Deciding a theorem field by field, for every m, every subspace and every plan."""

from collections.abc import Sequence
from dataclasses import replace

from proofs_check.claims.claim import Setting
from proofs_check.claims.finding import Coverage, Finding, IllPosed, Unfinished, Verdict
from proofs_check.methods.counterexample import MethodsDisagree, broken_by
from proofs_check.methods.every_plan.agreement import hold_against_plain
from proofs_check.methods.every_plan.fragment import why_not_by_levels, why_not_linear
from proofs_check.methods.every_plan.search import Range, Searched, search
from proofs_check.methods.levels import Fields, orders_text
from proofs_check.statements.evaluator import Effort, TheoremCase
from proofs_check.statements.explanation import case_text
from proofs_check.statements.tree import Sort, Statement
from verifier.errors import LimitError
from verifier.geometry.field import Field
from verifier.wording import count, listing

# The effort for one field. A step takes one or two microseconds.
STEPS_IF_ASKED = 100_000_000
STEPS_FOR_TWO_EFFECTS = 15_000_000
STEPS_FOR_MORE = 4_000_000


def search_field(statement: Statement, field: Field, setting: Setting, *, asked: bool = False) -> Searched:
    """One field, for every m. It is searched once in a setting."""
    few = len(statement.names(Sort.VECTOR)) <= 2
    steps = STEPS_IF_ASKED if asked else STEPS_FOR_TWO_EFFECTS if few else STEPS_FOR_MORE
    setting.progress(f"every plan over {field}")
    return setting.once((statement, field), lambda: search(statement, Range(field), Effort(steps)))


def require_not_ruled_out(statement: Statement, case: TheoremCase, setting: Setting) -> None:
    """Another method found that this case breaks the statement. The decision must not have said otherwise."""
    found = setting.known((statement, case.field))
    if found and not (found.failure or found.unbuilt or found.open_cases):
        raise MethodsDisagree(
            f"the solver rules out {case_text(statement, case)}, which breaks the statement"
        )


def decide_every_plan(statement: Statement, levels: Fields, setting: Setting) -> Finding:
    """Go through the fields from the smallest, and stop at the first with a counterexample."""
    if reason := why_not_linear(statement) or why_not_by_levels(statement):
        return _outside(
            statement, f"{reason}, so no finite list of linear questions covers every m and plan."
        )
    progress = _Progress(statement)
    for field in levels.fields:
        try:
            found = search_field(statement, field, setting, asked=levels.asked)
        except LimitError as error:
            return progress.stopped(field, str(error), levels, setting)
        if found.failure:
            broken = broken_by(statement, found.failure, "found by the solver", progress.so_far())
            return replace(broken, covers=progress.coverage)
        if found.unbuilt:
            reason = (
                f"Over {field} the solver finds a counterexample that is too large to check: {found.unbuilt}."
            )
            return progress.unfinished(f"a counterexample over {field} was not confirmed", reason)
        if found.may_hold and not found.example and not found.open_cases:
            return progress.stopped(field, "no case was built in which the hypotheses hold", levels, setting)
        progress.enter(field, found)
    return progress.finished(setting)


def _outside(statement: Statement, reason: str) -> Finding:
    """Other methods may still give it the verdict that they earn."""
    said = f"It cannot be decided completely: {reason}"
    return Finding(
        Verdict.UNDECIDED, "outside the part that can be decided", (said,), covers=_nothing(statement)
    )


def _nothing(statement: Statement) -> Coverage:
    return Coverage((), every_m=False, every_plan=not statement.names(Sort.PLAN))


class _Progress:
    """The fields that are finished: those in which the theorem holds, and those in which it says nothing."""

    def __init__(self, statement: Statement) -> None:
        self._statement, self._cases = statement, 0
        self._holding: list[Field] = []
        self._vacuous: list[Field] = []
        self._open: list[Field] = []

    def enter(self, field: Field, found: Searched) -> None:
        self._cases += found.cases
        if found.open_cases:
            self._open.append(field)
        elif found.example:
            self._holding.append(field)
        else:
            self._vacuous.append(field)

    @property
    def coverage(self) -> Coverage:
        if not self._holding:
            return _nothing(self._statement)
        return Coverage(tuple(field.order for field in self._holding), every_m=True, every_plan=True)

    @property
    def _scope(self) -> str:
        sorts = [sort for sort in (Sort.SUBSPACE, Sort.PLAN, Sort.TABLE) if self._statement.names(sort)]
        return f"{listing(f'every {thing}' for thing in ['m', *sorts])}, for {orders_text(self._holding)}"

    def so_far(self) -> list[str]:
        holds = [f"It holds for {self._scope}."] if self._holding else []
        return holds + self._vacuity()

    def _vacuity(self) -> list[str]:
        if not self._vacuous:
            return []
        return [f"For {orders_text(self._vacuous)} the hypotheses cannot hold, so it says nothing there."]

    def unfinished(self, scope: str, reason: str) -> Finding:
        return Unfinished(Verdict.UNDECIDED, scope, (reason, *self.so_far()), covers=self.coverage)

    def stopped(self, field: Field, why: str, levels: Fields, setting: Setting) -> Finding:
        """By default, the fields that were finished have their verdict."""
        reason = f"{field} was not finished: {why}."
        if levels.asked or not (self._holding or self._open):
            return self.unfinished(f"{field} was not finished", reason)
        if field != levels.fields[-1]:
            reason += " No larger field was begun."
        return self.finished(setting, [reason])

    def finished(self, setting: Setting, notes: Sequence[str] = ()) -> Finding:
        if self._open:
            reason = (
                f"It may be false: for {orders_text(self._open)}, the solver finds figures that "
                "would break it, and no plan or subspace that has them."
            )
            evidence = (reason, *notes, *self.so_far())
            return Finding(Verdict.UNDECIDED, "some cases stay open", evidence, covers=self.coverage)
        if not self._holding:
            reason = f"For {orders_text(self._vacuous)} the hypotheses cannot hold, so nothing was shown."
            return IllPosed(Verdict.UNDECIDED, "the hypotheses never hold", (reason,), covers=self.coverage)
        how = f"The levels of its effects leave {count(self._cases, 'case')}, which stand for every m."
        if self._statement.names(Sort.PLAN):
            how += " In each, exact linear arithmetic rules out every plan that would break it."
        checked = hold_against_plain(self._statement, self._holding, setting.seed)
        evidence = (
            *notes,
            *self._vacuity(),
            how,
            "In each of these fields the hypotheses hold in some case.",
            checked,
        )
        return Finding(Verdict.VERIFIED, self._scope, evidence, covers=self.coverage)
