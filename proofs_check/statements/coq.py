"""A statement in Coq, over the names of `methods/formal/library/Definitions.v`.

A truth value is a `bool`, a number is a `rat` and an exponent is an `int`, so no subtraction stops at 0.
Coq takes x / 0 to be 0, so that no division by zero is reached is part of what has to be proved.
"""

import itertools
import re
from collections.abc import Collection, Iterable, Iterator

from proofs_check.statements.divisions import never_divides_by_zero
from proofs_check.statements.tree import BINDERS, TRUE, Node, Size, Sort, Statement, Variable
from proofs_check.statements.vocabulary import FORMS

_WIDTH = 100
_LOOSE, _BIG_SUM, _SUM, _PRODUCT, _POWER, _APPLICATION, _ATOM = range(7)

_INFIXES = {
    **dict.fromkeys(["number_add", "element_add", "vector_add", "matrix_add"], ("+", _SUM)),
    **dict.fromkeys(
        ["number_subtract", "element_subtract", "vector_subtract", "matrix_subtract"], ("-", _SUM)
    ),
    **dict.fromkeys(["number_multiply", "element_multiply"], ("*", _PRODUCT)),
    **dict.fromkeys(["number_divide", "element_divide"], ("/", _PRODUCT)),
    **dict.fromkeys(["vector_scale", "matrix_scale"], ("*:", _PRODUCT)),
    **dict.fromkeys(
        ["number_equal", "element_equal", "vector_equal", "subspace_equal", "matrix_equal", "iff"],
        ("==", _LOOSE),
    ),
    "less": ("<", _LOOSE),
    "at_most": ("<=", _LOOSE),
    "greater": (">", _LOOSE),
    "at_least": (">=", _LOOSE),
    "member": ("\\in", _LOOSE),
    "implies": ("==>", _LOOSE),
    "join": ("++", _LOOSE),
    "matrix_multiply": ("*m", _PRODUCT),
}
_OPPOSITES = {"==": "!=", "\\in": "\\notin"}
_FUNCTIONS = {
    **{name: name for name in ("dot", "perp", "same_class", "expand", "translate", "runs", "defect")},
    **{name: name for name in ("otb", "aliased", "confounded", "constant", "balanced")},
    **{"replication": "r", "incidence": "N", "concurrence": "LL", "inverse": "invmx"},
}
_WHOLE_NUMBERS = ("literal", "factors", "size", "dim")
"""Coq writes these alike in every ring, so their type has to come from somewhere else."""
_MAY_DIVIDE = ("number_divide", "number_power", "matrix_divide")
_TYPES = {
    Sort.ELEMENT: "F",
    Sort.VECTOR: "vector F m",
    Sort.SUBSPACE: "subspace F m",
    Sort.PLAN: "plan F m",
    Sort.TABLE: "table F",
}
_BREAKS = [r"(?<=[,;]) | (?=[&|] )", r" (?===>? |!= |[<>]=? )", r" (?=[-+] )", r"(?<=\)) (?=\()"]
"""The spaces at which a line may be broken, the best first."""
_LETTER = re.compile(r"[A-Za-zα-ω][0-9]*")


def definition(name: str, statement: Statement) -> str:
    r"""The statement over one field, as a Coq definition. The theorem is that it holds in every field.

    The field is finite, or for matrices it is real closed, as the real numbers are.

    >>> from proofs_check.statements.parser import parse
    >>> sorts = {"V": "subspace", "a": "effect"}
    >>> count = "sum(1 for v in V if dot(a, v) == 0) == s**(dim(V) - 1)"
    >>> print(definition("kernel", parse(sorts, ["a not in perp(V)"], count)))
    Definition kernel (F : finFieldType) : Prop :=
      forall (m : nat) (V : subspace F m) (a : vector F m),
      (0 < m)%N -> a != 0 ->
      a \notin perp V ->
      \sum_(v in V | dot a v == 0) (1 : rat) == s F ^ ((\dim V)%:Z - 1%:Z).
    """
    field = "R : rcfType" if statement.is_about_matrices else "F : finFieldType"
    lines = [part for line in _Printer(statement).lines() for part in _broken(line, indent=2)]
    return "\n".join([f"Definition {name} ({field}) : Prop :=", *lines]) + "."


def identifier(name: str, taken: Collection[str] = ()) -> str:
    """A name that Coq can read, and that is not `taken`. It may still be one of Coq's keywords.

    >>> identifier("thm-4.2a"), identifier("2π"), identifier("a-b", taken=["a_b"])
    ('thm_4_2a', 'x2π', 'a_b_')
    """
    written = re.sub(r"[^A-Za-zα-ω0-9]", "_", name)
    if not written[:1].isalpha():
        written = f"x{written}"
    while written in taken:
        written += "_"
    return written


