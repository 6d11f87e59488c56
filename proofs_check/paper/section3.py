"""Section 3: when adjusting a sum of squares for other effects makes no difference.

A sum of squares is a quadratic form in Y, so two are equal when their symmetric matrices are.
X is the design matrix of one source or of a set S; X_T has those of a set T side by side, and X_B is
that of the blocks. A condition on N, L_T or r_T is thus one on each member of T. `one` is the column
of ones. The columns of a design matrix add up to it, which is all that e and e_B are for.
"""

from typing import Any

from sympy import MatrixSymbol, ZeroMatrix, symbols

from proofs_check.claims.claim import Claim
from proofs_check.methods.algebra.definitions import Definitions, Iff, MatrixStatement, equal
from proofs_check.methods.random.models import (
    MAIN_EFFECTS,
    NESTED,
    PARTITIONED,
    PENCILS,
    TWO_PENCILS,
    matrix_checks,
    sources,
)

n, p, q, b = symbols("n p q b")
X, X_T, X_B = MatrixSymbol("X", n, p), MatrixSymbol("X_T", n, q), MatrixSymbol("X_B", n, b)
e, e_B = MatrixSymbol("e", p, 1), MatrixSymbol("e_B", b, 1)
U, V = MatrixSymbol("U", n, p), MatrixSymbol("V", n, q)
A, F, C = MatrixSymbol("A", n, p), MatrixSymbol("F", p, b), MatrixSymbol("C", n, q)


def sum_of_squares(the: Definitions, X: Any, after: Any) -> Any:
    """The matrix of Q′C⁻Q, from the reduced normal equations."""
    Q = X.T - X.T * after * the.g_inverse(after.T * after) * after.T
    return Q.T * the.g_inverse(Q * X) * Q


def adjusted(the: Definitions, X: Any, after: Any) -> Any:
    """The same matrix, as Lemma 3.1 gives it."""
    return the.projector(the.residual(X, after))


def otb(the: Definitions) -> Any:
    """N = L K⁻¹ L′."""
    N, K = the.named("N", X.T * X_T), the.named("K", X_B.T * X_B)
    L, L_T = the.named("L", X.T * X_B), the.named("L_T", X_T.T * X_B)
    return equal(N, L * K.I * L_T.T)


@MatrixStatement
def DEFINITION_2_1(the: Definitions) -> Iff:
    return Iff([otb(the)], [equal(X.T * the.residual(X_T, X_B), ZeroMatrix(p, q))])


@MatrixStatement
def LEMMA_3_1(the: Definitions) -> Any:
    return equal(sum_of_squares(the, X, X_T), adjusted(the, X, X_T))


@MatrixStatement
def LEMMA_3_1C(the: Definitions) -> Any:
    one, R = the.named("one", X * e), the.named("R", X.T * X)
    return equal(sum_of_squares(the, X, one), X * the.g_inverse(R) * X.T - one * (one.T * one).I * one.T)


@MatrixStatement
def LEMMA_3_2(the: Definitions) -> Any:
    return equal(the.projector(the.beside(U, V)) - the.projector(V), the.projector(the.residual(U, V)))


@MatrixStatement
def COROLLARY_3_1(the: Definitions) -> Any:
    return equal(adjusted(the, X, X_T), the.projector(the.beside(X_T, X)) - the.projector(X_T))


@MatrixStatement
def LEMMA_3_3(the: Definitions) -> Iff:
    """B = AF. Two matrices span the same space when they have the same projector."""
    P_A, P_B = the.projector(A), the.projector(A * F)
    return Iff(
        [equal(the.projector(P_B * C), the.projector(P_A * C))], [equal((P_A - P_B) * C, ZeroMatrix(n, q))]
    )


@MatrixStatement
def THEOREM_3_1A(the: Definitions) -> Iff:
    one, N, L = the.named("one", X_B * e_B), the.named("N", X.T * X_T), the.named("L", X.T * X_B)
    r, r_T, k = the.named("r", X.T * one), the.named("r_T", X_T.T * one), the.named("k", X_B.T * one)
    return Iff(
        [equal(adjusted(the, X, the.beside(X_T, X_B, one)), adjusted(the, X, one))],
        [equal(N, r * (one.T * one).I * r_T.T), equal(L, r * (one.T * one).I * k.T)],
    )


