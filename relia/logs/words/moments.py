"""How dates and times of day are spelt."""

import re

import pandas as pd

# How each month's name begins, in the main languages of Europe, and in Indonesian.
MONTHS = [
    "jan|ene|gen|oca|sty|янв",
    "feb|f[eé]v|şub|lut|фев",
    "m[aä]r|mrz|mrt|мар",
    "apr|abr|avr|nis|kwi|апр",
    "ma[yigj]|mei|ма[йя]",
    "jun|juin|giu|haz|cze|июн",
    "jul|juil|lug|tem|lip|июл",
    "aug|ago|ao[uû]|a[gğ]u|sie|авг",
    "sep|set|eyl|wrz|сен",
    "oct|okt|out|ott|eki|paź|окт",
    "nov|kas|lis|ноя",
    "d[eé]c|de[sz]|dic|ara|gru|дек",
]
_MONTH = rf"((?:{'|'.join(MONTHS)})[^\W\d]*)\.?"
_DAY, _YEAR, _GAP = r"(\d\d?)(?:st|nd|rd|th)?", r"(\d{4}|\d\d)", r"(?:[-/ ]|[.,] ?| de )"
_TIME = (
    r"\.?(?:(?:t|,? +|, *|:)(\d\d?)[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))? *([ap]\.? ?m\.?)?"
    r" *(z|utc|[-+]\d\d(?::?\d\d)?)?)?"
)
# By the order of year, month and day; "??y" may have either of the last two first.
_DAYS = {
    "ymd": r"(\d{4})(?:[-/]|[.年년] ?)(\d\d?)(?:[-/]|[.月월] ?)(\d\d?)[日일]?",
    "??y": rf"(\d\d?)(?:[-/]|\. ?)(\d\d?)(?:[-/]|\. ?){_YEAR}",
    "dmy": rf"{_DAY}{_GAP}?{_MONTH}{_GAP}?{_YEAR}",
    "mdy": rf"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}",
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
DATES = {order: re.compile(_WEEKDAY + day + _TIME, re.I) for order, day in _DAYS.items()}

# Any other spelling is taken by its shape: a day and a time, either way round, and a word or two.
_WHOLE_DAY = re.compile(rf"(?<![\d:.])(?:{'|'.join(_DAYS.values())})(?![\d:])", re.I)
_LOOSE_TIME = re.compile(
    r"(?:(?=\d\d?\D)|(?=\d{4}))(?P<hour>\d\d?)[-:.h时時시]? ?(?P<minute>[0-5]\d)"
    r"(?:[:.分분] ?(?P<second>[0-5]\d)(?:\.\d+)?)?[分분秒초]?"
)
# Words that say only "at" or "o'clock". Any other might say that it is afternoon.
_AT = re.compile(
    r"(?<![^\W\d])(at|a las|[aà]s?|[ou]m?|alle|ore|klo?|godz|saat|pukul|jam|[вог]|hr?s|uhr|uur)"
    r"(?![^\W\d])\.?|[,@]|^-(?=\d\d[.:])|^- |-$",
    re.I,
)
_YEAR_OR_WEEKDAY = re.compile(r"[гr]\.?|\([^\W\d]{1,3}\.?\)|[^\W\d]{2,3}\.?,")  # г., (Mo) or Mo,
_PACKED = re.compile(r"(20[0-4]\d)([01]\d)([0-3]\d)[T _]?([0-2]\d[0-5]\d)([0-5]\d)?")
_HALVES = {
    "am": r"(?<![a-z])a\.? ?m\b\.?|(?<=\d)a$|오전|上午|午前",
    "pm": r"(?<![a-z])p\.? ?m\b\.?|(?<=\d)p$|오후|下午|午後",
}
# What a date in words must have, so that nothing about its day is left to a guess.
_IN_WORDS = re.compile(rf"(?=.*\b(19|20)\d\d\b)(?=.*(?<![:\d])\d\d?(?![:\d])).*\b{_MONTH}", re.I)
_ZONE_NAME = re.compile(r" (?!UTC|GMT)[A-Z]{1,2}[SDE]?T\b")  # CST may be in China or in Chicago
LONGEST = 40  # characters


def _as_day_and_time(text: str) -> str | None:
    """
    >>> _as_day_and_time("4.8.2021 klo 8.52"), _as_day_and_time("2023-01-06 오후 3:46")
    ('4.8.2021 8:52:00', '2023-01-06 3:46:00pm')
    """
    if packed := _PACKED.fullmatch(text):
        text = "{}-{}-{} {}:{}".format(*packed.groups("00"))
    if (day := _WHOLE_DAY.search(text)) is None:
        return None
    rest = (text[: day.start()] + text[day.end() :]).strip()
    half = next((half for half, said in _HALVES.items() if re.search(said, rest, re.I)), "")
    if _YEAR_OR_WEEKDAY.fullmatch(rest) and not half:
        return day[0]
    rest = re.sub(_HALVES.get(half, ""), "", _ZONE_NAME.sub("", rest), flags=re.I)
    if (time := _LOOSE_TIME.fullmatch(_AT.sub("", rest).strip())) is None:
        return None
    return f"{day[0]} {time['hour']}:{time['minute']}:{time['second'] or '00'}{half}"


def _as_pandas_reads_it(text: str) -> str | None:
    """
    >>> _as_pandas_reads_it("Tue Mar 5 14:22:01 EST 2024")
    '2024-03-05T14:22:01'
    """
    if not _IN_WORDS.match(text):
        return None
    text = re.sub(r"(GMT|UTC)(?=[-+])", "", text)  # or pandas would reverse the sign
    try:
        moment = pd.Timestamp(_ZONE_NAME.sub("", text))
    except ValueError:
        return None
    return moment.isoformat() if str(moment.year) in text else None  # not so in "12-13 Feb 2024"


def _match_plain(text: str) -> tuple[str, re.Match[str]] | None:
    for order, spelling in DATES.items():
        if match := spelling.fullmatch(text):
            return order, match
    return None


def match_date(text: str) -> tuple[str, re.Match[str]] | None:
    """The order of the date's parts, and the parts."""
    if found := _match_plain(text):
        return found
    if not 10 < len(text) <= LONGEST:
        return None
    return _match_plain(_as_pandas_reads_it(text) or _as_day_and_time(text) or "")
