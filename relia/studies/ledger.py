"""Judging each printed number against its recomputed value."""

import math
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from relia.errors import DataError

VERDICTS = ("matches", "rounding", "differs", "not checkable")


def last_digit(printed: str) -> int:
    """The power of ten of the last printed digit."""
    try:
        return int(Decimal(printed).as_tuple().exponent)
    except (InvalidOperation, ValueError):
        raise DataError(
            f"published.csv has {printed!r}: write it as 1348.13 or 9.991e-5."
        ) from None


def verdict(printed: str, computed: float) -> str:
    """The printed digits set the tolerance; nothing else can.

    >>> verdict("1348.13", 1348.131), verdict("1348.13", 1348.09), verdict("0.0005", 0.000415)
    ('matches', 'rounding', 'differs')
    """
    place = last_digit(printed)
    gap, size, digit = abs(float(computed) - float(printed)), abs(float(printed)), 10.0**place
    if gap <= digit / 2 * (1 + 1e-6):
        return "matches"
    if gap <= 0.001 * size or gap <= min(0.02 * size, digit):
        return "rounding"
    return "differs"


def written(printed: str, computed: float) -> str:
    """The computed value, with a digit more than the paper gives and at least three that count."""
    place = last_digit(printed)
    if not math.isfinite(computed) or computed == 0:
        return str(computed or 0)
    magnitude = math.floor(math.log10(abs(computed)))
    decimals = max(1 - place, 2 - magnitude)
    return f"{computed:.{decimals + magnitude}e}" if "e" in printed else f"{computed:.{decimals}f}"


def judge(published: pd.DataFrame, computed: Mapping[tuple[str, str], Any]) -> pd.DataFrame:
    """The published rows with `computed` and `verdict`, both empty where nothing was recorded."""
    rows = []
    for where, quantity, printed in published[["where", "quantity", "printed"]].to_numpy():
        value = computed.get((where, quantity))
        found = ("", "") if value is None else (written(printed, value), verdict(printed, value))
        rows.append((where, quantity, printed, *found))
    return pd.DataFrame(rows, columns=["where", "quantity", "printed", "computed", "verdict"])


def settle(ledger: pd.DataFrame, notes: pd.DataFrame) -> pd.DataFrame:
    """Attach the notes, and raise a DataError that lists whatever is left unaccounted for."""
    ledger, faults = ledger.assign(note=""), []
    found = ledger["verdict"].copy()
    names = ledger["where"] + ", " + ledger["quantity"]
    for where, pattern, claim, note in notes[["where", "quantity", "verdict", "note"]].to_numpy():
        rows = (ledger["where"] == where) & ledger["quantity"].apply(fnmatchcase, args=(pattern,))
        if not rows.any() or claim not in VERDICTS[2:] or not note.strip():
            faults.append(
                f"{where}, {pattern}: a note needs a printed number, a text, "
                f"and one of {VERDICTS[2:]}"
            )
        stale = rows & (found != ("differs" if claim == "differs" else ""))
        faults += [
            f"{name}: noted as '{claim}', but it is now '{now or 'not computed'}'"
            for name, now in zip(names[stale], found[stale], strict=True)
        ]
        ledger.loc[rows, ["verdict", "note"]] = claim, note
    for name, row in zip(names, ledger.itertuples(), strict=True):
        if not row.verdict:
            faults.append(f"{name}: printed as {row.printed}, but nobody computed it")
        elif row.verdict == "differs" and not row.note:
            faults.append(
                f"{name}: printed {row.printed}, computed {row.computed}, with no explanation"
            )
    faults += [f"{name}: listed twice in published.csv" for name in names[names.duplicated()]]
    if faults:
        listed = "\n  ".join(faults[:12] + ["…"] * (len(faults) > 12))
        raise DataError(
            f"The ledger does not close. Check the data, the notebook and notes.csv:\n  {listed}"
        )
    return ledger


def counts(ledger: pd.DataFrame) -> dict[str, int]:
    return {name: int((ledger["verdict"] == name).sum()) for name in VERDICTS}
