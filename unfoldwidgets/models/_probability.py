"""The methods and figures of every model that gives each answer a probability."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from ..solvers._parallel import draw_seed
from ..solvers._profiles import in_chunks
from ..solvers._solution import Solution
from ._parameters import SHARED_RULES
from ._sides import Side

# Log-odds that are certainty to within rounding, for an item on which everyone agrees.
CERTAIN = 40.0


class ProbabilityModel(Side):
    """A subclass supplies `_losses`. A state is a point, with any own offset as a last column."""

    def _losses(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(n, R) deviances of a yes and of a no."""
        raise NotImplementedError

    def _objective(self, solution: Solution) -> float:
        raise NotImplementedError

    def _n_parameters(self) -> int:
        raise NotImplementedError

    def _probabilities(self, states: np.ndarray) -> np.ndarray:
        result = np.empty((len(states), len(self._live)))
        for rows in in_chunks(*result.shape):
            result[rows] = np.exp(-0.5 * self._losses(states[rows])[0])
        return result

    def _scores(self, states: np.ndarray, codes: np.ndarray) -> np.ndarray:
        result = np.empty(codes.shape)
        for rows in in_chunks(*codes.shape):
            yes, no = self._losses(states[rows])
            result[rows] = -0.5 * np.where(codes[rows] == 1, yes, no) * (codes[rows] >= 0)
        return result

    def _measure(self) -> None:
        sample = self._sample
        scores = self._scores(self._profile_states(), sample.profiles)
        self._item_deviances = -2 * sample.counts @ scores
        self.deviance_ = float(self._item_deviances.sum())
        self.null_deviance_ = float(self._null_deviances().sum())
        self.deviance_explained_ = 1 - self.deviance_ / self.null_deviance_
        self.n_parameters_ = self._n_parameters()
        if self._has_fixed_size:
            self._label_criteria()

    @property
    def _has_fixed_size(self) -> bool:
        """Whether more rows bring no more parameters, as AIC and BIC assume."""
        return self._sample.predictors is not None and self._map.person_offsets is None

    def _label_criteria(self) -> None:
        self.aic_ = self.deviance_ + 2 * self.n_parameters_
        self.bic_ = self.deviance_ + float(np.log(self._sample.counts.sum())) * self.n_parameters_

    def _fit_line(self) -> str:
        return f"{self.deviance_explained_:.1%} of deviance explained"

    def _edited(self, item: int, point: np.ndarray, offset: float) -> Self:
        """This model with one item moved by hand, and everything else where it was."""
        if not self._live[item]:
            return self
        at, row = self._solution, int(self._live[:item].sum())
        items, offsets = at.items.copy(), at.offsets.copy()
        items[row] = point[: items.shape[1]]
        offsets[row if getattr(self, "offsets", "item") == "item" else slice(None)] = offset
        at = replace(at, items=items, offsets=offsets, converged=True, growing=False)
        return self._variant(replace(at, objective=self._objective(at)), keep_axes=True)

    def predict_proba(self, X: Any) -> pd.DataFrame:
        """The probability of a yes to each item, at each new row's place on the map.

        Returns
        -------
        DataFrame of shape (n_rows, n_items)
        """
        check_is_fitted(self)
        states, index = self._locate(X)
        return pd.DataFrame(self._probabilities(states), index=index, columns=self.items_.index)

    def predict(self, X: Any) -> pd.DataFrame:
        """1 where a yes is more likely than not, and 0 elsewhere."""
        return (self.predict_proba(X) > 0.5).astype(int)

    def sample(self, X: Any = None, *, random_state: Any = None) -> pd.DataFrame:
        """Draw new responses: one row for each row of `X`, or else for each fitted row."""
        check_is_fitted(self)
        SHARED_RULES["random_state"].check("random_state", random_state)
        states, index = (self._states, self.persons_.index) if X is None else self._locate(X)
        chances = self._probabilities(states)
        draws = np.random.default_rng(draw_seed(random_state)).random(chances.shape)
        return pd.DataFrame((draws < chances).astype(float), index=index, columns=self.items_.index)
