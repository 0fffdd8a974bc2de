"""Wear paths against closed forms and statsmodels. The readings are simulated."""

import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx

import relia

T = np.arange(1.0, 13)
NOISE = np.random.default_rng(0).normal(0, 0.1, 12)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
@pytest.mark.parametrize(
    ("path", "formula"),
    [
        ("linear", lambda t: 2 + 0.5 * t),
        ("linear", lambda t: 2 - 0.5 * t),
        ("quadratic", lambda t: 0.95 - 0.001 * t - 0.0004 * t**2),
        ("quadratic", lambda t: 1 + t),
        ("exponential", lambda t: 3 * np.exp(-0.1 * t)),
        ("power", lambda t: 3 * t**0.5),
    ],
)
def test_an_exact_path_reaches_its_limit_on_time(path, formula, unit):
    wear = relia.fit_wear(T * unit, formula(T), path=path)
    assert (wear.time_to_limit(formula(20)).iloc[0, :3] / unit).tolist() == approx(
        [20] * 3, rel=1e-5
    )
    assert wear.remaining_life(formula(20))["estimate"].item() / unit == approx(8)


@pytest.mark.parametrize("degree", [1, 2])
def test_the_interval_is_where_statsmodels_band_meets_the_limit(degree):
    values = 1 + 0.3 * T + 0.02 * (degree - 1) * T**2 + NOISE
    wear = relia.fit_wear(T, values, path=["linear", "quadratic"][degree - 1])
    theirs = sm.OLS(values, np.vander(T, degree + 1, increasing=True)).fit()
    assert wear.params.iloc[0].tolist() == approx([*theirs.params, np.sqrt(theirs.scale)])
    times = wear.time_to_limit(9).iloc[0, :3].to_numpy(float)
    band = theirs.get_prediction(np.vander(times, degree + 1, increasing=True)).summary_frame()
    assert [band["mean"][0], band["mean_ci_upper"][1], band["mean_ci_lower"][2]] == approx([9] * 3)
    assert wear.predict(times)["lower"].tolist() == approx(band["mean_ci_lower"].tolist())


def test_a_path_that_never_reaches_the_limit_says_so():
    wear = relia.fit_wear(
        np.r_[T, T], np.r_[T, 5 - T / 9] + np.r_[NOISE, NOISE], unit=["a"] * 12 + ["b"] * 12
    )
    table = wear.remaining_life(20)
    assert table.loc["b", "estimate"] == np.inf
    assert "never" in table.loc["b", "note"]
    assert wear.lives(20).failed.tolist() == [True, False]
    assert (
        relia.fit_wear(T, 10 * T - T**2, path="quadratic").time_to_limit(26)["estimate"].item()
        == np.inf
    )


def test_a_unit_past_its_limit_has_no_life_left():
    wear = relia.fit_wear(T, 10 + T + NOISE)
    assert wear.remaining_life(15).iloc[0, :3].tolist() == [0, 0, 0]
    assert "first reading" in wear.remaining_life(5, direction="rising")["note"].item()


def test_an_uncertain_slope_leaves_the_upper_bound_open():
    values = 0.05 * T + 0.3 * (-1) ** (T + 1)
    assert sm.OLS(values, sm.add_constant(T)).fit().pvalues[1] > 0.05
    row = relia.fit_wear(T, values).time_to_limit(5).iloc[0]
    assert row["lower"] < row["estimate"] < row["upper"] == np.inf


@pytest.mark.parametrize(
    ("time", "value", "path", "message"),
    [
        ([1, 2, 3], [1, np.nan, 3], "linear", "row 1"),
        ([1, 2, 3], [1, -2, 3], "exponential", "row 1"),
        ([0, 2, 3], [1, 2, 3], "power", "row 0"),
        ([1, 1, 2], [1, 2, 3], "quadratic", "needs 3"),
    ],
)
def test_mistakes_are_explained(time, value, path, message):
    with pytest.raises(ValueError, match=message):
        relia.fit_wear(time, value, path=path)
