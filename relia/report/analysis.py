"""`analyze`: choose the analysis that suits a log, and run it."""

import os
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from relia.checks import durations, fraction, positive, require
from relia.errors import DataError
from relia.life.fitting import family_named
from relia.logs.reader import TIDY, read_log
from relia.logs.reading import REPAIRABLE, Reading
from relia.report import breakdown, decisions, machines
from relia.report.document import Report
from relia.report.draft import Draft, plural
from relia.report.lifetimes import lifetimes
from relia.report.samples import life_of, operating_time

MOST_GROUPS = 1000
LONG_WORK_BYTES, LONG_WORK_ROWS = 1_000_000, 20_000
OPTIONAL_KEYS = (
    "distribution",
    "weibull",
    "b10",
    "mean_life",
    "trend",
    "power_law",
    "mtbf",
    "mttr",
    "availability",
    "replacement",
    "spares",
    "forecast",
)


def _reporter(wanted: bool) -> Callable[[str], Any]:
    began = time.monotonic()
    return lambda step: (
        wanted and print(f"{time.monotonic() - began:5.1f} s  {step}", file=sys.stderr, flush=True)
    )


def _tidy(source: Any, options: dict[str, Any]) -> tuple[pd.DataFrame, Reading]:
    if not (isinstance(source, pd.DataFrame) and set(TIDY) <= set(source.columns)):
        log = read_log(source, **options)
        reading = log.attrs.pop("reading")
        return pd.DataFrame(log), reading
    if options or "reading" not in source.attrs or source.empty:
        raise DataError(
            "This is a table from read_log: pass it, or some of its rows, "
            "with no options for reading."
        )
    log, reading = pd.DataFrame(source).reset_index(drop=True), source.attrs["reading"]
    if reading.layout in REPAIRABLE and not np.allclose(
        log["time"].fillna(0).groupby(log["machine"]).cumsum(), log["age"], atol=0
    ):
        raise DataError(
            "Rows are missing from within a machine's history, or out of order: "
            "select whole machines."
        )
    return log, replace(
        reading, notes=[*reading.notes, f"{len(log):,} rows of the tidy table were passed in."]
    )


def _overview(draft: Draft) -> None:
    life, log = draft.life, draft.log
    counts = {
        "failures": life.failures if life else 0,
        "suspensions": life.suspensions if life else 0,
    }
    logged, total = int((log["count"] * log["failed"]).sum()), operating_time(life)
    draft.summary.update(
        layout=draft.reading.layout,
        time_unit=draft.unit,
        **counts,
        failures_logged=logged,
        total_time=total,
    )
    draft.summary.update(analysis=None, **dict.fromkeys(OPTIONAL_KEYS))
    if not draft.repairable:
        about = "about " * bool(life and life.has_intervals)
        draft.findings.append(
            f"The log holds {plural(logged, 'failure')} and "
            f"{plural(counts['suspensions'], 'unit')} still running or removed "
            f"unfailed, over {about}{draft.amount(total)} in all. Each is one unit's life, "
            "so a life distribution is the model."
        )
        return
    untimed = logged - counts["failures"]
    draft.findings.append(
        f"The log holds {plural(logged, 'failure')} on "
        f"{plural(log['machine'].nunique(), 'machine')}, over {draft.amount(total)} of operation."
        + f" Of these, {untimed:,} only start{'s' * (untimed == 1)} a machine's clock."
        * bool(untimed)
        + " Repaired machines can get worse or better, so the trend is tested first."
    )


def analyze(
    source: Any,
    *,
    preventive_cost: float | None = None,
    failure_cost: float | None = None,
    horizon: float | None = None,
    units: int | None = None,
    times: Any = None,
    dist: str | None = None,
    level: float = 0.95,
    progress: bool | None = None,
    **options: Any,
) -> Report:
    """Read a log, choose the analysis that suits it, and report the findings.

    The two costs add a replacement age; `horizon`, in the log's unit, adds spares for `units`
    positions. `times` are the ages for the reliability table, and `dist` overrides the choice of
    distribution. Long work shows `progress` on standard error. Other options go to `read_log`.

    >>> report = analyze(pd.DataFrame({"hours": [812, 1082, 1102, 1297, 1356, 1382, 1437, 1521]}))
    >>> report.to_dict()["failures"], report.fit.name
    (8, 'weibull')
    """
    if (preventive_cost is None) != (failure_cost is None):
        raise DataError(
            "A replacement age needs both preventive_cost and failure_cost: give the other."
        )
    amounts = {
        "preventive_cost": preventive_cost,
        "failure_cost": failure_cost,
        "horizon": horizon,
        "units": units,
    }
    for name, value in amounts.items():
        if value is not None:
            positive(value, name)
    require(units is None or horizon, units, "units", "it is for spares, so give a horizon too")
    family_named(dist or "weibull")
    times, level = None if times is None else durations(times, "times"), fraction(level, "level")
    path = Path(source).expanduser().absolute() if isinstance(source, str | os.PathLike) else None
    if progress is None:
        progress = (
            path.is_file() and path.stat().st_size > LONG_WORK_BYTES
            if path
            else np.size(source) > 5 * LONG_WORK_ROWS
        )
    step = _reporter(progress)

    step("reading")
    log, reading = _tidy(source, options)
    if (groups := log["group"].nunique()) > MOST_GROUPS:
        raise DataError(
            f"The log has {groups:,} groups, and the limit is {MOST_GROUPS:,}. If that column only "
            "names the units, give columns={'group': None} (--column group=)."
        )
    draft = Draft(log, reading, life_of(log), level, step)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the findings say where evidence is weak
        _overview(draft)
        if draft.repairable:
            step("testing for a trend")
            machines.trend(draft)
            machines.rates(draft)
        if not draft.power_law:
            step("comparing distributions")
            lifetimes(draft, dist, times)
        age = (
            decisions.replacement(draft, preventive_cost, failure_cost)
            if preventive_cost and failure_cost
            else None
        )
        if horizon:
            decisions.stock(draft, horizon, units, age)
        breakdown.causes(draft)
        for key in ("cause", "group", "machine"):
            if draft.repairable:
                step(f"rates by {key}")
                breakdown.rates_by(draft, key)
            if key != "machine":
                breakdown.lives_by(draft, key)
    return Report(
        reading,
        tuple(draft.findings),
        draft.tables,
        log,
        draft.life,
        draft.fit,
        draft.fits,
        draft.summary,
        tuple(draft.sections),
        path,
    )
