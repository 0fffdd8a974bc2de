"""Numbers, labels and statuses from a column's cells."""

import math
import re
import unicodedata
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from relia.logs.dates import looks_like_date
from relia.logs.reading import Column, option, printable
from relia.logs.units import ANY_UNIT, conversion, unit_named
from relia.logs.vocabulary import BLANKS, FAILED, NO, RUNNING, YES

# A bare "S" after a number is more likely a suspension than seconds, so it is no unit here.
NUMBER = re.compile(
    rf"(>)? ?([-+]?[.,]?\d(?:[\d.,'’ ]*\d)?\.?(?:e[-+]?\d+)?)"
    rf" ?(\+)? ?(?!s$)({ANY_UNIT})?\.? ?(\+)?",
    re.I,
)
CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
STYLES = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([,'’ ]\d{3})+)(\.\d*)?(e[-+]?\d+)?", re.I),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([.'’ ]\d{3})+)(,\d+)?(e[-+]?\d+)?", re.I),
}


def tidy_text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return (
        cell
        if cell.isascii() and cell.isprintable() and "  " not in cell
        else printable(unicodedata.normalize("NFKC", cell)).replace("−", "-")
    )


def word(cell: Any) -> str:
    """A cell with its letter case, spacing and final full stop set aside."""
    return re.sub(r"(?<=\d)[.,]0+$|\.$", "", tidy_text(cell).casefold())


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and cell.casefold() in BLANKS


def is_number(cell: Any) -> bool:
    if isinstance(cell, float):
        return True
    match = NUMBER.fullmatch(tidy_text(cell))
    return bool(match and any(style.fullmatch(match[2]) for style in STYLES.values()))


def is_value(cell: Any) -> bool:
    return is_number(cell) or looks_like_date(tidy_text(cell))


def _value(digits: str, decimal: str) -> float | None:
    if not STYLES[decimal].fullmatch(digits):
        return None
    return float(re.sub(rf"[^-+\de{decimal}]", "", digits.lower()).replace(",", "."))


def decimal_marks(column: Column) -> set[str]:
    """The marks that some cell can only be read with."""
    marks = set()
    for cell in column.distinct[1]:
        if (
            isinstance(cell, str)
            and not cell.isdigit()
            and (match := NUMBER.fullmatch(tidy_text(cell)))
        ):
            fitting = [mark for mark, style in STYLES.items() if style.fullmatch(match[2])]
            marks.update(fitting if len(fitting) == 1 else [])
    return marks


def numbers(
    column: Column, decimal: str | None, unit: str | None, *, commas_delimit: bool = False
) -> tuple[Any, Any, str | None]:
    """Values (NaN where blank), which of them are marked 1200+ or >1200, and their unit."""
    places, cells = column.distinct
    values, marked = np.full(len(cells), np.nan), np.zeros(len(cells), bool)
    for i, cell in enumerate(cells):
        own = None
        if isinstance(cell, float) or cell.isdecimal():
            values[i] = float(cell)
        elif is_blank(cell):
            continue
        elif clock := CLOCK.fullmatch(cell):
            values[i], own = int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600, "h"
        elif match := NUMBER.fullmatch(tidy_text(cell)):
            marks = decimal or ("." if commas_delimit and "," not in match[2] else ".,")
            readings = {_value(match[2], mark) for mark in marks} - {None}
            if len(readings) > 1:
                low, high = sorted(filter(None, readings))
                remedy = f"Give {option('decimal', '.')} or {option('decimal', ',')}"
                column.fail(places == i, f"could be {low:g} or {high:g}", remedy)
            if not readings:
                column.fail(
                    places == i,
                    "is not a number" + (f" with the decimal mark {decimal!r}" if decimal else ""),
                )
            values[i], marked[i], own = (
                readings.pop(),
                match[1] or match[3] or match[5],
                match[4] and unit_named(match[4]),
            )
        else:
            column.fail(places == i, "is not a number")
        if own:
            unit = unit or own
            if (factor := conversion(own, unit)) is None:
                column.fail(places == i, f"is not in {unit}, as the column is")
            values[i] *= factor
        if not 0 <= values[i] < math.inf:
            column.fail(places == i, "is negative" if values[i] < 0 else "is not finite")
    return values[places], marked[places], unit


def labels(column: Column) -> Any:
    """Text with one spelling for each name, the commonest; None where blank."""
    places, cells = column.distinct
    texts = [tidy_text(cell) for cell in cells]
    table = pd.DataFrame(
        {
            "text": texts,
            "key": [word(cell) for cell in cells],
            "uses": np.bincount(places, minlength=len(cells)),
        }
    )
    table["uses"] = table.groupby("text")["uses"].transform("sum")
    table["plain"] = [
        not (text.isupper() or text.islower() or text.endswith(".")) for text in texts
    ]
    best = (
        table.sort_values(["uses", "plain", "text"], ascending=[False, False, True])
        .groupby("key")["text"]
        .first()
    )
    return np.where(table["key"].isin(BLANKS - {"na", "none"}), None, table["key"].map(best))[
        places
    ]


def failures(
    column: Column, failed_if: Collection[Any] | None, *, inverted: bool, needed: Any
) -> Any:
    """Whether each row failed. Under a header like 'censored', yes and 1 mean that it did not."""
    places, cells = column.distinct
    words = pd.Series([word(cell) for cell in cells], dtype=object)
    if failed_if is not None:
        wanted = {word(str(value)) for value in failed_if}
        column.refuse(
            not words.isin(wanted).any() and np.ones(len(places), bool),
            f"is none of {sorted(wanted)}, nor is any other cell",
            "Check failed_if",
        )
        return words.isin(wanted).to_numpy()[places]
    failed, running = FAILED | (NO if inverted else YES), RUNNING | (YES if inverted else NO)
    remedy = (
        "Use F or S, or list the words that mean a failure, "
        f"as in {option('failed_if', ['worn', 'broken'])}"
    )
    column.refuse(
        ~words.isin(failed | running).to_numpy()[places] & needed, "is not a status", remedy
    )
    return words.isin(failed).to_numpy()[places]
