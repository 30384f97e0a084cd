"""The cells of a text file or a sheet, with each distinct value stored once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal

import numpy as np
import pandas as pd

from .._cells import plain, tidy
from .._limits import MAX_CELLS, MAX_ROWS, check_size

Header = Literal["auto"] | list[int]

_CELLS_AT_ONCE = 200_000
# Titles and headers do not count against the limits, which the finished table must meet.
_SPARE_ROWS = 100


@dataclass
class Grid:
    """Cells as positions in `values`, where position 0 is the blank."""

    codes: np.ndarray
    values: np.ndarray
    widths: np.ndarray  # How many cells each row had before it was padded.

    def cells(self, rows: Any) -> np.ndarray:
        """The values in one row or in several."""
        return self.values[self.codes[rows]]


def build_grid(rows: Iterable[Sequence[Any]], what: str) -> Grid:
    """Collect rows a batch at a time, and stop as soon as they pass a limit."""
    batches, pool, height, width, pooled = [], [np.array([""], object)], 0, 1, 1
    for cells, widths in _batches(rows):
        height, width = height + len(widths), max(width, *widths)
        if (height - _SPARE_ROWS) * width > MAX_CELLS or height - _SPARE_ROWS > MAX_ROWS:
            check_size(height, width, f"{what}, as far as it was read,")
        check_size(1, width, what)
        codes, values = pd.factorize(np.fromiter(cells, object), use_na_sentinel=False)
        batches.append(((codes + pooled).astype(np.int32), np.array(widths)))
        pool.append(values)
        pooled += len(values)

    raw, values = pd.factorize(np.concatenate(pool), use_na_sentinel=False)
    tidied = (tidy(v) if type(v) is str else plain(v) for v in values.tolist())
    merged, values = pd.factorize(np.fromiter(tidied, object), use_na_sentinel=False)
    final = merged[raw].astype(np.int32)
    grid = np.zeros((height, width), np.int32)
    top = 0
    for codes, sizes in batches:
        grid[top : top + len(sizes)][np.arange(width) < sizes[:, None]] = final[codes]
        top += len(sizes)
    return Grid(grid, values, np.fromiter(chain.from_iterable(s for _, s in batches), int))


def _batches(rows: Iterable[Sequence[Any]]) -> Iterator[tuple[list[Any], list[int]]]:
    cells: list[Any] = []
    widths: list[int] = []
    for row in rows:
        cells += row
        widths.append(len(row))
        if len(cells) > _CELLS_AT_ONCE or len(widths) > _CELLS_AT_ONCE:
            yield cells, widths
            cells, widths = [], []
    if widths:
        yield cells, widths
