"""How often intervals cover the truth, and tests reject a true model. All data is simulated.

Lives come from numpy's generators, not from relia's. The first argument scales the repeats.
"""

import os
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from scipy import stats

import relia

SHAPE, B10 = 2.0, (-np.log(0.9)) ** 0.5
# (units, expected failures); equal numbers mean a complete sample.
DESIGNS = [(5, 5), (10, 10), (20, 20), (50, 50), (150, 150)]
DESIGNS += [(11, 10), (20, 10), (200, 10), (40, 20), (6, 5), (10, 5), (100, 5), (30, 3)]
TESTS = [
    ("weibull", "complete", 5),
    ("weibull", "complete", 10),
    ("weibull", "complete", 50),
    ("weibull", "complete", 1000),
    ("weibull", "stopped at a time", 30),
    ("weibull", "random suspensions", 30),
    ("lognormal", "complete", 10),
    ("gamma", "complete", 20),
]


def coverage(units: int, expected: int, repeats: int) -> str:
    rng = np.random.default_rng([units, expected])
    stop = np.inf if expected == units else (-np.log1p(-expected / units)) ** (1 / SHAPE)
    misses = []
    for life in rng.weibull(SHAPE, (repeats, units)):
        try:
            fit = relia.fit(relia.LifeData(np.minimum(life, stop), life <= stop))
        except relia.FitError:
            continue
        row = []
        for method in ("auto", "wald"):
            shape, b10 = (
                fit.interval(method=method).iloc[0],
                fit.quantile(0.1, method=method).iloc[0],
            )
            row += [[truth < b.lower, truth > b.upper] for b, truth in ((shape, SHAPE), (b10, B10))]
        misses.append(row)
    rates = 100 * np.mean(misses, axis=0)
    cells = [f"{100 - low - high:.1f} ({low:.1f})" for low, high in rates]
    design = "complete" if expected == units else f"{expected} expected"
    return f"| {units} | {design} | {' | '.join(cells)} | {100 - 100 * len(misses) / repeats:.1f} |"


def size(name: str, censoring: str, units: int, repeats: int) -> str:
    rng = np.random.default_rng([units, len(censoring), len(name)])
    rejected = []
    for seed in range(repeats):
        life = {"weibull": rng.weibull, "gamma": rng.standard_gamma}.get(name, rng.lognormal)(
            2, size=units
        )
        stops = {"complete": np.inf, "stopped at a time": 0.85}
        stop = stops.get(censoring, rng.uniform(0, 2.5, units))
        fit = relia.fit(relia.LifeData(np.minimum(life, stop), life <= stop), name)
        row = [
            fit.goodness_of_fit(test, resamples=399, rng=seed).pvalue <= 0.05
            for test in ("ad", "ks")
        ]
        rejected.append(
            [*row, censoring == "complete" and stats.kstest(life, fit.dist.cdf).pvalue < 0.05]
        )
    ad, ks, tabled = 100 * np.mean(rejected, axis=0)
    last = f"{tabled:.2f}" if censoring == "complete" else ""
    return f"| {name} | {censoring} | {units} | {ad:.1f} | {ks:.1f} | {last} |"


def chi_square_size(units: int, repeats: int) -> str:
    rng, rejected = np.random.default_rng(units), []
    for life in rng.weibull(SHAPE, (repeats, units)):
        start = np.floor(life / 0.25) * 0.25
        fit = relia.fit(relia.LifeData(start, upper=start + 0.25))
        rejected.append(fit.goodness_of_fit("chi2").pvalue < 0.05)
    return f"χ² on {units} grouped Weibull lives rejects {100 * np.mean(rejected):.1f} %"


def main() -> None:
    repeats = int(10_000 * float(sys.argv[1] if len(sys.argv) > 1 else 1))
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    quiet = {"initializer": warnings.simplefilter, "initargs": ("ignore",)}
    with ProcessPoolExecutor(mp_context=get_context("spawn"), **quiet) as pool:
        covered = [pool.submit(coverage, *design, repeats) for design in DESIGNS]
        sizes = [pool.submit(size, *test, repeats) for test in TESTS]
        grouped = [pool.submit(chi_square_size, units, repeats) for units in (60, 200)]
        print(
            f"{repeats:,} samples a row. Coverage in %, and in brackets the lower bound's misses.\n"
        )
        print("| Units | Failures | Shape | B10 | Shape, Wald | B10, Wald | Refused |")
        print("| ---: | --- " + "| ---: " * 5 + "|")
        for job in covered:
            print(job.result(), flush=True)
        print("\n| Family | Data | Units | Anderson-Darling | K-S | K-S by the table |")
        print("| --- | --- " + "| ---: " * 4 + "|")
        for job in sizes:
            print(job.result(), flush=True)
        print("", *(job.result() for job in grouped), sep="\n")


if __name__ == "__main__":
    main()
