"""Short ways to write a theorem in a test, and a strategy for statements."""

import ast
import tomllib
from pathlib import Path

from hypothesis import strategies as st

from proofs_check import Theorem
from proofs_check.claims.entries import Entries
from proofs_check.methods.theorems import read_theorem
from proofs_check.paper.theorems import FILE
from proofs_check.statements.parser import parse

SORTS = {
    **dict.fromkeys("PQ", "plan"),
    **dict.fromkeys("VW", "subspace"),
    **dict.fromkeys("abe", "effect"),
    **dict.fromkeys("gh", "vector"),
    **dict.fromkeys("cxy", "element"),
    "M": "table",
}
PAPER = {table["id"]: table for table in tomllib.loads(FILE.read_text("utf-8"))["theorems"]}


def parts(*texts):
    """Hypotheses and then a conclusion. Each variable has the sort that `SORTS` gives its name."""
    names = {node.id for text in texts for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name)}
    for_all = {name: sort for name, sort in SORTS.items() if name in names}
    return {"for_all": for_all, "given": list(texts[:-1]), "then": texts[-1]}


def statement(*texts):
    return parse(**parts(*texts))


def decided(*texts, levels=(2, 3, 4), **options):
    return Theorem(**parts(*texts)).decide(levels, **options)


def claim_of(table):
    """The claim that a table of [[theorems]] makes."""
    return read_theorem("theorem", Entries(table, "theorems[1]"), Path())


def _form(pattern, *strategies):
    return st.tuples(*strategies).map(lambda values: pattern.format(*values))


_effects = st.sampled_from(["a", "b", "a", "b", "a + b", "a - c*b", "g"])
_levels = st.sampled_from(["0", "1", "c", "-c", "c*c"])
_spaces = st.sampled_from(["V", "V", "V", "W", "V + W"])
_plans = st.one_of(
    st.sampled_from(["P", "P", "P + P", "P + Q", "expand(P, V) + P", "expand(expand(P, V), V)"]),
    _form("expand(P, {})", _spaces),
)
_counts = st.one_of(
    _form("runs({})", _plans),
    _form("r({}, {})[{}]", _plans, _effects, _levels),
    _form(
        "{}({}, {}, {})[{}, {}]",
        st.sampled_from(["N", "defect", "LL"]),
        _plans,
        _effects,
        _effects,
        _levels,
        _levels,
    ),
    _form("sum(N({}, a, b)[u, c*u] for u in F)", _plans),
    _form("sum(r(v + P, {})[{}] for v in {})", _effects, _levels, _spaces),
    _form("rank({}, {})", _plans, _effects),
)
_constants = st.one_of(
    st.sampled_from(
        ["0", "1", "2", "s", "m", "dim(V)", "dim(perp(V))", "dim(V + W)", "s**dim(V)", "s**(m - 1)"]
    ),
    _form("sum(1 for v in {} if dot({}, v) == {})", _spaces, _effects, _levels),
)
_numbers = st.one_of(_counts, _constants, _form("{}*{}", st.sampled_from(["2", "s", "s**dim(V)"]), _counts))
_atoms = st.one_of(
    _form(
        "{}({}, {}, {})", st.sampled_from(["otb", "otb", "aliased", "estimable"]), _plans, _effects, _effects
    ),
    _form("{}({}, {})", st.sampled_from(["confounded", "constant", "balanced"]), _plans, _effects),
    _form("{} in perp({})", _effects, _spaces),
    _form("same_class({}, {}, {})", _spaces, _effects, _effects),
    _form("{} == {}", _effects, st.sampled_from(["0", "b", "c*b"])),
    _form("{} {} {}", _numbers, st.sampled_from(["==", "<", "<=", "!="]), _numbers),
    _form("{}(r({}, {})[u] > 0 for u in F)", st.sampled_from(["all", "any"]), _plans, _effects),
)
_truths = st.one_of(
    _atoms,
    _form("not {}", _atoms),
    _form("({} {} {})", _atoms, st.sampled_from(["and", "or"]), _atoms),
    _form("{}({}, {})", st.sampled_from(["implies", "iff", "exactly_one"]), _atoms, _atoms),
)
texts = st.lists(_truths, min_size=1, max_size=3)
"""The hypotheses and the conclusion of a statement that lies in the part that can be decided."""
