"""The definitions of Statements.v, evaluated by Coq on small plans, against those in Python."""

import ast
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from proofs_check.methods.formal.checking import Build
from proofs_check.methods.formal.development import SHIPPED, Development
from proofs_check.methods.situation import Triple
from proofs_check.methods.statements import cases_at
from proofs_check.paper.section4 import LEMMA_4_1, shifted_sum
from verifier.analysis.relations import is_aliased, is_otb
from verifier.geometry.field import Field
from verifier.geometry.subspace import Subspace
from verifier.plans.expansion import expand
from verifier.plans.incidence import block_incidence, incidence, replication
from verifier.plans.plan import Plan

ORDERS = (3, 4, 9)
MOST_RUNS = 400  # of an expansion; Coq counts in unary
A, B, C = (1, 0, 0), (0, 1, 0), (0, 0, 1)


def examples(s):
    """(blocks, generators of V, a, b): each way in which a and b can stand to V, in three plans."""
    top, random = s - 1, np.random.default_rng(s)
    first, second = random.integers(s, size=(2, 3, 3)).tolist()
    plans = [
        [first, [second[0], second[0], second[1]], first],  # a block and a run repeat
        [[(x, x, top) for x in range(s)]],
        [[(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, top)]],
    ]
    positions = [
        ([], A, B),
        ([C], A, B),
        ([(0, 1, top)], A, (1, top, 0)),
        ([(top, 0, 1)], (1, 1, 0), B),
        ([(1, 1, 0)], A, B),
        ([(top, 1, 0), (top, 1, 0)], A, B),
        ([(1, 0, 1), (0, top, 1)], A, (1, 1, 0)),
    ]
    return [
        (blocks, generators, a, b)
        for blocks in plans
        for generators, a, b in positions
        if sum(map(len, blocks)) * s ** len(generators) <= MOST_RUNS
    ]


def in_python(s, blocks, generators, a, b):
    """The rows of `by_definition` in Evaluate.v."""
    P, triple = Plan(blocks, levels=s), Triple(Subspace(Field(s), generators, m=3), a, b)
    x, rows = triple.situation, {}
    for name, plan in {"P": P, "V(P)": expand(P, triple.V)}.items():
        rows[f"r in {name}"] = replication(plan, a)
        rows[f"N in {name}"] = incidence(plan, a, b)
        rows[f"LL in {name}"] = block_incidence(plan, a) @ block_incidence(plan, b).T
        rows[f"blocks, OTB, aliased in {name}"] = len(plan.blocks), is_otb(plan, a, b), is_aliased(plan, a, b)
    rows["L"] = block_incidence(P, a)
    rows["position"] = x.a_in_perp, x.b_in_perp, x.same_class
    rows["S"] = [triple.table[cell] for cell in x.cells]
    rows["shifted"] = [shifted_sum(x, incidence(P, a, b), *cell) for cell in x.cells]
    for part in "abcd":
        rows[part] = [any(case.part == part for case in cases_at(LEMMA_4_1, x, *cell)) for cell in x.cells]
    return {name: np.ravel(row).astype(int).tolist() for name, row in rows.items()}


def listed(items, entry="{}"):
    """Nested lists in Coq's notation."""
    if np.isscalar(items):
        return entry.format(items)
    return f"[:: {'; '.join(listed(item, entry) for item in items)}]" if len(items) else "[::]"


def coq_file(s, field_file):
    field = Field(s)
    tables = " ".join(map(listed, [field.add, field.mul, field.neg, [0, *field.inv[1:]]]))
    lines = [
        "From mathcomp Require Import all_ssreflect all_algebra.",
        f"From OTB Require Import Evaluate Tables {field_file}.",
        f"Fact valid : is_field {s - 2} {tables}. Proof. by vm_compute. Qed.",
        "Definition F := GF valid.",
        "Definition e i : F := inZp i.",
        "Set Printing Depth 100000.",
    ]
    for number, (blocks, generators, a, b) in enumerate(examples(s)):
        V, P, a, b = (listed(item, "e {}") for item in (generators, blocks, a, b))
        value = f"@by_lists F (elements {s - 2}) 3 {V} {P} {len(blocks[0])} {a} {b}"
        lines.append(f'Redirect "{s}-{number}" Eval vm_compute in {value}.')
    return "\n".join(lines) + "\n"


@pytest.fixture(scope="module")
def build(coq, tmp_path_factory):
    sources = tmp_path_factory.mktemp("sources")
    for path in (*SHIPPED.folder.glob("*.v"), *Path(__file__).parent.glob("*.v")):
        shutil.copyfile(path, sources / path.name)
    build = Build(Development(sources), coq, tmp_path_factory.mktemp("library"))
    field_file = "Field1" if build.compile("Field1") is None else "Field2"
    for s in ORDERS:
        (sources / f"GF{s}.v").write_text(coq_file(s, field_file))
    return build


@pytest.mark.slow
@pytest.mark.xdist_group("definitions")
@pytest.mark.parametrize("s", ORDERS)
def test_coq_and_python_mean_the_same(build, s):
    assert build.compile(f"GF{s}") is None
    for number, example in enumerate(examples(s)):
        printed = (build.library / f"{s}-{number}.out").read_text()
        value = re.fullmatch(r"\s*=(.*): seq \(seq nat\)\s*", printed, re.DOTALL)[1]
        rows = ast.literal_eval(value.strip().replace("::", "").replace(";", ","))
        expected = in_python(s, *example)
        assert dict(zip(expected, rows, strict=True)) == expected, example


@pytest.mark.slow
@pytest.mark.xdist_group("definitions")
def test_the_programs_on_lists_are_proved_equal_to_the_definitions(build):
    question = 'From OTB Require Import Evaluate.\nRedirect "assumed" Print Assumptions evaluated.\n'
    (build.development.folder / "Assumed.v").write_text(question)
    assert build.compile("Assumed") is None
    assert (build.library / "assumed.out").read_text().strip() == "Closed under the global context"


@pytest.mark.parametrize("s", ORDERS)
def test_the_examples_have_every_condition_both_true_and_false(s):
    found = [in_python(s, *example) for example in examples(s)]
    assert len({tuple(rows["position"]) for rows in found}) == 5
    for name in ("P", "V(P)"):
        relations = np.array([rows[f"blocks, OTB, aliased in {name}"][1:] for rows in found])
        assert relations.any(axis=0).all()
        assert not relations.all(axis=0).any()
    assert all(any(any(rows[part]) for rows in found) for part in "abcd")
