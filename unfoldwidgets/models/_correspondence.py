"""Correspondence analysis of a yes/no table, plain and canonical."""

from functools import partial
from typing import ClassVar

import numpy as np
import pandas as pd

from ..solvers._axes import with_axes
from ..solvers._correspondence import correspondence
from ..solvers._problem import Problem
from ..solvers._restarts import Start
from ..solvers._solution import Solution
from ._parameters import Rule, one_of
from ._sample import Sample
from ._sides import Side
from ._supervised import Supervised
from ._unsupervised import Unsupervised

# The powers of the singular values that the persons and the items get.
_POWERS = {"persons": (1, 0), "items": (0, 1), "symmetric": (0.5, 0.5), "principal": (1, 1)}


def _solve(
    problem: Problem, n_axes: int, normalization: str, number: int, rng: np.random.Generator
) -> Solution:
    """The objective is the inertia that the map leaves out."""
    result = correspondence(problem, n_axes)
    persons, items = (result.eigenvalues ** (power / 2) for power in _POWERS[normalization])
    left = max(result.total_inertia - result.eigenvalues.sum(), 0.0)
    return Solution(
        result.items * items,
        np.zeros(len(result.items)),
        result.persons * persons if result.coef is None else None,
        None if result.coef is None else result.coef * persons,
        objective=left,
        history=np.array([left]),
    )


def _filled(codes: np.ndarray, shares: np.ndarray) -> np.ndarray:
    return np.where(codes < 0, shares, codes)


class _CorrespondenceModel(Side):
    _rules: ClassVar[dict[str, Rule]] = {"normalization": one_of(*_POWERS)}
    _needs_a_yes = True
    normalization: str

    def _sets_aside(self, yes: np.ndarray, no: np.ndarray) -> np.ndarray:
        return yes == 0

    def _starter(self) -> Start:
        return partial(_solve, self._problem(), self._n_axes, self.normalization)

    def _orient(self, solution: Solution) -> Solution:
        """The axes are principal already. Learn what placing and scoring new rows will need."""
        yes, no = self._totals
        self._shares = yes / np.maximum(yes + no, 1e-300)
        masses = self._masses(self._sample)
        points = solution.points(self._scaled_design)
        spread = [
            np.average(coordinates**2, axis=0, weights=weights)
            for coordinates, weights in (
                (points, masses),
                (solution.items, self._shares[self._live]),
            )
        ]
        power, item_power = _POWERS[self.normalization]
        eigenvalues = (spread[0] * spread[1]) ** (1 / (power + item_power))
        self._singular = with_axes(np.sqrt(eigenvalues)[None], self.n_components)[0]
        return solution

    def _masses(self, sample: Sample) -> np.ndarray:
        profiles, counts = sample.profiles, sample.counts
        shares = counts @ (profiles == 1) / np.maximum(counts @ (profiles >= 0), 1e-300)
        return counts * _filled(profiles, shares).sum(axis=1)

    def _singular_power(self, power: float) -> np.ndarray:
        return np.where(self._singular > 0, self._singular, 1.0) ** power * (self._singular > 0)

    def _measure(self) -> None:
        squares = self._singular**2
        self.eigenvalues_ = pd.Series(squares, index=self.items_.columns, name="eigenvalue")
        self.total_inertia_ = self.objective_ + float(squares.sum())
        self.inertia_explained_ = float(squares.sum()) / max(self.total_inertia_, 1e-300)

    def _fit_line(self) -> str:
        return f"{self.inertia_explained_:.1%} of inertia explained"

    def _scores(self, states: np.ndarray, codes: np.ndarray) -> np.ndarray:
        """Minus the squared error of each answer, as the map reconstitutes it."""
        scaled = states * self._singular_power(1 - sum(_POWERS[self.normalization]))
        expected = np.clip(self._shares * (1 + scaled @ self._map.items.T), 0, 1)
        return -((codes - expected) ** 2) * (codes >= 0)


class CorrespondenceAnalysis(_CorrespondenceModel, Unsupervised):
    """The least-squares map of who chose what: persons lie amid the items that they chose.

    Rows without a single yes are left out, and put at the origin. A missing answer counts as the
    item's share of yes. The method has no probabilities, so `score` is minus the mean squared
    error of the answers that the map reconstitutes.

    Parameters
    ----------
    n_components : int
    normalization : {"persons", "items", "symmetric", "principal"}
        Which set is in principal coordinates, the other being in standard ones. "persons" puts
        each person at the mean of their items. "symmetric" gives each set the square root of the
        singular values, and "principal" gives both the singular values.

    Attributes
    ----------
    persons_, items_, used_, notes_
        As in `LogisticUnfolding`.
    eigenvalues_ : Series of shape (n_components,)
    total_inertia_, inertia_explained_ : float

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> model = uw.CorrespondenceAnalysis().fit(uw.datasets.load_religion().responses)
    >>> model.persons_.shape
    (4243, 2)
    """

    _title = "Correspondence analysis"

    def __init__(self, n_components: int = 2, *, normalization: str = "persons") -> None:
        self.n_components = n_components
        self.normalization = normalization

    def _possible_axes(self) -> int:
        return max(min(int(self._live.sum()), len(self._sample.counts)) - 1, 1)

    def _place_live(self, codes: np.ndarray) -> np.ndarray:
        table = _filled(codes, self._shares[self._live]) * (codes == 1).any(axis=1)[:, None]
        means = table @ self._solution.items / np.maximum(table.sum(axis=1), 1e-300)[:, None]
        power, item_power = _POWERS[self.normalization]
        return means * self._singular_power(power - item_power - 1)[: means.shape[1]]


class CanonicalCorrespondence(_CorrespondenceModel, Supervised):
    """Correspondence analysis in which the persons' points are linear in their predictors.

    Parameters
    ----------
    n_components, normalization
        As in `CorrespondenceAnalysis`.
    formula : str or None
        As in `SupervisedUnfolding`.

    Attributes
    ----------
    coef_, predictor_means_
        As in `SupervisedUnfolding`. The means weigh each person by their number of yeses.

    The other attributes are those of `CorrespondenceAnalysis`.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> answers = uw.datasets.load_religion().responses
    >>> model = uw.CanonicalCorrespondence().fit(answers[["A", "C"]], answers[["B", "D", "E"]])
    >>> model.coef_.shape
    (2, 2)
    """

    _title = "Canonical correspondence analysis"

    def __init__(
        self, n_components: int = 2, *, normalization: str = "persons", formula: str | None = None
    ) -> None:
        self.n_components = n_components
        self.normalization = normalization
        self.formula = formula

    def _possible_axes(self) -> int:
        return max(min(int(self._live.sum()) - 1, int(self._design.live.sum())), 1)
