"""Generated statements, evaluated by Coq in small cases, against the plain evaluator.

Lists.v proves each definition equal to a program, and Evaluate.v puts those together for a statement.
"""

import re
import shutil
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from proofs_check.methods.formal.checking import Build
from proofs_check.methods.formal.development import Development
from proofs_check.statements.coq import definition
from proofs_check.statements.evaluator import Effort, Evaluator, Outcome, TheoremCase, outcome
from proofs_check.statements.parser import parse
from proofs_check.statements.tree import Sort
from proofs_check.statements.vocabulary import OF_SPACES
from verifier.geometry.field import Field
from verifier.geometry.subspace import Subspace

ORDERS = (3, 4)
M = 2
SORTS = {
    **{"P": "plan", "Q": "plan", "V": "subspace", "W": "subspace", "a": "vector", "b": "vector"},
    **{"x": "element", "y": "element", "T": "table"},
}

# Each is compared with the value that Python gives it.
VALUES = [
    "runs(expand(P, V) + Q) - 7*dim(V + W) - dim(perp(V)) / s - m",
    "r(b + P, a)[x]",
    "N(expand(P, V), a, b)[x, y]",
    "LL(P + Q, a, b)[x, y]",
    "defect(P, a, b)[x, y]",
    "defect(expand(Q, W), a, a - y*b)[-1, x]",
    "rank(P, a) + 5*rank(Q, a, b, a + b)",
    "s**(dim(V) - 2) - (-2)**(m - s) * -T[x, y]**2 + 0**dim(W) - (1 - (2 - 3)) + 2**-(2*dim(V)) * 3**-1",
    "sum(T[dot(a, v), u] for v in perp(W) for u in F if u != x) + sum(1 for v in V if dot(v, b) == y)",
    "sum(2 for v in V)",
    "x - y*dot(a, b) - (-x + 1)**(s - 2) * (x - (y - 1))",
    "-a - x*(b - y*a) + -1*(b + 0)",
    "perp(V) + perp(V + W)",
]
# Each must come out both true and false. A division by zero that is reached is false.
TRUTHS = [
    ([], "otb(P, a, b)"),
    ([], "otb(expand(P, V), a, b)"),
    ([], "aliased(P, a, b)"),
    ([], "confounded(P, a)"),
    ([], "constant(P, a)"),
    ([], "balanced(P, a)"),
    ([], "estimable(expand(P, V), a)"),
    ([], "estimable(P + Q, a, b)"),
    ([], "same_class(V, a, b)"),
    ([], "a not in V or V == W"),
    ([], "iff(a == 0, not (b in W and True))"),
    ([], "implies(implies(x == y, False), a != b and x != 0)"),
    ([], "exactly_one(dim(V) < 1, dim(W) <= 1, dim(V) > dim(W), 1 >= dim(V + W))"),
    ([], "all(dot(a, v) == 0 for v in V if v not in W)"),
    ([], "any(dot(a, v) == 1 for v in V if v != b)"),
    ([], "not all(any(u*x == w for u in F if u != 1) for w in F if w != y)"),
    (["a in V", "x != 0"], "a/x in W"),
    (["y/x == y/x", "x != 0"], "True"),
    (["x == 0 or 1/x != y"], "x**(dim(V) - 1) == x**(dim(V) - 1)"),
    ([], "dim(V)/dim(W) >= 0"),
    ([], "T[x, y]**-1 != 5"),
    ([], "any(1/(u - x) == 1/(u - x) for u in F if u != y)"),
]
ANSWERS = {
    Sort.NUMBER: ("A", "table", "A[0, 0]"),
    Sort.ELEMENT: ("z", "element", "z"),
    Sort.VECTOR: ("c", "vector", "c"),
    Sort.SUBSPACE: ("U", "subspace", "U"),
}


def equation(expression):
    """That an expression equals one more variable."""
    sort = parse(SORTS, [], f"{expression} == {expression}").then.parts[0].sort
    name, kind, answer = ANSWERS[sort]
    return parse({**SORTS, name: kind}, [], f"{expression} == {answer}")


STATEMENTS = [*map(equation, VALUES), *(parse(SORTS, given, then) for given, then in TRUTHS)]
TEXTS = [*VALUES, *TRUTHS]


