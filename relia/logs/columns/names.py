"""One machine's name, typed in several ways."""

import re

import pandas as pd

from relia.logs.columns.column import Texts

GAP = re.compile(r"[-_ ]+")
BESIDE_A_NUMBER = re.compile(r"(?<=[^\W\d]) (?=\d)|(?<=\d) (?=[^\W\d])")


def _key(name: str) -> str:
    return BESIDE_A_NUMBER.sub("", GAP.sub(" ", name.casefold()))


def respellings(names: Texts) -> dict[str, str]:
    """The commonest spelling for each other one, where only gaps and hyphens differ.

    >>> respellings(["Pump 1", "PUMP-1", "Pump 1", "Pump 11", "1-12", "11-2"])
    {'PUMP-1': 'Pump 1'}
    """
    commonest: dict[str, str] = {}
    by_use = pd.Series(names).value_counts().index
    usual = {name: commonest.setdefault(_key(name), name) for name in by_use}
    return {name: spelling for name, spelling in usual.items() if name != spelling}
