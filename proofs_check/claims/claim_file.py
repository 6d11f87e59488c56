"""Claim files: plans, and what a manuscript says of them, in TOML."""

import io
import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from proofs_check.claims.assertions import ASSERTIONS, Assertion, Reader
from proofs_check.claims.claim import Claim, Method, Setting
from proofs_check.claims.entries import Entries
from proofs_check.claims.finding import Finding, Verdict
from proofs_check.claims.subject import Subject
from verifier import limits
from verifier.errors import InputError
from verifier.files.reading import read_plan
from verifier.files.sources import decode
from verifier.files.table import Remarks
from verifier.plans.expansion import subspace_for
from verifier.plans.model import DEFAULT_ORDER, read_model
from verifier.plans.plan import Plan
from verifier.report.certificate import Part, build

FORMAT = 1
_TABLE = dict[str, Any]
_SOURCES = ["blocks", "table", "file", "plans"]
_CLAIM_KEYS = ["id", "plan", "along", "model", "statement", "readings", "replacement", *ASSERTIONS]


@dataclass(frozen=True)
class PlanClaim(Claim):
    """A claim about one plan. `claimed_df` is the rank that it asks for, if it speaks of estimability."""

    subject: Subject | None = None
    claimed_df: int | None = None


@dataclass(frozen=True)
class ClaimFile:
    """The title, plans and claims of a file, and every file that was read for it."""

    title: str
    plans: Mapping[str, tuple[Part, ...]]
    claims: tuple[PlanClaim, ...]
    inputs: tuple[Path, ...]


def read_claim_file(path: Path) -> ClaimFile:
    """Read and validate a whole file. Nothing is decided yet."""
    try:
        limits.require_within(path.stat().st_size, limits.FILE_BYTES, "the bytes of the file")
        text = decode(path.read_bytes(), None, Remarks())
        return _read(Entries(tomllib.loads(text)), path)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _read(top: Entries, path: Path) -> ClaimFile:
    top.allow(["format", "title", "plans", "claims"])
    if (version := top.get("format", int, f"the number {FORMAT}", FORMAT)) != FORMAT:
        raise top.error("format", f"expected {FORMAT}, found {version}; a later otb-verifier may read it")
    plans: dict[str, tuple[Part, ...]] = {}
    inputs = [path]
    for name, values in top.get("plans", dict[str, _TABLE], "a table [plans.NAME] for each plan").items():
        entries = Entries(values, f"plans.{name}")
        plans[name] = _expanded(entries, _read_parts(entries, plans, inputs))
    claims: dict[str, PlanClaim] = {}
    for number, values in enumerate(top.get("claims", list[_TABLE], "a table [[claims]] for each claim"), 1):
        entries = Entries(values, f"claims[{number}]")
        claim = _read_claim(entries, plans)
        if claims.setdefault(claim.id.casefold(), claim) is not claim:
            raise entries.error("id", f"{claim.id!r} is taken by an earlier claim")
    if not claims:
        raise top.error("claims", "expected at least one claim")
    return ClaimFile(
        top.get("title", str, "some text", path.name), plans, tuple(claims.values()), tuple(inputs)
    )


def _read_parts(
    entries: Entries, earlier: Mapping[str, tuple[Part, ...]], inputs: list[Path]
) -> tuple[Part, ...]:
    sources = [key for key in _SOURCES if key in entries.values]
    entries.allow([*_SOURCES, "along", "levels", "factors", "block"])
    if len(sources) != 1:
        raise entries.error(None, f"expected exactly one of {', '.join(_SOURCES)}")
    (source,) = sources
    factors = entries.get("factors", list[str], 'a list of names, as in ["A", "B"]', None)
    if source == "plans":
        entries.allow(["plans", "along"])
        names = entries.get("plans", list[str], 'a list of earlier plans, as in ["P", "Q"]')
        parts = tuple(part for name in names for part in _named(entries, "plans", name, earlier))
        if len({part.start.factors for part in parts}) != 1:
            raise entries.error("plans", "expected one or more plans with the same factors and levels")
        return parts
    if source == "blocks":
        entries.allow(["blocks", "along", "levels", "factors"])
        levels = entries.get("levels", int | list[int], "the number of levels, or one for each factor")
        expected = 'a list of blocks, as in ["000 111", "012 120"]'
        blocks = entries.get("blocks", list[str | list[str | list[int]]], expected)
        with entries.reading("blocks"):
            return (Part(Plan(blocks, levels=levels, names=factors)),)
    text = entries.get(source, str, "a path" if source == "file" else "the plan as text")
    options = {
        "levels": entries.get(
            "levels", int | dict[str, list[str | int]], "a number, or labels by factor", None
        ),
        "block": entries.get("block", str | list[str], "the names of the block columns", None),
    }
    if source == "file":
        inputs.append(inputs[0].parent / text)
    with entries.reading(source):
        plan = read_plan(inputs[-1] if source == "file" else io.StringIO(text), factors=factors, **options)
    return (Part(plan),)


