"""Coded answers to nominal variables, in the shapes that the solvers compute with."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ._profiles import in_chunks

_FREE_PADDING = 3_000
_BLOCK_CATEGORIES = 512


@dataclass(frozen=True, eq=False)
class Block:
    """B variables padded to L categories each, so that one array operation serves them all.

    Attributes
    ----------
    variables : (B,) their numbers.
    slots : (B, L) each category's place in the stacked arrays.
    real : (B, L) False for the padding.
    """

    variables: np.ndarray
    slots: np.ndarray
    real: np.ndarray


class Layout:
    """How the K categories of J variables are stacked.

    `live` marks the categories that somebody chose. The others keep their place in every array,
    but take no part in a fit, and an answer in one of them counts as missing.
    """

    def __init__(self, sizes: np.ndarray, live: np.ndarray | None = None) -> None:
        ends = np.cumsum(sizes)
        self.starts = ends - sizes
        self.slices = [slice(int(a), int(b)) for a, b in zip(self.starts, ends, strict=True)]
        self.variable = np.repeat(np.arange(len(sizes)), sizes)
        self.live = np.ones(ends[-1], dtype=bool) if live is None else live
        self.live_sizes = self.sums(self.live.astype(int))

    def sums(self, stacked: np.ndarray) -> np.ndarray:
        """Sum a (K, ...) array within each variable."""
        return np.add.reduceat(stacked, self.starts)

    def maxima(self, stacked: np.ndarray) -> np.ndarray:
        """The largest of a (K, ...) array within each variable."""
        return np.maximum.reduceat(stacked, self.starts)

    def blocks(self, n_rows: int) -> list[Block]:
        """The variables with a choice to make, padded where that costs less than another block."""
        groups: list[list[int]] = []
        width = padding = 0
        for j in np.argsort(-self.live_sizes, kind="stable")[: (self.live_sizes > 1).sum()]:
            padding += n_rows * (width - self.live_sizes[j])
            full = bool(groups) and len(groups[-1]) * width >= _BLOCK_CATEGORIES
            if not groups or full or padding > _FREE_PADDING:
                groups.append([])
                width, padding = self.live_sizes[j], 0
            groups[-1].append(j)
        return [self._block(np.array(group)) for group in groups]

    def _block(self, variables: np.ndarray) -> Block:
        sizes = self.live_sizes[variables]
        real = np.arange(sizes[0]) < sizes[:, None]
        first = (self.live_sizes.cumsum() - self.live_sizes)[variables]
        slots = np.flatnonzero(self.live)[first[:, None] + np.arange(sizes[0]) * real]
        return Block(variables, slots, real)


class Answers:
    """The (n, J) codes of n rows, each of which stands for `counts` persons.

    Attributes
    ----------
    observed : (n, J) whether the row chose a live category.
    slots : (n, J) the chosen category's place in the stacked arrays, where observed.
    """

    def __init__(self, layout: Layout, codes: np.ndarray, counts: np.ndarray | None = None) -> None:
        self.layout, self.codes = layout, codes
        self.counts = np.ones(len(codes)) if counts is None else counts
        self.slots = np.maximum(codes, 0) + layout.starts.astype(np.int32)
        self.observed = (codes >= 0) & layout.live[self.slots]

    def __len__(self) -> int:
        return len(self.slots)

    def subset(self, rows: np.ndarray) -> "Answers":
        return Answers(self.layout, self.codes[rows], self.counts[rows])

    def without(self, variable: int) -> "Answers":
        """The same rows with one variable missing."""
        codes = self.codes.copy()
        codes[:, variable] = -1
        return Answers(self.layout, codes, self.counts)

    @cached_property
    def indicator(self) -> sparse.csr_array:
        """The (n, K) matrix with a one for every answer."""
        columns = self.slots[self.observed]
        rows = np.append(0, self.observed.sum(axis=1).cumsum()).astype(np.int32)
        shape = (len(self), len(self.layout.live))
        return sparse.csr_array((np.ones(len(columns)), columns, rows), shape=shape)

    @cached_property
    def _transposed(self) -> sparse.csc_array:
        return self.indicator.T

    @cached_property
    def totals(self) -> np.ndarray:
        """The (K,) persons in each category."""
        return self._transposed @ self.counts

    def sums(self, points: np.ndarray) -> np.ndarray:
        """The (K, S) weighted sums of the rows' points in each category."""
        return self._transposed @ (points * self.counts[:, None])

    def centroids(self, points: np.ndarray) -> np.ndarray:
        """The (K, S) mean points of the categories, with an empty one at the origin."""
        return self.sums(points) / np.where(self.totals > 0, self.totals, 1)[:, None]

    def chunks(self, cells_per_row: int | None = None) -> list[slice]:
        """Runs of rows whose working arrays stay small, by default K numbers a row."""
        return in_chunks(len(self), cells_per_row or len(self.layout.live), 128_000)

    def dense(self, rows: slice) -> np.ndarray:
        """Some rows of the indicator matrix, for products that BLAS does faster."""
        slots = self.slots[rows]
        dense = np.zeros((len(slots), len(self.layout.live)))
        dense[np.arange(len(slots))[:, None], slots] = self.observed[rows]
        return dense
