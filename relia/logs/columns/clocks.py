"""Dates whose time of day stands in a column of its own."""

import re
from dataclasses import replace

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.columns.dates import written
from relia.logs.spelling import Cell, is_blank, tidy_text

# 8:30, 08:30:15 PM, 13H02min
TIME_OF_DAY = re.compile(
    r"([01]?\d|2[0-4])[:h]([0-5]\d)(?:min|:([0-5]\d)(?:\.\d+)?)? ?([ap]\.?m\.?)?", re.I
)
PACKED = re.compile(r"([01]?\d|2[0-4])([0-5]\d)([0-5]\d)")  # 083000, as SAP writes it
ELAPSED = re.compile(r"(1?\d|2[0-4])\.\d{8} h")  # a workbook's cell with the format [h]:mm
DOTTED = re.compile(r"([01]?\d|2[0-4])(?:[.,]([0-5]\d?))?")  # 8.15, or in a workbook 8.3
NAMES_A_MOMENT = r"\b(start|begin|end|finish|from|to)\b"
MOST_JOINS = 12


def _is_clock(column: Column) -> bool:
    """Whether it could hold times of day. Under a header like 'downtime', 1:30 is a duration."""
    if column.meaning in ("downtime", "duration", "between", "cost") or column.kind == "date":
        return False
    if column.mostly(TIME_OF_DAY.fullmatch, 0.9):
        return True
    # Other spellings look like plain numbers, so the header must bear them out.
    is_moment = column.says(f"{NAMES_A_MOMENT}|^(created )?time$")
    is_packed = column.mostly(lambda text: PACKED.fullmatch(text.zfill(6)), 1)
    return (
        (is_moment and is_packed and column.mostly(lambda text: len(text) > 4, 0.7))
        or (column.says(NAMES_A_MOMENT) and column.mostly(ELAPSED.fullmatch, 0.9))
        or (
            column.says(NAMES_A_MOMENT)
            and column.says("time")
            and column.mostly(DOTTED.fullmatch, 1)
        )
    )


def is_time_of_day(clock: Column) -> bool:
    """By its header; or by filling the day, where durations would crowd near 0."""
    if clock.says(rf"\b(time|hours?)\b|{NAMES_A_MOMENT}"):
        return True
    return len(clock.examples) > 7 and bool((clock.sample > 7).mean() > 0.5)


def is_day(column: Column) -> bool:
    """Whether it has dates with no time of day."""
    if column.kind != "date":
        return False
    return bool((column.sample > 0).any() and not (column.sample % 24 > 0).any())


def _clock_text(cell: Cell, *, dotted: bool) -> str:
    text = "" if is_blank(cell) else tidy_text(cell)
    if clock := TIME_OF_DAY.fullmatch(text):
        return f"{clock[1]}:{clock[2]}:{clock[3] or '00'}{clock[4] or ''}"
    if ELAPSED.fullmatch(text):
        minutes = round(60 * float(text.removesuffix(" h")))
        return f"{minutes // 60}:{minutes % 60:02}"
    if dotted and (parts := DOTTED.fullmatch(text)):
        return f"{parts[1]}:{(parts[2] or '').ljust(2, '0')}"
    packed = PACKED.fullmatch(text.zfill(6)) if text else None
    return ":".join(packed.groups()) if packed else text


def _join(day: Column, clock: Column) -> Column:
    """The moment that the two give together. With no date it is blank, and with no time 00:00."""
    places, cells = day.distinct
    first_rows = np.unique(places, return_index=True)[1]
    days = {
        cell: written(hours) if hours > 0 else tidy_text(cell) if bad else ""
        for cell, hours, bad in zip(
            cells, day.dates.hours[first_rows], day.dates.bad[first_rows], strict=True
        )
    }
    dates = day.cells.map(days)
    dotted = clock.mostly(DOTTED.fullmatch, 1)
    times = clock.cells.map({cell: _clock_text(cell, dotted=dotted) for cell in clock.distinct[1]})
    texts = (dates + " " + times).str.strip().where(dates != "", "")
    return replace(
        day, name=f"{day.name} + {clock.name}", cells=texts, parts=(day.name, clock.name)
    )


def moments(columns: list[Column]) -> list[Column]:
    """Each date joined to each time of day. Which belong together is for the guessing to say."""
    clocks = [column for column in columns if _is_clock(column)]
    days = [column for column in columns if clocks and is_day(column)]
    pairs = [(day, clock) for day in days for clock in clocks]
    pairs.sort(key=lambda pair: abs(columns.index(pair[1]) - columns.index(pair[0]) - 0.9))
    return [_join(day, clock) for day, clock in pairs[:MOST_JOINS]]
