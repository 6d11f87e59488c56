"""Resume files: a header, then a line for each finished shard, on disk before it is counted in."""

import json
import os
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from verifier.errors import InputError

_LONGEST_HEADER = 65_536


class Journal:
    """The shards that a resume file holds, and the way to add one.

    A record is a list for JSON, whose first item names its shard. Records stay on disk until they are wanted.
    """

    def __init__(self, path: Path, file: BinaryIO, work: str, identity: Mapping[str, Any]) -> None:
        self._path, self._file, self._work = path, file, work
        self._places: dict[str, int] = {}
        wanted = {"format": f"otb-{work}", **identity}
        header = json.dumps(wanted).encode() + b"\n"
        file.seek(0)
        first = file.readline(_LONGEST_HEADER)
        if header.startswith(first) and first != header:  # new, or killed while it was being started
            file.truncate(0)
            self._append(header)
            return
        self._check_header(first, wanted)
        for number, line in enumerate(iter(file.readline, b""), 2):
            place = file.tell() - len(line)
            if not line.endswith(b"\n"):  # killed in mid-line: that shard is counted again
                file.truncate(place)
                break
            self._places[self._shard_of(line, number)] = place

    def _check_header(self, line: bytes, wanted: Mapping[str, Any]) -> None:
        try:
            header = dict(json.loads(line))
        except (ValueError, TypeError):
            header = {}
        if header.get("format") != wanted["format"] or not line.endswith(b"\n"):
            raise InputError(f"{self._path} is not a resume file of any {self._work}; it was left as it is")
        for key, value in wanted.items():
            if header.get(key) != value:
                raise InputError(
                    f"{self._path} belongs to another {self._work}: "
                    f"its {key} is {header.get(key)}, not {value}"
                )

    def _shard_of(self, line: bytes, number: int) -> str:
        try:
            record = json.loads(line)
            if record["crc"] == _checksum(record["counts"]):
                return json.dumps(record["counts"][0])
        except (ValueError, TypeError, LookupError):
            pass
        raise InputError(f"line {number} of {self._path} is damaged; delete it to count that shard again")

    def __contains__(self, shard: object) -> bool:
        return json.dumps(shard) in self._places

    def __getitem__(self, shard: object) -> Any:
        """The record that the file had of this shard when it was opened."""
        self._file.seek(self._places[json.dumps(shard)])
        return json.loads(self._file.readline())["counts"]

    def record(self, counts: Sequence[object]) -> None:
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
def open_journal(path: Path, work: str, identity: Mapping[str, Any]) -> Iterator[Journal]:
    """Open or start a resume file. `work` is its kind, such as "sweep", and `identity` says which one."""
    with path.open("a+b") as file:
        yield Journal(path, file, work, identity)
