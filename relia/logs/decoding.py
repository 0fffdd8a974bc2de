"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from relia.errors import DataError
from relia.logs.cells import is_value
from relia.logs.reading import Reading, option

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949", "big5"]
# Central European letters, as they look when misread as Western ones. Statistical detection
# cannot tell the two code pages apart on a few names.
CENTRAL = re.compile(
    r"[šžðþ\x8d\x8f\x9d]|[a-z][³¹¿¾][a-z]|[£¥¼¯][a-z]{2}|[aeiou]æ|æ[aeiou]|[aeo]è|è[aeiou]|\bè\w",
    re.I,
)


def _code_page(raw: bytes) -> str:
    if re.search(rb"(\x82[\x9f-\xf1]|\x83[\x40-\x96]){3}", raw):  # Japanese kana
        return "cp932"
    if len(re.findall(rb"[\x80-\xff]{3}", raw)) * 6 > len(re.findall(rb"[\x80-\xff]", raw)):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff ]*", raw)[:2000])
        if match := from_bytes(words, cp_isolation=OTHER_SCRIPTS, threshold=0.5).best():
            return match.encoding
    western = raw.decode("cp1252", "replace")
    return "cp1250" if CENTRAL.search(western) or "\ufffd" in western else "cp1252"


def decode(raw: bytes, encoding: str | None, reading: Reading) -> str:
    encoding = encoding or next(
        (name for mark, name in MARKS.items() if raw.startswith(mark)), None
    )
    if not encoding and raw[:2000].count(0) > len(raw[:2000]) / 4:
        encoding = "utf-16-le" if raw[1:2000:2].count(0) > raw[:2000:2].count(0) else "utf-16-be"
    if (
        not encoding
        and b"\xef\xbf\xbd" not in raw
        and "\ufffd" in (text := raw.decode("utf-8", "replace"))
    ):
        broken = text.count("\ufffd")
        if len(re.findall(r"[^\x00-\x7f]", text)) - broken < broken:  # else UTF-8 with a stray byte
            first = max(len(text.partition("\ufffd")[0]) - 100, 0)
            encoding = _code_page(raw[first : first + 500_000])
            reading.note(
                f"The text is not UTF-8 and was read as {encoding}; if names look wrong, "
                "give encoding."
            )
    try:
        text = raw.decode(encoding or "utf-8")
    except LookupError:
        raise DataError(f"There is no encoding {encoding!r}: try 'utf-8' or 'cp1250'.") from None
    except UnicodeDecodeError as error:
        row = raw.count(b"\n", 0, error.start) + 1
        raise DataError(
            f"Row {row} has a byte that is not {encoding or 'UTF-8'} text. Retype it, "
            "save the file as "
            f"CSV UTF-8, or name its encoding, as in {option('encoding', 'cp1250')}."
        ) from None
    if len(re.findall(r"[\x01-\x08\x0e-\x1a]", text[:2000])) > 10 or text.startswith("%PDF"):
        raise DataError("The file is not a table: save it as CSV, xlsx, xls or ods.")
    return text.lstrip("\ufeff").replace("\x00", "")


def _split(text: str, delimiter: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    if delimiter == " ":
        gap = r"\s{2,}" if re.search(r"\S {2,}\S", text[:20_000]) else r"\s+"
        return (re.split(gap, line.strip()) for line in lines)
    if delimiter == "none":
        return ([line.strip().strip('"')] for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(text: str) -> str:
    """The one that cuts out the most clean numbers and dates; a comma loses ties."""
    sample = "\n".join(text[:50_000].splitlines()[:200])
    lines = [line for line in sample.splitlines() if line.strip()]
    whole = [line for line in lines if is_value(line.strip().strip('"'))]
    if whole and len(whole) >= sum(bool(re.match(r'[\s"]*\d', line)) for line in lines):
        # "812,5" is one number, unless a header has two names or every tail could be a status.
        above = lines[: lines.index(whole[0])][-1:]
        if not any("," in line for line in whole):
            return (
                "none"
                if len(whole) > len(lines) / 2 and not re.search("[,;\t]", "".join(above))
                else _best(sample)
            )
        named = above and re.search(r",(?! *(h|hours|days|km)\W*$)", above[0])
        if not named and (above or not all(re.search(r",[01]$", line) for line in whole)):
            return "none"
    return _best(sample)


def _best(sample: str) -> str:
    present = [mark for mark in ("\t", ";", "|", ",") if mark in sample]
    scores = {
        mark: sum(is_value(cell.strip()) for row in _split(sample, mark) for cell in row)
        for mark in [*present, "none"]
    }
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] or present else " "


def rows_of(text: str, delimiter: str | None) -> tuple[Iterator[list[str]], str]:
    """The rows as a spreadsheet would number them, and the delimiter."""
    declared = re.match(r'"?sep=(.)', text)
    delimiter = delimiter or (declared[1] if declared else _delimiter(text))
    delimiter = "\t" if delimiter in ("tab", r"\t") else delimiter
    if len(delimiter) != 1 and delimiter != "none":
        raise DataError(f"delimiter is {delimiter!r}: give one character, 'tab' or 'none'.")

    def rows() -> Iterator[list[str]]:
        count = 0
        try:
            for row in _split(re.sub(r'" +(?=[,;\t\r\n]|$)', '"', text), delimiter, strict=True):
                count += 1
                yield row
        except csv.Error:
            raise DataError(
                f'Row {count + 1} has an unmatched quotation mark ("): close or remove it.'
            ) from None

    return rows(), delimiter
