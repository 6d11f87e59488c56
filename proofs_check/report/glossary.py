"""What the pages explain to a reader: the verdicts, the notation, and the names of the claims."""

import re

from proofs_check.claims.finding import Verdict

MEANINGS = {
    Verdict.PROVED: "The whole statement is settled, by an exact computation, a checked witness, "
    "or a proof that a checker accepted in this run.",
    Verdict.VERIFIED: "Every case in the stated scope was checked. Nothing is said of the rest.",
    Verdict.TESTED: "Random trials found no counterexample.",
    Verdict.UNDECIDED: "Nothing was shown either way.",
    Verdict.REFUTED: "There is a counterexample, or an argument that it is impossible.",
}
_KINDS = {
    **{"thm": "Theorem", "lem": "Lemma", "cor": "Corollary", "rem": "Remark", "def": "Definition"},
    **{"start": "Start plan", "beyond": "A full plan for", "fewest-blocks": "Fewest blocks for"},
}
_OPENINGS = {"abstract": "Abstract", "intro": "Introduction"}
_OWN = {"one-class": "OTB within one class", "section-5-step": "The step of Section 5"}
NOTATION = {
    "A, AB^2": "Effects: the main effect of A, and one pencil of the interaction of A and B.",
    "df": "Degrees of freedom.",
    "rank": "The df that a model has in a plan once the blocks are removed. X has the model's contrasts as "
    "columns, and P with the subscript blocks is the projection on the blocks.",
    "estimable": "An effect is estimable if leaving it out of the model lowers the rank by all its df.",
    "aliased": "Two effects are aliased if they split the runs in the same way.",
    "N, L, K": "N counts the runs at each pair of levels of two effects, and L the runs at each level of one "
    "effect in each block. K is the diagonal matrix of the block sizes. A prime marks a transpose.",
    "OTB": "Orthogonal through the block factor: N = L K⁻¹ L′, with the L of each of the two effects.",
    "class": "An orthogonal class is a smallest set of effects that are OTB with all the others. "
    "It needs the df of all its effects, and it holds as many as its rank.",
    "class relative to V": "In Section 4 the word has the paper's other sense: two effects are of one class "
    "if their vectors span the same space together with V⊥.",
    "word": "An effect of any number of factors. It is confounded if it is constant within each block.",
    "witness": "A plan that is shown, to prove that there is such a plan.",
    "strength t": "In an array of strength t, any t factors take each combination of levels equally often.",
    "score": "To score an effect by (−1, 1, 0) is to give its levels 0, 1 and 2 those values. If the scores "
    "of some effects add up to a constant within every block, that contrast cannot be estimated.",
    "GF(s), <11>, V⊥": "The field of s elements; the subspace V that the vector (1, 1) spans; and the "
    "vectors whose product with every v of V is zero.",
    "P, V(P)": "A plan, and its expansion along V: the blocks v + B, for every v of V and block B of P.",
    "a, b, c, x": "Two vectors, whose effects E_a and E_b have the levels a′x and b′x at a run x; and an "
    "element of the field.",
    "expand(P, V), perp(V), F": "In a theorem, V(P), V⊥ and the field's elements. There otb, aliased and "
    "estimable are as above; r, N and defect are the replications, N and N − L K⁻¹ L′; and LL is L L′.",
    "D and A efficiency": "The geometric and the harmonic mean of the information on each df, for each run. "
    "Both are 1 in a full factorial without blocks.",
}
"""The words and symbols of the evidence."""


def printed_name(claim_id: str) -> str:
    """`thm-5.2-plan` as a reader of the manuscript knows it.

    >>> printed_name("thm-5.2-plan"), printed_name("thm-4.2b-ii"), printed_name("table-3")
    ('Theorem 5.2, plan', 'Theorem 4.2 (b)(ii)', 'table-3')
    """
    if claim_id in _OWN:
        return _OWN[claim_id]
    opening, *rest = claim_id.split("-", 1)
    if opening in _OPENINGS:
        return ", ".join([_OPENINGS[opening], *rest])
    found = re.fullmatch(r"(thm|lem|cor|rem|def)-([0-9.]+)([a-z]?)(?:-([iv]+))?(?:-(.+))?", claim_id)
    if not found:
        own = re.fullmatch(r"(start|beyond|fewest-blocks)-(P[0-9]*b?|[0-9]+\^[0-9]+)(?:-(.+))?", claim_id)
        return ", ".join(filter(None, [f"{_KINDS[own[1]]} {own[2]}", own[3]])) if own else claim_id
    kind, number, *parts, detail = found.groups()
    name = f"{_KINDS[kind]} {number} {''.join(f'({part})' for part in parts if part)}".strip()
    return f"{name}, {detail.replace('-', ' ')}" if detail else name
