"""Finding Coq's compiler, and running it on one file."""

import re
import shutil
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from proofs_check.methods.formal.versions import UNKNOWN, mathcomp_version
from verifier.errors import InputError, OtbError
from verifier.wording import printable

INSTALL = "sudo apt-get install coq libcoq-mathcomp-algebra libcoq-mathcomp-field"
LIBRARY = "OTB"
"""The name under which the compiled files are known to Coq."""
_PROBE = "Locate Library mathcomp.algebra.all_algebra.\n"
_LOCATED = re.compile(r"file\s+(.+\.vo)")
_NOT_FOUND = re.compile("Cannot find a physical path|Cannot find library|Unable to locate library")
_QUOTED_FIRST, _QUOTED_LAST = 150, 450  # characters of a long error


class CoqError(OtbError):
    """Coq did not accept a file. The message says why."""


class CoqTimeoutError(CoqError):
    """Coq was stopped before it had an answer."""


@dataclass(frozen=True)
class Coq:
    """The command that compiles a file, the versions behind it, and the processor time for each file."""

    command: tuple[str, ...]
    version: str
    mathcomp_version: str = UNKNOWN
    seconds: int = 600

    def compile(self, source: Path, library: Path) -> str:
        """Compile `source` in its own folder, with the files compiled in `library`. Returns Coq's output."""
        options = ["-q", "-noglob", "-w", "-all", "-Q", str(library), LIBRARY]
        try:
            done = _run([*self.command, *options, source.name], self.seconds, source.parent)
        except subprocess.TimeoutExpired:
            raise CoqTimeoutError(f"{source.name} was stopped at the limit of {self.seconds} s.") from None
        except OSError as error:
            raise CoqError(f"{self.command[0]} could not be run: {error.strerror}.") from None
        if done.returncode:
            said = _quoted(done.stderr)
            raise CoqError(f"{source.name} does not compile. {said or f'The status is {done.returncode}.'}")
        return done.stdout


def _quoted(error: str) -> str:
    """Coq gives the place first and the reason last. Between them it lists every hypothesis."""
    text = " ".join(error.split())
    if len(text) > _QUOTED_FIRST + _QUOTED_LAST:
        text = f"{text[:_QUOTED_FIRST].rsplit(' ', 1)[0]} … {text[-_QUOTED_LAST:].split(' ', 1)[-1]}"
    return printable(text)


def find_coq() -> Coq:
    """The Coq on the path. One that is there but does not work is left to say so when it is used."""
    command = _compiler()
    coq = Coq(command, _version(command[0]))
    with tempfile.TemporaryDirectory(prefix="otb-coq-") as folder:
        (probe := Path(folder, "Probe.v")).write_text(_PROBE, encoding="utf-8")
        try:
            located = _LOCATED.search(coq.compile(probe, probe.parent))
        except CoqError as error:
            if _NOT_FOUND.search(str(error)):
                raise _missing(f"Mathematical Components, which Coq {coq.version} does not find") from None
            return coq
    return replace(coq, mathcomp_version=mathcomp_version(Path(located[1]))) if located else coq


def _compiler() -> tuple[str, ...]:
    """From version 9 Coq is called Rocq, and may come without `coqc`."""
    for name, *arguments in (["coqc"], ["rocq", "compile"]):
        if program := shutil.which(name):
            return str(Path(program).absolute()), *arguments
    raise _missing("Coq, and coqc is not on the path, nor is rocq")


def _missing(what: str) -> InputError:
    return InputError(f"the formal proofs need {what}. On Debian or Ubuntu:\n  {INSTALL}")


def _version(program: str) -> str:
    try:
        found = re.search(r"version (\S+)", _run([program, "--version"], Coq.seconds).stdout)
    except (OSError, subprocess.TimeoutExpired):
        found = None
    return printable(found[1]) if found else UNKNOWN


def _run(command: list[str], seconds: int, folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    """The limit is on processor time, which a busy machine does not use up. Windows has only the clock."""
    by_the_clock = sys.platform == "win32"
    limited = f'ulimit -c 0; ulimit -S -t {seconds} 2>/dev/null; exec "$@"'  # and with no core file
    done = subprocess.run(
        command if by_the_clock else ["/bin/sh", "-c", limited, "sh", *command],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=seconds if by_the_clock else None,
    )
    if not by_the_clock and done.returncode == -signal.SIGXCPU:
        raise subprocess.TimeoutExpired(command, seconds)
    return done
