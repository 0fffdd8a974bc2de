"""A log with a row for each change of state: a stop lasts until its machine's next row."""

import numpy as np
import pandas as pd

from relia.checks import Array
from relia.logs.layouts.fields import Fields
from relia.logs.layouts.histories import machines
from relia.logs.words.statuses import ends_service

FEWEST_RESTARTS = 3
MOSTLY = 0.9


def hours_until_running(fields: Fields) -> Array | None:
    """For each stop, the time to the row that says its machine runs again. None unless stops and
    such rows take turns: where the state is only sampled, most rows repeat the one before."""
    status = fields.plan.status
    if not (status and fields.scale.dated) or "downtime" in fields or "restored" in fields:
        return None
    has_left = status.has(list(filter(ends_service, status.senses)))[fields.kept]
    is_up = fields.status_is("running") & ~fields.failed() & ~has_left
    if is_up.sum() < FEWEST_RESTARTS:
        return None
    rows = pd.DataFrame({"at": fields.dates(fields["failure_date"]), "up": is_up.astype(float)})
    rows = rows.assign(machine=machines(fields)).sort_values("at", kind="stable")
    following = rows.groupby("machine")[["at", "up"]].shift(-1).dropna()
    rows = rows.loc[following.index]
    fails_again = (rows["up"] > following["up"]).sum()
    if fails_again < FEWEST_RESTARTS or (rows["up"] != following["up"]).mean() < MOSTLY:
        return None
    hours = (following["at"] - rows["at"]).where(following["up"] > rows["up"])
    return hours.reindex(np.arange(len(is_up))).to_numpy()
