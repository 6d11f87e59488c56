"""Columns as the values of flags, and flags as the options that they set."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from verifier.errors import InputError
from verifier.files.table import Column, Levels, Options, RawTable, column_names
from verifier.remarks import Advice, Flags

LISTS = ("block", "factors", "numeric", "covariate")
"""The options that list columns."""


def advise(why: str, table: RawTable, **flags: str | Iterable[Column]) -> Advice:
    """Advice whose flags may list columns of `table`. An empty list is `none`."""
    values = {
        flag: value if isinstance(value, str) else ",".join(handle(table, c, ",") for c in value) or "none"
        for flag, value in flags.items()
    }
    return Advice(why, values)


def handle(table: RawTable, column: Column, operators: str) -> str:
    """The name of a column; or its number, where a shell or the flag would misread the name."""
    twice = sum(other.name == column.name for other in table.columns) > 1
    awkward = twice or column.name.lower() == "none" or set(column.name) & set(operators + '"$`\\!%')
    return str(table.columns.index(column) + 1) if awkward else column.name


def coding(name: str, labels: Sequence[str]) -> str:
    """The value of `--levels` that gives a factor these labels."""
    return f"{name}={(';' if ',' in ''.join(labels) else ',').join(labels)}"


def read_levels(given: list[str] | None) -> Levels | None:
    """The values of `--levels`: one number, or `NAME=a,b,c` for some factors."""
    if not given:
        return None
    if len(given) == 1 and given[0].strip().isdecimal() and len(given[0]) < 10:
        return int(given[0])
    labels: dict[str, list[str]] = {}
    for item in given:
        name, equals, values = (part.strip() for part in item.partition("="))
        if not (name and equals):
            raise InputError(f"--levels is one number, or NAME=low,high for a factor; not {item!r}")
        labels[name] = [value.strip() for value in values.split(";" if ";" in values else ",")]
        if not all(labels[name]):
            raise InputError(f"--levels: {item!r} has an empty label")
    return labels


def with_flags(options: Options, flags: Flags) -> Options:
    """The options of a command once these flags are added to it. It refuses what the command would."""
    changes: dict[str, Any] = {f: column_names(str(v)) if f in LISTS else v for f, v in flags.items()}
    if "model" in flags and isinstance(options.model, int) and options.model != Options.model:
        raise InputError("give --order or --model, not both")
    if "levels" in flags:
        added = read_levels([str(flags["levels"])])
        if isinstance(options.levels, int) or not isinstance(added, dict):
            raise InputError("--levels is one number, or the labels of some factors")
        changes["levels"] = {**(options.levels or {}), **added}
    return replace(options, **changes)
