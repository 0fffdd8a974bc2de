"""Wear paths fitted to readings, and the time at which they reach a limit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.polynomial import polynomial as poly
from scipy import special

from relia.checks import (
    Array,
    check_same_index,
    choice,
    column,
    durations,
    fraction,
    labels,
    number,
    require,
)
from relia.display import Result, with_method
from relia.errors import DataError, FitError, warn
from relia.life.data import LifeData

# Each path is a polynomial after taking logarithms: (formula, degree, ln of time, ln of value).
PATHS = {
    "linear": ("a + b t", 1, False, False),
    "quadratic": ("a + b t + c t²", 2, False, False),
    "exponential": ("a exp(b t)", 1, False, True),
    "power": ("a t^b", 1, True, True),
}


class Curve:
    """One unit's least-squares polynomial, in x scaled to run from 0 at its first reading to 1."""

    def __init__(self, x: Array, y: Array, degree: int) -> None:
        self.origin, self.span, self.freedom = x.min(), np.ptp(x), len(x) - degree - 1
        design = poly.polyvander((x - self.origin) / self.span, degree)
        self.coefficients = np.linalg.lstsq(design, y)[0]
        self.coefficients[np.abs(self.coefficients) < 1e-12 * np.abs(y).max()] = 0
        residuals = y - design @ self.coefficients
        self.sigma = np.sqrt(residuals @ residuals / self.freedom) if self.freedom else np.nan
        covariance = np.fliplr(self.sigma**2 * np.linalg.inv(design.T @ design))
        self.variance = np.array([covariance.trace(k) for k in range(degree, -degree - 1, -1)])

    def margin_squared(self, level: float) -> Array:
        """The squared half-width of the confidence band, as a polynomial."""
        return special.stdtrit(self.freedom, (1 + level) / 2) ** 2 * self.variance

    def band(self, x: Array, level: float) -> Array:
        scaled = (x - self.origin) / self.span
        margin = np.sqrt(poly.polyval(scaled, self.margin_squared(level)))
        return poly.polyval(scaled, self.coefficients) + np.outer([0, -1, 1], margin)

    def crossings(self, limit: float, sign: float, level: float) -> Array:
        """Where the path, the band's leading edge and its trailing edge first reach the limit."""
        excess = sign * poly.polysub(self.coefficients, [limit])

        def ahead(polynomial: Any) -> Array:
            roots = poly.polyroots(polynomial)
            return roots.real[(np.abs(roots.imag) < 1e-6 * np.abs(roots)) & (roots.real >= 0)]

        path = 0 if excess[0] >= 0 else ahead(excess).min(initial=np.inf)
        if not self.freedom:
            return self.origin + self.span * np.array([path, 0, np.inf])
        clear = poly.polysub(poly.polymul(excess, excess), self.margin_squared(level))
        touches = np.r_[ahead(clear), [path] * bool(self.sigma < 1e-7 * np.abs(excess).max())]
        past = poly.polyval(touches, excess) >= -1e-7 * np.abs(excess).max()
        early = 0 if clear[0] <= 0 else touches.min(initial=path)
        late = (
            0
            if path == 0 and clear[0] > 0
            else touches[past & (touches >= path)].min(initial=np.inf)
        )
        return self.origin + self.span * np.array([path, early, late])


