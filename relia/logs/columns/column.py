"""One column of a log: its cells, their kind, and their values as numbers, dates or labels."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relia.checks import Array, Flags, Places
from relia.errors import DataError
from relia.logs.columns.dates import Dates, parse_dates
from relia.logs.columns.kind import kind_of
from relia.logs.columns.nature import meaning_in_light_of_values
from relia.logs.columns.numbers import Numbers, as_header_spells, parse_numbers
from relia.logs.files.grid import UNSAVED
from relia.logs.spelling import Cell, is_blank, status_word, tidy_text, word
from relia.logs.words.headers import words_of
from relia.logs.words.statuses import Sense, sense
from relia.logs.words.units import header_unit

Texts = NDArray[np.object_]
SAMPLE_CELLS = 300  # distinct cells by which a column's kind is judged
SAMPLE_ROWS = 20_000  # rows by which columns are compared, so that a long log takes no longer


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` are stripped strings or floats, indexed by their rows in the file.

    `decimal` and `dayfirst` are the log's habits. A date joined to a time of day has the names of
    the two as its `parts`.
    """

    name: str
    cells: pd.Series
    decimal: str | None = None
    dayfirst: bool = True
    parts: tuple[str, ...] = ()
    is_time_of_day: bool = False
    is_worked_out: bool = False  # from another column, as a rank or a logarithm is
    note: str = ""  # for the user, if its cells were mended

    @cached_property
    def distinct(self) -> tuple[Places, list[Cell]]:
        """Each row's place among the distinct cells, and those; parsing them once saves time."""
        places, cells = pd.factorize(self.cells.to_numpy())
        return places, cells.tolist()

    def in_style(self, decimal: str | None, dayfirst: bool) -> "Column":
        styled = replace(self, decimal=decimal, dayfirst=dayfirst)
        vars(styled)["distinct"] = self.distinct  # slow to find again in a long log
        return styled

    @cached_property
    def head(self) -> "Column":
        if len(self.cells) <= SAMPLE_ROWS:
            return self
        return replace(self, cells=self.cells.iloc[:SAMPLE_ROWS])

    @cached_property
    def examples(self) -> list[str]:
        return [
            tidy_text(c)
            for c in self.distinct[1][:SAMPLE_CELLS]
            if not is_blank(c) and c != UNSAVED
        ]

    def mostly(self, test: Callable[[str], object], share: float = 0.5) -> bool:
        passed = [bool(test(text)) for text in self.examples]
        return any(passed) and sum(passed) >= share * len(passed)

    def rows_where(self, test: Callable[[Cell], object]) -> Flags:
        places, cells = self.distinct
        return np.array([bool(test(cell)) for cell in cells])[places]

    def has(self, words: Collection[str]) -> Flags:
        """Which rows have one of the words."""
        return pd.Series(self.words).isin(words).to_numpy()

    def refuse_formulas(self) -> None:
        if UNSAVED in self.distinct[1]:
            raise DataError(
                f"Row {self.cells.eq(UNSAVED).idxmax()}, column {self.name!r} has a formula with "
                "no saved value. Open the workbook in a spreadsheet program and save it."
            )

    def says(self, pattern: str) -> bool:
        """Whether the header, in English, has the pattern."""
        return bool(re.search(pattern, words_of(self.name)))

    @cached_property
    def kind(self) -> str:
        """One of "date", "number", "text" and "empty"."""
        return kind_of(self)

    @cached_property
    def meaning(self) -> str:
        """What the header suggests, unless the values show something else."""
        if self.is_worked_out:
            return "other"
        return "clock" if self.is_time_of_day else meaning_in_light_of_values(self)

    @cached_property
    def vocabulary(self) -> dict[str, int]:
        """How many rows have each word, the commonest first; blanks are the word ""."""
        return pd.Series(self.words).value_counts().to_dict()

    @cached_property
    def spellings(self) -> dict[str, str]:
        """Each word as the file first writes it."""
        return {status_word(cell): tidy_text(cell) for cell in reversed(self.distinct[1])}

    @cached_property
    def senses(self) -> dict[str, Sense]:
        """What each of the first words would mean as a status."""
        words = {status_word(cell) for cell in self.distinct[1][:SAMPLE_CELLS]} - {""}
        for yes, no in (("t", "f"), ("-1", "0")):  # as databases write true and false
            if words == {yes, no}:
                return {yes: "yes", no: "no"}
        if words == {"t"}:
            return {"t": "yes"}
        if words in ({"s", "n"}, {"j", "n"}, {"o", "n"}):  # sim, ja, oui
            return {letter: "no" if letter == "n" else "yes" for letter in words}
        return {text: sense(text) for text in words}

    @cached_property
    def is_flag(self) -> bool:
        """Whether it has only yes and no, or 1 and 0."""
        return 0 < len(self.examples) < 9 and set(self.senses.values()) <= {"yes", "no"}

    @cached_property
    def numbers_the_rows(self) -> bool:
        counted = [word(cell) for cell in self.cells.iloc[:SAMPLE_CELLS]]
        return len(counted) > 2 and any(
            counted == [str(n) for n in range(first, first + len(counted))] for first in (0, 1)
        )

    @cached_property
    def numbers(self) -> Numbers:
        places, cells = self.distinct
        cells = list(as_header_spells(self.name, cells))
        return parse_numbers(cells, places, self.decimal or ".", *header_unit(self.name))

    @cached_property
    def dates(self) -> Dates:
        places, cells = self.distinct
        return parse_dates(cells, places, self.dayfirst)

    @cached_property
    def sample(self) -> Array:
        """The first rows' numbers or dates, as evidence."""
        return self.head.dates.hours if self.kind == "date" else self.head.numbers.values

    @cached_property
    def words(self) -> Texts:
        places, cells = self.distinct
        return np.array([status_word(cell) for cell in cells], object)[places]

    @cached_property
    def codes(self) -> Places:
        """A number for each word, in the rows of the sample."""
        return pd.factorize(self.head.words)[0]

    @cached_property
    def labels(self) -> Texts:
        """Text with one spelling for each name, the commonest; None where blank."""
        places, cells = self.distinct
        texts = [tidy_text(cell) for cell in cells]
        table = pd.DataFrame({"text": texts, "key": map(word, cells), "uses": np.bincount(places)})
        table["uses"] = table.groupby("text")["uses"].transform("sum")
        table["plain"] = [not (t.isupper() or t.islower() or t.endswith(".")) for t in texts]
        ranked = table.sort_values(["uses", "plain", "text"], ascending=[False, False, True])
        best = table["key"].map(ranked.groupby("key")["text"].first())
        # NA may be North America, and None a supplier's answer.
        nameless = [is_blank(text) and text.casefold() not in ("na", "none") for text in texts]
        return best.mask(nameless, None).to_numpy(object)[places]
