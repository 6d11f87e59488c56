"""The Coq files of a run: the library, the generated statements, and the proofs that are offered."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from proofs_check.methods.formal.commands import required
from proofs_check.methods.formal.coq import LIBRARY
from proofs_check.statements.coq import definition, identifier
from proofs_check.statements.tree import Statement

LIBRARY_FOLDER = Path(__file__).parent / "library"
DEFINITIONS = LIBRARY_FOLDER / "Definitions.v"
STATEMENTS = LIBRARY_FOLDER / "Statements.v"
"""It is imported like a file of the library, but its text is generated."""

_OPENING = f"""\
(* The theorems of a claim file, each over one field. Definitions.v says what the names mean. *)

From mathcomp Require Import all_ssreflect all_algebra.
From {LIBRARY} Require Import Definitions.
Local Open Scope ring_scope."""


class Proof(NamedTuple):
    """What a `file` is to prove: that the statement called `name` holds in every field, or in none."""

    file: Path
    name: str
    refutes: bool = False

    @property
    def theorem(self) -> str:
        """The name that it has in the file."""
        return f"{self.name}_disproof" if self.refutes else f"{self.name}_proof"

    def goal(self, prefix: str = "") -> str:
        """Its type, with `prefix` before the name of the statement."""
        return f"forall F, {'~ ' if self.refutes else ''}{prefix}{self.name}_statement F"


def coq_names(ids: Iterable[str]) -> dict[str, str]:
    """A name for each id. They differ even as names of files where case is ignored.

    >>> coq_names(["Thm-4.2", "thm.4-2"])
    {'Thm-4.2': 'thm_4_2', 'thm.4-2': 'thm_4_2_'}
    """
    names: dict[str, str] = {}
    for claim_id in ids:
        names[claim_id] = identifier(claim_id.lower(), names.values())
    return names


def stated(name: str, statement: Statement) -> str:
    """The definition that a `Proof` of this name is about."""
    return definition(f"{name}_statement", statement)


@dataclass(frozen=True)
class Development:
    """The text of Statements.v, and where the other files are found."""

    statements: str

    @classmethod
    def of(cls, theorems: Mapping[str, Statement]) -> "Development":
        """The development that states these theorems, by their names in Coq."""
        return cls("\n\n".join([_OPENING, *map(stated, theorems, theorems.values())]) + "\n")

    def source(self, file: Path) -> bytes:
        """The content of a file."""
        return self.statements.encode() if file == STATEMENTS else file.read_bytes()

    def imports(self, file: Path) -> list[Path]:
        """The files that must be compiled before this one: of the library, or else of its own folder."""
        library = {path.stem: path for path in self.library}
        found = [library.get(name, file.parent / f"{name}.v") for name in required(self.source(file))]
        return [path for path in found if path == STATEMENTS or path.is_file()]

    @property
    def library(self) -> list[Path]:
        """The files that every proof can import."""
        return [*sorted(LIBRARY_FOLDER.glob("*.v")), STATEMENTS]
