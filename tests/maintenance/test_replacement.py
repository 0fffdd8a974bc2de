"""Policies against scipy's quadrature and seeded simulations that share no code with relia."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

import relia


def lives(size, seed=0):
    return 1000 * np.random.default_rng(seed).weibull(2.5, size)


@pytest.mark.parametrize(
    "law",
    [
        stats.weibull_min(2.5, scale=1000),
        stats.gamma(4, scale=9),
        stats.lognorm(0.3),
        stats.weibull_min(3, 500, 100),
    ],
)
@pytest.mark.parametrize("failure_cost", [3, 200])
def test_age_replacement_matches_scipy(law, failure_cost):
    def rate(age):
        start = min(age, law.ppf(0))
        return (law.sf(age) + failure_cost * law.cdf(age)) / (
            start + integrate.quad(law.sf, start, age)[0]
        )

    best = optimize.minimize_scalar(rate, bounds=law.ppf([1e-9, 0.9]), options={"xatol": 1e-7})
    plan = relia.age_replacement(law, preventive_cost=1, failure_cost=failure_cost)
    assert (plan.age, plan.cost_rate) == approx((best.x, best.fun), rel=1e-5)
    assert plan.saving == approx(1 - best.fun * law.mean() / failure_cost, rel=1e-5)
    assert plan.cost_curve([law.median()]) == approx([rate(law.median())])


def test_age_and_availability_policies_match_a_simulation():
    life, dist = lives(400_000), relia.Weibull(2.5, 1000)
    plan = relia.age_replacement(dist, 1, 5)
    rates = [
        np.where(life < age, 5, 1).sum() / np.minimum(life, age).sum()
        for age in plan.age * np.array([0.8, 1, 1.2])
    ]
    assert rates[1] == approx(plan.cost_rate, rel=0.005) == min(rates)
    best = relia.age_for_availability(dist, 20, 200)
    up, down = np.minimum(life, best.age).sum(), np.where(life < best.age, 200, 20).sum()
    assert best.availability == approx(up / (up + down), abs=5e-4)
    assert best.availability_curve(best.age) == approx(best.availability)


def test_block_replacement_matches_a_simulation():
    failures, plan = (
        np.cumsum(lives((200_000, 6)), axis=1),
        relia.block_replacement(relia.Weibull(2.5, 1000), 1, 5),
    )
    rates = [
        (1 + 5 * (failures < age).sum(axis=1).mean()) / age
        for age in plan.age * np.array([0.8, 1, 1.2])
    ]
    assert rates[1] == approx(plan.cost_rate, rel=0.01) == min(rates)


@pytest.mark.parametrize("policy", [relia.age_replacement, relia.block_replacement])
@pytest.mark.parametrize(
    ("dist", "failure_cost", "why"),
    [
        (relia.Exponential(0.01), 100, "constant or falling"),
        (relia.Weibull(0.6, 100), 100, "constant or falling"),
        (relia.Weibull(3, 100), 1, "no greater cost"),
        (relia.Weibull(1.02, 100), 1.5, "too little"),
        (relia.Lognormal(0, 1.5), 3, "too little"),
    ],
)
def test_prevention_that_cannot_pay_says_why(policy, dist, failure_cost, why):
    plan = policy(dist, 1, failure_cost)
    assert (plan.age, plan.saving) == (np.inf, 0)
    assert plan.cost_rate == approx(failure_cost / dist.mean())
    assert why in repr(plan)


def test_erlang_blocks_pay_only_above_the_known_cost_ratio_of_four():
    assert relia.block_replacement(relia.Gamma(2, 1), 1, 3.9).age == np.inf
    assert relia.block_replacement(relia.Gamma(2, 1), 1, 4.2).age < np.inf


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_policies_do_not_depend_on_the_time_unit(unit):
    def answers(scale):
        fit = relia.fit(lives(10) * scale)
        plan = relia.age_replacement(fit, 1, 5)
        ages = [
            plan.age,
            *plan.age_interval,
            relia.block_replacement(fit, 1, 5).age,
            relia.age_for_reliability(fit, 0.9),
        ]
        return [
            *np.divide(ages, scale),
            plan.probability_pays,
            relia.spares(fit, 9000 * scale).coverage,
        ]

    assert answers(unit) == approx(answers(1), rel=1e-4)


def test_the_age_interval_covers_the_true_optimum():
    truth = relia.age_replacement(relia.Weibull(2.5, 1000), 1, 5).age
    intervals = [
        relia.age_replacement(relia.fit(t), 1, 5, resamples=300).age_interval
        for t in lives((150, 10))
    ]
    assert np.mean([low < truth < high for low, high in intervals]) == approx(0.95, abs=0.05)


def test_with_a_dear_failure_prevention_pays_when_the_shape_exceeds_one():
    fit = relia.fit([12, 30, 41, 66, 90, 104, 150, 171, 260, 330])
    level = relia.age_replacement(fit, 1, 1e4).probability_pays
    assert fit.interval(level, side="lower").loc["shape", "lower"] == approx(1, abs=0.03)


def test_mixtures_blocks_and_competing_risks_serve_as_lives():
    pair = relia.series([relia.Weibull(2, 100)] * 2)  # itself a Weibull, with scale 100 / √2
    same = relia.Mixture([relia.Weibull(2, 100 / np.sqrt(2))] * 2, [0.4, 0.6])
    expected = relia.age_replacement(relia.Weibull(2, 100 / np.sqrt(2)), 1, 5).age
    assert [relia.age_replacement(life, 1, 5).age for life in (pair, same)] == approx(
        [expected] * 2
    )
    plan = relia.age_replacement(
        relia.fit_competing_risks(lives(30), ["a", "b"] * 15), 1, 5, resamples=200
    )
    assert plan.age_interval[0] < plan.age < plan.age_interval[1]


@pytest.mark.parametrize("costs", [(-1, 5), (1, -5), (0, 5), (1, np.nan)])
def test_impossible_costs_are_refused(costs):
    with pytest.raises(relia.DataError, match="cost"):
        relia.age_replacement(relia.Weibull(2, 1), *costs)
