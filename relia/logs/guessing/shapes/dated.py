"""Logs with dates: stoppages of machines, or parts fitted and removed."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.columns.nature import has_calendar_years
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import AMOUNT, NAMED, VAGUE, Hints, candidates, has, having, tally
from relia.logs.guessing.shapes.common import one_row_each, shape
from relia.logs.plan import Plan

STOPPED: Hints = {
    **{"stopped": 9, "begin": NAMED, "date": 5, "in": VAGUE, "out": VAGUE, "unknown": 3.5},
    **{"due": 1, "removed": 1, "finish": 0, "restored": 0, "installed": -3},
}
FITTED: Hints = {"installed": 8, "in": VAGUE, "begin": 3, "from": 1, "date": 1, "unknown": 1}
TAKEN_OFF: Hints = {
    **{"removed": NAMED, "stopped": 5, "out": 3, "finish": 3},
    **{"date": 2, "to": 1, "unknown": 1, "restored": -1, "meter": 3},
}
SHOP_WORDS = r"\b(shift|technician|cost|priority|severity|order|wo|ticket|notification|description)"


def _like_an_order_book(plan: Plan, dates: list[Column]) -> float:
    """Points for the signs that each row is a job on a machine, whatever else the log measures."""
    shop_words = sum(column.says(SHOP_WORDS) for column in plan.table.columns)
    machines = [plan.roles["machine"]] if "machine" in plan.roles else having(plan, "machine")
    machines = machines or list(filter(kinds.has_tags, having(plan, "name", "place", "unknown")))
    rows_each = max(map(kinds.rows_per_value, machines), default=0)
    has_short_stops = any(
        _precedes(a, b) and a.meaning != "installed" and evidence.length_of(a, b) == "short"
        for a, b in permutations(dates[:6], 2)
    )
    has_ends = has(plan, "downtime", "downtime", "restored", "finish") or has_short_stops
    has_kinds = having(plan, "kind") or any(
        {"failed", "planned"} <= kinds.sure_senses(column) for column in plan.free
    )
    return tally(
        (2, rows_each > 1.5),
        (2, rows_each > 5),
        (4, has_ends),
        (2, has_kinds),
        (min(shop_words, 3), True),
        (-2, one_row_each(plan)),
        (-3, having(plan, "installed")),
        (-6, having(plan, "censor", "survived")),
        (-4, any(np.mean(column.sample > 1) > 0.1 for column in having(plan, "failures"))),
    )


def _orders_by_other_columns(plan: Plan, dates: list[Column]) -> float:
    """Points for work orders, from what else the log has."""
    lives = [plan.roles["time"]] if "time" in plan.roles else having(plan, "life", "between")
    # "Km at breakdown" may as well be the reading of a meter.
    sure_lives = [life for life in lives if plan.decided("time") or not life.says(r"\bat\b")]
    if any(np.isnan(life.sample).mean() < 0.2 for life in sure_lives):
        return -12
    if has(plan, "meter", "meter"):
        return 3 if one_row_each(plan) else 9  # ahead of the same reading without the dates
    signs = _like_an_order_book(plan, dates)
    times = having(plan, "life", "between", "time", "operating", "age")
    if not times:
        return tally((3, having(plan, "duration")), (1, signs > 1), (max(signs - 5, 0), True))
    # Such a time is a life or a gap, unless it is a meter or a downtime.
    in_time = np.argsort(dates[0].sample, kind="stable")
    is_meter = any(
        evidence.rises(time.sample[in_time], name.codes[in_time])
        for time in times
        for name in kinds.names_in(plan)
    )
    return signs - 7 + tally((3, is_meter or having(plan, "time")), (-3, lives))


def _like_a_start(plan: Plan, date: Column, others: list[Column]) -> float:
    lengths = [evidence.length_of(date, other) for other in others if _precedes(date, other)]
    follows_another = any(
        _precedes(other, date) and evidence.length_of(other, date) != "long" for other in others
    )
    return evidence.pairing(plan, date) + tally(
        (3, "short" in lengths),
        (2, date.parts and plan.table.named(date.parts[1]).says("start|begin")),
        (-3, "long" in lengths and "short" not in lengths and date.meaning != "stopped"),
        (-4, follows_another and date.meaning != "stopped" and not plan.decided("failure_date")),
        (-8 * np.isnan(date.sample).mean(), True),
    )


def _precedes(first: Column, last: Column) -> bool:
    on_one_date = bool(first.parts) and first.parts[:1] == last.parts[:1]
    return on_one_date or evidence.never_above(first, last, 0.8)


def work_orders(plan: Plan) -> Iterator[Guess]:
    dates = [column for column in kinds.dates_in(plan) if column.examples]
    if not dates and "failure_date" not in plan.roles:
        return
    ends = [plan.roles["restored"]] if "restored" in plan.roles else []
    context = _orders_by_other_columns(plan, dates or [plan.roles["failure_date"]])
    for date, points in candidates(plan, "failure_date", STOPPED, dates):
        own = {date.name, *date.parts[1:]}
        others = [
            c for c in dates if own.isdisjoint([c.name, *c.parts]) and c.name not in date.parts
        ]
        if not others and date.meaning != "installed":
            points = max(points, STOPPED["unknown"])  # even its end places a stop well enough
        actual = [other for other in others if other.meaning != "due"]
        points += _like_a_start(plan, date, [*actual, *ends])
        has_rival = any(other.meaning in ("date", "begin", "unknown") for other in others)
        has_end = has(plan, "downtime", "downtime", "restored")
        usual = date.meaning == "stopped" or (not has_rival and (has_end or not others))
        says = "Each row is a stop of a machine, which began at {failure_date}"
        usual = (
            usual and points > 2 and context > -2 and not having(plan, "time", "operating", "age")
        )
        yield shape(says, "work_orders", points + context, usual, failure_date=date)


def _like_service(plan: Plan, first: Column, last: Column) -> float:
    machines = having(plan, "machine")
    if first.kind == "date":
        length = evidence.length_of(first, last)
        points = tally((4, length == "long"), (-4, length == "short"))
        points += evidence.pairing(plan, first) + evidence.pairing(plan, last)
    elif has_calendar_years(first) and has_calendar_years(last):
        points = 4
    elif first.meaning in ("installed", "in", "begin") or plan.decided("installed"):
        points = 0
    else:
        points = -4 if evidence.no_accident(first, last) else -7
    fails_again = last.meaning == "stopped" and machines and not one_row_each(plan)
    return points + tally(
        (2, one_row_each(plan)),
        (CLEAR, has_calendar_years(last) and kinds.blank_share(last)),  # those still in service
        (-8, fails_again and kinds.repeats(first)),
        (
            -5,
            first.meaning == "begin"
            and (has(plan, "downtime", "downtime") or having(plan, "count", "failures")),
        ),
    )


def service_dates(plan: Plan) -> Iterator[Guess]:
    # If no unit has been removed yet, that column has only words or blanks.
    unremoved = [c for c in plan.free if c.kind in ("text", "empty") and c.says("remov")]
    own_times = [c for c in having(plan, *AMOUNT, "life", "between") if not has_calendar_years(c)]
    has_own_time = "time" in plan.roles if plan.decided("time") else bool(own_times)
    has_own_time = has_own_time and not plan.decided("installed")
    parts_not_machines = one_row_each(plan) or not having(plan, "machine")
    for among in (kinds.dates_in(plan), [*kinds.amounts_in(plan), *unremoved]):
        for first, first_points in candidates(plan, "installed", FITTED, among):
            for last, last_points in candidates(plan, "removed", TAKEN_OFF, among):
                is_named = (first_points > NAMED and last_points > 2) or plan.decided("installed")
                if first is last or not (is_named or evidence.never_above(first, last, 0.8)):
                    continue
                points = first_points + last_points + _like_service(plan, first, last)
                is_metered = is_named and first.kind == "number" and kinds.current_readings(plan)
                if has_own_time and not is_metered:  # dates only suggest how long the part ran
                    points = min(points - 12, -0.5)
                usual = (is_named and points > 8) or (
                    first.meaning == "in" and (parts_not_machines or not first.says(r"\bin$"))
                )
                says = "Each row is one part, in service from {installed} to {removed}"
                yield shape(says, "service_dates", points, usual, installed=first, removed=last)
