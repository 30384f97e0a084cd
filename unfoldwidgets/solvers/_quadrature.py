"""Gauss-Hermite grids, and expected-a-posteriori scores on them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import roots_hermitenorm

from ._answers import Answers
from ._monitor import checkpoint

# The nodes near the centre lie pi / sqrt(count) apart, and the far ones are dropped, so a high
# count buys a fine grid cheaply in few dimensions.
_DEFAULT_NODES = {1: 201, 2: 61, 3: 19, 4: 9, 5: 5, 6: 4}
_DROPPED_MASS = 1e-4


def default_nodes(n_axes: int) -> int:
    return _DEFAULT_NODES.get(n_axes, 3)


def normal_grid(n_nodes: int, n_axes: int) -> tuple[np.ndarray, np.ndarray]:
    """The (Q, S) nodes and (Q,) log-weights of the product rule for the standard normal.

    The lightest nodes are dropped, up to a ten-thousandth of the mass.
    """
    line, weights = roots_hermitenorm(n_nodes)
    logs = np.log(np.maximum(weights / weights.sum(), 1e-300))
    mass = np.zeros(1)
    for _ in range(n_axes):
        mass = np.add.outer(mass, logs).ravel()
    ordered = np.sort(mass)
    least = ordered[np.searchsorted(np.exp(ordered).cumsum(), _DROPPED_MASS)]
    # Mirrored nodes stay or go together, whatever the last digits of their weights.
    kept = np.flatnonzero(mass >= least - 1e-9)
    nodes = line[np.column_stack(np.unravel_index(kept, (n_nodes,) * n_axes))]
    return nodes, mass[kept] - np.log(np.exp(mass[kept]).sum())


@dataclass(frozen=True, eq=False)
class PosteriorScores:
    """Places a row at the posterior mean of Q nodes.

    Attributes
    ----------
    nodes : (Q, S) points.
    log_prior : (Q,) their log-weights.
    log_probabilities : (K, Q) of each category at each node.
    """

    nodes: np.ndarray
    log_prior: np.ndarray
    log_probabilities: np.ndarray

    def place(self, answers: Answers) -> np.ndarray:
        return np.concatenate([self._means(joint) for _, joint in self._joints(answers)])

    def place_without_each(self, answers: Answers) -> Iterator[np.ndarray]:
        """For each variable in turn, the rows' points from their other answers."""
        points = np.empty((answers.slots.shape[1], len(answers), self.nodes.shape[1]))
        for rows, joint in self._joints(answers):
            for j in range(len(points)):
                own = self.log_probabilities[answers.slots[rows, j]]
                points[j, rows] = self._means(joint - own * answers.observed[rows, j, None])
        return iter(points)

    def expectations(self, answers: Answers) -> tuple[float, np.ndarray, np.ndarray]:
        """The marginal deviance, the (n, S) means, and the (J, Q) answers expected at each node."""
        deviance, means = 0.0, []
        exposure = np.zeros((answers.slots.shape[1], len(self.nodes)))
        for rows, joint in self._joints(answers):
            top = _exponentiate(joint)
            total = joint.sum(axis=1)
            deviance -= 2 * answers.counts[rows] @ (top + np.log(total))
            means.append(joint @ self.nodes / total[:, None])
            exposure += (answers.observed[rows].T * (answers.counts[rows] / total)) @ joint
        return deviance, np.concatenate(means), exposure

    def _joints(self, answers: Answers) -> Iterator[tuple[slice, np.ndarray]]:
        """Runs of rows, with the log-probability of each row together with each node."""
        for rows in answers.chunks(max(self.log_probabilities.shape)):
            checkpoint()
            joint = answers.dense(rows) @ self.log_probabilities
            joint += self.log_prior
            yield rows, joint

    def _means(self, joint: np.ndarray) -> np.ndarray:
        _exponentiate(joint)
        return joint @ self.nodes / joint.sum(axis=1)[:, None]


def _exponentiate(joint: np.ndarray) -> np.ndarray:
    """Overwrite logs with their exponentials over each row's largest, and return those largest."""
    top = joint.max(axis=1)
    joint -= top[:, None]
    # Underflow in exp is very slow.
    np.exp(np.maximum(joint, -100, out=joint), out=joint)
    return top
