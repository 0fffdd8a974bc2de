"""The checked failure history of one machine or a fleet."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relia.checks import (
    Array,
    Column,
    Flags,
    Labels,
    Names,
    Places,
    column,
    durations,
    floats,
    labels,
    require,
    shared_index,
)
from relia.errors import DataError

# An age for all systems, or one for each: by name, in a column beside theirs, or in their order.
Ages = Column | Mapping[Hashable, float | None] | None


@dataclass(frozen=True)
class History:
    time: Array  # each failure's age, machine by machine
    machine: Places  # its machine's place in `start` and `end`
    start: Array  # each machine's age when observation began
    end: Array  # and when it stopped
    row: Places  # each failure's place as it was given

    @property
    def gaps(self) -> Array:
        is_first = np.diff(self.machine, prepend=-1) != 0
        return np.where(
            is_first, self.time - self.start[self.machine], np.diff(self.time, prepend=0)
        )

    @property
    def spans(self) -> Array:
        """How long each machine was observed."""
        return self.end - self.start

    @property
    def is_free(self) -> Flags:
        """False for a failure that ended the observation: its place in it says nothing."""
        is_last = np.diff(self.machine, append=-1) != 0
        return ~(is_last & (self.time == self.end[self.machine]))


def _by_system(ages: Ages, name: str, systems: pd.Series | Labels) -> dict[Hashable, float | None]:
    names = pd.unique(np.asarray(systems, object)).tolist()
    if isinstance(ages, pd.Series):
        # Its labels are those of the systems, unless it is a column of the failures' own table.
        is_beside = isinstance(systems, pd.Series) and ages.index.equals(systems.index)
        if not is_beside and (set(names) <= set(ages.index) or len(ages) != len(systems)):
            fits_the_rows = len(ages) == len(systems) > len(names)
            if fits_the_rows and (ages.groupby(np.asarray(systems)).nunique() <= 1).all():
                raise DataError(
                    f"{name} could be labelled by system or be a column beside them: "
                    "give .to_dict() for the first, or .to_numpy() for the second."
                )
            if not ages.index.is_unique:
                raise DataError(f"{name} names a system twice: give one {name} for each system.")
            ages = ages.to_dict()
        else:
            shared_index(systems, ages)
    if isinstance(ages, Mapping):
        if missing := [one for one in names if one not in ages]:
            raise DataError(
                f"{name} has no value for system {missing[0]!r}: give its age at the {name} of "
                "observation, or None if that was from new, or to its last failure."
            )
        return dict(ages)
    values = floats(np.nan if ages is None else ages, name)
    if values.ndim == 0:
        return dict.fromkeys(names or [0], float(values))
    if len(values) == len(names) != len(systems):
        if not pd.Index(names).is_monotonic_increasing:
            raise DataError(f"It is unclear which {name} is which system's: give a dict by system.")
        return dict(zip(names, values, strict=True))
    each = pd.Series(column(values, name, length=len(systems))).groupby(
        np.asarray(systems), sort=False
    )
    if (each.nunique() > 1).any():
        raise DataError(f"{name} varies within a system: give a dict with one for each system.")
    return each.first().to_dict()


def _starts(start: Ages, systems: pd.Series | Labels, names: list[Hashable]) -> Array:
    """In the order of `names`, which may include systems with no failures."""
    stated = _by_system(start, "start", systems)
    if start is None or isinstance(start, int | float | np.number):
        stated = dict.fromkeys(names, next(iter(stated.values())))
    if odd := set(stated) ^ set(names):
        raise DataError(f"start and end must name the same systems: see {odd.pop()!r}.")
    return durations(np.nan_to_num(column([stated[name] for name in names], "start")), "start")


def history(
    times: ArrayLike, end: Ages = None, system: Names | None = None, start: Ages = None
) -> History:
    """`times` are cumulative ages at failure, rising within each `system`.

    `end` is the age at which observation stopped: one number, or a dict by system that may name
    systems with no failures. None, or the age of the last failure, means it stopped there.
    `start` is the age at which it began, in the same forms; None means from new.
    """
    time = durations(times, "times")
    require(
        time > 0, times, "times", "a failure must come after age 0; measure from an earlier start"
    )
    names = labels(
        np.zeros(len(time), int) if system is None else system, "system", length=len(time)
    )
    index = shared_index(times, system)
    systems = names if index is None else pd.Series(names, index, object)
    stated = _by_system(end, "end", systems)
    if isinstance(start, Mapping) and isinstance(end, int | float):  # it may name more systems
        stated = dict.fromkeys([*stated, *start], end)
    machine = pd.Index(list(stated), dtype=object, tupleize_cols=False).get_indexer(systems)
    require(
        ~(time < pd.Series(time).groupby(machine).shift().to_numpy()),
        times,
        "times",
        "it is earlier than the failure before it. Sort cumulative ages within each system; "
        "for times between failures, pass np.cumsum(times)",
    )
    starts = _starts(start, systems, list(stated))
    require(
        time > starts[machine], times, "times", "it is not after its system's start; leave it out"
    )
    last = starts.copy()
    np.maximum.at(last, machine, time)
    ends = column(list(stated.values()), "end")
    ends = np.where(np.isnan(ends), last, ends)
    for name, stop, failure in zip(stated, ends, last, strict=True):
        if not failure <= stop < np.inf:
            whose = "" if system is None else f" for system {name!r}"
            raise DataError(f"end is {stop:g}{whose}: give a finite age of {failure:g} or more.")
    if not (ends > starts).any():
        raise DataError("times is empty and no end is given: give failures, or the time observed.")
    order = np.argsort(machine, kind="stable")
    return History(time[order], machine[order], starts, ends, order)
