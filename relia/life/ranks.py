"""Ranks and rank regression, for one sample or many."""

from dataclasses import replace

import numpy as np

from relia.checks import Array
from relia.errors import DataError
from relia.life.families import Family
from relia.life.likelihood import Rows

MOST_UNITS = 20_000_000


def one_by_one(rows: Rows, *, suspensions: bool = True) -> Rows:
    """A row for each unit; with `suspensions` false, only failures are split up."""
    split = rows.failed | suspensions
    repeats = np.where(split, rows.count, 1)
    if repeats.sum() > MOST_UNITS:
        raise DataError(
            f"This needs a row for each of {repeats.sum():,.0f} units, and the limit is "
            f"{MOST_UNITS:,}: use maximum likelihood with method='likelihood' intervals."
        )
    rows = replace(rows, count=np.where(split, 1.0, rows.count))
    return rows.select(np.repeat(np.arange(len(repeats)), repeats.astype(int)))


def in_order(rows: Rows) -> tuple[Rows, Array]:
    """Rows by time, failures first among equals, and the number at risk at each."""
    time, failed, count = np.broadcast_arrays(rows.time, rows.failed, rows.count)
    order = np.lexsort((~failed, time))
    time, failed, count = (np.take_along_axis(v, order, -1) for v in (time, failed, count))
    return Rows(time, failed, count), np.cumsum(count[..., ::-1], axis=-1)[..., ::-1]


def adjusted_ranks(rows: Rows) -> tuple[Rows, Array]:
    """Johnson's ranks, which share each suspension among the later failures."""
    rows, at_risk = in_order(rows)
    left = np.cumprod(1 - rows.failed / (at_risk + 1), axis=-1)
    return rows, (at_risk[..., :1] + 1) * (1 - left)


def median_rank(rank: Array, units: Array | float) -> Array:
    """Bernard's approximation to the median of F at the failure of a given rank."""
    return (rank - 0.3) / (units + 0.4)


def rank_regression(family: Family, rows: Rows, method: str) -> Array:
    """theta from a least-squares line on probability paper: y on x ('rry') or x on y ('rrx')."""
    rows, rank = adjusted_ranks(rows)
    hazard = -np.log1p(-median_rank(np.maximum(rank, 1), rows.count.sum(axis=-1, keepdims=True)))

    def mean(values: Array) -> Array:
        return np.mean(values, axis=-1, where=rows.failed, keepdims=True)

    if family.size == 1:  # the exponential: H = rate · t, a line through the origin
        x, y, x_centre, y_centre = rows.time, hazard, 0, 0
    else:
        x = np.log(rows.time) if family.log_time else rows.time / family.unit
        y = family.to_paper(hazard)
        x_centre, y_centre = mean(x), mean(y)  # type: ignore[assignment]
    dx, dy = x - x_centre, y - y_centre
    spread = mean(dx * dx) / mean(dx * dy) if method == "rry" else mean(dx * dy) / mean(dy * dy)
    return np.array([x_centre - spread * y_centre, np.log(spread)])[-family.size :, ..., 0]
