"""The versions of Coq and MathComp that the proofs are tested with, and which MathComp is installed."""

import gzip
import re
from contextlib import suppress
from pathlib import Path

from verifier.wording import listing

TESTED = {"Debian 12": ("8.16.1", "1.15.0"), "Debian 13": ("8.20.1", "2.3.0")}
"""Coq's version and MathComp's."""
UNKNOWN = "(version unknown)"
_VERSION = re.compile(r"\d+(\.\d+)+")


def mathcomp_version(compiled_file: Path) -> str:
    """MathComp does not know its own version, so it is read from what opam or Debian installed beside it."""
    prefix = next((folder.parent for folder in compiled_file.parents if folder.name == "lib"), None)
    if prefix is None:
        return UNKNOWN
    records = [package.name for package in prefix.glob(".opam-switch/packages/*-mathcomp-algebra.*")]
    changelog = prefix / "share/doc/libcoq-mathcomp-algebra/changelog.Debian.gz"
    with suppress(OSError, EOFError), gzip.open(changelog, "rt", encoding="utf-8", errors="replace") as lines:
        records.append(lines.readline())
    found = _VERSION.search(" ".join(records))
    return found[0] if found else UNKNOWN


def untested(coq: str, mathcomp: str) -> str | None:
    """What to say of these versions when a proof fails, or None if they are tested together."""
    if (coq, mathcomp) in TESTED.values():
        return None
    if coq != UNKNOWN and coq not in [version for version, _ in TESTED.values()]:
        found = f"Coq {coq} with MathComp {mathcomp} is untested."
    elif UNKNOWN in (coq, mathcomp):
        found = f"Coq {coq} with MathComp {mathcomp} may be untested."
    else:
        found = f"MathComp {mathcomp} is untested with Coq {coq}."
    tested = (f"Coq {pair[0]} with MathComp {pair[1]} ({system})" for system, pair in TESTED.items())
    return f"{found} The proofs are tested on {listing(tested)}."
