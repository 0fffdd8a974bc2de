"""All the results for a log, by the analysis that suits its layout."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import pandas as pd

from relia.errors import DataError, FitError
from relia.life.data import LifeData
from relia.logs.reading import REPAIRABLE, Reading
from relia.logs.words.units import conversion
from relia.maintenance.replacement import Replacement, age_replacement
from relia.maintenance.stock import Spares, spares
from relia.repairable.rates import Estimate
from relia.report.request import Request
from relia.report.results import breakdown, hindcast
from relia.report.results.breakdown import FitsBy
from relia.report.results.exposure import Comparison, comparisons_of, rates_of_totals
from relia.report.results.hindcast import Hindcast
from relia.report.results.lifetimes import Lifetime, NoFit, lifetime_of
from relia.report.results.machines import Drift, drift_of, rates_of
from relia.report.results.plans import Plans, new_machines, plans_for_machines, plans_for_units
from relia.report.results.samples import life_of, resolution
from relia.report.results.wear import Paths, paths_of

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Results:
    """In a history, `lifetime`, `plan` and `stocks` are of the gaps between any failures. Programs
    may read them, but as those gaps mix the parts, no advice rests on them."""

    log: pd.DataFrame
    reading: Reading
    request: Request
    life: LifeData | None = None
    rates: dict[str, Estimate] = field(default_factory=dict)
    drift: Drift | None = None
    forecast: pd.DataFrame | None = None
    lifetime: Lifetime | None = None
    no_fit: NoFit | None = None
    plan: Replacement | None = None
    stocks: dict[str, Spares] = field(default_factory=dict)
    plans: Plans | None = None
    hindcast: Hindcast | None = None
    causes: dict[str, pd.DataFrame] = field(default_factory=dict)
    fits_by: dict[str, FitsBy] = field(default_factory=dict)
    rates_by: dict[str, pd.DataFrame] = field(default_factory=dict)
    comparisons: dict[str, Comparison] = field(default_factory=dict)
    paths: Paths | None = None

    @property
    def is_history(self) -> bool:
        return self.reading.layout in REPAIRABLE

    @property
    def units(self) -> int:
        """To stock for."""
        return self.request.units or self.log["machine"].nunique() or 1

    @property
    def resolution(self) -> float:
        per_hour = conversion("h", self.reading.time_unit) if self.reading.time_unit else None
        return resolution(self.log, per_hour and 24 * per_hour * self.reading.utilisation)


def _with_lifetime(results: Results) -> Results:
    found = lifetime_of(results.log, results.life, results.request)
    return (
        replace(results, lifetime=found)
        if isinstance(found, Lifetime)
        else replace(results, no_fit=found)
    )


def _with_overall_plan(results: Results, plan: Replacement | None = None) -> Results:
    """One plan and one stock for all the lives together, each unit starting new."""
    if results.lifetime is None:
        return results
    request, fit, stocks = results.request, results.lifetime.fit, {}
    if plan is None and request.cost:
        plan = age_replacement(fit, *request.cost, level=request.level)
    ages: dict[str, float | None] = {"run to failure": None}
    if plan and plan.saving >= 0.01:
        ages["planned replacement"] = plan.age
    if request.horizon:
        for name, age in ages.items():
            stocks[name] = spares(
                fit, request.horizon, units=results.units, confidence=request.level, replace_at=age
            )
    return replace(results, plan=plan, stocks=stocks)


def _with_breakdown(results: Results, progress: Progress) -> Results:
    log, level, fits, rates = results.log, results.request.level, {}, {}
    new = new_machines(log, results.request) if results.is_history else None
    for key in ("cause", "group", "machine"):
        progress(f"by {key}")
        if (
            results.is_history
            and (table := breakdown.rates_by(log, key, results.reading, level)) is not None
        ):
            rates[key] = table
        if key != "machine" and (found := breakdown.fits_by(log, key, new, level)):
            fits[key] = found
    return replace(results, causes=breakdown.causes_of(log), fits_by=fits, rates_by=rates)


def _of_history(results: Results, progress: Progress) -> Results:
    log, request = results.log, results.request
    progress("testing for a trend")
    drift = drift_of(log, results.reading, request.level)
    results = replace(results, drift=drift, rates=rates_of(log, results.reading, request.level))
    if drift.model is None:
        results = _with_overall_plan(_with_lifetime(results))
    elif request.horizon:
        results = replace(
            results, forecast=drift.model.forecast(request.horizon, level=request.level)
        )
    progress("fitting the parts")
    plans = plans_for_machines(log, request, results.lifetime, has_trend=drift.model is not None)
    check = None
    with suppress(DataError, FitError):  # the earlier part may be too thin to fit
        check = hindcast.of_machines(log, plans.changes, new_machines(log, request), request.level)
    return replace(results, plans=plans, hindcast=check)


def _of_lives(results: Results, progress: Progress) -> Results:
    progress("comparing distributions")
    results, check = _with_lifetime(results), None
    plans = plans_for_units(results.log, results.request, results.lifetime)
    if "fitted_ago" in results.log:
        with suppress(DataError, FitError):
            check = hindcast.of_units(results.log, results.request.level)
    own_plan = plans.advice[0].plan if results.request.costs and not plans.named_by else None
    return _with_overall_plan(replace(results, plans=plans, hindcast=check), own_plan)


def results_of(
    log: pd.DataFrame, reading: Reading, request: Request, progress: Progress
) -> Results:
    if reading.layout == "exposure":
        rates = rates_of_totals(log, reading, request.level)
        return Results(
            log, reading, request, rates=rates, comparisons=comparisons_of(log, request.level)
        )
    if reading.layout == "readings":
        return Results(log, reading, request, paths=paths_of(log, request))
    results = Results(log, reading, request, life_of(log))
    analysis = _of_history if results.is_history else _of_lives
    return _with_breakdown(analysis(results, progress), progress)