def _broken(line: str, indent: int) -> list[str]:
    """A line that is too long, broken at the best places within the fewest brackets."""
    depths = list(itertools.accumulate((letter in "([") - (letter in ")]") for letter in line))
    places = {
        found.start(): (depths[found.start()], rank)
        for rank, pattern in enumerate(_BREAKS)
        for found in re.finditer(pattern, line)
    }
    if indent + len(line) <= _WIDTH or not places:
        return [" " * indent + line]
    best = min(places.values())
    cuts = [-1, *sorted(place for place in places if places[place] == best), len(line)]
    first, *others = (line[start + 1 : end] for start, end in itertools.pairwise(cuts))
    return _broken(first, indent) + [part for other in others for part in _broken(other, indent + 2)]


def _renamed(names: Iterable[str], ours: Collection[str]) -> dict[str, str]:
    """A letter stays, with any digits. Other names end in _, as no keyword and none of our names does."""
    names = list(dict.fromkeys(names))
    renamed = {name: name for name in names if _LETTER.fullmatch(name) and name not in ours}
    for name in names:
        if name not in renamed:
            renamed[name] = identifier(f"{name}_", renamed.values())
    return renamed


def _inverted(*nodes: Node) -> Iterator[Node]:
    """The matrices whose inverse is written, the innermost first."""
    for node in nodes:
        yield from _inverted(*node.parts)
        if node.operation == "inverse":
            yield node.parts[0]


