"""A CSV that a spreadsheet opened as one column, and saved so: each line is one quoted cell."""

import re

from relia.logs.files.quotes import sample_lines
from relia.logs.spelling import is_value

# A line is one cell, in quotes or bare, and then perhaps the semicolons of empty cells.
WRAPPED = re.compile(r'^(?:"((?:[^"\n]|"")*+)"|([^";\n]*+));*$', re.M)
FEWEST_NAMES = 3  # with two, the comma may be part of one name


def _inside(line: re.Match[str]) -> str:
    return line[2] if line[1] is None else line[1].replace('""', '"')


def unwrapped(text: str) -> str:
    """The lines as they were; any other text as it is.

    >>> print(unwrapped('Hours,Status,Note;;\\n"310,F,""Worn, badly""\";;\\n520,S,;;'))
    Hours,Status,Note
    310,F,"Worn, badly"
    520,S,
    """
    lines = sample_lines(text)
    found = list(filter(None, map(WRAPPED.fullmatch, lines)))
    if len(found) < max(len(lines), 2) or not any(line[0] != _inside(line) for line in found):
        return text
    names = _inside(found[0]).split(",")
    if len(names) < FEWEST_NAMES or any(map(is_value, names)):
        return text
    is_as_wide = [_inside(line).count(",") >= len(names) - 1 for line in found]
    return WRAPPED.sub(_inside, text) if sum(is_as_wide) > 0.8 * len(found) else text
