"""Resume files: a header, then a line for each finished shard, on disk before the next is counted in."""

import json
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from proofs_check.methods.sweep.shards import Counts, Mismatch, Shard
from verifier.errors import InputError

FORMAT = {"format": "otb-sweep", "version": 1}


class Journal:
    """The shards that a resume file holds, and the way to add one."""

    def __init__(self, path: Path, file: BinaryIO, identity: Mapping[str, Any]) -> None:
        self._path, self._file = path, file
        header = json.dumps({**FORMAT, **identity}).encode() + b"\n"
        file.seek(0)
        first = file.readline(4096)
        self.done: dict[Shard, Counts] = {}
        if header.startswith(first) and first != header:  # new, or killed while it was being started
            file.truncate(0)
            self._append(header)
            return
        self._check_header(first, identity)
        for number, line in enumerate(iter(file.readline, b""), 2):
            if not line.endswith(b"\n"):  # killed in mid-line: that shard is counted again
                file.truncate(file.tell() - len(line))
                break
            counts = self._read(line, number)
            self.done[counts.shard] = counts

    def _check_header(self, line: bytes, identity: Mapping[str, Any]) -> None:
        try:
            header = dict(json.loads(line))
        except (ValueError, TypeError):
            header = {}
        if header.get("format") != FORMAT["format"] or not line.endswith(b"\n"):
            raise InputError(f"{self._path} is not a resume file; it was left as it is")
        for key, value in {**FORMAT, **identity}.items():
            if header.get(key) != value:
                raise InputError(
                    f"{self._path} belongs to another sweep: its {key} is {header.get(key)}, not {value}"
                )

    def _read(self, line: bytes, number: int) -> Counts:
        try:
            record = json.loads(line)
            if record["crc"] == _checksum(record["counts"]):
                shard, subspaces, pairs, mismatches = record["counts"]
                return Counts(Shard(*shard), subspaces, pairs, [Mismatch(*entry) for entry in mismatches])
        except (ValueError, TypeError, KeyError):
            pass
        raise InputError(f"line {number} of {self._path} is damaged; delete it to count that shard again")

    def record(self, counts: Counts) -> None:
        """Add a finished shard."""
        self._append(json.dumps({"counts": counts, "crc": _checksum(counts)}).encode() + b"\n")

    def _append(self, line: bytes) -> None:
        self._file.seek(0, os.SEEK_END)
        self._file.write(line)
        self._file.flush()
        os.fsync(self._file.fileno())


def _checksum(counts: object) -> int:
    return zlib.crc32(json.dumps(counts).encode())


@contextmanager
def open_journal(path: Path, identity: Mapping[str, Any]) -> Iterator[Journal]:
    """Open or start the resume file of the sweep that `identity` describes."""
    with path.open("a+b") as file:
        yield Journal(path, file, identity)
