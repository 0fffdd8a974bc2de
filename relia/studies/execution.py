"""Running a notebook in a fresh kernel of this Python."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from relia.errors import DataError

WIDGET = "application/vnd.jupyter.widget-view+json"


def read(path: Path) -> Any:
    try:
        return nbformat.read(path, as_version=4)
    except (ValueError, nbformat.ValidationError) as error:
        raise DataError(f"It is not a readable notebook ({error}): restore it.") from None


def outputs(notebook: Any) -> list[Any]:
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def ledger_of(notebook: Any) -> dict[str, Any] | None:
    """What ``Study.close`` left in the notebook's outputs."""
    records = (output.get("metadata", {}).get("relia") for output in outputs(notebook))
    return next(filter(None, records), None)


def execute(notebook: Any, folder: Path) -> Any:
    """Run `notebook` in memory, with `folder` as its working directory."""
    # With no kernel directories, a user's own "python3" kernel cannot stand in for this Python.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    env = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    with tempfile.TemporaryDirectory() as scratch:
        if os.name == "posix":  # kernels that start together can race for a TCP port
            manager.transport, manager.ip = "ipc", str(Path(scratch) / "kernel")
        client = NotebookClient(
            notebook,
            manager,
            timeout=600,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
        )
        try:
            client.execute(
                cwd=str(folder), env={**env, "OPENBLAS_NUM_THREADS": "1"}, cleanup_kc=True
            )
        except CellExecutionError as error:
            cause = re.sub(r"\x1b\[[0-9;]*m", "", f"{error.ename}: {error.evalue}")
            raise DataError(f"Code cell {client.code_cells_executed} failed. {cause}") from None
        except (RuntimeError, TimeoutError) as error:
            raise DataError(
                f"Its kernel stopped ({error}): run it in JupyterLab to see where."
            ) from None
    for output in outputs(notebook):  # a widget dies with its kernel; its picture stays
        output.get("data", {}).pop(WIDGET, None)
    return notebook
