"""Proofs for every finite field and dimension: a library in Coq, and what runs Coq on proofs that use it."""
