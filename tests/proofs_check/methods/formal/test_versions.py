"""Other versions of Coq and MathComp: finding them, naming them, and proofs that suit them."""

import gzip

import pytest

from proofs_check.methods.formal.checking import faults
from proofs_check.methods.formal.coq import find_coq
from proofs_check.methods.formal.development import Development
from proofs_check.methods.formal.proofs import named_theorems, offered_proofs
from proofs_check.methods.formal.versions import TESTED, UNKNOWN, mathcomp_version, untested
from proofs_check.paper import catalogue
from tests.conftest import ROOT
from verifier.progress import silent

ALGEBRA = "coq/user-contrib/mathcomp/algebra/all_algebra.vo"


def test_rocq_is_found_where_there_is_no_coqc(tmp_path, monkeypatch):
    (tmp_path / ".opam-switch/packages/rocq-mathcomp-algebra.2.4.0").mkdir(parents=True)
    (rocq := tmp_path / "rocq").write_text(
        '#!/bin/sh\n[ "$1" = --version ] && echo "The Rocq Prover, version 9.0.0" && exit\n'
        '[ "$1" = compile ] || exit 1\n'
        f'echo "mathcomp.algebra.all_algebra is bound to file"; echo "{tmp_path}/lib/{ALGEBRA}"\n'
    )
    rocq.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    coq = find_coq()
    assert (coq.command, coq.version, coq.mathcomp_version) == ((str(rocq), "compile"), "9.0.0", "2.4.0")


def test_debians_record_speaks_only_for_debians_mathcomp(tmp_path):
    (folder := tmp_path / "share/doc/libcoq-mathcomp-algebra").mkdir(parents=True)
    (folder / "changelog.Debian.gz").write_bytes(gzip.compress(b"ssreflect (2.3.0-1) unstable\n"))
    assert mathcomp_version(tmp_path / "lib/ocaml/5.3.0" / ALGEBRA) == "2.3.0"
    assert mathcomp_version(tmp_path / "local/lib" / ALGEBRA) == UNKNOWN
    assert mathcomp_version(tmp_path / ALGEBRA) == UNKNOWN


@pytest.mark.parametrize(
    ("coq", "mathcomp", "words"),
    [
        ("9.0.0", "2.3.0", "Coq 9.0.0 with MathComp 2.3.0 is untested."),
        ("8.20.1", "2.6.0", "MathComp 2.6.0 is untested with Coq 8.20.1."),
        ("8.16.1", "2.3.0", "MathComp 2.3.0 is untested with Coq 8.16.1."),
        ("8.20.1", UNKNOWN, "Coq 8.20.1 with MathComp (version unknown) may be untested."),
    ],
)
def test_an_untested_version_is_named(coq, mathcomp, words):
    assert untested(coq, mathcomp).startswith(f"{words} The proofs are tested on Coq 8.16.1")


def test_the_tested_versions_are_those_of_the_manual():
    manual = (ROOT / "docs" / "formal.md").read_text("utf-8")
    for system, (coq, mathcomp) in TESTED.items():
        assert untested(coq, mathcomp) is None
        assert f"| {system} | {coq} | {mathcomp} |" in manual


class SideGoalsFirst(Development):
    def source(self, file):
        imports = b"From mathcomp Require Import all_ssreflect all_algebra.\n"
        header, body = super().source(file).split(imports)
        return header + imports + b"Unset SsrOldRewriteGoalsOrder.\n" + body


@pytest.mark.slow
def test_the_proofs_hold_with_the_side_goals_of_a_rewrite_first(coq):
    """MathComp sets the old order, with the side goals last, only before its version 2.6."""
    claims = catalogue.claims()
    proofs, development = list(offered_proofs(claims).values()), SideGoalsFirst.of(named_theorems(claims))
    assert faults(proofs, development, coq, silent) == dict.fromkeys(proofs)
