"""Data for which no finite estimate exists, with the cause and what to do instead."""

from typing import Any

from relia.errors import FitError
from relia.life.data import LifeData
from relia.life.families import Family
from relia.life.likelihood import Rows
from relia.life.weibull import TIED

GIVE_SHAPE = "assume a shape from experience: relia.fit(life, 'weibull', shape=2)"


def has_spread(rows: Rows) -> Any:
    """Whether some unit is known to have outlived some failure."""
    return rows.time.max(axis=-1) > rows.latest.min(axis=-1) * (1 + TIED)


def check_estimable(family: Family, life: LifeData, rows: Rows) -> None:
    """Raise a FitError if the likelihood is known to have no maximum."""
    given_shape = hasattr(family, "shape")
    if not life.failures and not (given_shape and len(rows.time)):
        raise FitError(
            "There are no failures, so life has no finite estimate. For a lower bound from the "
            f"time run so far, {GIVE_SHAPE} (shape=1 is a constant rate)."
        )
    at_zero = life.failed & (life.time == 0) & ~(life.upper > 0) & (life.count > 0)
    if at_zero.any() and family.log_time and family.name != "exponential":
        raise FitError(
            f"Row {at_zero.argmax()} (counting from 0) failed at exactly 0, where the "
            f"{family.name} density is 0 or unbounded. If it failed before the first reading, "
            "give that reading as its upper; if it never worked, leave it out."
        )
    if not (rows.time > (0 if rows.entry is None else rows.entry)).any():
        raise FitError(
            "No unit is known to have run for any time, so the likelihood has no maximum. "
            "Add the units that were found still running, or earlier inspections."
        )
    if family.size > 1 and not has_spread(rows):
        raise FitError(
            "No unit is known to have outlived a failure: all failures can be at one time, "
            f"{rows.latest.min():g}, and nothing survived longer. The likelihood then has no "
            "finite maximum, rising as the spread shrinks to 0. Collect more lives, "
            f"or {GIVE_SHAPE}."
        )


def no_maximum(family: Family, rows: Rows) -> FitError:
    """The error for a climb that ran off to a limit of the family."""
    if rows.covariates is not None:
        cause = (
            "a covariate separates the failures from the survivors, or fits the lives exactly. "
            "Merge groups that have no failures, or drop a covariate"
        )
    elif family.name == "truncated_normal":
        cause = "the lives scatter as widely as an exponential's. Fit 'exponential' or 'weibull'"
    else:
        cause = (
            "the data does not pin the spread down, as when every unit entered late or was "
            f"inspected once. Fit 'exponential', or {GIVE_SHAPE}"
        )
    return FitError(f"The {family.name} likelihood has no finite maximum: {cause}.")
