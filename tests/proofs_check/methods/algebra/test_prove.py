"""`prove` on what a course in linear models proves, and on the traps that it warns of."""

import copy
import random
from fractions import Fraction

import pytest
import sympy
from sympy import Eq, Identity, MatrixSymbol, Rational, ZeroMatrix

from proofs_check import Conjecture, prove
from proofs_check.methods.algebra.definitions import Definitions
from proofs_check.methods.algebra.values import eye, value
from verifier import InputError, LimitError

n, m, p, q = sympy.symbols("n m p q")


def matrices(names, rows, columns):
    return [MatrixSymbol(name, rows, columns) for name in names.split()]


A, B, C, P, Q, R, S = matrices("A B C P Q R S", n, n)
X, Y = matrices("X Y", n, p)
F, G = matrices("F G", p, n)
H, K = matrices("H K", p, p)
y, z = matrices("y z", n, 1)
Z, b, c, E = MatrixSymbol("Z", n, q), MatrixSymbol("b", p, 1), MatrixSymbol("c", q, 1), Identity(n)


def zero(M):
    return Eq(M, ZeroMatrix(*M.shape))


def projections(*Ms):
    return [equation for M in Ms for equation in (Eq(M.T, M), Eq(M * M, M))]


def penrose(X, G):
    return [Eq(X * G * X, X), Eq(G * X * G, G), Eq((X * G).T, X * G), Eq((G * X).T, G * X)]


def g_inverse(M, G):
    return Eq(M * G * M, M)


