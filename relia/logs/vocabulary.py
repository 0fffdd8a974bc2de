"""The words by which headers and statuses are recognised."""

import re

from relia.logs.units import ANY_UNIT


def _words(listed: str) -> set[str]:
    return set(listed.split(", "))


BLANKS = {"", *_words("-, --, –, —, ?, na, n/a, #n/a, nan, nat, null, none")}
YES, NO = _words("1, yes, y, true"), _words("0, no, n, false")
FAILED = _words(
    "f, fail, failed, failure, broken, breakdown, corrective, cm, unplanned, unscheduled, emergency"
)
RUNNING = _words(
    "s, c, r, +, running, still running, in service, suspended, suspension, censored, "
    "right censored, survived, ok, good, pass, working, operating, active, alive, present, "
    "current, planned, preventive, preventative, scheduled, pm, inspection"
)
# In a column of causes. A bare "suspension" is a part of a truck.
NOT_A_FAILURE = re.compile(
    r"(planned|preventa?t?ive|scheduled|pm)\b.*|(still )?running|in service|suspended|censored|"
    r"survived|no(t| fault| failure)( failed| found)?|none"
)
PAPERWORK = _words("open, close, closed, comp, complete, completed, done, finished, in progress")
SERIALS = {"", *_words("i, id, no, nr, row, index, serial")}

NUMBER, DATE, TEXT = "number", "date", "text"
# (role, kinds of cell by initial, pattern). The first pattern found in a header's words decides.
RULES = [
    ("ignored", "ndt", r"\b(cost|price|rank|labou?r|man|wo|ticket|order (no|num\w*|id))\b"),
    ("ignored", "ndt", r"\b(comments?|notes?|remarks?|description|cttr|mt[bt][fr])\b"),
    ("ignored", "ndt", r"\b(design|target|rated|planned (life|hours))\b|^(work )?order$"),
    ("ignored", "n", r"^(cum\w* (ttr|repair|down)|(average|mean|total|sum)$)"),
    ("cumulative", "n", r"^cum\w* (number|count|fail\w+)"),
    ("at_risk", "n", r"\bat risk\b"),
    (
        "running",
        "nt",
        r"\b(cens|censor\w*|suspen(ded|sions?)|surviv\w+|still running|not failed)\b",
    ),
    ("running", "nt", r"^(is |number )?running( status| flag| units)?$"),
    ("running", "n", r"\bunfailed\b"),
    ("restored", "d", r"\bback\b"),
    ("time", "n", r"\b(age|life) at\b|\bend time$"),
    ("installed", "nd", r"\b(inst|install\w*|fitted|mounted|commission\w*|purchased?)\b"),
    (
        "installed",
        "nd",
        r"\binto (operation|service)|^(\w+ )?(in service|in|on)(?<!ed on)( date)?$",
    ),
    ("removed", "nd", r"\b(rmvl|remov\w+|replaced|retired|scrapped)\b|^replacement( date)?$"),
    ("removed", "nd", r"^(\w+ )?(out of service|off|out)( date)?$"),
    ("meter", "n", r"meter\b|\b(sm[urh]|hmr|ctbf|cum\w*|counter|reading|(engine|machine) hours)\b"),
    ("downtime", "n", r"\b(down ?time|ttr|outage|stoppage|repair|down|lost)\b"),
    ("between", "n", r"\b(tbf|between|up ?time|since (the )?(last|previous)|inter ?arrival)\b"),
    ("entry", "n", r"\b(entry|entered|truncation)\b"),
    ("restored", "d", r"\b(restor|repair|return|close|complet|finish|restart|resume)\w*"),
    ("restored", "d", r"\b(fixed|up|rts)\b"),
    ("begin", "d", r"\b(start\w*|begin|from)\b"),
    ("finish", "d", r"\b(end\w*|to|until)\b"),
    ("failure_date", "d", r""),
    ("from", "n", r"^(interval |age |time )?(from|start|begin|lower|left)( age| time| bound)?$"),
    ("from", "n", r"^(last|previous) (seen )?(ok|good|inspection)$"),
    ("to", "n", r"^(interval |age |time )?(to|end|until|upper|right)( age| time| bound)?$"),
    ("to", "n", r"^inspect(ion|ed)( at| age| time)?$"),
    ("count", "n", r"\b(count|quantity|qty|freq|frequency|pcs)\b|^(n|number|units|how many)$"),
    (
        "count",
        "n",
        r"^(number|num|no|n) (of |in )?(?!hours)\w+$|^(failures|events|breakdowns|defects)$",
    ),
    ("status", "nt", r"\b(status|state|outcome)\b|^(f s|result|observed|broken|found failed)$"),
    ("status", "nt", r"^(is |has )?(failed|failure|event)( flag)?$"),
    ("time", "n", r"\b(times?|li(fe|ves)|life ?(times?|span)|ttf|age|duration|mileage|distance)\b"),
    ("time", "n", rf"\b({ANY_UNIT}) (run|to|at|in)\b|^t$"),
    ("time", "n", rf"^(operating|run\w*|service|work\w*|total)? ?({ANY_UNIT})$"),
    ("cause", "nt", r"\b(causes?|modes?|reason|sub ?system|problem|defect)\b"),
    ("cause", "nt", r"^(failure|breakdown|fault)s?( type| code| category)?$"),
    ("cause", "nt", r"^(failed )?(component|part|category)$"),
    ("group", "nt", r"\b(group|site|pit|mine|quarry|location|plant|type|model|batch)\b"),
    ("group", "nt", r"\b(supplier|vendor|make|brand|manufacturer)\b"),
    ("machine", "nt", r"\b(machine|asset|equipment|vehicle|unit|system|fleet|tag)\b"),
    ("machine", "nt", r"\b(truck|dozer|loader|excavator|conveyor|pump|motor)\b"),
]
SUMMARY_ROW = re.compile(
    r"((grand )?totals?( hours| time| downtime| failures)?|sum|σ|∑|ukupno|summe|average|mean|"
    r"median|mt[bt][fr]|std\.? ?dev\w*|min|max|count) ?[:=]?( ?[\d.,]+)?"
)
NAMELIKE_ROW = re.compile("min|max|count")  # alone, it may as well be a name or a unit
SUBTOTAL_ROW = re.compile(r"sub ?-?total\b.*|(?!grand ).+ total")
