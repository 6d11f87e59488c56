"""Parsing, sorts and printing."""

import pytest
from hypothesis import given

from proofs_check import Theorem
from proofs_check.statements import parser
from proofs_check.statements.latex import statement_latex
from proofs_check.statements.parser import parse
from proofs_check.statements.text import text
from tests.proofs_check.theorems import PAPER, SORTS, statement, texts
from verifier import InputError, LimitError

SOME = {name: SORTS[name] for name in "PVabc"}


def shape(node):
    return node.operation, node.sort, node.value, [shape(part) for part in node.parts]


@pytest.mark.parametrize(
    ("then", "reason", "marked"),
    [
        ("otb(P, a, P)", "otb needs a vector here, not a plan", "P"),
        ("otb(P, a, z)", "z is not declared", "z"),
        ("obt(P, a, b)", "did you mean otb?", "obt"),
        ("a - 2*b in V", "only 0, 1 and -1", "2"),
        ("runs(P) == 0.5", "write a fraction", "0.5"),
        ("runs(P)", "must be true or false", "runs(P)"),
        ("otb(P, a, b) == aliased(P, a, b)", "write iff", "otb(P, a, b) == aliased(P, a, b)"),
        ("runs(P) == s^2", "write **", "s^2"),
        ("runs(P) = 1", "write ==", "="),
        ("c == dim(V)", "counts are numbers", "c == dim(V)"),
        ("all(c == 0 for c in F)", "in use already", "c"),
        ("__import__('os').system('true') == 0", "not the language", "__import__('os').system('true')"),
        ("a == b # or not", "cannot hold '#'", "#"),
    ],
)
def test_a_mistake_has_a_reason_and_a_caret(then, reason, marked):
    with pytest.raises(InputError) as error:
        parse(SOME, [], then)
    said, line, carets = str(error.value).splitlines()
    assert reason in said
    assert line[carets.index("^") : len(carets)] == marked


def test_the_caret_survives_a_narrow_terminal(otb, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    then = " and ".join(["otb(P, a, a)"] * 9) + " and otb(P, a, P)"
    file = tmp_path / "slip.toml"
    file.write_text(f'[[theorems]]\nid = "t"\nfor_all = {{ P = "plan", a = "effect" }}\nthen = "{then}"\n')
    outcome = otb("verify", "--claims", file)
    line, carets = outcome.err.splitlines()[-2:]
    assert (outcome.status, line[carets.index("^") :]) == (2, "P)")


@pytest.mark.parametrize(
    "for_all", [{"s": "plan"}, {"P": "plans"}, {"P": "plan", "k": "real"}, {"if": "plan"}, []]
)
def test_bad_variables(for_all):
    with pytest.raises(InputError, match="for_all"):
        parse(for_all, [], "True")


@pytest.mark.parametrize(
    ("build", "limit"),
    [
        (lambda n: ({f"c{i}": "element" for i in range(n)}, [], "True"), parser.MOST_VARIABLES),
        (lambda n: ({}, ["True"] * n, "True"), parser.MOST_HYPOTHESES),
        (lambda n: ({}, [], "not " * (n - 1) + "True"), parser.MOST_DEPTH),
        (lambda n: ({}, [], "True".ljust(n)), parser.MOST_CHARACTERS),
        (lambda n: ({}, [], f"all(True {' '.join(f'for u{i} in F' for i in range(n))})"), parser.MOST_BOUND),
    ],
)
def test_both_sides_of_each_limit(build, limit):
    parse(*build(limit))
    with pytest.raises(LimitError):
        parse(*build(limit + 1))


def test_brackets_that_python_cannot_parse_are_a_limit_too():
    with pytest.raises(LimitError, match="nested"):
        Theorem(for_all={}, then="(" * 2000 + "True" + ")" * 2000)


@given(texts)
def test_the_printed_text_parses_to_the_same_tree(written):
    first = statement(*written)
    again = statement(*map(text, (*first.given, first.then)))
    assert list(map(shape, (*first.given, first.then))) == list(map(shape, (*again.given, again.then)))
    assert statement_latex(first).count("{") == statement_latex(first).count("}")


def test_the_formula_has_the_hypotheses():
    table = PAPER["thm-4.2b-ii-repaired"]
    formulas = {statement_latex(parse(table["for_all"], table["given"][:n], table["then"])) for n in range(4)}
    assert len(formulas) == 4
