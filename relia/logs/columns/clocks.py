"""Dates whose time of day stands in a column of its own."""

import re
from collections.abc import Iterable
from dataclasses import replace
from statistics import fmean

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
BARE = re.compile(r"([01]?\d|2[0-4])-?([0-5]\d)")  # 0815, or 8-15
MAY_BE_CLOCKS = ("unknown", "time", "begin", "finish", "from", "to", "range", "clock")
FEW_MINUTES, MANY_MINUTES = 6, 10  # ten decimals are all below .60 with a chance under 1 %
NAMES_A_MOMENT = r"\b(start|begin|end|finish|from|to)\b"
TIME_DOWN = r"^(time|hours?|hr) (down|stoppage)$|^stoppage (time|hours?)$"
MOST_JOINS = 12


def _clock_text(cell: Cell, *, packed: bool) -> str:
    """A time of day as 8:30:00, however it was typed. Short numbers are `packed` like long ones."""
    text = "" if is_blank(cell) else tidy_text(cell)
    if clock := TIME_OF_DAY.fullmatch(text):
        return f"{clock[1]}:{clock[2]}:{clock[3] or '00'}{clock[4] or ''}"
    if ELAPSED.fullmatch(text):
        minutes = round(60 * float(text.removesuffix(" h")))
        return f"{minutes // 60}:{minutes % 60:02}"
    if packed and text and (parts := PACKED.fullmatch(text.zfill(6))):
        return ":".join(parts.groups())
    if parts := DOTTED.fullmatch(text) or BARE.fullmatch(text):
        return f"{parts[1]}:{(parts[2] or '').ljust(2, '0')}"
    return text


def _clock_texts(column: Column, cells: Iterable[Cell]) -> list[str]:
    packed = column.mostly(lambda text: text.isdecimal() and len(text) > 4, 0.3)
    return [_clock_text(cell, packed=packed) for cell in cells]


def _fills_the_day(column: Column) -> bool:
    """Times of day do, where durations crowd near 0."""
    times = list(map(TIME_OF_DAY.fullmatch, _clock_texts(column, column.examples)))
    hours = [int(time[1]) + 12 * ("p" in (time[4] or "").lower()) for time in times if time]
    is_clock = len(hours) > max(7, 0.95 * len(times) - 1)
    return is_clock and fmean(hour >= 7 for hour in hours) > 0.5


def _has_minutes(column: Column) -> bool:
    """Whether numbers such as 8.15 and 0815 take so many minutes, and never one past 59, that it
    is hardly chance. Whole numbers need a further sign, since lives are often rounded."""
    names_a_moment = column.says(NAMES_A_MOMENT)
    is_padded = column.mostly(re.compile(r"0\d{3}|\d+-\d+").fullmatch, 0)
    if column.mostly(str.isdecimal, 1) and not (names_a_moment or is_padded):
        return False
    minutes = {text.partition(":")[2][:2] for text in _clock_texts(column, column.examples)}
    return len(minutes) >= (FEW_MINUTES if names_a_moment or is_padded else MANY_MINUTES)


def _is_clock(column: Column) -> bool:
    """Whether it could hold times of day. Under a header like 'downtime', 1:30 is a duration."""
    if column.meaning in ("downtime", "duration", "between", "cost") or column.kind == "date":
        return False
    if column.mostly(TIME_OF_DAY.fullmatch, 0.9):
        return True
    # Other spellings look like plain numbers, so the header or the values must bear them out.
    is_moment = column.says(f"{NAMES_A_MOMENT}|^(created )?time$")
    is_packed = column.mostly(lambda text: PACKED.fullmatch(text.zfill(6)), 1)
    is_dotted = column.says("time") and column.mostly(DOTTED.fullmatch, 1)
    may_be_any = column.meaning in MAY_BE_CLOCKS and "(" not in column.name  # with no unit
    return (
        (is_moment and is_packed and column.mostly(lambda text: len(text) > 4, 0.7))
        or (column.says(NAMES_A_MOMENT) and (is_dotted or column.mostly(ELAPSED.fullmatch, 0.9)))
        or (may_be_any and _fills_the_day(column) and _has_minutes(column))
    )


def _clocks_in(columns: list[Column]) -> list[Column]:
    """ "Time down" is a moment too, if it fills the day and a later column could give its end."""
    clocks: list[Column] = []
    for column in reversed(columns):
        may_be_a_start = column.says(TIME_DOWN) and any(map(_fills_the_day, clocks))
        if _is_clock(column) or (may_be_a_start and _fills_the_day(column)):
            clocks.insert(0, column)
    return clocks


def is_time_of_day(clock: Column) -> bool:
    return clock.says(rf"\b(time|hours?)\b|{NAMES_A_MOMENT}") or _fills_the_day(clock)


def is_day(column: Column) -> bool:
    """Whether it has dates with no time of day."""
    if column.kind != "date":
        return False
    return bool((column.sample > 0).any() and not (column.sample % 24 > 0).any())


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
    typed = clock.distinct[1]
    times = clock.cells.map(dict(zip(typed, _clock_texts(clock, typed), strict=True)))
    texts = (dates + " " + times).str.strip().where(dates != "", "")
    return replace(
        day, name=f"{day.name} + {clock.name}", cells=texts, parts=(day.name, clock.name)
    )


def moments(columns: list[Column]) -> list[Column]:
    """Each date joined to each time of day. Which belong together is for the guessing to say."""
    days = list(filter(is_day, columns))
    clocks = _clocks_in(columns) if days else []
    pairs = [(day, clock) for day in days for clock in clocks]
    pairs.sort(key=lambda pair: abs(columns.index(pair[1]) - columns.index(pair[0]) - 0.9))
    return [_join(day, clock) for day, clock in pairs[:MOST_JOINS]]
