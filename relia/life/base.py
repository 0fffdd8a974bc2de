"""What every life distribution can do, given its log reliability and log density."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import expit

from relia.checks import Array, Seed, floats, number, require
from relia.errors import DataError, FitError

# A tanh-sinh rule on (0, 1). It crowds its nodes at the ends, where reliability curves bend.
_STEPS = np.linspace(-3, 3, 37)
_NODES = expit(np.pi * np.sinh(_STEPS))
_WEIGHTS = np.cosh(_STEPS) * _NODES * (1 - _NODES)
_PANEL_HAZARDS = np.r_[np.geomspace(1e-14, 0.01, 13), np.geomspace(0.02, 40, 36)]


def _evaluate(formula: Callable[[Array], Any], values: Any, name: str = "t") -> Any:
    array = floats(values, name)
    require(~np.isnan(array), values, name, "give a number")
    with np.errstate(all="ignore"):
        return np.asarray(formula(array))[()]


def _probabilities(p: Any) -> Array:
    array = floats(p, "p")
    require((array >= 0) & (array <= 1), p, "p", "give a probability, as 0.1 for 10 %")
    return array


class Distribution:
    """An immutable life distribution with scipy's method names.

    A subclass gives `_logsf` and `_logpdf`; `_age_at` and `_mean` have numerical defaults.
    The underscored formulas check nothing, and broadcast over arrays of parameters.
    """

    @classmethod
    def _unchecked(cls, **parameters: Any) -> Self:
        """Many distributions in one object, for the optimiser and for simulation."""
        dist = object.__new__(cls)
        dist.__dict__.update(parameters)
        return dist

    def _logsf(self, t: Array) -> Array:
        raise NotImplementedError

    def _logpdf(self, t: Array) -> Array:
        raise NotImplementedError

    def _age_at(self, cumulative_hazard: Array) -> Array:
        """Bisect on the bits of a float: 64 steps are exact in any time unit."""
        below = self._logsf(np.zeros(np.shape(cumulative_hazard))) < -cumulative_hazard
        sign = np.where(below, -1.0, 1.0)
        low = np.zeros(sign.shape, np.int64)
        high = np.full(sign.shape, np.inf).view(np.int64)
        for _ in range(64):
            middle = np.asarray(low + (high - low) // 2)
            reached = ~(self._logsf(sign * middle.view(float)) >= -cumulative_hazard) ^ below
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        age = sign * np.where(below, high, low).view(float)
        return np.where(np.abs(age) > 1e300, sign * np.inf, age)

    def _mean(self) -> Any:
        """The area under R(t), in panels between quantiles, plus a power-law tail."""
        axes = (1,) * np.ndim(self._logsf(np.float64(1)))  # type: ignore[arg-type]
        edges = self._age_at(_PANEL_HAZARDS.reshape(-1, *axes))
        width, last = np.diff(edges, axis=0), edges[-1]
        heights = np.exp(self._logsf(edges[:-1] + width * _NODES.reshape(-1, 1, *axes)))
        area = (width * np.tensordot(_WEIGHTS / _WEIGHTS.sum(), heights, 1)).sum(axis=0)
        power = last * np.exp(self._logpdf(last) - self._logsf(last))
        tail = np.where(power > 1 + 1e-9, last * np.exp(self._logsf(last)) / (power - 1), np.inf)
        return edges[0] + area + np.where(np.isnan(power), 0, tail)

    def sf(self, t: Any) -> Any:
        """Reliability R(t): the probability of outliving t."""
        return _evaluate(lambda t: np.exp(self._logsf(t)), t)

    def cdf(self, t: Any) -> Any:
        """F(t) = 1 − R(t): the probability of failing by t."""
        return _evaluate(lambda t: 0.0 - np.expm1(self._logsf(t)), t)

    def pdf(self, t: Any) -> Any:
        """The density f(t) = dF/dt."""
        return _evaluate(lambda t: np.where(np.isinf(t), 0, np.exp(self._logpdf(t))), t)

    def hazard(self, t: Any) -> Any:
        """f(t) / R(t): the failure rate among units that have reached t."""
        return _evaluate(lambda t: np.exp(self._logpdf(t) - self._logsf(t)), t)

    def cumulative_hazard(self, t: Any) -> Any:
        """H(t) = −ln R(t)."""
        return _evaluate(lambda t: 0.0 - self._logsf(t), t)

    def ppf(self, p: Any) -> Any:
        """The age by which the fraction p has failed."""
        return _evaluate(lambda p: self._age_at(-np.log1p(-p)), _probabilities(p))

    def isf(self, p: Any) -> Any:
        """The age that the fraction p outlives."""
        return _evaluate(lambda p: self._age_at(0.0 - np.log(p)), _probabilities(p))

    def mean(self) -> float:
        """Mean life, ∫ R(t) dt."""
        with np.errstate(all="ignore"):
            return float(self._mean())

    def rvs(self, size: Any = None, *, rng: Seed = None, random_state: Seed = None) -> Any:
        """Random lives. `random_state` is scipy's name for `rng`."""
        generator = np.random.default_rng(random_state if rng is None else rng)
        return _evaluate(self._age_at, generator.standard_exponential(size))

    def remaining(self, age: float) -> "Distribution":
        """The life left to a unit that works at `age`: R(age + t) / R(age).

        >>> from relia import Exponential
        >>> round(Exponential(rate=0.01).remaining(500).mean(), 6)
        100.0
        """
        if number(age, "age") < 0 or np.isinf(self.cumulative_hazard(age)):
            raise DataError(f"age is {age}: give an age from 0 up that some units reach.")
        return Remaining(self, float(age))


