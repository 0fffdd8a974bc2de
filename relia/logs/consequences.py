"""What follows from a reading, in the totals by which a planner can tell right from wrong."""

import pandas as pd

from relia.display import figure, plural
from relia.logs.layouts.build import Outcome
from relia.logs.reading import REPAIRABLE


def _amount(value: float, unit: str | None) -> str:
    return f"{figure(value)} {unit or 'time units'}"


def _of_lives(table: pd.DataFrame, unit: str | None) -> str:
    count = table.get("count", pd.Series(1, table.index)).to_numpy()
    middle = (table["time"] + table.get("upper", table["time"]).fillna(table["time"])) / 2
    total = (middle - table.get("entry", 0)).to_numpy() @ count
    failures, running = count[table["failed"]].sum(), count[~table["failed"]].sum()
    return f"{plural(failures, 'failure')}, {running:,.0f} running, {_amount(total, unit)} in all"


def consequences(outcome: Outcome) -> str:
    fields, table = outcome.fields, outcome.built.table
    layout, time = fields.plan.layout, _amount(table["time"].sum(), fields.scale.unit)
    if layout == "exposure":
        return f"{plural(table['failures'].sum(), 'failure')} in {time}"
    if layout == "readings":
        units, last = table["machine"].nunique(), _amount(table["time"].max(), fields.scale.unit)
        return f"{plural(len(table), 'reading')} on {plural(units, 'unit')}, up to {last}"
    if layout in REPAIRABLE:
        failures = plural(table["failed"].sum(), "failure")
        said = f"{failures} on {plural(table['machine'].nunique(), 'machine')}, {time} running"
        down = table["downtime"][table["failed"]].sum()
        return f"{said}, {_amount(down, fields.scale.downtime_unit)} down" if down else said
    if layout == "grouped" and table["failed"].all() and fields.plan.options.population is None:
        return f"{_of_lives(table, fields.scale.unit)} (if more units ran, add population)"
    return _of_lives(table, fields.scale.unit)


def fingerprint(outcome: Outcome) -> tuple[str, ...]:
    """The same for two readings that give the same report, but for rounding."""
    table = outcome.built.table
    failures = table[table["failed"]] if table["failed"].any() else table
    measures = failures.reindex(columns=["time", "upper", "entry", "reading"]).astype(float)
    return consequences(outcome), *(f"{total:.4g}" for total in measures.sum())
