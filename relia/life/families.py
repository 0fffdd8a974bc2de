"""Families of distributions, as maps from unconstrained numbers theta to a distribution.

In a location-scale family theta is (location, ln spread), of ln t or of t / unit.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relia.checks import Array
from relia.life import weibull
from relia.life.base import Distribution
from relia.life.distributions import (
    Exponential,
    Gamma,
    Loglogistic,
    Lognormal,
    Normal,
    TruncatedNormal,
    Weibull,
)
from relia.life.likelihood import Rows, log_likelihood
from relia.life.optimise import Objective

CELLS = 200_000  # numbers in one temporary array: this bounds memory at any sample size


@dataclass(frozen=True)
class Family:
    name: str
    parameters: tuple[str, ...]
    build: Callable[..., Distribution]
    size: int = 2
    location_scale: bool = False
    log_time: bool = True  # a failure at age 0 is then impossible
    unit: float = 1.0

    def dist(self, theta: Any, covariates: Any = None) -> Distribution:
        return self.build(*theta, unit=self.unit)

    def values(self, theta: Any) -> list[Any]:
        """The parameters as the user knows them."""
        dist = self.dist(theta)
        return [getattr(dist, name) for name in self.parameters]

    def links(self) -> list[str]:
        """The scale on which each parameter is unbounded."""
        return ["identity" if name in ("mu", "location") else "log" for name in self.parameters]

    def loglik(self, theta: Array, rows: Rows) -> Array:
        """The log-likelihood at each theta[:, ...], summed a block of rows at a time."""
        theta, n = theta[..., None], rows.time.shape[-1]
        width = max(1, CELLS // theta[0].size) if rows.time.ndim == 1 else n
        blocks = (
            [rows]
            if width >= n
            else (rows.select(np.s_[i : i + width]) for i in range(0, n, width))
        )
        return sum(log_likelihood(self.dist(theta, block.covariates), block) for block in blocks)  # type: ignore[return-value]

    def objective(self, rows: Rows) -> Objective:
        return lambda theta, which: self.loglik(theta, rows.samples(which))

    def to_paper(self, cumulative_hazard: Any) -> Array:
        """The height on probability paper, where a location-scale family is a straight line."""
        if not self.location_scale:
            return np.log(cumulative_hazard)
        age = self._standard()._age_at(cumulative_hazard)
        return np.log(age) if self.log_time else age

    def from_paper(self, height: Array) -> Array:
        """The cumulative hazard at a height on the paper."""
        if not self.location_scale:
            return np.exp(height)
        return -self._standard()._logsf(np.exp(height) if self.log_time else height)

    def _standard(self) -> Distribution:
        return self.build(0.0, 0.0, unit=1.0)

    def scaled_to(self, rows: Rows) -> "Family":
        """The family in a time unit that suits the data."""
        return replace(self, unit=_moments(rows)[1]) if self.name == "normal" else self

    def start(self, rows: Rows) -> Array:
        """A rough theta, from a Weibull fit that ignores entry and takes intervals' middles."""
        time = _middles(rows)
        if self.name in ("normal", "truncated_normal"):
            mean, deviation = _moments(rows)
            if self.name == "normal":
                return np.array([mean / self.unit, np.log(deviation / self.unit)])
            lean = np.arcsinh(mean / deviation)
            return np.array([np.log(deviation) + lean, lean])
        rough = rows.select(time > 0)
        found = self.size > 1 and weibull.fit_one(time[time > 0], rough.failed, rough.count)
        if not found:
            return np.array([np.log(time @ rows.count / rows.failures), 0.0][: self.size])
        log_scale, shape, _ = found
        if self.name.startswith("gamma"):
            return np.array([log_scale, 1.8 * np.log(shape)])
        return np.array([log_scale, -np.log(shape)])


def _middles(rows: Rows) -> Array:
    return np.where(rows.failed, (rows.time + rows.latest) / 2, rows.time)


def _moments(rows: Rows) -> tuple[float, float]:
    time = _middles(rows)
    mean = np.average(time, weights=rows.count)
    deviation = np.sqrt(np.average((time - mean) ** 2, weights=rows.count))
    return float(mean), float(max(deviation, np.ptp(time) / 5) or mean or 1)


def _weibull(log_scale: Any, log_spread: Any, *, unit: float) -> Distribution:
    return Weibull._unchecked(shape=np.exp(-log_spread), scale=np.exp(log_scale), location=0.0)


def _exponential(log_mean: Any, _: Any = None, *, unit: float) -> Distribution:
    return Exponential._unchecked(rate=np.exp(-log_mean))


def _gamma(log_mean: Any, log_shape: Any, *, unit: float) -> Distribution:
    scale = np.exp(log_mean - log_shape)
    return Gamma._unchecked(shape=np.exp(log_shape), scale=scale, location=0.0)


def _normal(mu: Any, log_sigma: Any, *, unit: float) -> Distribution:
    return Normal._unchecked(mu=unit * mu, sigma=unit * np.exp(log_sigma))


LEAST_LEAN = -6  # asinh(mu / sigma) at which a truncated normal is an exponential


def _truncated_normal(log_size: Any, lean: Any, *, unit: float) -> Distribution:
    # As mu / sigma falls the family turns exponential with mean e^log_size; by −200 it has.
    # Folding back there leaves no plateau for a search to be stranded on.
    lean = np.hypot(lean - LEAST_LEAN, 0.1) + LEAST_LEAN
    sigma = np.exp(log_size - lean)
    return TruncatedNormal._unchecked(mu=sigma * np.sinh(lean), sigma=sigma)


def _lognormal(mu: Any, log_sigma: Any, *, unit: float) -> Distribution:
    return Lognormal._unchecked(mu=mu, sigma=np.exp(log_sigma))


def _loglogistic(mu: Any, log_sigma: Any, *, unit: float) -> Distribution:
    return Loglogistic._unchecked(mu=mu, sigma=np.exp(log_sigma))


FAMILIES = {
    family.name: family
    for family in (
        Family("weibull", ("shape", "scale"), _weibull, location_scale=True),
        Family("exponential", ("rate",), _exponential, size=1, location_scale=True),
        Family("lognormal", ("mu", "sigma"), _lognormal, location_scale=True),
        Family("loglogistic", ("mu", "sigma"), _loglogistic, location_scale=True),
        Family("gamma", ("shape", "scale"), _gamma),
        Family("normal", ("mu", "sigma"), _normal, location_scale=True, log_time=False),
        Family("truncated_normal", ("mu", "sigma"), _truncated_normal, log_time=False),
    )
}


@dataclass(frozen=True)
class GivenShape(Family):
    """A Weibull with only its scale to estimate."""

    shape: float = 1.0

    def dist(self, theta: Any, covariates: Any = None) -> Distribution:
        return Weibull._unchecked(shape=self.shape, scale=np.exp(theta[0]), location=0.0)


def exposure(family: Family, rows: Rows) -> tuple[Array, float]:
    """ln Σ (t^b − entry^b), and b, for the exponential (b = 1) or a Weibull of given shape b."""
    shape = getattr(family, "shape", 1.0)
    top = rows.time.max(axis=-1, keepdims=True)
    powers = (rows.time / top) ** shape - (0 if rows.entry is None else (rows.entry / top) ** shape)
    return np.log((powers * rows.count).sum(axis=-1)) + shape * np.log(top[..., 0]), shape
