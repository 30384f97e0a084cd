"""The dominance models: logistic PCA and logistic reduced-rank regression."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from ..solvers._axes import axis_signs
from ..solvers._kernels import logistic_cells, logistic_losses
from ..solvers._parallel import one_blas_thread
from ..solvers._reduced_rank import ReducedRank, place_scores
from ..solvers._solution import Solution
from ._parameters import A_MAP, Rule, either, one_of
from ._probability import CERTAIN, ProbabilityModel
from ._supervised import Supervised
from ._unsupervised import Unsupervised


class _InnerProductModel(ProbabilityModel):
    _rules: ClassVar[dict[str, Rule]] = {
        "solver": one_of("accelerated", "mm"),
        "init": either(one_of("svd", "random"), A_MAP),
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        penalty: float = 3.0,
        n_init: int = 1,
        solver: str = "accelerated",
        init: Any = "svd",
        max_iter: int = 2000,
        tol: float = 1e-8,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.penalty = penalty
        self.n_init = n_init
        self.solver = solver
        self.init = init
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state
        self.n_jobs = n_jobs

    def _n_free_rows(self) -> int:
        """How many free coordinates the persons have on one axis."""
        raise NotImplementedError

    def _possible_axes(self) -> int:
        return min(int(self._live.sum()), self._n_free_rows())

    def _n_parameters(self) -> int:
        n_items, n_axes = int(self._live.sum()), self._n_axes
        return n_items + (self._n_free_rows() + n_items - n_axes) * n_axes

    def _sets_aside(self, yes: np.ndarray, no: np.ndarray) -> np.ndarray:
        return yes * no == 0

    def _starter(self) -> ReducedRank:
        problem = self._problem()
        first = self._first_start(problem)
        return ReducedRank(problem, self._n_axes, self.solver, first, self.max_iter, self.tol)

    def _objective(self, solution: Solution) -> float:
        return self._starter().objective(solution)

    def _orient(self, solution: Solution) -> Solution:
        if self.penalty > 0:  # The penalty shares the size between the persons and the items.
            return super()._orient(solution)
        solution = self._starter().normalised(solution)
        return solution.turned(np.diag(axis_signs(solution.items)))

    def _with_idle_items(self, whole: Solution) -> Solution:
        sure = np.where(self._totals[0] > 0, CERTAIN, -CERTAIN)
        return replace(whole, offsets=np.where(self._live, whole.offsets, sure))

    def _losses(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return logistic_losses(self._map.offsets + states @ self._map.items.T)

    def _measure(self) -> None:
        super()._measure()
        self.offsets_ = pd.Series(self._map.offsets, index=self.items_.index, name="offset")
        if not self._solution.items.any():
            self._note("The penalty has shrunk the map to a point. Lower it.", UserWarning)

    def _quality(self, least: np.ndarray | float) -> pd.Series:
        """Each item's gain over its intercept, as a share of the gain that could be had."""
        null = self._null_deviances()
        possible = null - least
        gained = (null - self._item_deviances) / np.maximum(possible, 1e-9)
        return pd.Series(np.where(possible > 1e-9, gained, 1.0), self.items_.index, name="quality")


class LogisticPCA(Unsupervised, _InnerProductModel):
    """Persons as points and items as directions: the further along, the likelier a yes.

    The log-odds of a yes are `offset + person . item`.

    Parameters
    ----------
    n_components : int
    penalty : float
        A ridge on all points. Without one the map grows without end.
    n_init : int
        The number of starts. Local optima are rare, so one is usually enough.
    solver : {"accelerated", "mm"}
        The paper's majorisation, with or without Anderson acceleration.
    init : {"svd", "random"}, fitted model or dict
    max_iter, tol, random_state, n_jobs
        As in `LogisticUnfolding`.

    Attributes
    ----------
    quality_ : Series of shape (n_items,)
        The share of each item's null deviance that the map explains.
    aic_, bic_ : float
        Rough guides only: each new profile adds parameters, and the penalty is not counted.

    The other attributes are those of `LogisticUnfolding`.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> model = uw.LogisticPCA().fit(uw.datasets.load_religion().responses)
    >>> model.items_.shape
    (6, 2)
    """

    _title = "Logistic PCA"

    def _n_free_rows(self) -> int:
        return len(self._sample.counts) - 1

    def _place_live(self, codes: np.ndarray) -> np.ndarray:
        # A row that the items separate has no finite point without a ridge.
        return place_scores(self._solution, codes, self.penalty or 1e-3)

    def _measure(self) -> None:
        super()._measure()
        self.quality_ = self._quality(0.0)
        self._label_criteria()


class LogisticReducedRank(Supervised, _InnerProductModel):
    """Logistic regressions of all items on the predictors, through a few shared dimensions.

    Parameters
    ----------
    penalty : float
        A ridge on the items and on the coefficients of the standardised predictors.
    formula : str or None
        As in `SupervisedUnfolding`.

    The other parameters are those of `LogisticPCA`.

    Attributes
    ----------
    response_coef_ : DataFrame of shape (n_terms, n_items)
        The implied effect of one unit of each predictor on each item's log-odds.
    intercept_ : Series of shape (n_items,)
        The log-odds where every predictor is zero. `offsets_` has them at the predictors' means.
    quality_ : Series of shape (n_items,)
        Each item's gain over its intercept, as a share of a separate regression's gain.

    The other attributes are those of `SupervisedUnfolding`.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> answers = uw.datasets.load_religion().responses
    >>> model = uw.LogisticReducedRank(1).fit(answers[["A", "C"]], answers[["B", "D", "E"]])
    >>> model.response_coef_.shape, model.n_parameters_
    ((2, 3), 7)
    """

    _title = "Logistic reduced-rank regression"

    def __init__(
        self,
        n_components: int = 2,
        *,
        penalty: float = 0.0,
        n_init: int = 1,
        formula: str | None = None,
        solver: str = "accelerated",
        init: Any = "svd",
        max_iter: int = 2000,
        tol: float = 1e-10,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(
            n_components,
            penalty=penalty,
            n_init=n_init,
            solver=solver,
            init=init,
            max_iter=max_iter,
            tol=tol,
            random_state=random_state,
            n_jobs=n_jobs,
        )
        self.formula = formula

    def _n_free_rows(self) -> int:
        return int(self._design.live.sum())

    def _adopt(self, solution: Solution) -> None:
        super()._adopt(solution)
        implied = self.coef_.to_numpy() @ self._map.items.T
        self.response_coef_ = pd.DataFrame(implied, self.coef_.index, self.items_.index)
        self.intercept_ = (self.offsets_ - self._design.mean @ implied).rename("intercept")

    @property
    def quality_(self) -> pd.Series:
        # It takes a second fit, at full rank, so it is worked out only when asked for.
        check_is_fitted(self)
        problem = replace(self._problem(), penalty=0.0)
        full = ReducedRank(problem, self._possible_axes(), "accelerated", "svd", 2000, 1e-12)
        with one_blas_thread():
            separate = full(0, np.random.default_rng(0))
        log_odds = separate.items @ separate.points(problem.design).T + separate.offsets[:, None]
        least = np.zeros(len(self._live))
        least[self._live] = logistic_cells(log_odds, problem.sign, problem.weight)[0].sum(axis=1)
        return self._quality(least)
