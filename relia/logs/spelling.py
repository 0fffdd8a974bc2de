"""What one cell looks like: blank, a word, a number or a date."""

import re
import unicodedata

from relia.logs.words.moments import match_date
from relia.logs.words.units import unit_named

Cell = str | float

BLANKS = {
    *("", "-", "--", "---", "----", "_", "–", "—", "?", "."),
    *("na", "n/a", "n.a.", "#n/a", "nan", "nat", "null", "none"),
    *("00.00.0000", "00/00/0000", "0000-00-00", "0000-00-00 00:00:00", "00000000"),  # no date
}
ENDLESS = {"inf", "+inf", "infinity", "∞"}

ROUGHLY = r"[~≈±] ?|(?:app?rox|about|ca|circa|env|около)\.? ?"
# A bare "S" after a number is more likely a suspension than seconds, so it is no unit here.
NUMBER = re.compile(
    rf"(?:{ROUGHLY})?(?P<over>>)? ?(?P<digits>[-+]?[.,]?\d(?:[\d.,'’ ]*\d)?\.?(?:e[-+]?\d+)?)"
    r" ?(?P<plus>\+)? ?(?!s$)(?P<unit>[^\W\d_]+)?\.? ?(?P<last_plus>\+)?",
    re.I,
)
DECIMAL_STYLES = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([,'’ ]\d{3})+)(\.\d*)?(e[-+]?\d+)?", re.I),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([.'’ ]\d{3})+)(,\d+)?(e[-+]?\d+)?", re.I),
}
# 0-74, 0 to 74, and as classes are written in other countries: 0 |-- 74, ]0 ; 74], 0~74
RANGE = re.compile(
    r"[\[\](]?(\d(?:[\d.,]*\d)?) ?(?:[-–—÷~⊢⊣;]|\|-+|-+\||to|[aà] |, ) ?(\d[\d.,]*)[\[\])]?"
)


def printable(text: object) -> str:
    """One line, free of the control codes that could act on a terminal."""
    return " ".join(
        re.sub(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f\u200b\ufeff]", " ", str(text)).split()
    )


def tidy_text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.isascii() and cell.isprintable() and "  " not in cell:
        return cell
    powers_kept = re.sub(r"(?<=[0-9])(?=[⁰¹²³⁴-⁹⁻])", "^", cell)  # or 10³ would turn into 103
    return printable(unicodedata.normalize("NFKC", powers_kept)).replace("−", "-")


def word(cell: Cell) -> str:
    """A cell with its letter case, spacing and final full stop set aside."""
    return re.sub(r"(?<=\d)[.,]0+$|\.$", "", tidy_text(cell).casefold())


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in BLANKS


def status_word(cell: Cell) -> str:
    """Every placeholder is "", except "none", which can mean that nothing failed."""
    return "" if is_blank(cell) and word(cell) != "none" else word(cell)


def unit_in_cell(text: str | None) -> str | None:
    """A unit of time or use, or of the commonest measurements."""
    return text if text in ("mm", "cm", "μm", "kg", "bar") else unit_named(text or "")


def match_number(text: str) -> re.Match[str] | None:
    match = NUMBER.fullmatch(text)
    return match if match and (not match["unit"] or unit_in_cell(match["unit"])) else None


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    match = match_number(tidy_text(cell))
    return bool(match and any(s.fullmatch(match["digits"]) for s in DECIMAL_STYLES.values()))


def is_value(cell: Cell) -> bool:
    return is_number(cell) or match_date(tidy_text(cell)) is not None
