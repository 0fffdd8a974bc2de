"""MTBF, MTTR and availability with intervals, for a failure rate that holds steady."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relia.checks import Array, choice, durations, fraction, number, positive, require
from relia.display import Result, Summary
from relia.errors import FitError, warn
from relia.repairable.repair_mean import DRAWS, plausible_means, quantile


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    name: str
    estimate: float
    lower: float
    upper: float
    level: float
    method: str

    def summary(self) -> Summary:
        values = {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        return f"{self.name}, {100 * self.level:g} % {self.method} interval", values


def _events(failures: int, terminated: str) -> tuple[float, float]:
    """The failures to count for the optimistic bound, and for the cautious one."""
    whole = number(failures, "failures") >= 0 and failures % 1 == 0
    require(whole, failures, "failures", "give a whole number, 0 or more")
    by_time = choice(terminated, ("time", "failure"), "terminated") == "time"
    require(by_time or failures > 0, terminated, "terminated", "with no failures, use 'time'")
    return float(failures), float(failures + by_time)


def mtbf(
    operating_time: float, failures: int, *, level: float = 0.95, terminated: str = "time"
) -> Estimate:
    """T / r, between 2T / χ²(2r + 2) and 2T / χ²(2r). With no failures only the lower is finite.

    If observation was `terminated` by a "failure", both bounds use 2r degrees of freedom.

    >>> round(mtbf(3000, 0, level=0.90).lower)
    1001
    """
    time, tail = positive(operating_time, "operating_time"), (1 - fraction(level, "level")) / 2
    few, many = _events(failures, terminated)
    lower = time / float(special.gammaincinv(many, 1 - tail))
    upper = time / float(special.gammaincinv(few, tail)) if few else math.inf
    return Estimate("MTBF", time / few if few else math.inf, lower, upper, level, "chi-square")


def mttr(repair_times: ArrayLike, *, level: float = 0.95) -> Estimate:
    """The mean repair time, with an interval that allows for a long tail.

    >>> mttr([4, 8, 12]).estimate
    8.0
    """
    times, tail = durations(repair_times, "repair_times"), (1 - fraction(level, "level")) / 2
    if not len(times):
        raise FitError(
            "With no repairs there is no MTTR: give availability an assumed_mttr instead."
        )
    (means, method), mean = plausible_means(times), float(times.mean())
    lower, upper = quantile(means, tail), quantile(means, 1 - tail)
    return Estimate("MTTR", mean, min(lower, mean), max(upper, mean), level, method)


@lru_cache(100)
def _plausible_counts(events: float) -> Array:
    """The numbers of failures to expect that a count allows."""
    return np.random.default_rng(1).gamma(events, size=DRAWS)


def availability(
    operating_time: float,
    repair_times: ArrayLike,
    *,
    failures: int | None = None,
    level: float = 0.95,
    terminated: str = "time",
    assumed_mttr: float | None = None,
) -> Estimate:
    """MTBF / (MTBF + MTTR), with an interval that carries the doubt in both.

    Give `failures` if some have no repair time on record. With no repairs at all, only an
    `assumed_mttr` can bound the availability from below.

    >>> round(availability(976, [4, 8, 12]).estimate, 3)
    0.976
    """
    times, tail = durations(repair_times, "repair_times"), (1 - fraction(level, "level")) / 2
    count = len(times) if failures is None else failures
    up = mtbf(operating_time, count, level=level, terminated=terminated)
    if assumed_mttr is not None:
        repair = positive(assumed_mttr, "assumed_mttr")
        best, low, high = (1 / (1 + repair / time) for time in (up.estimate, up.lower, up.upper))
        return Estimate("Availability", best, low, high, level, "chi-square")
    if not len(times):
        if count:
            raise FitError("There are failures but no repair times: give them, or assumed_mttr.")
        warn("With no repairs seen, availability has no lower bound above 0: give assumed_mttr.")
        return Estimate("Availability", 1.0, 0.0, 1.0, level, "F")
    require(count > 0, count, "failures", "there are repairs, so count their failures")
    few, many = _events(count, terminated)
    means, method = plausible_means(times)
    estimate = 1 / (1 + few * times.mean() / operating_time)

    def share(events: float, p: float) -> float:
        down = _plausible_counts(events) * means
        return float(1 / (1 + quantile(down, p) / operating_time))

    lower, upper = min(share(many, 1 - tail), estimate), max(share(few, tail), estimate)
    return Estimate("Availability", float(estimate), lower, upper, level, method)
