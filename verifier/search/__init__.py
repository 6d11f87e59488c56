"""Finding and extending plans. Floats steer the search; the exact analysis accepts or rejects its result."""
