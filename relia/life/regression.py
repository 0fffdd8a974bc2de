"""Life as a function of conditions: the accelerated failure time model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from relia.checks import Array, Seed, check_same_index, choice, column, number, require
from relia.display import Result
from relia.errors import DataError, warn
from relia.life import profile
from relia.life.base import Distribution
from relia.life.data import as_life
from relia.life.families import FAMILIES, Family
from relia.life.fitting import fit_family
from relia.life.likelihood import Rows
from relia.life.optimise import maximise
from relia.life.result import Fit


@dataclass(frozen=True)
class Conditional(Family):
    """theta is (location at the centre, a slope for each standardised covariate, ln spread)."""

    at: tuple[float, ...] = ()

    def dist(self, theta: Any, covariates: Any = None) -> Distribution:
        x = self.at if covariates is None else covariates
        location = theta[0] + sum(b * value for b, value in zip(theta[1:-1], x, strict=True))
        return super().dist((location, theta[-1]))

    def start(self, rows: Rows) -> Array:
        return np.insert(super().start(rows), 1, np.zeros(self.size - 2))


@dataclass(frozen=True)
class Coefficients(Conditional):
    """The same model, reporting its coefficients in the covariates' own units."""

    centre: tuple[float, ...] = ()
    spread: tuple[float, ...] = ()

    def values(self, theta: Any) -> list[Any]:
        slopes = [b / spread for b, spread in zip(theta[1:-1], self.spread, strict=True)]
        intercept = theta[0] - sum(b * x for b, x in zip(slopes, self.centre, strict=True))
        return [intercept, *slopes, getattr(self.dist(theta), self.parameters[-1])]

    def links(self) -> list[str]:
        return ["identity"] * (self.size - 1) + ["log"]


@dataclass(frozen=True, repr=False, eq=False)
class Regression(Result):
    """What `fit_regression` returns. `at` gives the fit for particular conditions."""

    _fit: Fit
    _ranges: dict[str, tuple[float, float]]

    @property
    def params(self) -> dict[str, float]:
        """The intercept, a coefficient for each covariate, and the shape or sigma."""
        return self._fit.params

    @property
    def loglik(self) -> float:
        return self._fit.loglik

    @property
    def aic(self) -> float:
        return self._fit.aic

    def interval(
        self,
        level: float = 0.95,
        *,
        method: str = "auto",
        side: str = "both",
        resamples: int | None = None,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """Confidence intervals for the parameters, as for a plain fit."""
        return self._fit.interval(level, method=method, side=side, resamples=resamples, rng=rng)

    @np.errstate(all="ignore")
    def coefficients(self) -> pd.DataFrame:
        """Each covariate's coefficient, its standard error, and the p-value of dropping it.

        The test is the likelihood ratio, with the small-sample cut-off of the default intervals.
        """
        fit, evidence = self._fit, self._fit._evidence
        which, loglik = (
            np.arange(1, len(self._ranges) + 1),
            evidence.family.objective(evidence.rows),
        )
        errors = profile.standard_errors(
            fit._parameters, which, evidence.theta, evidence.covariance
        )
        losses = []
        for i in which:

            def without(theta: Array, problems: Any, i: Any = i) -> Array:
                return loglik(np.insert(theta, i, 0, axis=0), problems)

            best = maximise(without, np.delete(evidence.theta, i)[:, None])[0]
            losses.append(max(fit.loglik - without(best[:, None], [0])[0, 0], 0))
        n = fit.life.units
        freedom = max(n - len(evidence.theta) + 1, 1)
        pvalues = 2 * special.stdtr(freedom, -np.sqrt(freedom * np.expm1(2 * np.array(losses) / n)))
        estimates = [self.params[name] for name in self._ranges]
        table = {"estimate": estimates, "standard_error": errors, "pvalue": pvalues}
        return pd.DataFrame(table, pd.Index(self._ranges, name="covariate"))

    def at(self, values: Mapping[str, float] | None = None, /, **named: float) -> Fit:
        """The fit at given values, as ``at(sand=60)``, with the whole model's uncertainty."""
        given = {**dict(values if values is not None else {}), **named}
        if set(given) != set(self._ranges):
            raise DataError(
                f"at() got {list(given)}: give a value for each of {list(self._ranges)}."
            )
        for name, (low, high) in self._ranges.items():
            if not low <= number(given[name], name) <= high:
                warn(
                    f"{name} = {given[name]:g} is outside the data, {low:g} to {high:g}: "
                    "an extrapolation."
                )
        family: Any = self._fit._family
        x = (
            np.array([given[name] for name in self._ranges], float) - family.centre
        ) / family.spread
        plain = {**vars(FAMILIES[family.name]), "size": family.size}
        asked = Conditional(**plain, at=tuple(x))
        return replace(
            self._fit, _family=asked, _given_evidence=replace(self._fit._evidence, family=asked)
        )

    def _summary(self) -> tuple[str, dict[str, Any]]:
        return f"{self._fit.name} regression by maximum likelihood", self._fit._summary()[1]


def fit_regression(life: Any, covariates: Any, dist: str = "weibull") -> Regression:
    """ln(scale), or mu, = intercept + Σ coefficient · covariate, with one shape or sigma for all.

    `covariates` is a DataFrame, a named Series or a dict of columns, a row for each row of `life`.
    Code a category as columns of 0 and 1 with ``pd.get_dummies(column, drop_first=True)``.

    >>> model = fit_regression([90, 110, 100, 45, 55, 50], {"load": [1, 1, 1, 2, 2, 2]})
    >>> round(model.params["load"], 3)  # a unit of load halves the life: ln 0.5
    -0.693
    """
    base = FAMILIES[choice(dist, ("weibull", "lognormal", "loglogistic"), "dist")]
    check_same_index(life, covariates)
    life, last = as_life(life), "shape" if dist == "weibull" else "sigma"
    if isinstance(covariates, pd.Series):
        covariates = covariates.to_frame("x" if covariates.name is None else covariates.name)
    if not hasattr(covariates, "items") or not len(columns := list(covariates.items())):
        raise DataError("covariates needs named columns: give a DataFrame or {'name': values}.")
    names = [str(name) for name, _ in columns]
    if len({*names, "intercept", last}) < len(names) + 2:
        raise DataError(f"Covariates {names} need distinct names other than intercept and {last}.")
    x = np.array([column(values, str(name), length=len(life.time)) for name, values in columns])
    for (name, values), numbers in zip(columns, x, strict=True):
        require(np.isfinite(numbers), values, str(name), "fill it in or leave the row out")

    seen = x[:, life.count > 0]
    low, high = seen.min(axis=1), seen.max(axis=1)
    centre, spread = (low + high) / 2, np.where(high > low, high - low, 1)
    rows = Rows.of(life, (x - centre[:, None]) / spread[:, None])
    design = np.vstack([np.ones(seen.shape[1]), (seen - centre[:, None]) / spread[:, None]])
    if np.linalg.matrix_rank(design) < len(design):
        raise DataError(f"One of {names} is constant or follows from the others: leave it out.")
    fields = {**vars(base), "parameters": ("intercept", *names, last), "size": len(names) + 2}
    family = Coefficients(
        **fields, at=(0.0,) * len(names), centre=tuple(centre), spread=tuple(spread)
    )
    ranges = dict(zip(names, zip(low, high, strict=True), strict=True))
    return Regression(fit_family(family, life, rows), ranges)
