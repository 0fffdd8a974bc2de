"""The command line. An error is a message and a non-zero exit, never a traceback."""

import argparse
import atexit
import csv
import gc
import io
import json
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from relia.errors import DataError, FitError


def _words(text: str) -> list[str]:
    """A value with a comma of its own goes in double quotes."""
    return [word.strip() for word in next(csv.reader([text], skipinitialspace=True))] or [""]


def _selection(text: str) -> tuple[str, list[str]]:
    name, equals, values = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write COLUMN=VALUE, or COLUMN=A,B")
    return name.strip(), _words(values)


def _role(text: str) -> tuple[str, str | None]:
    role, equals, name = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write ROLE=NAME, or ROLE= for none")
    return role.strip(), name or None


def _add_analyze_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", type=Path, help="CSV, TSV, text, xlsx, xls or ods")
    add = command.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="FILE.html", help="write the full report")
    add("--json", action="store_true", dest="as_json", help="print JSON in place of the summary")
    add("--tables", type=Path, metavar="DIR", help="write the tables as CSV files")
    add = command.add_argument_group("what to work out").add_argument
    add("--preventive-cost", type=float, metavar="COST", help="of a planned replacement")
    add("--failure-cost", type=float, metavar="COST", help="of a failure, in full")
    add("--costs", type=Path, metavar="FILE", help="a table of part, planned cost, failure cost")
    add("--new", action="store_true", help="the machines were new at start")
    add("--horizon", type=float, metavar="TIME", help="operating time to stock spares for")
    add("--units", type=int, metavar="N", help="machines or units to stock spares for")
    add("--times", type=_words, metavar="T1,T2", help="ages for the reliability table")
    add("--dist", metavar="NAME", help="the distribution to use")
    add("--limit", type=float, metavar="READING", help="the wear at which a unit is worn out")
    add("--wear-path", metavar="NAME", help="linear, quadratic, exponential or power")
    add("--level", type=float, help="confidence level (0.95)")
    add = command.add_argument_group("reading the file").add_argument
    add("--strict", action="store_true", help="stop on any question, and assume nothing")
    add(
        "--layout",
        help="lives, wide, service_dates, grouped, between_failures, work_orders, "
        "exposure or readings",
    )
    add(
        "--column",
        type=_role,
        action="append",
        dest="columns",
        metavar="ROLE=NAME",
        help="a column's role; repeatable",
    )
    add("--time-unit", metavar="UNIT", help="the unit to report in, such as h or days")
    add("--downtime-unit", metavar="UNIT", help="of a downtime column that names none")
    add("--start", metavar="WHEN", help="date or meter reading at which observation began")
    add("--end", metavar="WHEN", help="date or meter reading at which it ended")
    add("--utilisation", type=float, metavar="SHARE", help="share of calendar time in operation")
    add("--failed-if", type=_words, metavar="A,B", help="the statuses that mean a failure")
    add("--not-failed-if", type=_words, metavar="A,B", help="the statuses that mean none")
    add("--population", type=int, metavar="N", help="all units, with survivors not in the log")
    for name, verb in (("--keep", "read only"), ("--drop", "leave out")):
        says = f"{verb} the rows with these values; repeatable"
        add(name, type=_selection, action="append", metavar="COLUMN=A,B", help=says)
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="03/04 is 3 April")
    add("--swap-dates", action=argparse.BooleanOptionalAction, help="undo a spreadsheet's swap")
    add("--decimal", metavar="MARK", help=". or ,")
    add("--sheet", help="name, or number from 1")
    add("--header", type=int, metavar="ROW", help="row of the column names; 0 for none")
    add("--skip-rows", type=_words, action="extend", metavar="R1,R2", help="rows to leave out")
    add("--skip-bad", action="append", metavar="COLUMN", help="leave out rows unusable in it")
    add("--blank-bad", action="append", metavar="COLUMN", help="read its unusable cells as blank")
    add("--fill-down", action="append", metavar="COLUMN", help="its blanks repeat the cell above")
    add("--trust", action="append", metavar="COLUMN", help="take its odd values as they stand")
    add("--totals", action=argparse.BooleanOptionalAction, help="drop rows that look like totals")
    add("--still-down", action=argparse.BooleanOptionalAction, help="an order with no end is open")
    add("--delimiter", metavar="CHAR", help="one character, tab or none")
    add("--encoding", help="such as cp1250")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="relia", description="Reliability of machines, from failure data to decisions."
    )
    parser.add_argument("--version", action="version", version=version("relia"))
    commands = parser.add_subparsers(dest="command", required=True)
    reproduce = commands.add_parser(
        "reproduce", help="run the papers' notebooks and judge every printed number"
    )
    reproduce.add_argument(
        "--out",
        type=Path,
        default=Path("reproduction"),
        metavar="DIR",
        help="default: reproduction",
    )
    _add_analyze_options(
        commands.add_parser("analyze", help="report on your own failure log", allow_abbrev=False)
    )
    init = commands.add_parser("init", help="copy the notebooks and data to a folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--student", action="store_true", help="leave out the solutions")
    return parser


def _by_column(selections: list[tuple[str, list[str]]]) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for name, some in selections:
        values.setdefault(name, []).extend(some)
    return values


def _stop_as_json(error: Exception) -> str:
    questions = [question.to_dict() for question in getattr(error, "questions", ())]
    reason = str(error).partition("\n\n")[0] if questions else str(error)
    return json.dumps({"error": reason, "questions": questions}, indent=2)


def _analyze(
    file: Path, out: Path | None, as_json: bool, tables: Path | None, **options: Any
) -> None:
    from relia.report.analysis import analyze
    from relia.report.saving import check_output

    if out:
        check_output(out, file, (".html", ".htm"))
    # "ROLE=" from one answer gives way to a column that another has named.
    options["columns"] = dict(sorted(options["columns"] or [], key=lambda pair: bool(pair[1])))
    for name in ("keep", "drop"):
        options[name] = _by_column(options[name] or [])
    given = {name: value for name, value in options.items() if value is not None}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # the report itself opens with the questions
        report = analyze(file, **given)
    if out:
        report.save(out)
    if tables:
        report.save_tables(tables)
    hint = (
        f"The full report is in {out}." if out else "For tables and figures, add --out report.html."
    )
    print(report.to_json() if as_json else f"{report}\n\n{hint}")


def _tune_process() -> None:
    """For the command alone: as a library, relia leaves such settings to its caller."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # on sums this small, threads only wait
    gc.set_threshold(100_000)  # or the search for garbage takes a twentieth of the time
    atexit.register(gc.freeze)  # and the last search, as the process ends, half a second


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may lack a name's letters
    _tune_process()
    options = vars(_parser().parse_args(arguments))
    try:
        match options.pop("command"):
            case "analyze":
                _analyze(**options)
            case "reproduce":
                from relia.studies.reproduction import reproduce

                reproduce(**options)
            case "init":
                from relia.studies.course import init

                init(**options)
    except (DataError, FitError, OSError) as error:
        if options.get("as_json"):
            with suppress(BrokenPipeError):  # a program such as head has read enough
                print(_stop_as_json(error))
        print(f"relia: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(
            f"relia: unexpected {type(error).__name__}: {error}. Please report it, with the input.",
            file=sys.stderr,
        )
        return 70
    return 0


if __name__ == "__main__":
    sys.exit(main())
