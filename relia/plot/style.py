"""One look for every figure."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from relia.checks import Places
from relia.errors import DataError
from relia.life.distributions.base import Distribution
from relia.plot.fonts import supply_fonts

# The Okabe-Ito colours, told apart with any common colour blindness; their yellow is too pale.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vP*"
DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (6, 1)), (0, (3, 1, 1, 1, 1, 1)))
MOST_POINTS = 1500
GREY = "#666666"
STYLE: Any = {
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLORS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.dpi": 100,
    "figure.figsize": (7, 4),
    "grid.color": "#E6E6E6",
    "image.cmap": "cividis",
    "legend.edgecolor": "none",
    "legend.fontsize": 9,
    "legend.framealpha": 0.85,
    "lines.markersize": 5,
}


def use_style() -> None:
    """Give all later matplotlib figures relia's look. Nothing else changes a global setting."""
    mpl.rcParams.update(STYLE)


def axes(ax: Axes | None, *, size: tuple[float, float] | None = None) -> Axes:
    """The caller's Axes, or a new figure in relia's look."""
    if ax is not None:
        return ax
    from matplotlib import pyplot as plt  # slow to load, and a report needs none of it

    # A first figure starts the notebook's backend, which leaving rc_context would switch off.
    figure = plt.figure(figsize=size or STYLE["figure.figsize"], layout="constrained")
    with mpl.rc_context(STYLE):
        return figure.subplots()


Thing = TypeVar("Thing")
OneOrMany: TypeAlias = Thing | Mapping[Any, Thing]  # a dict draws several groups, under their names


def plain(text: object) -> str:
    """A user's text for a label: "$" starts no formula, and "_" first hides it from no legend."""
    label = str(text).replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label


def letters_that_fit(text: str, room: int) -> int:
    """`room` is in Latin letters; a Chinese, Japanese or Korean letter is as wide as two."""
    wide = any(unicodedata.east_asian_width(letter) == "W" for letter in text)
    return room // 2 if wide else room


def shortened(name: str) -> str:
    most = letters_that_fit(name, 32)
    return name if len(name) <= most else f"{name[: most - 1]}…"


def with_unit(label: str, unit: str | None) -> str:
    """An axis label such as 'Age (h)'."""
    return f"{label} ({plain(unit)})" if unit else label


@dataclass(frozen=True)
class Look:
    """One group's colour, dashes and marker, so that colour is never the only cue."""

    color: str
    line: dict[str, Any]
    points: dict[str, Any]
    band: dict[str, Any]


def next_look(ax: Axes) -> Look:
    """The look of the next group on these Axes, counting earlier calls."""
    place = getattr(ax, "_relia_groups", 0)
    ax._relia_groups = place + 1  # type: ignore[attr-defined]
    color = COLORS[place % len(COLORS)]
    return Look(
        color,
        {"color": color, "linestyle": DASHES[place % len(DASHES)]},
        {"color": color, "marker": MARKERS[place % len(MARKERS)], "linestyle": ""},
        {"color": color, "alpha": 0.15, "linewidth": 0},
    )


def groups(things: object, label: str | None) -> list[tuple[str | None, Any]]:
    """(label, thing) pairs from a dict, or from one thing and its label."""
    if not isinstance(things, Mapping):
        return [(None if label is None else plain(label), things)]
    if not things:
        raise DataError("The dict is empty: give one or more groups to draw.")
    return [(plain(name), thing) for name, thing in things.items()]


def thinned(count: int) -> Places:
    """Places of the points to draw: all, or a selection that keeps both tails."""
    if count <= MOST_POINTS:
        return np.arange(count)
    half = np.geomspace(1, count / 2 + 1, MOST_POINTS // 2).astype(int) - 1
    return np.union1d(half, count - 1 - half)


def steps(
    ax: Axes, table: pd.DataFrame, *, first: float, end: float, label: str | None, band: bool
) -> None:
    """A table's estimate as steps, from the value `first` at age 0 to the age `end`."""
    rows, look = table[["estimate", "lower", "upper"]].iloc[thinned(len(table))], next_look(ax)
    x, y = np.r_[0, rows.index, end], np.vstack([np.full(3, first), rows])
    y = np.vstack([y, y[-1]])
    ax.step(x, y[:, 0], where="post", label=label, **look.line)
    if band:
        ax.fill_between(x, y[:, 1], y[:, 2], step="post", **look.band)


def last_age(dist: Distribution) -> float:
    """Where a curve may end: nearly all units have failed, but a long tail is cut short."""
    return min(dist.ppf([0.995, 0.9]) * [1, 3])


def bars(ax: Axes | None, names: list[Any], lengths: list[float], notes: list[str]) -> Axes:
    """Horizontal bars from the top down, each with a note at its end."""
    ax = axes(ax, size=(7, 1.2 + 0.3 * len(names)))
    ax.bar_label(ax.barh(range(len(names)), lengths, color=COLORS[0]), notes, padding=3, fontsize=9)
    ax.set_yticks(range(len(names)), [plain(shortened(str(name))) for name in names])
    ax.set(xlim=(0, 1.12 * max(lengths) or 1), ylim=(len(names) - 0.4, -0.6))
    ax.xaxis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    ax.grid(False, axis="y")
    return ax


def finish(ax: Axes, xlabel: str, ylabel: str) -> Axes:
    """Label the axes, and add a legend if anything has a name."""
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if ax.get_legend_handles_labels()[0]:
        with mpl.rc_context(STYLE):
            ax.legend()
    supply_fonts(ax)
    return ax
