"""The papers: their data, the ledger of printed numbers, and running the notebooks."""

from relia.studies.notebook import cross_check, setup, slider
from relia.studies.study import Study

__all__ = ["Study", "cross_check", "setup", "slider"]
