"""Where a program that has an independent checker hands it over. This package has none of its own."""

from collections.abc import Callable, Mapping
from typing import Any

checkers: set[Callable[[Mapping[str, Any], str], object]] = set()
"""Each gets every certificate of an analysis, and words for what it is about. It raises if it disagrees."""
