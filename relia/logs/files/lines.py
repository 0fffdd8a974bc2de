"""The lines of a text file."""

import re
from collections.abc import Iterator

Rows = Iterator[tuple[int, list[str]]]

LINE = re.compile(r"^.*$", re.M)
RULE = re.compile(r"[|+: ]*-{3}[-|+: ]*")  # a line of dashes, as in |---|---|


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, one at a time, as a list of them all would double the memory."""
    return enumerate((line[0] for line in LINE.finditer(text)), start=1)
