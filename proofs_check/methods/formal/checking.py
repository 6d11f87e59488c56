"""Whether Coq accepts proofs, of the theorems as they are stated and with no assumption.

The proof files are not trusted. They are compiled, and then a file written here, which imports none of
their names or notations, gives each proof the type of its statement and asks what the proof assumes.
"""

import re
import tempfile
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from proofs_check.methods.formal.commands import refusal
from proofs_check.methods.formal.coq import LIBRARY, Coq, CoqError, CoqTimeoutError
from proofs_check.methods.formal.development import STATEMENTS, Development, Proof
from proofs_check.statements.coq import identifier
from verifier.progress import Progress, silent
from verifier.wording import count, listing, printable

_NO_ASSUMPTIONS = "Closed under the global context"
_AXIOM = re.compile(r"^(\S+)\s+:\s", re.MULTILINE)
_MOST_AXIOMS = 5


def faults(
    proofs: Sequence[Proof], development: Development, coq: Coq, progress: Progress
) -> dict[Proof, str | None]:
    """For each proof, why it is not accepted, or None if it is. Only the files they need are compiled."""
    with tempfile.TemporaryDirectory(prefix="otb-coq-") as folder:
        (library := Path(folder, "library")).mkdir()
        build = Build(development, coq, library, progress)
        found = {proof: build.compile(proof.file) or build.compile(STATEMENTS) for proof in proofs}
        compiled = [proof for proof in proofs if found[proof] is None]
        return found | build.check(compiled) if compiled else found


def _not_as_stated(proof: Proof, error: CoqError) -> str:
    """Coq's own words are about a file that the user never sees, and have none of the usual notations."""
    reason = str(error).split("Error:", 1)[-1].strip()
    if "was not found" in reason:
        reason = "Nothing in it has that name, outside its modules."
    elif reason.startswith(("The term", "In environment")):
        reason = (
            "What has that name states something else. Look for a further hypothesis, perhaps of a Section, "
            "or for a name that was redefined."
        )
    return f"{printable(proof.file.name)} has no proof of `{proof.theorem} : {proof.goal()}`. {reason}"


def _assumed(proof: Proof, answer: Path) -> str | None:
    """Coq lists axioms and admitted lemmas, and whatever was defined with one of its checks turned off."""
    said = answer.read_text(encoding="utf-8", errors="replace").strip() if answer.exists() else ""
    if said == _NO_ASSUMPTIONS:
        return None
    if axioms := [printable(name) for name in _AXIOM.findall(said)]:
        listed = listing(axioms, _MOST_AXIOMS)
        return f"{proof.theorem} is admitted, or rests on an axiom. It assumes {listed}."
    listed = printable(textwrap.shorten(said, 400, placeholder=" …")) or "Coq gave no answer."
    return f"{proof.theorem} may rest on an assumption. {listed}"


@dataclass(frozen=True)
class Build:
    """A development, compiled file by file into the empty folder `library`."""

    development: Development
    coq: Coq
    library: Path
    progress: Progress = silent
    _faults: dict[Path, str | None] = field(default_factory=dict)
    _modules: dict[Path, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._modules.update({file: file.stem for file in self.development.library})

    def _module(self, file: Path) -> str:
        """Its name in Coq. No file takes the place of another, even where case is ignored."""
        if file not in self._modules:
            name = file.stem if file.stem.replace("'", "_").isidentifier() else identifier(file.stem)
            taken = {name.lower() for name in self._modules.values()}
            while name.lower() in taken:
                name += "_"
            self._modules[file] = name
        return self._modules[file]

    def compile(self, file: Path) -> str | None:
        """Compile a file after those that it imports, once. Returns the reason if that fails."""
        if file not in self._faults:
            self._faults[file] = f"{file.name} imports itself."  # seen only if its imports lead back to it
            self._faults[file] = self._compile(file)
        return self._faults[file]

    def _compile(self, file: Path) -> str | None:
        try:
            content, imports = self.development.source(file), self.development.imports(file)
        except OSError as error:
            return f"{printable(str(file))} cannot be read: {error.strerror}."
        if reason := refusal(content):
            return f"{printable(file.name)} {reason}"
        for imported in imports:
            if self._module(imported) != imported.stem:
                return (
                    f"{printable(file.name)} imports {printable(str(imported))}, but the library or another "
                    "folder of proofs has a file of that name. Rename it."
                )
        if fault := next(filter(None, map(self.compile, imports)), None):
            return fault
        self.progress(f"Coq is compiling {printable(file.name)}")
        (source := self.library / f"{self._module(file)}.v").write_bytes(content)
        try:
            self.coq.compile(source, self.library)
        except CoqError as error:
            return str(error).replace(source.name, printable(file.name))
        return None

    def _check_file(self, proofs: Sequence[Proof]) -> str:
        """The statements are bound before any proof file is loaded."""
        statements = f"{LIBRARY}.{STATEMENTS.stem}"
        lines = [f"Require {statements}."]
        lines += [f"Definition {p.theorem}_goal : Prop := {p.goal(f'{statements}.')}." for p in proofs]
        for proof in proofs:
            module, name = f"{LIBRARY}.{self._module(proof.file)}", proof.theorem
            lines += [
                f"Require {module}.",
                f"Definition {name}_checked : {name}_goal := @{module}.{name}.",
                f'Redirect "{name}" Print Assumptions {name}_checked.',
            ]
        return "\n".join(lines) + "\n"

    def check(self, proofs: Sequence[Proof]) -> dict[Proof, str | None]:
        """Check compiled proofs together. Coq stops at its first error, so then the rest are tried again."""
        self.progress(f"Coq is checking the statements and assumptions of {count(len(proofs), 'theorem')}")
        # The folder is new, so any answer in it was written by this check.
        source = Path(tempfile.mkdtemp(dir=self.library.parent), "Check.v")
        source.write_text(self._check_file(proofs), encoding="utf-8")
        answers = {proof: source.with_name(f"{proof.theorem}.out") for proof in proofs}
        found: dict[Proof, str | None] = {}
        try:
            self.coq.compile(source, self.library)
        except CoqTimeoutError as error:
            reason = str(error).replace(source.name, "the check of the statements and assumptions")
            return dict.fromkeys(proofs, reason)
        except CoqError as error:
            failed, *later = [proof for proof in proofs if not answers[proof].exists()] or proofs
            found = {failed: _not_as_stated(failed, error), **(self.check(later) if later else {})}
        return {proof: _assumed(proof, answer) for proof, answer in answers.items()} | found
