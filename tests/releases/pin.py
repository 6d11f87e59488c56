"""Pin a release: python -m tests.releases.pin tests/releases/VERSION

Run it with the code of that release. It makes the folder, with the files that a user may have stored, what
the release reads in them, and its interface. A pinned folder is never written again.

It stops if a key of claim files or a kind of certificate would be left out: add a claim to the claims.toml
beside this file. A new kind of result belongs in `interface.samples`, and a flag that brings JSON keys of
its own in `interface.COMMANDS`.
"""

import json
import shutil
import sys
import tomllib
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from proofs_check import recheck
from proofs_check.claims import claim_file
from proofs_check.claims.plans import tables
from tests.releases import stored
from tests.releases.interface import interface


def left_out(folder):
    """The keys of claim files and the kinds of certificate that the code has and the folder lacks."""
    file = tomllib.loads((folder / "claims.toml").read_text("utf-8"))
    certificates = [json.loads(path.read_bytes()) for path in folder.glob("certificates/*.json")]
    plan_keys = set(tables._KEYS).union(*tables._KEYS.values())
    claim_keys = set(claim_file._CLAIM_KEYS)
    kinds = {assertion["kind"] for each in certificates for assertion in stored.assertions(each)}
    return [
        *(f"the key {key} of a plan" for key in sorted(plan_keys.difference(*file["plans"].values()))),
        *(f"the key {key} of a claim" for key in sorted(claim_keys.difference(*file["claims"]))),
        *(f"a certificate of the kind {kind}" for kind in recheck.KINDS if kind not in kinds),
    ]


def fill(folder):
    shutil.copy(Path(__file__).with_name("claims.toml"), folder)
    with chdir(folder):
        stored.write_tables()
        stored.answer(stored.SWEEP)
        stored.write_certificates()
    if missing := left_out(folder):
        sys.exit(f"Nothing was pinned, for these would be left out: {', '.join(missing)}.")
    read = {name: stored.values(folder, name) for name in [*stored.TABLES, *stored.READERS]}
    lines = (f" {json.dumps(name)}: {json.dumps(found)}" for name, found in read.items())
    (folder / "values.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (folder / "interface.json").write_text(json.dumps(interface(folder), indent=1) + "\n")


def pin(folder):
    """The folder appears whole or not at all."""
    if folder.exists():
        sys.exit(f"{folder} exists, and a pinned folder is never written again")
    with TemporaryDirectory() as scratch:
        (draft := Path(scratch, "draft")).mkdir()
        fill(draft)
        shutil.copytree(draft, folder)


if __name__ == "__main__":
    pin(Path(sys.argv[1]).resolve())
