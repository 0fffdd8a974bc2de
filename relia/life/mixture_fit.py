"""Fitting mixtures, whose likelihood has many summits and some false ones."""

from dataclasses import dataclass, replace
from itertools import accumulate, combinations, pairwise, permutations
from typing import Any

import numpy as np
from scipy.special import softmax

from relia.checks import Array, choice
from relia.errors import DataError, FitError, warn
from relia.life.base import Distribution
from relia.life.estimation import estimate
from relia.life.families import FAMILIES, Family
from relia.life.likelihood import Rows
from relia.life.mixture import Mixture
from relia.life.optimise import is_peak, maximise


@dataclass(frozen=True)
class MixtureFamily(Family):
    """theta is each part's theta, then the log odds of each later part against the first."""

    parts: tuple[Family, ...] = ()

    def split(self, theta: Any) -> tuple[list[Any], Array]:
        edges = [0, *accumulate(part.size for part in self.parts)]
        odds = np.array([np.zeros_like(theta[0]), *theta[edges[-1] :]])
        return [theta[a:b] for a, b in pairwise(edges)], softmax(odds, axis=0)

    def dist(self, theta: Any, covariates: Any = None) -> Distribution:
        blocks, weights = self.split(theta)
        components = tuple(p.dist(block) for p, block in zip(self.parts, blocks, strict=True))
        return Mixture._unchecked(components=components, weights=tuple(weights))

    def values(self, theta: Any) -> list[Any]:
        pieces = zip(self.parts, *self.split(theta), strict=True)
        return [value for part, block, weight in pieces for value in (weight, *part.values(block))]

    def links(self) -> list[str]:
        return [link for part in self.parts for link in ("logit", *part.links())]

    def scaled_to(self, rows: Rows) -> Family:
        return replace(self, parts=tuple(part.scaled_to(rows) for part in self.parts))


def mixture_family(name: str) -> MixtureFamily:
    """From 'exponential+truncated_normal', or 'weibull_mixture' for two of a kind."""
    names = [name.removesuffix("_mixture")] * 2 if "+" not in name else name.split("+")
    if len(names) > 3:
        raise DataError(f"'{name}' has {len(names)} components: fit two or three.")
    parts = tuple(FAMILIES[choice(part.strip(), FAMILIES, "A component")] for part in names)
    parameters = [f"{p}_{i}" for i, f in enumerate(parts, 1) for p in ("weight", *f.parameters)]
    return MixtureFamily(
        name,
        tuple(parameters),
        Mixture._unchecked,
        size=len(parameters) - 1,
        log_time=any(part.log_time and part.name != "exponential" for part in parts),
        parts=parts,
    )


def _join(blocks: list[Array], weights: Any) -> Array:
    return np.r_[*blocks, np.log(np.divide(weights[1:], weights[0]))]


def _starts(family: MixtureFamily, rows: Rows) -> Array:
    """Cut the failures into early and late, and hand the pieces to the parts in every order."""
    parts, failures = family.parts, np.flatnonzero(rows.failed)
    places = np.unique(np.linspace(0, len(failures), 9).round().astype(int))[1:-1]
    starts = []
    for cuts in combinations(places, len(parts) - 1):
        pieces = [rows.select(piece) for piece in np.split(np.arange(len(rows.time)), cuts)]
        for order in permutations(pieces):
            blocks = [part.start(piece) for part, piece in zip(parts, order, strict=True)]
            starts.append(_join(blocks, [piece.count.sum() for piece in order]))
    return np.transpose(starts)


def _collapsed(family: MixtureFamily, theta: Array, rows: Rows) -> Any:
    """Whether a component has shrunk onto fewer than three distinct failure times."""
    seen, collapsed = rows.select(rows.failed), np.zeros(theta.shape[1], bool)
    for part, block, weight in zip(family.parts, *family.split(theta), strict=True):
        low, high = part.dist(block)._age_at(np.array([[0.01], [4.6]]))
        covered = (seen.latest[:, None] >= low) & (seen.time[:, None] <= high)
        collapsed |= (covered.sum(axis=0) < 3) | (weight * rows.count.sum() < 2)
    return collapsed


def _refusal(family: MixtureFamily, rows: Rows, cause: str) -> FitError:
    singles = []
    for part in dict.fromkeys(family.parts):
        theta = estimate(part, rows, "mle", part.start(rows))[:, 0]
        if not np.isnan(theta).any():
            singles.append(
                f" {part.dist(theta)!r} has log-likelihood {part.loglik(theta, rows):.3f}."
            )
    return FitError(
        f"No {family.name} fit can be trusted: {cause}. If the times are rounded, give them as "
        f"intervals with upper; otherwise fit a single distribution.{''.join(singles)}"
    )


@np.errstate(all="ignore")
def fit_mixture(family: MixtureFamily, rows: Rows) -> Array:
    """The highest summit at which every component rests on three or more failure times."""
    spike = "the likelihood is unbounded, as a component can collapse onto one (tied) time"
    if rows.failed.sum() <= family.size:
        cause = f"{rows.failed.sum()} distinct failure times cannot fix {family.size} parameters"
        raise _refusal(family, rows, cause if rows.upper is not None else f"{cause}, and {spike}")
    theta, curvature = maximise(family.objective(rows), _starts(family, rows))
    heights, collapsed = family.loglik(theta, rows), _collapsed(family, theta, rows)
    sound = is_peak(curvature) & ~collapsed
    if not sound.any():
        merged = "its components merge or run to a limit of their family"
        raise _refusal(family, rows, spike if collapsed.any() else merged)
    best = np.where(sound, heights, -np.inf).argmax()
    if (heights[~sound] > heights[best] + 1e-3).any():
        warn(
            f"This is the best regular maximum of the {family.name} likelihood, which rises higher "
            "where a component collapses or runs to a limit. Compare it with single distributions."
        )
    blocks, weights = family.split(theta[:, best])
    order = np.arange(len(blocks))
    for part in set(family.parts):  # like components are listed from short life to long
        alike = np.flatnonzero([other == part for other in family.parts])
        order[alike] = alike[np.argsort([part.dist(blocks[i]).ppf(0.5) for i in alike])]
    return _join([blocks[i] for i in order], weights[order])
