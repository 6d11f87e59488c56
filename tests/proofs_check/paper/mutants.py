"""Every small change to the source of a statement."""

import ast
import copy
import inspect
import math
from collections import Counter

from proofs_check.statements.parser import parse
from verifier import InputError

_NAMES = "x y, a b, N LL, X X_T, X_B one, U V, P_A P_B, L_T K, p q"
SWAPS = {x: y for pair in _NAMES.split(",") for x, y in (pair.split(), pair.split()[::-1])}
OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}


def _with(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _without_each(items):
    return [items[:i] + items[i + 1 :] for i in range(len(items))] if len(items) > 1 else []


def _changes(node, bound):
    """What may stand in the place of one node. `bound` has the line after which each name is known."""
    match node:
        case ast.BoolOp(op, values):
            yield from (
                rest[0] if len(rest) == 1 else _with(node, values=rest) for rest in _without_each(values)
            )
            yield _with(node, op=OPERATORS[type(op)]())
        case ast.Call(ast.Attribute(attr="residual" | "g_inverse"), [operand, *_]):
            yield operand
        case ast.List(elts):
            yield from (_with(node, elts=rest) for rest in _without_each(elts))
        case ast.UnaryOp(ast.Not(), operand) | ast.Attribute(operand, "T" | "I"):
            yield operand
        case ast.Compare(ops=[op]) if type(op) in OPERATORS:
            yield _with(node, ops=[OPERATORS[type(op)]()])
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            yield from (_with(node, op=OPERATORS[type(op)]()), right if isinstance(op, ast.Mult) else left)
        case ast.Subscript(slice=ast.Tuple(elts)):
            yield _with(node, slice=ast.Tuple(elts[::-1], ast.Load()))
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Name(name, ast.Load()) if name in SWAPS and bound.get(SWAPS[name], math.inf) < node.lineno:
            yield _with(node, id=SWAPS[name])


def _variants(node, bound):
    """Each (node with one change somewhere inside, the part before, the part after)."""
    yield from ((new, node, new) for new in _changes(node, bound))
    for field, value in ast.iter_fields(node):
        if isinstance(node, ast.JoinedStr) or field in ("annotation", "returns"):
            continue
        for i, child in enumerate(value if isinstance(value, list) else [value]):
            for new, *change in _variants(child, bound) if isinstance(child, ast.AST) else ():
                changed = _with(
                    node, **{field: [*value[:i], new, *value[i + 1 :]] if child is not value else new}
                )
                yield changed, *change


def _name(node):
    if isinstance(node, ast.Assign | ast.AnnAssign):
        return ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
    return getattr(node, "name", None)


def mutants(module, label):
    """For each change to one statement of a module: the change in words, and the module's names after it."""
    body = ast.parse(inspect.getsource(module)).body
    start = [_name(node) for node in body].index(label)
    part, seen = body[start], Counter()
    used = [node for node in ast.walk(part) if isinstance(node, ast.Name)]
    bound = {node.id: 0 for node in used} | {n.id: n.lineno for n in used if isinstance(n.ctx, ast.Store)}
    for definition, before, after in _variants(body[start], bound):
        change = f"{ast.unparse(before)} → {ast.unparse(after)}"
        seen[change] += 1
        tree = ast.fix_missing_locations(ast.Module([definition, *body[start + 1 :]], []))
        names = dict(vars(module))
        exec(compile(tree, module.__file__, "exec"), names)
        yield (change if seen[change] == 1 else f"{change} #{seen[change]}"), names


def text_mutants(table):
    """For each change to a theorem that still parses: the change in words, and its table after it."""
    texts = [*table.get("given", []), table["then"]]
    for place, text in enumerate(texts):
        for tree, before, after in _variants(
            ast.parse(" ".join(text.split())), dict.fromkeys([*table["for_all"], "N", "LL"], 0)
        ):
            *given, then = [*texts[:place], ast.unparse(tree), *texts[place + 1 :]]
            try:
                parse(table["for_all"], given, then)
            except InputError:
                continue
            yield f"{ast.unparse(before)} → {ast.unparse(after)}", {**table, "given": given, "then": then}
