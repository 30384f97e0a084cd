"""A weighted yes/no table, laid out for the solvers."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ._solution import Solution


@dataclass(frozen=True, eq=False)
class Problem:
    """R items by I profiles. Items come first, so that the long axis is the contiguous one.

    Attributes
    ----------
    sign : (R, I) -1 for yes, and +1 for no or missing.
    weight : (R, I) the profile's count, and zero where the answer is missing.
    counts : (I,) how many persons have each profile.
    design : (I, P) centred and scaled predictors of full rank, or None for free persons.
    penalty : the ridge on the points.
    """

    sign: np.ndarray
    weight: np.ndarray
    counts: np.ndarray
    design: np.ndarray | None = None
    penalty: float = 0.0

    @classmethod
    def from_codes(
        cls,
        codes: np.ndarray,
        counts: np.ndarray,
        design: np.ndarray | None = None,
        penalty: float = 0.0,
    ) -> "Problem":
        """From (I, R) codes: 1 for yes, 0 for no and -1 for missing."""
        codes = np.ascontiguousarray(codes.T)
        return cls(np.where(codes == 1, -1.0, 1.0), (codes >= 0) * counts, counts, design, penalty)

    @property
    def yes(self) -> np.ndarray:
        """(R, I) weights of the cells that say yes."""
        return np.where(self.sign < 0, self.weight, 0.0)

    def log_odds(self) -> np.ndarray:
        """Each item's overall log-odds, kept finite."""
        share = self.yes.sum(axis=1) / np.maximum(self.weight.sum(axis=1), 1e-300)
        share = np.clip(share, 1e-6, 1 - 1e-6)
        return np.log(share / (1 - share))

    def ridge(self, solution: Solution) -> float:
        """The penalty term of the objective."""
        if solution.coef is not None:
            persons = np.vdot(solution.coef, solution.coef)
        else:
            axes = solution.points().T
            persons = np.vdot(axes * self.counts, axes)
        return self.penalty * float(persons + np.vdot(solution.items, solution.items))

    def thinned(self, size: int, rng: np.random.Generator) -> "Problem":
        """About `size` profiles, weighted to stand for all."""
        if len(self.counts) <= size:
            return self
        total = self.counts.sum()
        ticks = (np.arange(size) + rng.random()) * total / size
        drawn = np.minimum(np.searchsorted(np.cumsum(self.counts), ticks), len(self.counts) - 1)
        rows, times = np.unique(drawn, return_counts=True)
        counts = times * total / size
        return replace(
            self,
            sign=self.sign.take(rows, axis=1),
            weight=(self.weight.take(rows, axis=1) > 0) * counts,
            counts=counts,
            design=None if self.design is None else self.design[rows],
        )

    def single_precision(self) -> "Problem":
        """Half the memory traffic, for steps that need only a few digits."""
        return replace(
            self,
            sign=self.sign.astype(np.float32),
            weight=self.weight.astype(np.float32),
            design=None if self.design is None else self.design.astype(np.float32, "F"),
        )

    def fit_coef(self, persons: np.ndarray) -> np.ndarray:
        """The coefficients whose points are nearest to the given ones."""
        assert self.design is not None
        weighted = self.design.T * self.counts
        return np.linalg.lstsq(weighted @ self.design, weighted @ persons, rcond=None)[0]


def squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(len(first), len(second)) squared distances."""
    return squared_distances_to(second)(first)


def squared_distances_to(points: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """`squared_distances` to the same points again and again, each time by one matrix product."""
    n_axes = points.shape[1]
    right = np.empty((n_axes + 2, len(points)))
    right[:n_axes], right[-2] = points.T, 1
    right[-1] = np.einsum("sk,sk->k", right[:n_axes], right[:n_axes])
    right[:n_axes] *= -2

    def measure(others: np.ndarray) -> np.ndarray:
        left = np.empty((n_axes + 2, len(others)))
        left[:n_axes], left[-1] = others.T, 1
        left[-2] = np.einsum("sk,sk->k", left[:n_axes], left[:n_axes])
        squares = left.T @ right
        return np.abs(squares, out=squares)

    return measure
