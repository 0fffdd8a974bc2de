"""Whether downtimes could be true, by how far they run into the stops that follow."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relia.checks import Array
from relia.logs.columns.column import Column
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import OTHERWISE
from relia.logs.plan import Plan

MOST_SWALLOWED = 0.8  # a share of the stops


@dataclass(frozen=True)
class Overrun:
    """`share` of the stoppages would still be going on when the machine's next one began.
    `points` count against downtimes that cover the next stops, or the whole log."""

    share: float = 0.0
    points: float = 0.0


def start_of(plan: Plan) -> Column | None:
    return plan.roles.get("failure_date") if plan.layout == "work_orders" else None


def _share_still_down(stops: pd.DataFrame) -> float:
    gap = stops.groupby("machine")["start"].shift(-1) - stops["start"]
    apart = gap > (0 if (stops["start"] % 24).any() else 24)  # bare dates say nothing within a day
    return float((stops["down"] > gap)[apart].mean()) if apart.any() else 0.0


def _swallow_the_log(stops: pd.DataFrame) -> bool:
    """Whether most stops would lie within earlier ones. A few long ones are enough for that."""
    stops = stops.drop_duplicates(["machine", "start"])
    ends = (stops["start"] + stops["down"]).groupby(stops["machine"]).cummax()
    is_within = stops["start"] < ends.groupby(stops["machine"]).shift()
    return len(stops) > 20 and bool(is_within.mean() > MOST_SWALLOWED)


def _outlast_the_log(start: Column, hours_down: Array) -> bool:
    known, starts = hours_down[np.isfinite(hours_down)], kinds.filled(start)
    span = np.ptp(starts) if len(starts) else 0
    return bool(len(known) > 3 and span > evidence.WEEK and np.median(known) > span)


def overrun_by(plan: Plan, hours_down: Array) -> Overrun:
    if (start := start_of(plan)) is None:
        return Overrun()
    machine = evidence.machines_by(plan, plan.roles.get("machine") or plan.roles.get("group"))
    stops = pd.DataFrame({"start": start.sample, "down": hours_down, "machine": machine})
    stops = stops.dropna().sort_values("start")
    share = _share_still_down(stops)
    if _outlast_the_log(start, hours_down) or _swallow_the_log(stops):
        return Overrun(share, OTHERWISE)
    return Overrun(share, -3 if share > 0.5 else 0)
