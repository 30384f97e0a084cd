"""The data that a model was fitted to."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..solvers._profiles import distinct_rows


@dataclass(frozen=True, eq=False)
class Sample:
    """The user's rows, and the distinct profiles among those that enter the fit.

    Attributes
    ----------
    responses, predictors : the model's own copies of the tables, fit to be fitted again.
    codes : (n, J) integers: 0 and 1, or each variable's category numbers. Missing is -1.
    weights : (n,) how many persons each row stands for.
    profile : (n,) each row's profile, or -1 for a row that is left out.
    first : (n_profiles,) a row that has each profile.
    counts : (n_profiles,) how many persons have each profile.
    """

    responses: pd.DataFrame
    predictors: pd.DataFrame | None
    codes: np.ndarray
    weights: np.ndarray
    profile: np.ndarray
    first: np.ndarray
    counts: np.ndarray

    @classmethod
    def compress(
        cls,
        responses: pd.DataFrame,
        codes: np.ndarray,
        weights: np.ndarray,
        used: np.ndarray,
        predictors: pd.DataFrame | None = None,
        design: np.ndarray | None = None,
    ) -> "Sample":
        """Collapse the used rows that agree in their codes, and in `design` if there is one."""
        rows = np.flatnonzero(used)
        tables = [codes[rows]] if design is None else [design[rows], codes[rows]]
        first, inverse = distinct_rows(*tables)
        profile = np.full(len(codes), -1)
        profile[rows] = inverse
        counts = np.bincount(inverse, weights[rows])
        return cls(responses, predictors, codes, weights, profile, rows[first], counts)

    @property
    def used(self) -> np.ndarray:
        return self.profile >= 0

    @property
    def profiles(self) -> np.ndarray:
        """The (n_profiles, J) codes."""
        return self.codes[self.first]
