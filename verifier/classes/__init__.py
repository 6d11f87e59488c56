"""Isomorphism of plans, and one plan of each class of a size."""
