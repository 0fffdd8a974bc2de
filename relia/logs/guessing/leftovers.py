"""The columns that the likeliest plan has no use for. None that could matter is passed over in
silence: the best guess that uses it becomes a rival, and so a choice in a question."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from relia.errors import DataError
from relia.logs.columns.column import Column
from relia.logs.doubt import SURE, Doubt, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import having
from relia.logs.options import option
from relia.logs.plan import Plan
from relia.logs.words.units import conversion

ENDS = ("restored", "finish")
FEWEST_POINTS = -2  # with fewer, the values themselves speak against a guess


def _best_uses(doubt: Doubt, columns: Iterable[Column]) -> Iterator[Guess]:
    for column in columns:
        use = next((guess for guess in doubt.guesses[1:] if column.name in guess.columns), None)
        if use and use.points > FEWEST_POINTS:
            yield use


def _best_with(shape: Doubt, layout: str, role: str, column: Column) -> list[Guess]:
    """The best guess, if there is any, that gives the column this role; whatever its points."""
    guesses = (guess for guess in shape.guesses[1:] if guess.layout == layout)
    return [g for g in guesses if g.answer.get("columns", {}).get(role) == column.name][:1]


def _with_rivals(doubt: Doubt, minded: list[Guess]) -> Doubt:
    least = doubt.favourite.points - SURE + 0.5
    others = [
        replace(guess, points=max(guess.points, least)) if guess in minded else guess
        for guess in doubt.guesses[1:]
    ]
    return replace(doubt, guesses=(doubt.favourite, *sorted(others, key=lambda g: -g.points)))


def _in_hours(column: Column) -> float:
    """A typical value. Distances and cycles count as long."""
    factor = conversion(column.head.numbers.unit, "h")
    return float(np.nansum(column.sample) / len(column.sample) * factor) if factor else np.inf


def _unknown_times(best: Plan) -> list[Column]:
    """Beside a downtime, one no longer than it is a part of the job, such as the travel."""
    times = list(filter(kinds.has_a_unit, having(best, "unknown")))
    if (downtime := best.roles.get("downtime")) is None or downtime.meaning != "downtime":
        return times
    return [time for time in times if _in_hours(time) > 3 * _in_hours(downtime)]


def _dates(best: Plan, *meanings: str) -> list[Column]:
    return [column for column in having(best, *meanings) if column.kind == "date"]


def _by_other_times(shape: Doubt, best: Plan) -> Iterator[Guess]:
    named = having(best, "life", "between", "operating", "age", "failures")
    yield from _best_uses(shape, [*named, *_unknown_times(best)])
    yield from (use for use in _best_uses(shape, having(best, "time")) if use in shape.offered)
    if best.layout == "work_orders":
        yield from _best_uses(shape, having(best, "installed"))


def _by_other_layouts(shape: Doubt, best: Plan) -> Iterator[Guess]:
    """The layouts that are easily taken for the favourite."""
    roles = best.roles
    if {"at_risk", "survivors"} <= set(roles) and roles["to"].meaning not in ("to", "range"):
        # A Kaplan-Meier table has the same columns as a life table, but exact ages.
        yield from [] if "from" in roles else _best_with(shape, "lives", "time", roles["to"])
    elif best.layout == "lives" and roles["time"].meaning == "unknown":
        for date in _dates(best, "unknown", "date")[:1]:
            yield from _best_with(shape, "service_dates", "installed", date)
            yield from _best_with(shape, "work_orders", "failure_date", date)
    elif best.layout == "between_failures" and _dates(best, "restored", "finish"):
        # Dates also give the time since each machine's last failure, which the gaps leave out.
        for date in filter(None, [roles.get("failure_date"), *_dates(best, "begin")]):
            yield from _best_with(shape, "work_orders", "failure_date", date)
    elif best.layout == "service_dates":
        # A number that follows the time in service may give that of the survivors too.
        lengths = roles["removed"].sample - roles["installed"].sample
        for column in having(best, "unknown"):
            if column.kind == "number" and evidence.drift(lengths, column.sample) > 0.99:
                yield from _best_with(shape, "lives", "time", column)
    elif {"failure_date", "restored"} <= set(roles):
        start, end = roles["failure_date"], roles["restored"]
        last_weeks = np.mean(end.sample - start.sample > evidence.WEEK) > 0.5
        if start.meaning != "stopped" and last_weeks:
            yield from _best_with(shape, "service_dates", "installed", start)


def refuse_unread_dates(best: Plan) -> None:
    """Without its dates, a log of stoppages would pass for lives, in whatever number it has."""
    for column in best.free:
        if column.kind == "date" and column.examples and not kinds.filled(column).size:
            raise DataError(
                f"Column {column.name!r} seems to hold dates, but {column.examples[0]!r} cannot be "
                "read as one. Write them as 2025-12-31 14:30, or if they do not matter, name the "
                f"lives, as in {option('columns', {'time': 'NAME'})}."
            )


def minding_other_lives(shape: Doubt, best: Plan, *, is_understood: bool) -> Doubt:
    """Any times or failures could give another shape. So could wear that no header speaks of."""
    if best.is_side_by_side:
        return shape
    minded = [*_by_other_times(shape, best), *_by_other_layouts(shape, best)]
    if best.layout == "readings" and not is_understood:
        others = (guess for guess in shape.guesses if guess.layout != "readings")
        minded += [guess for guess in others if guess.points > FEWEST_POINTS][:1]
    return _with_rivals(shape, minded)


def minding_other_times(detail: Doubt, best: Plan) -> Doubt:
    """An end, or a date or a time that we do not know, could settle a detail in another way."""
    has_its_end = "restored" in best.roles and best.roles["restored"].meaning in ENDS
    dates = _dates(best, "unknown") if has_its_end else _dates(best, "unknown", *ENDS)
    return _with_rivals(detail, list(_best_uses(detail, [*dates, *_unknown_times(best)])))
