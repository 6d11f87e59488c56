"""The folder of `otb verify --out`."""

from pathlib import Path

from proofs_check import recheck
from proofs_check.audit import Manuscript
from proofs_check.claims.claim import Claim
from proofs_check.claims.runner import Ledger
from proofs_check.report import pages
from verifier.errors import InputError
from verifier.files.output import check_outputs, write_whole

_PAGES = {
    "report.html": pages.report_html,
    "errata.tex": pages.errata_tex,
    "findings.md": pages.findings_markdown,
}


def _certificate_path(folder: Path, claim: Claim) -> Path:
    return folder / "certificates" / f"{claim.id}.json"


def prepare(folder: Path, manuscript: Manuscript) -> None:
    """Make the folder, and find out before any work is done whether all of it can be written."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"--out: {folder} is a file; name a folder")
    (folder / "certificates").mkdir(parents=True, exist_ok=True)
    certificates = [_certificate_path(folder, claim) for claim in manuscript.claims]
    check_outputs([*(folder / name for name in (*_PAGES, "recheck.py")), *certificates], manuscript.inputs)


def write_folder(folder: Path, manuscript: Manuscript, ledger: Ledger) -> int:
    """Write the pages, the certificates and their checker. Returns the number of certificates."""
    written = 0
    for entry in ledger:
        path, text = _certificate_path(folder, entry.claim), pages.certificate_of(entry)
        if text is None:
            path.unlink(missing_ok=True)  # one from an earlier run would contradict this ledger
        else:
            write_whole(path, text)
            written += 1
    write_whole(folder / "recheck.py", Path(recheck.__file__).read_bytes())
    for name, render in _PAGES.items():
        write_whole(folder / name, render(manuscript, ledger))
    return written
