"""What a header suggests that its column holds."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files

from relia.logs.words.glossary import english
from relia.logs.words.units import ANY_UNIT, OTHER_UNITS

# Only for these is a last word such as "hours" a unit: "Failure hours" is no status.
HAVE_UNITS = ("from", "to", "in", "out", "removed", "life", "other")
OTHER_UNIT = re.compile(rf"[(\[]({OTHER_UNITS})[)\]]|(?<!\d)(?<!\d )%")  # but not "at 80 % load"
SPEED = re.compile(r"(?<!\d)(?<!\d )\b(km/h|mph)\b", re.I)


@cache
def _meanings() -> list[tuple[str, str, re.Pattern[str]]]:
    table = tomllib.loads(files(__package__).joinpath("headers.toml").read_text("utf-8"))
    meanings = []
    for meaning, kinds, pattern in table["meanings"]:
        for name, part in {**table["parts"], "unit": ANY_UNIT}.items():
            pattern = pattern.replace(f"<{name}>", f"(?:{part})")
        meanings.append((meaning, kinds, re.compile(pattern)))
    return meanings


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    """'failure date' from 'FailureDate', 'FAILUREDATE' or 'Data da falha (UTC)'."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", header)
    words = english(bare if bare.strip() else header)
    words = re.sub(r"\b(start|end|finish|stop)time\b", r"\1 time", words)
    return re.sub(r"(?<=\w\w\w)(?<!up)(num|date|start|finish)\b", r" \1", words)


@lru_cache(maxsize=4096)
def meaning_of(header: str, kind: str) -> str:
    """The meaning of a header over a column of that kind, or "unknown".

    >>> meaning_of("Repair time (h)", "number"), meaning_of("Koniec postoju", "date")
    ('downtime', 'finish')
    """
    meaning = _meaning_of_words(words_of(header), kind)
    # Whatever its words, a number in % or in Hz is neither a time nor a count.
    is_measured = meaning in ("unknown", "count", "failures") and OTHER_UNIT.search(header)
    is_a_speed = meaning in ("unknown", "operating") and SPEED.search(header)
    return "condition" if kind == "number" and (is_measured or is_a_speed) else meaning


def _meaning_of_words(words: str, kind: str) -> str:
    unitless = re.sub(rf"( in)? ({ANY_UNIT})$", "", words)
    for meaning, kinds, pattern in _meanings():
        if kind[0] in kinds and (
            pattern.search(words) or (meaning in HAVE_UNITS and pattern.search(unitless))
        ):
            return meaning
    return "unknown"


def is_known_header(text: str) -> bool:
    return any(meaning_of(text, kind) != "unknown" for kind in ("number", "date", "text"))
