"""``python -m relia.studies.refresh NOTEBOOK...`` runs notebooks and saves their outputs."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

from relia.errors import DataError
from relia.studies.execution import execute, ledger_of, read


def refresh(path: Path) -> bool:
    try:
        notebook = execute(read(path), path.parent)
    except DataError as error:
        print(f"{path}: {error}", file=sys.stderr)
        return False
    if record := ledger_of(notebook):
        del record["rows"]  # `relia reproduce` writes them; here they would only swell the diff
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(notebook, path)
    print(f"saved {path}", flush=True)
    return True


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as pool:
        sys.exit(not all(list(pool.map(refresh, map(Path, sys.argv[1:])))))
