"""The nominal logistic biplot."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy.special import log_softmax as log_softmax_of_one
from scipy.special import xlogy
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from ..solvers._answers import Answers
from ..solvers._axes import with_axes
from ..solvers._generators import METHODS
from ..solvers._homogeneity import LinearScores
from ..solvers._multinomial import log_softmax
from ..solvers._parallel import draw_seed
from ..solvers._quadrature import PosteriorScores
from ..solvers._regions import Bounds, clip_regions
from ..solvers._restarts import Start
from ..solvers._solution import Solution
from ..tables._errors import DataError, listed, quoted
from ._biplot_scores import EXTERNAL, ExternalScores, LatentScores, OwnScores, check_regressions
from ._category_points import CategoryPoints
from ._nominal import NominalModel, read_points
from ._parameters import A_MAP, Rule, either, one_of, whole

_A_TABLE = Rule(
    lambda value: isinstance(value, list) or hasattr(value, "shape"), "a table of your own scores"
)


class NominalBiplot(NominalModel):
    """A map on which each variable's categories follow a multinomial logistic model.

    The probability of a category at the point x is proportional to `exp(offset + coef @ x)`, so
    each variable divides the map into convex regions, one for each category that is ever the
    most probable.

    Parameters
    ----------
    n_components : int, default=2
        The number of dimensions.
    penalty : float, default=0.1
        The weight of the squared slopes beside the deviance. It keeps them finite where the map
        separates the categories.
    solver : {"alternation", "em", "external"}, default="alternation"
        Alternate posterior mean scores with regressions on them, maximise the marginal
        likelihood, or regress once on `scores`, which suits wide tables.
    scores : {"homogeneity", "principal_coordinates"} or table, default="homogeneity"
        The external scores. Your own have shape (n_rows, n_components).
    n_nodes : int or None, default=None
        Gauss-Hermite nodes on each axis. None takes fewer as the dimensions grow.
    n_init : int, default=10
        The number of starts. External scores need only one.
    init : "homogeneity", fitted model or dict, default="homogeneity"
        The first start. A model, or `{"persons": points}`, must be for the same rows.
    max_iter : int, default=500
        The most iterations of a start.
    tol : float, default=1e-4
        A start ends once iterations change the objective by less than this share of it.
    random_state : int, generator or None, default=None
        The seed of the starts after the first.
    n_jobs : int or None, default=None
        How many starts run at once.

    Attributes
    ----------
    persons_ : DataFrame of shape (n_rows, n_components)
    offsets_ : Series of shape (n_categories,)
    coef_ : DataFrame of shape (n_categories, n_components)
        The slopes. Like the offsets they sum to zero within a variable.
    categories_ : DataFrame of shape (n_categories, n_components)
        The points of `category_points()`. Predictions come from the regions, not from these.
    hidden_ : dict
        Each variable's categories that are nowhere the most probable.
    hits_, ties_ : number
        How many answers are predicted outright, and how many lie on a border.
    variables_ : DataFrame
        Each variable's `hits`, `ties`, `observed` answers, `deviance`, `null_deviance` and the
        share `explained`; the method of its `points`, and their `agreement` with its regions.
    agreement_ : DataFrame of shape (n_variables, 4)
        By method, the share of persons whose nearest category point is the predicted category.
    deviance_, null_deviance_ : float
        At `persons_`, and with the observed proportions for everyone.
    objective_ : float
        The deviance, which is the marginal one for "em", plus the penalty.
    n_parameters_ : int
    starts_, history_, converged_, used_, notes_
        The starts, the best one's objective by iteration, and what the fit used and noticed.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> farms = uw.datasets.load_terschelling().responses
    >>> model = uw.NominalBiplot(random_state=0).fit(farms)
    >>> model.predict(farms).loc[20].tolist()
    ['M5', 'NM', 'U1', 'C0']
    """

    _title = "Nominal biplot"
    _starts: list[Solution]
    _placer: LinearScores | PosteriorScores
    _rules: ClassVar[dict[str, Rule]] = {
        "solver": one_of("alternation", "em", "external"),
        "scores": either(one_of(*EXTERNAL), _A_TABLE),
        "n_nodes": either(one_of(None), whole(2, 10_000)),
        "init": either(one_of("homogeneity"), A_MAP),
    }

    def __init__(
        self,
        n_components: int = 2,
        *,
        penalty: float = 0.1,
        solver: str = "alternation",
        scores: Any = "homogeneity",
        n_nodes: int | None = None,
        n_init: int = 10,
        init: Any = "homogeneity",
        max_iter: int = 500,
        tol: float = 1e-4,
        random_state: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.penalty = penalty
        self.solver = solver
        self.scores = scores
        self.n_nodes = n_nodes
        self.n_init = n_init
        self.init = init
        self.max_iter = max_iter
        self.tol = tol
        self.random_state = random_state
        self.n_jobs = n_jobs

    def predict_proba(self, X: Any) -> pd.DataFrame:
        """Each category's probability at each row's point: shape (n_rows, n_categories)."""
        frame, codes = self._code(X)
        return pd.DataFrame(self._probabilities(self._place(codes)), frame.index, self._index)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """The mean log-likelihood of an answer, judged from a position found without it."""
        return self._held_out(X, sample_weight)

    def sample(self, random_state: Any = None) -> pd.DataFrame:
        """New answers drawn at `persons_`: a table of shape (n_rows, n_variables)."""
        check_is_fitted(self)
        generator = np.random.default_rng(draw_seed(random_state))
        persons = self.persons_.to_numpy()
        logits = (self._closeness(persons, part) for part in self._slices)
        codes = [(each + generator.gumbel(size=each.shape)).argmax(axis=0) for each in logits]
        return self._coding.table(np.column_stack(codes), self.persons_.index)

    def regions(self, variable: Any, bounds: Bounds | None = None) -> dict[Any, np.ndarray]:
        """Where each category of a variable is the most probable, on the first two axes.

        `bounds` is `(xmin, xmax, ymin, ymax)`, by default a square around the persons. Each
        category gets the (m, 2) corners of a convex polygon, with m = 0 if it has no area there.
        With more than two dimensions this is the cut where the other axes are zero.
        """
        check_is_fitted(self)
        if variable not in self._coding.variables:
            raise DataError(
                f"There is no variable {quoted(variable)}. "
                f"Choose from {listed(self._coding.variables)}."
            )
        if bounds is None:
            reach = 1.2 * np.abs(self._solution.points()[:, :2]).max() or 1.0
            bounds = (-reach, reach, -reach, reach)
        if len(bounds) != 4 or not (
            np.isfinite(bounds).all() and bounds[0] < bounds[1] and bounds[2] < bounds[3]
        ):
            raise DataError(f"bounds must be (xmin, xmax, ymin, ymax), not {quoted(bounds)}.")
        j = self._coding.variables.get_loc(variable)
        intercepts, slopes = (plane[self._slices[j]] for plane in self._planes())
        polygons = clip_regions(intercepts, with_axes(slopes, 2), bounds)
        return dict(zip(self._coding.categories[j].tolist(), polygons, strict=True))

    def category_points(self, method: str = "best") -> pd.DataFrame:
        """Points whose Voronoi cells imitate the regions: shape (n_categories, n_components).

        Two points should lie on a line perpendicular to the edge between their regions, with
        their midpoint on it. The paper's three methods are "joint", which fits both conditions by
        least squares, and "midpoint" and "perpendicular", which hold that one exactly. "centroid"
        is the mean of a category's persons, which is also where a hidden category always lies.
        "best" takes for each variable the method that does best in `agreement_`, among those
        whose points lie within ten times the persons' reach.
        """
        check_is_fitted(self)
        one_of("best", *METHODS, "centroid").check("method", method)
        return self._points(self._category_points.points[method], self._index)

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if not isinstance(self.scores, str) and self.solver != "external":
            raise DataError("Your own scores are only used with solver='external'. Set that too.")

    def _own_scores(self, frame: pd.DataFrame) -> np.ndarray | None:
        if isinstance(self.scores, str):
            return None
        self._given = read_points(self.scores, frame, "scores")[:, : self.n_components]
        return self._given

    def _starter(self) -> Start:
        answers, n_axes = self._answers, self.n_components
        self._source: LatentScores | ExternalScores | OwnScores
        if self.solver != "external":
            warm, marginal = self._warm_persons(self.init), self.solver == "em"
            self._source = LatentScores(answers, n_axes, warm, self.n_nodes, marginal)
        elif isinstance(self.scores, str):
            self._source = ExternalScores(answers, n_axes, self.scores)
        else:
            self._source = OwnScores(answers, self._given[self._sample.first])
        self._rank = self._source.rank
        check_regressions(self._coding.variables, answers, self._rank)
        return self._source.starter(self.penalty, self.max_iter, self.tol)

    def _label_starts(self) -> None:
        if self.solver == "external":
            self._starts = self._starts[:1]
        super()._label_starts()

    def _adopt(self, solution: Solution) -> None:
        solution = solution.turned(np.eye(solution.items.shape[1], self._rank))
        if isinstance(self._source, LatentScores):
            for text, category in self._source.remarks(solution):
                self._note(text, category)
        solution, self._placer = self._source.shown(solution)
        self._set_solution(solution)
        counts = self._label_map()
        if isinstance(self._source, OwnScores):
            self.persons_ = self._points(self._given, self.persons_.index)
        intercepts, slopes = self._planes()
        self.offsets_ = pd.Series(intercepts, self._index, name="offset")
        self.coef_ = self._points(slopes, self._index)

        persons = self._solution.points()
        self._category_points = found = CategoryPoints(
            self._answers, persons, intercepts, slopes, self._visible, self._predicted(persons)
        )
        self.categories_ = self._points(found.points["best"], self._index)
        self.agreement_ = pd.DataFrame(found.agreement, counts.index, found.methods)

        deviance, null = self._deviances()
        self.deviance_, self.null_deviance_ = float(deviance.sum()), float(null.sum())
        self.variables_ = counts.assign(
            deviance=deviance,
            null_deviance=null,
            explained=(null - deviance) / np.where(null > 0, null, 1),
            points=found.best,
            agreement=found.best_agreement,
        )
        free = int(np.maximum(self._layout.live_sizes - 1, 0).sum())
        self.n_parameters_ = free * (1 + self._rank) + self._source.n_parameters
        separated = counts.index[(counts["hits"] == counts["observed"]) & (null > 0)]
        if self.penalty == 0 and len(separated) and self.solver != "em":
            self._note(
                f"The map separates the categories of {listed(separated)}, so without a penalty "
                "their slopes have no finite estimate. Set a penalty, such as 0.1.",
                ConvergenceWarning,
            )

    def _deviances(self) -> tuple[np.ndarray, np.ndarray]:
        """Each variable's deviance at the persons, and at the observed proportions."""
        answers, layout, persons = self._answers, self._layout, self._solution.points()
        deviance = np.zeros(len(self._slices))
        for rows in answers.chunks():
            logs = log_softmax(self._closeness(persons[rows]), layout)
            own = np.take_along_axis(logs, answers.slots[rows].T, 0) * answers.observed[rows].T
            deviance -= 2 * own @ answers.counts[rows]
        totals, answered = answers.totals, layout.sums(answers.totals)
        return deviance, 2 * (xlogy(answered, answered) - layout.sums(xlogy(totals, totals)))

    def _planes(self) -> tuple[np.ndarray, np.ndarray]:
        return self._with_empty_below(self._solution.offsets, self._solution.items)

    def _closeness(self, points: np.ndarray, part: slice = slice(None)) -> np.ndarray:
        logits = self._solution.items[part] @ points.T + self._solution.offsets[part, None]
        logits[~self._layout.live[part]] = -1e300
        return logits

    def _probabilities(self, points: np.ndarray) -> np.ndarray:
        """The (m, K) probabilities at (m, n_components) points."""
        return np.exp(log_softmax(self._closeness(points), self._layout)).T

    def _credit(self, closeness: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        return log_softmax_of_one(closeness, axis=0)[chosen, np.arange(len(chosen))]

    def _locate(self, answers: Answers) -> np.ndarray:
        points = self._placer.place(answers)
        if isinstance(self._source, OwnScores):
            found, given = self._recall(answers)
            points[found] = given
        return points

    def _locate_without_each(self, answers: Answers) -> Iterator[np.ndarray]:
        return self._placer.place_without_each(answers)

    def _fit_line(self) -> str:
        explained = 1 - self.deviance_ / self.null_deviance_
        return f"{super()._fit_line()}, {explained:.1%} of deviance explained"
