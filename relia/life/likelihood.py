"""The one general likelihood. Every fast path is tested against it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from relia.checks import Array
from relia.life.base import Distribution
from relia.life.data import LifeData


@dataclass(frozen=True)
class Rows:
    """Unchecked life data. Rows run along the last axis; a first axis holds many samples."""

    time: Array
    failed: Any
    count: Array
    upper: Array | None = None
    entry: Array | None = None
    covariates: Array | None = None  # one line for each covariate

    @classmethod
    def of(cls, life: LifeData, covariates: Array | None = None) -> "Rows":
        """Sorted, with equal rows merged, so that no result depends on how they were listed."""
        extra = [] if covariates is None else list(covariates)
        keys = np.array([~life.failed, life.time, np.nan_to_num(life.upper), life.entry, *extra])
        kept = (life.count > 0) & (life.failed | (life.time > life.entry))
        keys, count = keys[:, kept], life.count[kept]
        order = np.lexsort([key for key in keys[::-1] if key.any()] or [count])
        keys = keys[:, order]
        first = np.flatnonzero(np.diff(keys, prepend=np.nan).any(axis=0))
        running, time, upper, entry, *_ = keys = keys[:, first]
        return cls(
            time,
            running == 0,
            np.add.reduceat(count[order], first),
            np.where(upper > 0, upper, np.nan) if upper.any() else None,
            entry if entry.any() else None,
            None if covariates is None else keys[4:],
        )

    def select(self, which: Any) -> "Rows":
        """Some of the rows."""
        return Rows(**{name: v[..., which] for name, v in vars(self).items() if v is not None})

    def samples(self, which: Any) -> "Rows":
        """Some of the samples."""
        columns = {name: getattr(self, name) for name in ("time", "failed", "count")}
        return replace(self, **{name: v[which] for name, v in columns.items() if v.ndim == 2})

    @property
    def size(self) -> int:
        """The number of samples."""
        return max(len(np.atleast_2d(column)) for column in (self.time, self.count))

    @property
    def failures(self) -> Any:
        return (self.count * self.failed).sum(axis=-1)

    @property
    def latest(self) -> Array:
        """The age by which each row had failed: infinite for a unit still running."""
        ends = self.time if self.upper is None else np.fmax(self.time, self.upper)
        return np.where(self.failed, ends, np.inf)

    @property
    def failure_censored(self) -> bool:
        """Whether every unit failed at a known age, or observation stopped at a failure."""
        if self.upper is not None or self.entry is not None or not self.failed.any():
            return False
        return bool((self.time[~self.failed] == self.time[self.failed].max()).all())


def log_likelihood(dist: Distribution, rows: Rows) -> Array:
    """Σ count · ln(probability of what was seen, given survival to the age of entry).

    A failure counts f(t), a running unit R(t), and a failure in an interval R(t) − R(upper).
    """
    if rows.upper is None and rows.failed.all():
        terms = dist._logpdf(rows.time)
    else:
        terms = survived = dist._logsf(rows.time)
        if rows.failed.any():
            terms = np.where(rows.failed, dist._logpdf(rows.time), survived)
        if rows.upper is not None:
            start = np.where(rows.time > 0, survived, 0)  # from 0: all of the left tail
            between = start + np.log(-np.expm1(dist._logsf(rows.upper) - start))
            terms = np.where(rows.upper > rows.time, between, terms)
    if rows.entry is not None:
        terms = terms - np.where(rows.entry > 0, dist._logsf(rows.entry), 0)
    return np.einsum("...i,...i", terms, rows.count)
