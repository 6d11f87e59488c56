"""Theorems about matrices, scalars and J, as the textbooks of block designs have them, and their traps."""

import ast
import copy
import random
import re
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import proofs_check
from proofs_check.methods.algebra.theorems import decide_matrices
from proofs_check.statements.parser import parse

SORTS = {
    **{name: ["n", "n"] for name in "ABCP"},
    **{"X": ["n", "p"], "x": ["n", 1], "y": ["n", 1], "N": ["v", "b"], "S": ["v", "v"], "E": [3, 3]},
    **dict.fromkeys(["r", "k", "lam", "c", "d"], "real"),
}
DESIGN = ["N @ J(b, 1) == r*J(v, 1)", "N.T @ J(v, 1) == k*J(b, 1)"]
BALANCE = "N @ N.T == (r - lam)*I(v) + lam*J(v, v)"
SYMMETRIC = [
    "S @ J(v, 1) == k*J(v, 1)",
    "S.T @ J(v, 1) == k*J(v, 1)",
    "S @ S.T == (k - lam)*I(v) + lam*J(v, v)",
]
INFORMATION = "(r*I(v) - N @ N.T/k)"

TRUE = {
    "vr = bk": (DESIGN, "v*r == b*k"),
    "r(k − 1) = λ(v − 1)": ([*DESIGN, BALANCE], "r*(k - 1) == lam*(v - 1)"),
    "λ from the others": ([*DESIGN, BALANCE, "v >= 2"], "lam == r*(k - 1)/(v - 1)"),
    "C has row sums 0": ([*DESIGN, "k > 0"], f"{INFORMATION} @ J(v, 1) == 0"),
    "C of a BIBD": ([*DESIGN, BALANCE, "k > 0"], f"{INFORMATION} == lam*v/k * (I(v) - J(v, v)/v)"),
    "the complement": (
        [*DESIGN, BALANCE],
        "(J(v, b) - N) @ (J(v, b) - N).T == (r - lam)*I(v) + (b - 2*r + lam)*J(v, v)",
    ),
    "the dual of a symmetric design": ([*SYMMETRIC, "inv(S) @ S == I(v)"], "S.T @ S == S @ S.T"),
    "the inverse of cI + dJ": (
        ["A == c*I(n) + d*J(n, n)", "c != 0", "c + n*d != 0"],
        "inv(A) == (I(n) - d/(c + n*d)*J(n, n))/c",
    ),
    "Hadamard": (["A @ A.T == n*I(n)"], "A.T @ A == n*I(n)"),
    "centring is idempotent": (["P == I(n) - J(n, n)/n"], "P @ P == P and P.T == P"),
    "a fixed size": ([], "J(3, 3) @ J(3, 3) @ E == 3*J(3, 3) @ E"),
    "a size of 1": ([], "x @ J(1, 1) == x"),
    "a size that is 1": (["n == 1"], "J(n, n) @ J(n, n) @ A == J(n, n) @ A"),
    "a size that is at most 1": (["n <= 1"], "J(n, n) @ x == n*J(n, n) @ x"),
    "eigenvalues of a projection": (["P @ P == P", "P @ x == c*x", "x != 0"], "c*c == c"),
    "eigenvectors": (["A.T == A", "A @ x == c*x", "A @ y == d*y", "c != d"], "x.T @ y == 0"),
    "cancelling": (["c*A == c*B", "c != 0"], "A == B"),
    "cancelling, as a choice": (["c*A == c*B"], "A == B or c == 0"),
    "a guarded division": ([], "c == 0 or c*(A/c) == A"),
    "a divisor that is positive": (["c >= 0"], "(c + n)*(A/(c + n)) == A"),
    "a divisor that is a sum of squares": ([], "(1 + c**2)*(A/(1 + c**2)) == A"),
    "a negative power": (["c != 0"], "c**-2*c*A == A/c"),
    "cross-multiplying": (["c*A == I(n)", "c*B == A"], "B == A @ A"),
    "an equivalence": ([], "iff(X.T @ X == 0, X == 0)"),
    "either hypothesis": (["A == 0 or B == 0"], "A @ B == 0"),
    "a scalar that must be nonzero": (["c*A == I(n)"], "c != 0"),
    "an order": (["c > d", "d >= 1"], "c > 0"),
    "real scalars": (["c**2 + d**2 == 0"], "c == 0"),
    "large numbers": (["n > 11", "c > 100"], "(n - 11)*A/(n - 11) == A"),
}
FALSE = {
    "r = k": (DESIGN, "r == k"),
    "b = v": ([*DESIGN, BALANCE], "b == v"),
    "λv for λ(v − 1)": ([*DESIGN, BALANCE], "r*(k - 1) == lam*v"),
    "every design is balanced": (DESIGN, BALANCE),
    "cancelling a scalar that may be 0": (["c*A == c*B"], "A == B"),
    "cancelling n − 1": (["(n - 1)*A == 0"], "A == 0"),
    "cancelling a scalar that is at least 0": (["c >= 0", "c*A == 0"], "A == 0"),
    "J is not I": ([], "J(n, n) != I(n) or A != A"),
    "J is idempotent": ([], "J(n, n) @ J(n, n) @ A == J(n, n) @ A"),
    "J commutes": ([], "J(n, n) @ A == A @ J(n, n)"),
    "two sizes": ([], "n*X == p*X"),
    "the eigenvalue of a zero vector": (["P @ P == P", "P @ x == c*x"], "c*c == c"),
    "a scalar matrix of another size": (["c*d*I(n) == A", "A @ A == 0"], "c*d*S == S"),
    "one half of two": ([], "A + B == B + A and A @ B == B @ A"),
    "one direction of two": ([], "iff(A @ A == 0, A == 0)"),
    "one hypothesis of two": (["A == 0 or B == 0"], "A == 0"),
    "no zero divisors": (["A @ B == 0"], "A == 0 or B == 0"),
    "a strict order": (["c >= d"], "c > d"),
    "just one": ([], "exactly_one(c >= 0, c <= 0)"),
    "the other side of a guard": ([], "(c == 0 and A == B) or (c != 0 and inv(A/c) == c*inv(A))"),
    "false": (["c == 1"], "False"),
    "in a large size": (["n >= 12"], "x == y"),
}
UNDECIDED = {
    "a divisor that may be 0": ([], "c*(A/c) == A", "It divides by zero"),
    "a divisor that is 0 in size 1": ([], "(n - 1)*A/(n - 1) == A", "n = 1"),
    "a guard that comes too late": (["A/c == B", "c != 0"], "A == c*B", "It divides by zero"),
    "a division within an inverse": ([], "inv(A/c) @ A == c*I(n)", "It divides by zero"),
    "a division by 0": ([], "A/0 == A/0", "It divides by zero"),
    "a negative power of 0": ([], "c**-1*A == c**-1*A", "It divides by zero"),
    "no such scalar": (["c > 0", "c < 0"], "A == B", "contradict"),
    "no such size": (["n < 1"], "A == B", "contradict"),
    "J is not 0": (["J(n, n) == 0"], "A == B", "contradict"),
    "half a size": (["2*n == 3"], "A == A", "contradict"),
    "a false hypothesis": (["False"], "A == A", "contradict"),
    "J has no inverse": (["n == 2"], "inv(J(n, n)) @ A == A/2", "contradict"),
    "a contradiction proves no inequality": (["c*c == -1"], "c != 0", "contradict"),
    "a size as an exponent": ([], "2**n*A == A", "exponent"),
    "too many cases": (["A == B or c == 0"] * 6, "A == B", "limit"),
}


