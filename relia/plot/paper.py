"""Probability paper, on which a family's distribution function is a straight line."""

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from relia.checks import Array, choice
from relia.display import spelt
from relia.errors import DataError
from relia.life.data import LifeData, LifeLike, as_life
from relia.life.empirical import kaplan_meier, plotting_positions
from relia.life.fitting.families import PAPERS
from relia.life.fitting.location_scale import LocationScale
from relia.life.result import Fit
from relia.plot.style import (
    MOST_POINTS,
    OneOrMany,
    axes,
    finish,
    groups,
    next_look,
    thinned,
    with_unit,
)

# In order of preference: a tick is kept if there is room for its label.
PERCENTS = [
    50,
    10,
    90,
    1,
    99,
    0.1,
    99.9,
    0.01,
    99.99,
    1e-3,
    1e-4,
    5,
    30,
    70,
    2,
    20,
    95,
    80,
    0.5,
    0.2,
]


def _points(life: LifeData) -> tuple[Array, Array]:
    if life.has_intervals:
        steps = kaplan_meier(life)["estimate"]
        ages, failed = steps.index.to_numpy(), 1 - steps.to_numpy()
    elif life.has_entry or life.failures > 100 * MOST_POINTS:
        steps = kaplan_meier(life)["estimate"]
        ages, failed = (
            steps.index.to_numpy(),
            1 - (steps + steps.shift(fill_value=1)).to_numpy() / 2,
        )
    else:
        ages, failed = plotting_positions(life)[["time", "probability"]].to_numpy().T
    shown = np.flatnonzero((failed > 1e-7) & (failed < 1 - 1e-7))
    shown = shown[thinned(len(shown))]
    return ages[shown], failed[shown]


def _rule(ax: Axes, family: LocationScale, low: float, high: float) -> None:
    """Stretch the axes so that the family is straight, and label them in plain numbers."""

    @np.errstate(all="ignore")
    def height(percent: ArrayLike) -> Array:
        hazard = -np.log1p(-np.clip(np.asarray(percent) / 100, 1e-15, 1 - 1e-15))
        return hazard if family.size == 1 else family.to_paper(hazard)

    @np.errstate(all="ignore")
    def percent(height: ArrayLike) -> Array:
        return -100 * np.expm1(
            -(np.asarray(height) if family.size == 1 else family.from_paper(np.asarray(height)))
        )

    ax.set_yscale("function", functions=(height, percent))
    ax.set_ylim(low, high)
    ticks: list[float] = []
    room = (height(high) - height(low)) / 16
    for tick in PERCENTS:
        if low <= tick <= high and all(abs(height(tick) - height(kept)) > room for kept in ticks):
            ticks.append(tick)
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    if ax.get_xscale() == "log":
        decades = np.ptp(np.log10(ax.get_xlim()))
        steps = (1,) if decades > 3 else (1, 2, 5) if decades > 1.1 else (1, 1.5, 2, 3, 5, 7)
        ax.xaxis.set_major_locator(
            ticker.LogLocator(subs=steps) if decades > 0.4 else ticker.MaxNLocator(6)
        )
        ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.9g}"))
        ax.xaxis.set_minor_locator(ticker.NullLocator())  # they take longer to draw than the data


def probability(
    life: OneOrMany[Fit | LifeLike],
    *,
    ax: Axes | None = None,
    paper: str | None = None,
    time_unit: str | None = None,
    label: str | None = None,
    level: float | None = 0.95,
) -> Axes:
    """Failures as points and suspensions as ticks; for a fit, also its line and confidence band.

    `life` is a fit, life data, or a dict of them. The paper is the fit's own unless named. A family
    with none (gamma, truncated normal, three parameters, a mixture) is a curve on Weibull paper.
    """
    ax, named = axes(ax), groups(life, label)
    first = getattr(ax, "_relia_paper", None) or getattr(named[0][1], "name", None)
    paper = choice(paper or (first if first in PAPERS else "weibull"), PAPERS, "paper")
    if getattr(ax, "_relia_paper", paper) != paper:
        raise DataError(
            "These Axes are ruled for another family: use new Axes, or leave out paper."
        )
    family, (low, high) = PAPERS[paper], ax.get_ylim() if hasattr(ax, "_relia_paper") else (2, 98)
    ax._relia_paper = paper  # type: ignore[attr-defined]
    logarithmic = family.log_time and family.size > 1
    ax.set_xscale("log" if logarithmic else "linear")
    for name, one in named:
        look, fit = next_look(ax), one if isinstance(one, Fit) else None
        data = one.life if isinstance(one, Fit) else as_life(one)
        # A regression's lives were seen under other conditions than the line's.
        if not (fit and fit.has_covariates):
            ages, failed = _points(data)
            ax.plot(ages, 100 * failed, label=name, **look.points)
            low, high, name = (
                min(low, 60 * failed.min(initial=1)),
                max(high, 100 - 60 * (1 - failed.max(initial=0))),
                None,
            )
            running = np.unique(data.time[~data.failed & (data.time > 0) & (data.count > 0)])
            running = running[thinned(len(running))]
            ax.plot(
                running,
                np.full(len(running), 0.025),
                "|",
                color=look.color,
                markersize=9,
                transform=ax.get_xaxis_transform(),
            )
        if fit:
            early, late = fit.dist.ppf([low / 100, high / 100])
            seen = np.r_[data.time[data.time > 0], data.upper[data.upper > 0]]
            early, late = (
                max(min(early, seen.min()), seen.min() / 5),
                min(max(late, seen.max()), seen.max() * 3),
            )
            ages = (np.geomspace if logarithmic else np.linspace)(early, late, 30)
            ax.plot(ages, 100 * fit.dist.cdf(ages), label=name, **{**look.line, "linestyle": "-"})
            if level:
                band = 100 * (1 - fit.reliability(ages, level=level))
                ax.fill_between(ages, band["upper"], band["lower"], **look.band)
    _rule(ax, family, low, high)
    return finish(ax, with_unit("Age", time_unit), f"Failed (%), {spelt(paper)} paper")
