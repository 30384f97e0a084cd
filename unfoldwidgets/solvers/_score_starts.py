"""Where the persons of a nominal map start, and their standardisation."""

from dataclasses import dataclass

import numpy as np

from ._answers import Answers
from ._homogeneity import homogeneity

_SPARE_AXES = 3


def standardizer(points: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the symmetric T for which `(points - mean) @ T` has unit covariance.

    A direction in which the points do not vary stays flat.
    """
    shares = weights / weights.sum()
    mean = shares @ points
    centred = points - mean
    values, vectors = np.linalg.eigh((centred.T * shares) @ centred)
    varies = values > max(1e-12 * values[-1], 1e-28)
    return mean, (vectors / np.sqrt(np.where(varies, values, np.inf))) @ vectors.T


def standardized(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    mean, matrix = standardizer(points, weights)
    return (points - mean) @ matrix


@dataclass(frozen=True, eq=False)
class ScoreStarts:
    """The standardised (n, S) persons of each start.

    The first is homogeneity analysis or a given map. The others mix its leading axes at random,
    a few more than S of them, since local optima mostly differ in which of those they show.
    """

    first: np.ndarray
    axes: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, answers: Answers, n_axes: int, given: np.ndarray | None) -> "ScoreStarts":
        """S is `n_axes`, or the rank of the answers if that is less."""
        scores, eigenvalues = homogeneity(answers, n_axes + _SPARE_AXES)
        axes, counts = scores.place(answers), answers.counts
        n_axes = min(n_axes, axes.shape[1])
        first = axes[:, :n_axes] if given is None else _completed(given, axes, counts, n_axes)
        return cls(standardized(first, counts), axes * eigenvalues**2, counts)

    def __call__(self, number: int, generator: np.random.Generator) -> np.ndarray:
        if number == 0:
            return self.first
        mixture = generator.normal(size=(self.axes.shape[1], self.first.shape[1]))
        mixed = standardized(self.axes @ mixture, self.counts)
        return standardized(mixed + 0.2 * generator.normal(size=mixed.shape), self.counts)


def _completed(given: np.ndarray, axes: np.ndarray, counts: np.ndarray, n_axes: int) -> np.ndarray:
    """The given axes that vary independently, then what is new in the homogeneity axes."""
    shares = counts / counts.sum()
    kept = np.empty((len(given), 0))
    for column in (*given.T, *axes.T):
        rest = column - shares @ column
        rest = rest - kept @ (kept.T @ (shares * rest))
        if shares @ rest**2 > 1e-10 * (shares @ column**2) and kept.shape[1] < n_axes:
            kept = np.column_stack([kept, rest / np.sqrt(shares @ rest**2)])
    return kept
