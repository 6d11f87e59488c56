"""The assertions of a claim file, from Python."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from proofs_check.claims.assertions import ASSERTIONS, QUALIFIERS
from proofs_check.claims.claim import Method, Setting
from proofs_check.claims.claim_file import plan_claim
from proofs_check.claims.confirmation import confirmed
from proofs_check.claims.entries import Entries
from proofs_check.claims.finding import Finding
from proofs_check.claims.plans.sources import NamedPlan
from verifier.errors import InputError
from verifier.geometry.subspace import Subspace
from verifier.plans.expansion import subspace_for
from verifier.plans.plan import Plan
from verifier.report.arithmetic import arithmetic_lines
from verifier.report.certificate import Part


def check(plan: Plan, /, **assertions: Any) -> Finding:
    """Decide what the keys of a claim file say of `plan`: any of its assertions, `model` and `along`.

    The finding holds if they all do, and carries the certificate.

    >>> found = check(Plan(["00 11", "01 10"], levels=2), model="A B", estimable="all", confounded="AB")
    >>> print(found.verdict, found.checked)
    proved In the plan, under main effects:
    every effect is estimable;
    AB is constant within each block.
    """
    if not isinstance(plan, Plan):
        raise InputError(f"check takes a Plan and then assertions by name, not {plan!r:.80}")
    if (along := assertions.pop("along", None)) is not None:  # read while the vectors know their field
        assertions["along"] = along if isinstance(along, str) else subspace_for(plan, along)
    entries = Entries({key: _as_in_a_file(value) for key, value in assertions.items()})
    entries.allow(["model", "along", *ASSERTIONS, *QUALIFIERS])
    named = NamedPlan((Part(plan),), guesses=tuple(arithmetic_lines(plan, [])))
    return confirmed(plan_claim("", entries, "the plan", named).checks[Method.EXACT](Setting()))


def _as_in_a_file(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else str(value)
    if isinstance(value, Subspace):
        return _as_in_a_file(value.basis)
    if isinstance(value, Mapping):
        return {str(key): _as_in_a_file(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_as_in_a_file(item) for item in (value.tolist() if isinstance(value, np.ndarray) else value)]
    return value