OLS = (X.T * X).I * X.T
M = E - X * OLS
TRUE = {
    "one Moore–Penrose inverse": (Eq(F, G), penrose(X, F) + penrose(X, G)),
    "that of X′X": (Eq(H, G * G.T), penrose(X, G) + penrose(X.T * X, H)),
    "Woodbury": (Eq((A + X * H * G).I, A.I - A.I * X * (H.I + G * A.I * X).I * G * A.I), []),
    "push-through": (Eq((E + X * G).I * X, X * (Identity(p) + G * X).I), []),
    "Hua": (Eq((A + A * B.I * A).I + (A + B).I, A.I), []),
    "Cochran for two": (zero(P * Q), [*projections(P, Q), Eq((P + Q) * (P + Q), P + Q)]),
    "Cochran, the other way": (Eq(Q * Q, Q), [*projections(P), Eq(P + Q, E)]),
    "Cochran for four": (zero(P * Q), [*projections(P, Q, R, S), Eq(P + Q + R + S, E)]),
    "Frisch–Waugh–Lovell": (
        Eq(c, (Z.T * M * Z).I * Z.T * M * y),
        [Eq(X.T * (X * b + Z * c), X.T * y), Eq(Z.T * (X * b + Z * c), Z.T * y)],
    ),
    "invariance": (Eq(X * H * X.T, X * K * X.T), [g_inverse(X.T * X, H), g_inverse(X.T * X, K)]),
    "symmetry": (Eq(X * H * X.T, X * H.T * X.T), [g_inverse(X.T * X, H)]),
    "a sum as the factor": (
        Eq((X + Y) * H * (X + Y).T * (X + Y), X + Y),
        [g_inverse((X + Y).T * (X + Y), H)],
    ),
    "Gauss–Markov": (Eq(G * G.T, (X.T * X).I + (G - OLS) * (G - OLS).T), [Eq(G * X, Identity(p))]),
    "residuals": (Eq(M * M.T, M), []),
    "M′M = 0": (zero(X), [zero(X.T * X)]),
    "MM′ = 0": (zero(X - Y), [zero((X - Y) * (X - Y).T)]),
    "a sum of squares": (zero(Y), [zero(X.T * X + 2 * Y.T * Y)]),
    "symmetric and nilpotent": (zero(A), [Eq(A.T, A), zero(A**3)]),
    "normal and idempotent": (Eq(P.T, P), [Eq(P * P, P), Eq(P * P.T, P.T * P)]),
    "a square one-sided inverse": (Eq(B * A, E), [Eq(A * B, E)]),
    "a scalar": (Eq(y.T * A * z, z.T * A.T * y), []),
    "scalars commute": (Eq(y.T * z * y.T * A * y, y.T * A * y * y.T * z), []),
    "a scalar within a product": (Eq(y * y.T * z * z.T, y * z.T * y * z.T), []),
    "a half": (Eq((E + A) * (E + A) / 4, Rational(1, 2) * (E + A)), [Eq(A**2, E)]),
    "no hypothesis": (Eq((A + B) ** 2, A**2 + A * B + B * A + B**2), []),
    "a transpose that sympy would do": (Eq(sympy.Transpose(A * B), B.T * A.T, evaluate=False), []),
    "an inverse that sympy would cancel": (Eq(sympy.MatMul(A, sympy.Inverse(A)), E, evaluate=False), []),
}
FALSE = {
    "commuting": (Eq(A * B, B * A), []),
    "symmetric matrices commute": (Eq(A * B, B * A), [Eq(A.T, A), Eq(B.T, B)]),
    "projections commute": (Eq(P * Q, Q * P), projections(P, Q)),
    "orthogonal matrices commute": (Eq(P * Q, Q * P), [Eq(P.T * P, E), Eq(Q.T * Q, E)]),
    "one g-inverse": (Eq(F, G), [g_inverse(X, F), g_inverse(X, G)]),
    "three of Penrose's four": (Eq(F, G), penrose(X, F)[:3] + penrose(X, G)[:3]),
    "a one-sided inverse": (Eq(X * G, E), [Eq(G * X, Identity(p))]),
    "orthonormal columns": (Eq(X * X.T, E), [Eq(X.T * X, Identity(p))]),
    "idempotent, so symmetric": (Eq(P.T, P), [Eq(P * P, P)]),
    "nilpotent": (zero(A), [zero(A * A)]),
    "of index three": (zero(A * A), [zero(A**3)]),
    "cancelling": (Eq(B, C), [Eq(A * B, A * C)]),
    "the inverse of a sum": (Eq((A + B).I, A.I + B.I), []),
    "the reverse order law": (Eq(R, Q * P), penrose(A, P) + penrose(B, Q) + penrose(A * B, R)),
    "Woodbury's sign": (Eq((A + X * H * G).I, A.I + A.I * X * (H.I + G * A.I * X).I * G * A.I), []),
    "a difference of squares": (zero(X), [zero(X.T * X - Y.T * Y)]),
    "a quadratic form": (Eq(y.T * A * z, z.T * A * y), []),
    "three by three": (Eq(*(U * V for U, V in [matrices("A B", 3, 3), matrices("B A", 3, 3)])), []),
    "no matrix": (Eq(E, 2 * E), []),
}
CONTRADICTORY = {
    "by algebra": [Eq(A, E), zero(A)],
    "over the reals": [Eq(A.T * A, -E)],
    "by the trace": [Eq(A * B - B * A, E)],
    "by the rank": [Eq(MatrixSymbol("U", 3, 2) * MatrixSymbol("V", 2, 3), Identity(3))],
    "by an inverse": [zero(A * A), Eq(B, A.I)],
}


@pytest.mark.parametrize("name", TRUE)
def test_a_theorem_is_proved_with_a_certificate(rechecked, name):
    found = prove(*TRUE[name], timeout=30)
    assert found.verdict == "proved", found
    outcome = rechecked(found.certificate)
    assert (outcome.passed, "for all of them" in str(outcome)) == (True, True), outcome


@pytest.mark.parametrize("name", FALSE)
def test_a_trap_is_refuted_by_matrices_that_sympy_confirms(rechecked, name):
    conclusion, given = FALSE[name]
    found = prove(conclusion, given=given, timeout=30)
    assert found.verdict == "refuted", found
    assert rechecked(found.certificate).passed

    def holds(equation):
        values = {s: found.counterexample[s.name].as_immutable() for s in equation.atoms(MatrixSymbol)}
        sizes = {k: size for s, M in values.items() for k, size in zip(s.shape, M.shape, strict=True)}
        gap = (equation.lhs - equation.rhs).xreplace({n: 1, **sizes, **values})
        return gap.doit().as_explicit().is_zero_matrix

    assert (all(map(holds, given)), holds(conclusion)) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("name", CONTRADICTORY)
