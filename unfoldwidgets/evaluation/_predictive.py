"""The chance of a held-out answer, from a person's other answers.

A handful of answers says only roughly where a person is. Judged at the single best point, a map
pays for that noise in every dimension, and one dimension beats the true two. So the chance is
averaged over the places where the fitted persons are, each weighted by how well it accounts for
the person's other answers. With many answers, the person's own point takes all the weight.
"""

from typing import Any

import numpy as np
from scipy.special import softmax

from ..models._nominal import NominalModel
from ..solvers._monitor import checkpoint
from ..solvers._profiles import in_chunks
from ._cells import indicators, row_states

_MOST_PLACES = 500
_LEAST_CHANCE = 1e-300


def predictive_losses(
    model: Any, rows: np.ndarray, held: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """(m,) sums of the log losses and of the Brier scores of the model's `rows`.

    `held` has their (m, J) answers that the model has not seen, with -1 for the rest. The Brier
    score of a nominal answer is the sum over its variable's categories.
    """
    sample, states = model._sample, row_states(model)
    running = sample.counts.cumsum() / sample.counts.sum()
    ticks = (np.arange(_MOST_PLACES) + 0.5) / _MOST_PLACES
    profiles, times = np.unique(np.searchsorted(running, ticks), return_counts=True)
    chances = _chances(model, states[sample.first[profiles]])
    logs, prior = np.log(chances), np.log(times)
    loss, brier = np.empty((2, len(rows)))
    for part in in_chunks(len(rows), max(chances.shape), 250_000):
        checkpoint()
        given = (_options(model, sample.codes[rows[part]]) == 1).astype(float)
        own = _chances(model, states[rows[part]])
        fits = np.column_stack([given @ logs.T + prior, (given * np.log(own)).sum(axis=1)])
        weights = softmax(fits, axis=1)
        mean = weights[:, :-1] @ chances + weights[:, -1:] * own
        truth = _options(model, held[part])
        loss[part] = -(np.log(mean) * (truth == 1)).sum(axis=1)
        brier[part] = ((mean - truth) ** 2 * (truth >= 0)).sum(axis=1)
    # The error of a no repeats the error of the yes.
    return loss, brier if isinstance(model, NominalModel) else brier / 2


def _chances(model: Any, states: np.ndarray) -> np.ndarray:
    """(m, K) chances of every option: each category, or each item's yes and then each one's no."""
    if isinstance(model, NominalModel):
        return np.maximum(model._probabilities(states), _LEAST_CHANCE)
    return np.maximum(np.exp(-0.5 * np.hstack(model._losses(states))), _LEAST_CHANCE)


def _options(model: Any, codes: np.ndarray) -> np.ndarray:
    """(m, K) marks: 1 for the option chosen, 0 for the others and -1 where there is no answer."""
    if isinstance(model, NominalModel):
        return indicators(model, codes).T
    return np.hstack([codes, np.where(codes < 0, codes, 1 - codes)])
