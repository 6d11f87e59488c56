"""What `otb verify --out` may replace or delete."""

from dataclasses import replace

import pytest

from proofs_check import audit
from proofs_check.claims.claim import Setting
from proofs_check.claims.runner import decide
from proofs_check.report.folder import prepare, write_folder
from tests.conftest import ROOT
from verifier import InputError

RESULTS = "block,A,y\n1,0,55.6\n1,1,54.9\n"
RELEASED_ERRATA = r"""\documentclass[a4paper]{article}
\begin{document}
\begin{center}
{\Large Suggested corrections}\\[.5em]
claims.toml
\end{center}

We checked 2 statements by computer, in exact arithmetic, and found support for 2.
"""
RELEASED = {
    "errata.tex": RELEASED_ERRATA,
    "findings.md": "# Findings\n\n**2 claims: 2 proved.** This page is written by `otb verify --out DIR`.\n",
    "report.html": "<!DOCTYPE html>\n<footer>Made by otb-verifier 1.0.0. Every rank …</footer>\n",
    "recheck.py": '"""Check otb certificates: python recheck.py [--timeout SECONDS] …"""\n',
}


@pytest.fixture(scope="module")
def decided():
    manuscript = audit.manuscript(ROOT / "examples" / "plane.toml")
    return manuscript, decide(manuscript.claims, Setting())


def test_a_folder_of_this_release_or_an_earlier_one_is_replaced(decided, tmp_path):
    manuscript, ledger = decided
    for name, text in RELEASED.items():
        (tmp_path / name).write_text(text, "utf-8")
    for _ in range(2):
        prepare(tmp_path, manuscript)
        assert write_folder(tmp_path, manuscript, ledger) == len(manuscript.claims)
    assert all((tmp_path / name).read_text("utf-8") != text for name, text in RELEASED.items())


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("errata.tex", lambda text: text.replace("We checked", "Dear Professor, we checked")),
        ("errata.tex", lambda text: "% my copy\n" + text),
        ("errata.tex", lambda text: text.partition("\n")[2]),
        ("findings.md", lambda text: "# My findings\nThe table was written by `otb verify --out audit`.\n"),
    ],
)
def test_what_a_person_wrote_is_kept(decided, tmp_path, name, edit):
    manuscript, ledger = decided
    prepare(tmp_path, manuscript)
    write_folder(tmp_path, manuscript, ledger)
    (tmp_path / name).write_text(edit((tmp_path / name).read_text("utf-8")), "utf-8")
    with pytest.raises(InputError, match=f"{name} was not replaced"):
        prepare(tmp_path, manuscript)


@pytest.mark.parametrize("name", [*RELEASED, "certificates/{}.json"])
def test_another_file_of_the_same_name_is_replaced_only_on_request(decided, tmp_path, name):
    manuscript, ledger = decided
    prepare(tmp_path, manuscript)
    (path := tmp_path / name.format(manuscript.claims[0].id)).write_text(RESULTS)
    with pytest.raises(InputError, match="--overwrite"):
        prepare(tmp_path, manuscript)
    with pytest.raises(InputError, match="--overwrite"):
        write_folder(tmp_path, manuscript, ledger)
    assert path.read_text() == RESULTS
    prepare(tmp_path, manuscript, overwrite=True)
    write_folder(tmp_path, manuscript, ledger, overwrite=True)
    assert path.read_text("utf-8") != RESULTS


def test_only_a_certificate_is_deleted_as_stale(decided, tmp_path, monkeypatch):
    manuscript, ledger = decided
    prepare(tmp_path, manuscript)
    write_folder(tmp_path, manuscript, ledger)
    monkeypatch.setattr("proofs_check.report.pages.certificate_of", lambda entry: None)
    assert write_folder(tmp_path, manuscript, ledger) == 0
    assert not list((tmp_path / "certificates").iterdir())
    (path := tmp_path / "certificates" / f"{manuscript.claims[0].id}.json").write_text(RESULTS)
    with pytest.raises(InputError, match="it is not a certificate"):
        write_folder(tmp_path, manuscript, ledger)
    assert path.read_text() == RESULTS


def test_overwrite_never_replaces_an_input(decided, tmp_path):
    manuscript = replace(decided[0], inputs=(tmp_path / "findings.md",))
    with pytest.raises(InputError, match="is also the input"):
        prepare(tmp_path, manuscript, overwrite=True)
