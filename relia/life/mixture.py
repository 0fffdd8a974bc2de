"""A population made of several kinds of unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from relia.checks import Array, durations
from relia.display import figure
from relia.errors import DataError
from relia.life.base import Distribution, as_distribution


@dataclass(frozen=True, init=False, repr=False)
class Mixture(Distribution):
    """R(t) = Σ weight · R_component(t): each unit belongs to one component from birth.

    Where every unit is exposed to all the causes, use `fit_competing_risks` or `series`.

    >>> from relia import Exponential, Normal
    >>> Mixture([Exponential(rate=0.01), Normal(mu=900, sigma=50)], [0.25, 0.75]).mean()
    700.0
    """

    components: tuple[Distribution, ...]
    weights: tuple[Any, ...]

    def __init__(self, components: Sequence[Any], weights: Any) -> None:
        shares = durations(weights, "weights", length=len(components))
        if abs(shares.sum() - 1) > 1e-6 or not shares.all():
            raise DataError(f"weights are {shares}: give shares above 0 that add up to 1.")
        object.__setattr__(self, "components", tuple(map(as_distribution, components)))
        object.__setattr__(self, "weights", tuple((shares / shares.sum()).tolist()))

    def _parts(self) -> list[tuple[Any, Distribution]]:
        return list(zip(self.weights, self.components, strict=True))

    def _logsf(self, t: Array) -> Array:
        logs = [(weight, part._logsf(t)) for weight, part in self._parts()]
        # Summing F keeps the early tail exact, and summing R the late one.
        failed = sum(-weight * np.expm1(log) for weight, log in logs)
        late = reduce(np.logaddexp, (np.log(weight) + log for weight, log in logs))
        return np.where(failed < 0.5, np.log1p(-failed), late)

    def _logpdf(self, t: Array) -> Array:
        return reduce(np.logaddexp, (np.log(w) + part._logpdf(t) for w, part in self._parts()))

    def _mean(self) -> Any:
        return sum(weight * part._mean() for weight, part in self._parts())

    def __repr__(self) -> str:
        return " + ".join(f"{figure(weight)} × {part!r}" for weight, part in self._parts())
