"""Flags as a user must type them. All advice of the reader is made here, so that one test can run it all."""

from collections.abc import Iterable, Sequence

from verifier.files.table import Column, Table
from verifier.wording import quoted


def say(table: Table | None = None, **flags: str | bool | Iterable[Column]) -> str:
    """Flags with their values. Columns are those of `table`, and an empty list of them is `none`.

    >>> say(units="row*col", block=[], header=False)
    '--units "row*col" --block none --no-header'
    """
    words = []
    for flag, value in flags.items():
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            text = value if isinstance(value, str) else ",".join(_handle(table, c, ",") for c in value)
            words.append(f"--{flag} {quoted(text or 'none')}")
    return " ".join(words)


def coding(name: str, labels: Sequence[str]) -> str:
    """The value of `--levels` that gives a factor these labels."""
    return f"{name}={(';' if ',' in ''.join(labels) else ',').join(labels)}"


def nested(table: Table, *layers: Sequence[Column], within: str = "") -> str:
    """A units formula with each layer inside those before it. The columns of one layer are crossed."""
    parts = [within] * bool(within)
    parts += ["*".join(_handle(table, column, "()+*/:") for column in layer) for layer in layers if layer]
    return "/".join(f"({part})" if parts[1:] and set(part) & set("*+") else part for part in parts)


def crossing(table: Table, columns: Sequence[Column]) -> str:
    """The term of a units formula that has a unit for each combination of these columns."""
    return ":".join(nested(table, [column]) for column in columns)


def _handle(table: Table | None, column: Column, operators: str) -> str:
    """The name of a column; or its number, where a shell or the flag would misread the name."""
    assert table is not None
    twice = sum(other.name == column.name for other in table.columns) > 1
    awkward = twice or column.name.lower() == "none" or set(column.name) & set(operators + '"$`\\!%')
    return str(table.columns.index(column) + 1) if awkward else column.name
