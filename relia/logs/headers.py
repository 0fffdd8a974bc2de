"""What one column seems to hold, judged by its header and a sample of its cells."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

from relia.logs.cells import CLOCK, is_blank, is_number, tidy_text, word
from relia.logs.dates import looks_like_date
from relia.logs.reading import Column
from relia.logs.units import ANY_UNIT, unit_named
from relia.logs.vocabulary import (
    BLANKS,
    DATE,
    FAILED,
    NO,
    NUMBER,
    RULES,
    RUNNING,
    SERIALS,
    TEXT,
    YES,
)

RANGE = re.compile(r"(\d[\d.,]*) ?(?:-|–|÷|to) ?(\d[\d.,]*)")


def words_of(header: Any) -> str:
    """'failure date' from 'FailureDate', 'FAILUREDATE' or 'failure_date (UTC)'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tidy_text(header)).casefold()
    text = re.sub(r"(?<=\w\w\w)(num|date|start|finish)\b", r" \1", text)
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", text)
    return " ".join(re.findall(r"[^\W_]+", bare if bare.strip() else text))


def header_unit(header: str) -> str | None:
    """'h' from 'Life (h)', 'life_hours' or 'Hours to failure'."""
    inside = " ".join(re.findall(r"[(\[](.*?)[)\]]", header)).casefold()
    if re.search(r"\d{2}|thousand|million", inside) and re.search(rf"\b({ANY_UNIT})$", inside):
        return inside  # such as "1000 h": a unit of its own
    bracketed = [inside, *re.findall(r"\b(?:h|\w\w+)\b", inside)]
    # A lone letter is a unit only where a unit would stand; "Polje D" is a place.
    letters = re.findall(r"[_,/ ] ?(h|[ds](?<=_.))$", header)
    words = [word for word in words_of(header).split() if len(word) > 1]
    return next(filter(None, map(unit_named, [*bracketed, *words, *letters])), None)


def is_known_header(cell: Any) -> bool:
    words = words_of(cell)
    return "date" in words or any(pattern and re.search(pattern, words) for _, _, pattern in RULES)


class Candidate:
    """A column, with the kind of its cells and the role that it suggests."""

    def __init__(self, column: Column) -> None:
        self.column, self.name, self.words = column, column.name, words_of(column.name)
        self.filled = [cell for cell in column.cells.iloc[:5000] if not is_blank(cell)]
        self.vocabulary = {word(cell) for cell in column.distinct[1][:50]} - BLANKS
        self.is_flag = bool(self.vocabulary) and self.vocabulary <= YES | NO
        self.repeats = len(set(self.filled)) < len(self.filled)
        self.kind = self._kind()
        self.role = self._role()

    def says(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.words))

    def _mostly(self, test: Callable[[str], Any], share: float = 0.5) -> bool:
        passed = [bool(test(tidy_text(cell))) for cell in self.filled[:300]]
        return any(passed) and sum(passed) >= share * len(passed)

    def _kind(self) -> str:
        named = self.says(r"\b(date|datetime|timestamp|dt)\b")
        if not self.filled:
            return DATE if named or self.says("remov|restor") else "empty"
        event = self.says(r"^(restored|repaired|closed|completed|failed|reported)( at| on)?$")
        if (
            self._mostly(looks_like_date, 0.3)
            or (named and self._mostly(re.compile(r"\d{5}|\d+\W\w").match))
            or (event and self._mostly(re.compile(r"[345]\d{4}\b").match))  # day numbers
        ):
            return DATE
        return NUMBER if self._mostly(lambda t: is_number(t) or CLOCK.fullmatch(t)) else TEXT

    @cached_property
    def numbers_the_rows(self) -> bool:
        counted = all(word(cell) == str(place) for place, cell in enumerate(self.filled, 1))
        return (counted and len(self.filled) > 2) or self.words in SERIALS

    def _role(self) -> str:
        if self.kind == TEXT:
            if self.vocabulary <= FAILED | RUNNING and self.vocabulary & FAILED:
                return "status"
            if self._mostly(RANGE.fullmatch, 0.3) and not self.says(r"\b(id|no|order|serial)\b"):
                return "range"
            if all(map(unit_named, self.vocabulary)) and self.says("unit"):
                return "unit"
        if self.is_flag and self.says(r"^(breakdown|fault|defect)$"):
            return "status"
        unitless = re.sub(rf"( in)? ({ANY_UNIT})$", "", self.words)
        for role, kinds, pattern in RULES:
            if self.kind[0] in kinds and (self.says(pattern) or re.search(pattern, unitless)):
                return role
        return "unknown"


def having(found: list[Candidate], *roles: str) -> list[Candidate]:
    return [c for c in found if c.role in roles]
