"""Exact proofs that a plan is the best of its size."""
