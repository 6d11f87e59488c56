"""Claims about blocked factorial plans, and their evidence.

The names below are the public API; the subpackages are not.
"""

from typing import TYPE_CHECKING

from verifier.lazy import lazy_names

if TYPE_CHECKING:
    from proofs_check.audit import verify as verify
    from proofs_check.claims.direct import check as check
    from proofs_check.claims.finding import Finding as Finding
    from proofs_check.claims.finding import Verdict as Verdict
    from proofs_check.conjecture import Conjecture as Conjecture
    from proofs_check.methods.algebra.prover import prove as prove
    from proofs_check.methods.theorems import Theorem as Theorem

_PUBLIC = {
    "audit": ["verify"],
    "claims.direct": ["check"],
    "claims.finding": ["Finding", "Verdict"],
    "conjecture": ["Conjecture"],
    "methods.algebra.prover": ["prove"],
    "methods.theorems": ["Theorem"],
}

if not TYPE_CHECKING:
    __all__, __getattr__, __dir__ = lazy_names(__name__, _PUBLIC)
