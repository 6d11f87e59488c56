"""Random trials with Hypothesis."""