def statement_of(given, then):
    names = set(re.findall(r"\w+", " ".join([*given, then])))
    return parse({name: sort for name, sort in SORTS.items() if name in names}, given, then)


def in_sympy(statement, text, values):
    """An evaluation that shares nothing with the prover: Python runs the text, on sympy's matrices."""
    shapes = {name: variable.shape for name, variable in statement.variables.items() if variable.shape}
    sizes = {
        size: n for name, shape in shapes.items() for size, n in zip(shape, values[name].shape, strict=True)
    }
    words = {
        **{"I": sympy.eye, "J": sympy.ones, "inv": sympy.Matrix.inv},
        **{"iff": lambda p, q: bool(p) == bool(q), "exactly_one": lambda *ps: sum(map(bool, ps)) == 1},
        **{size: sympy.Integer(n) for size, n in sizes.items() if isinstance(size, str)},
    }
    tree = ast.parse(text, mode="eval")
    for node in [node for node in ast.walk(tree) if isinstance(node, ast.Compare)]:
        if ast.unparse(node.comparators[0]) == "0":  # which may be a matrix
            node.comparators[0] = ast.BinOp(ast.Constant(0), ast.Mult(), node.left)
    return bool(eval(ast.unparse(tree), {**words, **values}))


def theorems_in(path):
    theorems = tomllib.loads(path.read_text(encoding="utf-8"))["theorems"]
    statements = {t["id"]: parse(t["for_all"], t.get("given", []), t["then"]) for t in theorems}
    return {name: statement for name, statement in statements.items() if statement.is_about_matrices}


