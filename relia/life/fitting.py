"""`fit`: from life data and a family's name to a Fit."""

import math
from typing import Any

import numpy as np

from relia.checks import choice, positive
from relia.errors import DataError, FitError, warn
from relia.life import weibull
from relia.life.data import LifeData, as_life
from relia.life.estimation import estimate
from relia.life.existence import GIVE_SHAPE, check_estimable, no_maximum
from relia.life.families import FAMILIES, LEAST_LEAN, Family, GivenShape
from relia.life.intervals import Evidence
from relia.life.likelihood import Rows
from relia.life.mixture_fit import MixtureFamily, fit_mixture, mixture_family
from relia.life.ranks import one_by_one
from relia.life.result import ESTIMATORS, Fit
from relia.life.simulation import shape_bias
from relia.life.threshold import Threshold, fit_threshold, threshold_family

WEIBULL = FAMILIES["weibull"]


def family_named(name: str) -> Family:
    if isinstance(name, str) and ("+" in name or name.endswith("_mixture")):
        return mixture_family(name)
    choice(name, [*FAMILIES, "weibull3", "gamma3"], "The distribution")
    return FAMILIES.get(name) or threshold_family(name)


def fit(
    life: Any,
    dist: str = "weibull",
    *,
    method: str = "mle",
    shape: float | None = None,
    correct_bias: bool = False,
) -> Fit:
    """Fit a distribution to independent lives of like units.

    `method` is "mle" (maximum likelihood), or least squares on probability paper: "rry" or "rrx".
    For a mixture, join names with a plus: "exponential+truncated_normal". For the Weibull,
    `shape` fixes the shape, and `correct_bias` removes its upward bias in small samples.

    >>> rollers = [812, 1082, 1102, 1297, 1356, 1382, 1437, 1521, 1688, 1820]
    >>> fit(rollers, "weibull", method="rry").dist
    Weibull(shape=4.67, scale=1474)
    """
    life = as_life(life)
    usual = dist == "weibull" and method == "mle" and shape is None and not correct_bias
    if usual and not (life.has_intervals or life.has_entry) and life.failures > 2:
        found = weibull.fit_one(life.time, life.failed, life.count if life.has_counts else None)
        if found:
            return Fit(life, method, found[2], WEIBULL, (found[0], -math.log(found[1])))

    family, rows = family_named(dist), Rows.of(life)
    choice(method, ESTIMATORS, "method")
    if (shape is not None or correct_bias) and (dist, method) != ("weibull", "mle"):
        raise DataError("shape and correct_bias are for 'weibull' with method='mle': drop them.")
    if shape is not None:
        if correct_bias:
            raise DataError("A given shape has no bias to correct: drop shape or correct_bias.")
        family = GivenShape(**{**vars(WEIBULL), "size": 1}, shape=positive(shape, "shape"))
    result = fit_family(family, life, rows, method)
    return _without_bias(result) if correct_bias else result


@np.errstate(all="ignore")
def fit_family(family: Family, life: LifeData, rows: Rows, method: str = "mle") -> Fit:
    """The general route: refuse what cannot be fitted, estimate, and flag weak evidence."""
    check_estimable(family, life, rows)
    family = family.scaled_to(rows)
    if method != "mle":
        _check_rankable(family, rows)
        theta = estimate(family, one_by_one(rows, suspensions=False), method, np.empty(0))[:, 0]
    elif not life.failures:
        warn("With no failures the estimates are infinite; only the lower bounds mean anything.")
        theta = np.array([np.inf])
    elif isinstance(family, Threshold):
        family, theta = fit_threshold(family, rows)
    elif isinstance(family, MixtureFamily):
        theta = fit_mixture(family, rows)
    else:
        theta = estimate(family, rows, method, family.start(rows))[:, 0]
    turned_exponential = family.name == "truncated_normal" and abs(theta[1] - LEAST_LEAN) < 1
    if np.isnan(theta).any() or turned_exponential:
        raise no_maximum(family, rows)
    if 0 < life.failures <= max(2, family.size):
        warn(
            f"{life.failures} failure{'s are' if life.failures > 1 else ' is'} weak evidence for "
            f"a {family.name} fit: rely on the intervals, not on the estimates."
        )
    loglik = float(family.loglik(theta, rows))
    return Fit(
        life, method, loglik, family, tuple(theta.tolist()), Evidence(family, theta, rows, method)
    )


def _check_rankable(family: Family, rows: Rows) -> None:
    if not family.location_scale:
        raise DataError(f"{family.name} has no probability paper to regress on: use method='mle'.")
    if rows.upper is not None or rows.entry is not None:
        raise DataError("Ranks need exact times, observed from age 0: use method='mle'.")
    times = rows.time[rows.failed]
    if family.size > 1 and times.max() <= times.min() * (1 + weibull.TIED):
        raise FitError(
            f"A line needs two distinct failure times: use method='mle', or {GIVE_SHAPE}."
        )


def _without_bias(plain: Fit) -> Fit:
    """Divide the shape by its simulated bias. The scale and the intervals need no correction."""
    evidence = plain._evidence
    if plain.life.failures < 3 or plain.life.has_intervals:
        raise FitError(
            "The bias is finite, and can be simulated, only with three or more exact failure "
            "times: drop correct_bias and rely on the intervals."
        )
    theta = evidence.theta + np.array([0, np.log(shape_bias(evidence.theta, evidence.rows))])
    loglik = float(WEIBULL.loglik(theta, evidence.rows))
    return Fit(plain.life, "mle", loglik, WEIBULL, tuple(theta.tolist()), evidence)
