"""Units of time and use, as they are written in headers and cells."""

import re
from functools import lru_cache

from relia.logs.words.glossary import english

HOURS = {
    "s": 1 / 3600,
    "min": 1 / 60,
    "h": 1.0,
    "days": 24.0,
    "weeks": 168.0,
    "months": 730.5,
    "years": 8766.0,
}
KILOMETRES = {"km": 1.0, "miles": 1.609344}
SPELLINGS = {
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?|mh|std",
    "days": "d|days?",
    "weeks": "wks?|weeks?",
    "months": "mo|months?",
    "years": "yrs?|years?",
    "km": "km|kilomet(?:er|re)s?",
    "miles": "mi|miles?",
    "cycles": "cycles?",
    "revolutions": "revolutions?",
}
ANY_UNIT = "|".join(SPELLINGS.values())
ONLY_IN_BRACKETS = {"j": "days", "gün": "days", "ore": "h"}  # elsewhere they are other words
OTHER_UNITS = r"%|t|kg|[cmµμ]?m|°?[CF]|[kMGm]?(N|Nm|V|A|Ah|W|Wh|Hz|Pa)(/mm2)?|bar|psi|USD|EUR|[$€£]"
MULTIPLIERS = {
    r"\btens? (of )?thousands\b": 1e4,
    r"\bhundreds? (of )?thousands\b": 1e5,
    r"\btens\b": 1e1,
    r"\bhundreds?\b": 1e2,
    rf"\bthousands?\b|\b(k|kilo) ?({ANY_UNIT})\b(?<!ks)|(?<!\d )\b000s?\b": 1e3,
    r"\bmillions?\b|\bmega ?cycles?\b": 1e6,
}


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str | None:
    """'h' for 'Hrs.', '[hours]' or 'horas'; None for what is no unit."""
    if len(text) > 20 or re.search(r"[^\w .()\[\]]", text):
        return None
    word = english(text)
    return next((unit for unit, words in SPELLINGS.items() if re.fullmatch(words, word)), None)


def multiplier(text: str) -> float:
    """What a number is counted in.

    >>> multiplier("Thousands of cycles"), multiplier("Hours x 100"), multiplier("km (10^3)")
    (1000.0, 100.0, 1000.0)
    """
    if power := re.search(r"(?:10 ?\^ ?|1e\+?)(\d)\b", text, re.I):
        return 10.0 ** int(power[1])
    # A round number is a multiplier only beside a unit, after a times sign or alone in brackets.
    tens = r"(1(?:[ ,.]?000){0,2}0{0,2}(?<=0))s?(?! ?\^)"
    forms = rf"(?:\bx|[×*]|\bin) ?{tens}\b|\b{tens} (?:of )?(?:{ANY_UNIT})\b|[(\[]{tens}[)\]]"
    if found := re.search(rf"{forms}|\b(?:{ANY_UNIT}) ?/ ?{tens}$", text, re.I):
        return float(re.sub(r"\D", "", found[0]))
    if re.search(rf"\b({ANY_UNIT}) ?[(\[]k[)\]]", text, re.I):
        return 1e3
    words = english(text)
    return next((size for said, size in MULTIPLIERS.items() if re.search(said, words)), 1.0)


def _first_unit(text: str) -> str | None:
    # A lone letter is a unit only where a unit would stand; "Polje D" is a place.
    longer = [word for word in english(text).split() if len(word) > 1]
    words = [re.sub("^(kilo(?!met)|mega|k(?=h|cyc))", "", word) for word in longer]
    letters = re.findall(r"[_,/ ] ?(h|[ds](?<=_.))$", text)
    return next(filter(None, map(unit_named, [*words, *letters])), None)


def header_unit(header: str) -> tuple[str | None, float]:
    """A header's unit, and what its numbers must be multiplied by to be in that unit.

    >>> header_unit("life_hours"), header_unit("Kilocycles"), header_unit("Life (1000 h)")
    (('h', 1.0), ('cycles', 1000.0), ('1000 h', 1.0))
    """
    inside = " ".join(re.findall(r"[(\[](.*?)[)\]]", header)).casefold()
    if re.search(r"\d{2}|thousand|million", inside) and re.search(rf"\b({ANY_UNIT})$", inside):
        return inside, 1.0  # spelt out in brackets, it is a unit of its own
    outside = re.sub(r"\(.*?\)|\[.*?\]", " ", header).strip()
    unit = ONLY_IN_BRACKETS.get(inside) or unit_named(inside) or _first_unit(inside)
    return unit or _first_unit(outside), multiplier(header)


def conversion(source: str | None, target: str | None) -> float | None:
    """What to multiply by; None if the units measure different things."""
    if source == target or source is None or target is None:
        return 1.0
    if any(re.search(r"\d", unit) and multiplier(unit) == 1 for unit in (source, target)):
        return None  # such as "24 h"
    old, new = (unit_named(unit) or _first_unit(unit) for unit in (source, target))
    factor = multiplier(source) / multiplier(target)
    for sizes in (HOURS, KILOMETRES):
        if old in sizes and new in sizes:
            return factor * sizes[old] / sizes[new]
    return factor if old and old == new else None
