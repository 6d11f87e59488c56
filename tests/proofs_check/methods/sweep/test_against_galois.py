"""The comparison with galois: what it says, and that it can fail."""

import numpy as np
import pytest

from proofs_check.claims.claim import DEFAULT_SPACES, Method, Setting
from proofs_check.claims.runner import by_methods, decide
from proofs_check.methods.sweep import against_galois as module
from proofs_check.methods.sweep.against_galois import cross_check
from proofs_check.paper import theorems
from verifier import Field, Subspace


class WithoutTheSign(Subspace):
    """Right in characteristic 2 alone."""

    def orthocomplement(self):
        pivots = [row.index(1) for row in self.basis]
        free = [column for column in range(self.m) if column not in pivots]
        rows = np.eye(self.m, dtype=int)[free]
        rows[:, pivots] = self._matrix[:, free].T
        return Subspace(self.field, rows, m=self.m)


def first_row_only(field, generators):
    return Subspace(field, generators[:1], m=generators.shape[1])


def test_it_says_what_it_compared():
    assert "for all 7 subspaces" in cross_check([(2, 1), (2, 2)], 0).evidence
    found = cross_check(DEFAULT_SPACES, 0)
    assert found.agrees
    assert "a sample of" in found.evidence
    assert all(f"GF({s})" in found.evidence for s, _ in DEFAULT_SPACES)


@pytest.mark.parametrize("s", [3, 5, 7, 9])
def test_a_wrong_orthocomplement_is_caught(monkeypatch, s):
    monkeypatch.setattr(module, "Subspace", WithoutTheSign)
    found = cross_check([(4, 3), (s, 3)], 0)
    assert (found.agrees, f"in GF({s}), the orthocomplement" in found.evidence) == (False, True)


@pytest.mark.parametrize("s", [2, 4, 8])
def test_a_wrong_span_is_caught(monkeypatch, s):
    monkeypatch.setattr(module, "Subspace", first_row_only)
    assert "the reduced basis" in cross_check([(s, 3)], 0).evidence


def test_a_basis_that_is_not_reduced_is_caught(monkeypatch):
    listed = module.echelon_bases
    monkeypatch.setattr(module, "echelon_bases", lambda *arguments: listed(*arguments)[:, ::-1])
    assert "the listed basis" in cross_check([(3, 3)], 0).evidence


def test_no_sweep_counts_while_galois_disagrees(monkeypatch):
    def findings():
        claims = by_methods(theorems.section_4(), Method.EXHAUSTIVE)
        return [
            entry.finding for entry in decide(claims, Setting(spaces=((3, 3),)), ["lem-4.1a", "thm-4.2a"])
        ]

    counts, identity = findings()
    assert (counts.verdict, identity.verdict) == ("verified", "verified")
    assert any("row_reduce and null_space" in line for line in counts.evidence)
    monkeypatch.setattr(module, "Subspace", WithoutTheSign)
    assert [finding.verdict for finding in findings()] == ["undecided", "undecided"]


def test_a_users_class_keeps_its_mode():
    GF = Field(9).to_galois()
    before = GF.ufunc_mode
    try:
        for mode in ("jit-calculate", "python-calculate"):
            GF.compile(mode)
            cross_check([(9, 2)], 0), Subspace(GF, GF([[1, 5]])).to_galois()
            assert GF.ufunc_mode == mode
    finally:
        GF.compile(before)
