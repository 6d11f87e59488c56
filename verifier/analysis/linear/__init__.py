"""Exact linear algebra, and the information matrix of a plan."""
