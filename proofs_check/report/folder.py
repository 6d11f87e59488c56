"""The folder of `otb verify --out`."""

import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from proofs_check import recheck
from proofs_check.audit import Manuscript
from proofs_check.claims.claim import Claim
from proofs_check.claims.runner import Ledger
from proofs_check.report import pages
from verifier.errors import InputError
from verifier.files.writing.output import CERTIFICATE, HTML_REPORT, Output, OutputKind, check_outputs, marked

COQ_FOLDER = "coq"
_SEAL = b"% Written by otb verify --out, which replaces this file until it is edited. Checksum: "
_RELEASED_OPENING = rb"\nWe checked .* by computer, in exact arithmetic, and found support"


def _sealed(note: bytes) -> bytes:
    return _SEAL + b"%08x\n" % zlib.crc32(note) + note


def _errata(manuscript: Manuscript, ledger: Ledger) -> bytes:
    return _sealed(pages.errata_tex(manuscript, ledger).encode())


def _is_unedited_errata(data: bytes) -> bool:
    """The note is there to be edited and sent, and what a person has added cannot be made again."""
    if _SEAL in data:
        return data == _sealed(data.partition(b"\n")[2])
    # Those of 1.0.0 and 1.1.0 have no checksum, and do not define the list `points`.
    return b"{points}" not in data and re.search(_RELEASED_OPENING, data) is not None


def _checker(manuscript: Manuscript, ledger: Ledger) -> bytes:
    return Path(recheck.__file__).read_bytes()


class _Page(NamedTuple):
    """How to make a file of the folder, and how to know one that an earlier run made."""

    render: Callable[[Manuscript, Ledger], str | bytes]
    kind: OutputKind


_PAGES = {
    "report.html": _Page(pages.report_html, HTML_REPORT),
    "errata.tex": _Page(_errata, OutputKind("an unedited errata note of otb", _is_unedited_errata)),
    "findings.md": _Page(
        pages.findings_markdown,
        marked("a page of findings of otb", r"\A# Findings\n[\s\S]*This page is written by `otb"),
    ),
    "recheck.py": _Page(_checker, marked("the checker of certificates", r'\A"""Check otb certificates')),
}


def _certificate(folder: Path, claim: Claim, overwrite: bool) -> Output:
    return Output(folder / "certificates" / f"{claim.id}.json", CERTIFICATE, overwrite)


def _coq_files(folder: Path, manuscript: Manuscript, overwrite: bool) -> list[tuple[Output, bytes]]:
    from proofs_check.methods.formal.project import project_files

    return project_files(folder / COQ_FOLDER, manuscript.claims, overwrite=overwrite)


def prepare(folder: Path, manuscript: Manuscript, *, overwrite: bool = False) -> None:
    """Make the folder, and find out before any work is done whether all of it can be written."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out: {folder} is a file; name a folder")
    (folder / "certificates").mkdir(parents=True, exist_ok=True)
    outputs = [Output(folder / name, page.kind, overwrite) for name, page in _PAGES.items()]
    outputs += [_certificate(folder, claim, overwrite) for claim in manuscript.claims]
    if coq_files := _coq_files(folder, manuscript, overwrite):
        (folder / COQ_FOLDER).mkdir(exist_ok=True)
        outputs += [output for output, _ in coq_files]
    check_outputs(outputs, [*manuscript.inputs, *filter(Path.exists, manuscript.proofs)])


def write_folder(folder: Path, manuscript: Manuscript, ledger: Ledger, *, overwrite: bool = False) -> int:
    """Write the pages, the certificates, their checker and the Coq files. Returns how many certificates."""
    written = 0
    for entry in ledger:
        output, text = _certificate(folder, entry.claim, overwrite), pages.certificate_of(entry)
        if text is None:
            output.remove()  # one from an earlier run would contradict this ledger
        else:
            output.write(text)
            written += 1
    for name, page in _PAGES.items():
        Output(folder / name, page.kind, overwrite).write(page.render(manuscript, ledger))
    for output, content in _coq_files(folder, manuscript, overwrite):
        output.write(content)
    return written
