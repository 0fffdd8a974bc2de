"""Dates from cells, as hours since the day from which spreadsheets count."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import chain

import numpy as np

from relia.checks import Array, Flags, Places
from relia.logs.spelling import Cell, is_blank, tidy_text
from relia.logs.words.moments import MONTHS, match_date

EPOCH = datetime(1899, 12, 30)
FIRST_DAY, LAST_DAY = 20_000, 80_000  # the years 1954 to 2119
UNIX_DAY = 25_569  # 1 January 1970
LATEST_HOUR = 24  # a night shift writes 24:15 for 00:15 on the next day
NO_END = "9999"  # the year that SAP and others give to what has not ended
PLAIN_TIME = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?")
AS_NUMBER = re.compile(
    r"(?P<compact>(?:19|20|99)\d{6})|(?P<day>\d{5}(?:[.,]\d+)?)|(?P<unix>1\d{9})(?:\d{3}|\.\d+)?"
)


@dataclass(frozen=True)
class Dates:
    """`hours` are NaN where blank or `bad`. A date that names its zone is put into UTC, and
    `zone` has its hours ahead of that; otherwise `zone` is NaN."""

    hours: Array
    zone: Array
    bad: Flags


def either_order(cell: Cell) -> tuple[int, int] | None:
    """The first two numbers of a date such as 03/04/2025."""
    found = match_date(cell) if isinstance(cell, str) else None
    return (int(found[1][1]), int(found[1][2])) if found and found[0] == "??y" else None


def day_first(cells: Iterable[Cell]) -> bool | None:
    """True or False if some date settles it, else None."""
    for cell in cells:
        if (pair := either_order(cell)) and (pair[0] > 12) != (pair[1] > 12):
            return pair[0] > 12
    return None


@lru_cache(maxsize=65_536)
def _day_number(order: str, *parts: str) -> float:
    """Infinite for an open end, and NaN for a day that does not exist."""
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if year == NO_END:
        return math.inf
    if len(year) == 2:
        year = ("20" if year < "69" else "19") + year
    if not month.isdigit():
        month = str(next(n for n, said in enumerate(MONTHS, 1) if re.match(said, month, re.I)))
    try:
        return (date(int(year), int(month), int(day)) - EPOCH.date()).days
    except ValueError:
        return math.nan


def _seconds_into_day(hour: str, minute: str, second: str | None, half: str | None) -> float:
    hours = int(hour) % 12 + 12 * (half[0] in "pP") if half else int(hour)
    seconds = int(second[:2]) if second else 0
    total = 3600 * hours + 60 * int(minute) + seconds
    return total if hours <= LATEST_HOUR and int(minute) < 60 and seconds < 60 else math.nan


def _zone_hours(zone: str) -> float:
    if zone.isalpha():
        return 0.0
    hours = int(zone[1:3]) + (int(zone[-2:]) / 60 if len(zone) > 3 else 0)
    return -hours if zone[0] == "-" else hours


def _from_number(text: str) -> float:
    """Seconds, from 20240115, a spreadsheet's day number, or Unix time."""
    match = AS_NUMBER.fullmatch(text)
    if match is None:
        return math.nan
    if match["compact"]:
        return 86_400 * _day_number("ymd", text[:4], text[4:6], text[6:])
    if match["day"]:
        return round(86_400 * float(text.replace(",", ".")))
    return 86_400 * UNIX_DAY + int(match["unix"])


def _moment(text: str, dayfirst: bool) -> tuple[float, float]:
    """Seconds by the clock on the wall, and the zone."""
    if (found := match_date(text)) is None:
        return _from_number(text), math.nan
    order, match = found
    if order == "??y":
        order = "dmy" if dayfirst else "mdy"
    first, middle, last, hour, minute, second, half, zone = match.groups()
    seconds = 86_400 * _day_number(order, first, middle, last)
    if hour:
        seconds += _seconds_into_day(hour, minute, second, half)
    return seconds, _zone_hours(zone) if zone else math.nan


@lru_cache(maxsize=65_536)
def _start_of_day(text: str, dayfirst: bool) -> float | None:
    """Seconds, if the text is a date with no time of day."""
    found = match_date(text)
    return _moment(text, dayfirst)[0] if found and not found[1][4] else None


@lru_cache(maxsize=86_400)
def _time_of_day(text: str) -> float | None:
    match = PLAIN_TIME.fullmatch(text)
    return _seconds_into_day(match[1], match[2], match[3], None) if match else None


def _moment_in_halves(text: str, dayfirst: bool) -> tuple[float, float]:
    """The same as `_moment`, but quicker: a long log has few days, and few times of day."""
    day, _, time = text.rpartition(" " if " " in text else "T")
    if not day[-1:].isdigit():  # a word between the two may say that it is afternoon
        return _moment(text, dayfirst)
    if (seconds := _time_of_day(time)) is None or (start := _start_of_day(day, dayfirst)) is None:
        return _moment(text, dayfirst)
    return start + seconds, math.nan


def parse_dates(cells: Sequence[Cell], places: Places, dayfirst: bool) -> Dates:
    """`cells` are a column's distinct cells, and `places` says which of them each row has."""
    moments = (_moment_in_halves(tidy_text(cell), dayfirst) for cell in cells)
    seconds, zone = np.fromiter(chain.from_iterable(moments), float).reshape(-1, 2).T
    valid = (seconds > 86_400 * FIRST_DAY) & (seconds < 86_400 * LAST_DAY)
    bad = ~valid & ~np.isinf(seconds)
    bad[bad] = [not is_blank(cells[i]) for i in np.flatnonzero(bad).tolist()]
    hours = np.where(valid, (seconds - 3600 * np.nan_to_num(zone)) / 3600, np.nan)
    return Dates(hours[places], zone[places], bad[places])


def written(hours: float) -> str:
    """As short as it can be.

    >>> written(24 * 45292), written(24 * 45292 + 6.5)
    ('2024-01-01', '2024-01-01 06:30')
    """
    moment = str(EPOCH + timedelta(seconds=round(hours * 3600)))
    return moment.removesuffix(":00").removesuffix(" 00:00")
