"""The checker and the plain evaluator share no code, and must give every form the same meaning."""

import json
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

from proofs_check import recheck
from proofs_check.statements import vocabulary
from proofs_check.statements.certificate import counterexample_certificate
from proofs_check.statements.evaluator import Effort, Evaluator, Outcome, TheoremCase, outcome
from proofs_check.statements.parser import parse
from verifier import Field, Subspace
from verifier.report.certificate import joined

SORTS = {
    **{"P": "plan", "Q": "plan", "V": "subspace", "W": "subspace", "M": "table"},
    **{"a": "effect", "b": "vector", "c": "element", "x": "element"},
}
TRUTHS = [
    "otb(expand(P, V), a, b) and not confounded(P + Q, a)",
    "aliased(P, a, b) or constant(Q, a - c*b)",
    "implies(b != 0, balanced(expand(Q, W), -b))",
    "iff(same_class(V, a, b), a not in perp(W))",
    "exactly_one(a*c + b in V + W, V == perp(W), c == -1)",
    "estimable(P, a, b) or estimable(Q, a)",
    "1 < runs(P) <= 4 or 0 > M[c, 1] >= -1",
    "a/c == b or dot(a, b)/c == x*x - 1",
    "c**(dim(V) - 2) + x == -c",
    "any(b == u*a for u in F if u != 0)",
    "all(dot(v, b) != 1/u for u in F if u != c for v in W)",
    "0*a in V and 0 in W and 1 + 1 != 0 and c + c == 0",
]
NUMBERS = [
    "r(b + P, a)[x] - N(P + Q, a, b)[c, x]",
    "sum(LL(P, a, b)[u, c*u + x] for u in F) * dim(perp(V) + W)",
    "sum(defect(expand(P, V), a, b)[u, w]**2 for u in F for w in F)",
    "rank(P, a, b) + rank(0 + P + Q, b) / s",
    "-sum(M[dot(a, v), x] for v in V if v != b) * s**(dim(W) - m)",
]


def random_case(s, rng):
    field, m = Field(s), rng.randint(1, 3 if s < 9 else 2)

    def vectors(n):
        return tuple(tuple(rng.choice([0, 1, rng.randrange(s)]) for _ in range(m)) for _ in range(n))

    values = {
        **{P: tuple(vectors(rng.randint(1, s)) for _ in range(rng.randint(1, 3))) for P in "PQ"},
        **{V: Subspace(field, vectors(rng.randint(0, m)), m=m) for V in "VW"},
        "M": {(x, y): Fraction(rng.randint(-3, 3), 2) for x in range(s) for y in range(s)},
        "a": next(a for a in vectors(100) if any(a)),
        "b": vectors(1)[0],
        **{c: rng.randrange(s) for c in "cx"},
    }
    return TheoremCase(field, m, values)


def answer(document):
    try:
        return "\n".join(recheck.established(json.dumps(document)))
    except recheck.Rejected as reason:
        return f"rejected: {reason}"


def test_the_examples_use_every_form():
    statement = parse(SORTS, [*TRUTHS, *(f"{number} == 0" for number in NUMBERS)], "False")
    assert statement.operations >= vocabulary.OF_SPACES.keys()


@pytest.mark.slow
@pytest.mark.parametrize("then", TRUTHS)
def test_it_passes_just_what_the_evaluator_finds_false(then):
    endings = {Outcome.HOLDS: "the conclusion is true", Outcome.DIVIDES_BY_ZERO: "it divides by zero"}
    statement, rng, seen = parse(SORTS, [], then), random.Random(0), set()
    for case in (random_case(s, rng) for s in (3, 4, 9) for _ in range(25)):
        expected, said = outcome(statement, case), answer(counterexample_certificate(statement, case))
        assert said.endswith(endings[expected]) if expected in endings else said.startswith("Take m"), said
        seen.add(expected)
    assert seen >= {Outcome.HOLDS, Outcome.FAILS}


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_it_finds_the_numbers_that_the_evaluator_finds(number):
    rng = random.Random(1)
    for case in (random_case(s, rng) for s in (3, 4, 9) for _ in range(12)):
        node = parse(SORTS, [], f"{number} == 0").then.parts[0]
        value = Evaluator(case, Effort(10**7)).value(node, {})
        statement = parse(SORTS, [f"{number} == {value}"], f"{number} == {value + 1}")
        assert answer(counterexample_certificate(statement, case)).startswith("Take m")


