"""Arrays of vectors, in which `in` looks for a whole row."""

from typing import Any

import numpy as np

from verifier.errors import InputError
from verifier.geometry.field import Field, Ints
from verifier.geometry.vectors import Vector, VectorLike, read_vector, vector_over, write_vector


class Vectors(np.ndarray[Any, np.dtype[np.int64]]):
    """Vectors as rows. In a plain array, `a in rows` is true if a single coordinate matches.

    A slice is of this type too, and whatever is computed from one is a plain array.
    """

    def _read(self, item: VectorLike) -> Vector:
        return read_vector(item)

    def __contains__(self, item: Any) -> bool:
        rows = np.asarray(self)
        if self.ndim != 2 or isinstance(item, int | float | np.number):
            return item in rows
        vector, m = self._read(item), self.shape[1]
        if len(vector) != m:
            raise InputError(f"the vector {write_vector(vector)} has {len(vector)} entries; it needs {m}")
        return bool((rows == vector).all(axis=1).any())

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False, /) -> Any:
        return np.asarray(array)[()]

    def __repr__(self) -> str:
        return repr(np.asarray(self))


class Points(Vectors):
    """Vectors over a field. To look for one that is not over that field is an error."""

    _field: Field | None = None  # which a pickle does not keep

    @classmethod
    def over(cls, field: Field, rows: Ints) -> "Points":
        """The rows, not copied, as vectors over this field."""
        points = rows.view(cls)
        points._field = field
        return points

    def _read(self, item: VectorLike) -> Vector:
        return read_vector(item) if self._field is None else vector_over(self._field, item)

    def __array_finalize__(self, source: Any) -> None:
        self._field = getattr(source, "_field", None)
