"""Repaired machines as wholes: their rates, and whether those are steady."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relia.checks import Array
from relia.errors import FitError
from relia.logs.reading import Reading
from relia.logs.words.units import conversion
from relia.repairable.power_law import PowerLaw, fit_power_law
from relia.repairable.rates import Estimate, availability, mtbf, mttr
from relia.repairable.trend import Trend, trend_test
from relia.report.request import Cost
from relia.report.results.samples import history_of

RATED = "time", "failed", "downtime"  # the columns from which rates come


def rates_of(
    log: pd.DataFrame | dict[str, Array], reading: Reading, level: float
) -> dict[str, Estimate]:
    """MTBF, MTTR and availability, as far as the rows allow."""
    gaps, failed, downtime = (np.asarray(log[name]) for name in RATED)
    is_timed, repairs = ~np.isnan(gaps), downtime[failed & ~np.isnan(downtime)]
    time, failures, found = gaps[is_timed].sum(), int(failed[is_timed].sum()), {}
    ending = "failure" if failed[is_timed].all() else "time"
    if time > 0:
        found["MTBF"] = mtbf(time, failures, level=level, terminated=ending)
    if repairs.any():
        found["MTTR"] = mttr(repairs, level=level)
        if time > 0 and failures and conversion(reading.downtime_unit, reading.time_unit):
            found["availability"] = availability(
                time / reading.utilisation,
                repairs,
                failures=failures,
                level=level,
                terminated=ending,
            )
    return found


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


@dataclass(frozen=True)
class Drift:
    """The `tests` of trend, and the `model` if one was found."""

    tests: tuple[Trend, ...]
    may_be_sorted: bool
    model: PowerLaw | None = None
    intervals: pd.DataFrame | None = None

    def overhaul_age(self, cost: Cost) -> float | None:
        """Where repairs restore nothing, the cost rate is (c_p + c_f (T / scale)^shape) / T."""
        if self.model is None:
            return None
        shape, scale = self.model.params.values()
        if shape <= 1:
            return float("inf")
        return scale * (cost.planned / (cost.failure * (shape - 1))) ** (1 / shape)


def drift_of(log: pd.DataFrame, reading: Reading, level: float) -> Drift:
    gaps = log["time"].dropna()
    by_size = gaps.is_monotonic_increasing or gaps.is_monotonic_decreasing
    is_undated = {"failure_date", "meter"}.isdisjoint(reading.columns.values())
    may_be_sorted = by_size and is_undated and gaps.nunique() > 7
    laplace, robust, found = judge_trend(log)
    tests = tuple(test for test in (laplace, robust) if laplace and test)
    if not found:
        return Drift(tests, may_be_sorted)
    model = fit_power_law(*history_of(log))
    return Drift(tests, may_be_sorted, model, model.interval(level))
