"""The columns that the likeliest plan has no use for. None that could matter is passed over in
silence: the best guess that uses it becomes a rival, and so a choice in a question."""

import math
from dataclasses import replace

from relia.errors import DataError
from relia.logs.columns.column import Column
from relia.logs.doubt import SURE, Doubt, Guess
from relia.logs.guessing import kinds
from relia.logs.guessing.hints import having
from relia.logs.options import option
from relia.logs.plan import Plan

FEWEST_POINTS = -2  # with fewer, the values themselves speak against a guess


def _best_uses(doubt: Doubt, columns: list[Column], layout: str = "") -> list[Guess]:
    others = [guess for guess in doubt.guesses[1:] if layout in ("", guess.layout)]
    uses = (next((g for g in others if column.name in g.columns), None) for column in columns)
    return [guess for guess in uses if guess]


def _with_rivals(doubt: Doubt, minded: list[Guess], fewest_points: float = FEWEST_POINTS) -> Doubt:
    least = doubt.favourite.points - SURE + 0.5
    others = [
        replace(guess, points=least)
        if guess in minded and fewest_points < guess.points < least
        else guess
        for guess in doubt.guesses[1:]
    ]
    return replace(doubt, guesses=(doubt.favourite, *sorted(others, key=lambda g: -g.points)))


def _unknown_times(best: Plan) -> list[Column]:
    return list(filter(kinds.has_a_unit, having(best, "unknown")))


def _has_ends(best: Plan) -> bool:
    return any(column.kind == "date" for column in having(best, "restored", "finish"))


def _is_dated(guess: Guess) -> bool:
    return "failure_date" in guess.answer.get("columns", {})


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
    named = having(best, "life", "between", "operating", "age", "failures")
    named += having(best, "installed") if best.layout == "work_orders" else []
    minded = _best_uses(shape, [*named, *_unknown_times(best)])
    minded += [guess for guess in _best_uses(shape, having(best, "time")) if guess in shape.offered]
    if "at_risk" in best.roles and "survivors" in best.roles and "from" not in best.roles:
        # A Kaplan-Meier table has the same columns as a life table, but exact ages.
        ages = _best_uses(shape, [best.roles["to"]], layout="lives")
        minded += ages if best.roles["to"].meaning != "to" else []
    if best.layout == "readings" and not is_understood:
        minded += [guess for guess in shape.guesses if guess.layout != "readings"][:1]
    shape = _with_rivals(shape, minded)
    if best.layout == "lives" and best.roles["time"].meaning == "unknown":
        dates = [column for column in having(best, "unknown", "date") if column.kind == "date"]
        shape = _with_rivals(shape, _best_uses(shape, dates)[:1], fewest_points=-math.inf)
    if best.layout == "between_failures" and _has_ends(best):
        # Dates also give the time since each machine's last failure, which the gaps leave out.
        by_dates = [g for g in shape.guesses if g.layout == "work_orders" and _is_dated(g)][:1]
        shape = _with_rivals(shape, by_dates, fewest_points=-math.inf)
    return shape


def minding_other_times(detail: Doubt, best: Plan) -> Doubt:
    """An end, or a date or a time that we do not know, could settle a detail in another way."""
    dates = [c for c in having(best, "unknown", "restored", "finish") if c.kind == "date"]
    if "restored" in best.roles and best.roles["restored"].meaning in ("restored", "finish"):
        dates = [column for column in dates if column.meaning == "unknown"]
    return _with_rivals(detail, _best_uses(detail, [*dates, *_unknown_times(best)]))
