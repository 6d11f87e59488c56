"""The analysis of a response: sums of squares, means, coefficients and residuals."""
