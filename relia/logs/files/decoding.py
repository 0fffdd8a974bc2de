"""From the bytes of a text file to its text."""

import codecs
import re

from relia.errors import DataError
from relia.logs.options import option
from relia.logs.words.glossary import is_in_glossary

# UTF-32 comes first, as its mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
OPENING = 2000  # bytes or characters: enough to tell what kind of file this is
GUESSING_SAMPLE = 500_000  # bytes from which a code page is guessed
UNREADABLE = "\ufffd"  # what Python puts for a byte that it cannot decode

# How a PDF, an RTF, a PNG, a JPEG and a gzip file begin.
OTHER_FORMATS = (b"%PDF", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")
CONTROL_CODE = re.compile(r"[\x01-\x08\x0e-\x1a]")
MOST_CONTROL_CODES = 10  # in the opening; a text export may have a few
NOT_A_TABLE = "The file is not a table that can be read: save it as CSV, xlsx, xls or ods."

JAPANESE_KANA = re.compile(rb"(\x82[\x9f-\xf1]|\x83[\x40-\x96]){3}")
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "big5"]
CODE_PAGES = ["cp1252", "cp1250", "cp1254", *OTHER_SCRIPTS]
MOST_WORDS = 2000  # that are shown to the detector of scripts
# Central European letters, as they look when misread as Western ones. Statistical detection
# cannot tell the two code pages apart on a few names.
CENTRAL = re.compile(
    r"[šžðþ\x8d\x8f\x9d]|[a-z][³¹¿¾][a-z]|[£¥¼¯][a-z]{2}|[aeiou]æ|æ[aeiou]|[aeo]è|è[aeiou]|\bè\w",
    re.I,
)


def evident_encoding(raw: bytes) -> str | None:
    """The encoding that a byte order mark shows, or the zero bytes of UTF-16."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    start = raw[:OPENING]
    if start.count(0) <= len(start) / 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def opening(raw: bytes, encoding: str | None) -> str:
    """The first characters of a text file, roughly decoded. Any other file is refused."""
    encoding = encoding or evident_encoding(raw) or "latin-1"
    try:
        text = raw[:OPENING].decode(encoding, "replace").lstrip("\ufeff \t\r\n")
    except (LookupError, UnicodeError):
        raise DataError(f"There is no encoding {encoding!r}: try 'utf-8' or 'cp1250'.") from None
    other_format = raw.startswith(OTHER_FORMATS) or text.startswith("%PDF")
    if other_format or len(CONTROL_CODE.findall(text)) > MOST_CONTROL_CODES:
        raise DataError(NOT_A_TABLE)
    return text


def decode(raw: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text with every line ended by \\n, and a note if the encoding is a guess."""
    notes = []
    encoding = encoding or evident_encoding(raw)
    if not encoding and (encoding := _guess_unless_utf8(raw)):
        notes.append(
            f"The text is not UTF-8 and was read as {encoding}; if names look wrong, give encoding."
        )
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeError as error:
        row = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(
            f"Row {row} has a byte that is not {encoding or 'UTF-8'} text. Retype it, save the "
            f"file as CSV UTF-8, or name its encoding, as in {option('encoding', 'cp1250')}."
        ) from None
    text = text.lstrip("\ufeff").replace("\x00", "")
    return text.replace("\r\n", "\n").replace("\r", "\n"), notes


def _guess_unless_utf8(raw: bytes) -> str | None:
    if raw.isascii() or UNREADABLE.encode() in raw:
        return None
    text = raw.decode("utf-8", "replace")
    broken = text.count(UNREADABLE)
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    if sound >= broken:  # UTF-8, at worst with a stray byte
        return None
    start = max(text.index(UNREADABLE) - OPENING, 0)
    return _by_known_words(raw) or _code_page(raw[start : start + GUESSING_SAMPLE])


def _decodes(raw: bytes, page: str) -> bool:
    whole_lines = raw[:GUESSING_SAMPLE].rpartition(b"\n")[0]
    return UNREADABLE not in whole_lines.decode(page, "replace")


def _by_known_words(raw: bytes) -> str | None:
    """The one code page, if any, in which the most words of the opening are in the glossary."""
    words = set(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", raw[:OPENING]))
    known = {
        page: sum(is_in_glossary(word.decode(page, "ignore")) for word in words)
        for page in CODE_PAGES
        if _decodes(raw, page)
    }
    most, runner_up, *_ = [*sorted(known.values(), reverse=True), 0, 0]
    return max(known, key=known.__getitem__) if most > runner_up + 1 else None


def _code_page(raw: bytes) -> str:
    if JAPANESE_KANA.search(raw):
        return "cp932"
    # A Latin script has an accent here and there; in other scripts whole words are beyond ASCII.
    beyond_ascii = len(re.findall(rb"[\x80-\xff]", raw))
    in_runs_of_three = 3 * len(re.findall(rb"[\x80-\xff]{3}", raw))
    is_latin = _decodes(raw, "cp1252") or _decodes(raw, "cp1250")
    if in_runs_of_three > beyond_ascii / 2 or not is_latin:
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff ]*", raw)[:MOST_WORDS])
        if match := from_bytes(words, cp_isolation=OTHER_SCRIPTS, threshold=0.5).best():
            return match.encoding
    western = raw.decode("cp1252", "replace")
    return "cp1250" if CENTRAL.search(western) or UNREADABLE in western else "cp1252"
