"""Dividing a budget between the ways of making a plan, and keeping the best. `tuning` has the numbers."""
