"""Writes the simulated logs in this folder. Needs openpyxl. No real machine is behind them."""

from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
TITLE = "SIMULATED DATA, made by simulate.py"
# Weibull shape, scale in hours, and mean repair hours.
CAUSES = {
    "Brakes": (3.0, 2400, 6),
    "Hydraulics": (1.0, 2600, 5),
    "Electrical": (0.8, 3500, 3),
    "Engine": (1.5, 7000, 30),
}


def write(name: str, table: pd.DataFrame, encoding: str = "utf-8", sep: str = ",") -> None:
    text = table.to_csv(
        index=False, sep=sep, decimal="," if sep == ";" else ".", lineterminator="\n"
    )
    (HERE / name).write_bytes(f'"{TITLE}"\n\n{text}'.encode(encoding))


def work_orders(rng: np.random.Generator) -> None:
    """Six trucks, long in service, for 2024 and 2025. A repair renews only the failed subsystem."""
    rows, start = [], pd.Timestamp("2024-01-01")
    for truck in range(1, 7):
        ages = [
            (age, cause)
            for cause, (shape, scale, _) in CAUSES.items()
            for age in np.cumsum(scale * rng.weibull(shape, 80)) - 20_000
        ]
        down = 0.0
        for age, cause in sorted(item for item in ages if item[0] > 0):
            failed, repair = (
                (start + pd.Timedelta(hours=age + down)).round("min"),
                rng.gamma(2, CAUSES[cause][2] / 2),
            )
            down += repair
            typed = rng.choice([cause, cause.lower(), f"{cause.upper()} "], p=[0.8, 0.1, 0.1])
            rows.append(
                (
                    f"T{truck}",
                    failed,
                    (failed + pd.Timedelta(hours=repair)).round("min"),
                    typed,
                    round(90 * repair),
                )
            )
    table = pd.DataFrame(rows, columns=["Truck", "Failure date", "Restored", "Cause", "Cost"])
    table = table[table["Failure date"] < "2026-01-01"].sample(frac=1, random_state=rng)
    with pd.ExcelWriter(HERE / "workorders.xlsx") as book:
        pd.concat(
            [table, pd.DataFrame({"Truck": ["Total"], "Cost": [table["Cost"].sum()]})]
        ).to_excel(book, sheet_name="Orders", index=False, startrow=2)
        book.sheets["Orders"]["A1"] = TITLE
        for column in "BC":
            book.sheets["Orders"].column_dimensions[column].width = 20


def main() -> None:
    rng = np.random.default_rng(2025)
    work_orders(rng)

    site = np.repeat(["Ćirikovac", "Drmno"], 18)
    wear, seal = (
        np.where(site == "Drmno", 3000, 4500) * rng.weibull(3.5, 36),
        rng.exponential(12_000, 36),
    )
    life, seen = np.minimum(wear, seal), rng.uniform(1500, 7000, 36)
    status = np.where(life <= seen, rng.choice(["Failed", "failed", "F"], 36), "running")
    mode = np.select([life > seen, wear < seal], ["", "Wear"], "Seal leak")
    lives = {
        "Site": site,
        "Life (h)": np.minimum(life, seen).round(1),
        "Status": status,
        "Failure mode": mode,
    }
    write("pump_lives.csv", pd.DataFrame(lives), "cp1250", ";")

    pits = {"North pit": (420, 9), "South pit": (510, 6), "Quarry": (700, 7)}
    teeth = {
        f"{pit} (h)": pd.Series((scale * rng.weibull(4, n)).round().astype(int), dtype=object)
        for pit, (scale, n) in pits.items()
    }
    write("teeth_by_pit.tsv", pd.DataFrame(teeth), "utf-16", "\t")

    fitted = pd.Timestamp("2023-01-01") + pd.to_timedelta(rng.integers(0, 900, 30), "D")
    removed = fitted + pd.to_timedelta((450 * rng.weibull(2.5, 30)).round(), "D")
    hoses = {
        "Installed": fitted.strftime("%d.%m.%Y"),
        "Removed": removed.where(removed < "2026-01-01").strftime("%d.%m.%Y"),
    }
    write(
        "hose_dates.csv",
        pd.DataFrame({"Hose": [f"H{i}" for i in range(101, 131)], **hoses}),
        "utf-8-sig",
        ";",
    )

    counts = np.bincount(np.minimum(2600 * rng.weibull(2, 120) // 500, 6).astype(int))
    write(
        "idler_inspections.csv",
        pd.DataFrame(
            {
                "From (h)": range(0, 3500, 500),
                "To (h)": [*range(500, 3500, 500), ""],
                "Number": counts,
            }
        ),
    )

    gaps = np.diff(
        1500 * np.cumsum(rng.exponential(size=40)) ** (1 / 2), prepend=0
    )  # a power law of shape 2
    crusher = {
        "TBF (h)": gaps.round(1),
        "TTR (h)": rng.gamma(2, 3, 40).round(1),
        "Cause": rng.choice(["Liner", "Bearing", "Drive"], 40, p=[0.5, 0.3, 0.2]),
    }
    write("crusher_failures.csv", pd.DataFrame(crusher))


if __name__ == "__main__":
    main()
