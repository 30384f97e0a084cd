"""Where the persons come from: free points for their answers, or a function of predictors."""

import copy
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from ..solvers._axes import with_axes
from ..solvers._parallel import one_blas_thread
from ..solvers._profiles import distinct_rows, row_keys
from ..tables._design import Design
from ..tables._errors import DataError, counted, listed
from ..tables._formula import Formula
from ..tables._frames import as_frame, as_weights, check_same_rows, match_columns
from ..tables._predictors import clean_predictors
from ..tables._responses import code_responses
from ._binary import BinaryModel
from ._sample import Sample

_MOST_FOLDS = 20


class Side(BinaryModel):
    """The methods that both sides have, in terms of each side's `_locate`."""

    def _locate(self, X: Any) -> tuple[np.ndarray, pd.Index]:
        """The states of new rows, and their labels."""
        raise NotImplementedError

    def _scores(self, states: np.ndarray, codes: np.ndarray) -> np.ndarray:
        """How well each answer is predicted, higher being better, and zero where it is missing."""
        raise NotImplementedError

    def transform(self, X: Any) -> pd.DataFrame:
        """Place new rows on the map, which stays as it is.

        Returns
        -------
        DataFrame of shape (n_rows, n_components)
        """
        check_is_fitted(self)
        return self._points(*self._locate(X))

    def _new_answers(self, responses: Any) -> tuple[pd.DataFrame, np.ndarray]:
        frame = match_columns(responses, self._sample.responses.columns, type(self).__name__)
        return frame, code_responses(frame)


def _mean_score(scores: np.ndarray, codes: np.ndarray, weights: np.ndarray) -> float:
    n_answers = weights @ (codes >= 0).sum(axis=1)
    if not n_answers:
        raise DataError("The table holds no answers to score.")
    return float(weights @ scores.sum(axis=1) / n_answers)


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
        return _mean_score(scores, codes, weights)

    def _held_out_scores(self, others: np.ndarray, codes: np.ndarray) -> np.ndarray:
        return self._scores(self._place(others), codes)

    def _read(self, responses: Any, predictors: None, sample_weight: Any) -> Sample:
        return Sample.compress(*self._read_answers(responses, sample_weight))

    def _place_live(self, codes: np.ndarray) -> np.ndarray:
        """The solver's points for rows of the live items' codes, with any own offset last."""
        raise NotImplementedError

    def _place(self, codes: np.ndarray) -> np.ndarray:
        """The states of any rows. A profile that was fitted is already at its optimum."""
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


class Supervised(Side):
    """The persons' points are linear in the coded predictors."""

    formula: str | None
    _design: Design
    _inherited_design: Design | None = None

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Fit the map.

        Parameters
        ----------
        X : table of shape (n_rows, n_predictors)
            Numeric or categorical predictors. A row with a missing one is left out.
        y : table of shape (n_rows, n_items)
            1 for yes, 0 for no, and NaN for a missing answer.
        sample_weight : array of shape (n_rows,), optional
            How many persons each row stands for.
        """
        if y is None:
            raise DataError(
                f"{type(self).__name__} requires y to be passed, but the target y is None: "
                "call fit(predictors, responses)."
            )
        return self._fit(y, X, sample_weight)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The mean log-likelihood of an answer, given the predictors alone."""
        check_is_fitted(self)
        states, _ = self._locate(X)
        frame, codes = self._new_answers(y)
        check_same_rows(X if hasattr(X, "iloc") else states, frame, "predictors and responses")
        return _mean_score(self._scores(states, codes), codes, as_weights(sample_weight, frame))

    def _read(self, responses: Any, predictors: Any, sample_weight: Any) -> Sample:
        table = as_frame(predictors, "The table of predictors")
        answers, codes, weights, used = self._read_answers(responses, sample_weight)
        check_same_rows(table, answers, "predictors and responses")
        if not hasattr(responses, "iloc"):
            answers = answers.set_axis(table.index)
        formula = Formula(self.formula, table.columns) if self.formula else None
        table = table.set_axis(answers.index)
        inputs = clean_predictors(table if formula is None else table[formula.columns])
        used = self._complete(inputs, used)
        design = copy.copy(self._inherited_design) or Design(inputs[used], weights[used], formula)
        self._design = design
        raw = design.raw(inputs, strict=False)
        kept = inputs if formula is None else table.copy()
        sample = Sample.compress(answers, codes, weights, used, kept, raw)
        design.standardise(raw[sample.first], self._masses(sample))
        self._all_scaled = design.scaled(raw)
        self._scaled_design = self._all_scaled[sample.first]
        if idle := [name for name, live in zip(design.names, design.live, strict=True) if not live]:
            self._note(
                f"Given no weight, because it is constant or follows from the other predictors: "
                f"{listed(idle)}.",
                UserWarning,
            )
        return sample

    def _complete(self, inputs: pd.DataFrame, used: np.ndarray) -> np.ndarray:
        gaps = inputs.isna().to_numpy() & used[:, None]
        if not gaps.any():
            return used
        lacking, names = gaps.any(axis=1), listed(inputs.columns[gaps.any(axis=0)])
        if not (used & ~lacking).any():
            raise DataError(
                f"Every row lacks a value of {names}. Leave out what is mostly missing."
            )
        rows = counted(int(lacking.sum()), "row")
        self._note(f"Left out of the fit: {rows} with no value of {names}.", UserWarning)
        return used & ~lacking

    def _masses(self, sample: Sample) -> np.ndarray:
        """The profiles' weights in the predictors' means and scales."""
        return sample.counts

    def _from_design(self, scaled: np.ndarray) -> np.ndarray:
        return with_axes(self._solution.points(scaled), self.n_components)

    def _locate(self, X: Any) -> tuple[np.ndarray, pd.Index]:
        assert self._sample.predictors is not None
        named = isinstance(X, pd.DataFrame) and set(self._design.variables) <= set(X.columns)
        columns = pd.Index(self._design.variables) if named else self._sample.predictors.columns
        frame = match_columns(X, columns, type(self).__name__)
        return self._from_design(self._design.scaled(self._design.raw(frame))), frame.index

    def _all_persons(self) -> np.ndarray:
        points, own = self._from_design(self._all_scaled), self._map.person_offsets
        if own is None:
            return points
        return np.column_stack([points, np.append(own, 0.0)[self._sample.profile]])

    def _adopt(self, solution: Any) -> None:
        super()._adopt(solution)
        design, weights = self._design, self._solution.coef
        assert weights is not None
        coef = np.zeros((len(design.names), weights.shape[1]))
        coef[design.live] = weights / design.scale[design.live, None]
        self.coef_ = self._points(coef, pd.Index(design.names))
        self.predictor_means_ = pd.Series(design.mean, index=self.coef_.index, name="mean")
        if len(weights) < self.n_components:
            shape = {1: "line", 2: "plane"}.get(len(weights), "subspace")
            self._note(f"With {counted(len(weights), 'predictor')}, the persons lie on a {shape}.")

    def _effect(self, values: dict[Any, Any]) -> np.ndarray:
        """What the given predictors, at these values, add to the average person's point."""
        sample, design = self._sample, self._design
        assert sample.predictors is not None
        if design.formula is None:
            return self._from_design(design.scaled(design.alone(values)))
        some = slice(None, None, len(sample.first) // 2000 + 1)
        seen = {name: sample.predictors[name].to_numpy()[sample.first[some]] for name in values}
        average = np.average(design.varying(seen), axis=0, weights=self._masses(sample)[some])
        return self._from_design(design.varying(values) - average)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = tags.target_tags.multi_output = True
        tags.target_tags.single_output = False
        return tags
