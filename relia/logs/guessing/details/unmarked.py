"""Rows that may be no failures, though no column of statuses says so."""

from collections.abc import Iterator

import numpy as np

from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing.details.splits import as_written
from relia.logs.guessing.hints import having
from relia.logs.plan import STATUS, Plan

REMARKS = r"\b(comments?|notes?|remarks?|description)\b"


def _by_blank_dates(plan: Plan) -> Iterator[Guess]:
    """A date of failure may be left blank for the units that have not failed."""
    if plan.layout not in ("lives", "service_dates"):
        return
    for date in having(plan, "stopped", "unknown", "date"):
        if date.kind == "date" and "" in date.vocabulary:
            answer = {"columns": {"status": date.name}, "not_failed_if": [""]}
            points = 0.5 + CLEAR if date.meaning == "stopped" else -2.5
            yield Guess(f"Those with a date under {date.name!r} are failures", answer, points)


def _by_downtime(plan: Plan) -> Iterator[Guess]:
    """A shift's book lists every job, and the chores among them stop nothing."""
    if plan.layout != "work_orders":
        return
    for column in having(plan, "downtime"):
        none = [word for word in ("0", "") if word in column.vocabulary]
        if "0" in none and 0.5 < column.has(none).mean() < 1:
            answer = {"columns": {"status": column.name}, "not_failed_if": none}
            yield Guess(f"Only rows with a time under {column.name!r} are failures", answer, -1)


def _by_the_longest_time(plan: Plan) -> Iterator[Guess]:
    """Failures come one by one. Many units with the same longest time mean a test was stopped."""
    if plan.layout != "lives":
        return
    time = plan.roles["time"]
    longest = time.numbers.values == np.nanmax(time.numbers.values, initial=0)
    words = sorted(set(time.words[longest]))
    other_ties = [uses for word, uses in time.vocabulary.items() if word not in ("", *words)]
    if longest.sum() > 2 * max(other_ties, default=np.inf) and not time.numbers.marked.any():
        values, said = as_written(time, words)
        answer = {"columns": {"time": time.name, "status": time.name}, "not_failed_if": values}
        yield Guess(f"Those with {said} under {time.name!r} were still running", answer, -1)


def _by_remarks(plan: Plan) -> Iterator[Guess]:
    """A rare remark that is made only of long lives may say that those units lasted."""
    if plan.layout != "lives":
        return
    lives = np.nan_to_num(plan.roles["time"].sample)
    for column in having(plan, "other"):
        remark = column.head.words[lives.argmax()]
        rows = column.head.words == remark
        is_one_of_two = len(column.vocabulary) == 2 and "" not in column.vocabulary
        is_set_phrase = rows.sum() > 1 or is_one_of_two
        is_of_long_lives = rows.mean() < 0.4 and lives[rows].min() > np.median(lives)
        if remark and column.says(REMARKS) and is_set_phrase and is_of_long_lives:
            values, said = as_written(column, [remark])
            answer = {"columns": {"status": column.name}, "not_failed_if": values}
            yield Guess(
                f"Those with {said} under {column.name!r} were still running", answer, -CLEAR
            )


def unmarked(plan: Plan) -> Iterator[Guess]:
    if not plan.decided(*STATUS):
        for guesses in (_by_blank_dates, _by_downtime, _by_the_longest_time, _by_remarks):
            yield from guesses(plan)
