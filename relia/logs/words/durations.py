"""How a length of time is spelt in more than one unit."""

import re

from relia.logs.words.units import HOURS, unit_named

CLOCK = re.compile(r"(?:(\d+) ?d(?:ays?)?,? )?(\d+)[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.I)
ISO = re.compile(r"P(?=.*\d)(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")  # PT1H30M
AMOUNT_WITH_UNIT = re.compile(r"(\d+) ?([^\W\d_]+|')\.?,? ?")
# Alone, these may mean something else: a metre, a tonne or a foot.
BESIDE_ANOTHER = {
    "m": "min",
    "'": "min",
    "分": "min",
    "t": "h",
    "時間": "h",
    "시간": "h",
    "天": "days",
}


def duration_in_hours(text: str) -> float | None:
    """None for what is no duration.

    >>> [duration_in_hours(text) for text in ("30:15", "1 days 02:30:00", "2 heures 45 min")]
    [30.25, 26.5, 2.75]
    """
    if clock := CLOCK.fullmatch(text) or ISO.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        return 24 * days + hours + minutes / 60 + seconds / 3600
    parts = AMOUNT_WITH_UNIT.findall(text)
    if len(parts) < 2 or AMOUNT_WITH_UNIT.sub("", text):
        return None
    units = [BESIDE_ANOTHER.get(unit) or unit_named(unit) or "" for _, unit in parts]
    if not set(units) <= set(HOURS):
        return None
    return sum(int(count) * HOURS[unit] for (count, _), unit in zip(parts, units, strict=True))