@dataclass(frozen=True)
class Remaining(Distribution):
    """The life left after `age`."""

    dist: Distribution
    age: Any

    def _logsf(self, t: Array) -> Array:
        return self.dist._logsf(self.age + np.maximum(t, 0)) - self.dist._logsf(self.age)

    def _logpdf(self, t: Array) -> Array:
        return np.where(t < 0, -np.inf, self.dist._logpdf(self.age + t)) - self.dist._logsf(
            self.age
        )

    def _age_at(self, cumulative_hazard: Array) -> Array:
        age = self.dist._age_at(cumulative_hazard - self.dist._logsf(self.age))
        return np.maximum(age - self.age, 0)


@dataclass(frozen=True, repr=False)
class FromScipy(Distribution):
    """A frozen scipy distribution behind relia's interface."""

    frozen: Any

    def _logsf(self, t: Array) -> Array:
        return self.frozen.logsf(t)

    def _logpdf(self, t: Array) -> Array:
        return self.frozen.logpdf(t)

    def _age_at(self, cumulative_hazard: Array) -> Array:
        early = self.frozen.ppf(-np.expm1(-cumulative_hazard))
        return np.where(cumulative_hazard < 1, early, self.frozen.isf(np.exp(-cumulative_hazard)))

    def _mean(self) -> Any:
        return self.frozen.mean()

    def __repr__(self) -> str:
        return f"scipy {getattr(getattr(self.frozen, 'dist', None), 'name', 'distribution')}"


def as_distribution(life: Any) -> Distribution:
    """Accept a distribution, a fit or a frozen scipy distribution."""
    if isinstance(life, Distribution):
        return life
    if isinstance(getattr(life, "dist", None), Distribution):
        if getattr(life.dist, "scale", 1) == np.inf:
            raise FitError(
                "This fit has no failures, so it bounds the life but does not estimate it: "
                "build a relia.Weibull from the lower bound in fit.interval(side='lower')."
            )
        return life.dist
    if all(hasattr(life, name) for name in ("logsf", "logpdf", "isf", "kwds")):
        if np.ndim(life.median()) or np.isnan(life.median()):
            raise DataError("The scipy distribution has invalid parameters: give one valid set.")
        return FromScipy(life)
    raise DataError(
        f"A {type(life).__name__} is not a life distribution: give one such as "
        "relia.Weibull(shape=2, scale=1000), a fit, or a frozen continuous scipy distribution."
    )
