"""The stock of spares that covers a fleet with a given confidence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relia.checks import Array, Seed, durations, fraction, positive, require
from relia.display import Result, Summary
from relia.errors import DataError, FitError, warn
from relia.life.distributions.base import Distribution
from relia.life.distributions.given import DistributionLike, Fitted
from relia.maintenance.demand import Demand, Position, by_formula
from relia.maintenance.service import mean_service, planning_life
from relia.maintenance.trials import replacements

MOST_DEMAND = 10_000_000
PLAUSIBLE = 1000  # distributions, over which a fit's demand is mixed
# The fewest trials: for a mean; for a stock; and of those, the fewest in which it falls short.
TRIALS_FOR_A_MEAN, TRIALS_FOR_A_STOCK, TRIALS_IN_THE_TAIL = 100, 400, 20


@dataclass(frozen=True, repr=False, eq=False)
class Spares(Result):
    """`stock` covers demand with probability `coverage`; `table` gives that for other stocks."""

    stock: int
    expected: float
    coverage: float
    confidence: float
    method: str
    table: pd.DataFrame

    def summary(self) -> Summary:
        values = {
            "stock": self.stock,
            "expected demand": self.expected,
            "chance that it suffices": f"{self.coverage:.1%}",
        }
        return f"Spares for {100 * self.confidence:g} % confidence, by {self.method}", values


def _ages_in_service(life: Distribution, ages: ArrayLike, units: int, first: object) -> Array:
    present = durations(ages, "ages")
    if first is not None or not len(present) or units not in (1, len(present)):
        raise DataError(
            "ages has one age for each position: give some, and leave out units and first."
        )
    require(life.sf(present) > 0, ages, "ages", "no unit lives that long; check the time unit")
    return present


def _plausible(dist: DistributionLike, rng: Seed) -> Distribution | None:
    """The distributions that a fit allows."""
    if not isinstance(dist, Fitted):
        return None
    try:
        return dist.plausible(PLAUSIBLE, rng)
    except (DataError, FitError) as error:
        warn(f"The stock takes the fit as known, so add a margin. {error}")
        return None


def _by_trials(
    dists: Distribution,
    position: Position,
    ages: Array,
    horizon: float,
    rng: Seed,
    fewest_trials: int,
) -> Demand:
    first = None if position.first is position.later else position.first
    failures, planned = replacements(
        dists, ages, horizon, position.replace_at, np.random.default_rng(rng), fewest_trials, first
    )
    totals = failures + planned
    covered = np.cumsum(np.bincount(np.ceil(totals).astype(int))) / len(totals)
    return Demand(covered, totals.mean(), "simulation")


@np.errstate(all="ignore")
def spares(
    dist: DistributionLike,
    horizon: float,
    *,
    units: int = 1,
    confidence: float = 0.95,
    first: DistributionLike | None = None,
    replace_at: float | None = None,
    ages: ArrayLike | None = None,
    rng: Seed = 0,
) -> Spares:
    """The least stock that covers `units` independent positions, each running for `horizon`.

    Every position starts with a new unit, or with life `first`; or `ages` gives the present age of
    the part in each. `replace_at` adds planned replacements at that age. Nothing is restocked.
    Given a fit, the stock allows for its uncertainty; pass ``fit.dist`` to take it as known.

    >>> from relia import Exponential
    >>> spares(Exponential(rate=0.001), horizon=1000, units=4).stock  # Poisson with mean 4
    8
    """
    horizon, confidence = positive(horizon, "horizon"), fraction(confidence, "confidence")
    require(positive(units, "units") % 1 == 0, units, "units", "give a whole number")
    require(confidence <= 1 - 1e-6, confidence, "confidence", "give at most 0.999999")
    due = (
        np.inf if replace_at is None or replace_at == np.inf else positive(replace_at, "replace_at")
    )
    life = planning_life(dist)
    present = None if ages is None else _ages_in_service(life, ages, units, first)
    position = Position(life if first is None else planning_life(first), life, due)
    units = int(units) if present is None else len(present)
    if units * horizon / mean_service(position.in_service(life)) > MOST_DEMAND:
        raise DataError(
            f"Demand is over {MOST_DEMAND:,} spares: check that horizon is in the life's time unit."
        )

    plausible = _plausible(dist, rng)
    for_a_stock = max(TRIALS_FOR_A_STOCK, round(TRIALS_IN_THE_TAIL / (1 - confidence)))
    if present is None:
        demand, present = by_formula(position, horizon, units), np.zeros(units)
    else:
        trials = for_a_stock if plausible is None else TRIALS_FOR_A_MEAN
        demand = _by_trials(life, position, present, horizon, rng, trials)
    if plausible is not None:  # `expected` stays that of the estimate
        mixed = _by_trials(plausible, position, present, horizon, rng, for_a_stock)
        demand = Demand(mixed.covered, demand.expected, "simulation, with the fit's uncertainty")
    covered = np.clip(demand.covered, 0, 1)
    stock = int(np.argmax(covered >= confidence))
    least, most = (int(np.argmax(covered > chance)) for chance in (1e-4, 1 - 1e-4))
    shown = np.arange(min(least, stock), max(most, stock) + 1)
    table = pd.DataFrame({"coverage": covered[shown]}, pd.Index(shown, name="stock"))
    return Spares(
        stock, float(demand.expected), float(covered[stock]), confidence, demand.method, table
    )
