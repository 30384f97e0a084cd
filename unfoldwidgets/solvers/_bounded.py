"""One start of the bounded unfolding of Chen, Ying and Zhang."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ._accelerate import accelerated
from ._correspondence import filled, leading_axes
from ._kernels import Bounded
from ._pointwise import Anchors, move_points, within_ball
from ._problem import Problem, squared_distances
from ._profiles import in_chunks
from ._relocate import candidate_points, relocate_persons
from ._solution import Solution
from ._starts import around_items, resized
from ._trace import Trace

_LINE_SEARCH_STEPS = 10


@dataclass(frozen=True, eq=False)
class BoundedFit:
    """The settings of a fit. Calling it runs one start.

    `first` is start zero: a given map, "svd" or "random". The others are random.
    """

    problem: Problem
    n_axes: int
    kernel: Bounded
    radius: float
    solver: str
    first: Solution | str
    max_iter: int
    tol: float

    def __call__(self, number: int, rng: np.random.Generator) -> Solution:
        first = self.first if number == 0 else "random"
        at = (
            resized(first, self.n_axes, rng)
            if isinstance(first, Solution)
            else self._fresh(first, rng)
        )
        at = self._unpack(within_ball(np.vstack([at.points(), at.items]), self.radius))
        trace = Trace()
        trace.add(self.deviance(at), lambda: at)
        if self.solver == "scoring":
            for tol in (3e-3, 1e-4):
                at = self._relocated(self._descend(at, tol, trace), rng)
        at = self._descend(at, self.tol, trace)
        return trace.finish(at, at.converged)

    def deviance(self, at: Solution) -> float:
        problem, total = self.problem, 0.0
        for rows in in_chunks(len(problem.counts), len(problem.sign)):
            squares = squared_distances(at.items, at.points()[rows])
            sign, weight = problem.sign[:, rows], problem.weight[:, rows]
            total += self.kernel.cells(squares, at.offsets, sign, weight).loss.sum()
        return total

    @cached_property
    def transposed(self) -> Problem:
        """The table with the items in the persons' role."""
        sign, weight = (np.ascontiguousarray(a.T) for a in (self.problem.sign, self.problem.weight))
        return Problem(sign, weight, np.ones(len(self.problem.sign)))

    def _fresh(self, kind: str, rng: np.random.Generator) -> Solution:
        problem, size = self.problem, min(0.5, self.radius / 3)
        items = rng.standard_normal((len(problem.sign), self.n_axes))
        if kind == "svd":
            # Doubly centred, squared distances are inner products of the two sets of points.
            table = filled(problem) / problem.counts
            table -= table.mean(axis=0)
            table -= (table @ problem.counts)[:, None] / problem.counts.sum()
            left, squares, _ = leading_axes(table * np.sqrt(problem.counts), self.n_axes)
            items = _scaled(left * squares**0.25, 1.0) + 0.02 * items
        at = around_items(problem, size * items)
        persons = at.points() - problem.counts @ at.points() / problem.counts.sum()
        return replace(at, persons=_scaled(persons, size))

    def _unpack(self, x: np.ndarray) -> Solution:
        points, n_items = x.reshape(-1, self.n_axes), len(self.problem.sign)
        return Solution(points[-n_items:], np.zeros(n_items), points[:-n_items])

    def _relocated(self, at: Solution, rng: np.random.Generator) -> Solution:
        """Let each person, and then each item, jump to a better point if there is one."""
        for problem in (self.problem, self.transposed):
            points = within_ball(1.3 * candidate_points(at, 100, rng), self.radius)
            at = relocate_persons(problem, self.kernel, at, points)[0]
            at = Solution(at.points(), np.zeros(len(at.points())), at.items)
        return at

    def _descend(self, at: Solution, tol: float, trace: Trace) -> Solution:
        dampings = [np.ones(len(at.points())), np.ones(len(at.items))]

        def sweep(x: np.ndarray) -> tuple[np.ndarray, float]:
            here = self._unpack(within_ball(x.reshape(-1, self.n_axes), self.radius))
            persons, _ = self._step(here.points(), here.items, self.transposed, dampings[0])
            items, value = self._step(here.items, persons, self.problem, dampings[1])
            return np.vstack([persons, items]).ravel(), value

        x, _, converged = accelerated(
            sweep,
            np.vstack([at.points(), at.items]).ravel(),
            trace.history[-1],
            max_iter=self.max_iter,
            tol=max(tol, self.tol),
            memory=5 if self.solver == "scoring" else 0,
            on_step=lambda x, value: trace.add(value, lambda: self._unpack(x)),
        )
        return replace(self._unpack(x), converged=converged)

    def _step(
        self, moving: np.ndarray, fixed: np.ndarray, table: Problem, damping: np.ndarray
    ) -> tuple[np.ndarray, float]:
        """One projected step for each moving point. `damping` is updated in place."""
        anchors = Anchors(
            self.kernel, fixed, np.zeros(len(fixed)), np.zeros(self.n_axes), self.radius
        )
        plain = self.solver == "gradient"
        x, values = moving.copy(), np.empty(len(moving))
        rows: np.ndarray | slice = slice(None)
        for _ in range(_LINE_SEARCH_STEPS if plain else 1):
            end = move_points(
                anchors,
                x[rows],
                table.sign[rows],
                table.weight[rows],
                max_iter=1,
                tol=1e-12,
                damping=damping[rows],
                gradient_only=plain,
            )
            refused = (end.x == x[rows]).all(axis=1) & ~end.converged
            x[rows], values[rows], damping[rows] = end.x, end.value, np.clip(end.damping, 0.02, 1e4)
            rows = np.arange(len(x))[rows][refused]
            if not len(rows):
                break
        return x, float(values.sum())


def _scaled(points: np.ndarray, size: float) -> np.ndarray:
    return points * (size / max(np.sqrt((points * points).mean()), 1e-12))
