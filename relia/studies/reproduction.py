"""``relia reproduce``: run every paper's notebook, and write the ledger and the pages."""

import os
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import pandas as pd

from relia.errors import DataError
from relia.studies import pages
from relia.studies.execution import execute, ledger_of, read
from relia.studies.ledger import VERDICTS
from relia.studies.paths import papers, workspace

COLUMNS = ["paper", "where", "quantity", "printed", "computed", "verdict", "note"]


def _run(path: Path) -> tuple[Any, dict[str, Any]]:
    notebook = read(path)
    saved = ledger_of(notebook)
    fresh = ledger_of(execute(notebook, path.parent))
    if fresh is None:
        raise DataError("It never judges its numbers: call study.close() after the last record.")
    # The prose quotes the saved outputs, so other data fails even where no verdict moves.
    if saved and (
        changed := sorted({name for name, _ in saved["data"].items() ^ fresh["data"].items()})
    ):
        raise DataError(
            f"{', '.join(changed)} changed since the notebook was saved. Restore it; or, if the "
            "change is meant, run the notebook, check its text, and save it (make notebooks)."
        )
    return notebook, fresh


def reproduce(out: Path) -> None:
    """Write ledger.csv, index.html and a page a paper into `out`; raise if a notebook fails."""
    root, began = workspace(), time.monotonic()
    paths, done, failed = papers(root), {}, {}
    out.mkdir(parents=True, exist_ok=True)
    print(f"Running {len(paths)} notebooks from {root / 'notebooks'}", flush=True)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 6)) as pool:
        jobs = {pool.submit(_run, path): paper for paper, path in paths.items()}
        for place, job in enumerate(as_completed(jobs), 1):
            path = paths[jobs[job]]
            page = out / f"{path.stem}.html"
            try:
                notebook, _ = done[jobs[job]] = job.result()
                page.write_text(pages.notebook_page(notebook), "utf-8")
            except DataError as error:
                failed[path.name] = str(error)
                page.unlink(missing_ok=True)  # an earlier run's page would pass for this one's
            state = "FAILED" if path.name in failed else "done"
            print(
                f"[{place}/{len(paths)}] {path.name} {state}, {time.monotonic() - began:.0f} s",
                flush=True,
            )

    passed = [(paper, paths[paper].stem, *done[paper]) for paper in paths if paper in done]
    rows = [{"paper": paper, **row} for paper, _, _, record in passed for row in record["rows"]]
    pd.DataFrame(rows, columns=COLUMNS).to_csv(out / "ledger.csv", index=False)
    (out / "index.html").write_text(pages.index_page(passed, failed), "utf-8")
    if passed:
        table = pd.DataFrame({paper: record["counts"] for paper, _, _, record in passed}).T[
            list(VERDICTS)
        ]
        table.loc["all"] = table.sum()
        print(
            f"\n{table.to_string()}\n\nOpen {out / 'index.html'}; "
            f"every number is in {out / 'ledger.csv'}."
        )
    if failed:
        raise DataError(
            "\n".join(f"{name} failed. {cause}" for name, cause in sorted(failed.items()))
        )
