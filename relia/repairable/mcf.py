"""The mean cumulative function: failures per machine by age, with no model assumed."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from relia.checks import fraction
from relia.display import with_method
from relia.life.intervals import normal_score
from relia.repairable.history import history


def mean_cumulative_function(
    times: Any, end: Any = None, system: Any = None, *, level: float = 0.95
) -> pd.DataFrame:
    """Σ failures / machines still observed, at each failure age. Arguments as for `trend_test`.

    The standard error is the robust one of Lawless and Nadeau, which lets machines differ. The
    bounds use Student's t on the log scale, and never an error below the Poisson one while fewer
    than ten machines are observed. One machine has no peers to vary among: its error is Poisson.

    >>> table = mean_cumulative_function([10, 30, 20], end=40, system=["a", "a", "b"])
    >>> table["estimate"].tolist()
    [0.5, 1.0, 1.5]
    """
    record, level = history(times, end, system), fraction(level, "level")
    ages, place, failures = np.unique(record.time, return_inverse=True, return_counts=True)
    by_end = np.argsort(record.end)
    gone = np.searchsorted(record.end[by_end], ages)
    observed = len(record.end) - gone
    mean, poisson = np.cumsum(failures / observed), np.cumsum(failures / observed**2)

    # The variance is Σ (own − poisson)² over machines, each frozen at its end, where `own` adds
    # 1 / observed at each of the machine's failures. Expanding the square keeps the work linear.
    step = 1 / observed[place]
    own = pd.Series(step).groupby(record.machine).cumsum().to_numpy()
    squares = np.cumsum(np.bincount(place, step * (2 * own - step)))
    final = np.bincount(record.machine, step, len(record.end))[by_end]
    frozen = np.r_[0, poisson][np.searchsorted(ages, record.end[by_end], "right")]
    gone_own, gone_rest = (
        np.r_[0, np.cumsum(v)][gone] for v in (final, frozen * (frozen - 2 * final))
    )
    variance = squares + gone_rest - 2 * poisson * (mean - gone_own) + observed * poisson**2

    fleet = np.count_nonzero(record.end) > 1
    error = np.sqrt(np.maximum(variance, 0) if fleet else poisson)
    t = special.stdtrit(np.count_nonzero(record.end) - 1 if fleet else np.inf, (1 + level) / 2)
    floor = normal_score(level) * np.sqrt(poisson) * (observed < 10)
    factor = np.exp(np.maximum(t * error, floor) / mean)
    table = {"observed": observed, "failures": failures, "estimate": mean, "standard_error": error}
    table.update(lower=mean / factor, upper=mean * factor)
    method = "robust" if fleet else "Poisson"
    return with_method(pd.DataFrame(table, pd.Index(ages, name="time")), method, level)
