"""Any model's answers and predictions as yes/no columns: one per item, or one per category."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..models._nominal import NominalModel
from ..solvers._profiles import in_chunks
from ._checks import has_probabilities


@dataclass(frozen=True, eq=False)
class Cells:
    """K columns by m rows. Columns come first, because each is worked through on its own.

    Attributes
    ----------
    labels : (K,) the items, or the variables' categories.
    answers : (K, m) 1 for yes, 0 for no and -1 for missing.
    evidence : (K, m) the probability of a yes. Where the model has none, by how much the category
        is nearer than the nearest other one.
    predicted : (K, m) whether the model predicts a yes.
    weights : (m,)
    """

    labels: pd.Index
    answers: np.ndarray
    evidence: np.ndarray
    predicted: np.ndarray
    weights: np.ndarray

    @classmethod
    def fitted(cls, model: Any) -> "Cells":
        """The profiles that the model was fitted to."""
        sample = model._sample
        return cls.at(model, row_states(model)[sample.first], sample.profiles, sample.counts)

    @classmethod
    def at(cls, model: Any, states: np.ndarray, codes: np.ndarray, weights: np.ndarray) -> "Cells":
        if isinstance(model, NominalModel):
            evidence = (
                _by_column(model, states) if has_probabilities(model) else _lead(model, states)
            )
            predicted = indicators(model, model._predicted(states)) == 1
            return cls(model._index, indicators(model, codes), evidence, predicted, weights)
        evidence = _by_column(model, states)
        answers = np.ascontiguousarray(codes.T)
        return cls(model.items_.index, answers, evidence, evidence > 0.5, weights)

    def roc_counts(self, column: int) -> tuple[np.ndarray, np.ndarray]:
        """The weights of the noes and of the yeses at or above each threshold, from zero up."""
        evidence = self.evidence[column]
        order = evidence.argsort()[::-1]
        ranked, answers, weights = evidence[order], self.answers[column, order], self.weights[order]
        ends = np.append(ranked[1:] != ranked[:-1], True)
        no, yes = (np.append(0.0, (weights * (answers == a)).cumsum()[ends]) for a in (0, 1))
        return no, yes


def column_labels(model: Any) -> pd.Index:
    """The items, or each (variable, category)."""
    return model._index if isinstance(model, NominalModel) else model.items_.index


def row_states(model: Any) -> np.ndarray:
    """The point of every input row, with its own offset last if it has one."""
    return model.persons_.to_numpy() if isinstance(model, NominalModel) else model._states


def indicators(model: NominalModel, codes: np.ndarray) -> np.ndarray:
    """(m, J) category numbers as (K, m) answers."""
    layout = model._layout
    places = np.arange(len(layout.variable)) - layout.starts[layout.variable]
    chosen = codes.T[layout.variable]
    return np.where(chosen < 0, np.int8(-1), chosen == places[:, None])


def answer_scores(model: Any, states: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """(m, J) terms of the model's `score` at the given states, and zero for a missing answer."""
    if not isinstance(model, NominalModel):
        return model._scores(states, codes)
    scores = np.zeros(codes.shape)
    for j, part in enumerate(model._slices):
        if (rows := codes[:, j] >= 0).any():
            scores[rows, j] = model._credit(model._closeness(states[rows], part), codes[rows, j])
    return scores


def _by_column(model: Any, states: np.ndarray) -> np.ndarray:
    n_columns = len(column_labels(model))
    chances = np.empty((n_columns, len(states)))
    for rows in in_chunks(len(states), n_columns):
        chances[:, rows] = model._probabilities(states[rows]).T
    return chances


def _lead(model: NominalModel, points: np.ndarray) -> np.ndarray:
    closeness = np.maximum(model._closeness(points), -1e300)
    for part in model._slices:
        second, first = np.sort(closeness[part], axis=0)[-2:]
        closeness[part] -= np.where(closeness[part] == first, second, first)
    return closeness
