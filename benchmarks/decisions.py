"""Time one call of each decision tool at a usual size. All data is simulated."""

import timeit

import numpy as np

import relia
from relia.life.simulation import standard_refits

rng = np.random.default_rng(0)
lives, stop = 1000 * rng.weibull(2.5, 30), rng.uniform(500, 2500, 30)
censored = relia.LifeData(np.minimum(lives, stop), lives <= stop)
rising, falling = relia.Weibull(2.5, 1000), relia.Weibull(0.5, 1000)
system = relia.series(rising, relia.k_out_of_n(2, [rising, falling, relia.Gamma(3, 400)]))
ring = relia.MarkovModel({(i, (i + 1) % 20): 1 + i for i in range(20)})
fleet = np.cumsum(rng.exponential(100, (20, 25)), axis=1).ravel(), None, np.repeat(range(20), 25)
ages = np.tile(np.arange(1, 16), 20)
readings = ages * np.repeat(rng.uniform(1, 2, 20), 15) + rng.normal(0, 0.3, 300)
units = np.repeat(range(20), 15)

PLAIN = {
    "Trend test, 500 failures": lambda: relia.trend_test(*fleet, method="lewis_robinson"),
    "Mean cumulative function": lambda: relia.mean_cumulative_function(*fleet),
    "Markov model, 20 states at 100 times": lambda: ring.probabilities(np.arange(100)),
    "Mean life of nested blocks": system.mean,
    "Age replacement": lambda: relia.age_replacement(rising, 1, 5),
    "Age replacement of nested blocks": lambda: relia.age_replacement(system, 1, 5),
    "Block replacement": lambda: relia.block_replacement(rising, 1, 5),
    "Renewal function, rising hazard": lambda: relia.renewal_function(rising, [10, 1e4, 1e8]),
    "Renewal function, falling hazard": lambda: relia.renewal_function(falling, [10, 1e4, 1e8]),
    "Spares, 100 units for 10 lives": lambda: relia.spares(rising, 8760, units=100),
    "Wear, 20 units": lambda: relia.fit_wear(ages, readings, unit=units).remaining_life(40),
}
UNCERTAIN = {
    "Power law with intervals": lambda: relia.fit_power_law(*fleet).interval(),
    "Power law with a forecast": lambda: relia.fit_power_law(*fleet).forecast(1000),
    "Age replacement from 10 lives": lambda: relia.age_replacement(relia.fit(lives[:10]), 1, 5),
    "The same from 30 censored": lambda: relia.age_replacement(relia.fit(censored), 1, 5),
    "The same with a gamma fit": lambda: relia.age_replacement(relia.fit(censored, "gamma"), 1, 5),
}

if __name__ == "__main__":
    print("| Call | Milliseconds | Share of its budget |\n| --- | ---: | ---: |")
    for calls, budget in ((PLAIN, 0.2), (UNCERTAIN, 2)):
        for name, call in calls.items():
            seconds = min(timeit.repeat(call, standard_refits.cache_clear, number=1, repeat=3))
            print(f"| {name} | {1000 * seconds:.0f} | {seconds / budget:.0%} of {budget} s |")
