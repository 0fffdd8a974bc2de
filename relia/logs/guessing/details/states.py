"""A log with a row for each change of state, in which a stop lasts until the next row."""

from collections.abc import Iterator

import numpy as np

from relia.logs.columns.clocks import is_day
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence
from relia.logs.plan import Plan
from relia.logs.words.statuses import ends_service

FEWEST_RESTARTS = 3


def until_the_next_row(plan: Plan) -> Iterator[Guess]:
    """Stops and restarts take turns. Where the state is only sampled, most rows repeat it."""
    date, status = plan.roles.get("failure_date"), plan.status
    if not (date and status) or plan.layout != "work_orders" or plan.decided("restored"):
        return
    up = [word for word, said in status.senses.items() if said == "running"]
    is_up = status.head.has([word for word in up if not ends_service(word)])
    in_time = np.argsort(date.sample, kind="stable")
    machines = evidence.machines_by(plan, plan.roles.get("machine"))[in_time]
    changes = evidence.steps(is_up[in_time].astype(float), machines)
    if (changes < 0).sum() >= FEWEST_RESTARTS and (changes != 0).mean() >= 0.9:
        answer = {"columns": {"failure_date": date.name, "restored": date.name}}
        # Inspections that pass and fail in turn look the same, but seldom have a time of day.
        points = -CLEAR if is_day(date) else CLEAR + 0.5
        yield Guess("It was back at work at its next row", answer, points)
