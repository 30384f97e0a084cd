"""Homogeneity analysis."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..solvers._answers import Answers
from ..solvers._axes import with_axes
from ..solvers._homogeneity import LinearScores, homogeneity
from ..solvers._restarts import Start
from ..solvers._solution import Solution
from ._nominal import NominalModel


class HomogeneityAnalysis(NominalModel):
    """Multiple correspondence analysis: each category point lies amid the persons who chose it.

    The persons' scores are uncorrelated with unit variance, and the squared distances from the
    persons to their own categories are as small as they can be. A missing answer adds no distance.

    Parameters
    ----------
    n_components : int, default=2
        The number of dimensions.

    Attributes
    ----------
    persons_ : DataFrame of shape (n_rows, n_components)
    categories_ : DataFrame of shape (n_categories, n_components)
        The centroids, indexed by variable and category. The nearest one is predicted.
    eigenvalues_ : Series of shape (n_components,)
    discrimination_ : DataFrame of shape (n_variables, n_components)
        The variance of a variable's centroids on each axis. Their means are the eigenvalues.
    hits_, ties_ : number
        How many answers are predicted outright, and how many lie on a border.
    variables_ : DataFrame
        Each variable's `hits`, `ties`, `observed` answers and mean `discrimination`.
    hidden_ : dict
        Each variable's categories that are predicted nowhere.
    objective_ : float
        The mean squared distance from a person to an own category.
    used_ : Series of shape (n_rows,)
        False for rows without an answer or without weight.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> model = uw.HomogeneityAnalysis().fit(uw.datasets.load_terschelling().responses)
    >>> model.eigenvalues_.round(3).tolist()
    [0.65, 0.555]
    """

    _title = "Homogeneity analysis"

    def __init__(self, n_components: int = 2) -> None:
        self.n_components = n_components

    def _starter(self) -> Start:
        return self._solve

    def _solve(self, number: int, generator: np.random.Generator) -> Solution:
        scores, eigenvalues = homogeneity(self._answers, self.n_components)
        centroids, loss = scores.loadings * eigenvalues, (1 - eigenvalues).sum()
        persons, offsets = scores.place(self._answers), np.zeros(len(centroids))
        return Solution(centroids, offsets, persons, objective=loss, history=np.array([loss]))

    def _adopt(self, solution: Solution) -> None:
        totals = self._answers.totals
        centroids = solution.items[:, solution.items.any(axis=0)]
        shares = self._layout.sums(totals[:, None] * centroids**2) / totals.sum()
        eigenvalues = shares.sum(axis=0)
        self._rank = len(eigenvalues)
        self._scores = LinearScores(centroids / eigenvalues, mean=True)
        self._set_solution(solution)
        counts = self._label_map()
        self.categories_ = self._points(centroids, self._index)
        self.discrimination_ = self._points(shares * len(shares), counts.index)
        self.eigenvalues_ = pd.Series(
            with_axes(eigenvalues[None], self.n_components)[0],
            index=self.persons_.columns,
            name="eigenvalue",
        )
        self.variables_ = counts.assign(discrimination=shares.mean(axis=1) * len(shares))

    def _locate(self, answers: Answers) -> np.ndarray:
        return self._scores.place(answers)

    def _locate_without_each(self, answers: Answers) -> Iterator[np.ndarray]:
        return self._scores.place_without_each(answers)
