"""How many units a row stands for."""

from collections.abc import Iterator

import numpy as np

from relia.checks import Array
from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, SURE, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import (
    NAMED,
    OTHERWISE,
    STATUSES,
    Hints,
    Scored,
    candidates,
    having,
    understood,
)
from relia.logs.plan import Plan
from relia.logs.words.glossary import is_english
from relia.logs.words.headers import words_of

COUNT: Hints = {"count": NAMED, "failures": NAMED, "removed": 5, "status": 4.5}
COUNTING_WORDS = {
    *("count", "quantity", "qty", "freq", "frequency", "relative", "n", "no", "num", "number"),
    *("how", "many", "of", "in", "state", "unit", "units", "items", "parts", "pcs", "obs"),
    *("failure", "failures", "failed"),
}
LARGEST_GRADE = 4  # a larger number seldom stands for a class
FOR_EACH = r"\b(each|per|average|avg|mean)\b"


def _unknown_count(plan: Plan, column: Column) -> float:
    if any(evidence.counts_down(total, column) for total in plan.free if total.kind == "number"):
        return SURE
    if "survivors" in plan.roles and kinds.like_counts(column):
        return CLEAR + 0.5  # where the survivors are counted, so are the failures
    if plan.layout == "grouped":
        classes = kinds.all_distinct(plan.roles["to"]) or len(column.cells) < 30
        return 2 if classes and kinds.like_counts(column) and not column.is_flag else -2
    values, time = kinds.filled(column), plan.roles.get("time")
    if column.is_flag or time is None or values.min() < 1 or len(values) < len(column.sample):
        return OTHERWISE
    # Units are counted together where their times are the same, so few times come twice.
    merged = kinds.variety(time) > len(time.cells) / 2
    if not merged or kinds.variety(column) < 3 or not kinds.like_counts(column):
        has_little_else = len(plan.table.columns) < 4 and not understood(plan)
        return -3.5 if has_little_else and values.min() == 1 else OTHERWISE
    return -2.5 if values.min() == 1 else -5 if understood(plan) else -3.5


def _in_classes(plan: Plan) -> bool:
    """Whether the rows are classes of age, each once, and not single units."""
    if plan.layout != "grouped" or not kinds.all_distinct(plan.roles["to"]):
        return False
    return "from" not in plan.roles or evidence.chains(plan.roles["from"], plan.roles["to"])


def _like_a_count(plan: Plan, column: Column, points: float) -> float:
    """The header's points, as the values and the other columns bear them out."""
    # There, even 0 and 1 under "Failed" are counts.
    counted = "survivors" in plan.roles or _in_classes(plan)
    if column.meaning == "status":
        return points if counted and column.says("fail") else OTHERWISE
    if column.meaning == "removed":
        return points if plan.layout == "grouped" else OTHERWISE
    fractions = (kinds.filled(column) % 1 > 0).sum()
    if column.meaning == "count" and fractions > max(3, len(column.sample) / 5):
        return min(points, -CLEAR)  # such as a frequency in Hz
    if column.meaning == "unknown":
        return _unknown_count(plan, column) if kinds.is_whole(column) else OTHERWISE
    if (
        column.meaning == "failures"
        and having(plan, *STATUSES)
        and not counted
        and 0 in column.sample
    ):
        return -1  # beside a status, it is more likely each unit's number of failures
    at_each_age = "time" not in plan.roles or evidence.rises(plan.roles["time"].sample)
    if not (counted or at_each_age) and (column.sample == 0).mean() > 0.3:
        return min(points, -1)  # rows with no units would not be listed
    if column.says("^n$") and not (counted or at_each_age or kinds.like_counts(column)):
        return min(points, -1)  # as in fatigue tests, where it is the number of cycles
    if column.meaning == "count" and not set(words_of(column.name).split()) <= COUNTING_WORDS:
        # It may count something else, such as bolts; all the more if we only half know the words.
        return min(points, 3 if is_english(column.name) else -1)
    may_name_units = column.says("^(n|number)$") and kinds.all_distinct(column)
    return (
        min(points, 0)
        if may_name_units and len(column.cells) > 2 and plan.layout != "grouped"
        else points
    )


def _as_weights(plan: Plan) -> list[Scored]:
    """In a list of lives, most rows stand for one unit and the survivors of a test share a row."""
    if plan.layout != "lives":
        return []
    weights, lives = [], plan.roles["time"].sample
    for column in having(plan, "unknown", "condition"):
        is_mostly_one = kinds.is_whole(column) and 0.5 < (column.sample == 1).mean() < 1
        if is_mostly_one and (column.sample >= 1).all() and column.sample.max() > LARGEST_GRADE:
            is_named = column.says(r"^(case )?(weights?|wts?)$")
            most_outlast = lives[column.sample.argmax()] == np.nanmax(lives)
            weights.append((column, CLEAR + 0.5 if is_named and most_outlast else -1))
    return weights


def count(plan: Plan) -> Iterator[Guess]:
    if plan.decided("count", "cumulative"):
        return
    numbers = [column for column in plan.free if column.kind == "number"]
    scored = [(c, _like_a_count(plan, c, p)) for c, p in candidates(plan, "count", COUNT, numbers)]
    scored = list((dict(scored) | dict(_as_weights(plan))).items())
    for column, points in scored:
        says = f"{column.name!r} counts the units"
        yield Guess(says, {"columns": {"count": column.name}}, points, usual=points > CLEAR)
    none_likely = all(points < 0 for _, points in scored)
    yield Guess("Each row is one unit", {"columns": {"count": None}}, usual=none_likely)


def _failures_so_far(plan: Plan) -> Array | None:
    if "cumulative" in plan.roles:
        return plan.roles["cumulative"].sample
    return np.cumsum(plan.roles["count"].sample) if "count" in plan.roles else None


def units_left(plan: Plan) -> Iterator[Guess]:
    """Whatever its header, a number that falls by the failures is a tally of the units left."""
    so_far = _failures_so_far(plan)
    if so_far is None or len(so_far) < 4 or plan.decided("survivors", "at_risk", "inspected"):
        return
    before = np.r_[0, so_far[:-1]]
    for column in filter(kinds.is_whole, plan.free):
        for role, failed in (("survivors", so_far), ("at_risk", before)):
            if np.ptp(column.sample + failed) == 0 < np.ptp(failed):
                yield Guess("", {"columns": {role: column.name}})


def machine_count(plan: Plan) -> Iterator[Guess]:
    """A row of totals may give a number of machines, and the time that each of them ran."""
    if plan.decided("machine_count"):
        return
    time = plan.roles["time"]
    points = 2.5 if time.says(FOR_EACH) else OTHERWISE if time.says("total|sum|cum") else -2.5
    for column in having(plan, "count"):
        if kinds.is_whole(column):
            says = f"{time.name!r} is for each machine, and {column.name!r} counts them"
            yield Guess(says, {"columns": {"machine_count": column.name}}, points)
    yield Guess("It is for the whole row", {"columns": {"machine_count": None}}, usual=True)
