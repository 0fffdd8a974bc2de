"""Intervals against closed forms, scipy's optimisers, lifelines and seeded simulation."""

import lifelines
import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import optimize, stats

import relia
from relia import LifeData

T = np.array([812.0, 1082, 1102, 1297, 1356, 1382, 1437, 1521, 1688, 1820])  # the Drmno rollers
CENSORED = LifeData(T, [1, 1, 0, 1, 1, 0, 1, 1, 0, 0])
TAILS = np.array([0.025, 0.975])


def bounds(table, row=0):
    return table[["lower", "upper"]].iloc[row].to_numpy()


def test_normal_pivots_are_students_t_chi_square_and_the_noncentral_t():
    fit, s = relia.fit(T, "normal"), T.std(ddof=1)
    assert fit.interval().attrs["method"] == "pivotal"
    assert "95 % pivotal" in repr(fit.interval())
    assert bounds(fit.interval()) == approx(
        stats.t.ppf(TAILS, 9, T.mean(), stats.sem(T)), rel=0.005
    )
    assert bounds(fit.interval(), 1) == approx(s * np.sqrt(9 / stats.chi2.isf(TAILS, 9)), rel=0.015)
    k = stats.nct.isf(TAILS, 9, stats.norm.ppf(0.9) * np.sqrt(10)) / np.sqrt(10)
    assert bounds(fit.quantile(0.1)) == approx(T.mean() - k * s, rel=0.02)


def test_the_adjusted_ratio_is_exact_for_a_normal_mean_and_a_lognormal_slope():
    table = relia.fit(T, "normal").interval(method="adjusted")
    assert bounds(table) == approx(stats.t.ppf(TAILS, 9, T.mean(), stats.sem(T)), rel=1e-5)
    x = np.array([3.0, 1, 4, 1, 5, 9, 2, 6, 5, 3])
    theirs, ours = (
        sm.OLS(np.log(T), sm.add_constant(x)).fit(),
        relia.fit_regression(T, {"x": x}, "lognormal"),
    )
    assert bounds(ours.interval(), 1) == approx(theirs.conf_int()[1], rel=1e-4)
    assert bounds(ours.interval(method="pivotal", resamples=5000), 1) == approx(
        theirs.conf_int()[1], abs=0.006
    )
    assert ours.coefficients().loc["x", "pvalue"] == approx(theirs.pvalues[1])


def test_exponential_intervals_are_chi_square():
    exact = relia.fit(T, "exponential").mean_life()
    assert bounds(exact) == approx(2 * T.sum() / stats.chi2.isf(TAILS, 20))
    stopped = relia.fit(CENSORED, "exponential").mean_life()
    assert bounds(stopped) == approx(2 * T.sum() / stats.chi2.isf(TAILS, [14, 12]))


def test_wald_matches_lifelines():
    theirs = lifelines.WeibullFitter().fit(T, CENSORED.failed).summary.loc["rho_"]
    expected = theirs["coef"] * np.exp(stats.norm.ppf(TAILS) * theirs["se(coef)"] / theirs["coef"])
    assert bounds(relia.fit(CENSORED).interval(method="wald")) == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("name", "law"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)])
@pytest.mark.parametrize("question", ["b10", "reliability", "mean"])
def test_likelihood_bounds_lie_on_scipys_profile(name, law, question):
    fit = relia.fit(CENSORED, name)
    table, scale_at = {
        "b10": (fit.quantile(0.1, method="likelihood"), lambda v, a: v / law.ppf(0.1, a)),
        "reliability": (
            fit.reliability(1000, method="likelihood"),
            lambda v, a: 1000 / law.isf(v, a),
        ),
        "mean": (fit.mean_life(method="likelihood"), lambda v, a: v / law.mean(a)),
    }[question]

    def loss(shape, value):
        scale = scale_at(value, shape)
        return -np.where(
            CENSORED.failed, law.logpdf(T, shape, 0, scale), law.logsf(T, shape, 0, scale)
        ).sum()

    for value in bounds(table):
        least = optimize.minimize_scalar(loss, bounds=(0.5, 60), args=(value,)).fun
        assert 2 * (fit.loglik + least) == approx(stats.chi2.ppf(0.95, 1), rel=1e-3)


