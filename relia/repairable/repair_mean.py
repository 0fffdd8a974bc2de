"""The mean repair times that a sample allows, in proportion to the confidence in them.

A mean of skewed times depends on a tail that a small sample has not shown. So a lognormal and a
gamma each supply a tail, and count by how well they fit. Many repairs speak for themselves.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from relia.checks import Array

DRAWS = 4000
SHARES = (np.arange(DRAWS) + 0.5) / DRAWS
SELF_EVIDENT = 100  # repairs, past which no family is assumed


# A fleet has many machines with one number of repairs, so what depends on that alone is kept.
@lru_cache(SELF_EVIDENT)
def _gamma_quantiles(n: int) -> Array:
    return special.gammaincinv(n, SHARES)


@lru_cache(SELF_EVIDENT)
def _student_quantiles(n: int) -> Array:
    return special.stdtrit(n - 1, SHARES)


@lru_cache(SELF_EVIDENT)
def _pivots(n: int) -> tuple[Array, Array]:
    """χ² for the spread of n times, and a normal for their middle."""
    rng = np.random.default_rng([0, n])
    return rng.chisquare(n - 1, DRAWS), rng.standard_normal(DRAWS)


def _as_exponential(times: Array) -> Array:
    return times.sum() / _gamma_quantiles(len(times))


def _as_lognormal(n: int, mean_log: float, log_variance: float, draws: slice) -> Array:
    """exp(mu + sigma² / 2) over the pivots of mu and sigma."""
    chi_square, normal = _pivots(n)
    variance = n * log_variance / chi_square[draws]
    mu = mean_log + np.sqrt(variance / n) * normal[draws]
    return np.exp(np.minimum(mu + variance / 2, 700))


def _as_gamma(n: int, mean: float, shape: float, draws: slice) -> Array:
    """The same for a gamma. Its estimated shape errs much as the inverse of a variance does."""
    total_shape = shape * _pivots(n)[0][draws]
    totals = np.random.default_rng(0).standard_gamma(total_shape)
    return mean * total_shape / np.maximum(totals, 1e-300)


def _as_either(times: Array) -> Array:
    """Each family gets a share of the draws in proportion to its likelihood."""
    n, mean, logs = len(times), times.mean(), np.log(times)
    mean_log, log_variance = logs.mean(), logs.var()
    gap = np.log(mean) - mean_log
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)  # within 1.5 % of the best
    # The log-likelihoods, less the term that they share.
    by_lognormal = -n * (np.log(2 * np.pi * log_variance) + 1) / 2
    by_gamma = n * (shape * (np.log(shape) - gap - 1) - special.gammaln(shape))
    split = round(DRAWS * special.expit(by_lognormal - by_gamma))
    lognormal = _as_lognormal(n, mean_log, log_variance, slice(split))
    return np.concatenate([lognormal, _as_gamma(n, mean, shape, slice(split, DRAWS))])


def _with_skew(times: Array) -> Array:
    """Student's interval on ln mean, bent by Hall's transformation to allow for skewness."""
    n, mean, error = len(times), times.mean(), times.std(ddof=1) / np.sqrt(len(times))
    skew = np.mean((times - mean) ** 3) / times.std() ** 3 / np.sqrt(n)
    t = _student_quantiles(n) - skew / 6
    unbent = 3 * (np.cbrt(1 + skew * t) - 1) / skew if abs(skew) > 1e-9 else t
    return np.maximum(mean - error * unbent, 0)


def plausible_means(times: Array) -> tuple[Array, str]:
    """Draws of the mean, and the method's name."""
    if len(times) < 3 or np.ptp(times) <= 1e-6 * times.max():  # no scatter to go by
        return _as_exponential(times), "chi-square"
    if len(times) > SELF_EVIDENT:
        return _with_skew(times), "skew-corrected t"
    times = np.maximum(times, times[times > 0].min() / 2)  # a 0 was rounded down
    return _as_either(times), "lognormal-or-gamma"


def quantile(draws: Array, share: float) -> float:
    return float(np.interp(share, SHARES, np.sort(draws)))
