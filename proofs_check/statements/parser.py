"""Reading a statement. It has Python's syntax, so `ast` parses it; nothing in it is ever executed."""

import ast
import difflib
import keyword
import unicodedata
import warnings
from collections.abc import Iterable, Mapping, Sequence

from proofs_check.statements import vocabulary
from proofs_check.statements.evaluator import MOST_BITS
from proofs_check.statements.sorts import SortError, applied, described
from proofs_check.statements.tree import BINDERS, TRUE, Node, Sort, Statement, Variable, conjoined
from verifier import limits
from verifier.errors import InputError, LimitError
from verifier.wording import listing, printable

MOST_VARIABLES = 12
MOST_MATRICES = 30
MOST_HYPOTHESES = 50
MOST_CHARACTERS = 5_000
MOST_DEPTH = 50
MOST_BOUND = 5  # names that all, any and sum bind at one place

_EXCERPT = 64  # characters that are shown with a caret
_DECLARED = {
    "plan": Sort.PLAN,
    "subspace": Sort.SUBSPACE,
    "vector": Sort.VECTOR,
    "effect": Sort.VECTOR,
    "element": Sort.ELEMENT,
    "table": Sort.TABLE,
    "real": Sort.NUMBER,
}
_SIGNS: dict[type[ast.AST], str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.MatMult: "@"},
    **{ast.Eq: "==", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.In: "in"},
    **{ast.And: "and", ast.Or: "or", ast.Not: "not", ast.USub: vocabulary.NEGATE},
}
_NEGATED: dict[type[ast.AST], str] = {ast.NotEq: "==", ast.NotIn: "in"}
_INSTEAD: dict[type[ast.AST], str] = {
    **{ast.BitXor: "**", ast.BitAnd: "and", ast.BitOr: "or", ast.Invert: "not"},
    **{ast.Is: "==", ast.IsNot: "!=", ast.FloorDiv: "/"},
}


def parse(for_all: object, given: object, then: object) -> Statement:
    """The statement that these three parts of a theorem make.

    >>> parse({"P": "plan", "a": "effect"}, [], "otb(P, a, P)")
    Traceback (most recent call last):
    verifier.errors.InputError: then: otb needs a vector here, not a plan
        otb(P, a, P)
                  ^
    """
    variables = _variables(for_all)
    if isinstance(given, str):
        given = [given]
    if not isinstance(given, list | tuple):
        raise InputError(f'given: expected a list of hypotheses, as in ["otb(P, a, b)"], found {given!r:.80}')
    limits.require_within(len(given), MOST_HYPOTHESES, "given: the hypotheses")
    parser = _Parser(variables)
    hypotheses = tuple(parser.read(f"given[{number}]", text) for number, text in enumerate(given, 1))
    return Statement(variables, hypotheses, parser.read("then", then))


def _variables(for_all: object) -> dict[str, Variable]:
    if not isinstance(for_all, Mapping):
        raise InputError(
            f'for_all: expected a sort for each name, as in {{ P = "plan" }}, found {for_all!r:.80}'
        )
    limits.require_within(len(for_all), MOST_MATRICES, "for_all: the variables")
    declared = [_variable(_name(name, "for_all"), sort) for name, sort in for_all.items()]
    variables = {variable.name: variable for variable in declared}
    if len(variables) < len(declared):
        raise InputError("for_all: two of the names are one name in Python")
    real = [variable.name for variable in declared if variable.sort in (Sort.MATRIX, Sort.NUMBER)]
    if 0 < len(real) < len(declared):
        others = listing(name for name in variables if name not in real)
        raise InputError(f"for_all: real matrices and scalars ({listing(real)}) do not go with {others}")
    if real:
        taken, role = {size for variable in declared for size in variable.shape or ()}, "a size"
    else:
        limits.require_within(len(declared), MOST_VARIABLES, "for_all: the variables")
        taken, role = set(vocabulary.CONSTANTS), "the language's own, as s, m and F are"
    if clashes := [name for name in variables if name in taken]:
        raise InputError(f"for_all: the name {clashes[0]} is already {role}; choose another")
    return variables


def _name(name: object, place: str) -> str:
    if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
        raise InputError(f"{place}: {name!r:.80} cannot be a name; use letters, digits and _")
    return unicodedata.normalize("NFKC", name)  # as Python's parser does


def _variable(name: str, sort: object) -> Variable:
    if isinstance(sort, str) and sort in _DECLARED:
        return Variable(name, _DECLARED[sort], nonzero=sort == "effect")
    if isinstance(sort, list | tuple) and len(sort) == 2:
        rows, columns = (
            size if type(size) is int and size > 0 else _name(size, f"for_all.{name}") for size in sort
        )
        return Variable(name, Sort.MATRIX, shape=(rows, columns))
    sorts = ", ".join(f'"{word}"' for word in _DECLARED)
    raise InputError(f'for_all.{name}: expected {sorts} or a shape such as ["n", "p"], found {sort!r:.80}')