class _Printer:
    """Writes the parts of one statement. Each comes with how tightly it binds."""

    def __init__(self, statement: Statement) -> None:
        self._statement = statement
        bound = [node.value for node in statement.walk() if node.operation in BINDERS]
        ours = ["R"] if statement.is_about_matrices else ["F", "m", "s", "r", "N"]
        self._names = _renamed([*statement.variables, *statement.sizes, *bound], ours)
        self._number = "R" if statement.is_about_matrices else "rat"

    def lines(self) -> list[str]:
        """The variables, what their sorts demand, each hypothesis, and the conclusion."""
        statement = self._statement
        sizes = [self._names[size] for size in statement.sizes] if statement.is_about_matrices else ["m"]
        binders = [f"({' '.join(sizes)} : nat)"] if sizes else []
        for kind, alike in itertools.groupby(statement.variables.values(), key=self._type):
            binders.append(f"({' '.join(self._names[variable.name] for variable in alike)} : {kind})")
        demands = [f"(0 < {size})%N" for size in sizes]
        for variable in statement.variables.values():
            name = self._names[variable.name]
            if variable.sort is Sort.PLAN:
                demands.append(f"is_plan {name}")
            elif variable.nonzero:
                demands.append(f"{name} != 0")
        lines = [f"forall {' '.join(binders)},"]
        if demands:
            lines.append(" ".join(f"{demand} ->" for demand in demands))
        return lines + self._claim()

    def _claim(self) -> list[str]:
        """That an inverse exists may guard a division, but not one within that inverse."""
        statement = self._statement
        guards, claim = list[str](), list[str]()
        for matrix in dict.fromkeys(_inverted(*statement.given, statement.then)):
            may_divide = any(node.operation in _MAY_DIVIDE for node in matrix.walk())
            (claim if may_divide else guards).append(f"{self._within(matrix, _SUM)} \\in unitmx ->")
        claim += [f"{self._within(hypothesis, _LOOSE)} ->" for hypothesis in statement.given]
        claim.append(self._within(statement.then, _LOOSE))
        if safe := never_divides_by_zero(statement):
            guards += ["(* No division by zero is reached: *)", f"{self._within(safe.then, _ATOM)} /\\"]
            claim[0] = f"({claim[0]}"
            claim[-1] += ")"
        return guards + claim

    def _type(self, of: Node | Variable) -> str:
        if of.shape:
            return f"'M[R]_({', '.join(map(self._size, of.shape))})"
        return self._number if of.sort is Sort.NUMBER else _TYPES[of.sort]

    def _size(self, size: Size) -> str:
        return self._names[size] if isinstance(size, str) else str(size)

    def _within(self, node: Node, least: int, *, typed: bool = False) -> str:
        """In brackets, if it binds less tightly than `least`. If it is `typed`, its place gives its type."""
        written, strength = self._written(node)
        if node.operation in _WHOLE_NUMBERS and node.sort is not Sort.TRUTH and not typed:
            return f"({written} : {self._type(node)})"
        return written if strength >= least else f"({written})"

    def _written(self, node: Node) -> tuple[str, int]:
        operation, parts = node.operation, node.parts
        if operation in _INFIXES:
            return self._infix(node, *_INFIXES[operation])
        if operation in _FUNCTIONS:
            return self._applied(_FUNCTIONS[operation], parts), _APPLICATION
        if operation in BINDERS:
            return self._binder(node)
        match operation:
            case "variable":
                return self._names[node.value], _ATOM
            case "literal" if node.sort is Sort.TRUTH:
                return str(node.value).lower(), _ATOM
            case "literal":
                digits = str(abs(node.value)) if abs(node.value) <= 1 else f"{abs(node.value)}%:R"
                return (f"- {digits}", _SUM) if node.value < 0 else (digits, _ATOM)
            case "factors" | "size" | "dim":
                return f"{self._natural(node)}%:R", _ATOM
            case "order":
                return "s F", _APPLICATION
            case "conjunction" | "disjunction":
                *others, last = (self._within(part, _LOOSE) for part in parts)
                sign = "&" if operation == "conjunction" else "|"
                return f"[{sign}{sign} {', '.join(others)} {sign} {last}]", _ATOM
            case "negation":
                return self._negation(parts[0])
            case "exactly_one":
                return f"exactly_one {self._list(parts)}", _APPLICATION
            case "rank" | "estimable":
                return f"{self._applied(operation, parts[:1])} {self._list(parts[1:])}", _APPLICATION
            case "column_entry" | "table_entry":
                return self._applied(self._within(parts[0], _APPLICATION), parts[1:]), _APPLICATION
            case "number_negate" | "element_negate" | "vector_negate" | "matrix_negate":
                return f"- {self._within(parts[0], _APPLICATION)}", _SUM
            case "number_power" | "element_power":
                return f"{self._within(parts[0], _APPLICATION)} ^ {self._exponent(parts[1])}", _POWER
            case "vector_divide" | "matrix_divide":
                return f"{self._within(parts[1], _ATOM)}^-1 *: {self._within(parts[0], _POWER)}", _PRODUCT
            case "subspace_add":
                return f"({' + '.join(self._within(part, _APPLICATION) for part in parts)})%VS", _ATOM
            case "transpose":
                return f"{self._within(parts[0], _ATOM)}^T", _APPLICATION
            case "identity" | "ones":
                return " ".join([operation, "R", *(self._size(part.value) for part in parts)]), _APPLICATION
        raise NotImplementedError(f"{FORMS[operation].written} has no form in Coq")

    def _infix(self, node: Node, sign: str, strength: int) -> tuple[str, int]:
        """A whole number takes its type from the other side, if that is of its sort and has a type."""
        left, right = node.parts
        typed = left.sort is right.sort and not {left.operation, right.operation} <= set(_WHOLE_NUMBERS)
        least = _APPLICATION if left.sort is Sort.TRUTH else strength + 1
        chains = strength == _SUM or (strength == _PRODUCT and left.operation == node.operation)
        first = self._within(left, strength if chains else least, typed=typed)
        return f"{first} {sign} {self._within(right, least, typed=typed)}", strength

    def _negation(self, node: Node) -> tuple[str, int]:
        sign, _ = _INFIXES.get(node.operation, ("", _LOOSE))
        if sign in _OPPOSITES:
            return self._infix(node, _OPPOSITES[sign], _LOOSE)
        return f"~~ {self._within(node, _APPLICATION)}", _LOOSE

    def _applied(self, function: str, arguments: Iterable[Node]) -> str:
        return " ".join([function, *(self._within(argument, _ATOM) for argument in arguments)])

    def _list(self, items: Iterable[Node]) -> str:
        return f"[:: {'; '.join(self._within(item, _LOOSE) for item in items)}]"

    def _binder(self, node: Node) -> tuple[str, int]:
        name, (domain, condition, term) = self._names[node.value], node.parts
        over = f"{name} : F" if domain.sort is Sort.FIELD else f"{name} in {self._within(domain, _ATOM)}"
        if node.operation == "total":
            if condition is not TRUE:
                over += f" | {self._within(condition, _LOOSE)}"
            least = _BIG_SUM if term.operation == "total" else _PRODUCT
            return f"\\sum_({over}) {self._within(term, least)}", _BIG_SUM
        quantifier, link = ("forall", "implies") if node.operation == "every" else ("exists", "conjunction")
        body = term if condition is TRUE else Node(link, Sort.TRUTH, (condition, term))
        return f"[{quantifier} {over}, {self._within(body, _LOOSE)}]", _ATOM

    def _natural(self, node: Node) -> str:
        match node.operation:
            case "order":
                return "#|F|"
            case "factors":
                return "m"
            case "dim":
                return f"(\\dim {self._within(node.parts[0], _ATOM)})"
        return self._size(node.value)

    def _exponent(self, node: Node) -> str:
        """An integer, in brackets unless it is a natural number."""
        if node.operation == "number_negate":
            return f"(- {self._exponent(node.parts[0])})"
        if node.operation in _INFIXES:
            left, right = map(self._exponent, node.parts)
            return f"({left} {_INFIXES[node.operation][0]} {right})"
        if node.operation == "literal" and node.value < 0:
            return f"(- {-node.value}%:Z)"
        return f"{self._natural(node)}%:Z"
