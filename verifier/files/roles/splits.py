"""How columns split the runs into classes, whatever their labels."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from verifier.files.cells import level_key
from verifier.files.table import Column


@dataclass(frozen=True, eq=False)
class Split:
    """A partition of the runs. `classes` numbers the class of each run, and `first` has a run of each."""

    classes: NDArray[np.intp]
    first: NDArray[np.intp]

    @classmethod
    def by(cls, codes: NDArray[np.intp]) -> Self:
        """The split in which runs with equal codes are together."""
        _, first, classes = np.unique(codes, return_index=True, return_inverse=True)
        return cls(classes, first)

    def __len__(self) -> int:
        return len(self.first)

    def __and__(self, other: "Split") -> "Split":
        return Split.by(self.classes * len(other) + other.classes)

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        """The number of runs in each class."""
        return np.bincount(self.classes)

    @property
    def groups(self) -> bool:
        """Whether there are several classes, and most runs share theirs with another."""
        return len(self) > 1 and 2 * int((self.sizes == 1).sum()) < len(self.classes)

    def fixes(self, other: "Split") -> bool:
        """Whether `other` is constant within each class."""
        return len(other) <= len(self) and bool(
            (other.classes[self.first][self.classes] == other.classes).all()
        )

    def is_like(self, other: "Split") -> bool:
        """Whether both have the same classes."""
        return len(self) == len(other) and self.fixes(other)


class Splits:
    """The splits that the columns of one table make. Each column's is worked out once."""

    def __init__(self, runs: int) -> None:
        self._whole = Split.by(np.zeros(runs, np.intp))
        self._known: dict[Column, Split] = {}

    def __call__(self, columns: Iterable[Column]) -> Split:
        """The split by all of these columns together."""
        split = self._whole
        for column in columns:
            split = self._of(column) if len(split) == 1 else split & self._of(column)
        return split

    def _of(self, column: Column) -> Split:
        if column not in self._known:
            numbers: dict[object, int] = {}
            codes = [numbers.setdefault(level_key(text), len(numbers)) for text in column.counts]
            self._known[column] = Split.by(np.array(codes, np.intp)[column.places])
        return self._known[column]
