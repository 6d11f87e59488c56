"""Improving a plan by simulated annealing: the compiled kernels, and `Annealer`, which drives them."""
