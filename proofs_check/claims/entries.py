"""Taking typed values from a TOML table, with errors that name the key and what was expected."""

import difflib
import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from types import GenericAlias, UnionType
from typing import Any, get_args

from verifier.errors import InputError, LimitError

_LONGEST = 80


@dataclass(frozen=True)
class Entries:
    """A table of a file, and the dotted path that leads to it."""

    values: Mapping[str, Any]
    path: str = ""

    def error(self, key: str | None, problem: str) -> InputError:
        """An error about one key, or about the table."""
        place = ".".join(filter(None, [self.path, key]))
        return InputError(f"{place}: {problem}" if place else problem)

    def allow(self, keys: Collection[str]) -> None:
        """Refuse any other key, so that a misspelt assertion is never passed over."""
        for key in self.values:
            if key not in keys:
                close = "".join(f"; did you mean {k}?" for k in difflib.get_close_matches(key, keys, 1))
                raise self.error(key, f"unknown key. Expected one of {', '.join(keys)}{close}")

    def get(self, key: str, kind: Any, expected: str, default: Any = ...) -> Any:
        """The value of `key`, which must be of the type `kind`. Without a default it is required."""
        if key not in self.values and default is not ...:
            return default
        if key not in self.values:
            raise self.error(key, f"missing. Expected {expected}")
        if not _is_a(self.values[key], kind):
            raise self.error(key, f"expected {expected}, found {self.values[key]!r:.80}")
        return self.values[key]

    def as_written(self, key: str) -> str:
        """`key = value`, cut short if it is long."""
        text = f"{key} = {json.dumps(self.values[key], ensure_ascii=False, default=str)}"
        return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"

    @contextmanager
    def reading(self, key: str) -> Iterator[None]:
        """Put the key before any complaint about its value. A limit stays a limit."""
        try:
            yield
        except LimitError as error:
            raise LimitError(str(self.error(key, str(error)))) from None
        except (InputError, OSError) as error:
            raise self.error(key, str(error)) from None


def _is_a(value: Any, kind: Any) -> bool:
    if isinstance(kind, UnionType):
        return any(_is_a(value, option) for option in get_args(kind))
    if isinstance(kind, GenericAlias):
        items = value.values() if isinstance(value, dict) else value
        return type(value) is kind.__origin__ and all(_is_a(item, get_args(kind)[-1]) for item in items)
    return kind is Any or type(value) is kind
