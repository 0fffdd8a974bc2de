"""Wald and likelihood-ratio bounds for any smooth function of theta."""

from typing import Any

import numpy as np

from relia.checks import Array
from relia.errors import FitError
from relia.life.optimise import Objective, derivatives, difference_step, maximise


def covariance(loglik: Objective, theta: Array) -> Array:
    """The inverse of the observed information."""
    step = np.full((len(theta), 1), 1e-5)
    for _ in range(3):  # each pass suits the step better to the curvature
        value, _, curvature = derivatives(loglik, theta[:, None], [0], step)
        step = difference_step(value, curvature)
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature[0])[0] <= 0:
        raise FitError("The likelihood is not curved at the estimate: fit a simpler distribution.")
    return np.linalg.inv(curvature[0])


def standard_errors(quantity: Objective, which: Any, theta: Array, covariance: Array) -> Array:
    """By the delta method, along the covariance's own axes."""
    steps = 1e-4 * np.linalg.cholesky(covariance)[:, :, None]
    centre = theta[:, None, None]
    slopes = (quantity(centre + steps, which) - quantity(centre - steps, which)) / 2e-4
    return np.sqrt((slopes**2).sum(axis=0))


def _balance(loglik: Objective, stretch: Objective, starts: Array) -> tuple[Array, Array]:
    """Maximise loglik − stretch² from starts[parameter, start, problem]: all, and the best."""
    size, _, problems = starts.shape

    def pulled(theta: Array, which: Any) -> Array:
        return loglik(theta, [0]) - stretch(theta, which % problems) ** 2

    summits = maximise(pulled, starts.reshape(size, -1), iterations=50)[0].reshape(starts.shape)
    best = np.nan_to_num(pulled(summits, np.arange(problems)), nan=-np.inf).argmax(axis=0)
    return summits, summits[:, best, range(problems)][:, None]


def likelihood_bounds(
    loglik: Objective,
    quantity: Objective,
    which: Any,
    theta: Array,
    covariance: Array,
    z: float,
    *,
    concave: bool,
) -> Array:
    """How far down and up each quantity can go before 2 · (loss of log-likelihood) reaches z².

    A spring pulls the quantity towards a target while the likelihood pulls it back. Where they
    balance is a point of the profile likelihood, so no model needs rewriting in terms of the
    quantity. The target is moved until the loss is z² / 2; if it never is, the bound is infinite.
    """
    axes = np.linalg.cholesky(covariance)
    axes /= np.maximum(1, np.abs(axes).max(axis=0))
    sign, which = np.repeat([-1.0, 1.0], len(which)), np.tile(which, 2)
    centre = quantity(theta[:, None, None], which)[0]
    peak = loglik(theta[:, None, None], [0])[0, 0]
    # A parameter on its boundary has no first-order error, and needs a nudge to leave it.
    nudge = axes.sum(axis=1, keepdims=True) / 100
    error = standard_errors(quantity, which, theta, covariance)
    nudged = np.abs(quantity((theta[:, None] + 50 * nudge)[..., None], which)[0] - centre)
    distance = z * np.where(error > 0, error, np.nan_to_num(nudged, posinf=0))
    endless = 1000 * distance
    starts = theta[:, None] + (nudge if concave else np.c_[nudge, 1.5 * axes, -1.5 * axes])
    points = np.repeat(starts[..., None], len(which), axis=2)
    reached, inside = np.zeros((2, len(which)))
    outside, last_distance, last_root = np.full((3, len(which)), np.inf)
    i = np.flatnonzero(distance > 0)

    def moved_at(trial: Array, rows: Any) -> Array:
        return sign[rows] * (quantity(trial, which[rows]) - centre[rows])

    def stretch(trial: Array, problems: Any) -> Array:
        return 3.5 * z * (moved_at(trial, i[problems]) / distance[i[problems]] - 1)

    for _ in range(200):
        if not len(i):
            break
        points[..., i], best = _balance(loglik, stretch, points[..., i])
        moved, root = (
            moved_at(best, i)[0],
            np.sqrt(np.fmax(2 * (peak - loglik(best, [0])[0]), 1e-12)),
        )
        short, found = root < z, np.abs(root / z - 1) < 1e-5
        unbounded = short & ~found & ~((distance[i] / 3 < moved) & (moved < endless[i]))
        reached[i] = np.where(unbounded, np.inf, np.where(found, moved * z / root, distance[i]))

        inside[i] = np.where(short, distance[i], inside[i])
        outside[i] = np.where(short, outside[i], distance[i])
        slope = np.log(root / last_root[i]) / np.log(distance[i] / last_distance[i])
        slope = np.clip(np.nan_to_num(slope, nan=1), 0.02, 10)
        last_distance[i], last_root[i] = distance[i], root
        secant = distance[i] * np.clip((z / root) ** (1 / slope), 0.2, 2)
        bracketed = (inside[i] < secant) & (secant < outside[i])
        distance[i] = np.where(bracketed, secant, (inside[i] + outside[i]) / 2)
        i = i[
            ~(
                found
                | unbounded
                | (outside[i] - inside[i] < 1e-5 * distance[i] + 1e-12 * endless[i])
            )
        ]
    return (centre + sign * reached).reshape(2, -1)
