"""Voronoi unfolding."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from ..solvers._answers import Answers
from ..solvers._axes import principal_axes
from ..solvers._homogeneity import LinearScores
from ..solvers._restarts import Start
from ..solvers._score_starts import ScoreStarts
from ..solvers._solution import Solution
from ..solvers._voronoi import CONSTRAINTS, NORMALIZATIONS, VoronoiFit
from ..solvers._voronoi_stress import Stress, place_by_stress
from ..tables._errors import DataError
from ._nominal import NominalModel
from ._parameters import A_MAP, Rule, either, number, one_of


class VoronoiUnfolding(NominalModel):
    """A map in which each person is nearer to the chosen category than to the variable's others.

    The stress is the squared amount by which distances must change to make that true, per answer.

    Parameters
    ----------
    n_components : int, default=2
        The number of dimensions.
    margin : float, default=0.25
        By how much the own category must be nearer, in standard deviations of the persons.
        Zero is De Leeuw's smacofHO, which tends to put the persons on the borders.
    constraint : {"free", "centroid", "rank_one"}, default="free"
        Category points lie anywhere, at the mean of their persons, or on a line per variable.
    normalization : {"trace", "orthonormal", "none"}, default="trace"
        The persons' axes have a mean variance of one, are uncorrelated with unit variance, or are
        left free, which needs `margin=0`.
    n_init : int, default=10
        The number of starts. The one with the least stress is kept.
    init : "homogeneity", fitted model or dict, default="homogeneity"
        The first start. A model, or `{"persons": points}`, must be for the same rows.
    max_iter : int, default=1000
        The most iterations of a start.
    tol : float, default=2e-4
        A start ends once iterations gain less than `tol * (stress + margin**2 / 4)` each.
    random_state : int, generator or None, default=None
        The seed of the starts after the first.
    n_jobs : int or None, default=None
        How many starts run at once.

    Attributes
    ----------
    persons_ : DataFrame of shape (n_rows, n_components)
    categories_ : DataFrame of shape (n_categories, n_components)
        Indexed by variable and category. The nearest point of a variable is predicted.
    stress_ : float
    hits_, ties_ : number
        How many answers are predicted outright, and how many lie on a border.
    variables_ : DataFrame
        Each variable's `hits`, `ties`, `observed` answers and part of the `stress`.
    hidden_ : dict
        Each variable's categories that are predicted nowhere.
    starts_, history_, converged_, used_, notes_
        The starts, the best one's stress by iteration, and what the fit used and noticed.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> model = uw.VoronoiUnfolding(random_state=0).fit(uw.datasets.load_small().responses)
    >>> model.hits_, model.ties_
    (30, 0)
    """

    _title = "Voronoi unfolding"
    # A descent only approaches a border, so a tie cannot be asked to be exact.
    _tie = 1e-4
    _rules: ClassVar[dict[str, Rule]] = {
        "margin": number(0, 100),
        "constraint": one_of(*CONSTRAINTS),
        "normalization": one_of(*NORMALIZATIONS),
        "init": either(one_of("homogeneity"), A_MAP),
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        margin: float = 0.25,
        constraint: str = "free",
        normalization: str = "trace",
        n_init: int = 10,
        init: Any = "homogeneity",
        max_iter: int = 1000,
        tol: float = 2e-4,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.margin = margin
        self.constraint = constraint
        self.normalization = normalization
        self.n_init = n_init
        self.init = init
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state
        self.n_jobs = n_jobs

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if self.margin > 0 and self.normalization == "none":
            raise DataError(
                "A margin needs a fixed scale, which normalization='none' does not give. "
                "Use 'trace' or 'orthonormal', or set margin=0."
            )

    def _starter(self) -> Start:
        starts = ScoreStarts.of(self._answers, self.n_components, self._warm_persons(self.init))
        self._rank = starts.first.shape[1]
        settings = self.margin, self.constraint, self.normalization, self.max_iter, self.tol
        return VoronoiFit(self._answers, starts, *settings)

    def _adopt(self, solution: Solution) -> None:
        answers = self._answers
        solution = solution.turned(np.eye(solution.items.shape[1], self._rank))
        points, weights = solution.points(), answers.counts
        centroids = answers.centroids(points)
        if self.normalization == "orthonormal":  # Such persons are equally wide in every direction.
            points, weights = centroids, answers.totals
        solution = solution.turned(principal_axes(points, weights, centroids))
        self._guess = _first_guess(answers, solution.points())
        self._set_solution(solution)
        counts = self._label_map()
        self.categories_ = self._points(solution.items, self._index)
        parts = Stress(answers, self.margin).by_variable(solution.points(), solution.items)
        self.variables_ = counts.assign(stress=parts / answers.totals.sum())
        self.stress_ = float(solution.objective)
        self._note_degeneracy()

    def _note_degeneracy(self) -> None:
        share = self.ties_ / self._answers.totals.sum()
        if share > 0.1:
            cure = "Set a margin, such as 0.25"
            if self.margin >= 0.1:
                cure = "Try more dimensions or another constraint"
            self._note(
                f"The map is degenerate: {share:.0%} of the answers lie on a border between "
                f"regions, where they add little stress and predict nothing. {cure}.",
                ConvergenceWarning,
            )

    def _locate(self, answers: Answers) -> np.ndarray:
        # The normalisation ties the fitted persons together, so no rule for one row finds them.
        found, fitted = self._recall(answers)
        points = np.empty((len(answers), self._rank))
        points[found] = fitted
        if not found.all():
            points[~found] = self._descend(answers.subset(~found))
        return points

    def _locate_without_each(self, answers: Answers) -> Iterator[np.ndarray]:
        return (self._descend(answers.without(j)) for j in range(len(self._slices)))

    def _descend(self, answers: Answers) -> np.ndarray:
        categories = self._solution.items[:, : self._rank]
        return place_by_stress(answers, categories, self.margin, self._guess.place(answers))


def _first_guess(answers: Answers, persons: np.ndarray) -> LinearScores:
    """The mean of a row's centroids, stretched to match the fitted persons."""
    centroids, root = answers.centroids(persons), np.sqrt(answers.counts)[:, None]
    means = LinearScores(centroids, mean=True).place(answers)
    return LinearScores(centroids @ np.linalg.lstsq(root * means, root * persons, 1e-8)[0], True)
