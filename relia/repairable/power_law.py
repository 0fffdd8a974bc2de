"""The power-law (Crow-AMSAA) process: repairs leave a machine as old as it was."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from relia.checks import Array, durations, fraction
from relia.display import Result, with_method
from relia.errors import FitError, warn
from relia.life import profile
from relia.life.distributions import Weibull
from relia.life.intervals import adjusted_score
from relia.life.weibull import TIED
from relia.repairable.history import History, history


class Likelihood:
    """In ages over the latest end, with theta = (ln expected failures by that end, ln shape)."""

    def __init__(self, record: History) -> None:
        self.top, self.failures = record.end.max(), len(record.time)
        self.ends, self.machines = np.unique(
            record.end[record.end > 0] / self.top, return_counts=True
        )
        self.log_ages = np.log(record.time / self.top).sum()

    def exposure(self, shape: Any, horizon: float = 0) -> Any:
        return (self.ends + horizon / self.top) ** np.expand_dims(shape, -1) @ self.machines

    def __call__(self, theta: Array, _: Any = None) -> Any:
        shape = np.exp(theta[1])
        seen = (
            self.failures * (theta[0] + theta[1] - np.log(self.top)) + (shape - 1) * self.log_ages
        )
        return seen - np.exp(theta[0]) * self.exposure(shape)

    def best_at(self, shape: Any) -> Array:
        return np.array([np.log(self.failures / self.exposure(shape)), np.log(shape)])

    def best_shape(self) -> float:
        def slope(shape: float) -> float:
            weights = self.machines * self.ends**shape
            return (
                1 / shape
                + self.log_ages / self.failures
                - np.average(np.log(self.ends), weights=weights)
            )

        from scipy.optimize import brentq  # slow to load, and most reports never come here

        low = -self.failures / self.log_ages
        return brentq(slope, low / 2, low * 1e12, xtol=1e-14, maxiter=500)


@dataclass(frozen=True, repr=False, eq=False)
class PowerLaw(Result):
    """Expected failures by age t on one machine: (t / scale)^shape. Above 1, they speed up."""

    params: dict[str, float]
    loglik: float
    method: str
    _history: History

    def _summary(self) -> tuple[str, dict[str, Any]]:
        counts = {"failures": len(self._history.time), "machines": len(self._history.end)}
        return f"power-law process by {self.method}", {**self.params, **counts}

    def expected(self, t: Any) -> Any:
        """The expected number of failures on one machine by age t."""
        return Weibull(**self.params).cumulative_hazard(t)

    def intensity(self, t: Any) -> Any:
        """The failure rate at age t."""
        return Weibull(**self.params).hazard(t)

    @np.errstate(all="ignore")
    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Intervals for the shape, the scale, and the MTBF at the latest age observed.

        They are adjusted likelihood ratios, but where all machines share one end the shape has
        an exact interval, as 2 · shape · Σ ln(T/t) is χ².
        """
        level, loglik = fraction(level, "level"), Likelihood(self._history)

        def logs(theta: Array, which: Any) -> Array:
            log_scale = np.log(loglik.top) - theta[0] / np.exp(theta[1])
            return np.choose(which, [theta[1], log_scale, np.log(loglik.top) - theta[0] - theta[1]])

        theta, z = loglik.best_at(loglik.best_shape()), adjusted_score(level, loglik.failures, 2)
        covariance = profile.covariance(loglik, theta)
        bounds = np.exp(
            profile.likelihood_bounds(
                loglik, logs, np.arange(3), theta, covariance, z, concave=True
            )
        )
        method = "adjusted likelihood"
        if len(loglik.ends) == 1:
            free, tails = len(self._history.shares[0]), np.array([1 - level, 1 + level]) / 2
            bounds[:, 0] = special.gammaincinv(free, tails) / -loglik.log_ages
            method += ", exact for the shape"
        estimates = [*self.params.values(), 1 / self.intensity(loglik.top)]
        table = {"estimate": estimates, "lower": bounds[0], "upper": bounds[1]}
        return with_method(
            pd.DataFrame(table, pd.Index([*self.params, "mtbf"], name="parameter")), method, level
        )

    @np.errstate(all="ignore")
    def forecast(self, horizon: Any, *, level: float = 0.95) -> pd.DataFrame:
        """The fleet's failures while each machine runs `horizon` more, if the trend goes on.

        The bounds are for the count itself: they cover chance and the fit's uncertainty. At a given
        shape the count is negative binomial, and shapes are weighted by their likelihood.
        """
        level, loglik = fraction(level, "level"), Likelihood(self._history)
        theta, n = loglik.best_at(loglik.best_shape()), loglik.failures
        error = np.sqrt(profile.covariance(loglik, theta)[1, 1])
        shapes = np.exp(theta[1] + error * np.linspace(-8, 5, 131))
        weights, seen = special.softmax(loglik(loglik.best_at(shapes))), loglik.exposure(shapes)
        horizons, ends, rows = durations(horizon, "horizon"), self._history.end, []
        for ahead in horizons:
            unused = (ends == 0).sum() * (ahead / loglik.top) ** shapes
            past_share = seen / (loglik.exposure(shapes, ahead) + unused)
            low, high = np.full(2, -1.0), np.full(2, 2.0**52)
            while (high - low > 1).any():  # the least counts that reach the two tail probabilities
                middle = np.ceil((low + high) / 2)
                covered = special.betainc(n, middle[:, None] + 1, past_share) @ weights
                reached = covered >= np.array([1 - level, 1 + level]) / 2
                low, high = np.where(reached, low, middle), np.where(reached, middle, high)
            expected = (self.expected(ends + ahead) - self.expected(ends)).sum()
            rows.append([expected, *np.where(high < 2.0**52, high, np.inf)])
        table = pd.DataFrame(
            rows, pd.Index(horizons, name="horizon"), ["estimate", "lower", "upper"]
        )
        return with_method(table, "prediction", level)


def fit_power_law(
    times: Any, end: Any = None, system: Any = None, *, correct_bias: bool = False
) -> PowerLaw:
    """Fit by maximum likelihood; for one machine observed to T, shape = n / Σ ln(T/t).

    The arguments are those of `trend_test`. A fleet is taken to share one process.
    `correct_bias` gives the unbiased shape, which exists where all machines share one end.

    >>> round(fit_power_law([600, 800, 900, 950], end=1000).params["shape"], 3)
    4.491
    """
    record = history(times, end, system)
    loglik, method = Likelihood(record), "maximum likelihood"
    if -loglik.log_ages <= TIED * loglik.failures:
        raise FitError(
            "No failure lies before the end of observation, so the shape has no finite estimate: "
            "give end, or use relia.mtbf for a constant rate."
        )
    if loglik.failures < 4:
        warn("Fewer than four failures are weak evidence for a power law: rely on the intervals.")
    shape = loglik.best_shape()
    if correct_bias:
        if len(loglik.ends) > 1 or len(record.shares[0]) < 2:
            raise FitError(
                "An unbiased shape needs one common end and two failures before it: "
                "drop correct_bias."
            )
        shape, method = (
            (len(record.shares[0]) - 1) / -loglik.log_ages,
            f"{method}, shape corrected for bias",
        )
    theta = loglik.best_at(shape)
    params = {"shape": float(shape), "scale": float(loglik.top * np.exp(-theta[0] / shape))}
    return PowerLaw(params, float(loglik(theta)), method, record)
