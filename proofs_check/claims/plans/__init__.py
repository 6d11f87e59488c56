"""The plans of a claim file, in the ways in which papers print them."""
