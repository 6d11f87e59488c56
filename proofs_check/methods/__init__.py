"""The ways to check a statement: symbolic, exhaustive and random."""
