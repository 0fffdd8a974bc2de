"""How long each stoppage lasted: by a second date, by a number, or by both."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relia.checks import Array
from relia.logs.columns.clocks import NAMES_A_MOMENT
from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.details.overruns import overrun_by, start_of
from relia.logs.guessing.details.states import until_the_next_row
from relia.logs.guessing.hints import NAMED, VAGUE, Hints, candidates, having, understood
from relia.logs.options import Answer
from relia.logs.plan import Plan
from relia.logs.words.glossary import is_english
from relia.logs.words.units import conversion

RESTORED: Hints = {
    **dict.fromkeys(["restored", "finish"], NAMED),
    **dict.fromkeys(["in", "out"], 4),
    **dict.fromkeys(["date", "stopped", "removed", "unknown"], 2),
    "due": 1.5,
    "begin": 0,
}
DOWNTIME: Hints = {"downtime": NAMED, "duration": 5, "time": 1.5, "waiting": 1, "clock": 0}
UNIT_WORDS = {"h": ", in hours", "min": ", in minutes", "days": ", in days", None: ""}


@dataclass(frozen=True)
class Amount:
    """A column that could hold downtimes. It has a `unit` here only if the file gives none."""

    column: Column
    unit: str | None
    points: float

    def hours(self, plan: Plan) -> Array:
        unit = self.column.numbers.unit or self.unit or plan.options.downtime_unit
        return self.column.sample * (conversion(unit, "h") or 1)


def _ends(plan: Plan) -> Iterator[tuple[Column, float]]:
    if (start := start_of(plan)) is None or start is plan.roles.get("restored"):
        return
    dates = [column for column in kinds.dates_in(plan) if column.name not in start.parts]
    for end, points in candidates(plan, "restored", RESTORED, dates):
        lengths = end.sample - start.sample
        if end.says("created|opened|reported") and not plan.decided("restored"):
            points = min(points, -CLEAR)  # the order may be written up later
        if end.parts and end.parts[0] in start.parts:  # one date for both: it may pass midnight
            lengths, points = lengths % 24, max(points, 3)
        elif points < NAMED:
            if not evidence.never_above(start, end, 0.8):
                continue
            points += {"short": 1, "": -1 if points < VAGUE else 0, "long": -4}[
                evidence.length_of(start, end)
            ]
            known = lengths[np.isfinite(lengths)]
            points -= 4 if len(known) > 3 and np.ptp(known) == 0 else 0  # a deadline
        # An order may stay open while its machine runs, and would then swallow the next failures.
        overrun = overrun_by(plan, lengths)
        stays_open = overrun.share > 0.15 and len(lengths) > 10
        points += min(overrun.points, -min(10 * overrun.share, 7) if stays_open else 0)
        yield end, points + evidence.pairing(plan, end) - np.isnan(end.sample).mean()


def _unnamed_points(plan: Plan, column: Column) -> float:
    """An unknown header over numbers is likelier a downtime beside times between failures."""
    if column.numbers.unit:
        return 1.5
    if kinds.variety(column) < 4 < len(column.cells) / 2:
        return -5
    if understood(plan):
        return -3.5
    return 0.5 if plan.layout == "between_failures" else -2.5


def _in_each_unit(plan: Plan, column: Column, points: float) -> Iterator[Amount]:
    """Downtimes that name no unit may be in days, hours or minutes."""
    in_days = Amount(column, "days", points)
    if any(_agree(plan, end, in_days) for end in kinds.dates_in(plan)):
        yield in_days
    in_hours = overrun_by(plan, column.sample)
    if in_hours.share > 0.3:
        in_minutes = overrun_by(plan, column.sample / 60)
        lag = min(in_minutes.points, -4) if in_minutes.share > 0.3 else 0
        yield Amount(column, "h", points + min(in_hours.points, -3))
        yield Amount(column, "min", points + lag)
        return
    values = kinds.filled(column)
    in_fives = len(values) > 0 and (values % 5 == 0).mean() > 0.8
    is_usually_hours = points > VAGUE and is_english(column.name)
    if in_fives and len(values) > 20 and np.median(values) >= 10 and not is_usually_hours:
        yield Amount(column, "min", points + 0.5)  # nobody rounds hours to fives
        yield Amount(column, "h", points - CLEAR)
    else:
        like_minutes = kinds.is_whole(column) and (np.median(values) >= 15 or in_fives)
        if like_minutes:
            lag = CLEAR
        elif points < 2 and kinds.is_whole(column):
            lag = 2.5  # the column itself is only a guess, so a question has to offer both units
        else:
            lag = 4.5
        yield Amount(column, "h", points)
        yield Amount(column, "min", points - lag)


def _amounts(plan: Plan) -> Iterator[Amount]:
    has_no_other = start_of(plan) and not having(plan, "downtime", "duration")
    for column, points in candidates(plan, "downtime", DOWNTIME, kinds.amounts_in(plan)):
        stated = column.numbers.unit
        if points < 0 and has_no_other and column.says(r"\bmttr\b"):
            # On each order, it is either that repair's time or a running mean, which moves slowly.
            jumps = np.abs(evidence.steps(column.sample)).sum() > 0.4 * kinds.filled(column).sum()
            points = CLEAR + 0.5 if jumps else 1.5
        if column.meaning == "clock" and column.says(NAMES_A_MOMENT):
            continue
        if points < 0 or not column.examples or not conversion(stated, "h"):
            continue
        if column.says("repair|ttr|resol") and len(having(plan, "downtime")) > 1:
            points -= CLEAR  # the repair is only a part of the downtime
        if has_no_other and [column] == having(plan, "time") and stated in ("h", "min"):
            # A dated stop has few other hours to speak of, and no other minutes.
            points = max(points, CLEAR if stated == "h" else 5)
        points = points or _unnamed_points(plan, column)
        if stated or plan.options.downtime_unit or start_of(plan) is None or "unit" in plan.roles:
            hours = Amount(column, None, 0).hours(plan)
            yield Amount(column, None, points + overrun_by(plan, hours).points)
        else:
            yield from _in_each_unit(plan, column, points)


def _agree(plan: Plan, end: Column, amount: Amount) -> bool:
    """Whether a number is just the time between the two dates."""
    if amount.column.name in end.parts:  # its own time of day agrees with any moment
        return False
    start = plan.roles["failure_date"]
    error = np.abs(end.sample - start.sample - amount.hours(plan))
    error = error[np.isfinite(error)]
    return len(error) > 0 and bool(error.sum() <= 0.03 * np.nansum(amount.hours(plan)) + 0.01)


def _in_some_unit(plan: Plan, amount: Amount, guess: Guess) -> Iterator[Guess]:
    """A downtime in minutes needs the unit of the operating times, which a header may not give."""
    clock = plan.roles.get("time") or plan.roles.get("meter")
    own = amount.column.numbers.unit
    if clock is None or clock.numbers.unit or plan.options.time_unit or own in (None, "h"):
        yield guess
        return
    lags = {own: CLEAR, "days": CLEAR, "h": 0}
    for unit, lag in ({"km": 0, "miles": 0} if clock.says("odomet") else lags).items():
        answer = {**guess.answer, "time_unit": unit}
        yield Guess(f"{guess.says}, and {clock.name!r} is in {unit}", answer, guess.points - lag)


def downtime(plan: Plan) -> Iterator[Guess]:
    ends, amounts = dict(_ends(plan)), list(_amounts(plan))
    named_ends = [
        c for c in ends if c.meaning in ("restored", "finish") or plan.decided("restored")
    ]
    named_amounts = (
        [plan.roles["downtime"]]
        if "downtime" in plan.roles
        else having(plan, "downtime") or having(plan, "duration")
    )
    # Once the user has named one of the two, the other goes by its header alone.
    if "downtime" in plan.roles:
        ends = {end: ends[end] for end in named_ends}
    if "restored" in plan.roles:
        amounts = [amount for amount in amounts if amount.column in named_amounts]
    named_end = max(named_ends, key=ends.__getitem__, default=None)

    def answer(end: Column | None, amount: Amount | None) -> Answer:
        columns: dict[str, str | None] = {}
        if end or named_ends:
            columns["restored"] = end.name if end else None
        if amount or named_amounts:
            columns["downtime"] = amount.column.name if amount else None
        unit = {"downtime_unit": amount.unit} if amount and amount.unit else {}
        return {"columns": columns, **unit}

    for amount in amounts:
        is_named = amount.column in named_amounts
        twins = [end for end in ends if end.meaning != "begin" and _agree(plan, end, amount)]
        twin = twins[0] if twins and amount.column.meaning != "waiting" else None
        end = twin or (named_end if is_named else None)
        points = 2 * NAMED if twin else amount.points + (CLEAR + 0.5 if end else 0)
        says = f"{amount.column.name!r} is the downtime{UNIT_WORDS[amount.unit]}"
        usual = amount.unit != "min" and [amount.column] == named_amounts
        yield from _in_some_unit(plan, amount, Guess(says, answer(end, amount), points, usual))
    if "downtime" in plan.roles:
        return
    by_next_row = list(until_the_next_row(plan))
    if not (named_ends or named_amounts):
        yield from by_next_row
    for end, points in ends.items():
        usual = [end] == named_ends and not named_amounts
        yield Guess(f"It was back at work at {end.name!r}", answer(end, None), points, usual)
    if "restored" not in plan.roles:
        nothing = dict.fromkeys(["restored", "downtime"] if ends or by_next_row else ["downtime"])
        usual = not (ends or named_amounts or (start_of(plan) and having(plan, "time")))
        yield Guess("The log does not say", {"columns": nothing}, 0, usual)
