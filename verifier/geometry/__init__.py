"""Finite fields, pencils and subspaces. The only package that imports galois."""
