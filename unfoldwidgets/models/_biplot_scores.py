"""Where a nominal biplot's persons come from: the model itself, another method, or the user.

Each source gives the function that runs a start, and turns any start's solution into the map
that is shown and the rule that places rows on it.
"""

from dataclasses import replace

import numpy as np

from ..solvers._answers import Answers
from ..solvers._axes import principal_axes
from ..solvers._homogeneity import LinearScores, homogeneity, principal_coordinates
from ..solvers._nominal_biplot import ExternalFit, LatentFit, posterior_scores
from ..solvers._quadrature import PosteriorScores, default_nodes, normal_grid
from ..solvers._restarts import Start
from ..solvers._score_starts import ScoreStarts, standardizer
from ..solvers._solution import Solution
from ..tables._errors import DataError, counted

EXTERNAL = {"homogeneity": homogeneity, "principal_coordinates": principal_coordinates}

_MOST_NODES = 200_000
_MOST_CELLS = 20_000_000
_MOST_OWN_NODES = 1_000


class LatentScores:
    """Posterior means under a standard normal prior."""

    def __init__(
        self,
        answers: Answers,
        n_axes: int,
        warm: np.ndarray | None,
        n_nodes: int | None,
        marginal: bool,
    ) -> None:
        self._answers, self._marginal = answers, marginal
        self._starts = ScoreStarts.of(answers, n_axes, warm)
        self.rank = rank = self._starts.first.shape[1]
        n_nodes = int(n_nodes or default_nodes(rank))
        most = min(_MOST_NODES, _MOST_CELLS // len(answers.totals))
        if n_nodes**rank > most:
            raise DataError(
                f"A quadrature grid of {n_nodes} nodes in each of {counted(rank, 'dimension')} has "
                f"{n_nodes**rank:,} points, and the limit for this table is {most:,}. "
                "Lower n_components or n_nodes, or use solver='external'."
            )
        self._grid = normal_grid(n_nodes, rank)
        # EM integrates the persons out. The alternation fits them, up to an affine map.
        fitted = (len(answers) - 1 - rank) * rank
        self.n_parameters = -rank * (rank - 1) // 2 if marginal else fitted

    def starter(self, penalty: float, max_iter: int, tol: float) -> Start:
        return LatentFit(
            self._answers, self._starts, self._grid, self._marginal, penalty, max_iter, tol
        )

    def shown(self, solution: Solution) -> tuple[Solution, PosteriorScores]:
        answers = self._answers
        scores = posterior_scores(_parameters(solution), self._grid, answers.layout)
        nodes, persons = scores.nodes, scores.place(answers)
        if not self._marginal:
            mean, matrix = standardizer(persons, answers.counts)
            nodes, persons = (nodes - mean) @ matrix, (persons - mean) @ matrix
        # Standardised persons are equally wide in every direction, so the centroids set the axes.
        centroids = answers.centroids(persons)
        rotation = principal_axes(centroids, answers.totals, centroids)
        shown = replace(solution, persons=persons).turned(rotation)
        return shown, replace(scores, nodes=nodes @ rotation)


class ExternalScores:
    """The scores of a method that is linear in the answers."""

    n_parameters = 0

    def __init__(self, answers: Answers, n_axes: int, method: str) -> None:
        self._answers, self._scores = answers, EXTERNAL[method](answers, n_axes)[0]
        self.rank = self._scores.loadings.shape[1]

    def starter(self, penalty: float, max_iter: int, tol: float) -> Start:
        return ExternalFit(self._answers, self._scores.place(self._answers), penalty, max_iter, tol)

    def shown(self, solution: Solution) -> tuple[Solution, LinearScores]:
        return solution, self._scores


class OwnScores:
    """The user's scores. They are also the prior for new rows, which come without any."""

    n_parameters = 0

    def __init__(self, answers: Answers, scores: np.ndarray) -> None:
        if not np.ptp(scores, axis=0).any():
            raise DataError("scores are the same for every row. Give scores that vary.")
        self._answers, self._scores, self.rank = answers, scores, scores.shape[1]

    def starter(self, penalty: float, max_iter: int, tol: float) -> Start:
        return ExternalFit(self._answers, self._scores, penalty, max_iter, tol)

    def shown(self, solution: Solution) -> tuple[Solution, PosteriorScores]:
        some = slice(None, None, -(-len(self._scores) // _MOST_OWN_NODES))
        grid = self._scores[some], np.log(self._answers.counts[some])
        return solution, posterior_scores(_parameters(solution), grid, self._answers.layout)


def _parameters(solution: Solution) -> np.ndarray:
    return np.column_stack([solution.offsets, solution.items])
