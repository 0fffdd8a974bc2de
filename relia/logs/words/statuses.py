"""What a cell's words say of whether its row is a failure."""

import re
from functools import lru_cache
from typing import Literal

from relia.logs.words.glossary import english

Sense = Literal["yes", "no", "failed", "running", "planned", "routine", "upkeep", "paperwork", ""]

LOST_PRODUCTION = (
    "changeover|set ?up|waiting|starved|shortage|lunch|meeting|no (material|operator|orders?)"
    r"|absen\w+|refuel\w*|(tool|tooling|die|mou?ld|product|format|shift) change"
)
FAULTS = (
    "fail|fault|breakdown|broken|repair|forced|leak|overheat|malfunction|damage|problem|defect"
    "|jam|worn|crack"
)
CHORES = "calibration|lubrication|greasing|oil change|upgrade|update|improvement|training|audit"
# A cell has the sense of the first of these patterns that takes the whole of it.
SENSES: dict[Sense, list[str]] = {
    "yes": ["1|yes|y|true|x"],
    "no": ["0|no|n|false"],
    "running": [
        "s|c|r|cens|(right )?censored|right|suspended|suspension|survived|alive",
        "run ?out|unbroken|unfailed|intact",
        "nff|(still )?running|(in|on) (service|use|vehicle|truck|machine)",
        "working|operating|operational|production|active|up",
        "ok|good|pass|normal|present|current|none",
        r"no \w+ (failure|fault|breakdown)|no issue",
        r"end( of \w+)?|no(t| fault| failure)( yet)?( failed| found)?( yet)?",
    ],
    "failed": [
        "f|fail|failed|failure|broken|dead|down|exact|uncensored|(left|interval)( censored)?",
        r"cm|(maint\w* )?corr( maint\w*)?|repair|reactive|forced",
        "(mechanical|electrical|machine|equipment) failure|failure (mechanical|electrical)",
        r"(?!.*\b(cleaning|inspection))(.* )?"
        r"(corrective|breakdown|emergency|forced (outage|stop\w*|shut\w*)"
        r"|(not? |un ?)(planned|sched(uled)?))\b.*",
    ],
    "planned": [
        r"(maint\w* )?((planned|preventa?t?ive|sched(uled)?|pm)\b.*|pre[vd]( maint\w*)?)|pdm",
        r"[a-z]{3,}( [a-z]+)? (pm|preventa?t?ive( replace\w*| change)?)",  # after a part's name
    ],
    # Seldom a failure.
    "routine": [
        r".*\b(inspection|check ?up|cleaning|standby|idle)\b.*",
        r".*\b(planned|preventive|predictive|scheduled)\b.*",
        rf".*\b({LOST_PRODUCTION})\b.*",
        rf"(?!.*\b({FAULTS}|poor|bad|lack|insufficient|issue|drift)).*\b({CHORES})\b.*",
        r"(tyre |tire )?(rotation|rotated|matching)|opportun\w+|(\w+ )?(sold|stolen)",
    ],
    # Sometimes a failure.
    "upkeep": [
        r"(routine )?(maintenance|service|servicing|overhaul|break|weather)|maintenance \w+"
    ],
    "paperwork": [
        "open(ed)?|closed?|comp|completed?|done|finished|in progress|cancell?ed|approved",
        "pending|resolved|assigned|on hold|(in|under) repair",
        "crtd|p?cnf|teco|clsd|wappr|inprg|cmplt|cancl",  # SAP's and Maximo's
    ],
}
# Outside a column of statuses, these may as well name a part, a side, a grade or a code.
OTHER_USES = re.compile(
    r"\w|yes|no|up|down|left|right|end|suspension|ok|good|pass|normal|current|present|active"
    r"|working|production"
)


@lru_cache(maxsize=2**17)  # a column of descriptions may have this many
def sense(word: str) -> Sense:
    """The sense of a cell in a column of statuses, or "" if it has none that we know.

    >>> sense("Manutenção preventiva"), sense("not planned"), sense("Brakes")
    ('planned', 'failed', '')
    """
    if word == "+":
        return "running"
    if re.match(r"[-.,\d]{2}", word):
        return ""  # -1 is not 1
    words = english(word)
    fitting = (name for name, said in SENSES.items() if re.fullmatch("|".join(said), words))
    return next(fitting, "")


def sure_sense(word: str) -> Sense:
    """The sense of a cell in any column."""
    return "" if OTHER_USES.fullmatch(english(word)) else sense(word)


def names_a_fault(word: str) -> bool:
    words = f"{english(word)} jam" if re.search(r"\bjam$", word) else english(word)  # not an hour
    before, *after = re.split(rf"\b(?:{FAULTS})", words, maxsplit=1)
    return bool(after) and not re.search(r"\b(no|non|not|without)\b", before)


def is_technical(word: str) -> bool:
    """Whether a reason for a stop lies with the machine."""
    trades = r"\b(mechanic|electric|hydraulic|pneumatic|(mech|elec)\b)"
    return names_a_fault(word) or bool(re.search(trades, english(word)))


def is_operational(word: str) -> bool:
    """Whether a class of stops lies with those who run the machine."""
    return bool(re.fullmatch(r"ops|oper(ation\w*)?|process", english(word)))


def is_lost_production(word: str) -> bool:
    """Whether a reason for a stop has nothing to do with maintenance."""
    return bool(re.search(rf"\b({LOST_PRODUCTION})\b", english(word)))


def is_chore(word: str) -> bool:
    """Whether it names a small job, which as a cause means that the job was done badly."""
    return bool(re.search(rf"\b({CHORES})\b", english(word)))


def leaves_the_part(word: str) -> bool:
    """Whether planned work of this name leaves the old part in place."""
    work = r"\b(inspect|check|clean|lubric|greas|adjust|calibrat|test|wash|rotat|standby|idle|wait)"
    return bool(re.search(work, english(word))) and not re.search(
        "replac|chang|renew", english(word)
    )


def is_cancelled(word: str) -> bool:
    return bool(re.fullmatch(r"can|ca?ncl|cancell?ed|void(ed)?|rejected|duplicate", english(word)))


def ends_service(word: str) -> bool:
    """Whether a row says that its machine was watched no further."""
    ends = r"end( of \w+)?|(\w+ )?(sold|scrapped|retired|decommissioned)"
    return bool(re.fullmatch(ends, english(word)))


def says_before(word: str) -> bool:
    """Whether a status says that the unit was found failed, at some time before its row's."""
    return bool(re.fullmatch(r"left( censored)?", english(word)))
