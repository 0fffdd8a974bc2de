"""Newton's method for many small problems at once.

scipy's optimisers take one problem a call; a bootstrap or a confidence band has thousands.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from relia.checks import Array

# Takes theta[parameter, point, problem] and the problems' numbers; gives value[point, problem].
Objective = Callable[[Array, Any], Array]
SHORTER_STEPS = np.array([0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-5])[:, None]


@cache
def _stencil(size: int) -> Array:
    unit = np.eye(size)
    pairs = [unit[i] + unit[j] for i, j in combinations(range(size), 2)]
    forward = np.array([*unit, *pairs])
    return np.vstack([np.zeros(size), forward, -forward]).T[:, :, None]


def derivatives(f: Objective, theta: Array, which: Any, step: Array) -> tuple[Array, Array, Array]:
    """Value, gradient[problem, i] and curvature[problem, i, j] (the Hessian negated)."""
    size = len(theta)
    values = f(theta[:, None] + _stencil(size) * step[:, None], which)
    forward, backward = np.split(values[1:], 2)
    bend = 2 * values[0] - forward - backward
    curvature = np.empty((theta.shape[1], size, size))
    curvature[:, range(size), range(size)] = (bend[:size] / step**2).T
    for pair, (i, j) in enumerate(combinations(range(size), 2), start=size):
        mixed = (bend[pair] - bend[i] - bend[j]) / (2 * step[i] * step[j])
        curvature[:, i, j] = curvature[:, j, i] = mixed
    return values[0], ((forward - backward)[:size] / (2 * step)).T, curvature


def _spread(curvature: Array) -> Array:
    return 1 / np.sqrt(np.abs(np.diagonal(curvature, axis1=1, axis2=2)) + 1e-12)


def difference_step(value: Array, curvature: Array) -> Array:
    """A step that balances rounding against truncation, whatever the parameters' units."""
    return np.minimum((1e-16 * (100 + np.abs(value))) ** 0.25 * _spread(curvature).T, 0.02)


def _uphill(gradient: Array, curvature: Array) -> Array:
    """Newton's step, with any upward curvature turned over so that the step always climbs."""
    spread = _spread(curvature)
    bends, axes = np.linalg.eigh(curvature * spread[:, :, None] * spread[:, None, :])
    along = np.einsum("bij,bi->bj", axes, gradient * spread) / np.maximum(np.abs(bends), 1e-9)
    return spread * np.einsum("bij,bj->bi", axes, along)


@np.errstate(all="ignore")
def maximise(f: Objective, start: Array, iterations: int = 100) -> tuple[Array, Array]:
    """Climb from each column of `start`. Gives theta, and the curvature there (NaN if lost)."""
    theta = np.array(start, dtype=float)
    size, problems = theta.shape
    step, which = np.full(theta.shape, 1e-4), np.arange(problems)
    summit = np.full((problems, size, size), np.nan)
    for _ in range(iterations):
        here = theta[:, which]
        value, gradient, curvature = derivatives(f, here, which, step[:, which])
        lost = ~np.isfinite(curvature).all(axis=(1, 2))
        gradient[lost], curvature[lost] = 0, 1
        better_step = np.where(lost, step[:, which] / 30, difference_step(value, curvature))
        trusted = (step[:, which] < 10 * better_step).all(axis=0)
        step[:, which] = better_step
        move = _uphill(gradient, curvature).T
        gain = (gradient.T * move).sum(axis=0)
        arrived = trusted & (gain < 1e-8 + 1e-13 * np.abs(value))
        reach = np.maximum(2, np.abs(here - start[:, which]))
        move /= np.maximum(1, np.abs(move / reach).max(axis=0))

        share = np.where(f((here + move)[:, None], which)[0] > value - 1e-9 * arrived, 1.0, 0.0)
        retry = (share == 0) & ~arrived & ~lost
        if retry.any():
            trials = here[:, None, retry] + SHORTER_STEPS * move[:, None, retry]
            heights = np.nan_to_num(f(trials, which[retry]), nan=-np.inf)
            best = SHORTER_STEPS[heights.argmax(axis=0), 0]
            share[retry] = np.where(heights.max(axis=0) > value[retry], best, 0)
        theta[:, which] += share * move
        stuck = (share == 0) & (trusted | (better_step.max(axis=0) < 1e-12))
        arrived |= stuck & ~lost & (gain < 1e-4)
        summit[which[arrived]] = curvature[arrived]
        which = which[~(arrived | stuck)]
        if not len(which):
            break
    return theta, summit


@np.errstate(all="ignore")
def is_peak(curvature: Array) -> Any:
    """False where the climb ended on a saddle, a ridge or a plateau that runs off to infinity."""
    curvature = np.nan_to_num(curvature)
    spread = _spread(curvature)
    correlation = curvature * spread[:, :, None] * spread[:, None, :]
    return (np.linalg.eigvalsh(curvature)[:, 0] > 1e-5) & (
        np.linalg.eigvalsh(correlation)[:, 0] > 1e-6
    )
