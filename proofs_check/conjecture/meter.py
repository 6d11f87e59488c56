"""How many cases of a long run are done, and how long the rest will take."""

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

from verifier.errors import InputError
from verifier.progress import Progress
from verifier.wording import count, duration

Item = TypeVar("Item")

SECONDS_BETWEEN = 3.0


def to_stderr(message: str) -> None:
    """Where progress goes by default."""
    print(message, file=sys.stderr, flush=True)


class Meter:
    """Counts cases towards a total, and tells `progress` every few seconds. A short run says nothing."""

    def __init__(self, total: int, progress: Progress | None) -> None:
        if progress is not None and not callable(progress):
            raise InputError(f"progress is None or a function that takes a line of text, not {progress!r}")
        self._total, self._progress, self._done = total, progress, 0
        self._started = monotonic()
        self._due = self._started + SECONDS_BETWEEN

    def over(self, cases: Iterable[Item], doing: str) -> Iterator[Item]:
        """The cases, counted as they are taken."""
        for case in cases:
            if monotonic() >= self._due:
                self.tell(doing, self._done)
            yield case
            self._done += 1

    def counting(self, cases: Iterable[Item], doing: str) -> Iterator[Item]:
        """The same where the total is not known, and so neither is the time left."""
        for done, case in enumerate(cases):
            if self._progress and (now := monotonic()) >= self._due:
                self._due = now + SECONDS_BETWEEN
                self._progress(f"{doing}: {count(done, 'case')} done")
            yield case

    def tell(self, doing: str, done: int) -> None:
        """Report, if it is time to."""
        if (now := monotonic()) < self._due:
            return
        self._due = now + SECONDS_BETWEEN
        if self._progress and 0 < done < self._total:
            left = duration((now - self._started) * (self._total - done) / done)
            self._progress(f"{doing}: {done:,} of {self._total:,} cases done, about {left} left")