@MatrixStatement
def THEOREM_3_1B(the: Definitions) -> Iff:
    one = the.named("one", X_B * e_B)
    return Iff([equal(adjusted(the, X, the.beside(X_T, X_B, one)), adjusted(the, X, X_B))], [otb(the)])


def definition_2_1() -> Claim:
    """It is listed with Section 2."""
    return Claim(
        "def-2.1",
        "The incidence condition for OTB holds exactly when the effects are orthogonal after blocks.",
        matrix_checks(DEFINITION_2_1, TWO_PENCILS, two_sided=True),
        r"N^{DE} = L^D K^{-1} (L^E)' \iff X_D'(I - P_{\mathrm{blocks}})X_E = 0",
    )


def claims() -> list[Claim]:
    """The claims of Section 3."""
    return [
        Claim(
            "lem-3.1a",
            "One factor's sum of squares, adjusted for another, is the form of a projection.",
            matrix_checks(LEMMA_3_1, sources(1, 1)),
            r"SS_{i;j} = Y'P_U Y, \quad U = (I - P_j)X_i",
        ),
        Claim(
            "lem-3.1b",
            "So is the sum of squares of any set of factors, adjusted for a disjoint set.",
            matrix_checks(LEMMA_3_1, sources(3, 3)),
            r"SS_{S;T} = Y'P_V Y, \quad V = (I - P_T)X_S",
        ),
        Claim(
            "lem-3.1c",
            "The unadjusted sum of squares follows from the level totals.",
            matrix_checks(LEMMA_3_1C, sources(1, 0)),
            r"SS_{i;m+1} = T_i' R_i^{-} T_i - G^2/n",
        ),
        Claim(
            "lem-3.2",
            "Adding columns U to V adds the projection on the part of U that V leaves.",
            matrix_checks(LEMMA_3_2, PARTITIONED),
            r"P_{[U\; V]} - P_V = P_Z, \quad Z = (I - P_V)U",
        ),
        Claim(
            "cor-3.1",
            "The same holds when one factor is added to a set of factors.",
            matrix_checks(COROLLARY_3_1, sources(1, 4)),
            r"P_D = P_{T \cup \{i\}} - P_T, \quad D = (I - P_T)X_i",
        ),
        Claim(
            "lem-3.3",
            "If B lies in the span of A, P_B C and P_A C span the same space exactly when they are equal.",
            matrix_checks(LEMMA_3_3, NESTED, two_sided=True),
            r"\mathcal{C}(P_B C) = \mathcal{C}(P_A C) \iff (P_A - P_B)C = 0",
        ),
        Claim(
            "thm-3.1a",
            "Full adjustment changes nothing exactly when a factor has proportional frequencies with all "
            "the others, blocks included.",
            matrix_checks(THEOREM_3_1A, MAIN_EFFECTS, two_sided=True),
            r"SS_{i;all} = SS_{i;m+1} \iff N_{ij} = r_i r_j'/n \text{ for all } j \neq i",
            rests_on=("lem-3.1b",),
        ),
        Claim(
            "thm-3.1b",
            "Full adjustment equals adjustment for blocks exactly when a factor is OTB with all the others.",
            matrix_checks(THEOREM_3_1B, MAIN_EFFECTS, two_sided=True),
            r"SS_{i;all} = SS_{i;m} \iff N_{ij} = N_{im} R_m^{-1} N_{jm}' \text{ for all } j \neq i",
            rests_on=("lem-3.1b",),
        ),
        Claim(
            "rem-3.2",
            "Theorem 3.1 holds for interactions too: this is part (b), and part (a) is rem-3.2a.",
            matrix_checks(THEOREM_3_1B, PENCILS, two_sided=True),
            r"SS_{E;all} = SS_{E;\mathrm{blocks}} \iff E \perp D\; (bl) \text{ for all } D \neq E",
            rests_on=("lem-3.1b", "rem-3.2a"),
        ),
        Claim(
            "rem-3.2a",
            "Theorem 3.1 (a) holds for interactions too, with the blocks counted among the effects.",
            matrix_checks(THEOREM_3_1A, PENCILS, two_sided=True),
            r"SS_{E;all} = SS_{E;\mathrm{mean}} \iff N^{ED} = r^E (r^D)'/n \text{ for all } D \neq E",
            rests_on=("lem-3.1b",),
        ),
    ]
