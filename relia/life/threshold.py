"""Three-parameter fits, whose likelihood always ends in a spike at the first failure.

The estimate is the highest local maximum before that spike, if there is one.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relia.checks import Array
from relia.errors import FitError, warn
from relia.life.base import Distribution
from relia.life.families import FAMILIES, Family
from relia.life.likelihood import Rows
from relia.life.optimise import maximise


@dataclass(frozen=True)
class Threshold(Family):
    """A Weibull or gamma that starts at location = ceiling · sin²(theta[2])."""

    ceiling: float = 1.0

    def dist(self, theta: Any, covariates: Any = None) -> Distribution:
        base = super().dist(theta[:2])
        return base._unchecked(**{**vars(base), "location": self.ceiling * np.sin(theta[2]) ** 2})


def threshold_family(name: str) -> Threshold:
    return Threshold(name, ("shape", "scale", "location"), FAMILIES[name[:-1]].build, size=3)


@np.errstate(all="ignore")
def fit_threshold(family: Threshold, rows: Rows) -> tuple[Threshold, Array]:
    """Scan the profile likelihood over the location, then polish its best summit."""
    first, simpler = rows.latest.min(), family.name[:-1]
    family = replace(family, ceiling=first)
    shares = 1 - np.geomspace(1, 1e-7, 57 if len(rows.time) < 2000 else 15)
    angles = np.arcsin(np.sqrt(shares))

    def at_each_location(theta: Array, which: Any) -> Array:
        return family.loglik(
            np.array([*theta, np.broadcast_to(angles[which], theta[0].shape)]), rows
        )

    def start(location: float) -> Array:
        upper = None if rows.upper is None else rows.upper - location
        return family.start(replace(rows, time=np.maximum(rows.time - location, 0), upper=upper))

    theta, _ = maximise(at_each_location, np.transpose([start(first * s) for s in shares]))
    profile = np.nan_to_num(at_each_location(theta, np.s_[:]), nan=-np.inf)
    falls = np.diff(profile) < -1e-8
    summits = np.flatnonzero(falls & np.r_[True, ~falls[:-1]])
    if not len(summits):
        raise FitError(
            f"The {family.name} likelihood has no maximum, even a local one: it rises steadily "
            f"as the location nears the first failure, at {first:g}. Fit '{simpler}' instead."
        )
    best = summits[profile[summits].argmax()]
    # Keep this climb, and later ones for intervals, on the near side of the valley.
    valley = shares[best + profile[best:].argmin()]
    family = replace(family, ceiling=first * valley)
    angle = np.clip(np.arcsin(np.sqrt(shares[best] / valley)), 0.05, 1.5)
    summit = maximise(family.objective(rows), np.r_[theta[:, best], angle][:, None])[0][:, 0]
    if np.sin(summit[2]) ** 2 < 1e-7:
        summit[2] = 0
        warn(f"The best location is on its boundary, 0, so this is the '{simpler}' fit.")
    return family, summit
