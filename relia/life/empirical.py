"""What the data says with no distribution assumed."""

from typing import Any

import numpy as np
import pandas as pd

from relia.checks import Array, choice, durations, fraction
from relia.display import with_method
from relia.errors import DataError
from relia.life.data import as_life
from relia.life.intervals import normal_score
from relia.life.likelihood import Rows
from relia.life.ranks import adjusted_ranks, median_rank, one_by_one

POSITIONS = {
    "median": median_rank,
    "mean": lambda rank, units: rank / (units + 1),
    "hazen": lambda rank, units: (rank - 0.5) / units,
}


def _weight_before(ages: Array, count: Array, limits: Array) -> Array:
    """The number of units whose age is below each limit."""
    order = np.argsort(ages)
    return np.r_[0, np.cumsum(count[order])][np.searchsorted(ages[order], limits)]


def plotting_positions(life: Any, *, method: str = "median") -> pd.DataFrame:
    """Each failure's time, rank i among n, and estimated fraction failed.

    "median" is (i − 0.3) / (n + 0.4), "mean" i / (n + 1) and "hazen" (i − 0.5) / n.
    Suspensions raise the later ranks by Johnson's rule.

    >>> plotting_positions([30, 10, 20], method="mean")["probability"].tolist()
    [0.25, 0.5, 0.75]
    """
    life, formula = as_life(life), POSITIONS[choice(method, POSITIONS, "method")]
    if life.has_intervals or life.has_entry:
        raise DataError("Ranks need exact times seen from age 0: use life_table or kaplan_meier.")
    rows, rank = adjusted_ranks(one_by_one(Rows.of(life), suspensions=False))
    table = {"time": rows.time, "rank": rank, "probability": formula(rank, rows.count.sum())}
    return with_method(pd.DataFrame(table)[rows.failed].reset_index(drop=True), f"{method} ranks")


@np.errstate(all="ignore")
def kaplan_meier(life: Any, *, level: float = 0.95) -> pd.DataFrame:
    """R(t) = Π (1 − failures / at risk) at each failure time, with Greenwood's log-log bounds.

    With late entry it is the reliability given survival to the earliest entry.

    >>> kaplan_meier([10, 20, 30, 40])["estimate"].tolist()
    [0.75, 0.5, 0.25, 0.0]
    """
    life, z = as_life(life), normal_score(fraction(level, "level"))
    if life.has_intervals:
        raise DataError("Kaplan-Meier needs exact times: use life_table for grouped counts.")
    failed = life.failed & (life.count > 0)
    times, place = np.unique(life.time[failed], return_inverse=True)
    failures = np.bincount(place, life.count[failed])
    entered = _weight_before(np.where(life.entry > 0, life.entry, -1), life.count, times)
    at_risk = entered - _weight_before(life.time, life.count, times)
    estimate = np.cumprod(1 - failures / at_risk)
    error = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures)))) / -np.log(estimate)
    table = pd.DataFrame(
        {"at_risk": at_risk, "failures": failures}, pd.Index(times, name="time"), dtype=int
    )
    table["estimate"] = estimate
    table["lower"] = np.where(estimate > 0, estimate ** np.exp(z * error), 0)
    # At an estimate of 0 the formula fails, but R cannot rise, so the last bound holds.
    table["upper"] = np.where(estimate > 0, estimate ** np.exp(-z * error), np.nan)
    table["upper"] = table["upper"].ffill().fillna(1.0)
    return with_method(table, "Kaplan-Meier", level)


@np.errstate(all="ignore")
def life_table(life: Any, *, edges: Any = None) -> pd.DataFrame:
    """The actuarial table: counts, density, hazard and end reliability in each class (from, to].

    Classes are the data's own intervals unless `edges` are given. The hazard is the constant rate
    that gives the class's survival, −ln(1 − failures / at risk) / width. A unit suspended inside
    a class counts as half at risk.

    >>> life_table([5, 15, 15, 25], edges=[0, 10, 20, 30])["reliability"].tolist()
    [0.75, 0.25, 0.0]
    """
    life = as_life(life)
    rows = Rows(life.time, life.failed, life.count, life.upper)
    if life.has_entry:
        raise DataError("A life table needs every unit seen from age 0: use kaplan_meier.")
    if edges is None and not life.has_intervals:
        raise DataError("Exact times have no classes of their own: give edges=[0, 100, 200, ...].")
    own = np.r_[rows.time[rows.failed], rows.latest[rows.failed]]
    edges = np.unique(np.r_[0, own if edges is None else durations(edges, "edges")])
    last = np.searchsorted(edges[1:], np.where(rows.failed, rows.latest, rows.time))
    straddles = rows.failed & (np.searchsorted(edges[1:], rows.time, "right") < last)
    if straddles.any() or len(edges) < 2:
        raise DataError(
            f"Row {straddles.argmax()} (counting from 0) does not lie within one class: "
            "give edges that every interval fits between."
        )

    def tally(weights: Array) -> Array:
        return np.bincount(last, weights * rows.count, len(edges))[:-1].astype(float)

    failures, leaving = tally(rows.failed), tally(np.ones(len(last)))
    early = ~rows.failed * ((rows.time == 0) + ~np.isin(rows.time, edges) / 2)
    at_risk = life.units - np.cumsum(leaving) + leaving - tally(early)
    survived = 1 - failures / at_risk
    reliability = np.cumprod(np.where(np.cumsum(survived == 0) > 0, 0, survived))
    table = {
        "from": edges[:-1],
        "to": edges[1:],
        "at_risk": at_risk,
        "failures": failures.astype(int),
    }
    table["density"] = (np.r_[1, reliability[:-1]] - reliability) / np.diff(edges)
    table["hazard"] = (0.0 - np.log(survived)) / np.diff(edges)
    return with_method(pd.DataFrame({**table, "reliability": reliability}), "life table")


def turnbull(rows: Rows) -> tuple[Array, Array]:
    """Ages and the fraction failed by each, for interval data, by Turnbull's iteration."""
    ends = np.unique(np.r_[rows.latest, np.inf])
    last = np.searchsorted(ends, rows.latest)
    first = np.minimum(np.searchsorted(ends, rows.time, "right"), last)
    mass = np.full(len(ends), 1 / len(ends))
    for _ in range(2000):
        below = np.r_[0, np.cumsum(mass)]
        claim = rows.count / (below[last + 1] - below[first])
        steps = np.bincount(first, claim, len(below)) - np.bincount(last + 1, claim, len(below))
        mass, previous = mass * np.cumsum(steps)[:-1] / rows.count.sum(), mass
        if np.abs(mass - previous).max() < 1e-8:
            break
    return ends[:-1], np.cumsum(mass)[:-1]
