"""The renewal function: how many replacements to expect when each failure brings a new unit."""

from typing import Any

import numpy as np

from relia.checks import Array, durations
from relia.errors import warn
from relia.life.base import Distribution
from relia.maintenance.service import area, areas_between, landmarks, mean_service, planning_life

TOLERANCE = 2e-5
FEWEST_CELLS, MOST_CELLS = 2**11, 2**19


class Lattice:
    """Ages from 0 to `horizon` in equal steps, on which adding lives is multiplying spectra."""

    def __init__(self, horizon: float, cells: int) -> None:
        self.cells, self.step = cells, horizon / cells
        self.ages = self.step * np.arange(cells + 1)
        # Damping keeps what lies past the horizon from wrapping round to the start.
        self.damping = 1e-3 ** (np.arange(cells + 1) / cells)

    def masses(self, dist: Distribution) -> Array:
        """Share each life between its two nearest ages, in the proportions that keep its mean."""
        edges = np.r_[self.ages, self.ages[-1] + self.step]
        return -np.diff(areas_between(dist, edges) / self.step, prepend=1)

    def spectrum(self, masses: Array) -> Any:
        return np.fft.rfft(masses * self.damping, 4 * self.cells)

    def cumulative(self, spectrum: Any) -> Array:
        """The mass up to each age; half of the mass at an age belongs before it."""
        masses = np.fft.irfft(spectrum)[: self.cells + 1] / self.damping
        return np.cumsum(masses) - masses / 2


def settling(dist: Distribution) -> tuple[float, float, float]:
    """Mean life, squared coefficient of variation, and the age from which M(t) is straight."""
    ages, mean = landmarks(dist), float(mean_service(dist))
    middles, weights = (ages[1:] + ages[:-1]) / 2 / mean, area(dist, ages[:-1], ages[1:]) / mean
    beyond = np.cumsum((middles * weights)[::-1])[::-1]  # what the tail has yet to add to M(t)
    fine = np.linspace(0, 1, 17)[:, None] * np.diff(ages) + ages[:-1]
    chances = -np.diff(np.exp(dist._logsf(fine)), axis=0)
    scatter = float((chances * ((fine[1:] + fine[:-1]) / 2 / mean - 1) ** 2).sum() + dist.cdf(0))
    if not (np.isfinite(mean) and beyond[-1] < TOLERANCE / 100):
        return mean, np.inf, np.inf
    tail = ages[1:][np.argmax(beyond < TOLERANCE)]
    return mean, scatter, tail + mean * max(15, 0.7 / scatter)  # regular lives ripple for long


def _later_failures(dist: Distribution, first: Distribution, times: Array) -> Array:
    """The expected failures after the first, on ever finer lattices until two agree."""
    cells, (coarse, best) = FEWEST_CELLS, np.full((2, len(times)), np.inf)
    while True:
        lattice = Lattice(times.max(), cells)
        life = lattice.spectrum(lattice.masses(dist))
        opening = life if first is dist else lattice.spectrum(lattice.masses(first))
        fine = np.interp(times, lattice.ages, lattice.cumulative(opening * life / (1 - life)))
        # The error falls as the square of the step, so two lattices extrapolate to a better value.
        best, previous = (fine + (fine - coarse) / 3 if cells > FEWEST_CELLS else fine), best
        error, coarse, cells = np.abs(best - previous), fine, 2 * cells
        if (error < TOLERANCE).all() or cells > MOST_CELLS:
            if (error > 1e-4 * np.maximum(best, 1)).any():
                warn(
                    "For this extreme a life the renewal function is good only to "
                    f"{error.max():.0e}."
                )
            return best


@np.errstate(all="ignore")
def renewal_function(dist: Any, t: Any, *, first: Any = None) -> Any:
    """M(t) = F(t) + ∫ M(t − x) dF(x): the expected replacements by t, starting with a new unit.

    `first` is the first unit's life where it differs: a new one followed by restored ones, or
    ``dist.remaining(age)`` for one already in service.

    >>> from relia import Exponential
    >>> print(renewal_function(Exponential(rate=0.01), 250).round(4))
    2.5
    """
    dist, times = planning_life(dist), durations(np.ravel(t) if np.ndim(t) > 1 else t, "t")
    first = dist if first is None else planning_life(first)
    mean, _, straight = settling(dist)
    straight += 0 if first is dist else first.isf(1e-9)
    near, later = np.minimum(times, straight), np.zeros(len(times))
    todo = near > 0
    while todo.any():  # short times get a lattice of their own
        band = todo & (near > near[todo].max() / 16)
        later[band], todo = _later_failures(dist, first, near[band]), todo & ~band
    # Bounds that always hold keep rounding from swamping a tiny answer.
    least, most = (first.cdf(near) * np.expm1(dist.cumulative_hazard(age)) for age in (0, near))
    total = first.cdf(near) + np.fmin(np.maximum(later, least), most) + (times - near) / mean
    return total.reshape(np.shape(t))[()]
