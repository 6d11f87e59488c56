"""Student's t for whole arrays, and Holm's adjustment. A p is kept as its logarithm, so none is too small."""

import math

import numpy as np

from verifier.geometry.field import Floats

CONFIDENCE = 0.95
_LARGEST_LOG_T = 230  # Satterthwaite's df can be near 0, and an interval must still be a float


def log_p(t: Floats, df: Floats) -> Floats:
    """ln P(|T| > |t|), which is that of the incomplete beta function I_x(df/2, ½) at x = df/(df + t²).

    >>> np.exp(log_p(np.array([0.0, 1.0]), np.array([1.0, 1.0]))).round(12).tolist()
    [1.0, 0.5]
    """
    with np.errstate(divide="ignore"):
        return _tail(np.log(np.abs(t)), df)[0]


def _tail(log_t: Floats, df: Floats) -> tuple[Floats, Floats]:
    """ln p, and the logarithm of t times the density at t."""
    a, half, log_odds = df / 2, np.full(len(df), 0.5), 2 * log_t - np.log(df)
    log_x, log_rest = -np.logaddexp(0, log_odds), -np.logaddexp(0, -log_odds)
    distinct, places = np.unique(a, return_inverse=True)
    log_beta = np.array([math.lgamma(x) + math.lgamma(0.5) - math.lgamma(x + 0.5) for x in distinct])
    front = a * log_x + log_rest / 2 - log_beta[places]
    far = np.exp(log_x) < (a + 1) / (a + 2.5)  # elsewhere the fraction for 1 − p converges faster
    result = np.empty(len(df))
    result[far] = front[far] + np.log(_fraction(a[far], half[far], np.exp(log_x[far])))
    result[~far] = np.log1p(-np.exp(front[~far]) * _fraction(half[~far], a[~far], np.exp(log_rest[~far])))
    return result, front


def _fraction(a: Floats, b: Floats, x: Floats) -> Floats:
    """I_x(a, b) B(a, b) / (x^a (1 − x)^b), as a continued fraction (DLMF 8.17.22) by Lentz's method."""
    lower, upper = 1 / (1 - (a + b) * x / (a + 1)), np.ones(len(x))
    value, active, m = lower / a, np.arange(len(x)), 0
    while len(active):
        m += 1
        even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
        odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
        for term in (even, odd):
            lower, upper = 1 / (1 + term * lower), 1 + term / upper
            value[active] *= lower * upper
        going = np.abs(lower * upper - 1) > 1e-14
        active, a, b, x = active[going], a[going], b[going], x[going]
        lower, upper = lower[going], upper[going]
    return value


def critical_t(df: Floats) -> Floats:
    """The t of a two-sided interval with `CONFIDENCE`, by Newton's method: ln p is concave in ln t.

    >>> critical_t(np.array([4.0])).round(6).tolist()
    [2.776445]
    """
    distinct, places = np.unique(df, return_inverse=True)
    log_t, step = np.ones((2, len(distinct)))
    while (np.abs(step) > 1e-7 * log_t).any():  # the last step squares the error
        tail, slope = _tail(log_t, distinct)
        step = (tail - math.log(1 - CONFIDENCE)) * np.exp(tail - slope) / 2
        log_t = log_t + step
    return np.asarray(np.exp(np.minimum(log_t, _LARGEST_LOG_T))[places])


def holm(logs: Floats) -> Floats:
    """Holm's adjustment of a family of p, from and to logarithms.

    >>> np.exp(holm(np.log([0.01, 0.04, 0.03]))).round(12).tolist()
    [0.03, 0.06, 0.06]
    """
    order, adjusted = np.argsort(logs), np.empty(len(logs))
    adjusted[order] = np.maximum.accumulate(logs[order] + np.log(np.arange(len(logs), 0, -1)))
    return np.asarray(np.minimum(adjusted, 0))
