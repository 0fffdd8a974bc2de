"""Confidence intervals: which method applies, and the bounds it gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from relia.checks import Array, Seed, choice
from relia.errors import DataError, FitError
from relia.life import profile, simulation
from relia.life.families import Family, exposure
from relia.life.likelihood import Rows
from relia.life.optimise import Objective

METHODS = ("auto", "wald", "likelihood", "adjusted", "pivotal", "bootstrap", "chi-square")
# Past these numbers of failures the next, cheaper method gives the same bounds in practice.
PIVOTS_UP_TO, LIKELIHOOD_UP_TO = 100, 5000


def normal_score(level: float) -> float:
    """The z that leaves (1 − level) / 2 in each tail."""
    return float(special.ndtri((1 + level) / 2))


def adjusted_score(level: float, units: float, parameters: int) -> float:
    """The likelihood-ratio cut-off that is exact for a normal mean. It falls to z as n grows."""
    freedom = max(units - parameters + 1, 1)
    t = special.stdtrit(freedom, (1 + level) / 2)
    return float(np.sqrt(units * np.log1p(t**2 / freedom)))


@dataclass(frozen=True)
class Evidence:
    """An estimate with the data and estimator behind it: all that an interval needs."""

    family: Family
    theta: Array
    rows: Rows
    estimator: str

    @cached_property
    def covariance(self) -> Array:
        with np.errstate(all="ignore"):
            return profile.covariance(self.family.objective(self.rows), self.theta)

    @cached_property
    def _saved_draws(self) -> dict[Any, Array]:
        return {}

    def draws(self, resamples: int, rng: Seed) -> Array:
        saved = self._saved_draws if isinstance(rng, int) else {}
        if (resamples, rng) not in saved:
            saved[resamples, rng] = simulation.draws(
                self.family, self.theta, self.rows, self.estimator, resamples, rng
            )
        return saved[resamples, rng]

    def plausible(self, resamples: int, rng: Seed) -> Array:
        """Draws of theta for a decision. With many failures the normal approximation serves."""
        if self.rows.failures > 2 * PIVOTS_UP_TO and self.estimator == "mle":
            normal = np.random.default_rng(rng).standard_normal((len(self.theta), resamples))
            return self.theta[:, None] + np.linalg.cholesky(self.covariance) @ normal
        affordable = max(200, int(2e7 / self.rows.count.sum()))
        return self.draws(
            resamples if self.rows.failure_censored else min(resamples, affordable), rng
        )

    def cutoff(self, method: str, level: float) -> float:
        """The square root of twice the log-likelihood that may be lost at a bound."""
        if method == "adjusted" and self.family.size > 1:
            return adjusted_score(level, self.rows.count.sum(), self.family.size)
        return normal_score(level)

    def choose(self, method: str) -> str:
        """The best method that applies, or the one asked for if it does."""
        family, rows, by_likelihood = self.family, self.rows, self.estimator == "mle"
        exact = family.location_scale and rows.failure_censored
        poisson = family.size == 1 and rows.upper is None and by_likelihood
        if choice(method, METHODS, "method") == "auto":
            if poisson:
                return "pivotal" if exact else "chi-square"
            if not by_likelihood:
                return "pivotal" if exact else "bootstrap"
            if exact and rows.covariates is None and rows.failures <= PIVOTS_UP_TO:
                return "pivotal"
            return (
                "wald"
                if rows.failures > LIKELIHOOD_UP_TO or hasattr(family, "parts")
                else "adjusted"
            )
        if method == "pivotal" and not exact:
            cause = "a location-scale family, and data that is complete or stopped at a failure"
        elif method == "chi-square" and not poisson:
            cause = "an exponential or a Weibull of given shape, fitted by 'mle' to exact times"
        elif method in ("wald", "likelihood", "adjusted") and not by_likelihood:
            cause = "a fit with method='mle'"
        elif method != "chi-square" and not rows.failures:
            cause = "at least one failure"
        elif method == "wald" and hasattr(family, "ceiling") and self.theta[2] == 0:
            raise FitError("The location is on its boundary, where Wald fails: use method='auto'.")
        else:
            return method
        raise DataError(f"method='{method}' needs {cause}: use method='auto'.")

    @np.errstate(all="ignore")
    def bounds(
        self, quantity: Objective, size: int, method: str, level: float, resamples: int, rng: Seed
    ) -> Array:
        """[lower, upper] for each of `size` quantities, on the scale on which they are given."""
        family, rows, which = self.family, self.rows, np.arange(size)
        tails = np.array([1 - level, 1 + level]) / 2
        if family.size == 1 and self.estimator == "mle" and method in ("pivotal", "chi-square"):
            # 2 · exposure / scale^shape is χ²(2r); stopping by time adds 2 for the lower bound.
            log_exposure, shape = exposure(family, rows)
            events = rows.failures + np.array([0, method == "chi-square"])
            expected = np.where(events > 0, special.gammaincinv(events, tails), 0)
            return np.sort(
                quantity(((log_exposure - np.log(expected)) / shape)[None, :, None], which), 0
            )
        if method in ("pivotal", "bootstrap"):
            draws = self.draws(resamples, rng)[:, :, None]
            return np.hstack(
                [_percentiles(quantity, draws, some, tails) for some in _blocks(which, 50)]
            )

        centre = quantity(self.theta[:, None, None], which)[0]
        bounds, finite = np.array([centre, centre]), np.flatnonzero(np.isfinite(centre))
        z = self.cutoff(method, level)
        if method == "wald":
            errors = profile.standard_errors(quantity, finite, self.theta, self.covariance)
            bounds[:, finite] += np.outer([-z, z], np.nan_to_num(errors))
        elif len(finite):
            bounds[:, finite] = profile.likelihood_bounds(
                family.objective(rows),
                quantity,
                finite,
                self.theta,
                self.covariance,
                z,
                concave=family.location_scale and rows.entry is None,
            )
        return bounds


def _blocks(which: Any, size: int) -> list[Any]:
    return [which[i : i + size] for i in range(0, len(which), size)]


def _percentiles(quantity: Objective, draws: Array, which: Any, tails: Array) -> Array:
    parts = _blocks(np.arange(draws.shape[1]), 2500)
    values = np.vstack([quantity(draws[:, part], which) for part in parts])
    # Order statistics, not interpolation: a value may be infinite.
    places = np.minimum(tails * len(values), len(values) - 1).astype(int)
    return np.partition(values, places, axis=0)[places]
