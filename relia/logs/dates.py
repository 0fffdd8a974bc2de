"""Dates in their usual spellings, with no guess at day or month first."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from relia.logs.reading import Column, option

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"({'|'.join(MONTHS)})[a-z]*\.?"
_DAY, _YEAR, _GAP = r"(\d\d?)(?:st|nd|rd|th)?", r"(\d{4}|\d\d)", r"(?:[-/ ]|[.,] ?)"
_TIME = (
    r"\.?(?:(?:t|,? +|, *)(\d\d?)[:.](\d\d)(?::(\d\d(?:\.\d+)?))? *([ap]m)? *(z|utc|"
    r"[-+]\d\d(?::?\d\d)?)?)?"
)
SPELLINGS = {
    order: re.compile(r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?" + date + _TIME, re.I)
    for order, date in {
        "ymd": r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)",
        "??y": rf"(\d\d?)(?:[-/]|\. ?)(\d\d?)(?:[-/]|\. ?){_YEAR}",
        "dmy": rf"{_DAY}{_GAP}?{_MONTH}{_GAP}?{_YEAR}",
        "mdy": rf"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}",
    }.items()
}
ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?")
SERIALS = 20_000, 80_000  # a spreadsheet's day numbers for the years 1954 to 2119
EPOCH = datetime(1899, 12, 30)


def _match(text: str) -> tuple[str, Any]:
    return next(
        ((order, m) for order, form in SPELLINGS.items() if (m := form.fullmatch(text))), ("", None)
    )


def looks_like_date(text: str) -> bool:
    return bool(_match(text)[1])


def day_first(columns: Iterable[Column]) -> bool | None:
    """True or False if some date settles it, else None."""
    for column in columns:
        for cell in column.distinct[1]:
            if isinstance(cell, str) and (match := SPELLINGS["??y"].fullmatch(cell)):
                first, second = int(match[1]), int(match[2])
                if (first > 12) != (second > 12):
                    return first > 12
    return None


def _iso(text: str, dayfirst: bool | None) -> str | None:
    """'' for what is no date; None for one that could be read two ways."""
    order, match = _match(text)
    if not match:
        return ""
    if order == "??y":
        if dayfirst is None and int(match[1]) != int(match[2]) and int(match[1]) <= 12:
            return None
        order = "dmy" if dayfirst else "mdy"
    year, month, day = (match[1 + order.index(part)] for part in "ymd")
    month = month if month.isdigit() else MONTHS.index(month.lower()) + 1
    year = year if len(year) == 4 else ("20" if year < "69" else "19") + year
    hour, minute, second, half, zone = match.groups()[3:]
    hour = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
    zone = "Z" if zone and zone.isalpha() else zone or ""
    return f"{year}-{int(month):02}-{int(day):02}T{hour:02}:{minute or '00'}:{second or '00'}{zone}"


def hours(column: Column, dayfirst: bool | None, blank: Any) -> tuple[Any, Any]:
    """Hours since the spreadsheet epoch (NaN where `blank`), and which dates name a time zone."""
    places, cells = column.distinct
    texts, serials = [], np.full(len(cells), np.nan)
    for i, cell in enumerate(cells):
        text: str | None = f"{cell:.15g}" if isinstance(cell, float) else " ".join(cell.split())
        if re.fullmatch(r"(19|20)\d{6}", str(text)):
            text = re.sub(r"(....)(..)", r"\1-\2-", str(text), count=1)
        elif re.fullmatch(r"\d{5}([.,]\d+)?", str(text)):
            serials[i], text = float(str(text).replace(",", ".")), ""
        elif not ISO.fullmatch(str(text)) and (text := _iso(str(text), dayfirst)) is None:
            remedy = f"Give {option('dayfirst', True)} or {option('dayfirst', False)}"
            column.fail(places == i, "could have the day or the month first", remedy)
        texts.append(text)
    zoned = np.array([bool(re.search(r"T.*[-+Z]", str(text))) for text in texts], bool)
    moments = pd.DatetimeIndex([None] * len(texts), dtype="datetime64[ns]").to_numpy().copy()
    for kind in (zoned, ~zoned):  # apart, or pandas lends one date's zone to the next
        parsed = pd.to_datetime(
            np.array(texts, object)[kind], format="ISO8601", utc=True, errors="coerce"
        )
        moments[kind] = parsed.tz_localize(None)
    seconds = (moments.astype("datetime64[s]") - np.datetime64(EPOCH, "s")) / np.timedelta64(1, "s")
    seconds = np.where(np.isnan(serials), seconds, np.round(86400 * serials))
    valid = (seconds > 86400 * SERIALS[0]) & (seconds < 86400 * SERIALS[1])
    order = "" if dayfirst is None else f" with the {'day' if dayfirst else 'month'} first"
    column.refuse(~valid[places] & ~blank, f"is not a date{order} between 1954 and 2119")
    return np.where(blank, np.nan, seconds[places] / 3600), zoned[places] & ~blank


def written(hour: float) -> str:
    return (
        str(EPOCH + timedelta(seconds=round(hour * 3600)))
        .removesuffix(":00")
        .removesuffix(" 00:00")
    )
