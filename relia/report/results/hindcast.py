"""The report's check on itself: fit the first two thirds of a log, and forecast the rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relia.checks import Array
from relia.life.intervals.cutoffs import tails
from relia.life.result import Fit
from relia.maintenance.trials import replacements
from relia.repairable.power_law import fit_power_law
from relia.report.results.advice import FEWEST_FAILURES, practice_in
from relia.report.results.lifetimes import try_weibull
from relia.report.results.machines import judge_trend
from relia.report.results.parts import Part, parts_of_machines
from relia.report.results.samples import history_of, life_of

HELD_BACK = 1 / 3
TRIALS = 2000
PLAUSIBLE = 500  # distributions that stand for one fit, each with a trial at the least
FEWEST_EARLY = 8  # failures to forecast from
MOST_UNITS = 2000  # of a log of lives, that are followed
TOTAL, OTHERS = "All failures", "The rest"


@dataclass(frozen=True)
class Hindcast:
    """`table` has predicted, its bounds and actual, over the last `span`; the total comes last."""

    span: float
    model: str
    table: pd.DataFrame

    @property
    def held(self) -> bool:
        total = self.table.iloc[-1]
        return bool(total["predicted_lower"] <= total["actual"] <= total["predicted_upper"])


def _table(trials: dict[str, Array], actual: dict[str, int], level: float) -> pd.DataFrame:
    rows = [
        [np.median(counts), *np.quantile(counts, tails(level), method="inverted_cdf"), actual[name]]
        for name, counts in trials.items()
    ]
    columns = ["predicted", "predicted_lower", "predicted_upper", "actual"]
    return pd.DataFrame(rows, pd.Index(trials, name="part"), columns).round()


def _at_a_steady_rate(failures: int, time: float, ahead: float, rng: np.random.Generator) -> Array:
    """Poisson counts, at rates that the failures so far allow."""
    return rng.poisson(rng.gamma(failures + 0.5, size=TRIALS) * ahead / time).astype(float)


def _fit_of(lives: pd.DataFrame) -> Fit | None:
    fit = try_weibull(lives, life_of(lives, pooled=True))
    return None if isinstance(fit, str) or fit.life.failures < FEWEST_FAILURES else fit


def _by_its_life(part: Part, fit: Fit, span: float, rng: np.random.Generator) -> Array:
    practice, ages = practice_in(part.lives), np.minimum(part.ages, fit.dist.ppf(0.999))
    due = practice.usual_age if practice else np.inf
    counts = replacements(
        fit.plausible(PLAUSIBLE, 0), ages, span, due, rng, fewest_trials=PLAUSIBLE
    )
    return rng.choice(counts.failures, TRIALS)


def _early_part(log: pd.DataFrame, cuts: pd.Series) -> pd.DataFrame:
    """The failures up to each machine's cut, and a row that ends its history there."""
    failures = log.loc[
        log["failed"] & (log["age"] <= log["machine"].map(cuts)), ["machine", "age", "failed"]
    ]
    return pd.concat([failures, cuts.rename("age").reset_index().assign(failed=False)])


def of_machines(
    log: pd.DataFrame, changes: pd.DataFrame | None, new: pd.Index, level: float
) -> Hindcast | None:
    """All machines end at about one date, so each is cut the same time before its end."""
    ends, rng = log.groupby("machine")["age"].max(), np.random.default_rng(0)
    span = HELD_BACK * ends[ends > 0].median()
    cuts = (ends - span)[ends > 1.5 * span]
    timed = log[log["failed"] & (log["age"] > 0) & log["machine"].isin(cuts.index)]
    is_late = timed["age"] > timed["machine"].map(cuts)
    early, late = int((~is_late).sum()), int(is_late.sum())
    if early < FEWEST_EARLY:
        return None
    if judge_trend(before := _early_part(log, cuts))[2]:
        forecast = fit_power_law(*history_of(before)).forecast(span, level=level).iloc[0]
        table = _table({TOTAL: np.zeros(1)}, {TOTAL: late}, level)
        table.iloc[0, :3] = forecast.round().to_numpy()
        return Hindcast(span, "a trend", table)

    trials, actual = {}, {}
    if changes is not None:
        own = changes[changes["machine"].isin(cuts.index)]
        is_early = (own["age"] <= own["machine"].map(cuts)).to_numpy()
        later = own[~is_early & own["failed"]]
        later = later.drop_duplicates(["part", "machine", "age", "position"])["part"].value_counts()
        for part in parts_of_machines(own[is_early], cuts, new, most=10):
            if fit := _fit_of(part.lives):
                trials[part.name] = _by_its_life(part, fit, span, rng)
                actual[part.name] = int(later.get(part.name, 0))
        modelled = own.index[own["failed"] & own["part"].isin(trials)]
        is_late = is_late[~timed.index.isin(modelled)]
    model = "each part's life" if trials else "a steady rate"
    if len(is_late):
        trials[OTHERS] = _at_a_steady_rate(int((~is_late).sum()), cuts.sum(), span * len(cuts), rng)
        actual[OTHERS] = int(is_late.sum())
    total = {TOTAL: np.sum(list(trials.values()), axis=0)}
    shown = {**trials, **total} if len(trials) > 1 else total
    return Hindcast(span, model, _table(shown, {**actual, TOTAL: sum(actual.values())}, level))


def of_units(log: pd.DataFrame, level: float) -> Hindcast | None:
    """How many of the units that were in service at the cut went on to fail."""
    log = log[log["fitted_ago"].notna()]
    span = HELD_BACK * log["fitted_ago"].max()
    log = log.assign(at_cut=log["fitted_ago"] - span).query("at_cut > 0")
    is_open = log["time"] > log["at_cut"]
    fit = _fit_of(
        log.assign(time=np.fmin(log["time"], log["at_cut"]), failed=log["failed"] & ~is_open)
    )
    if fit is None or fit.life.failures < FEWEST_EARLY or not is_open.any():
        return None
    units = log[is_open].sample(min(is_open.sum(), MOST_UNITS), random_state=0)
    until = np.where(units["failed"], units["fitted_ago"], units["time"])  # or its planned removal
    with np.errstate(all="ignore"):
        dists = fit.plausible(TRIALS, 0)
        at_cut = dists.log_reliability(units["at_cut"].to_numpy()[:, None])
        at_end = dists.log_reliability(until[:, None])
        chances = np.nan_to_num(-np.expm1(at_end - at_cut), nan=1)
    counts = np.random.default_rng(0).binomial(units[["count"]].to_numpy(), chances.clip(0, 1))
    actual = {TOTAL: int(units["count"] @ units["failed"])}
    return Hindcast(span, "the units' life", _table({TOTAL: counts.sum(axis=0)}, actual, level))
