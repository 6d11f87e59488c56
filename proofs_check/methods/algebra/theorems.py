"""Deciding a theorem about real matrices, by giving each of its implications to the prover."""

from dataclasses import replace

from proofs_check.claims.conjunction import all_of
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.methods.algebra.implications import Implication, implications
from proofs_check.methods.algebra.prover import SECONDS, settle
from proofs_check.methods.algebra.trees import TreeProblem
from proofs_check.statements.divisions import never_divides_by_zero
from proofs_check.statements.text import statement_text, text
from proofs_check.statements.tree import Statement
from verifier.errors import LimitError
from verifier.wording import listing


def decide_matrices(statement: Statement, timeout: float = SECONDS) -> Finding:
    """Whether a statement holds for real matrices of every size, and for all real scalars.

    The verdict is `proved` or `refuted`, each with a certificate, or else `undecided`. Each part has up to
    `timeout` seconds. An inverse that is written is assumed to exist. A divisor is not assumed to be
    nonzero: that is proved from the hypotheses before it.

    >>> from proofs_check.statements.parser import parse
    >>> decide_matrices(parse({"X": ["n", "p"]}, [], "J(1, n) @ (I(n) - J(n, n)/n) @ X == 0")).verdict
    <Verdict.PROVED: 'proved'>
    """
    try:
        return replace(_decided(statement.with_premises(), timeout), checked=_checked(statement))
    except LimitError as reason:
        evidence = (f"It was not tried: {reason}.",)
        return Finding(Verdict.UNDECIDED, "beyond the prover's limits", evidence, checked=_checked(statement))


def _decided(statement: Statement, timeout: float) -> Finding:
    safety = never_divides_by_zero(statement)
    guards = implications(safety, last_is_concluded=True) if safety else []
    parts, findings = implications(statement), list[Finding]()
    problems = [TreeProblem(statement, implication) for implication in (*guards, *parts)]

    def settled(problem: TreeProblem) -> Finding:
        """Once one is undecided, the others share the time of one to look for a counterexample."""
        return settle(problem, timeout if all(findings) else round(timeout / len(problems), 2))

    for guard, problem in zip(guards, problems, strict=False):
        if (found := settled(problem)).verdict is Verdict.REFUTED:
            return _dividing_by_zero(guard, found)
        findings.append(_guard(guard, found))
    for part, problem in zip(parts, problems[len(guards) :], strict=True):
        if (found := _named(part, settled(problem), parts, statement)).verdict is Verdict.REFUTED:
            return found
        findings.append(found)
    return all_of([*findings[len(guards) :], *findings[: len(guards)]], "")


def _named(
    implication: Implication, found: Finding, parts: list[Implication], statement: Statement
) -> Finding:
    """The finding, with the part of the statement that it is about, unless that is plain."""
    if len(parts) == 1 and statement.then.operation.endswith("_equal"):
        return found
    shared = set.intersection(*(set(part.given) for part in parts))
    own = [str(each) for each in implication.given if each not in shared]
    part = f"{implication.then}, where {listing(own)}" if own else str(implication.then)
    return replace(found, evidence=(f"For {part}: {found.evidence[0]}", *found.evidence[1:]))


def _guard(implication: Implication, found: Finding) -> Finding:
    if found:
        return replace(found, evidence=(f"It does not divide by zero, since {implication.then}.",))
    reason = f"It may divide by zero, since {implication.then} was not shown. {found.evidence[0]}"
    return replace(found, evidence=(reason,))


def _dividing_by_zero(implication: Implication, found: Finding) -> Finding:
    case, _, _ = found.evidence[0].rpartition(", the ")
    case = case.replace("With", "Take", 1)
    reason = f"It divides by zero, since it need not be that {implication.then}. {case}."
    advice = f'To rule that out, put "{implication.then}" among the hypotheses, before the division.'
    return Finding(Verdict.UNDECIDED, "a division by zero", (reason, advice))


def _checked(statement: Statement) -> str:
    inverted = dict.fromkeys(text(node.parts[0]) for node in statement.walk() if node.operation == "inverse")
    assumed = [f"It is assumed that {matrix} is invertible." for matrix in inverted]
    return "\n".join([statement_text(statement), *assumed])