EXAMPLES = theorems_in(Path(__file__).with_name("matrices.toml"))
PAPER = theorems_in(Path(proofs_check.__file__).with_name("paper") / "theorems.toml")


@pytest.mark.parametrize("name", [*EXAMPLES, "thm-2.2", "thm-2.3"])
def test_the_examples_and_the_theorems_of_the_paper(rechecked, name):
    found = decide_matrices({**EXAMPLES, **PAPER}[name], timeout=60)
    assert found.verdict == ("refuted" if name.startswith("false") else "proved"), found
    assert rechecked(found.certificate).passed
    assert found.certificate["version"] == (2 if name in ("hat-matrix", "false-right-inverse") else 3)


@pytest.mark.slow
@pytest.mark.parametrize("name", TRUE)
def test_a_theorem_is_proved_with_a_certificate(rechecked, name):
    found = decide_matrices(statement_of(*TRUE[name]), timeout=20)
    assert found.verdict == "proved", found
    assert (outcome := rechecked(found.certificate)).passed, outcome


@pytest.mark.parametrize("name", FALSE)
def test_a_trap_is_refuted_by_values_that_sympy_confirms(rechecked, name):
    given, then = FALSE[name]
    statement = statement_of(given, then)
    found = decide_matrices(statement, timeout=20)
    assert found.verdict == "refuted", found
    assert (outcome := rechecked(found.certificate)).passed, outcome
    assert all(in_sympy(statement, text, found.counterexample) for text in given)
    assert not in_sympy(statement, then, found.counterexample)


@pytest.mark.slow
@pytest.mark.parametrize("name", UNDECIDED)
def test_what_has_no_verdict_says_why(name):
    given, then, reason = UNDECIDED[name]
    found = decide_matrices(statement_of(given, then), timeout=0.5 if reason == "contradict" else 20)
    assert (found.verdict, found.certificate) == ("undecided", None)
    assert reason in found.evidence[0], found


def test_the_advice_on_a_division_gives_a_proof():
    given, then = ["r != 0", "A != B"], "(c - r)*A/(c - r) == A"
    [advised] = re.findall('"(.*)"', decide_matrices(statement_of(given, then)).evidence[1])
    assert decide_matrices(statement_of([*given, advised], then)).verdict == "proved"


def test_a_statement_has_up_to_32_cases():
    assert decide_matrices(statement_of(["A == B or c == 0"] * 5, "A + B == B + A")).verdict == "proved"


def random_term(rng, depth):
    if depth == 0:
        return rng.choice(["A", "B", "A.T", "I(n)", "J(n, n)", "x @ J(1, n)"])
    left, right = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    scalar = rng.choice(["c", "d", "n", "(n - 1)", "(c - d)", "2"])
    return rng.choice([f"({left} + {right})", f"({left} @ {right})", f"({scalar}*{left})", f"({left}).T"])


