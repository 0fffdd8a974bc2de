"""Putting the words of a header or a status into English, as far as glossary.toml knows them."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

UNSPACED_SCRIPTS_FROM = "\u1100"  # Korean, Chinese and Japanese set no spaces round a word
# A compound may have a known word at each end, so a stem leaves room for the second.
REST_OF_A_WORD = r"\w*?(?=datum|beginn|ende\b|dauer|zeit|stunden|ursache|grund|\b)"
WHERE_WORDS_MEET = r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{3})|(?<=[a-zA-Z]{3})(?=\d)"


def _plain(text: str) -> str:
    """In lower case, without accents."""
    return re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))


def _words(text: str) -> str:
    spaced = re.sub(WHERE_WORDS_MEET, " ", text)
    return " ".join(re.findall(r"[^\W_]+", _plain(spaced)))


def _may_start_anywhere(entry: str) -> bool:
    return entry.startswith("*") or entry[0] >= UNSPACED_SCRIPTS_FROM


def _pattern(entry: str) -> str:
    if entry[0] >= UNSPACED_SCRIPTS_FROM:
        return entry
    return entry.strip("*") + (REST_OF_A_WORD if entry.endswith("*") else r"\b")


@cache
def _entries() -> list[tuple[str, str]]:
    """Each entry with its English, the longest first."""
    sections = tomllib.loads(files(__package__).joinpath("glossary.toml").read_text("utf-8"))
    pairs = [
        (_plain(entry.strip()), meaning)
        for section in sections.values()
        for meaning, entries in section.items()
        for entry in entries.split(",")
    ]
    return sorted(pairs, key=lambda pair: -len(pair[0]))


@cache
def _any_entry() -> re.Pattern[str]:
    anywhere = [_pattern(entry) for entry, _ in _entries() if _may_start_anywhere(entry)]
    at_a_word = [_pattern(entry) for entry, _ in _entries() if not _may_start_anywhere(entry)]
    return re.compile(rf"\b(?:{'|'.join(at_a_word)})|{'|'.join(anywhere)}")


@lru_cache(maxsize=2**17)  # a column of descriptions may have this many
def _english_for(found: str) -> str:
    fitting = (
        (entry, meaning) for entry, meaning in _entries() if entry.lstrip("*")[0] == found[0]
    )
    return next(meaning for entry, meaning in fitting if re.fullmatch(_pattern(entry), found))


@lru_cache(maxsize=2**17)  # a column of descriptions may have this many
def english(text: str) -> str:
    """The words of `text` in lower case, with those in the glossary translated.

    >>> english("Data de início"), english("Ausfalldatum"), english("TimeToFailure_2")
    ('date start', 'failure date', 'time to failure 2')
    """
    translated = _any_entry().sub(lambda found: f" {_english_for(found[0])} ", _words(text))
    return " ".join(translated.split())


def is_in_glossary(text: str) -> bool:
    """Whether it has a word that the glossary would translate."""
    return english(text) != _words(text)


def is_english(text: str) -> bool:
    return not is_in_glossary(text)
