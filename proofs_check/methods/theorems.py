"""A theorem as a claim: which methods check it, and which of them has the last word."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from proofs_check.claims.beyond import beyond_limit
from proofs_check.claims.claim import Checks, Claim, Method, Setting
from proofs_check.claims.entries import Entries
from proofs_check.claims.finding import Finding, IllPosed, SmallCases, Unfinished, Verdict
from proofs_check.claims.runner import decide
from proofs_check.methods.levels import Fields, read_levels
from proofs_check.statements.latex import statement_latex
from proofs_check.statements.parser import parse
from proofs_check.statements.text import statement_text
from proofs_check.statements.tree import Sort, Statement
from verifier.errors import InputError, LimitError

_KEYS = ["id", "statement", "for_all", "given", "then", "levels", "sweep", "proof", "replacement"]


@dataclass(frozen=True)
class TheoremClaim(Claim):
    """A claim that is a statement of the language.

    Attributes:
        proof: A file with a proof in Coq, if one is offered.
        sweep: Whether every method runs, with the sweep of all subspaces, even when the answer is known.
    """

    theorem: Statement | None = None
    proof: Path | None = None
    sweep: bool = False

    @property
    def checked(self) -> str:
        return statement_text(self.theorem) if self.theorem else self.statement

    def needs(self, method: Method, so_far: Mapping[Method, Finding]) -> bool:
        if any(isinstance(found, IllPosed) for found in so_far.values()):
            return False
        if self.sweep or method is Method.FORMAL:
            return True
        if any(found.verdict is Verdict.REFUTED for found in so_far.values()):
            return False
        return method is not Method.EXHAUSTIVE or not so_far.get(Method.DECISION)

    def in_light_of(self, so_far: Mapping[Method, Finding], method: Method, finding: Finding) -> Finding:
        """Coq also proves a theorem that is about nothing. Any other verdict shows that this one is not."""
        if method is not Method.FORMAL or not finding or self.theorem is None:
            return finding
        assumes = self.theorem.with_premises().given or "inverse" in self.theorem.operations
        if not assumes or any(found.verdict is not Verdict.UNDECIDED for found in so_far.values()):
            return finding
        reason = "The proof is sound, but no case is known that meets the hypotheses, so it may say nothing."
        return Finding(Verdict.UNDECIDED, "the hypotheses may never hold", (reason, *finding.evidence))

    def rank(self, finding: Finding) -> tuple[int, ...]:
        """What stops short of a verdict outweighs all but a counterexample or a proof."""
        if isinstance(finding, IllPosed):
            return (-1,)
        if isinstance(finding, Unfinished):
            return (1, Verdict.PROVED.weakness, 1)
        if isinstance(finding, SmallCases):
            return (2,)
        return super().rank(finding)


def read_theorem(claim_id: str, entries: Entries, folder: Path) -> TheoremClaim:
    """One table of `[[theorems]]`, from a claim file in `folder`."""
    entries.allow(_KEYS)
    wording = entries.get("statement", str, "some text", "")
    replacement = entries.get("replacement", str, "the id of a claim", None)
    proof = entries.get("proof", str, 'the name of a Coq file, as in "proof.v"', None)
    if proof and not proof.isprintable():
        raise entries.error("proof", f"expected the name of a file, found {proof!r:.80}")
    sweep = entries.get("sweep", bool, "true or false", False)
    for_all = entries.get("for_all", dict, 'a sort for each name, as in { P = "plan", a = "effect" }')
    then = entries.get("then", str, 'a conclusion, as in "otb(P, a, b)"')
    try:
        statement = parse(for_all, entries.values.get("given", []), then)
        checks = _checks(statement, entries.values.get("levels"), sweep=sweep)
    except LimitError as error:
        unread = beyond_limit(error, "The statement was not read.")
        return TheoremClaim(claim_id, wording, {Method.DECISION: lambda _: unread}, replacement=replacement)
    except InputError as error:
        raise InputError(f"{entries.path} ({claim_id}), {error}") from None
    return TheoremClaim(
        claim_id,
        wording,
        checks,
        formula=statement_latex(statement),
        replacement=replacement,
        theorem=statement,
        proof=folder / proof if proof else None,
        sweep=sweep,
    )


def _checks(statement: Statement, orders: object, *, sweep: bool = False) -> Checks:
    """Each imports its method when it runs, since the libraries behind them are slow to load."""
    if statement.is_about_matrices:
        if orders is not None or sweep:
            raise InputError("levels and sweep are for statements about GF(s)^m, not about real matrices")
        return {Method.ALGEBRA: partial(_algebra, statement)}
    levels = read_levels(orders)
    checks: dict[Method, Callable[[Setting], Finding]] = {
        Method.DECISION: partial(_decision, statement, levels),
        Method.EXHAUSTIVE: partial(_small_spaces, statement, levels),
    }
    if sweep:
        if len(statement.names(Sort.SUBSPACE)) != 1 or len(statement.names(Sort.VECTOR)) != 2:
            raise InputError("sweep: it takes a statement about one subspace and two effects or vectors")
        checks[Method.EXHAUSTIVE] = partial(_all_subspaces, statement)
        if not statement.names(Sort.PLAN) and not statement.names(Sort.TABLE):
            checks[Method.SYMBOLIC] = partial(_every_order, statement)
    return {**checks, Method.RANDOM: partial(_random, statement, levels)}


def _algebra(statement: Statement, setting: Setting) -> Finding:
    from proofs_check.methods.algebra.theorems import decide_matrices

    return decide_matrices(statement)


def _decision(statement: Statement, levels: Fields, setting: Setting) -> Finding:
    from proofs_check.methods.every_plan.decision import decide_every_plan

    return decide_every_plan(statement, levels, setting)


def _small_spaces(statement: Statement, levels: Fields, setting: Setting) -> Finding:
    from proofs_check.methods.sweep.small_spaces import sweep_small_spaces

    return sweep_small_spaces(statement, levels, setting)


def _all_subspaces(statement: Statement, setting: Setting) -> Finding:
    from proofs_check.methods.sweep.tables import sweep_theorem

    return sweep_theorem(statement, setting)


def _every_order(statement: Statement, setting: Setting) -> Finding:
    from proofs_check.methods.sweep.symbolic import check_counts

    return check_counts(statement)


def _random(statement: Statement, levels: Fields, setting: Setting) -> Finding:
    from proofs_check.methods.random.theorems import fuzz_theorem

    return fuzz_theorem(statement, levels, setting)


class Theorem:
    """A statement about plans or about real matrices, as data. Nothing in it is ever executed.

    It says: for all values of the variables `for_all`, if every hypothesis that is `given` holds, `then`
    the conclusion does. Most statements about plans are decided for every m and every plan, field by field.

    Args:
        for_all: The sort of each variable: `"plan"`, `"subspace"`, `"effect"`, `"vector"`, `"element"` or
            `"table"`; or else `"real"` or a shape such as `["n", "p"]`.
        given: The hypotheses, which are read in order.
        then: The conclusion.

    Raises:
        InputError: If a part does not parse, or mixes sorts. A caret marks the place.

    >>> keeps = Theorem(
    ...     for_all={"P": "plan", "V": "subspace", "a": "effect", "b": "effect"},
    ...     given=["otb(P, a, b)"],
    ...     then="otb(expand(P, V), a, b)",
    ... )
    >>> found = keeps.decide(levels=[2, 3])
    >>> print(found.verdict, found.scope)
    verified every m, every subspace and every plan, for s = 2 and 3
    """

    def __init__(self, for_all: Mapping[str, object], *, given: Sequence[str] = (), then: str) -> None:
        self._statement = parse(for_all, given, then)

    def decide(self, levels: Sequence[int] | None = None, *, examples: int = 100, seed: int = 0) -> Finding:
        """The verdict. A refutation's `counterexample` has a `Plan`, `Subspace`, tuple or integer by name.

        Args:
            levels: The orders of the fields, all of which must then be finished. By default they go up to 9,
                or as far as a fixed effort allows.
            examples: The number of random trials, which check the decision or stand in for it.
            seed: Their seed.
        """
        if type(examples) is not int or examples < 1:
            raise InputError(f"examples must be a whole number from 1, not {examples!r}")
        claim = TheoremClaim("theorem", "", _checks(self._statement, levels), theorem=self._statement)
        [entry] = decide([claim], Setting(examples=examples, seed=seed))
        return entry.finding

    def __str__(self) -> str:
        return statement_text(self._statement)

    def __repr__(self) -> str:
        return f"<Theorem: {' '.join(str(self).splitlines())}>"
