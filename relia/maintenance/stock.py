"""The stock of spares that covers a fleet with a given confidence."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from relia.checks import Array, fraction, positive, require
from relia.display import Result
from relia.errors import DataError
from relia.life.base import Distribution
from relia.maintenance.renewal import Lattice, renewal_function, settling
from relia.maintenance.service import planning_life

COUNTED_UP_TO = 1000  # replacements of one unit; past this their number is as good as normal
MOST_DEMAND = 10_000_000


@dataclass(frozen=True, repr=False, eq=False)
class Spares(Result):
    """`stock` covers demand with probability `coverage`; `table` gives that for other stocks."""

    stock: int
    expected: float
    coverage: float
    confidence: float
    method: str
    table: pd.DataFrame

    def _summary(self) -> tuple[str, dict[str, Any]]:
        values = {
            "stock": self.stock,
            "expected demand": self.expected,
            "chance that it suffices": f"{self.coverage:.1%}",
        }
        return f"Spares for {100 * self.confidence:g} % confidence, by {self.method}", values


@dataclass(frozen=True)
class Capped(Distribution):
    """A life cut short by a planned replacement."""

    dist: Distribution
    age: float

    def _logsf(self, t: Array) -> Array:
        return np.where(t < self.age, self.dist._logsf(t), -np.inf)

    def _logpdf(self, t: Array) -> Array:
        return np.where(t < self.age, self.dist._logpdf(t), -np.inf)

    def _age_at(self, cumulative_hazard: Array) -> Array:
        return np.minimum(self.dist._age_at(cumulative_hazard), self.age)


def _one_unit(lives: list[Distribution], horizon: float, age: float, cells: int) -> Array:
    """P(k replacements), from P(k or more) = P(the first k lives end within the horizon)."""
    lattice = Lattice(horizon, cells)
    total, later = (lattice.spectrum(lattice.masses(Capped(life, age))) for life in lives)
    # A run of planned replacements ends at an exact time, which the lattice would blur.
    planned = lattice.spectrum(np.maximum(1 - np.abs(lattice.ages - age) / lattice.step, 0))
    run, chance = planned, lives[0].sf(age)
    at_least = [1.0, 1.0 if age <= horizon else lives[0].cdf(horizon)]
    while at_least[-1] > 1e-10:
        total, run, chance = total * later, run * planned, chance * lives[1].sf(age)
        on_time = len(at_least) * age <= horizon * (1 + 1e-12)
        at_least.append(lattice.cumulative(total - chance * run)[-1] + chance * on_time)
    return np.maximum(-np.diff(at_least, append=0), 0)


@np.errstate(all="ignore")
def spares(
    dist: Any,
    horizon: float,
    *,
    units: int = 1,
    confidence: float = 0.95,
    first: Any = None,
    replace_at: float | None = None,
) -> Spares:
    """The least stock that covers `units` independent positions, each running for `horizon`.

    Every position starts with a new unit, or with life `first`. `replace_at` adds planned
    replacements at that age. The distribution is taken as known, and nothing is restocked.

    >>> from relia import Exponential
    >>> spares(Exponential(rate=0.001), horizon=1000, units=4).stock  # Poisson with mean 4
    8
    """
    horizon, confidence = positive(horizon, "horizon"), fraction(confidence, "confidence")
    require(positive(units, "units") % 1 == 0, units, "units", "give a whole number")
    require(confidence <= 1 - 1e-6, confidence, "confidence", "give at most 0.999999")
    age = np.inf if replace_at in (None, np.inf) else positive(replace_at, "replace_at")
    dist = planning_life(dist)
    opening = dist if first is None else planning_life(first)
    mean, scatter, _ = settling(Capped(dist, age) if age < np.inf else dist)
    if units * horizon / mean > MOST_DEMAND:
        raise DataError(
            f"Demand is over {MOST_DEMAND:,} spares: check that horizon is in the life's time unit."
        )
    if horizon / mean <= COUNTED_UP_TO or np.isinf(scatter):
        finest = max(horizon / (mean * min(np.sqrt(scatter), 1)), 1) * 30
        cells = 2 ** int(np.clip(np.log2(finest) + 1, 12, 15))
        one, method = _one_unit([opening, dist], horizon, age, cells), "convolution"
        counts = np.arange(len(one))
        expected = units * float(counts @ one)
        size = int(expected + 12 * np.sqrt(units * ((counts - counts @ one) ** 2 @ one))) + 2 * len(
            one
        )
        covered = np.cumsum(np.fft.irfft(np.fft.rfft(one, size) ** int(units), size))
    else:
        each = (horizon - Capped(opening, age).mean()) / mean + (1 + scatter) / 2
        expected = units * (
            each if age < np.inf else renewal_function(dist, horizon, first=opening)
        )
        deviation, method = (
            np.sqrt(units * (scatter * horizon / mean + 1 / 12)),
            "the normal approximation",
        )
        covered = special.ndtr(
            (np.arange(int(expected + 8 * deviation) + 2) + 0.5 - expected) / deviation
        )
    covered = np.clip(covered, 0, 1)
    stock = int(np.argmax(covered >= confidence))
    least, most = (int(np.argmax(covered > chance)) for chance in (1e-4, 1 - 1e-4))
    shown = np.arange(min(least, stock), max(most, stock) + 1)
    table = pd.DataFrame({"coverage": covered[shown]}, pd.Index(shown, name="stock"))
    return Spares(stock, float(expected), float(covered[stock]), confidence, method, table)