@dataclass(frozen=True, repr=False, eq=False)
class Wear(Result):
    """A path for each unit. Tables have a row a unit; unnamed readings are the unit "all"."""

    path: str
    readings: pd.DataFrame
    _curves: dict[Any, Curve]

    def _summary(self) -> tuple[str, dict[str, Any]]:
        values = {"units": len(self._curves), "readings": len(self.readings)}
        one = self.params.iloc[0].to_dict() if len(self._curves) == 1 else {}
        return f"{self.path} wear, {PATHS[self.path][0]}, by least squares", {**one, **values}

    def _by_unit(self, rows: list[Any], columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame(rows, pd.Index(list(self._curves), name="unit"), columns)

    @property
    def params(self) -> pd.DataFrame:
        """The formula's a, b and c, and sigma, the scatter on the scale that was fitted."""
        _, degree, _, log_value = PATHS[self.path]
        rows = []
        for curve in self._curves.values():
            domain = curve.origin, curve.origin + curve.span
            terms = poly.Polynomial(curve.coefficients, domain, (0, 1)).convert().coef
            a, *rest = np.pad(terms, (0, degree + 1 - len(terms)))
            rows.append([np.exp(a) if log_value else a, *rest, curve.sigma])
        return self._by_unit(rows, [*"abc"[: degree + 1], "sigma"])

    @np.errstate(all="ignore")
    def predict(self, t: Any, *, unit: Any = None, level: float = 0.95) -> pd.DataFrame:
        """One unit's path at times t, with its confidence band."""
        if unit is None and len(self._curves) == 1:
            unit = next(iter(self._curves))
        if unit not in self._curves:
            raise DataError(f"unit is {unit!r}: choose one of {list(self._curves)}.")
        times, (_, _, log_time, log_value) = durations(t, "t"), PATHS[self.path]
        band = self._curves[unit].band(
            np.log(times) if log_time else times, fraction(level, "level")
        )
        table = pd.DataFrame(
            (np.exp(band) if log_value else band).T,
            pd.Index(times, name="time"),
            ["estimate", "lower", "upper"],
        )
        return with_method(table, "t", level)

    @np.errstate(all="ignore")
    def time_to_limit(
        self, limit: float, *, direction: str | None = None, level: float = 0.95
    ) -> pd.DataFrame:
        """When each path first reaches the limit, and when the edges of its confidence band do.

        The search starts at the first reading. A limit above the path there is taken as one to rise
        to; give `direction`, "rising" or "falling", if a unit may have started beyond it.
        """
        limit, level, (_, _, log_time, log_value) = (
            number(limit, "limit"),
            fraction(level, "level"),
            PATHS[self.path],
        )
        require(
            limit > 0 or not log_value,
            limit,
            "limit",
            f"{self.path} paths never reach it; give one above 0",
        )
        target, rows = np.log(limit) if log_value else limit, []
        for curve in self._curves.values():
            rising = target > curve.coefficients[0]
            if direction is not None:
                rising = choice(direction, ("rising", "falling"), "direction") == "rising"
            found = curve.crossings(target, 1 if rising else -1, level)
            note = ""
            if np.isinf(found[0]):
                note = f"The path never {'rises' if rising else 'falls'} to the limit."
                note += "" if direction else " If it started beyond it, give direction."
            elif found[0] == curve.origin:
                note = "It was at or beyond the limit by the first reading."
            times = np.exp(found) if log_time else found
            rows.append([times[0], 0.0 if found[1] == curve.origin else times[1], times[2], note])
        return with_method(
            self._by_unit(rows, ["estimate", "lower", "upper", "note"]), "inverted band", level
        )

    def _last_readings(self) -> pd.Series:
        return self.readings.groupby("unit", sort=False)["time"].max()

    def remaining_life(
        self, limit: float, *, direction: str | None = None, level: float = 0.95
    ) -> pd.DataFrame:
        """`time_to_limit`, counted from each unit's last reading; 0 if the limit is behind it."""
        table, times = (
            self.time_to_limit(limit, direction=direction, level=level),
            ["estimate", "lower", "upper"],
        )
        table[times] = table[times].sub(self._last_readings(), axis=0).clip(lower=0)
        table.loc[(table["estimate"] == 0) & (table["note"] == ""), "note"] = (
            "It has reached the limit."
        )
        return table

    def lives(self, limit: float, *, direction: str | None = None) -> LifeData:
        """The times to the limit, for `relia.fit`. A path that never gets there is a suspension."""
        times = self.time_to_limit(limit, direction=direction)["estimate"]
        reached = np.isfinite(times)
        return LifeData(times.where(reached, self._last_readings()).to_numpy(), reached.to_numpy())


def fit_wear(time: Any, value: Any, *, unit: Any = None, path: str = "linear") -> Wear:
    """Fit "linear", "quadratic", "exponential" or "power" paths, one for each `unit`.

    Errors are taken as independent and of one size: in the value for the first two paths, and in
    its logarithm for the others. A power path passes through (0, 0), so such readings add nothing.

    >>> wear = fit_wear([0, 100, 200, 300], [0.0, 1.1, 1.9, 3.0])
    >>> print(wear.time_to_limit(5)["estimate"].round().item())
    507.0
    """
    _, degree, log_time, log_value = PATHS[choice(path, PATHS, "path")]
    check_same_index(time, value, unit)
    t = durations(time, "time")
    y = column(value, "value", length=len(t))
    require(np.isfinite(y), value, "value", "fill it in or leave the row out")
    used = ~(log_time & (t == 0) & (y == 0))
    require(
        ~used | (t > 0) | (not log_time),
        value,
        "value",
        "a power path is 0 at time 0; give the change since new",
    )
    require(
        ~used | (y > 0) | (not log_value),
        value,
        "value",
        f"{path} paths stay above 0; use 'linear' or 'quadratic'",
    )
    readings = pd.DataFrame(
        {
            "unit": "all" if unit is None else labels(unit, "unit", length=len(t)),
            "time": t,
            "value": y,
        }
    )
    if readings.empty:
        raise DataError("time is empty: give the readings.")
    curves = {}
    for name, rows in readings.groupby("unit", sort=False).indices.items():
        x, seen = t[rows][used[rows]], y[rows][used[rows]]
        if len(set(x)) <= degree:
            raise FitError(
                f"Unit {name!r} has readings at {len(set(x))} usable times: "
                f"a {path} path needs {degree + 1}."
            )
        curves[name] = Curve(
            np.log(x) if log_time else x, np.log(seen) if log_value else seen, degree
        )
        if not curves[name].freedom:
            warn(
                f"Unit {name!r} has just enough readings to fix its path, and none to judge it by."
            )
    return Wear(path, readings, curves)
