"""Bounded unfolding, for many items and missing votes."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from scipy.spatial.distance import cdist

from ..solvers._bounded import BoundedFit
from ..solvers._kernels import Bounded
from ..solvers._placement import place
from ..solvers._solution import Solution
from ..tables._errors import DataError
from ._parameters import A_MAP, Rule, either, number, one_of
from ._probability import ProbabilityModel
from ._unsupervised import Unsupervised


class BoundedUnfolding(Unsupervised, ProbabilityModel):
    """Unfolding with no offsets, and with every point inside a ball.

    The probability of a yes is `2 / (1 + exp(distance^2 + delta))`.

    Parameters
    ----------
    n_components : int
    delta : float
        Keeps the probability below 1 where a person and an item coincide.
    radius : float
        No point lies further than this from the origin.
    link : callable or None
        Replaces the formula above, `delta` included. It takes an array of squared distances and
        returns probabilities that fall with them.
    n_init : int
    solver : {"scoring", "gradient"}
        Accelerated Fisher scoring with jumps to better points, or the paper's projected gradient.
    init : {"svd", "random"}, fitted model or dict
    max_iter, tol, random_state, n_jobs
        As in `LogisticUnfolding`, whose attributes it has too, but for `offsets_`.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> answers = uw.datasets.load_religion().responses
    >>> model = uw.BoundedUnfolding(radius=2, n_init=2, random_state=0).fit(answers)
    >>> bool(((model.items_**2).sum(axis=1) <= 2**2 + 1e-9).all())
    True
    """

    _title = "Bounded unfolding"
    _rules: ClassVar[dict[str, Rule]] = {
        "delta": number(1e-9, 100),
        "radius": number(1e-3, 1e3),
        "link": Rule(lambda value: value is None or callable(value), "None or a function"),
        "solver": one_of("scoring", "gradient"),
        "init": either(one_of("svd", "random"), A_MAP),
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        delta: float = 0.1,
        radius: float = 3.5,
        link: Callable[[np.ndarray], np.ndarray] | None = None,
        n_init: int = 10,
        solver: str = "scoring",
        init: Any = "svd",
        max_iter: int = 1000,
        tol: float = 1e-6,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.delta = delta
        self.radius = radius
        self.link = link
        self.n_init = n_init
        self.solver = solver
        self.init = init
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state
        self.n_jobs = n_jobs

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if self.link is None:
            return
        squares = np.linspace(0, 4 * self.radius**2, 200).reshape(2, -1)
        wanted = "link must turn an array of squared distances into probabilities that fall"
        try:
            p = np.asarray(self.link(squares), dtype=float).reshape(squares.size)
        except Exception as error:
            raise DataError(f"{wanted}, but it failed: {error}") from error
        if not (p[0] <= 1 and p[-1] >= 0 and p[0] > p[-1] and (np.diff(p) <= 0).all()):
            raise DataError(f"{wanted}, but it runs from {p[0]:g} to {p[-1]:g}.")

    @property
    def _kernel(self) -> Bounded:
        return Bounded(self.delta, self.link)

    def _possible_axes(self) -> int:
        return int(self._live.sum())

    def _starter(self) -> BoundedFit:
        problem = self._problem()
        return BoundedFit(
            problem,
            self._n_axes,
            self._kernel,
            self.radius,
            self.solver,
            self._first_start(problem),
            self.max_iter,
            self.tol,
        )

    def _objective(self, solution: Solution) -> float:
        return self._starter().deviance(solution)

    def _losses(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._kernel.losses(cdist(states, self._map.items, "sqeuclidean"), self._map.offsets)

    def _place_live(self, codes: np.ndarray) -> np.ndarray:
        return place([self._kernel], self._solution, codes, 0.0, self.radius)

    def _n_parameters(self) -> int:
        n_points, n_axes = len(self._sample.counts) + int(self._live.sum()), self._n_axes
        return n_points * n_axes - n_axes * (n_axes + 1) // 2
