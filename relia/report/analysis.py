"""`analyze`: from a log to results, and from those to a report."""

import os
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from relia.checks import choice, durations, fraction, number, positive, require
from relia.errors import DataError
from relia.life.fit import family_named
from relia.logs.files.load import Source
from relia.logs.options import option
from relia.logs.plan import MOST_GROUPS
from relia.logs.reader import read_log
from relia.logs.reading import Reading
from relia.maintenance.wear import PATHS
from relia.report.document import Report
from relia.report.export import summary_of, tables_of
from relia.report.page import sections_of
from relia.report.request import Cost, CostTable, Request, checked_costs
from relia.report.results.whole import Progress, Results, results_of
from relia.report.words.actions import actions
from relia.report.words.evidence import evidence

LONG_WORK_BYTES, LONG_WORK_CELLS = 1_000_000, 100_000


def _progress(wanted: bool | None, source: Source, path: Path | None) -> Progress:
    if wanted is None and path:
        wanted = path.is_file() and path.stat().st_size > LONG_WORK_BYTES
    elif wanted is None:
        wanted = isinstance(source, pd.DataFrame) and source.size > LONG_WORK_CELLS
    began = time.monotonic()

    def show(step: str) -> None:
        if wanted:
            print(f"{time.monotonic() - began:5.1f} s  {step}", file=sys.stderr, flush=True)

    return show


def _cost(preventive: float | None, failure: float | None) -> Cost | None:
    if preventive is None and failure is None:
        return None
    if preventive is None or failure is None:
        raise DataError(
            "A replacement age needs both preventive_cost and failure_cost: give the other."
        )
    return Cost(positive(preventive, "preventive_cost"), positive(failure, "failure_cost"))


def _check_suits(request: Request, log: pd.DataFrame, reading: Reading) -> None:
    if (groups := log["group"].nunique()) > MOST_GROUPS and reading.layout != "exposure":
        raise DataError(
            f"The log has {groups:,} groups, and the limit is {MOST_GROUPS:,}. If that column only "
            "names the units, give columns={'group': None} (--column group=)."
        )
    if reading.layout != "readings" and (
        request.limit is not None or request.wear_path != "linear"
    ):
        raise DataError(
            "limit and wear_path are for wear readings: leave them out, "
            f"or give {option('layout', 'readings')}."
        )
    if request.new and (log["failed"] & log["time"].isna()).any():
        raise DataError("new needs to know when the machines began to work: give start too.")


def _report(results: Results, path: Path | None) -> Report:
    tables, advice = tables_of(results), tuple(actions(results))
    fits = {key: found.fits for key, found in results.fits_by.items()}
    if results.plans and results.plans.named_by:
        fits["part"] = {one.part.name: one.fit for one in results.plans.advice if one.fit}
    return Report(
        results.reading,
        advice,
        (*advice, *evidence(results)),
        tables,
        results.log,
        results.life,
        results.lifetime.fit if results.lifetime else None,
        fits,
        summary_of(results),
        sections_of(results, tables),
        path,
    )


def analyze(
    source: Source,
    *,
    preventive_cost: float | None = None,
    failure_cost: float | None = None,
    costs: CostTable | None = None,
    horizon: float | None = None,
    units: int | None = None,
    new: bool = False,
    times: ArrayLike | None = None,
    dist: str | None = None,
    limit: float | None = None,
    wear_path: str = "linear",
    level: float = 0.95,
    progress: bool | None = None,
    **options: Any,
) -> Report:
    """Read a log, choose the analysis that suits it, and advise on each part.

    The two costs add a replacement age. `costs` gives them by part or failure mode, as
    ``{"Brakes": (1, 5)}`` or as a table of three columns. `horizon`, in the log's unit, adds spares
    for the parts in service, or for `units` machines. `new` says that the machines were new when
    their histories begin. `times` are the ages for the reliability table, and `dist` overrides the
    choice of distribution. For wear readings, `limit` adds each unit's remaining life along its
    `wear_path`. Long work shows `progress` on standard error. Other options go to `read_log`.

    >>> report = analyze(pd.DataFrame({"hours": [812, 1082, 1102, 1297, 1356, 1382, 1437, 1521]}))
    >>> report.to_dict()["failures"], report.fit.name
    (8, 'weibull')
    """
    family_named(dist or "weibull")
    if units is not None:
        remedy = "it is for spares, so give a horizon too; for the units observed, give population"
        require(horizon is not None, units, "units", remedy)
        require(positive(units, "units") % 1 == 0, units, "units", "give a whole number")
    request = Request(
        level=fraction(level, "level"),
        cost=_cost(preventive_cost, failure_cost),
        costs=checked_costs(costs),
        horizon=None if horizon is None else positive(horizon, "horizon"),
        units=None if units is None else int(units),
        times=None if times is None else durations(times, "times"),
        dist=dist,
        limit=None if limit is None else number(limit, "limit"),
        wear_path=choice(wear_path, PATHS, "wear_path"),
        new=new,
    )
    path = Path(source).expanduser().absolute() if isinstance(source, str | os.PathLike) else None
    show = _progress(progress, source, path)
    show("reading")
    log = read_log(source, **options)
    reading, log = log.attrs.pop("reading"), pd.DataFrame(log)
    _check_suits(request, log, reading)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the findings say where evidence is weak
        return _report(results_of(log, reading, request, show), path)
