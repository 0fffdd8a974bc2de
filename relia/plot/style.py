"""One look for every figure."""

from typing import Any

import matplotlib as mpl
from matplotlib import pyplot as plt
from matplotlib.axes import Axes

# The Okabe-Ito colours, told apart with any common colour blindness; their yellow is too pale.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "osD^vP*"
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
    with mpl.rc_context(STYLE):
        return plt.subplots(figsize=size)[1]


def plain(text: Any) -> str:
    """A user's text for a label, with dollar signs kept from starting a formula."""
    return str(text).replace("$", r"\$")


def with_unit(label: str, unit: str | None) -> str:
    """An axis label such as 'Age (h)'."""
    return f"{label} ({plain(unit)})" if unit else label
