"""A report's table as the text of its headings and cells."""

import math
from typing import Any

import pandas as pd

from relia.display import figure, pvalue_text
from relia.logs.reading import Reading

HEADINGS = {"aicc": "AICc", "b10": "B10", "mtbf": "MTBF", "mttr": "MTTR", "pvalue": "p-value"}
HEADINGS.update(loglik="log-likelihood", probability_pays="probability that it pays")
SHARES = ("share", "cumulative", "weight", "saving", "coverage", "probability_pays")
IN_TIME_UNITS = ("time", "age", "horizon", "b10", "mean", "mtbf")


def _heading(name: str, reading: Reading) -> str:
    unit = reading.time_unit if name in IN_TIME_UNITS else None
    unit = reading.downtime_unit if name == "mttr" else unit
    return HEADINGS.get(name, name) + (f" ({unit})" if unit else "")


def _text(value: Any, column: str = "") -> str:
    if pd.isna(value):
        return "–"
    if column in SHARES:
        return f"{100 * value:.1f} %"
    if column in ("aicc", "delta", "loglik") and math.isfinite(value):
        return f"{value:,.1f}"
    return "∞" if value == math.inf else pvalue_text(value) if column == "pvalue" else figure(value)


def layout(table: pd.DataFrame, reading: Reading) -> dict[str, Any]:
    """Empty columns are dropped, and x_lower and x_upper go under x as its bounds."""
    filled = [name for name in table if (table[name].notna() & (table[name] != "")).any()]
    names = [name for name in filled if not name.endswith(("_lower", "_upper"))]

    def cell(row: dict[str, Any], name: str) -> tuple[str, str]:
        bounds = [_text(row[key]) for key in (f"{name}_lower", f"{name}_upper") if key in row]
        return _text(row[name], name), " to ".join(bounds) if pd.notna(row[name]) else ""

    return {
        "corner": _heading(table.index.name or "", reading),
        "headings": [_heading(name, reading) for name in names],
        "kinds": [name if table[name].dtype == object else "number" for name in names],
        "rows": [
            (_text(label), [cell(row, name) for name in names])
            for label, row in zip(table.index, table.to_dict("records"), strict=True)
        ],
    }