@pytest.mark.parametrize("estimator", ["mle", "rry"])
@pytest.mark.parametrize(("n", "r"), [(5, 5), (40, 4)])
def test_default_intervals_cover_in_tiny_samples(estimator, n, r):
    covered = []
    for life in np.sort(np.random.default_rng(n).weibull(2, (400, n))):
        fit = relia.fit(LifeData(np.minimum(life, life[r - 1]), np.arange(n) < r), method=estimator)
        low, high = bounds(fit.quantile(0.1, resamples=4000))
        covered.append(low < (-np.log(0.9)) ** 0.5 < high)
    assert np.mean(covered) == approx(0.95, abs=0.033)  # three standard errors


@pytest.mark.parametrize("kind", ["censored", "late entry", "intervals"])
@pytest.mark.parametrize("name", ["weibull", "gamma"])
def test_the_bootstrap_nears_the_likelihood_in_a_larger_sample(kind, name):
    rng = np.random.default_rng(0)
    t, stop = rng.weibull(2, 150), rng.uniform(0.3, 2, 150)
    life = {
        "censored": LifeData(np.minimum(t, stop), t <= stop),
        "late entry": LifeData(t, entry=np.where(t > stop / 3, stop / 3, 0)),
        "intervals": LifeData(np.floor(4 * t) / 4, upper=np.floor(4 * t + 1) / 4),
    }[kind]
    fit = relia.fit(life, name)
    by_likelihood = bounds(fit.interval(method="likelihood"))
    assert bounds(fit.interval(method="bootstrap", resamples=400)) == approx(
        by_likelihood, abs=0.15 * np.ptp(by_likelihood)
    )


def test_remaining_life_of_an_exponential_does_not_depend_on_age():
    fit = relia.fit(T, "exponential")
    assert fit.mean_life(age=900).to_numpy() == approx(fit.mean_life().to_numpy())
    assert fit.quantile(0.1, age=900).to_numpy() == approx(fit.quantile(0.1).to_numpy())
    assert fit.reliability(50, age=900).to_numpy() == approx(fit.reliability(50).to_numpy())


def test_a_threshold_that_may_be_lower_leaves_early_reliability_uncertain():
    fit = relia.fit(50 + 100 * np.random.default_rng(1).weibull(2, 40), "weibull3")
    just_before = 0.98 * fit.params["location"]
    assert (
        fit.reliability(just_before)["estimate"].item()
        == 1
        > fit.reliability(just_before)["lower"].item()
    )
    earliest_b10 = bounds(fit.quantile(0.1))[0]
    assert fit.reliability(earliest_b10)["lower"].item() == approx(0.9, abs=0.003)


def test_bounds_that_the_data_leaves_open_are_infinite():
    assert (
        relia.fit([20, 35, 60, 110, 190], "truncated_normal").interval().loc["sigma", "upper"]
        == np.inf
    )
    assert (
        relia.fit(LifeData([1, 5, 9, 30, 31], [1, 1, 1, 1, 0]), "loglogistic")
        .mean_life()["upper"]
        .item()
        == np.inf
    )


def test_a_seed_fixes_the_answer():
    first, again, other = (
        relia.fit(CENSORED).interval(method="bootstrap", rng=seed) for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: relia.fit(CENSORED).interval(method="pivotal"),
        lambda: relia.fit(T, method="rry").interval(method="wald"),
        lambda: relia.fit(T).interval(level=95),
        lambda: relia.fit(T).quantile(10),
        lambda: relia.fit(T).reliability(-1),
        lambda: relia.fit(T).interval(resamples=3),
        lambda: relia.fit(T, "gamma", method="rry"),
        lambda: relia.fit(T, "lognormal", shape=2),
        lambda: relia.fit(T, "weibul"),
    ],
)
def test_what_does_not_apply_is_refused(mistake):
    with pytest.raises(relia.DataError):
        mistake()
