"""A fitted distribution, and the questions it answers with intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from relia.checks import Array, Seed, choice, column, durations, fraction, require
from relia.display import Result, with_method
from relia.errors import DataError
from relia.life.base import Distribution, Remaining
from relia.life.chi_square import fitted_chi_square
from relia.life.data import LifeData
from relia.life.estimation import estimate
from relia.life.families import FAMILIES, Family
from relia.life.goodness import GoodnessOfFit, distance_test
from relia.life.intervals import Evidence
from relia.life.likelihood import Rows
from relia.life.optimise import Objective

ESTIMATORS = {
    "mle": "maximum likelihood",
    "rry": "rank regression of y on x",
    "rrx": "rank regression of x on y",
}
# Each link stretches a quantity over the whole number line, so no bound leaves its range.
LINKS: dict[str, tuple[Any, Any]] = {
    "identity": (np.positive, np.positive),
    "log": (np.log, np.exp),
    "logit": (special.logit, special.expit),
}
RESAMPLES = 20_000


@dataclass(frozen=True)
class Request:
    """The options that every table of intervals takes."""

    level: float
    method: str
    side: str
    resamples: int | None
    rng: Seed

    @property
    def two_sided_level(self) -> float:
        level = fraction(self.level, "level")
        if choice(self.side, ("both", "lower", "upper"), "side") == "both":
            return level
        require(level > 0.5, level, "level", "a one-sided bound needs a level above 0.5")
        return 2 * level - 1


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Result):
    """What `relia.fit` returns.

    Each table has the columns estimate, lower and upper, and names its method in its corner and
    in ``attrs["method"]``. `side` may be "lower" or "upper" for a one-sided bound. With `age`,
    the answer is for the life left to a unit that works at that age.
    """

    life: LifeData
    method: str
    loglik: float
    _family: Family
    _theta: Any
    _given_evidence: Evidence | None = None

    @cached_property
    def _evidence(self) -> Evidence:
        made = self._given_evidence
        return made or Evidence(
            self._family, np.array(self._theta), Rows.of(self.life), self.method
        )

    @property
    def name(self) -> str:
        """The family's name, as given to `fit`."""
        return self._family.name

    @property
    def dist(self) -> Distribution:
        """The fitted distribution."""
        return self._family.dist(self._theta)

    @property
    def params(self) -> dict[str, float]:
        """The estimates, by name."""
        values = map(float, self._family.values(self._theta))
        return dict(zip(self._family.parameters, values, strict=True))

    @property
    def aic(self) -> float:
        """2k − 2 · loglik, for k estimated parameters. Lower is better."""
        return 2 * self._family.size - 2 * self.loglik

    @property
    def aicc(self) -> float:
        """AIC + 2k(k + 1) / (n − k − 1), its small-sample form, for n units."""
        k, n = self._family.size, self.life.units
        return self.aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else np.inf

    def _summary(self) -> tuple[str, dict[str, Any]]:
        how = ESTIMATORS[self.method]
        if hasattr(self._family, "shape"):
            how += ", shape given"
        elif self._given_evidence and not np.array_equal(self._theta, self._given_evidence.theta):
            how += ", shape corrected for bias"
        counts = {"failures": self.life.failures, "suspensions": self.life.suspensions}
        return f"{self.name} by {how}", {**self.params, "loglik": f"{self.loglik:.3f}", **counts}

    def _bounds(self, quantity: Objective, size: int, request: Request) -> tuple[Array, str]:
        level, evidence = request.two_sided_level, self._evidence
        method, resamples = evidence.choose(request.method), request.resamples
        if resamples is None:
            cheap = self._family.location_scale and evidence.rows.failure_censored
            resamples = RESAMPLES if cheap and self.life.failures <= 500 else RESAMPLES // 10
        return evidence.bounds(quantity, size, method, level, resamples, request.rng), method

    @np.errstate(all="ignore")
    def _table(
        self,
        index: pd.Index,
        quantity: Objective,
        back: Callable[[Array], Array],
        request: Request,
        found: tuple[Array, str] | None = None,
    ) -> pd.DataFrame:
        if not len(index):
            raise DataError(f"No {index.name} was given: give one or several.")
        bounds, method = found or self._bounds(quantity, len(index), request)
        centre = quantity(np.array(self._theta)[:, None, None], np.arange(len(index)))[0]
        lower, upper = np.sort([back(bound) for bound in bounds], axis=0)
        least, most = np.sort([back(np.full(len(index), end)) for end in (-np.inf, np.inf)], axis=0)
        table = {
            "estimate": back(centre),
            "lower": np.where((request.side == "upper") & (lower < upper), least, lower),
            "upper": np.where((request.side == "lower") & (lower < upper), most, upper),
        }
        result = with_method(pd.DataFrame(table, index), method, request.level)
        if request.side != "both":
            result.columns.name += ", one-sided"
        return result

    def _left_at(self, age: float) -> Callable[[Array], Distribution]:
        self.dist.remaining(age)  # checks the age
        family = self._family
        return lambda theta: Remaining(family.dist(theta), age) if age else family.dist(theta)

    @property
    def _age_link(self) -> str:
        parts = getattr(self._family, "parts", [self._family])
        return "identity" if any(part.name == "normal" for part in parts) else "log"

    def _parameters(self, theta: Array, which: Any) -> Array:
        pairs = zip(self._family.links(), self._family.values(theta), strict=True)
        linked = np.broadcast_arrays(*(LINKS[link][0](value) for link, value in pairs))
        return np.choose(which, linked)

    def interval(
        self,
        level: float = 0.95,
        *,
        method: str = "auto",
        side: str = "both",
        resamples: int | None = None,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """Confidence intervals for the parameters."""
        links = self._family.links()

        def back(values: Array) -> Array:
            return np.array([LINKS[link][1](v) for link, v in zip(links, values, strict=True)])

        index = pd.Index(self._family.parameters, name="parameter")
        request = Request(level, method, side, resamples, rng)
        table = self._table(index, self._parameters, back, request)
        if hasattr(self._family, "ceiling"):
            table.loc["location"] = table.loc["location"].clip(0, self._evidence.rows.latest.min())
        if self.name == "truncated_normal" and table.attrs["method"] in ("likelihood", "adjusted"):
            # The exponential is this family's limit as mu falls and sigma grows without end.
            limit, rows = FAMILIES["exponential"], self._evidence.rows
            best = limit.loglik(estimate(limit, rows, "mle", limit.start(rows))[:, 0], rows)
            z = self._evidence.cutoff(table.attrs["method"], request.two_sided_level)
            if 2 * (self.loglik - best) < z**2:
                table.loc["mu", "lower"], table.loc["sigma", "upper"] = -np.inf, np.inf
        return table

    def _plausible(self, resamples: int, rng: Seed) -> Distribution:
        """Distributions that the data allows, in proportion to their confidence, as one object."""
        theta = self._evidence.plausible(resamples, rng)
        return self._family.dist(theta[:, np.arange(resamples) % theta.shape[1]])

    def _quantiles(self, hazard: Array, age: float) -> Objective:
        left, link = self._left_at(age), LINKS["log" if age else self._age_link][0]
        return lambda theta, which: link(left(theta)._age_at(hazard[which]))

    def quantile(
        self,
        p: Any,
        *,
        age: float = 0,
        level: float = 0.95,
        method: str = "auto",
        side: str = "both",
        resamples: int | None = None,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """The age by which the fraction p has failed: 0.10 gives the B10 life."""
        shares = column(p, "p")
        require((shares > 0) & (shares < 1), p, "p", "give a fraction, as 0.1 for the B10 life")
        link = "log" if age else self._age_link
        return self._table(
            pd.Index(shares, name="probability"),
            self._quantiles(-np.log1p(-shares), age),
            LINKS[link][1],
            Request(level, method, side, resamples, rng),
        )

    def reliability(
        self,
        t: Any,
        *,
        age: float = 0,
        level: float = 0.95,
        method: str = "auto",
        side: str = "both",
        resamples: int | None = None,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """The probability of running for t without failure."""
        times, left, family = durations(t, "t"), self._left_at(age), self._family
        request, found = Request(level, method, side, resamples, rng), None

        def height(theta: Array, which: Any) -> Array:
            return family.to_paper(0.0 - left(theta)._logsf(times[which]))

        if hasattr(family, "ceiling") and method != "bootstrap":
            # Before the location R(t) is flat in theta, so read its bounds off the quantiles'.
            grid = np.linspace(np.log(1e-7), np.log(40), 60)
            ages, used = self._bounds(self._quantiles(np.exp(grid), age), len(grid), request)
            early = np.maximum.accumulate(np.exp(ages[0]))
            late = np.minimum.accumulate(np.exp(np.minimum(ages[1][::-1], 700)))[::-1]
            low, high = (
                np.interp(times, late, grid, -np.inf),
                np.interp(times, early, grid, right=np.inf),
            )
            found = np.array([low, np.where(times > 0, high, -np.inf)]), used
        index = pd.Index(times, name="time")
        return self._table(index, height, lambda z: np.exp(-family.from_paper(z)), request, found)

    def mean_life(
        self,
        *,
        age: float = 0,
        level: float = 0.95,
        method: str = "auto",
        side: str = "both",
        resamples: int | None = None,
        rng: Seed = 0,
    ) -> pd.DataFrame:
        """The mean life, or with `age` the mean life left."""
        left, link = self._left_at(age), "log" if age else self._age_link

        def mean(theta: Array, which: Any) -> Array:
            values = np.where(np.isposinf(theta[0]), np.inf, left(theta)._mean())
            return LINKS[link][0](values) + np.zeros(len(which))

        request = Request(level, method, side, resamples, rng)
        table = self._table(pd.Index(["mean life"]), mean, LINKS[link][1], request)
        if self.name == "loglogistic" and table.attrs["method"] not in ("pivotal", "bootstrap"):
            # The mean is infinite from sigma = 1 up, which no smooth search can cross.
            sigma = self.interval(level, method=method, side=side).loc["sigma"]
            if sigma["upper"] >= 1:
                table["upper"] = np.inf
            if sigma["lower"] < 1 <= sigma["estimate"]:
                median = self.quantile(0.5, age=age, level=level, method=method, side=side)
                table["lower"] = median["lower"].iloc[0] / 2  # no mean is below half the median
        return table

    def goodness_of_fit(
        self, test: str = "ad", *, resamples: int = 2000, rng: Seed = 0
    ) -> GoodnessOfFit:
        """Test the fit by Anderson-Darling ("ad"), Kolmogorov-Smirnov ("ks") or χ² ("chi2").

        The p-value allows for the fitted parameters. A small one speaks against the family.
        """
        if choice(test, ("ad", "ks", "chi2"), "test") == "chi2":
            return fitted_chi_square(self._evidence)
        return distance_test(self._evidence, test, resamples, rng)