class _Parser:
    """Turns the texts of one statement into trees. Equal subexpressions become one node."""

    def __init__(self, variables: Mapping[str, Variable]) -> None:
        self._names = {
            v.name: Node("variable", v.sort, value=v.name, shape=v.shape) for v in variables.values()
        }
        if any(variable.sort in (Sort.MATRIX, Sort.NUMBER) for variable in variables.values()):
            self._forms = vocabulary.OF_MATRICES
            sizes = (size for v in variables.values() for size in v.shape or () if isinstance(size, str))
            self._names |= {size: Node("size", Sort.NUMBER, value=size) for size in sizes}
        else:
            self._forms = vocabulary.OF_SPACES
            self._names |= {name: Node(*constant) for name, constant in vocabulary.CONSTANTS.items()}
        self._made: dict[tuple[object, ...], Node] = {}
        self._place = self._text = ""
        self._depth = self._bound = 0

    def read(self, place: str, text: object) -> Node:
        """One hypothesis, or the conclusion."""
        if not isinstance(text, str) or not text.strip():
            raise InputError(f'{place}: expected text, as in "otb(P, a, b)", found {text!r:.80}')
        limits.require_within(len(text), MOST_CHARACTERS, f"{place}: the characters")
        self._place, self._text = place, " ".join(text.split())
        for position, character in enumerate(self._text):
            if character == "#" or not character.isprintable():  # a comment would swallow what follows it
                raise self._error(f"a statement cannot hold {character!r}", position)
        try:
            with warnings.catch_warnings(action="ignore"):
                source = ast.parse(self._text, mode="eval").body
        except (RecursionError, MemoryError):
            raise self._too_deep() from None
        except SyntaxError as error:
            if "too many nested" in error.msg:
                raise self._too_deep() from None
            position = error.offset - 1 if error.offset else len(self._text)
            advice = "; to compare, write ==" if self._text[position : position + 1] == "=" else ""
            raise self._error(f"{error.msg}{advice}", position) from None
        return self._of_sort(source, Sort.TRUTH, "this must be true or false")

    def _too_deep(self) -> LimitError:
        return LimitError(f"{self._place}: it is nested beyond the limit of {MOST_DEPTH} levels")

    def _error(self, reason: str, at: ast.expr | int) -> InputError:
        """The reason, and under it the place with a caret."""
        if isinstance(at, int):
            start, end = at, at + 1
        else:  # ast counts bytes
            start, end = (len(self._text.encode()[:n].decode()) for n in (at.col_offset, at.end_col_offset))
        first = max(0, min(start - _EXCERPT // 2, len(self._text) - _EXCERPT))
        last = first + _EXCERPT
        before = printable(("…" if first else "") + self._text[first:start])
        after = printable(self._text[start:last] + ("…" if last < len(self._text) else ""))
        carets = "^" * max(1, min(end, last) - start)
        return InputError(f"{self._place}: {reason}\n    {before}{after}\n    {' ' * len(before)}{carets}")

    def _of_sort(self, source: ast.expr, sort: Sort, demand: str) -> Node:
        node = self._node(source)
        if node.sort is not sort:
            raise self._error(f"{demand}, but it is {described(node.sort)}", source)
        return node

    def _shared(self, node: Node) -> Node:
        return self._made.setdefault((node.operation, node.sort, node.parts, node.value, node.shape), node)

    def _node(self, source: ast.expr) -> Node:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise self._too_deep()
        node = self._shared(self._translated(source))
        self._depth -= 1
        return node

    def _translated(self, source: ast.expr) -> Node:
        match source:
            case ast.Constant(bool(truth)):
                return TRUE if truth else Node("literal", Sort.TRUTH, value=False)
            case ast.Constant(int(number)) | ast.UnaryOp(_, ast.Constant(int(number))) if (
                number >= 2**MOST_BITS
            ):
                raise LimitError(
                    f"{self._place}: a number is beyond the limit of {MOST_BITS:,} binary digits"
                )
            case ast.Constant(int(number)):
                return Node("literal", Sort.NUMBER, value=number)
            case ast.UnaryOp(ast.USub(), ast.Constant(number)) if type(number) is int:
                return Node("literal", Sort.NUMBER, value=-number)
            case ast.Constant(float()):
                raise self._error("a decimal may be rounded; write a fraction, as in 1/2", source)
            case ast.Name(name):
                if name not in self._names:
                    raise self._unknown(name, self._names, "is not declared in for_all", source)
                return self._names[name]
            case ast.BoolOp(sign, operands):
                return self._apply(self._sign(sign, source), operands, source)
            case ast.BinOp(left, sign, right):
                return self._apply(self._sign(sign, source), [left, right], source)
            case ast.UnaryOp(sign, operand):
                return self._apply(self._sign(sign, source), [operand], source)
            case ast.Compare():
                return self._comparison(source)
            case ast.Attribute(matrix, "T"):
                return self._apply(".T", [matrix], source)
            case ast.Subscript(table, ast.Tuple(indices)):
                return self._apply(vocabulary.INDEX, [table, *indices], source)
            case ast.Subscript(table, index):
                return self._apply(vocabulary.INDEX, [table, index], source)
            case ast.Call(ast.Name() as function, arguments, []):
                return self._call(function, arguments, source)
        raise self._error("this is Python, but not the language of theorems", source)

    def _sign(self, sign: ast.AST, source: ast.expr) -> str:
        if type(sign) not in _SIGNS:
            advice = f"; write {_INSTEAD[type(sign)]}" if type(sign) in _INSTEAD else ""
            raise self._error(f"the language does not have this operator{advice}", source)
        return _SIGNS[type(sign)]

    def _unknown(self, name: str, known: Iterable[str], reason: str, source: ast.expr) -> InputError:
        close = [other for other in known if other.casefold() == name.casefold()]
        close = close or difflib.get_close_matches(name, list(known), 1)
        return self._error(f"{name} {reason}" + (f"; did you mean {close[0]}?" if close else ""), source)

    def _apply(self, written: str, arguments: Sequence[ast.expr], source: ast.expr) -> Node:
        return self._applied(written, [self._node(argument) for argument in arguments], arguments, source)

    def _applied(
        self, written: str, parts: Sequence[Node], arguments: Sequence[ast.expr], source: ast.expr
    ) -> Node:
        if not any(form.written == written for form in self._forms.values()):
            subject = "real matrices" if self._forms is vocabulary.OF_MATRICES else "GF(s)^m"
            raise self._error(f"{written} has no meaning in a statement about {subject}", source)
        try:
            return applied(written, parts, self._forms)
        except SortError as error:
            raise self._error(str(error), source if error.part is None else arguments[error.part]) from None

    def _comparison(self, source: ast.Compare) -> Node:
        """As in Python, `0 < x < y` says two things."""
        sides = [source.left, *source.comparators]
        parts, links = [self._node(side) for side in sides], []
        for i, sign in enumerate(source.ops):
            written = _NEGATED.get(type(sign)) or self._sign(sign, source)
            link = self._shared(self._applied(written, parts[i : i + 2], sides[i : i + 2], source))
            links.append(Node("negation", Sort.TRUTH, (link,)) if type(sign) in _NEGATED else link)
        return links[0] if len(links) == 1 else Node("conjunction", Sort.TRUTH, tuple(links))

    def _call(self, function: ast.Name, arguments: Sequence[ast.expr], source: ast.expr) -> Node:
        binders = {written: operation for operation, written in BINDERS.items()}
        if function.id in binders and self._forms is vocabulary.OF_SPACES:
            match arguments:
                case [ast.GeneratorExp(term, clauses) | ast.ListComp(term, clauses)]:
                    return self._binder(binders[function.id], term, clauses)
            raise self._error(f"write {function.id}(… for u in F) or {function.id}(… for v in V)", source)
        known = [
            *binders,
            *(form.written for form in vocabulary.FORMS.values() if form.written.isidentifier()),
        ]
        if function.id not in known:
            raise self._unknown(function.id, known, "is not a function of the language", function)
        return self._apply(function.id, arguments, source)

    def _binder(self, operation: str, term: ast.expr, clauses: Sequence[ast.comprehension]) -> Node:
        """`all(p for x in F for y in F)` is `all(all(p for y in F) for x in F)`."""
        clause, *inner = clauses
        if not isinstance(clause.target, ast.Name) or clause.is_async:
            raise self._error("each for binds one name", clause.target)
        name = clause.target.id
        if name in self._names:
            raise self._error(f"the name {name} is in use already; choose another", clause.target)
        domain = self._node(clause.iter)
        if domain.sort not in (Sort.FIELD, Sort.SUBSPACE):
            raise self._error(
                f"a name ranges over F or a subspace, not {described(domain.sort)}", clause.iter
            )
        self._bound += 1
        limits.require_within(
            self._bound, MOST_BOUND, f"{self._place}: the names that are bound at one place"
        )
        self._names[name] = Node(
            "variable", Sort.ELEMENT if domain.sort is Sort.FIELD else Sort.VECTOR, value=name
        )
        tests = [self._of_sort(test, Sort.TRUTH, "a condition must be true or false") for test in clause.ifs]
        if inner:
            body = self._binder(operation, term, inner)
        elif operation == "total":
            body = self._of_sort(
                term, Sort.NUMBER, "a term of a sum must be a number, as in sum(1 for u in F if …)"
            )
        else:
            body = self._of_sort(term, Sort.TRUTH, "this must be true or false")
        del self._names[name]
        self._bound -= 1
        return Node(operation, body.sort, (domain, conjoined(tests), body), name)
