"""A statement as data. Every method and every printer reads this one tree."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeAlias

Size: TypeAlias = str | int
Shape: TypeAlias = tuple[Size, Size]


class Sort(StrEnum):
    """What an expression stands for. The value is its name in a message."""

    TRUTH = "truth value"
    NUMBER = "number"
    ELEMENT = "element"
    VECTOR = "vector"
    SUBSPACE = "subspace"
    PLAN = "plan"
    COLUMN = "column"  # a number for each element
    TABLE = "table"  # a number for each pair of elements
    FIELD = "field"
    MATRIX = "matrix"


@dataclass(frozen=True, eq=False)
class Node:
    """One operation on its `parts`. `vocabulary.FORMS` lists those that are not described here.

    | operation | `value` | `parts` |
    | --- | --- | --- |
    | `variable` | its name | |
    | `literal` | a whole number or a truth value; 0 is also the zero vector or matrix | |
    | `order`, `factors`, `elements` | | none: they are s, m and F |
    | `size` | the name of a size of matrices | |
    | `every`, `some`, `total` | the name that is bound | its range, its condition, and the term |

    Attributes:
        shape: Of a matrix, its rows and columns.
        free: The names of the variables in it that it does not bind.
        length: The number of its nodes.
    """

    operation: str
    sort: Sort
    parts: tuple["Node", ...] = ()
    value: Any = None
    shape: Shape | None = None
    free: frozenset[str] = field(init=False, repr=False)
    length: int = field(init=False, repr=False)

    def __post_init__(self) -> None:
        free = frozenset[str]().union(*(part.free for part in self.parts))
        if self.operation == "variable":
            free = frozenset([self.value])
        elif self.operation in BINDERS:
            free -= {self.value}
        object.__setattr__(self, "free", free)
        object.__setattr__(self, "length", 1 + sum(part.length for part in self.parts))

    def walk(self) -> Iterator["Node"]:
        """This node, and all below it."""
        yield self
        for part in self.parts:
            yield from part.walk()


BINDERS = {"every": "all", "some": "any", "total": "sum"}
"""The operations that bind a name, and how each is written."""
TRUE = Node("literal", Sort.TRUTH, value=True)


def conjoined(parts: Iterable[Node]) -> Node:
    """The conjunction of any number of truth values."""
    kept = tuple(part for part in parts if part is not TRUE)
    if len(kept) > 1:
        return Node("conjunction", Sort.TRUTH, kept)
    return kept[0] if kept else TRUE


@dataclass(frozen=True)
class Variable:
    """A name that a statement is about. An effect is a vector that is `nonzero`."""

    name: str
    sort: Sort
    nonzero: bool = False
    shape: Shape | None = None

    @property
    def kind(self) -> str:
        """Its sort as it is declared."""
        if self.nonzero:
            return "effect"
        return "real" if self.sort is Sort.NUMBER else str(self.sort)


@dataclass(frozen=True, eq=False)
class Statement:
    """For all `variables`: if each of `given` holds, in that order, so does `then`."""

    variables: Mapping[str, Variable]
    given: tuple[Node, ...]
    then: Node

    def names(self, sort: Sort) -> list[str]:
        """The variables of one sort, in the order of their declaration."""
        return [name for name, variable in self.variables.items() if variable.sort is sort]

    def with_premises(self) -> "Statement":
        """The same statement, in which a conclusion `implies(p, q)` has become the hypothesis p and q."""
        if self.then.operation != "implies":
            return self
        premise, conclusion = self.then.parts
        return Statement(self.variables, (*self.given, premise), conclusion).with_premises()

    def walk(self) -> Iterator[Node]:
        """Every node of the hypotheses and the conclusion."""
        for part in (*self.given, self.then):
            yield from part.walk()

    @property
    def operations(self) -> set[str]:
        """The operations that it uses."""
        return {node.operation for node in self.walk()}

    @property
    def is_about_matrices(self) -> bool:
        """Whether it is about real matrices, and not about GF(s)^m."""
        return bool(self.names(Sort.MATRIX) or self.names(Sort.NUMBER))

    @property
    def sizes(self) -> list[str]:
        """The names of the sizes of its matrices."""
        shapes = [variable.shape for variable in self.variables.values() if variable.shape]
        return list(dict.fromkeys(size for shape in shapes for size in shape if isinstance(size, str)))
