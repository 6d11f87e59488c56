"""Writing files whole or not at all, and never over an input or over what may be results.

Every writer goes through an `Output`, and `Output.guard` alone decides what may be replaced.
"""

import hashlib
import json
import os
import re
import secrets
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from verifier import limits
from verifier.errors import InputError

if TYPE_CHECKING:
    from verifier.files.writing.blank_plan import Expected

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@dataclass(frozen=True)
class OutputKind:
    """A kind of output other than a plan.

    Attributes:
        name: As in "it is not …".
        recognises: Whether the bytes of a file are an output of this kind, of this release or an earlier one.
    """

    name: str
    recognises: Callable[[bytes], bool]


def marked(name: str, pattern: str) -> OutputKind:
    r"""A kind of text that is known by a regular expression, in which `\A` is the start of the file.

    >>> marked("a Coq file of otb", r"\A\(\* Written by otb").recognises(b"(* Written by otb. *)")
    True
    """
    return OutputKind(name, lambda data: re.search(pattern.encode(), data) is not None)


def _is_certificate(data: bytes) -> bool:
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        return False
    return isinstance(document, dict) and document.get("format") == "otb-certificate"


CERTIFICATE = OutputKind("a certificate", _is_certificate)
HTML_REPORT = marked("an HTML report of otb", r"<footer[^>]*>\s*Made by otb-verifier")


@dataclass
class Output:
    """A file that is to be written.

    Attributes:
        kind: What it is to hold. For a plan, the columns that it will have.
        overwrite: Whether the user has allowed whatever is there to be replaced.
    """

    path: Path
    kind: "OutputKind | Expected"
    overwrite: bool = False
    _harmless: bytes | None = field(default=None, init=False)  # the digest of what was last found so

    def guard(self) -> None:
        """Refuse unless the file is absent, empty, a plan without responses, or of the same kind."""
        if self.overwrite or not self.path.is_file():
            return
        if (sign := self._sign_of_results()) is not None:
            raise InputError(
                f"{self.path} was not replaced, since it may hold results: {sign}. "
                "Choose another name, or say --overwrite (in Python, overwrite=True)"
            )

    def _sign_of_results(self) -> str | None:
        """Why the file is not known to be free of results. An unchanged file is judged only once."""
        from verifier.files.writing.blank_plan import Expected, sign_of_results

        try:
            if self.path.stat().st_size > limits.FILE_BYTES:
                return "it is too large to look through"
            data = self.path.read_bytes()
        except OSError as error:
            return f"it cannot be read ({error.strerror})"
        digest = hashlib.sha256(data).digest()
        if digest == self._harmless or not data.strip():
            return None
        if isinstance(self.kind, Expected):
            sign = sign_of_results(data, self.kind)
        elif self.kind.recognises(data) or sign_of_results(data, Expected()) is None:
            sign = None
        else:
            sign = f"it is not {self.kind.name}"
        if sign is None:
            self._harmless = digest
        return sign

    def write(self, content: str | bytes) -> None:
        """Write beside the file and then take its place, so that a failure leaves the old one as it was."""
        data = content.encode() if isinstance(content, str) else content
        if self.path.exists() and not self.path.is_file():  # a device or a pipe cannot be replaced
            self.path.write_bytes(data)
            return
        path = self.path.resolve()
        try:
            with _draft_beside(path) as draft:
                with draft.open("xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                self.guard()  # the file may have changed while the work was done
                if path.exists():
                    draft.chmod(path.stat().st_mode)
                draft.replace(path)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None

    def remove(self) -> None:
        """Delete the file, if there is one, under the same rule as for replacing it."""
        self.guard()
        self.path.unlink(missing_ok=True)


def check_outputs(outputs: Iterable[Output | None], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, outputs that cannot be written or that would destroy something."""
    wanted = [output for output in outputs if output]
    taken = [(path, "the input") for path in inputs if path]
    for path in (output.path for output in wanted):
        for other, role in taken:
            if path.resolve() == other.resolve() or (
                path.exists() and other.exists() and path.samefile(other)
            ):
                raise InputError(f"{path} is also {role}; choose another name")
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file")
        folder = path.resolve().parent if path.is_symlink() else path.parent
        if not folder.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {folder}")
        if not os.access(path if path.exists() else folder, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        taken.append((path, "another output"))
    for output in wanted:  # last, so that --overwrite is offered only where it would help
        output.guard()


@contextmanager
def _draft_beside(path: Path) -> Iterator[Path]:
    """A name for a draft, which is deleted at the end even if a signal ends the process.

    Only the main thread can handle signals, and a program's own handlers are left in place.
    """
    draft = path.with_name(f".otb-{secrets.token_hex(6)}.part")

    def delete_and_end(number: int, _: object) -> None:
        try:
            draft.unlink(missing_ok=True)
        finally:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

    handled = []
    if threading.current_thread() is threading.main_thread():
        handled = [number for number in _ENDING_SIGNALS if signal.getsignal(number) is signal.SIG_DFL]
    try:
        for number in handled:
            signal.signal(number, delete_and_end)
        yield draft
    finally:
        try:
            draft.unlink(missing_ok=True)
        finally:
            for number in handled:
                signal.signal(number, signal.SIG_DFL)