def test_hypotheses_that_nothing_meets_prove_nothing(name):
    given = CONTRADICTORY[name]
    found = prove(given[0], given=given, timeout=1)
    assert (found.verdict, "contradict each other" in found.evidence[0]) == ("undecided", True)


def test_what_is_true_of_one_size_alone_is_undecided():
    U, V, W = matrices("U V W", 2, 2)
    square = (U * V - V * U) ** 2
    found = prove(Eq(square * W, W * square), timeout=0.5)
    assert (found.verdict, found.certificate) == ("undecided", None)


def test_a_hypothesis_that_sympy_dropped_blocks_a_refutation():
    assert prove(Eq(B, C), given=[Eq(A * A.I, E), Eq(A * B, A * C)]).verdict == "undecided"
    assert prove(Eq(B, C), given=[Eq(A * A.I, E, evaluate=False), Eq(A * B, A * C)]).verdict == "undecided"


SETTLED = {
    "an inverse that is not square": Eq(X * X.I, E),
    "the same, though Eq is not evaluated": Eq(X * X.I, E, evaluate=False),
    "a root": Eq(sympy.sqrt(A * A), A),
    "a true one": Eq((A * B).T, B.T * A.T),
}


@pytest.mark.parametrize("conclusion", SETTLED.values(), ids=SETTLED)
def test_a_conclusion_that_sympy_settled_is_not_proved(conclusion):
    found = prove(conclusion)
    assert (found.verdict, found.certificate) == ("undecided", None)
    assert found.evidence[0].startswith("sympy made the two sides")
    around = Conjecture(conclusion=lambda s: prove(conclusion)).over(s=1)
    assert (around.verdict, around.evidence[1]) == ("undecided", found.evidence[0])


def test_a_rewrite_that_cannot_be_seen_shows_in_what_was_checked():
    lines = str(prove(Eq((A**2) ** Rational(1, 2), B), given=[Eq(A, B)])).splitlines()
    assert lines[1] == "  Checked: If A = B, then A = B."
    assert "sympy rewrites" in lines[-1]


def test_a_size_may_need_a_large_symbol():
    U, V = matrices("U V", n - 30, 2)
    assert prove(Eq(U, V), timeout=30).verdict == "refuted"
    assert prove(zero(U), given=[zero(U.T * U)], timeout=30).verdict == "proved"


def test_a_large_counterexample_is_kept_but_not_printed():
    U, V = matrices("U V", 40, 40)
    found = prove(Eq(U * V, V * U), timeout=Fraction(61, 2))
    assert (found.counterexample["U"].shape, "U = a 40 × 40 matrix" in found.evidence[0]) == ((40, 40), True)


def test_what_would_outrun_the_time_limit_is_refused_or_watches_the_clock():
    with pytest.raises(LimitError, match="over 200 factors"):
        prove(Eq((A**200 * B**200) ** 12, C))
    ticks = []
    value(A**50, {A: eye(2, 2)}, lambda: ticks.append(1))
    assert len(ticks) == 50
    assert "in 0.001 s" in prove(*TRUE["Cochran for four"], timeout=Fraction(1, 1000)).evidence[0]


def test_each_defined_matrix_has_a_name_of_its_own():
    the = Definitions()
    assert len({the.g_inverse(A) for _ in range(12)}) == 12


def test_sizes_keep_their_assumptions_and_relations():
    k = sympy.Symbol("k", even=True)
    rows, columns = prove(Eq(*matrices("U V", k, k + m))).counterexample["U"].shape
    assert (rows % 2, columns > rows) == (0, True)