@cache
def cases(s):
    """Plans with unequal blocks, with repeats, and with the regularity that makes relations hold."""
    field, random = Field(s), np.random.default_rng(s)

    def points(number):
        return tuple(map(tuple, random.integers(s, size=(number, M)).tolist()))

    def subspace():
        return Subspace(field, points(random.choice([0, 1, 1, 1, 2])), m=M)

    diagonal, first = tuple((u, u) for u in range(s)), points(2)
    plans = [
        (points(3), points(1), points(2)),
        (first, points(1) * 2 + points(1), first),
        (diagonal,),
        (diagonal, tuple((u, 0) for u in range(s))),
        (((0, 0), (0, 1), (1, 0), (1, 1)), ((1, s - 1),)),
        (((1, 0), (1, 1)), ((0, 1), (0, s - 1), (0, 0))),
    ]
    effects = [((1, 0), (0, 1)), ((1, s - 1), (s - 1, 1)), points(2), ((0, 0), (1, 1))]
    found = []
    for P in plans:
        for a, b in effects:
            x, y = random.integers(s, size=2).tolist()
            table = {cell: Fraction(int(random.integers(-2, 3)), 2) for cell in np.ndindex(s, s)}
            Q = (points(s), points(2))
            values = {"P": P, "Q": Q, "V": subspace(), "W": subspace(), "a": a, "b": b, "x": x, "y": y}
            found.append(TheoremCase(field, M, {**values, "T": table}))
    return found


def cases_for(statement, s):
    """An equation has the right answer in each case. Then it has the first answer in the others."""
    if len(statement.variables) == len(SORTS):
        return cases(s)
    *_, name = statement.variables
    expression = statement.then.parts[0]
    answers = [Evaluator(case, Effort(10**6)).value(expression, {}) for case in cases(s)]
    if expression.sort is Sort.NUMBER:
        answers = [{(0, 0): answer} for answer in answers]
    pairs = [*zip(cases(s), answers, strict=True), *((case, answers[0]) for case in cases(s)[1:8])]
    return [case.with_values({name: answer}) for case, answer in pairs]


def in_python(statement, s):
    return [outcome(statement, case) in (Outcome.HOLDS, Outcome.VACUOUS) for case in cases_for(statement, s)]


def listed(items, entry=str):
    """Nested lists in Coq's notation."""
    if np.isscalar(items):
        return entry(items)
    return f"[:: {'; '.join(listed(item, entry) for item in items)}]" if len(items) else "[::]"


def in_coq(value, s):
    if isinstance(value, Subspace):
        return in_coq(value.basis, s)
    if isinstance(value, dict):
        side = range(s if len(value) > 1 else 1)
        entries = [[Fraction(value[x, y]) for y in side] for x in side]
        return f"(table_of els {listed(entries, fraction)})"
    return listed(value, "(e {})".format)


def fraction(number):
    return f"fraction ({'-' if number < 0 else ''} {abs(number.numerator)}%:Z)%R {number.denominator}"


IMPORTS = """\
From mathcomp Require Import all_ssreflect all_algebra.
From OTB Require Import Definitions Lists Evaluate"""
LIST_TYPES = {
    Sort.PLAN: "seq (seq (seq F))",
    Sort.SUBSPACE: "seq (seq F)",
    Sort.VECTOR: "seq F",
    Sort.ELEMENT: "F",
    Sort.TABLE: "(table F)",
}
FROM_LISTS = {
    Sort.PLAN: "(@plan_of F m {})",
    Sort.SUBSPACE: "<<map (@vec F m) {}>>%VS",
    Sort.VECTOR: "(@vec F m {})",
}


