"""Every form of the language is known to each evaluator, to each printer and to the manual.

The examples are made from the vocabulary, so a new form is tried without being listed here. The checker is
held to every form in `test_recheck_counterexamples.py`, and Coq's definitions in `test_definitions.py`.
"""

import keyword

import pytest

from proofs_check.methods.every_plan.agreement import hold_against_plain
from proofs_check.methods.every_plan.fragment import why_not_by_levels, why_not_linear
from proofs_check.methods.every_plan.reduced import Reduced
from proofs_check.methods.sweep import generic
from proofs_check.statements import coq
from proofs_check.statements.evaluator import Evaluator
from proofs_check.statements.latex import statement_latex
from proofs_check.statements.parser import parse
from proofs_check.statements.text import text
from proofs_check.statements.tree import Node, Sort, Statement
from proofs_check.statements.vocabulary import FORMS, INDEX, NEGATE, OF_SPACES, PLANS
from tests.conftest import ROOT
from tests.proofs_check.theorems import parts, statement
from verifier import Field

ARGUMENTS = {
    Sort.TRUTH: ["(s == 2)", "(s == 3)"],
    Sort.NUMBER: ["2", "3"],
    Sort.ELEMENT: ["x", "y"],
    Sort.VECTOR: ["a", "b"],
    Sort.SUBSPACE: ["V", "W"],
    Sort.PLAN: ["P", "Q"],
    Sort.COLUMN: ["r(P, a)"],
    Sort.TABLE: ["M"],
    Sort.MATRIX: ["A", "B"],
}
AS_TRUTH = {
    Sort.TRUTH: "{}",
    Sort.NUMBER: "({}) > 1",
    Sort.ELEMENT: "({}) == c",
    Sort.VECTOR: "({}) == e",
    Sort.SUBSPACE: "e in perp({})",
    Sort.PLAN: "r({}, e)[c] > 1",
    Sort.COLUMN: "{}[c] > 1",
    Sort.TABLE: "{}[c, c] > 0",
    Sort.MATRIX: "({}) == ({})",
}


def is_function(form):
    return form.written.isidentifier() and not keyword.iskeyword(form.written)


def example(operation):
    """A statement that uses this form."""
    form = FORMS[operation]
    supply = {sort: iter(names * len(form.takes)) for sort, names in ARGUMENTS.items()}
    first, *others = arguments = [next(supply[sort]) for sort in form.takes]
    if form.written == INDEX:
        written = f"{first}[{', '.join(others)}]"
    elif form.written == NEGATE:
        written = "-s" if operation == "number_negate" else f"-{first}"
    elif form.written == ".T":
        written = f"{first}.T"
    elif is_function(form) or form.written == "not":
        written = f"{form.written}({', '.join(arguments)})"
    else:
        written = f" {form.written} ".join(arguments)
    return AS_TRUTH[form.gives].format(written, written)


def read(operation, then):
    if operation in OF_SPACES:
        return parse(**parts(then))
    return parse({"A": ["n", "n"], "B": ["n", "n"]}, [], then)


@pytest.mark.parametrize("operation", FORMS)
def test_it_is_parsed_and_printed(operation):
    said = read(operation, example(operation))
    assert operation in said.operations
    assert read(operation, text(said.then)).operations == said.operations
    assert statement_latex(said)
    assert coq.definition("example", said)


@pytest.mark.parametrize("operation", OF_SPACES)
def test_the_plain_evaluator_has_it(operation):
    assert callable(getattr(Evaluator, operation))


@pytest.mark.parametrize("operation", OF_SPACES)
def test_the_reduction_inherits_no_method_that_would_misread_an_unknown(operation):
    """A plain method may take an unknown plan, a polynomial or a formula, and answer wrongly."""
    takes_known_values = set(FORMS[operation].takes) <= {Sort.ELEMENT, Sort.VECTOR, Sort.SUBSPACE}
    right_for_both = {"number_add", "number_subtract", "number_negate", "element_power", "join", "estimable"}
    if not takes_known_values and operation not in right_for_both:
        assert operation in vars(Reduced) or why_not_linear(statement(example(operation)))


def test_the_generic_plan_inherits_no_method_that_would_misread_it():
    right_for_both = {"join", "column_entry", "table_entry"}
    assert generic._ON_GENERIC_PLANS - right_for_both <= vars(generic.Generic).keys()


@pytest.mark.slow
@pytest.mark.parametrize("operation", PLANS)
def test_the_reduction_agrees_with_the_plain_evaluator(operation):
    written = "any(otb(v + P, a, b) for v in V)" if operation == "translate" else example(operation)
    said = statement(written)
    if not why_not_linear(said) and not why_not_by_levels(said):
        assert "GF(2)^3 and GF(3)^2" in hold_against_plain(said, [Field(2), Field(3)], seed=0)


@pytest.mark.parametrize("written", ["a == 0", "dim(V) == 0"])
def test_a_new_function_of_a_vector_or_a_subspace_is_taken_to_need_the_coordinates(written, monkeypatch):
    said = statement(written)
    [variable] = [node for node in said.walk() if node.operation == "variable"]
    monkeypatch.setitem(FORMS, "sparse", FORMS["perp"]._replace(written="sparse"))
    new = Statement(said.variables, (), Node("sparse", Sort.TRUTH, (variable,)))
    assert why_not_by_levels(new) == f"sparse({variable.value}) depends on the coordinates"


@pytest.mark.parametrize("page", ["theorems.md", "certificates.md"])
def test_the_manual_has_every_function(page):
    manual = (ROOT / "docs" / page).read_text("utf-8")
    functions = [form.written for form in OF_SPACES.values() if is_function(form)]
    assert [name for name in functions if f"`{name}(" not in manual] == []
