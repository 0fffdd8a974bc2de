"""Units of time and use, as they are written in headers and cells."""

import re

HOURS = {
    "s": 1 / 3600,
    "min": 1 / 60,
    "h": 1.0,
    "days": 24.0,
    "weeks": 168.0,
    "months": 730.5,
    "years": 8766.0,
}
SPELLINGS = {
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?|mh|std|sati",
    "days": "d|days?",
    "weeks": "wks?|weeks?",
    "months": "months?",
    "years": "yrs?|years?",
    "km": "km|kilomet(?:er|re)s?",
    "miles": "mi|miles?",
    "cycles": "cycles?",
}
ANY_UNIT = "|".join(SPELLINGS.values())


def unit_named(text: str) -> str | None:
    """'h' for 'Hrs.' or '[hours]'; None for what is no unit."""
    word = text.strip(" .()[]").casefold()
    return next((unit for unit, words in SPELLINGS.items() if re.fullmatch(words, word)), None)


def conversion(source: str | None, target: str | None) -> float | None:
    """What to multiply by; None if the units measure different things."""
    if source == target or source is None or target is None:
        return 1.0
    return HOURS[source] / HOURS[target] if source in HOURS and target in HOURS else None
