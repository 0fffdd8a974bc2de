"""Replacements by simulation, for parts of any age and for lives that are not known exactly."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relia.checks import Array, Places
from relia.life.distributions.base import Distribution
from relia.maintenance.service import landmarks, mean_service

MOST_TRIALS = 20_000
MOST_LIVES = 1_000_000  # in all the trials together, unless that would leave too few
MOST_IN_A_TRIAL = 3000  # lives; a larger demand is scaled up from a share of it
AT_ONCE = 50_000  # positions that are run together: arrays of this size stay in the cache
HAZARDS = np.geomspace(1e-7, 300, 120)
# Four steps to each of those, as a mixture's curve bends between them.
LOG_HAZARDS = np.log(np.geomspace(HAZARDS[0], HAZARDS[-1], 4 * len(HAZARDS) - 3))
STEP = LOG_HAZARDS[1] - LOG_HAZARDS[0]


class Counts(NamedTuple):
    """In each trial."""

    failures: Array
    planned: Array


class Tabled:
    """Ages against cumulative hazards for many distributions, so that any family is quick to draw.

    On logarithms the curves are nearly straight. The steps are even, so a look-up needs no search.
    """

    def __init__(self, dists: Distribution) -> None:
        ages = landmarks(dists, HAZARDS)[1:].clip(1e-200, 1e200)
        ages = ages.reshape(len(ages), -1)
        hazards = np.clip(-dists.log_reliability(ages), 1e-30, 1e30)
        curves = zip(np.log(hazards).T, np.log(ages).T, strict=True)
        table = np.array([np.interp(LOG_HAZARDS, *curve) for curve in curves])
        self.size, self.log_ages = len(table), table.ravel()
        self.rises = np.diff(table, append=table[:, -1:]).ravel()

    def age_at(self, hazard: Array, which: Places) -> Array:
        """Each by the distribution `which`."""
        steps = ((np.log(hazard) - LOG_HAZARDS[0]) / STEP).clip(0, len(LOG_HAZARDS) - 1)
        whole = steps.astype(int)
        place = which * len(LOG_HAZARDS) + whole
        return np.exp(self.log_ages[place] + (steps - whole) * self.rises[place])


@dataclass(frozen=True)
class Run:
    """Positions whose parts have the `ages`, kept going for `time`."""

    table: Tabled
    ages: Array
    time: float
    replace_at: float
    most_turns: int  # a wild draw is cut short

    def counts(self, which: Places, fails_at: Array, rng: np.random.Generator) -> Counts:
        """`which` has each trial's distribution, and `fails_at` its row of first failure ages."""
        trials = len(which)
        failures, renewals = np.zeros(trials), np.zeros(trials)
        due = np.maximum(self.replace_at, self.ages)  # an overdue part is changed at once
        fails_at = np.maximum(fails_at, self.ages)

        # One entry for each position in each trial, for as long as it has time left.
        trial = np.repeat(np.arange(trials), len(self.ages))
        left = (self.time + self.ages - np.minimum(fails_at, due)).ravel()
        failed = (fails_at < due).ravel()
        for _ in range(self.most_turns):
            in_time = np.flatnonzero(left >= -1e-9 * self.time)
            if not len(in_time):
                break
            trial = trial[in_time]
            renewals += np.bincount(trial, minlength=trials)
            failures += np.bincount(trial, failed[in_time], trials)
            life = self.table.age_at(rng.standard_exponential(len(trial)), which[trial])
            left, failed = left[in_time] - np.minimum(life, self.replace_at), life < self.replace_at
        return Counts(failures, renewals - failures)


def _scaled_down(ages: Array, horizon: float, lives_each: float) -> tuple[Array, float]:
    """Fewer positions, spread evenly over the ages, and if need be a shorter time."""
    positions = int(np.clip(MOST_IN_A_TRIAL / lives_each, 1, len(ages)))
    places = ((np.arange(positions) + 0.5) * len(ages) / positions).astype(int)
    return np.sort(ages)[places], horizon * min(1, MOST_IN_A_TRIAL / lives_each)


@np.errstate(all="ignore")
def replacements(
    dists: Distribution,
    ages: Array,
    horizon: float,
    replace_at: float,
    rng: np.random.Generator,
    fewest_trials: int,
    first: Distribution | None = None,
) -> Counts:
    """Each trial takes one of the `dists`, and runs a position of each age for the horizon.

    `first` is the first life in each position, if it is not one of the `dists`.
    """
    lives_each = 1 + horizon / min(float(np.median(mean_service(dists))), replace_at)
    some_ages, time = _scaled_down(ages, horizon, lives_each)
    trials = int(np.clip(MOST_LIVES / (len(some_ages) * lives_each), fewest_trials, MOST_TRIALS))
    table, most_turns = Tabled(dists), int(20 * min(lives_each, MOST_IN_A_TRIAL)) + 100
    first_lives = table if first is None else Tabled(first)
    run = Run(table, some_ages, time, replace_at, most_turns)
    # The hazard that each part has already survived, by each distribution.
    survived = np.where(some_ages > 0, -dists.log_reliability(some_ages[:, None]).T, 0)

    batches = []
    each_trial = np.arange(trials) * table.size // trials
    for which in np.array_split(each_trial, math.ceil(trials * len(some_ages) / AT_ONCE)):
        hazard = survived[which] + rng.standard_exponential((len(which), len(some_ages)))
        which_first = which if first is None else np.zeros_like(which)  # `first` is only one
        fails_at = first_lives.age_at(hazard, which_first[:, None])
        batches.append(run.counts(which, fails_at, rng))
    scale = len(ages) * horizon / (len(some_ages) * time)
    return Counts(*(scale * np.concatenate(counts) for counts in zip(*batches, strict=True)))
