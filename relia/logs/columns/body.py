"""The rows of data in a grid, with what was passed over to find them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from relia.checks import Flags
from relia.logs.doubt import Doubt
from relia.logs.reading import Skipped

FEW = 0.05  # the share of rows so small that leaving them out is clearly the likeliest reading


@dataclass(frozen=True)
class Body:
    cells: pd.DataFrame
    names: tuple[str, ...] = ()
    title: str | None = None
    skipped: tuple[Skipped, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    notes: tuple[str, ...] = ()

    def without(self, rows: Flags, reason: str) -> "Body":
        if not np.any(rows):
            return self
        left_out = reason, self.cells.index[rows].tolist()
        return replace(self, cells=self.cells[~rows], skipped=(*self.skipped, left_out))

    def doubting(self, doubt: Doubt | None) -> "Body":
        return replace(self, doubts=(*self.doubts, doubt)) if doubt else self
