"""The advice for all the parts of a log, ranked by what is at stake."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from relia.errors import DataError, FitError
from relia.life.competing import fit_competing_risks
from relia.life.result import Fit
from relia.logs.tidy import UNKNOWN
from relia.maintenance.replacement import Replacement, age_replacement
from relia.report.request import Request
from relia.report.results.advice import REPLACE, TOO_LITTLE, Advice, advise, practice_in, with_stock
from relia.report.results.effects import FACTORS, Effect, effects_on, tested
from relia.report.results.follow_ups import without_follow_ups
from relia.report.results.lifetimes import FEWEST_FAILURES, Lifetime, try_weibull
from relia.report.results.parts import (
    ALL_UNITS,
    WHOLE_MACHINE,
    Part,
    as_part,
    changes_of,
    parts_of_machines,
    parts_of_units,
    with_conditions,
)
from relia.report.results.samples import life_of

MOST_PARTS, MOST_MODES = 20, 6


@dataclass(frozen=True)
class Plans:
    """`changes` has each part that was changed, if the log is a history that names them."""

    advice: tuple[Advice, ...]
    tests: pd.DataFrame
    changes: pd.DataFrame | None = None
    named_by: str | None = None  # "part" or "cause"
    are_new: bool = False


def _level(part: Part, effect: Effect, level: object) -> Part:
    """The lives of one group. A value of a condition has none of its own."""
    if effect.name not in FACTORS:
        return as_part(f"{effect.name} {level:g}", part.lives[:0])
    own = as_part(str(level), part.lives[part.lives[effect.name] == level])
    if part.owners is None:
        return own
    is_there = pd.Index(part.owners).isin(own.lives["machine"])
    return replace(own, ages=part.ages[is_there], positions=part.positions)


def _advice(
    part: Part,
    tests: pd.DataFrame,
    request: Request,
    model: Fit | None = None,
    plan: Replacement | None = None,
) -> Advice:
    weibull = try_weibull(part.lives, life_of(part.lives, pooled=True))
    if isinstance(weibull, str):
        return with_stock(Advice(part, TOO_LITTLE, practice=practice_in(part.lives)), request)
    advice = with_stock(advise(part, weibull, request, part.name, model=model, plan=plan), request)
    effects = effects_on(part, tests, request.level)
    if not effects:
        return advice
    each = [
        advise(_level(part, effects[0], level), fit, request, part.name)
        for level, fit in effects[0].fits.items()
    ]
    if effects[0].name in FACTORS and len(part.ages):  # each has its share of the positions
        each = [with_stock(one, request, len(one.part.ages) / len(part.ages)) for one in each]
    elif effects[0].name in FACTORS:
        each = [with_stock(one, request) for one in each]
    return replace(advice, effects=tuple(effects), each=tuple(each))


def as_listed(advice: tuple[Advice, ...]) -> tuple[Advice, ...]:
    """Where units of one kind differ by group, the groups stand in for them."""
    is_by_group = len(advice) == 1 and advice[0].each and advice[0].effects[0].name == "group"
    return advice[0].each if is_by_group and advice[0].part.name == ALL_UNITS else advice


def _ranked(advice: list[Advice]) -> tuple[Advice, ...]:
    def stake(one: Advice) -> tuple[float, ...]:
        return one.at_stake, one.action == REPLACE, one.part.downtime, one.part.failures

    return tuple(sorted(advice, key=stake, reverse=True))


def new_machines(log: pd.DataFrame, request: Request) -> pd.Index:
    is_new = log["from_new"].eq(True) if "from_new" in log else pd.Series(False, log.index)
    return pd.Index(log["machine"][is_new | request.new].unique())


def plans_for_machines(
    log: pd.DataFrame, request: Request, gaps: Lifetime | None, *, has_trend: bool = False
) -> Plans:
    named_by = "part" if "part" in log else "cause"
    changes, new = changes_of(log, log[named_by]), new_machines(log, request)
    request.check_names(set(changes["part"]) or {WHOLE_MACHINE})
    if changes.empty:
        # Gaps that mix many parts look random. Gaps that show wear are of one thing.
        is_one_part = gaps is not None and gaps.shape["lower"] > 1
        parts = [_whole_machine(log)] if is_one_part else []
    else:
        parts = parts_of_machines(changes, log.groupby("machine")["age"].max(), new, MOST_PARTS)
        parts = list(map(without_follow_ups, parts))
        parts = [replace(part, lives=with_conditions(part.lives, log)) for part in parts]
    tests = tested(parts)
    found = [_advice(part, tests, request) for part in parts]
    if has_trend and not any(one.action == REPLACE for one in found):  # wear may explain a trend
        found = [replace(one, action=TOO_LITTLE, stock=None, drifts=True) for one in found]
    advice = _ranked(found)
    return (
        Plans(advice, tests)
        if changes.empty
        else Plans(advice, tests, changes, named_by, len(new) > 0)
    )


def _whole_machine(log: pd.DataFrame) -> Part:
    last = log.groupby("machine").tail(1)
    ages = np.where(last["failed"], 0, last["time"])
    return replace(as_part(WHOLE_MACHINE, log.assign(planned=0)), ages=ages)


def plan_by_mode(log: pd.DataFrame, request: Request) -> Replacement:
    """One age for the unit, where what a failure costs depends on its mode."""
    log = log[log["time"].notna() & (log["count"] > 0)]
    modes = log["cause"].fillna(UNKNOWN)
    failures = log["count"][log["failed"]].groupby(modes).sum()
    costs = {mode: cost for mode in failures.index if (cost := request.cost_of(mode))}
    if missing := [mode for mode in failures.index if mode not in costs]:
        raise DataError(
            f"costs has none for {missing[0]!r}, and one plan must weigh every mode: add it, or "
            "give preventive_cost and failure_cost for the rest."
        )
    families = {
        mode: "weibull" if count >= FEWEST_FAILURES else "exponential"
        for mode, count in failures.items()
    }
    life = life_of(log)
    if life is None or life.has_intervals:
        raise DataError("Costs by mode need exact failure times: give one pair of costs for all.")
    risks = fit_competing_risks(life, modes.to_numpy(), families)
    planned = max(cost.planned for cost in costs.values())  # one planned change renews them all
    return age_replacement(
        risks, planned, {mode: cost.failure for mode, cost in costs.items()}, level=request.level
    )


def plans_for_units(log: pd.DataFrame, request: Request, lifetime: Lifetime | None) -> Plans:
    parts = parts_of_units(log, MOST_PARTS)
    tests = tested(parts)
    if parts[0].name != ALL_UNITS:
        request.check_names(set(log["part"].dropna()))
        return Plans(
            _ranked([_advice(part, tests, request) for part in parts]), tests, named_by="part"
        )
    request.check_names({*log["cause"].dropna(), ALL_UNITS})
    is_by_mode = bool(request.costs) and request.cost_of(ALL_UNITS) is request.cost
    plan = None
    if lifetime and is_by_mode:
        plan = plan_by_mode(log, request)
    elif (
        lifetime
        and request.cost
        and not request.costs
        and not request.dist
        and 1 < log["cause"].nunique() <= MOST_MODES
    ):
        with suppress(DataError, FitError):  # one curve through unlike modes would blur their wear
            plan = plan_by_mode(log, request)
    advice = _advice(parts[0], tests, request, lifetime.fit if lifetime else None, plan)
    return Plans((advice,), tests)
