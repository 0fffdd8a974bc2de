"""The lives of each part, from a machine's history or from a table of lives.

In a history, a part's life starts when it is changed. It ends at its failure, or as a suspension at
a planned change or the end of the log. Its age before its first change is unknown, unless the
machine was new.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relia.checks import Array, Flags, Labels
from relia.logs.changes import unpacked
from relia.logs.tidy import UNKNOWN
from relia.logs.words.statuses import sure_sense
from relia.report.results.samples import conditions_in

WHOLE_MACHINE, ALL_UNITS = "Machine", "All units"
AND = re.compile(r"\s*(?:[;,+/&]|\band\b)\s*")


@dataclass(frozen=True)
class Part:
    """`lives` is a tidy table, with `planned` true where a planned change ended the life."""

    name: str
    lives: pd.DataFrame
    failures: int  # all that were logged, those of unknown age too
    planned: int
    ages: Array  # of the parts now in service
    downtime: float = 0.0
    positions: int = 1  # on one machine
    unplaced: int = 0  # failures that do not say in which position
    follow_ups: int = 0  # failures that are left out of the lives as repeats
    owners: Labels | None = None  # the machine of each of the `ages`


def _pieces(name: str, known: dict[str, str]) -> list[str]:
    """'Brakes + hose' is two parts, if each is also named on its own."""
    pieces = AND.split(name.casefold())
    return [known[piece] for piece in pieces] if set(pieces) <= set(known) else [name]


def _meant(name: str, failing: set[str]) -> list[str]:
    """The parts of a planned order. 'Planned brake change' is that of the part 'Brakes'."""
    if name in failing:
        return [name]
    found = [
        part for part in failing if re.search(rf"\b{re.escape(part.rstrip('sS'))}s?\b", name, re.I)
    ]
    is_of_work = sure_sense(name.casefold()) or re.search("chang|replac|renew", name, re.I)
    if is_of_work and not found:  # 'Pump change' is that of the one cause that begins with 'Pump'
        words = re.findall(r"\w+", name.casefold())
        found = [part for part in failing if part.casefold().split()[0] in words]
        return found if len(found) == 1 else []
    return found if is_of_work else [name]


def changes_of(log: pd.DataFrame, names: pd.Series) -> pd.DataFrame:
    """A row for each part that was changed. `names` has the part of each failed row."""
    own = log[log["failed"]].reindex(columns=["machine", "age", "position", "failed", "downtime"])
    own["part"] = names
    if "changes" in log and len(more := unpacked(log["changes"])):
        rows = log.loc[more.index]
        more["age"] = (
            rows["age"].to_numpy() - (1 - more["when"]) * rows["time"].fillna(0).to_numpy()
        )
        more["machine"] = rows["machine"].to_numpy()
        own = pd.concat([own.astype({"position": object}), more.drop(columns="when")])
    own = own[own["part"].notna() & (own["part"] != UNKNOWN)].astype({"part": str})
    spelt = {name.casefold(): name for name in own["part"].unique()}
    plurals = {name: spelt[f"{key}s"] for key, name in spelt.items() if f"{key}s" in spelt}
    own["part"] = own["part"].replace(plurals)  # 'Brake' beside 'Brakes'
    known = {name.casefold(): name for name in own["part"].unique()}
    pieces = {name: _pieces(name, known) for name in known.values()}
    failing = {piece for name in own["part"][own["failed"]].unique() for piece in pieces[name]}
    meant = {
        name: [part for piece in some for part in _meant(piece, failing)]
        for name, some in pieces.items()
    }
    if all(parts == [name] for name, parts in meant.items()):
        return own
    return own.assign(part=own["part"].map(meant)).explode("part").dropna(subset="part")


def _in_positions(changes: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """One change at most for a position in a stoppage. An order that names none is for them all:
    a planned one renews them, and after a failure their ages are `lost`."""
    is_placed = changes["position"].notna() & (changes["position"] != UNKNOWN)
    positions = list(changes["position"][is_placed].unique())
    if len(positions) < 2:
        positions, changes = [""], changes.assign(position="", lost=False)
    else:
        rest = changes[~is_placed].drop(columns="position")
        rest = rest.assign(lost=rest["failed"], failed=False)
        everywhere = rest.merge(pd.DataFrame({"position": positions}), how="cross")
        changes = pd.concat([changes[is_placed].assign(lost=False), everywhere])
    once = changes.groupby(["machine", "position", "age"], as_index=False)[["failed", "lost"]].max()
    return once, positions


def _part(name: str, changes: pd.DataFrame, ends: pd.Series, is_new: Flags) -> Part:
    """In the `changes`, a machine is its place in `ends`, as numbers are quicker than names."""
    placed, positions = _in_positions(changes)
    unplaced = int(placed["lost"].sum()) // len(positions)
    counts = (
        int(placed["failed"].sum()) + unplaced,
        int((~placed["failed"] & ~placed["lost"]).sum()),
    )
    slots = pd.MultiIndex.from_product([range(len(ends)), positions], names=["machine", "position"])
    openings = slots.to_frame(index=False).assign(age=0.0, failed=False)
    openings["lost"] = ~is_new[openings["machine"]]
    starts = pd.concat([openings, placed], ignore_index=True)
    each_slot = starts.groupby(["machine", "position"], sort=False)
    next_age = each_slot["age"].shift(-1)
    following = each_slot[["failed", "lost"]].shift(-1, fill_value=False)
    in_service, its_end = next_age.isna(), ends.to_numpy()[starts["machine"]]
    lives = starts[["machine", "age"]].assign(
        machine=ends.index[starts["machine"]],
        time=next_age.mask(in_service, its_end) - starts["age"],
        failed=following["failed"],
        planned=~(in_service | following["failed"] | following["lost"]),
        upper=np.nan,
        entry=0.0,
        count=1,
        row=None,
    )
    known = lives[~starts["lost"] & (lives["time"] > 0)]
    ages = lives["time"][in_service].clip(lower=0).to_numpy()  # where lost, the least it can be
    downtime, owners = changes["downtime"].sum(), lives["machine"][in_service].to_numpy()
    return Part(name, known, *counts, ages, downtime, len(positions), unplaced, owners=owners)


def parts_of_machines(
    changes: pd.DataFrame, ends: pd.Series, new: pd.Index, most: int
) -> list[Part]:
    """The `most` that failed most. `ends` has each machine's last age, and `new` those from 0."""
    each_part = changes.assign(machine=ends.index.get_indexer(changes["machine"])).groupby("part")
    counts, is_new = each_part["failed"].agg(["sum", "size"]), ends.index.isin(new)
    names = counts.sort_values(["sum", "size"], ascending=False, kind="stable").index[:most]
    return [_part(name, each_part.get_group(name), ends, is_new) for name in names]