def _named(entries: Entries, key: str, name: str, plans: Mapping[str, tuple[Part, ...]]) -> tuple[Part, ...]:
    if name not in plans:
        raise entries.error(key, f"expected one of the plans {', '.join(plans)}, found {name!r}")
    return plans[name]


def _expanded(entries: Entries, parts: tuple[Part, ...]) -> tuple[Part, ...]:
    along = entries.get("along", str | list[str | list[int]], 'generators, as in "0102, 1010"', None)
    if along is None:
        return parts
    with entries.reading("along"):
        start = build(parts)
        V = subspace_for(start, along)
        limits.require_within(len(start) * V.size, limits.RUNS, "the runs of the expansion")
    return (Part(start, V),)


def _read_claim(entries: Entries, plans: Mapping[str, tuple[Part, ...]]) -> PlanClaim:
    entries.allow(_CLAIM_KEYS)
    claim_id = entries.get("id", str, 'a name, as in "thm-1"')
    if not re.fullmatch(r"\w[\w.^+-]{0,99}", claim_id):  # it names the certificate's file
        raise entries.error("id", f"expected letters, digits and . ^ + - _, found {claim_id!r}")
    name = entries.get("plan", str, "the name of a plan", next(iter(plans)) if len(plans) == 1 else ...)
    parts = _expanded(entries, _named(entries, "plan", name, plans))
    model = entries.get("model", int | str | list[str], 'an order, or effects as in "A B A:B"', DEFAULT_ORDER)
    with entries.reading("model"):
        effects = read_model(parts[0].start.factors, model)
    subject = Subject(f"V({name})" if "along" in entries.values else name, parts, effects)
    reader = Reader(entries, subject, entries.get("readings", dict[str, str], "a table of misprints", {}))
    assertions = [ASSERTIONS[key](reader, key) for key in entries.values if key in ASSERTIONS]
    if not assertions:
        raise entries.error(None, f"expected at least one of {', '.join(ASSERTIONS)}")
    said = f"In {subject.name}: {' '.join(assertion.statement for assertion in assertions)}"
    return PlanClaim(
        claim_id,
        entries.get("statement", str, "some text", said),
        {Method.EXACT: partial(_check_all, assertions, reader.notes)},
        formula=r"\\".join(filter(None, (assertion.formula for assertion in assertions))),
        replacement=entries.get("replacement", str, "the id of a claim", None),
        subject=subject,
        claimed_df=next((assertion.df for assertion in assertions if assertion.df is not None), None),
    )


def _check_all(assertions: Sequence[Assertion], notes: Sequence[str], setting: Setting) -> Finding:
    """A claim is as weak as its weakest assertion, and its certificate shows those that decide it."""
    findings = sorted((assertion.check() for assertion in assertions), key=lambda f: -f.verdict.weakness)
    worst = findings[0]
    evidence = tuple(dict.fromkeys([*(line for found in findings for line in found.evidence), *notes]))
    if worst.verdict is Verdict.UNDECIDED:
        return replace(worst, evidence=evidence)
    shown: list[Any] = []
    for found in findings:
        if found.verdict is worst.verdict and found.certificate:
            shown += [assertion for assertion in found.certificate["assertions"] if assertion not in shown]
    return replace(worst, evidence=evidence, certificate={**(worst.certificate or {}), "assertions": shown})