def programs_file():
    """Each statement with its variables as parameters, and a program that is proved to decide it."""
    lines = [f"{IMPORTS}.", "Local Open Scope ring_scope."]
    for i, statement in enumerate(STATEMENTS):
        stated = definition(f"statement{i}", statement)
        lines.append(re.sub(r": Prop :=\s+forall ([^,]*),", r"\1 : Prop :=", stated))
    lines += [
        "Section Programs.",
        "Variables (F : finFieldType) (els : seq F) (m : nat) (listed : perm_eq (enum F) els).",
    ]
    for i, statement in enumerate(STATEMENTS):
        names = " ".join(statement.variables)
        values = " ".join(FROM_LISTS.get(v.sort, "{}").format(v.name) for v in statement.variables.values())
        types = " -> ".join(LIST_TYPES[variable.sort] for variable in statement.variables.values())
        lines += [
            f"Definition program{i} : {{f : {types} -> bool |",
            f"  forall {names}, statement{i} F m {values} <-> f {names}}}.",
            f"Proof using listed. unfold statement{i}. translate F m listed. Defined.",
        ]
    everything = ", ".join(f"@program{i}" for i in range(len(STATEMENTS)))
    lines += ["End Programs.", f"Definition everything := ({everything})."]
    return "\n".join([*lines, 'Redirect "assumed" Print Assumptions everything.\n'])


def field_file(s, builder):
    field = Field(s)
    tables = " ".join(map(listed, [field.add, field.mul, field.neg, [0, *field.inv[1:]]]))
    lines = [
        f"{IMPORTS} Programs Tables {builder}.",
        f"Fact valid : is_field {s - 2} {tables}. Proof. by vm_compute. Qed.",
        "Definition F := GF valid.",
        "Definition e i : F := inZp i.",
        f"Definition els : seq F := elements {s - 2}.",
        f"Fact listed : perm_eq (enum F) els. Proof. exact: listing (@elementsP {s - 2}). Qed.",
    ]
    constants = {}  # Coq is slow to read a value, so each is written once

    def constant(variable, value):
        text = f"{LIST_TYPES[variable.sort]} := {in_coq(value, s)}"
        if text not in constants:
            constants[text] = f"value{len(constants)}"
            lines.append(f"Definition {constants[text]} : {text}.")
        return constants[text]

    for i, statement in enumerate(STATEMENTS):
        calls = [
            " ".join(["f", *(constant(v, case.values[name]) for name, v in statement.variables.items())])
            for case in cases_for(statement, s)
        ]
        program = f"let f := sval (program{i} F els {M} listed) in {listed(calls)}"
        lines.append(f'Redirect "{s}-{i}" Eval vm_compute in {program}.')
    return "\n".join(lines) + "\n"


@pytest.fixture(scope="module")
def compiled(coq, tmp_path_factory):
    """Compiles a file of this folder or a generated one, and returns the folder with Coq's answers."""
    sources = tmp_path_factory.mktemp("sources")
    for path in Path(__file__).parent.glob("*.v"):
        shutil.copyfile(path, sources / path.name)
    build = Build(Development(""), coq, tmp_path_factory.mktemp("library"))
    builder = "Field1" if build.compile(sources / "Field1.v") is None else "Field2"
    (sources / "Programs.v").write_text(programs_file(), "utf-8")
    for s in ORDERS:
        (sources / f"GF{s}.v").write_text(field_file(s, builder), "utf-8")

    def compile_file(name):
        assert build.compile(sources / name) is None
        return build.library

    return compile_file


@pytest.mark.slow
@pytest.mark.xdist_group("definitions")
@pytest.mark.parametrize("s", ORDERS)
def test_coq_and_python_mean_the_same(compiled, s):
    answers = compiled(f"GF{s}.v")
    for i, statement in enumerate(STATEMENTS):
        printed = (answers / f"{s}-{i}.out").read_text()
        assert re.fullmatch(r"\s*= \[::(\s*(true|false);?)+\]\s*: seq bool\s*", printed), TEXTS[i]
        found = [word == "true" for word in re.findall("true|false", printed)]
        assert found == in_python(statement, s), TEXTS[i]


@pytest.mark.slow
@pytest.mark.xdist_group("definitions")
def test_the_programs_are_proved_equal_to_the_statements(compiled):
    assert (compiled("Programs.v") / "assumed.out").read_text().strip() == "Closed under the global context"


@pytest.mark.parametrize("s", ORDERS)
def test_each_statement_is_both_true_and_false(s):
    for text, statement in zip(TEXTS, STATEMENTS, strict=True):
        assert set(in_python(statement, s)) == {True, False}, text


def test_the_statements_have_every_form():
    assert set(OF_SPACES) <= {operation for statement in STATEMENTS for operation in statement.operations}
