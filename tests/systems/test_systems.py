"""Against closed forms and seeded simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import relia


def test_nested_blocks_match_a_simulation():
    rng, n = np.random.default_rng(0), 200_000
    pumps = np.sort(
        [100 * rng.weibull(2, n), rng.gamma(3, 30, n), rng.exponential(150, n)], axis=0
    )[1]
    life = np.minimum(pumps, (200 * rng.weibull(0.8, (2, n))).max(axis=0))
    system = relia.series(
        pumps=relia.k_out_of_n(
            2, relia.Weibull(2, 100), stats.gamma(3, scale=30), relia.Exponential(1 / 150)
        ),
        valves=relia.parallel([relia.Weibull(0.8, 200)] * 2),
    )
    assert system.mean() == approx(life.mean(), rel=0.005)
    assert system.ppf([0.1, 0.9]) == approx(np.quantile(life, [0.1, 0.9]), rel=0.01)
    assert system.pdf(70) == approx(((life > 68) & (life < 72)).mean() / 4, rel=0.04)


@pytest.mark.parametrize("rate", [1e-12, 1, 1e9])
def test_k_out_of_n_exponentials_have_the_closed_form_in_any_unit(rate):
    system = relia.k_out_of_n(2, [relia.Exponential(rate)] * 4)
    assert system.mean() * rate == approx(1 / 4 + 1 / 3 + 1 / 2)
    assert system.cdf(1e-6 / rate) == approx(4e-18, rel=1e-4, abs=0)
    assert system.hazard(50 / rate) / rate == approx(2)


def test_importance_has_the_closed_form():
    a, b, c = (relia.Exponential(-np.log(r)) for r in (0.9, 0.8, 0.7))
    table = relia.series(a=a, pair=relia.parallel(b=b, c=c)).importance(1)
    assert table["birnbaum"].to_dict() == approx({"a": 0.94, "pair / b": 0.27, "pair / c": 0.18})
    assert table["criticality"].iloc[0] == approx(0.094 / 0.154)


def test_two_state_availability_has_the_closed_form():
    model, t = (
        relia.MarkovModel({("up", "down"): 0.01, ("down", "up"): 0.2}),
        np.array([0, 3, 50, 1e15]),
    )
    assert model.probabilities(t)["up"].to_numpy() == approx(
        (0.2 + 0.01 * np.exp(-0.21 * t)) / 0.21
    )
    assert model.probabilities(0, start="down")["down"].item() == 1
    assert model.mean_time_to_failure("down") == approx(100)


@pytest.mark.parametrize("fail", [0.1, 1e-10])
def test_a_repaired_pair_has_the_closed_form_however_stiff(fail):
    model = relia.MarkovModel({(2, 1): 2 * fail, (1, 2): 1, (1, 0): fail, (0, 1): 1})
    assert model.mean_time_to_failure(0) == approx((3 * fail + 1) / (2 * fail**2))
    down = 2 * fail**2 / (1 + 2 * fail + 2 * fail**2)
    assert model.steady_state().loc[0, "probability"] == approx(down, abs=0, rel=1e-9)


def test_two_dead_ends_have_no_single_steady_state():
    model = relia.MarkovModel({("up", "worn"): 1, ("up", "lost"): 3})
    with pytest.raises(relia.DataError, match="no single steady state"):
        model.steady_state()
    assert model.mean_time_to_failure("worn") == np.inf
    assert model.mean_time_to_failure(["worn", "lost"]) == approx(0.25)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: relia.MarkovModel({("a", "b"): -1}),
        lambda: relia.MarkovModel({("a", "a"): 1}),
        lambda: relia.MarkovModel({("a", "b"): 1}).mean_time_to_failure("c"),
        lambda: relia.k_out_of_n(3, [relia.Exponential(1)] * 2),
        lambda: relia.series(),
        lambda: relia.series(0.9, 0.8),
    ],
)
def test_mistakes_are_refused(mistake):
    with pytest.raises(relia.DataError):
        mistake()
