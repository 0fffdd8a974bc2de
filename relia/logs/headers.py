"""What one column seems to hold, judged by its header and a sample of its cells."""

import re
from functools import cached_property
from typing import Any

import numpy as np

from relia.logs import cells as read
from relia.logs.dates import looks_like_date
from relia.logs.reading import Column
from relia.logs.units import ANY_UNIT, unit_named

N, D, T = "number", "date", "text"
_FAILURE = "(failures?|fail(ed)?|breakdowns?|faults?)"
# The first rule that fits decides: (role, kinds of cell, a pattern found in the header's words).
RULES = [
    (
        "ignored",
        {N, D, T},
        r"\b(cost|price|rank|labou?r|man|wo|order (no|number|id)|ticket|comments?|notes?|"
        r"remarks?|description|cttr|mt[bt][fr]|planned (life|hours)|design|target|rated)\b|"
        r"^(work )?order$|^cum\w* (ttr|repair|down)",
    ),
    (
        "running",
        {N, T},
        r"^(is |right |number (of )?)?(censor(ed|ing)?|suspen(ded|sions?)|survived|survivors|"
        r"(still )?running)( flag| units)?$",
    ),
    (
        "meter",
        {N},
        r"meter\b|\b(sm[urh]|ctbf|cum|cumulative|counter|reading|(engine|machine) hours)\b",
    ),
    ("downtime", {N}, r"\bdown ?time\b|\b(ttr|outage|stoppage)\b|\b(repair|down)\b"),
    ("between", {N}, r"\b(tbf|between|up ?time|since (the )?(last|previous)|inter ?arrival)\b"),
    ("entry", {N}, r"\b(entry|entered|truncation)\b"),
    (
        "restored",
        {D},
        r"\b(restor\w+|repair\w*|back|return\w*|closed?|complet\w+|finish\w*|fixed|up|restart\w*|"
        r"resumed?)\b",
    ),
    (
        "installed",
        {N, D},
        r"\b(install\w*|fitted|mounted|commission\w*)\b|^(date )?(in service|in|on)( date|"
        r" since)?$",
    ),
    (
        "removed",
        {N, D},
        r"\b(remov\w+|replaced|retired|scrapped)\b|^(date )?(out of service|off|out|"
        r"replacement)( date)?$",
    ),
    ("begin", {D}, r"\b(start\w*|begin|from)\b"),
    ("finish", {D}, r"\b(end\w*|to|until)\b"),
    ("failure_date", {D}, r""),
    (
        "from",
        {N},
        r"^(interval |age |time )?(from|start|begin|lower|left|last (seen )?(ok|good))( age|"
        r" time| bound| limit)?$",
    ),
    (
        "to",
        {N},
        r"^(interval |age |time )?(to|end|until|upper|right|found failed|inspect(ion|"
        r"ed)( at)?)( age| time| bound| limit)?$",
    ),
    (
        "status",
        {N, T},
        r"\b(status|state|outcome)\b|^(is |has )?(failed|failure|event|f s|result|"
        r"observed)( flag)?$",
    ),
    (
        "count",
        {N},
        r"\b(count|quantity|qty|freq|frequency|pcs)\b|^(n|number|units|failures|events)$|"
        rf"^(number|no|n) (of \w+|{_FAILURE})$",
    ),
    (
        "time",
        {N},
        r"\b(times?|li(fe|ves)|life ?(times?|span)|ttf|age|duration|mileage|distance)\b|^t$|"
        rf"\b({ANY_UNIT}) (run|to|at|in)\b|^(operating|run\w*|service|work\w*|"
        rf"total)? ?({ANY_UNIT})$",
    ),
    (
        "cause",
        {N, T},
        rf"\b(causes?|modes?|reason|sub ?system|problem|defect)\b|^{_FAILURE}( (type|code|"
        r"category))?$|^(failed )?(component|part|category)$",
    ),
    (
        "group",
        {N, T},
        r"\b(group|site|pit|mine|quarry|location|plant|type|model|supplier|vendor|make|brand|"
        r"manufacturer|batch)\b",
    ),
    (
        "machine",
        {N, T},
        r"\b(machine|truck|asset|equipment|vehicle|unit|system|fleet|tag|dozer|loader|excavator|"
        r"conveyor|pump)\b",
    ),
]
RANGE = re.compile(r"(\d[\d.,]*) ?(?:-|–|÷|to) ?(\d[\d.,]*)")