@pytest.mark.parametrize(
    ("conclusion", "message"),
    [
        (Eq(X, G), "differ in shape"),
        (Eq(A * B, 0), "ZeroMatrix"),
        (Eq(X, G, evaluate=False), "different shapes: n × p and p × n"),
        (Eq(X * Y, X), r"the shapes do not fit in X\*Y: n × p, n × p"),
        (Eq(X + Z, X), "shapes"),
        (A == B, "write Eq"),
        (A * B, "must be a sympy.Eq"),
        (Eq(0.5 * A, B), "rational scalars"),
        (Eq(m * A, B), "rational scalars"),
        (Eq(sympy.trace(A), sympy.trace(B)), "cannot read"),
        (Eq(sympy.BlockMatrix([[X, Z]]), MatrixSymbol("W", n, p + q)), "each block"),
        (Eq(sympy.OneMatrix(n, 1), y), "given entries"),
        (Eq(sympy.Matrix([[1, 2]]), MatrixSymbol("W", 1, 2)), "given entries"),
        (Eq(A**m, B), "whole powers"),
        (Eq(A * X, MatrixSymbol("A", n, p)), "two different symbols are named A"),
    ],
)
def test_bad_input_is_named(conclusion, message):
    with pytest.raises(InputError, match=message):
        prove(conclusion)


def places(node, path=()):
    if isinstance(node, list | dict):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from places(node[key], (*path, key))
    else:
        yield path


@pytest.mark.parametrize(
    "name", ["M′M = 0", "a sum of squares", "a square one-sided inverse", "a scalar", "Hua"]
)
def test_no_spoiled_proof_passes(rechecked, name):
    genuine = prove(*TRUE[name], timeout=30).certificate
    paths = list(places(genuine["parts"][0]["assertions"][0]["steps"]))
    for *path, last in random.Random(0).sample(paths, min(len(paths), 40)):
        spoiled = copy.deepcopy(genuine)
        node = spoiled["parts"][0]["assertions"][0]["steps"]
        for key in path:
            node = node[key]
        node[last] = "7" if isinstance(node[last], str) else 99
        assert not rechecked(spoiled).passed, (path, last)


def forged(shape, given, goal, step, example):
    """One matrix A, and equations that say that a polynomial in it is zero."""
    *given, goal = ({"shape": list(sizes), "left": left, "right": []} for sizes, left in [*given, goal])
    assertion = {"kind": "follows", "equation": goal, "steps": [step], "example": [example]}
    part = {"matrices": [{"name": "A", "shape": list(shape)}], "given": given, "assertions": [assertion]}
    return {"format": "otb-certificate", "version": 2, "parts": [part]}


FIRST, LESS_I = [["1", [], 1, []]], ["-1", []]
JUST_A, TURNED = [["1", [1]]], [["1", [-1]]]
FORGERIES = [
    (
        "np",
        [("pp", [["1", [-1, 1]], LESS_I])],
        ("nn", [["1", [1, -1]], LESS_I]),
        {"sum": FIRST, "swap": [TURNED, JUST_A]},
        [["1"]],
        "shapes",
    ),
    ("nn", [], ("nn", [*JUST_A, ["-1", [-1]]]), {"sum": [], "scalar": [1]}, [["1"]], "shapes"),
    (
        "nn",
        [("nn", [["1", [-1, 1]], ["-1", [1, -1]]])],
        ("nn", JUST_A),
        {"sum": FIRST, "squares": [["1", JUST_A], ["-1", TURNED]]},
        [["0"]],
        "not positive",
    ),
    ("nn", [("nn", [LESS_I])], ("nn", [["-1", [1]]]), {"sum": [["1", [1], 1, []]]}, [["0"]], "does not meet"),
    ("nn", [("nn", [LESS_I])], ("nn", [["-1", [1]]]), {"sum": [["1", [1], 1, []]]}, [], "wrong size"),
    ("nn", [], ("nn", JUST_A), {"sum": FIRST}, [["0"]], "out of range"),
]


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_rule_that_is_misapplied_is_rejected(rechecked, forgery):
    outcome = rechecked(forged(*forgery[:-1]))
    assert (outcome.passed, forgery[-1] in outcome.lines[0]) == (False, True), outcome


def test_a_counterexample_must_meet_the_hypotheses_and_break_the_conclusion(rechecked):
    document = prove(*FALSE["nilpotent"]).certificate
    for example, fault in [([["1"]], "does not meet"), ([["0"]], "meets the equation")]:
        document["parts"][0]["assertions"][0]["example"] = [example]
        assert fault in rechecked(document).lines[0]
