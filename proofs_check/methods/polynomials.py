"""Long sums of sympy's sparse polynomials."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any


def combination(terms: Iterable[tuple[int, Any]]) -> Any:
    """Σ weight · value, for numbers or for polynomials of one ring."""
    weights: Counter[Any] = Counter()
    for weight, value in terms:
        weights[value] += weight
    ring = getattr(next(iter(weights)), "ring", None)
    if ring is None:
        return sum(weight * value for value, weight in weights.items())
    return _polynomial_sum(ring, frozenset(weights.items()))


@lru_cache(maxsize=512)
def _polynomial_sum(ring: Any, terms: frozenset[tuple[Any, int]]) -> Any:
    """Adding polynomials one by one copies the growing sum each time. This fills in a single one."""
    total: dict[tuple[int, ...], Any] = {}
    for polynomial, weight in terms:
        for monomial, coefficient in polynomial.items():
            total[monomial] = total.get(monomial, 0) + weight * coefficient
    return ring.zero.new({monomial: coefficient for monomial, coefficient in total.items() if coefficient})
