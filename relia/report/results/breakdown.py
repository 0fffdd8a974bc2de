"""The log taken apart: by cause, by group and by machine."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relia.display import SPELT_OUT, with_method
from relia.errors import FitError
from relia.life.intervals.choice import best_method
from relia.life.result import Fit
from relia.logs.reading import Reading
from relia.logs.tidy import UNKNOWN
from relia.repairable.pareto import pareto
from relia.repairable.power_law import fit_power_law
from relia.report.results.lifetimes import try_weibull
from relia.report.results.machines import RATED, judge_trend, rates_of
from relia.report.results.parts import changes_of, parts_of_machines
from relia.report.results.samples import history_of, life_of

MOST_FITTED, MOST_RATED = 20, 1000


def causes_of(log: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Pareto tables by count, and by downtime if there is any."""
    failures = log[log["failed"] & log["cause"].notna() & (log["count"] > 0)]
    if failures["count"].sum() < 2 or (failures["cause"] == UNKNOWN).all():
        return {}
    tables = {"pareto": pareto(failures["cause"], failures["count"]).astype({"total": int})}
    if failures["downtime"].sum() > 0:
        tables["pareto_downtime"] = pareto(failures["cause"], failures["downtime"].fillna(0))
    return tables


def _with_bounds(name: str, values: Iterable[float]) -> dict[str, float]:
    return dict(zip([name, f"{name}_lower", f"{name}_upper"], values, strict=True))


def _tally(log: pd.DataFrame, key: str) -> pd.DataFrame:
    failures = (log["count"] * log["failed"]).groupby(log[key]).sum()
    return failures.sort_values(ascending=False, kind="stable").to_frame("failures")


@dataclass(frozen=True)
class FitsBy:
    table: pd.DataFrame
    fits: dict[Hashable, Fit]


def _histories_by_cause(log: pd.DataFrame, causes: list[str]) -> Iterator[pd.DataFrame]:
    """Each one's failures, with each machine's clock starting at the first of them."""
    machine, failed_by = pd.factorize(log["machine"])[0], log["cause"].where(log["failed"])
    history = pd.DataFrame({"machine": machine, "age": log["age"]})
    is_last, failed_by = np.diff(machine, append=-2) != 0, failed_by.astype("category")
    for cause in causes:
        mine = failed_by == cause
        rows = history.assign(failed=mine)[mine | is_last]
        yield rows.assign(age=rows["age"] - rows.groupby("machine")["age"].transform("first"))


def _fit_of(lives: pd.DataFrame, history: pd.DataFrame | None) -> Fit | str:
    try:
        if history is not None and judge_trend(history)[2]:
            shape = fit_power_law(*history_of(history)).params["shape"]
            return f"Its rate has a trend (power-law shape {shape:.2f}), so no life is fitted."
    except FitError as error:
        return str(error)
    return try_weibull(lives, life_of(lives, pooled=True))


def _fits_by_cause(
    log: pd.DataFrame, names: pd.Index, new: pd.Index | None
) -> dict[Hashable, Fit | str]:
    """`new` is None for lives, where the other causes are suspensions."""
    found: dict[Hashable, Fit | str] = {
        UNKNOWN: "Failures with no cause given are no one thing, and get no fit."
    }
    if new is None:
        for name in names.drop(UNKNOWN, errors="ignore"):
            found[name] = _fit_of(log.assign(failed=log["failed"] & (log["cause"] == name)), None)
        return found
    if "part" in log and not log["part"][log["failed"]].equals(log["cause"][log["failed"]]):
        log = log.drop(columns=["changes", "position"], errors="ignore")  # they are the parts'
    changes, ends = changes_of(log, log["cause"]), log.groupby("machine")["age"].max()
    parts = parts_of_machines(changes[changes["part"].isin(names)], ends, new, MOST_FITTED)
    histories = _histories_by_cause(log, [part.name for part in parts])
    for part, history in zip(parts, histories, strict=True):
        found[part.name] = _fit_of(part.lives, history)
    return found


def _row(fit: Fit | str, level: float) -> dict[str, float | str]:
    if isinstance(fit, str):
        return {"note": fit}
    return {
        **_with_bounds("shape", fit.interval(level).iloc[0]),
        **_with_bounds("b10", fit.quantile(0.1, level=level).iloc[0]),
        **_with_bounds("mean", fit.mean_life(level=level).iloc[0]),
        "note": "",
    }


def fits_by(log: pd.DataFrame, key: str, new: pd.Index | None, level: float) -> FitsBy | None:
    """A Weibull for each group or cause. `new` has a history's new machines, and is else None."""
    table, is_history = _tally(log, key), new is not None
    if len(table) < 2 or (key == "cause" and log["upper"].notna().any()):
        return None
    if key == "group" and is_history and log.groupby("machine")["group"].nunique().max() > 1:
        return FitsBy(table, {})  # such groups have no histories of their own
    names = table.index[:MOST_FITTED]
    if key == "cause":
        found = _fits_by_cause(log, names, new)
    else:
        groups = {name: log[log[key] == name] for name in names}
        found = {name: _fit_of(own, own if is_history else None) for name, own in groups.items()}
    unfitted = (
        f"Only the {MOST_FITTED} with the most failures are fitted, under their parts' names."
    )
    columns = [
        column for name in ("shape", "b10", "mean") for column in _with_bounds(name, (0, 0, 0))
    ]
    rows = pd.DataFrame(
        [_row(found.get(name, unfitted), level) for name in table.index],
        table.index,
        [*columns, "note"],
    )
    fits = {name: fit for name in names if isinstance(fit := found.get(name), Fit)}
    methods = {
        SPELT_OUT.get(name, name) for name in (best_method(fit.evidence) for fit in fits.values())
    }
    table = table.join(rows.astype(dict.fromkeys(columns, float)))
    return FitsBy(with_method(table, " or ".join(sorted(methods)) or "(none)", level), fits)


def rates_by(log: pd.DataFrame, key: str, reading: Reading, level: float) -> pd.DataFrame | None:
    """MTBF, MTTR and availability for each machine, group or cause."""
    table = _tally(log, key)
    if len(table) < 2:
        return None
    columns = {name: log[name].to_numpy() for name in RATED}
    places, rows = log.groupby(key).indices, []
    names = table.index[: MOST_FITTED if key == "cause" else MOST_RATED]
    for name in names:
        if key == "cause":  # every cause is at risk for all of the operating time
            own = columns | {"failed": np.isin(np.arange(len(log)), places[name], kind="table")}
        else:
            own = {column: values[places[name]] for column, values in columns.items()}
        row: dict[str, float] = {}
        for measure, rate in rates_of(own, reading, level).items():
            row |= _with_bounds(measure.lower(), (rate.estimate, rate.lower, rate.upper))
        rows.append(row)
    return with_method(table.join(pd.DataFrame(rows, names)), "chi-square for the MTBF", level)
