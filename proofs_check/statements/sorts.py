"""Giving an operator its meaning from the sorts of its arguments, and a matrix its shape."""

from collections.abc import Mapping, Sequence

from proofs_check.statements.tree import Node, Shape, Size, Sort
from proofs_check.statements.vocabulary import INDEX, NEGATE, Form
from verifier.wording import count, listing

_WHOLE = {"literal", "order", "factors", "size", "dim"}
_KEEP_WHOLE = {"number_add", "number_subtract", "number_multiply", "number_negate"}
_SHOWN = {NEGATE: "a minus sign", INDEX: "an index"}


class SortError(Exception):
    """The parts do not fit. `part` is the position of the one at fault, if one is."""

    def __init__(self, reason: str, part: int | None = None) -> None:
        super().__init__(reason)
        self.part = part


def described(sort: Sort) -> str:
    """`a plan`, `an element`."""
    return f"an {sort}" if sort is Sort.ELEMENT else f"a {sort}"


def applied(written: str, parts: Sequence[Node], forms: Mapping[str, Form]) -> Node:
    """The node for a function or an operator on these parts. 0, 1 and −1 take the sort that is needed."""
    meanings = {operation: form for operation, form in forms.items() if form.written == written}
    if written == "*" and parts[0].sort in (Sort.VECTOR, Sort.MATRIX) and parts[1].sort is not parts[0].sort:
        parts = parts[::-1]
    for operation, form in meanings.items():
        wanted = _sorts_for(form, len(parts))
        if wanted is not None and all(map(_can_be, parts, wanted)):
            fitted = tuple(map(_as_sort, parts, wanted))
            if written == "**" and not _is_whole(fitted[1]):
                raise SortError("an exponent is made of whole numbers, s, m and dim(…), with +, - and *", 1)
            if Sort.MATRIX in (form.gives, *wanted):
                return _with_shapes(operation, form.gives, fitted)
            return Node(operation, form.gives, fitted)
    raise _misfit(written, parts, list(meanings.values()))


def _sorts_for(form: Form, number: int) -> tuple[Sort, ...] | None:
    if number == len(form.takes) or (form.repeats and number > len(form.takes)):
        return form.takes + form.takes[-1:] * (number - len(form.takes))
    return None


def _can_be(part: Node, sort: Sort) -> bool:
    if part.operation != "literal" or part.sort is not Sort.NUMBER or sort is Sort.NUMBER:
        return part.sort is sort
    if sort is Sort.ELEMENT:
        return part.value in (0, 1, -1)
    return sort in (Sort.VECTOR, Sort.MATRIX) and part.value == 0


def _as_sort(part: Node, sort: Sort) -> Node:
    return part if part.sort is sort else Node("literal", sort, value=part.value)


def _is_whole(node: Node) -> bool:
    return node.operation in _WHOLE or (node.operation in _KEEP_WHOLE and all(map(_is_whole, node.parts)))


def _misfit(written: str, parts: Sequence[Node], meanings: Sequence[Form]) -> SortError:
    name, sorts = _SHOWN.get(written, written), [part.sort for part in parts]
    if written == INDEX:
        meanings = [form for form in meanings if form.takes[0] is sorts[0]]
        if not meanings:
            return SortError(
                f"only r, N, LL, defect and a table have entries, and this is {described(sorts[0])}", 0
            )
        if len(parts) != len(meanings[0].takes):
            return SortError(
                f"{described(sorts[0])} takes {count(len(meanings[0].takes) - 1, 'index', 'indices')}"
            )
    for form in meanings:
        wanted = _sorts_for(form, len(parts)) or ()
        wrong = [i for i, sort in enumerate(wanted) if not _can_be(parts[i], sort)]
        if len(wrong) == 1 and wanted[wrong[0]] is Sort.ELEMENT and parts[wrong[0]].operation == "literal":
            return SortError(
                "only 0, 1 and -1 are the same element in every field; for 2*c, write c + c", wrong[0]
            )
    if len(meanings) == 1:
        [form] = meanings
        if (needed := _sorts_for(form, len(parts))) is None:
            more = ", and then any more like the last" if form.repeats else ""
            return SortError(f"{name} takes {listing(map(described, form.takes))}{more}")
        place = next(i for i, sort in enumerate(needed) if not _can_be(parts[i], sort))
        return SortError(
            f"{name} needs {described(needed[place])} here, not {described(sorts[place])}", place
        )
    return SortError(f"{name} does not apply to {listing(map(described, sorts))}{_advice(written, sorts)}")


def _advice(written: str, sorts: Sequence[Sort]) -> str:
    if written == "==" and set(sorts) == {Sort.TRUTH}:
        return "; write iff(p, q)"
    if Sort.TABLE in sorts or Sort.COLUMN in sorts:
        return "; take one entry, as in N(P, a, b)[x, y] or r(P, a)[x]"
    if written == "*" and set(sorts) == {Sort.VECTOR}:
        return "; write dot(a, b)"
    if written == "*" and set(sorts) == {Sort.MATRIX}:
        return "; write @"
    if set(sorts) == {Sort.NUMBER, Sort.ELEMENT}:
        return "; counts are numbers, and levels are elements of the field"
    return ""


def _with_shapes(operation: str, sort: Sort, parts: tuple[Node, ...]) -> Node:
    """A 0 that is added or compared takes the shape of the other side."""
    if operation in ("identity", "ones"):
        return Node(operation, sort, parts, shape=(_size(parts, 0), _size(parts, len(parts) - 1)))
    shapes = [part.shape for part in parts if part.shape]
    if operation in ("matrix_equal", "matrix_add", "matrix_subtract"):
        if len(set(shapes)) > 1:
            raise SortError(f"the shapes differ: {listing(map(_shape_text, shapes))}")
        zero = Node("literal", Sort.MATRIX, value=0, shape=shapes[0])
        parts = tuple(part if part.shape else zero for part in parts)
        return Node(operation, sort, parts, shape=shapes[0] if sort is Sort.MATRIX else None)
    if any(part.sort is Sort.MATRIX and not part.shape for part in parts):
        raise SortError("the shape of this 0 is not known; 0 may only be added or compared")
    rows, columns = shapes[0][0], shapes[-1][1]
    if operation == "matrix_multiply" and shapes[0][1] != shapes[1][0]:
        raise SortError(f"the shapes of the product do not fit: {listing(map(_shape_text, shapes))}")
    if operation == "inverse" and rows != columns:
        raise SortError(f"only a square matrix has an inverse, and this one is {_shape_text(shapes[0])}", 0)
    return Node(
        operation, sort, parts, shape=(columns, rows) if operation == "transpose" else (rows, columns)
    )


def _size(parts: Sequence[Node], place: int) -> Size:
    part = parts[place]
    if part.operation == "size" or (part.operation == "literal" and part.value > 0):
        size: Size = part.value
        return size
    raise SortError("a size is a name from the shapes, or a whole number from 1", place)


def _shape_text(shape: Shape) -> str:
    return f"{shape[0]} × {shape[1]}"
