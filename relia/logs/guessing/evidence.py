"""What the values of columns show about one another, in any language.

All of it goes by a column's `sample`. `machine` has a number for each row's machine.
"""

import numpy as np

from relia.checks import Array, Flags, Places
from relia.logs.columns.column import Column
from relia.logs.guessing.kinds import filled, variety
from relia.logs.plan import Plan
from relia.logs.words.statuses import sure_sense

NEARLY_ALL = 0.95  # real logs have slips, so no pattern need hold in every row
FEW_VALUES = 12
WEEK = 168  # hours
ENDS = r"\b(end|finish|to\b|restor|clos|complet)"  # in a header


def machines_by(plan: Plan, column: Column | None) -> Places:
    """A number for each name in the column; with no column, one for all rows."""
    return column.codes if column else np.zeros(len(plan.table.columns[0].codes), np.intp)


def never_above(low: Column, high: Column, share: float = NEARLY_ALL) -> bool:
    both = ~np.isnan(low.sample) & ~np.isnan(high.sample)
    above, below = (low.sample > high.sample)[both], (low.sample < high.sample)[both]
    return bool(below.any() and above.mean() <= 1 - share + 1e-9)


def no_accident(low: Column, high: Column) -> bool:
    """Whether `low` is never above `high`, though with the rows shuffled it often would be."""
    if not never_above(low, high, 0.99):
        return False
    highs = np.sort(filled(high))
    above_by_chance = np.searchsorted(highs, filled(low)).sum() / max(len(highs), 1)
    return bool(above_by_chance >= 2.5 + 20 * (low.sample > high.sample).sum())


def steps(values: Array, machine: Places | None = None) -> Array:
    """The change from each machine's previous row; with no machines, from the row above."""
    known = np.isfinite(values)
    if machine is None:
        return np.diff(values[known])
    order = np.argsort(machine[known], kind="stable")
    return np.diff(values[known][order])[np.diff(machine[known][order]) == 0]


def rises(values: Array, machine: Places | None = None) -> bool:
    changes = steps(values, machine)
    return len(changes) > 2 and (changes >= 0).mean() >= NEARLY_ALL and (changes > 0).mean() > 0.7


def tick(values: Array) -> float:
    """The one step that it takes from row to row, as a clock or the life left does; else 0."""
    changes = steps(values)
    step = np.median(changes) if len(changes) > 30 else 0
    return float(step) if step and (changes == step).mean() > 0.8 else 0.0


def is_sorted(values: Array) -> bool:
    return rises(values) and bool((steps(values) >= 0).all())


def adds_up_to(gaps: Column, total: Column) -> bool:
    """Whether each row adds its gap to the total of the row above, allowing for rounding."""
    adds = np.isclose(np.diff(total.sample), gaps.sample[1:], rtol=0.02)
    return len(adds) > 3 and bool(adds.mean() >= 0.8) and variety(gaps) > 3


def counts_down(total: Column, count: Column) -> bool:
    """Whether `total` falls by each row's `count`, as the number still running does."""
    falls = -np.diff(total.sample)
    for counts in (count.sample[1:], count.sample[:-1]):
        telling = (falls != 0) | (counts != 0)
        if telling.sum() > 3 and (falls == counts)[telling].mean() >= NEARLY_ALL:
            return True
    return False


def chains(start: Column, stop: Column, machine: Places | None = None) -> bool:
    """Whether each row begins where the one before it, on its machine, ended."""
    machine = np.zeros(len(start.sample), np.intp) if machine is None else machine
    order = np.lexsort((start.sample, machine))
    follows = start.sample[order][1:] == stop.sample[order][:-1]
    follows = follows[np.diff(machine[order]) == 0]
    return len(follows) > 1 and bool(follows.mean() >= 0.8)


def chains_with_gaps(start: Column, stop: Column, machine: Places) -> bool:
    """Whether many rows begin where the one before ended, and the rest later."""
    order = np.lexsort((start.sample, machine))
    gaps = (start.sample[order][1:] - stop.sample[order][:-1])[np.diff(machine[order]) == 0]
    return len(gaps) > 2 and bool((gaps >= 0).all() and (gaps == 0).mean() >= 0.4)


def closes_each(rows: Flags, values: Array, machine: Places) -> bool:
    """Whether `rows` are one for each machine, at its greatest value: the end of observation."""
    ends, others = np.bincount(machine, rows), np.bincount(machine, ~rows)
    if (
        ends.max() > 1
        or others.sum() < 3
        or (others > 0).sum() < 2
        or ends[others > 0].mean() < 0.8
    ):
        return False
    greatest = np.full(len(ends), -np.inf)
    np.fmax.at(greatest, machine, values)
    return bool((values == greatest[machine])[rows].mean() >= NEARLY_ALL)


def has_end_rows(plan: Plan, values: Array, machine: Places) -> bool:
    """Whether some word, in any column, closes each machine's rows."""
    rows_each = np.bincount(machine)
    fewest, most = max(2, 0.8 * (rows_each > 1).sum()), len(rows_each)
    for column in plan.table.columns:
        if not 1 < variety(column) <= FEW_VALUES or column.meaning in ("name", "machine", "group"):
            continue
        uses = np.bincount(column.codes)
        if len(uses) > 2 and np.ptp(uses) == 0:  # a grid, with every word once for every machine
            continue
        for code in np.flatnonzero((fewest <= uses) & (uses <= most)):
            rows = column.codes == code
            word = column.head.words[rows.argmax()]
            if sure_sense(word) != "failed" and closes_each(rows, values, machine):
                return True
    return False


