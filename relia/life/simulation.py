"""Simulated repeats of a study, for pivots, the bootstrap and goodness of fit."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from relia.checks import Array, Seed, number
from relia.errors import DataError, FitError, warn
from relia.life.base import Distribution
from relia.life.estimation import estimate
from relia.life.families import FAMILIES, Family
from relia.life.likelihood import Rows
from relia.life.ranks import one_by_one

CELLS = 40_000  # simulated lives in one batch


def _first_failures(dist: Distribution, rows: Rows, size: int, rng: np.random.Generator) -> Rows:
    """The r shortest of n lives, from exponential spacings, so a large n costs nothing."""
    n, r = int(rows.count.sum()), int(rows.failures)
    hazard = np.cumsum(rng.standard_exponential((size, r)) / np.arange(n, n - r, -1), axis=1)
    time = dist._age_at(hazard)
    if n == r:
        return Rows(time, np.ones(r, bool), np.ones(r))
    return Rows(np.c_[time, time[:, -1]], np.arange(r + 1) < r, np.r_[np.ones(r), n - r])


def _stopping_times(rows: Rows, size: int, rng: np.random.Generator) -> Array:
    """A suspended unit stops where it did. A failed one stops at a later suspension time,
    drawn from the product-limit estimate of the censoring."""
    stops, stopped = np.unique(rows.time[~rows.failed], return_counts=True)
    entered = len(rows.time) if rows.entry is None else np.searchsorted(np.sort(rows.entry), stops)
    at_risk = entered - np.searchsorted(np.sort(rows.time), stops, "right") + stopped
    hazard = np.r_[0, np.cumsum(-np.log(np.maximum(1 - stopped / at_risk, 1e-20)))]
    passed = hazard[np.searchsorted(stops, rows.time[rows.failed])]
    drawn = np.searchsorted(hazard[1:], passed + rng.standard_exponential((size, len(passed))))
    times = np.tile(rows.time, (size, 1))
    times[:, rows.failed] = np.r_[stops, np.inf][drawn]
    return times


def check_resamples(resamples: int) -> None:
    if number(resamples, "resamples") < 20 or resamples % 1:
        raise DataError(f"resamples is {resamples}: give a whole number, 20 or more.")


def repeats(family: Family, theta: Array, rows: Rows, resamples: int, rng: Seed) -> Iterator[Rows]:
    """Batches of samples from the fitted model, each censored as the data was.

    Interval data does not say when each unit would have been inspected, so there the units are
    given random exponential weights instead.
    """
    check_resamples(resamples)
    generator, stops_at_failure = np.random.default_rng(rng), rows.failure_censored
    ordered = stops_at_failure and rows.covariates is None
    if rows.upper is None:
        rows = one_by_one(rows, suspensions=not ordered)
    dist = family.dist(theta, rows.covariates)
    batch = max(1, CELLS // int(rows.failures if ordered else len(rows.time)))
    for done in range(0, int(resamples), batch):
        size = min(batch, int(resamples) - done)
        if rows.upper is not None:
            yield replace(rows, count=generator.gamma(rows.count, size=(size, len(rows.count))))
        elif ordered:
            yield _first_failures(dist, rows, size, generator)
        else:
            hazard = generator.standard_exponential((size, len(rows.time)))
            if rows.entry is not None:
                hazard -= np.where(rows.entry > 0, dist._logsf(rows.entry), 0)
            life = dist._age_at(hazard)
            if stops_at_failure:
                stop = np.sort(life)[:, int(rows.failures) - 1, None]
            else:
                stop = _stopping_times(rows, size, generator)
            yield replace(rows, time=np.minimum(life, stop), failed=life <= stop)


def usable(values: Array, remedy: str) -> Array:
    """Drop the resamples that had no estimate, and say so if they are many."""
    found = ~np.isnan(np.atleast_2d(values)).any(axis=0)
    message = f"{1 - found.mean():.0%} of the simulated samples have no finite estimate"
    if found.mean() < 0.5:
        raise FitError(f"{message}, so simulation says little here: {remedy}.")
    if found.mean() < 0.9:
        warn(f"{message} and were left out, so treat the result as rough.")
    return values[..., found]


@np.errstate(all="ignore")
def _refits(
    family: Family, theta: Array, rows: Rows, method: str, resamples: int, rng: Seed
) -> Array:
    samples = repeats(family, theta, rows, resamples, rng)
    return np.hstack([estimate(family, sample, method, theta) for sample in samples])


@lru_cache(maxsize=64)
def standard_refits(name: str, method: str, n: int, r: int, resamples: int, rng: Any) -> Array:
    """Estimates from the standard member of a family. They serve all data of the same n and r."""
    design = Rows(np.ones(2), np.array([True, False]), np.array([r, n - r], float))
    return _refits(FAMILIES[name], np.zeros(FAMILIES[name].size), design, method, resamples, rng)


def draws(
    family: Family, theta: Array, rows: Rows, method: str, resamples: int, rng: Seed
) -> Array:
    """Values of theta that could have given the estimate; their quantiles are confidence bounds.

    Each simulated error of estimation is undone on the real estimate. In a location-scale family
    the error is taken in units of the estimated spread, which makes it a pivot.
    """
    remedy = "use method='likelihood' on a maximum-likelihood fit"
    pivots = family.location_scale and family.size > 1
    if pivots and rows.failure_censored and rows.covariates is None:
        simulate = standard_refits if isinstance(rng, int) else standard_refits.__wrapped__
        n, r = int(rows.count.sum()), int(rows.failures)
        error = usable(simulate(family.name, method, n, r, resamples, rng), remedy)
        return theta[:, None] - np.array([error[0] * np.exp(theta[1] - error[1]), error[1]])
    refits = usable(_refits(family, theta, rows, method, resamples, rng), remedy)
    if not family.location_scale and family.name != "gamma":
        return refits  # undoing an error could leave the region where such a model makes sense
    error = refits - theta[:, None]
    if pivots:
        error[:-1] *= np.exp(-error[-1])
    return theta[:, None] - error


def shape_bias(theta: Array, rows: Rows) -> float:
    """The mean of (estimated / true Weibull shape) under this study's design, by simulation.

    With fewer than three failures that mean is infinite, so such repeats are left out.
    """
    family, ratios = FAMILIES["weibull"], []
    resamples = int(np.clip(2e6 // rows.count.sum(), 100, 100_000))
    with np.errstate(all="ignore"):
        for sample in repeats(family, theta, rows, resamples, 0):
            ratio = np.exp(theta[1] - estimate(family, sample, "mle", theta)[1])
            ratios.append(np.where(sample.failures >= 3, ratio, np.nan))
    return float(np.nanmean(np.concatenate(ratios)))
