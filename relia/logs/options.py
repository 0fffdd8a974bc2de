"""The options for reading a log, and how each is typed in Python and on the command line."""

import csv
import datetime as dt
import io
import os
import shlex
import subprocess
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from relia.logs.spelling import status_word

Moment = str | float | dt.date
Bound = Moment | Mapping[Hashable, Moment]  # for all machines, or for each
Values = Collection[Hashable]
Answer = Mapping[str, Any]  # some of the options, by name
LABELS = ("cause", "part", "position", "group")  # the roles in `columns` that change no time


@dataclass(frozen=True)
class Options:
    """See `read_log`."""

    layout: str | None = None
    columns: Mapping[str, str | int | None] = field(default_factory=dict)
    time_unit: str | None = None
    downtime_unit: str | None = None
    start: Bound | None = None
    end: Bound | None = None
    utilisation: float | None = None
    population: int | None = None
    failed_if: Values | None = None
    not_failed_if: Values | None = None
    keep: Mapping[str, Values] = field(default_factory=dict)
    drop: Mapping[str, Values] = field(default_factory=dict)
    dayfirst: bool | None = None
    swap_dates: bool | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    header: int | None = None
    skip_rows: Values = ()
    skip_bad: Collection[str] = ()
    blank_bad: Collection[str] = ()
    fill_down: Collection[str] = ()
    trust: Collection[str] = ()
    totals: bool | None = None
    still_down: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None

    def answered(self, answer: Answer) -> "Options":
        """These options with the answer's added."""
        own = {name: getattr(self, name) for name in answer}
        return replace(self, **joined(own, answer))


def joined(first: Answer, second: Answer) -> dict[str, Any]:
    """Two answers as one. Columns and lists of rows add up; otherwise the second decides."""
    both = {**first, **second}
    for name in first.keys() & second.keys():
        if name in ("columns", "keep", "drop"):
            named = {role: column for role, column in first[name].items() if column}
            both[name] = (
                first[name]
                | second[name]
                | {k: v for k, v in named.items() if not second[name].get(k)}
            )
        elif name in ("skip_rows", "skip_bad", "blank_bad", "fill_down", "trust"):
            both[name] = list(dict.fromkeys([*first[name], *second[name]]))
    return both


def words_for(values: Values) -> set[str]:
    """The values of an option, in the form in which cells are compared."""
    return {"" if value is None else status_word(str(value)) for value in values}


def _listed(values: Values) -> str:
    """With commas, and in quotes where a value has a comma of its own."""
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(values)
    return line.getvalue()


def as_arguments(answer: Answer) -> list[str]:
    """The words of a command line.

    >>> as_arguments({"columns": {"status": "Event type"}, "failed_if": ["1"], "dayfirst": False})
    ['--column', 'status=Event type', '--failed-if', '1', '--no-dayfirst']
    """
    words = []
    for name, value in answer.items():
        flag = f"--{name.replace('_', '-')}"
        if name == "columns":
            for role, column in value.items():
                words += ["--column", f"{role}={column or ''}"]
        elif name in ("keep", "drop"):
            for column, values in value.items():
                words += [flag, f"{column}={_listed(values)}"]
        elif isinstance(value, bool):
            words.append(flag if value else f"--no-{flag[2:]}")
        else:
            text = _listed(value) if isinstance(value, list) else str(value)
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def as_shell(answer: Answer) -> str:
    quote = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return quote(as_arguments(answer))


def as_python(answer: Answer) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in answer.items())


def option(name: str, value: object) -> str:
    """One option in both forms, for a message."""
    return f"{as_python({name: value})} ({as_shell({name: value})})"