@pytest.mark.parametrize("seed", range(40))
def test_no_random_statement_is_proved_that_small_numbers_refute(rechecked, seed):
    """A hypothesis is multiplied by something, and the conclusion is that product or the reverse."""
    rng = random.Random(seed)
    left, right = random_term(rng, 1), random_term(rng, 1)
    factor = rng.choice(["c*", "n*", "(n - 1)*", "(c - d)*", "J(n, n) @ ", "B @ "])
    given, then = rng.sample([f"{left} == {right}", f"{factor}{left} == {factor}{right}"], 2)
    statement = parse({name: SORTS[name] for name in "ABxcd"}, [given], then)
    found = decide_matrices(statement, timeout=0.3)
    assert found.certificate is None or rechecked(found.certificate).passed
    if found.verdict == "refuted":
        assert [in_sympy(statement, text, found.counterexample) for text in (given, then)] == [True, False]
    for n in (1, 1, 2) * 10 if found else ():
        values = {name: sympy.Matrix(n, n, rng.choices((0, 1), k=n * n)) for name in "AB"}
        values |= {"x": sympy.Matrix(rng.choices((0, 1), k=n)), "c": rng.randrange(2), "d": rng.randrange(2)}
        assert in_sympy(statement, then, values) or not in_sympy(statement, given, values)


def test_the_checker_says_what_each_letter_is(rechecked):
    lines = str(rechecked(decide_matrices(statement_of(*TRUE["vr = bk"])).certificate)).splitlines()
    assert "r (a real number)" in lines[1]
    assert "1_b (b × 1, all ones), b (that size, as a number)" in lines[1]
    assert "N 1_b = r 1_v" in map(str.strip, lines)
    assert lines[-1].endswith("for all of them r v = k b.")


def spoiled(name, change):
    document = copy.deepcopy(decide_matrices(statement_of(*{**TRUE, **FALSE}[name])).certificate)
    part = document["parts"][-1]
    change(part, part["assertions"][0])
    return document


def signs(proof):
    return next(step for step in proof["steps"] if "signs" in step)["signs"]


def place(part, name):
    return [each["name"] for each in part["matrices"]].index(name)


def doubled(name):
    def change(part, assertion):
        rows = assertion["example"][place(part, name)]
        rows[:] = [[str(2 * Fraction(x)) for x in row] for row in rows]

    return change


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("J commutes", doubled("1_n"), "1_n is wrong"),
        ("two sizes", doubled("n"), "n is wrong"),
        ("a strict order", lambda part, _: part["given"][0].update(relation=">"), "does not meet"),
        ("a strict order", lambda _, fails: fails["equation"].update(relation=">="), "meets the equation"),
        ("J commutes", lambda _, fails: fails["equation"].update(relation=">"), "does not apply"),
        ("an order", lambda _, proof: signs(proof)[0].__setitem__(0, "-1"), "not positive"),
        ("an order", lambda _, proof: signs(proof)[0].__setitem__(0, "5"), "not the sum"),
        ("an order", lambda part, _: part["given"][0].update(relation="!="), "not positive"),
        ("cancelling", lambda part, _: part["given"][0].update(relation="!="), "last step"),
        (
            "a scalar that must be nonzero",
            lambda _, proof: proof["equation"].update(relation=">"),
            "last step",
        ),
        ("cancelling", lambda part, _: part["matrices"][2].update({"is": "matrix", "shape": ["n", "n"]}), ""),
        ("cancelling", lambda part, _: part["matrices"][2].update({"is": "integer"}), "unknown role"),
    ],
)
def test_a_spoiled_certificate_fails(rechecked, name, change, reason):
    outcome = rechecked(spoiled(name, change))
    assert (outcome.passed, reason in outcome.lines[0]) == (False, True), outcome


def test_scalars_need_version_3(rechecked):
    document = decide_matrices(statement_of(*TRUE["cancelling"])).certificate
    assert "version 3" in rechecked({**document, "version": 2}).lines[0]
