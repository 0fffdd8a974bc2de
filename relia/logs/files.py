"""From a file or a DataFrame to a grid of cells, within the limits on size."""

import datetime as dt
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from relia.errors import DataError
from relia.logs.cells import is_value
from relia.logs.decoding import decode, rows_of
from relia.logs.reading import Options, Reading, option, printable

MOST_BYTES, MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 500_000_000, 2_000_000, 1_000, 30_000_000


def _within(amount: float, limit: int, what: str) -> None:
    if amount > limit:
        raise DataError(
            f"The file has over {limit:,} {what}, which is the limit. Keep only the columns you "
            "need, clear any stray cells far from the table, or split it by machine type or year."
        )


def _check_extent(rows: int, columns: int) -> None:
    _within(rows, MOST_ROWS, "rows")
    _within(columns, MOST_COLUMNS, "columns")
    _within(rows * columns, MOST_CELLS, "cells")


def _cell(value: Any) -> str | float:
    """A number stays one, since it needs no guessing; all else becomes text."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if pd.isna(value) is True:
        return ""
    if isinstance(value, dt.timedelta):
        return f"{value / dt.timedelta(hours=1):.8f} h"
    if isinstance(value, int | float | np.number):
        return float(value)
    return str(value).removesuffix(" 00:00:00")


def _grid(rows: Iterable[list[Any]]) -> pd.DataFrame:
    kept, width = [], 0
    for row in rows:
        kept.append([_cell(value) for value in row])
        if len(row) > width or not len(kept) % 10_000:
            width = max(width, len(row))
            _check_extent(len(kept), width)
    _check_extent(len(kept), width)
    for row in kept:
        row += [""] * (width - len(row))
    return pd.DataFrame(kept, range(1, len(kept) + 1), dtype=object)


def _check_archive(archive: zipfile.ZipFile) -> None:
    """A small workbook can unpack to a huge one, or span a huge grid with one far cell."""
    _within(sum(entry.file_size for entry in archive.infolist()), MOST_BYTES, "bytes when unpacked")
    for name in archive.namelist():
        if "worksheets/" in name and name.endswith(".xml"):
            xml = archive.read(name)
            filled = rb'(?="[^>]*(?<!/)>\s*<(?:\w+:)?(?:v|is|f)\b)'
            letters = max(
                set(re.findall(rb' r="([A-Z]{2,3})\d+' + filled, xml)),
                key=lambda s: (len(s), s),
                default=b"Z",
            )
            columns = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
            _check_extent(
                max(map(int, re.findall(rb' r="[A-Z]+(\d{5,})' + filled, xml)), default=1), columns
            )
        elif name == "content.xml":
            for table in archive.read(name).split(b"<table:table ")[1:]:
                used = table[: table.rfind(b"office:value-type") + 1]
                rows = sum(map(int, re.findall(rb'number-rows-repeated="(\d+)"', used)))
                columns = re.findall(
                    rb'number-columns-repeated="(\d+)"(?:[^>]*value-type|'
                    rb"[^>]*><table:table-cell[^>]*value-type)",
                    used,
                )
                _check_extent(rows, max(map(int, columns), default=1))


def _workbook(raw: bytes, sheet: str | int | None, reading: Reading) -> pd.DataFrame:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if raw.startswith(b"PK"):
            _check_archive(zipfile.ZipFile(io.BytesIO(raw)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = book.sheet_names
        if sheet is not None:
            found = [n for n in names if n.strip().casefold() == str(sheet).strip().casefold()]
            found = found or [n for place, n in enumerate(names, 1) if str(place) == str(sheet)]
            if not found:
                raise DataError(
                    f"There is no sheet {sheet!r}: choose from {names}, or count from 1."
                )
            names = found[:1]
        grids = {
            name: _grid(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in names
        }
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        NotImplementedError,
        RuntimeError,
    ) as error:
        raise DataError(
            f"The workbook cannot be opened ({error}): save it again, with no password."
        ) from None
    filled = [
        name for name, grid in grids.items() if grid.head(200).map(is_value).any(axis=1).sum() > 1
    ]
    if len(filled) > 1:
        raise DataError(
            f"Several sheets hold data, {filled}: choose one, as in {option('sheet', filled[0])}."
        )
    chosen = filled[0] if filled else max(grids, key=lambda name: grids[name].size)
    if len(book.sheet_names) > 1:
        reading.source += f", sheet {printable(chosen)}"
    return grids[chosen]


def load(source: Any, options: Options) -> tuple[pd.DataFrame, Reading, str | None]:
    """The cells, indexed by row number; a new Reading; and the delimiter, if the file is text.

    A DataFrame keeps its own column names and index.
    """
    if isinstance(source, pd.Series):
        source = source.to_frame("time" if source.name is None else source.name)
    if isinstance(source, pd.DataFrame):
        _check_extent(*source.shape)
        named_index = any(name is not None for name in source.index.names)
        if named_index and not set(source.index.names) & set(source.columns):
            source = source.reset_index()
        cells = _grid(source.itertuples(index=False)).reindex(columns=range(source.shape[1]))
        index = source.index if source.index.is_unique else range(len(source))
        return cells.set_axis(index).set_axis(source.columns, axis=1), Reading("a DataFrame"), None
    if not isinstance(source, str | os.PathLike):
        raise DataError(
            f"A {type(source).__name__} is not a log: give a file's path or a DataFrame."
        )
    path = Path(source).expanduser()
    if not path.is_file():
        raise DataError(
            f"There is no file {str(path)!r}: check the path, which starts from {Path.cwd()}."
        )
    _within(path.stat().st_size, MOST_BYTES, "bytes")
    raw, reading = (
        path.read_bytes(),
        Reading(printable(os.fsencode(path.name).decode(errors="replace"))),
    )
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(raw, options.sheet, reading), reading, None
    _within(max(raw.count(b"\n"), raw.count(b"\r")), MOST_ROWS, "rows")
    rows, delimiter = rows_of(decode(raw, options.encoding, reading), options.delimiter)
    return _grid(rows), reading, delimiter
