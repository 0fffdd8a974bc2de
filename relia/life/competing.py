"""Several failure modes at work on the same units."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from relia.checks import Array, Seed, check_same_index, labels
from relia.display import Result, with_method
from relia.errors import DataError, FitError
from relia.life.base import Distribution
from relia.life.data import LifeData, as_life
from relia.life.fitting import fit
from relia.life.result import Fit


@dataclass(frozen=True)
class FirstFailure(Distribution):
    """The shortest of independent lives: reliabilities multiply and hazards add."""

    modes: tuple[Distribution, ...]

    def _logsf(self, t: Array) -> Array:
        return reduce(np.add, (mode._logsf(t) for mode in self.modes))

    def _logpdf(self, t: Array) -> Array:
        log_hazard = reduce(np.logaddexp, (m._logpdf(t) - m._logsf(t) for m in self.modes))
        logsf = self._logsf(t)
        return np.where(np.isinf(logsf), -np.inf, log_hazard + logsf)


@dataclass(frozen=True, repr=False, eq=False)
class CompetingRisks(Result):
    """A fit for each mode in `fits`, and in `dist` the life with all of them at work."""

    fits: dict[Any, Fit]

    @property
    def dist(self) -> Distribution:
        return FirstFailure(tuple(result.dist for result in self.fits.values()))

    @property
    def loglik(self) -> float:
        return sum(result.loglik for result in self.fits.values())

    def _plausible(self, resamples: int, rng: Seed) -> Distribution:
        generator = np.random.default_rng(rng)
        return FirstFailure(tuple(f._plausible(resamples, generator) for f in self.fits.values()))

    def shares(self) -> pd.DataFrame:
        """The probability that each mode is the one that ends a life."""
        dist = self.dist
        ages = dist.ppf((np.arange(2000) + 0.5) / 2000)
        hazards = np.array([result.dist.hazard(ages) for result in self.fits.values()])
        shares = (hazards / hazards.sum(axis=0)).mean(axis=1)
        table = pd.DataFrame({"share": shares}, pd.Index(self.fits, name="mode"))
        return with_method(table, "competing risks")

    def _summary(self) -> tuple[str, dict[str, Any]]:
        modes = {
            str(mode): f"{f.dist!r} from {f.life.failures} failures"
            for mode, f in self.fits.items()
        }
        return "competing risks by maximum likelihood", modes


def fit_competing_risks(
    life: Any, mode: Any, dist: str | Mapping[Any, str] = "weibull"
) -> CompetingRisks:
    """Fit each mode, with failures from the other modes as suspensions. Modes are independent.

    `mode` names the cause in each failed row; `dist` is one family for all, or one for each.

    >>> causes = ["tear", "wear", "tear", "wear", "tear", "wear"]
    >>> risks = fit_competing_risks([10, 50, 20, 60, 70, 90], causes, "exponential")
    >>> risks.fits["tear"].dist
    Exponential(rate=0.01)
    """
    check_same_index(life, mode)
    life = as_life(life)
    modes = labels(mode, "mode", length=len(life.time), needed=life.failed)
    if life.has_intervals:
        raise DataError(
            "A failure somewhere in an interval does not say how long the other modes were "
            "survived: give exact times, or fit one distribution to all failures."
        )
    names = sorted(set(modes[life.failed & (life.count > 0)]), key=str)
    if not names:
        raise FitError(
            "There are no failures, so no mode to fit: see fit(life, shape=...) for a bound."
        )
    families = dict.fromkeys(names, dist) if isinstance(dist, str) else dist
    if set(families) != set(names):
        raise DataError(
            f"dist names the modes {list(families)}, but the data has {names}: match them."
        )
    fits = {}
    for name in names:
        alone = LifeData(
            life.time, life.failed & (modes == name), entry=life.entry, count=life.count
        )
        try:
            fits[name] = fit(alone, families[name])
        except FitError as error:
            raise FitError(
                f"Mode {name!r}: {error} Or give this mode 'exponential' in dist."
            ) from None
    return CompetingRisks(fits)
