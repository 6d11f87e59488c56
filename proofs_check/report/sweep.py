"""A sweep as text and as JSON."""

from typing import Any

from proofs_check.claims.runner import Ledger
from proofs_check.methods.sweep.run import Sweep
from verifier.report.text import wrap
from verifier.wording import count


def _by_dimension(sweep: Sweep) -> list[int]:
    return [sweep.subspaces[t] for t in range(sweep.space.m + 1)]


def sweep_lines(sweep: Sweep) -> list[str]:
    """What was counted, and the check that nothing was skipped."""
    counted = f"{count(sweep.subspaces.total(), 'subspace')}, {count(sweep.cells, 'cell')} counted"
    mismatches = count(sweep.mismatched_cells, "mismatch", "mismatches")
    visited = ", ".join(f"{n:,}" for n in _by_dimension(sweep))
    lines = [
        f"{sweep.space}: {counted}, {mismatches}, in {sweep.seconds:.1f} s.",
        f"By dimension: {visited}. These are {'' if sweep.complete else 'NOT '}the Gaussian binomials.",
    ]
    if sweep.resumed:
        lines.append(f"{count(sweep.resumed, 'shard')} came from the resume file.")
    return list(map(wrap, lines))


def sweep_json(sweep: Sweep, ledger: Ledger) -> dict[str, Any]:
    """The same, with the claims that the sweep decides."""
    return {
        "levels": sweep.space.s,
        "factors": sweep.space.m,
        "subspaces": sweep.subspaces.total(),
        "subspaces_by_dimension": _by_dimension(sweep),
        "counts": sweep.cells,
        "mismatches": sweep.mismatched_cells,
        "complete": sweep.complete,
        "resumed_shards": sweep.resumed,
        "seconds": sweep.seconds,
        "claims": [entry.to_json() for entry in ledger],
    }
