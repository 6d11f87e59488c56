"""Whatever can be stated is well typed in Coq, and a statement about matrices means what it says."""

import tomllib
from pathlib import Path

import pytest

from proofs_check.methods.formal.checking import Build
from proofs_check.methods.formal.development import Development, coq_names
from proofs_check.statements.coq import definition
from proofs_check.statements.parser import parse
from proofs_check.statements.vocabulary import OF_MATRICES

HERE = Path(__file__).parent
SPACES = {"P": "plan", "V": "subspace", "a": "effect", "c": "element"}
MATRICES = {"X": ["n", "p"], "A": ["n", "n"], "k": "real"}

# Literals stand alone here, so that nothing beside them tells Coq their type.
BARE = [
    "0 == 0 and 1 < 2 and -1 <= - -1 and m > 0 and dim(V) >= m and 2**3 == 1/2 and 10**30 != 123456789012345",
    "all(True for v in V) and any(False for u in F) and sum(0 for v in V + V for u in F if True) == 0",
    "0 in V and dot(0, 0) == 0 and otb(0 + P, 0, 0) and 0*a == 0 and 0 == a/1",
    "c**0 == -1 and 1/c == 0 - c",
    "runs((0 + P) + (P + P)) == rank(P, 0, 0, 0)",
    "not not not iff(True, not False) and implies(True or False, implies(False, True and True))",
]
SPACE_NAMES = [
    *["fun", "forall", "of", "by", "Type", "Prop", "end", "_", "_x_", "x_", "x", "été", "λ", "Σ", "变量"],
    *["S", "O", "I", "R", "T", "N", "r", "L", "LL", "nat", "rat", "true", "dot", "perp", "plan", "is_plan"],
]
MATRIX_NAMES = ["R", "F", "I", "J", "T", "M", "m", "s", "ones", "identity", "invmx", "unitmx", "nat", "fun"]

# Each is proved in Matrices.v, or else disproved.
ABOUT_MATRICES = {
    "inverse": ([], "A @ inv(A) == I(n) and inv(inv(A)) == A"),
    "ones": ([], "J(1, n) @ J(n, 1) == n*I(1) and J(n, p).T == J(p, n)"),
    "signs": ([], "X - (X + -X) == X and X - X == 0 and -1*X == -X"),
    "guarded": (["k > 0"], "k*(X/k) == X and k**(1 - 2) * k == 1"),
    "unguarded": ([], "X/k == X/k"),
    "hidden": ([], "inv(A/k) == inv(A/k)"),
    "singular": ([], "A != 0"),
}


def examples():
    for file in ("every_plan/expansions.toml", "algebra/matrices.toml"):
        for theorem in tomllib.loads((HERE.parent / file).read_text("utf-8"))["theorems"]:
            yield parse(theorem["for_all"], theorem.get("given", []), theorem["then"])


def with_awkward_names():
    for name in SPACE_NAMES:
        others = "dot(a, a) == 0 and r(P, a)[0] == N(P, a, a)[0, 0] + LL(P, a, a)[0, 0] + s**m and True"
        yield parse({name: "element", **SPACES}, [], f"{name}*a in perp(V) and {others}")
        yield parse(SPACES, [], f"sum(1 for {name} in V if {name} == a and {others}) == 0")
    for name in MATRIX_NAMES:
        then = "inv(A) @ X @ J(p, 1) == k*I(n) @ J(n, 1)"
        yield parse({name: ["p", "p"], **MATRICES}, [f"{name}.T @ {name} == {name}"], then)
        yield parse({"Y": [name, name], **MATRICES}, [f"k**{name} * Y == {name}*I({name})"], then)


def matrix_theorems():
    return {name: parse(MATRICES, *parts) for name, parts in ABOUT_MATRICES.items()}


@pytest.fixture(scope="module")
def build(coq, tmp_path_factory):
    others = [
        *examples(),
        *with_awkward_names(),
        *(parse(SPACES, [], then) for then in BARE),
        parse({}, [], "s > 1"),
        parse({"k": "real"}, [], "k**2 >= 0 and 0 == 0"),
        parse({"X": [2, 1]}, [], "X.T @ X != 0 and 0 + X == X"),
    ]
    theorems = {f"other{i}": statement for i, statement in enumerate(others)} | matrix_theorems()
    return Build(Development.of(theorems), coq, tmp_path_factory.mktemp("library"))


@pytest.mark.slow
def test_every_statement_is_well_typed_and_those_about_matrices_mean_what_they_say(build):
    assert build.compile(HERE / "Matrices.v") is None


def test_the_statements_about_matrices_have_every_form_of_their_own():
    used = {operation for statement in matrix_theorems().values() for operation in statement.operations}
    assert {name for name, form in OF_MATRICES.items() if "matrix" in (*form.takes, form.gives)} <= used


def test_names_that_differ_stay_different():
    names = ["N", "N_", "N__", "é", "è", "_", "x_", "x__"]
    stated = definition("t", parse(dict.fromkeys(names, "element"), [], "True"))
    binder = stated.split("(m : nat)")[1].split(":")[0]
    assert len(set(binder.strip(" (").split())) == len(names)
    ids = ["a-b", "a.b", "A_B", "a_b_", "1", "x1"]
    assert len({name.lower() for name in coq_names(ids).values()}) == len(ids)


def test_a_division_is_guarded_only_by_the_hypotheses_before_it():
    def safety(given):
        stated = definition("t", parse({"x": "element"}, given, "True"))
        return stated.split("is reached: *)")[1].split("/\\")[0].strip()

    assert safety(["x != 0", "1/x == 1"]) == "((x != 0) ==> (x != 0))"
    assert safety(["1/x == 1", "x != 0"]) == "(x != 0)"