def words_of(header: Any) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", read.tidy_text(header)).casefold()
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", text)
    return " ".join(re.findall(r"[^\W_]+", bare if bare.strip() else text))


def header_unit(header: str) -> str | None:
    """'h' from 'Life (h)', 'life_hours' or 'Hours to failure'."""
    inside = " ".join(re.findall(r"[(\[](.*?)[)\]]", header)).casefold()
    if re.search(r"\d{2}|thousand|million", inside) and re.search(rf"\b({ANY_UNIT})$", inside):
        return inside  # such as "1000 h": a unit of its own
    words = words_of(header).split()
    # A lone letter is a unit only where a unit would stand; "Polje D" is a place.
    loose = [word for word in words if len(word) > 1] + re.findall(
        r"[_,/ ] ?(h|[ds](?<=_.))$", header
    )
    return next(
        filter(None, map(unit_named, [inside, *re.findall(r"\b(?:h|\w\w+)\b", inside), *loose])),
        None,
    )


def is_known_header(cell: Any) -> bool:
    words = words_of(cell)
    return "date" in words or any(pattern and re.search(pattern, words) for _, _, pattern in RULES)


class Candidate:
    """A column with what its header and a sample of its cells suggest."""

    def __init__(self, column: Column) -> None:
        self.column, self.name, self.words = column, column.name, words_of(column.name)
        self.filled = [cell for cell in column.cells.iloc[:5000] if not read.is_blank(cell)]
        self.role = self._role()

    def _share(self, test: Any) -> float:
        return float(
            np.mean([bool(test(read.tidy_text(cell))) for cell in self.filled[:300]] or [False])
        )

    @cached_property
    def kind(self) -> str:
        dated = bool(re.search(r"\b(date|datetime|timestamp)\b", self.words))
        if re.fullmatch(
            r"(restored|repaired|closed|completed|failed|reported)( at| on)?", self.words
        ):
            dated = dated or self._share(re.compile(r"[345]\d{4}\b").match) > 0.5  # day numbers
        if self._share(looks_like_date) > 0.3 or (
            dated and self._share(lambda text: text[:1].isdigit()) > 0.5
        ):
            return D
        if not self.filled:
            return D if dated or re.search("remov|restor", self.words) else "empty"
        return (
            N
            if self._share(lambda text: read.is_number(text) or read.CLOCK.fullmatch(text)) >= 0.5
            else T
        )

    @cached_property
    def vocabulary(self) -> set[str]:
        return {read.word(cell) for cell in self.column.distinct()[1][:50]} - read.BLANKS

    @property
    def is_flag(self) -> bool:
        return bool(self.vocabulary) and self.vocabulary <= read.YES | read.NO

    @property
    def numbers_the_rows(self) -> bool:
        serial = self.kind == N and [read.word(cell) for cell in self.filled] == [
            str(i + 1) for i in range(len(self.filled))
        ]
        return (serial and len(self.filled) > 2) or self.words in (
            "",
            "i",
            "id",
            "no",
            "nr",
            "row",
            "index",
            "serial",
        )

    def _role(self) -> str:
        plain = re.sub(rf"( in)? ({ANY_UNIT})$", "", self.words)
        if (
            self.kind == T
            and self.vocabulary <= read.FAILED | read.RUNNING
            and self.vocabulary & read.FAILED
        ):
            return "status"
        if (
            self.kind == T
            and self._share(RANGE.fullmatch) > 0.5
            and not re.search(r"\b(id|no|order|serial)\b", self.words)
        ):
            return "range"
        if self.kind == T and all(map(unit_named, self.vocabulary)) and "unit" in self.words:
            return "unit"
        for role, kinds, pattern in RULES:
            if self.kind in kinds and any(
                re.search(pattern, words) for words in (self.words, plain)
            ):
                return role
        return "unknown"
