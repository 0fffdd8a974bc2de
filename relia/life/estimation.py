"""Estimates of theta for a batch of samples, by the fastest route that applies."""

import numpy as np

from relia.checks import Array
from relia.life import weibull
from relia.life.existence import has_spread
from relia.life.families import FAMILIES, Family, exposure
from relia.life.likelihood import Rows
from relia.life.optimise import is_peak, maximise
from relia.life.ranks import rank_regression


def _estimate(family: Family, rows: Rows, method: str, start: Array) -> Array:
    if method != "mle":
        return rank_regression(family, rows, method)
    if family.size == 1 and rows.upper is None:
        log_exposure, shape = exposure(family, rows)
        return np.array([(log_exposure - np.log(rows.failures)) / shape])
    plain = rows.upper is None and rows.entry is None
    if plain and family == FAMILIES["weibull"]:
        return weibull.fit_many(rows)
    if plain and type(family) is Family and family.name in ("normal", "lognormal"):
        y = np.log(rows.time) if family.log_time else rows.time / family.unit
        if rows.failed.all():
            mean = np.average(y, axis=-1, weights=rows.count)
            variance = np.average((y - mean[..., None]) ** 2, axis=-1, weights=rows.count)
            return np.array([mean, np.log(variance) / 2])
    theta, curvature = maximise(
        family.objective(rows), np.repeat(start[:, None], rows.size, axis=1)
    )
    return np.where(is_peak(curvature), theta, np.nan)


@np.errstate(all="ignore")
def estimate(family: Family, rows: Rows, method: str, start: Array) -> Array:
    """theta[parameter, sample], with NaN for a sample that has no finite estimate."""
    possible = np.broadcast_to(rows.failures > 0, rows.size)
    if family.size > 1 and rows.failed.ndim == 2:
        possible = possible & has_spread(rows)
    theta = np.full((family.size, rows.size), np.nan)
    if possible.any():
        found = _estimate(family, rows if possible.all() else rows.samples(possible), method, start)
        theta[:, possible] = found.reshape(family.size, -1)
    return np.where(np.isfinite(theta).all(axis=0), theta, np.nan)
