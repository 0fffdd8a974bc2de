"""A tidy table as the inputs of the statistical functions."""

from typing import Any

import numpy as np
import pandas as pd

from relia.errors import FitError
from relia.life.data import LifeData
from relia.repairable.trend import Trend, trend_test

POOLED_FROM, POOLS = 5000, 2000


def life_of(log: pd.DataFrame, *, pooled: bool = False) -> LifeData | None:
    """The lives. If `pooled`, thousands of suspensions are merged into narrow bands of age."""
    rows = log.loc[
        log["time"].notna() & (log["count"] > 0), ["time", "failed", "upper", "entry", "count"]
    ]
    if rows.empty:
        return None
    loose = ~rows["failed"] & (rows["entry"] == 0) & (rows["time"] > 0)
    if pooled and loose.sum() > POOLED_FROM:
        many = rows[loose].assign(time=lambda t: t["time"] * t["count"])
        bands = (
            many[["time", "count"]]
            .groupby(pd.cut(np.log(rows["time"][loose]), POOLS, labels=False))
            .sum()
        )
        rows = pd.concat(
            [
                rows[~loose],
                bands.assign(time=bands["time"] / bands["count"], failed=False, entry=0.0),
            ]
        )
    return LifeData(**{name: values.to_numpy() for name, values in rows.items()})


def operating_time(life: LifeData | None) -> float:
    """A failure in an interval counts to its middle."""
    if life is None:
        return 0.0
    return float(((life.time + np.fmax(life.time, life.upper)) / 2 - life.entry) @ life.count)


def history_of(log: pd.DataFrame) -> tuple[Any, dict[Any, float], Any]:
    """The times, end and system of the repairable functions."""
    failures = log[log["failed"] & (log["age"] > 0)]
    return (
        failures["age"].to_numpy(),
        log.groupby("machine")["age"].max().to_dict(),
        failures["machine"].to_numpy(),
    )


def judge_trend(log: pd.DataFrame) -> tuple[Trend | None, Trend | None, bool]:
    """Laplace's test, Lewis-Robinson's, and whether together they show a trend.

    Laplace alone cries trend when gaps are merely irregular, or parts merely wear out, so
    Lewis-Robinson must support it. It can also find a trend in gaps too regular for Laplace.
    """
    history = history_of(log)
    tests: list[Trend | None] = []
    if len(history[0]) < 4:
        return None, None, False
    for method in ("laplace", "lewis_robinson"):
        try:
            tests.append(trend_test(*history, method=method))
        except FitError:
            tests.append(None)
    laplace, robust = tests
    if laplace is None or robust is None:
        return laplace, robust, False
    bar = 0.05 if len(history[1]) > 1 else 0.1  # on one machine a trend itself weakens the test
    agree = laplace.pvalue < 0.05 and robust.pvalue < bar and laplace.direction == robust.direction
    return laplace, robust, agree or robust.pvalue < 0.01


def for_cause(log: pd.DataFrame, cause: Any, *, repairable: bool) -> pd.DataFrame:
    """The log as one cause sees it.

    Lives that ended otherwise are suspensions. On a repaired machine, a life runs from one
    failure of this cause to the next, and the time before the first is of unknown age.
    """
    mine = log["failed"] & (log["cause"] == cause)
    if not repairable:
        return log.assign(failed=mine, upper=log["upper"].where(mine))
    rows = log.assign(failed=mine)[mine | (log["machine"] != log["machine"].shift(-1))]
    age = rows["age"] - rows.groupby("machine")["age"].transform("first")
    time = age.groupby(rows["machine"]).diff()
    return rows.assign(age=age, time=time)[rows["failed"] | (time > 0)]
