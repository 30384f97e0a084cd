"""Persons as free points, one for each profile of answers."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from ..solvers._axes import with_axes
from ..solvers._parallel import one_blas_thread
from ..solvers._profiles import distinct_rows, row_keys
from ..tables._frames import as_weights
from ._sample import Sample
from ._sides import Side, mean_score

_MOST_FOLDS = 20


class Unsupervised(Side):
    """Each profile of answers has a point of its own."""

    def fit(self, X: Any, y: None = None, sample_weight: Any = None) -> Self:
        """Fit the map.

        Parameters
        ----------
        X : table of shape (n_rows, n_items)
            1 for yes, 0 for no, and NaN for a missing answer.
        y : ignored
        sample_weight : array of shape (n_rows,), optional
            How many persons each row stands for.
        """
        return self._fit(X, None, sample_weight)

    def score(self, X: Any, y: None = None, sample_weight: Any = None) -> float:
        """The mean log-likelihood of an answer, at a position found without that answer."""
        check_is_fitted(self)
        frame, codes = self._new_answers(X)
        first, profile = distinct_rows(codes)
        weights = np.bincount(profile, as_weights(sample_weight, frame))
        codes = codes[first]
        scores = np.zeros(codes.shape)
        for fold in range(min(codes.shape[1], _MOST_FOLDS)):
            held = slice(fold, None, _MOST_FOLDS)
            others = codes.copy()
            others[:, held] = -1
            scores[:, held] = self._held_out_scores(others, codes)[:, held]
        return mean_score(scores, codes, weights)

    def _held_out_scores(self, others: np.ndarray, codes: np.ndarray) -> np.ndarray:
        return self._scores(self._place(others), codes)

    def _read(self, responses: Any, predictors: None, sample_weight: Any) -> Sample:
        return Sample.compress(*self._read_answers(responses, sample_weight))

    def _place_live(self, codes: np.ndarray) -> np.ndarray:
        """The solver's points for rows of the live items' codes, with any own offset last."""
        raise NotImplementedError

    def _place(self, codes: np.ndarray) -> np.ndarray:
        """The states of any rows. A profile that was fitted is already at its optimum."""
        codes = np.asarray(codes, dtype=self._sample.codes.dtype)
        first, profile = distinct_rows(codes)
        fitted, wanted = row_keys(self._sample.profiles), row_keys(codes[first])
        found = np.minimum(np.searchsorted(fitted, wanted), len(fitted) - 1)
        states, new = self._profile_states()[found], fitted[found] != wanted
        if new.any():
            with one_blas_thread():
                placed = self._place_live(codes[first[new]][:, self._live])
            n_axes = self._solution.items.shape[1]
            points = with_axes(placed[:, :n_axes], self.n_components)
            states[new] = np.column_stack([points, placed[:, n_axes:]])
        return states[profile]

    def _locate(self, X: Any) -> tuple[np.ndarray, pd.Index]:
        frame, codes = self._new_answers(X)
        return self._place(codes), frame.index

    def _all_persons(self) -> np.ndarray:
        sample = self._sample
        states = self._profile_states()[sample.profile]
        if not sample.used.all():
            states[~sample.used] = self._place(sample.codes[~sample.used])
        return states
