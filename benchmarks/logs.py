"""Time `relia analyze --out` on simulated logs of growing size, start-up included. Needs Unix.

Given the folder of another checkout, such as a release, it runs the two in turn and compares them.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).resolve().parents[1]
REPEATS = 3
CAUSES = ["Brakes", "Engine", "Tyres", "Hydraulics", "Electrical", "Frame", "Steering", "Gear box"]


def work_orders(rows: int, rng: np.random.Generator) -> pd.DataFrame:
    machine = np.arange(rows) // 50
    repair = rng.gamma(2, 3, rows)
    restored = pd.Series(500 * rng.weibull(1.2, rows) + repair).groupby(machine).cumsum()
    dates = {
        name: (pd.Timestamp("2020-01-01") + pd.to_timedelta(hours, "h")).dt.strftime(
            "%d.%m.%Y %H:%M"
        )
        for name, hours in (("Failure date", restored - repair), ("Restored", restored))
    }
    return pd.DataFrame({"Machine": machine, **dates, "Cause": rng.choice(CAUSES, rows)}).sample(
        frac=1, random_state=rng
    )


def lives(rows: int, rng: np.random.Generator) -> pd.DataFrame:
    life, stop = 1000 * rng.weibull(2, rows) + 1, rng.uniform(100, 2500, rows)
    labels = {"Site": rng.choice(list("ABCDE"), rows), "Mode": rng.choice(CAUSES, rows)}
    return pd.DataFrame(
        {
            "Hours": np.minimum(life, stop).round(2),
            "Status": np.where(life < stop, "F", "S"),
            **labels,
        }
    )


def run(path: Path, checkout: Path) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    costs = ["--preventive-cost", "1", "--failure-cost", "5", "--horizon", "8760"]
    command = [
        sys.executable,
        "-m",
        "relia.cli",
        "analyze",
        str(path),
        "--out",
        f"{path}.html",
        *costs,
    ]
    began = time.perf_counter()
    child = subprocess.Popen(
        command, cwd=checkout, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"relia analyze failed on {path.name}")
    return time.perf_counter() - began, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def write(path: Path, make: Callable[..., pd.DataFrame], rows: int) -> None:
    table = make(rows, np.random.default_rng(rows))
    (table.to_csv if path.suffix == ".csv" else table.to_excel)(path, index=False)


def figures(path: Path, other: Path | None) -> str:
    """The best of a few runs; and its time over that of the other checkout."""
    checkouts = [HERE, other] if other else [HERE]
    runs = [[run(path, checkout) for checkout in checkouts] for _ in range(REPEATS)]
    best = np.min(runs, axis=0)
    seconds, memory = best[0]
    ratio = f"{seconds / best[1, 0]:.2f}" if other else ""
    return f"{seconds:.1f} | {memory:,.0f} | {ratio}"


def main(other: Path | None) -> None:
    print("| Log | Rows | Seconds | Peak MB | Over the other's time |")
    print("| --- | ---: | ---: | ---: | ---: |")
    cases = [
        (make, "csv", rows) for make in (work_orders, lives) for rows in (1000, 100_000, 1_000_000)
    ]
    # Another process makes the logs, as a child's peak memory starts from its parent's.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as maker:
        for make, ending, rows in [*cases, (work_orders, "xlsx", 100_000)]:
            path = Path(folder) / f"{make.__name__}.{ending}"
            maker.submit(write, path, make, rows).result()
            print(f"| {path.name} | {rows:,} | {figures(path, other)} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else None)
