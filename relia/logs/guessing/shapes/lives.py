"""A life in each row, or in each cell."""

from collections.abc import Iterator

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.doubt import Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import (
    AMOUNT,
    NAMED,
    OTHERWISE,
    STATUSES,
    VAGUE,
    Hints,
    Scored,
    having,
    tally,
)
from relia.logs.guessing.shapes.common import is_no_meter, shape, times
from relia.logs.plan import Plan
from relia.logs.spelling import BLANKS
from relia.logs.words.headers import words_of

LIFE: Hints = {**AMOUNT, "life": NAMED, "between": VAGUE, "finish": 2, "to": 1, "calendar": 0}
NO_LIFE = ("cost", "downtime", "count", "failures", "cumulative", "meter")
PLAINLY_A_TIME = (
    r"\b(times?|li[fv]e\w*|age|duration|mileage|distance)\b|^((run|operat|serv)\w* )?(?!rev)\w+$"
)
BESIDE_THE_POINT = ("unknown", "other", "cost", "name", "average")


def _usual_life(scored: list[Scored]) -> Column | None:
    """The one column with a header like "Hours", or else the only one that could be a life."""
    named = [column for column, points in scored if points > 1]
    plain = [column for column in named if column.says(PLAINLY_A_TIME)]
    found = plain or named or [column for column, points in scored if points > OTHERWISE]
    return found[0] if len(found) == 1 else None


def _is_a_setting(column: Column, others: list[Scored]) -> bool:
    """A test's conditions come again and again, or hardly vary, where its lives scatter."""
    scattered = [c for c, points in others if points > -1 and kinds.scatter(c) > 0.5]
    return column.meaning != "life" and any(
        kinds.scatter(column) < 0.15 or kinds.variety(column) < 0.2 * kinds.variety(other)
        for other in scattered
    )


def _is_a_clock(plan: Plan, column: Column) -> bool:
    """Whether it only ticks from row to row, with nothing beside it to count or mark failures."""
    has_failures = column.meaning == "life" or having(plan, "count", "failures", *STATUSES)
    return evidence.tick(column.sample) > 0 and not has_failures


def lives(plan: Plan) -> Iterator[Guess]:
    scored = times(plan, "time", LIFE)
    no_life = NO_LIFE if len(plan.table.columns) < 4 else (*NO_LIFE, "name", "other")
    if len(scored) == 1 and not kinds.dates_in(plan) and scored[0][0].meaning not in no_life:
        # The only number is the life; even the load at which each unit broke is fitted like one.
        scored = [(scored[0][0], max(scored[0][1], 0))]
    for column, points in scored:
        # A column that is never above another is its entry age, or the start of an interval.
        is_lower = any(evidence.no_accident(column, other) for other, _ in scored)
        # Beside a time, an age is more often a condition than the life.
        is_condition = column.meaning == "age" and having(plan, "time", "duration")
        points += tally(
            (NAMED - OTHERWISE, is_no_meter(plan, column)),
            (-6, _is_a_clock(plan, column)),
            (-1, is_lower and column.meaning != "life"),
            (-2.5, is_condition or _is_a_setting(column, scored)),
        )
        says = "The rows are separate units, with their lives in {time}"
        yield shape(says, "lives", points, usual=column is _usual_life(scored), time=column)


def are_alike(columns: list[Column]) -> bool:
    """Whether their headers could name groups or units of one kind."""
    meanings = {column.meaning for column in columns}
    return meanings <= {"unknown", "group", "machine", "name"} or (
        len(meanings - {"unknown"}) == 1 and _share_a_word(columns)
    )


def _share_a_word(columns: list[Column]) -> bool:
    return bool(set.intersection(*(set(words_of(column.name).split()) for column in columns)))


def _side_by_side(columns: list[Column]) -> tuple[float, bool]:
    """Points for columns of lives, and whether they are of unequal length, as groups are."""
    values = [kinds.filled(column) for column in columns]
    overlap = max(v.min(initial=np.inf) for v in values) <= min(v.max(initial=0) for v in values)
    ends = [np.flatnonzero(~column.cells.isin(BLANKS))[-1] for column in columns]
    # One missing cell beside a full column may be a gap in some other measurement.
    doubtful = len(columns) == 2 and not overlap and not _share_a_word(columns)
    ragged = max(ends) - min(ends) > (1 if doubtful else 0)
    has_gaps = any(len(v) <= end for v, end in zip(values, ends, strict=True))
    points = tally((6, ragged), (-3, ragged and has_gaps), (-3.5, not ragged and not overlap))
    return points + max(LIFE.get(column.meaning, 0) for column in columns), ragged


def _failures_and_suspensions(first: Column, second: Column) -> bool:
    pairs = (first, second), (second, first)
    return any(one.meaning == "survived" and other.says("fail") for one, other in pairs)


def wide(plan: Plan) -> Iterator[Guess]:
    columns, says = plan.side_by_side, "Each column holds the lives of one group"
    rest = [column for column in plan.table.columns if column not in columns and column.examples]
    nothing_else = all(c.meaning in BESIDE_THE_POINT and c.kind != "date" for c in rest)
    if len(plan.status_beside) > 1 and are_alike(columns):
        yield shape(f"{says}, with their statuses in the next", "wide", 2 * NAMED)
    elif len(columns) < 2 or any(map(kinds.is_two_valued, columns)) or not nothing_else:
        yield shape(says, "wide", 2 * OTHERWISE)
    elif len(columns) == 2 and _failures_and_suspensions(*columns):
        says = "One column holds failures, and one suspensions"
        yield shape(says, "wide", 2 * NAMED, usual=True)
    elif are_alike(columns):
        yield shape(says, "wide", *_side_by_side(columns))
    else:
        yield shape(says, "wide", OTHERWISE)