def with_conditions(lives: pd.DataFrame, log: pd.DataFrame) -> pd.DataFrame:
    """Each life's group, and the conditions when it began. Those at its end may follow from it."""
    groups = log.groupby("machine")["group"]
    lives = lives.assign(
        group=lives["machine"].map(groups.first()) if groups.nunique().max() == 1 else None
    )
    if not (names := conditions_in(log)) or lives.empty:
        return lives
    seen = log.loc[log["failed"], ["machine", "age", *names]].sort_values("age")
    lives = pd.merge_asof(lives.sort_values("age"), seen, "age", by="machine")
    for name in names:  # one that is the machine's own holds from its start
        values = log.groupby("machine")[name]
        if values.nunique().max() == 1:
            lives[name] = lives["machine"].map(values.first())
    return lives


def as_part(name: str, log: pd.DataFrame) -> Part:
    """Rows that are already lives. A suspension is in service, unless it is known to be removed."""
    planned = log["planned"] > 0 if "planned" in log else False
    lives = log.assign(planned=planned & ~log["failed"])[log["time"].notna()]
    running = lives[~lives["failed"] & ~lives["planned"]]
    failures, removed = (int(lives["count"] @ lives[kind]) for kind in ("failed", "planned"))
    return Part(
        name, lives, failures, removed, np.repeat(running["time"].to_numpy(), running["count"])
    )


def parts_of_units(log: pd.DataFrame, most: int) -> list[Part]:
    """Units of several kinds, if the survivors name their part too; else the column has modes."""
    names = log["part"].replace(UNKNOWN, None) if "part" in log else pd.Series(None, log.index)
    if names.isna().all() or names[~log["failed"]].isna().any():
        return [as_part(ALL_UNITS, log)]
    failures = (log["count"] * log["failed"]).groupby(names).sum().nlargest(most)
    return [as_part(name, log[names == name]) for name in failures.index]