def documented():
    page = (Path(__file__).parents[2] / "docs" / "certificates.md").read_text(encoding="utf-8")
    return json.loads(re.search(r"## Counterexamples to theorems.*?```json(.*?)```", page, re.DOTALL)[1])


def test_the_example_of_the_manual_is_what_is_written_and_reads_well():
    sorts = {"P": "plan", "a": "effect", "b": "effect"}
    statement = parse(sorts, ["otb(P, a, b)"], "confounded(P, a) or confounded(P, b)")
    case = TheoremCase(Field(2), 2, {"P": (((0, 0), (0, 1)), ((0, 0), (1, 0))), "a": (1, 0), "b": (0, 1)})
    assert counterexample_certificate(statement, case) == documented() == joined([documented()])
    assert answer(documented()).splitlines() == [
        "Take m = 2 factors over GF(2).",
        "The plan P is these 4 runs in 2 blocks of 2:",
        "  x1  0 0 | 0 1",
        "  x2  0 1 | 0 0",
        "The effect a is (1, 0).",
        "The effect b is (0, 1).",
        "It is true that otb(P, a, b).",
        "It is false that confounded(P, a) or confounded(P, b).",
    ]


@pytest.mark.parametrize(
    ("variable", "reason"),
    [
        ({"name": "b", "sort": "effect", "value": [0, 0]}, "an effect is not zero"),
        ({"name": "b", "sort": "effect", "value": [1, 1]}, "hypothesis 1 is false"),
        ({"name": "b", "sort": "vector", "value": [0, 0]}, "the conclusion is true"),
        ({"name": "b", "sort": "effect", "value": [0, 2]}, "out of range"),
        ({"name": "b", "sort": "effect", "value": [0, 1, 0]}, "wrong length"),
        ({"name": "b", "sort": "element", "value": 1}, "otb does not apply"),
        ({"name": "b", "sort": "number", "value": 1}, "unknown sort"),
        ({"name": "a", "sort": "effect", "value": [0, 1]}, "no new name"),
        ({"name": "s", "sort": "element", "value": 1}, "no new name"),
        ({"name": "V", "sort": "subspace", "value": [[1, 0]]}, "b has no value"),
        ({"name": "V", "sort": "subspace", "value": [[1, 0], [1, 0]]}, "dependent"),
        ({"name": "Q", "sort": "plan", "value": [[]]}, "an empty one"),
        ({"name": "M", "sort": "table", "value": [["1", "0"]]}, "a table is 2 × 2"),
        ({"name": "M", "sort": "table", "value": [["1", "0"], ["0.5", "1"]]}, "not a fraction"),
    ],
)
def test_a_spoiled_value_fails(variable, reason):
    document = documented()
    document["parts"][0]["variables"][2] = variable
    assert re.match(f"rejected: .*{reason}", answer(document))


@pytest.mark.parametrize(
    ("then", "reason"),
    [
        ("runs(P) - 4", "a truth is needed"),
        ("False and dot(a, b) == 2", "Eq does not apply"),
        ("print(P)", "print does not apply"),
        ("Not(True)", "not in the language"),
        ("P.blocks == 0", "not in the language"),
        ("0.5 == 1", "not in the language"),
        ("False # or True", "comment"),
        ("any(False for a in F)", "no new name"),
        ("any(False for u in P)", "no range"),
        ("all(1/u == 0 for u in F)", "divides by zero"),
        ("4**(1/2) == 1", "not a whole number"),
        ("9**9**9 == 1", "huge"),
        ("otb(P, a", "malformed"),
    ],
)
def test_a_text_outside_the_language_fails(then, reason):
    document = documented()
    document["parts"][0]["assertions"][0]["then"] = then
    assert re.match(f"rejected: .*{reason}", answer(document))


def test_it_needs_version_3_and_its_own_sort_of_part():
    assert "needs version 3" in answer({**documented(), "version": 2})
    document = documented()
    document["parts"][0]["assertions"] = [{"kind": "bibd", "holds": False}]
    assert "another sort of part" in answer(document)


def test_its_work_is_bounded():
    statement = parse({"V": "subspace"}, [], "any(False for u in perp(V) for v in perp(V))")

    def document(m):
        return counterexample_certificate(
            statement, TheoremCase(Field(3), m, {"V": Subspace(Field(3), [], m=m)})
        )

    assert answer(document(3)).startswith("Take m")
    assert "too many points" in answer(document(30))
    with pytest.raises(recheck.OutOfTime):
        recheck.established(json.dumps(document(9)), timeout=0.05)
