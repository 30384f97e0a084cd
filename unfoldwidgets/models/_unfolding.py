"""Logistic multidimensional unfolding, unsupervised and supervised."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ..solvers._kernels import Logistic, logistic_losses
from ..solvers._placement import place
from ..solvers._solution import Solution
from ..solvers._unfolding import SMOOTHING, Unfolding
from ..tables._errors import DataError
from ._parameters import A_MAP, SHARED_RULES, Rule, either, one_of
from ._probability import CERTAIN, ProbabilityModel
from ._supervised import Supervised
from ._unsupervised import Unsupervised

_DEFAULT_PENALTY = 0.05


class _UnfoldingModel(ProbabilityModel):
    _rules: ClassVar[dict[str, Rule]] = {
        "offsets": one_of("item", "common", "person"),
        "squared": one_of(False, True),
        "solver": one_of("newton", "mm"),
        "init": either(one_of("correspondence", "random"), A_MAP),
        "max_iter": either(one_of(None), SHARED_RULES["max_iter"]),
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        penalty: float = _DEFAULT_PENALTY,
        n_init: int = 10,
        offsets: str = "item",
        squared: bool = False,
        solver: str = "newton",
        init: Any = "correspondence",
        max_iter: int | None = None,
        tol: float = 1e-8,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.penalty = penalty
        self.n_init = n_init
        self.offsets = offsets
        self.squared = squared
        self.solver = solver
        self.init = init
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state
        self.n_jobs = n_jobs

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if self.squared and self.solver == "mm":
            raise DataError(
                "solver='mm' majorises plain distances. With squared=True, use 'newton'."
            )

    def _sets_aside(self, yes: np.ndarray, no: np.ndarray) -> np.ndarray:
        return yes * no == 0 if self.offsets == "item" else yes + no == 0

    def _starter(self) -> Unfolding:
        problem = self._problem()
        return Unfolding(
            problem,
            self._n_axes,
            self.offsets,
            bool(self.squared),
            self.solver,
            self._first_start(problem),
            self.max_iter or self._default_max_iter(),
            self.tol,
        )

    def _default_max_iter(self) -> int:
        # Without a penalty there is often no optimum to wait for.
        penalised, free = (20_000, 3000) if self.solver == "mm" else (200, 40)
        return penalised if self.penalty > 0 else free

    def _objective(self, solution: Solution) -> float:
        return self._starter().joint(solution).objective(solution)

    def _distances(self, points: np.ndarray, items: np.ndarray) -> np.ndarray:
        squares = cdist(points, items, "sqeuclidean")
        return squares if self.squared else np.sqrt(squares)

    def _losses(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        points, own = states[:, : self.n_components], states[:, self.n_components :]
        offsets = self._map.offsets + own if own.size else self._map.offsets
        return logistic_losses(offsets - self._distances(points, self._map.items))

    def _with_idle_items(self, whole: Solution) -> Solution:
        if self._live.all() or self.offsets != "item":
            return whole
        reach = self._distances(whole.points(), whole.items[~self._live]).max(axis=0)
        offsets = whole.offsets.copy()
        offsets[~self._live] = np.where(self._totals[0][~self._live] > 0, reach + CERTAIN, -CERTAIN)
        return replace(whole, offsets=offsets)

    def _measure(self) -> None:
        super()._measure()
        if self.offsets == "person":
            own = self._map.offsets[0] + self._states[:, -1]
            self.offsets_ = pd.Series(own, index=self.persons_.index, name="offset")
        else:
            self.offsets_ = pd.Series(self._map.offsets, index=self.items_.index, name="offset")

    def _n_offsets(self) -> int:
        counts = {"item": self._live.sum(), "common": 1, "person": len(self._sample.counts)}
        return int(counts[self.offsets])


class LogisticUnfolding(Unsupervised, _UnfoldingModel):
    """Persons and items as points: the nearer a person is to an item, the likelier a yes.

    The log-odds of a yes are `offset - distance`, so each item has a circle within which a yes is
    more likely than not. Rows without a single yes are left out of the fit.

    Parameters
    ----------
    n_components : int
        The number of dimensions.
    penalty : float
        A ridge on all points. Zero gives the paper's model, which has no finite optimum.
    n_init : int
        The number of starts. The best is kept.
    offsets : {"item", "common", "person"}
        Who has a circle of their own. Person offsets are shrunk towards their mean.
    squared : bool
        Use squared distances. With person offsets this is the model of DeSarbo and Hoffman, and
        with a common offset it is Takane's response function.
    solver : {"newton", "mm"}
        Damped Newton steps with a search for better optima, or the paper's majorisation.
    init : {"correspondence", "random"}, fitted model or dict
        The first start; the others are random. A dict holds "items", and may hold "offsets" and
        "persons".
    max_iter : int or None
        The most iterations of one descent. None means 200 for "newton" and 20,000 for "mm", or
        40 and 3,000 without a penalty.
    tol : float
        Stop once the objective falls by less than this share, or by 100 times as much on a table
        so large that persons and items take turns.
    random_state : int, Generator or None
    n_jobs : int or None
        How many starts joblib runs at once.

    Attributes
    ----------
    persons_ : DataFrame of shape (n_rows, n_components)
    items_ : DataFrame of shape (n_items, n_components)
    offsets_ : Series of shape (n_items,), or (n_rows,) for person offsets
    deviance_, null_deviance_, deviance_explained_, objective_ : float
    n_parameters_ : int
    starts_ : DataFrame with one row per start
    history_ : Series, the objective over the iterations of the best start
    converged_ : bool
    used_ : Series of shape (n_rows,), the rows that entered the fit
    notes_ : list of str

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> religion = uw.datasets.load_religion()
    >>> model = uw.LogisticUnfolding(random_state=0).fit(religion.responses)
    >>> round(model.objective_), int(model.used_.sum())
    (12388, 3525)
    """

    _title = "Logistic unfolding"
    _needs_a_yes = True

    def _possible_axes(self) -> int:
        return int(self._live.sum())

    def _orient(self, solution: Solution) -> Solution:
        if self.penalty == 0:  # A penalty fixes the origin, close to the persons' mean.
            centre = np.average(solution.points(), axis=0, weights=self._sample.counts)
            persons, items = solution.points() - centre, solution.items - centre
            solution = replace(solution, persons=persons, items=items)
        return super()._orient(solution)

    def _place_live(self, codes: np.ndarray) -> np.ndarray:
        kernels = [Logistic(bool(self.squared), eps) for eps in SMOOTHING]
        at = self._solution
        placed = np.empty((len(codes), at.items.shape[1] + (at.person_offsets is not None)))
        # Without a yes to hold it and without a penalty, a row would drift off for ever.
        held = (codes == 1).any(axis=1)
        for rows, penalty in ((held, self.penalty), (~held, self.penalty or _DEFAULT_PENALTY)):
            if rows.any():
                placed[rows] = place(kernels, at, codes[rows], penalty)
        return placed

    def _n_parameters(self) -> int:
        n_points, n_axes = len(self._sample.counts) + int(self._live.sum()), self._n_axes
        return self._n_offsets() + n_points * n_axes - n_axes * (n_axes + 1) // 2


class SupervisedUnfolding(Supervised, _UnfoldingModel):
    """Logistic unfolding in which the persons' points are linear in their predictors.

    Parameters
    ----------
    formula : str or None
        Terms for splines and interactions, such as "bs(age, df=4) + region * income". None uses
        every column as it is.

    The other parameters are those of `LogisticUnfolding`. The penalty falls on the items and on
    the coefficients of the standardised predictors.

    Attributes
    ----------
    coef_ : DataFrame of shape (n_terms, n_components)
        In the predictors' own units: `persons_ = (X - predictor_means_) @ coef_`.
    predictor_means_ : Series of shape (n_terms,)
    aic_, bic_ : float

    The other attributes are those of `LogisticUnfolding`.

    Examples
    --------
    >>> import numpy as np, pandas as pd, unfoldwidgets as uw
    >>> rng = np.random.default_rng(0)
    >>> people = pd.DataFrame({"age": rng.uniform(20, 80, 500)})
    >>> peaks = {"pop": 25, "rock": 50, "jazz": 75}
    >>> gaps = pd.DataFrame({music: abs(people["age"] - peak) for music, peak in peaks.items()})
    >>> likes = gaps + rng.logistic(0, 4, gaps.shape) < 12
    >>> model = uw.SupervisedUnfolding(n_components=1, random_state=0).fit(people, likes)
    >>> model.predict(pd.DataFrame({"age": [50]}))
       pop  rock  jazz
    0    0     1     0
    """

    _title = "Supervised unfolding"

    def __init__(
        self,
        n_components: int = 2,
        *,
        penalty: float = _DEFAULT_PENALTY,
        n_init: int = 10,
        formula: str | None = None,
        offsets: str = "item",
        squared: bool = False,
        solver: str = "newton",
        init: Any = "correspondence",
        max_iter: int | None = None,
        tol: float = 1e-8,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(
            n_components,
            penalty=penalty,
            n_init=n_init,
            offsets=offsets,
            squared=squared,
            solver=solver,
            init=init,
            max_iter=max_iter,
            tol=tol,
            random_state=random_state,
            n_jobs=n_jobs,
        )
        self.formula = formula

    def _possible_axes(self) -> int:
        # Items may lie off the persons' space, unless their offsets already say the same.
        return int(self._design.live.sum()) + (not (self.squared and self.offsets == "item"))

    def _orient(self, solution: Solution) -> Solution:
        solution = super()._orient(solution)
        assert solution.coef is not None
        rank = len(solution.coef)
        coef, items = solution.coef.copy(), solution.items.copy()
        # Off the persons' space, only an item's distance counts and not its side.
        coef[:, rank:], items[:, rank:] = 0, np.abs(items[:, rank:])
        return replace(solution, coef=coef, items=items)

    def _n_parameters(self) -> int:
        n_points, n_axes = int(self._design.live.sum() + self._live.sum()), self._n_axes
        return self._n_offsets() + n_points * n_axes - n_axes * (n_axes - 1) // 2
