"""Guards that several functions share."""

import pandas as pd
import pytest

import relia


@pytest.mark.parametrize(
    "call",
    [
        relia.fit_competing_risks,
        relia.fit_regression,
        lambda times, names: relia.serial_correlation(times, system=names),
        lambda times, names: relia.trend_test(times, 200, names),
        lambda times, names: relia.pareto(names, weights=times),
    ],
)
def test_columns_in_different_orders_are_not_paired(call):
    times, names = pd.Series([10.0, 25, 40, 70, 90, 130]), pd.Series([0, 0, 0, 1, 1, 1])
    with pytest.raises(relia.DataError, match="different orders"):
        call(times, names[::-1])
