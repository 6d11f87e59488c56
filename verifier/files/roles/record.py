"""The record of what each column is, and why."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

from verifier.files.roles.splits import Splits
from verifier.files.table import Column, Table


class Role(StrEnum):
    """The roles of a column. The value is how a report words it."""

    FACTOR = "a factor"
    BLOCK = "blocks"
    REPLICATE = "replicates"
    GROUPING = "perhaps blocks"
    UNITS = "units or positions"
    COVARIATE = "a covariate"
    TREATMENT = "treatment labels"
    RESPONSE = "a response"
    BOOKKEEPING = "run order, position or notes"
    CONSTANT = "the same in every run"
    REPEAT = "repeats other columns"
    UNCLEAR = "unclear"


class Reason(StrEnum):
    """Why a column has its role."""

    OPTION = "an option says so"
    SHEET = "its place in a run sheet"
    NAME = "its name"
    VALUES = "its values"
    CODES = "the file has only blocks and codes"
    ONLY_REPLICATES = "there are replicates and no blocks"
    OUTER = "block labels repeat across it"
    NAMES_UNITS = "it is among the units, and no other factor is given to them"
    RECEIVED = "it has the name of a unit, and no other column tells what those units received"
    NO_BLOCKS = "it may have been blocks, but is not among them"
    ALIKE = "it splits the runs as another does"
    JOINS = "it splits the runs as some others do together"


@dataclass(frozen=True)
class Finding:
    """What one column is taken for.

    Attributes:
        others: The columns on which the reason rests.
        used: It goes into the plan, or is the response.
    """

    column: Column
    role: Role
    reason: Reason
    others: tuple[Column, ...] = ()
    used: bool = False

    @property
    def wording(self) -> str:
        """What a report says of the column if it is not used."""
        if self.role is Role.UNITS and len(self.column.counts) == len(self.column.cells):
            return str(Role.BOOKKEEPING)
        return "not chosen" if self.role in (Role.FACTOR, Role.UNCLEAR, Role.GROUPING) else str(self.role)


@dataclass(frozen=True)
class Roles:
    """What the columns of a table are.

    Attributes:
        findings: One for each column. Those that are used stand last, in the order of their use.
        split: How some of the columns split the runs.
        units: The terms of the units formula. A factor may be among their columns.
        numeric: The factors that are amounts.
    """

    table: Table
    findings: tuple[Finding, ...]
    split: Splits
    units: Sequence[Sequence[Column]] = ()
    numeric: tuple[Column, ...] = ()

    def __getitem__(self, column: Column) -> Finding:
        return next(finding for finding in self.findings if finding.column is column)

    def used(self, role: Role) -> list[Column]:
        """The columns that are used in this role."""
        return [f.column for f in self.findings if f.used and f.role is role]

    def spare(self, *roles: Role) -> list[Column]:
        """The columns that look like one of these, and are not used."""
        return [f.column for f in self.findings if not f.used and f.role in roles]

    def because(self, reason: Reason) -> list[Column]:
        """The columns that have their role for this reason."""
        return [f.column for f in self.findings if f.reason is reason]

    @property
    def has_factors(self) -> bool:
        """Whether the factors are settled."""
        return bool(self.used(Role.FACTOR) or self.used(Role.TREATMENT))

    def given_to(
        self, units: Sequence[Column], outer: Sequence[Column], factors: Iterable[Column]
    ) -> list[Column]:
        """The factors that are constant within `units` nested in `outer`, and not within `outer` alone."""
        inside, above = self.split([*outer, *units]), self.split(outer)
        return [f for f in factors if inside.fixes(self.split([f])) and not above.fixes(self.split([f]))]

    def use(self, columns: Iterable[Column], role: Role, reason: Reason | None = None) -> Self:
        """The record with these columns in use. Without a `reason` they keep the one they had."""
        taken = {c: replace(self[c], role=role, reason=reason or self[c].reason, used=True) for c in columns}
        return replace(self, findings=(*(f for f in self.findings if f.column not in taken), *taken.values()))

    def take_for(
        self, columns: Iterable[Column], role: Role, reason: Reason, others: Iterable[Column] = ()
    ) -> Self:
        """The record with a new guess at these columns, unless they are in use."""
        new = {column: Finding(column, role, reason, tuple(others)) for column in columns}
        return replace(self, findings=tuple(f if f.used else new.get(f.column, f) for f in self.findings))

    @property
    def unused(self) -> dict[str, str]:
        """What each column that is not used was taken for."""
        return {finding.column.name: finding.wording for finding in self.findings if not finding.used}
