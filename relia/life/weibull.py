"""Fast Weibull maximum likelihood for exact and right-censored lives.

For a given shape b the best scale has a closed form, scale^b = Σ t^b / failures. That leaves one
rising equation in b: (mean of ln t weighted by t^b) − 1/b − (mean of ln t over failures) = 0.
Times are measured against the longest, so no power overflows in any unit.
"""

import math
from typing import Any

import numpy as np

from relia.checks import Array
from relia.life.likelihood import Rows

# Failures closer than this, in ln t, to the longest life count as tied with it.
TIED = 1e-7
BLOCK = 16_384  # rows at a time: few enough to stay in the processor's cache


def _moments(y: Array, count: Array | None, shape: float) -> tuple[float, float, float, float]:
    """Σ w, Σ w y, Σ w y² and Σ w y³, with w = count · exp(shape · y)."""
    s0 = s1 = s2 = s3 = 0.0
    for first in range(0, len(y), BLOCK):
        block = y[first : first + BLOCK]
        weight = np.exp(shape * block)
        if count is not None:
            weight *= count[first : first + BLOCK]
        s0 += float(np.add.reduce(weight))
        s1 += float(weight.dot(block))
        weight *= block
        s2 += float(weight.dot(block))
        weight *= block
        s3 += float(weight.dot(block))
    return s0, s1, s2, s3


def fit_one(time: Array, failed: Any, count: Array | None) -> tuple[float, float, float] | None:
    """(ln scale, shape, log-likelihood) by Halley's method, or None for data that needs care."""
    if not time[time.argmin()] > 0 or (count is not None and not count.all()):
        return None
    y = np.log(time)
    top = float(y[y.argmax()])
    y -= top
    events = failed if count is None else failed * count
    failures = int(np.count_nonzero(failed)) if count is None else float(events.sum())
    if not failures or (centre := float(y.dot(events)) / failures) > -TIED:
        return None

    low, high, shape = -1 / centre, math.inf, -1.4 / centre
    for _ in range(100):
        total, s1, s2, s3 = _moments(y, count, shape)
        mean = s1 / total
        variance = s2 / total - mean**2
        skew = s3 / total - 3 * mean * variance - mean**3
        error, slope = mean - 1 / shape - centre, variance + 1 / shape**2
        move = -error / slope
        move /= max(0.5, 1 + move * (skew - 2 / shape**3) / (2 * slope))
        if abs(move) < 1e-4 * shape and move**2 * variance < 1e-8:
            break  # the error of this last move is its cube
        low, high = (shape, high) if error < 0 else (low, shape)
        shape = shape + move if low < shape + move < high else math.sqrt(low * min(high, 9 * low))
    else:
        return None
    shape += move
    log_mean_power = math.log(total / failures) + move * (mean + move * variance / 2)
    per_failure = math.log(shape) - log_mean_power + (shape - 1) * centre - top - 1
    return top + log_mean_power / shape, shape, failures * per_failure


def fit_many(rows: Rows) -> Array:
    """theta[(ln scale, −ln shape), sample] for samples known to have a maximum."""
    y = np.log(np.ascontiguousarray(np.atleast_2d(rows.time).T))
    top = y.max(axis=0)
    y -= top
    count, events = (np.atleast_2d(v).T for v in (rows.count, rows.count * rows.failed))
    failures = events.sum(axis=0)
    centre = (y * events).sum(axis=0) / failures
    low, high, shape = -1 / centre, np.full_like(centre, np.inf), -1.4 / centre
    for _ in range(100):
        weight = np.exp(shape * y)
        weight *= count
        total = weight.sum(axis=0)
        weight *= y
        mean = weight.sum(axis=0) / total
        variance = np.einsum("ij,ij->j", weight, y) / total - mean**2
        error = mean - 1 / shape - centre
        move = -error / (variance + 1 / shape**2)
        done = np.abs(move) < 1e-5 * shape
        if done.all():
            break
        low, high = np.where(error < 0, shape, low), np.where(error < 0, high, shape)
        inside = done | ((low < shape + move) & (shape + move < high))
        shape = np.where(inside, shape + move, np.sqrt(low * np.minimum(high, 9 * low)))
    shape = np.where(done, shape + move, np.nan)
    return np.array([top + (np.log(total / failures) + move * mean) / shape, -np.log(shape)])