def finish_with_end_rows(plan: Plan, machine: Places) -> bool:
    """The same by the order of the file, whatever the times."""
    return has_end_rows(plan, np.arange(len(machine), dtype=float), machine)


def outlast_the_rest(rows: Flags, time: Array) -> bool:
    """Whether only `rows` reach the greatest times, as survivors do when a test is stopped."""
    known = np.isfinite(time)
    last = time == np.max(time, initial=0, where=known)
    beyond = time > np.max(time, initial=0, where=known & ~rows)
    are_the_longest = 2 < beyond.sum() == rows.sum() < len(rows) / 2
    return bool(are_the_longest or (last.sum() > 2 and rows[last].all() and not rows.all()))


def stop_together(rows: Flags, time: Array) -> bool:
    """Whether many of `rows` share one time that no other row has, and the others hardly any.
    Each batch of a test is stopped at once, but fails one by one."""
    own, others = time[rows & np.isfinite(time)], time[~rows & np.isfinite(time)]
    _, uses = np.unique(own[~np.isin(own, others)], return_counts=True)
    are_scattered = len(others) > 3 and len(np.unique(others)) >= 0.85 * len(others)
    together = uses[uses > 2].sum()
    return bool(are_scattered and together > 0 and together >= len(own) / 2)


def on_a_schedule(time: Column, unit: Column) -> bool:
    """Whether the units have their rows at the same three or more times, as if they were read."""
    units, pairs = len(unit.vocabulary), np.unique(np.c_[time.codes, unit.codes], axis=0)
    is_once_each = len(pairs) == len(time.codes)
    return (
        is_once_each and min(units, variety(time)) > 2 and len(pairs) > 0.8 * units * variety(time)
    )


def divides(fine: Column, coarse: Column) -> bool:
    """Whether each value of `fine` belongs to one of `coarse`, as machines do to their models."""
    pairs = len(np.unique(np.c_[fine.codes, coarse.codes], axis=0))
    return fine.codes.max() > coarse.codes.max() and pairs * NEARLY_ALL <= fine.codes.max() + 1


def come_in_runs(codes: Places) -> bool:
    """Whether the rows of each value lie together."""
    changes, values = np.count_nonzero(np.diff(codes)), len(set(codes))
    return bool(changes < 1.5 * values < len(codes) / 2)


def drift(time: Array, value: Array, machine: Places | None = None) -> float:
    """The correlation of a value with time, within machines."""
    known = np.isfinite(time) & np.isfinite(value)
    own = np.zeros(known.sum(), np.intp) if machine is None else machine[known]
    rows = np.maximum(np.bincount(own), 1)
    x, y = (v[known] - (np.bincount(own, v[known]) / rows)[own] for v in (time, value))
    spread = np.linalg.norm(x) * np.linalg.norm(y)
    return float(x @ y / spread) if spread > 0 else 0.0


def length_of(first: Column, last: Column) -> str:
    """Whether the time between two dates is "short" like a repair, "long" like a life, or ""."""
    lengths = last.sample - first.sample
    if first.parts and first.parts[:1] == last.parts[:1]:  # two times on one date
        return "short" if np.nanmedian(lengths % 24) < 12 else "long"
    if np.isfinite(lengths).sum() < 4:
        return ""
    typical, span = np.nanmedian(lengths), np.nanmax(last.sample) - np.nanmin(first.sample)
    if typical < WEEK / 2 or typical < min(0.02 * span, 4 * WEEK):
        return "short"
    return "long" if typical > 4 * WEEK or typical > max(WEEK, 0.1 * span) else ""


def _are_at_odds(plan: Plan, day: str, clock: str) -> bool:
    """Whether one header speaks of a start and the other of an end."""
    date, time = plan.table.named(day), plan.table.named(clock)
    return date.says(ENDS) != time.says(ENDS) and time.says(f"start|begin|{ENDS}")


def pairing(plan: Plan, moment: Column) -> float:
    """Points for whether a date and a time of day belong together, or a date lacks its time."""
    joins = [(joined.parts[0], joined.parts[1]) for joined in plan.table.moments]
    one_date = len({day for day, _ in joins}) == 1
    if not one_date:
        joins = [pair for pair in joins if not _are_at_odds(plan, *pair)]
    place = {column.name: number for number, column in enumerate(plan.table.columns)}
    neighbours = [(day, clock) for day, clock in joins if place[clock] == place[day] + 1]
    spoken_for = {clock for _, clock in neighbours}
    likely = [*neighbours, *((day, clock) for day, clock in joins if clock not in spoken_for)]
    if not moment.parts:
        return -4.5 if any(day == moment.name for day, _ in likely) else 0
    untimed = (plan.table.named(moment.parts[1]).head.words == "") & (moment.head.words != "")
    points = 0 if moment.parts in neighbours else -0.5 if moment.parts in likely else -8
    return points - 8 * untimed.mean()
