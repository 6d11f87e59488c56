"""A folder in which to write proofs: the library, the statements, and a file to fill in for each theorem."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

from proofs_check.claims.claim import Claim
from proofs_check.methods.formal.coq import LIBRARY
from proofs_check.methods.formal.development import Development, Proof
from proofs_check.methods.formal.proofs import named_theorems, offered_proofs
from verifier.files.writing.output import Output, OutputKind


def _mark(content: bytes) -> bytes:
    digest = hashlib.sha256(content).hexdigest()[:16]
    return f"(* Written by otb verify --out, which replaces this file. Do not edit it. {digest} *)".encode()


def _is_as_written(data: bytes) -> bool:
    first_line, _, content = data.partition(b"\n")
    return first_line == _mark(content)


_COQ_PROJECT = f"-Q . {LIBRARY}\n-arg -w -arg -notation-overridden,-ambiguous-paths\n"
_GENERATED = OutputKind("a Coq file just as otb wrote it", _is_as_written)
_USERS_OWN = OutputKind("a file that otb may replace", lambda data: False)


def project_files(folder: Path, claims: Sequence[Claim], *, overwrite: bool) -> list[tuple[Output, bytes]]:
    """What to write in `folder`. A file that is for the user to edit is left out if it is there already."""
    theorems = named_theorems(claims)
    if not theorems:
        return []
    development, files = Development.of(theorems), []
    for file in development.library:
        content = development.source(file)
        files.append((Output(folder / file.name, _GENERATED, overwrite), _mark(content) + b"\n" + content))

    proved = {proof.name for proof in offered_proofs(claims).values() if proof.file.exists()}
    to_edit = {folder / "_CoqProject": _COQ_PROJECT}
    for name in theorems:
        if name not in proved:
            proof = Proof(folder / f"{name}_proof.v", name)
            to_edit[proof.file] = _to_fill_in(proof, development)
    absent = {path: text for path, text in to_edit.items() if not os.path.lexists(path)}
    return files + [(Output(path, _USERS_OWN), text.encode()) for path, text in absent.items()]


def _to_fill_in(proof: Proof, development: Development) -> str:
    return f"""\
(* This file is yours, and otb never replaces it. {proof.name}_statement is in Statements.v.
   To compile this folder: coq_makefile -f _CoqProject *.v -o Makefile && make
   When the proof ends in Qed, give the theorem the key proof = "{proof.file.name}",
   with the path from the claim file, and run otb verify --formal. *)

From mathcomp Require Import all_ssreflect all_algebra.
From {LIBRARY} Require Import {" ".join(file.stem for file in development.library)}.
Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Theorem {proof.theorem} : {proof.goal()}.
Proof.
rewrite /{proof.name}_statement.
Admitted.
"""
