"""One start of logistic unfolding: the search for a good basin, then the descent to its floor."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ._axes import principal_axes
from ._descent import descend
from ._joint import Joint
from ._kernels import Logistic
from ._problem import Problem, squared_distances
from ._relocate import candidate_points, item_jumps, relocate_persons
from ._smacof import majorise
from ._solution import Solution
from ._starts import around_items, correspondence_items, resized
from ._trace import Trace, extent

SMOOTHING = (0.03, 3e-3, 3e-4)
_SEARCH_PROFILES = {"free": 600, "supervised": 4000}
_MOST_ITEMS_TO_JUMP = 40
_JUMPS = 4
_SEARCH_EPS = 0.3
_LEAST_SEARCH_PENALTY = 0.005


@dataclass(frozen=True, eq=False)
class Unfolding:
    """The settings of a fit. Calling it runs one start.

    `first` is start zero: a given map, "correspondence" or "random". The others are random.
    """

    problem: Problem
    n_axes: int
    offsets: str
    squared: bool
    solver: str
    first: Solution | str
    max_iter: int
    tol: float

    def __call__(self, number: int, rng: np.random.Generator) -> Solution:
        first = self.first if number == 0 else "random"
        trace = Trace()
        if isinstance(first, Solution):
            start = self._with_offsets(resized(first, self.n_axes, rng))
        elif self.solver == "mm":
            start = self._fresh(first, self.n_axes, rng)
        else:
            start = self._search(first, rng, trace)
        if self.solver == "mm":
            end = majorise(self.joint(start), max_iter=self.max_iter, tol=self.tol)
        else:
            end = self._polish(start, rng, trace)
        if self.problem.penalty == 0 and _is_growing(start, end):
            end = replace(end, converged=False, growing=True)
        return end

    def joint(self, solution: Solution, eps: float = 0.0) -> Joint:
        return Joint(self.problem, Logistic(self.squared, eps), self.offsets == "item", solution)

    def _fresh(self, kind: str, n_axes: int, rng: np.random.Generator) -> Solution:
        problem = self.problem
        if kind == "random":
            items = rng.standard_normal((len(problem.sign), n_axes))
        else:
            items = correspondence_items(problem, n_axes, rng)
        scale = 2.0 if problem.design is None and not self.squared else 0.5
        start = around_items(problem, scale * items)
        squares = squared_distances(start.items, start.points(problem.design)[:2000])
        typical = Logistic(self.squared).distances(squares).mean(axis=1)
        return self._with_offsets(replace(start, offsets=problem.log_odds() + typical))

    def _with_offsets(self, start: Solution) -> Solution:
        """Give a start the kinds of offset that this model has."""
        if self.offsets != "item":
            start = replace(start, offsets=np.full(len(start.items), start.offsets.mean()))
        if self.offsets != "person":
            return replace(start, person_offsets=None)
        if start.person_offsets is None:
            return replace(start, person_offsets=np.zeros(len(self.problem.counts)))
        return start

    def _search(self, kind: str, rng: np.random.Generator, trace: Trace) -> Solution:
        """Find a good basin, on a sample of a large table and with a penalty that keeps it finite."""
        problem = self.problem
        free = problem.design is None
        sample, _ = problem.thinned(_SEARCH_PROFILES["free" if free else "supervised"], rng)
        whole = sample is problem
        sample = replace(sample, penalty=max(problem.penalty, _LEAST_SEARCH_PENALTY))
        search = replace(self, problem=sample)
        if free:
            found = search._search_free(kind, rng, trace if whole else Trace())
        else:
            found = search._search_supervised(kind, rng, trace if whole else Trace())
        if whole:
            return found
        start = self._with_offsets(replace(found, person_offsets=None))
        if not free:
            return start
        start = replace(start, persons=np.zeros((len(problem.counts), self.n_axes)))
        kernel = Logistic(self.squared, _SEARCH_EPS)
        return relocate_persons(problem, kernel, start, candidate_points(found, 400, rng))[0]

    def _search_supervised(self, kind: str, rng: np.random.Generator, trace: Trace) -> Solution:
        at = self._fresh(kind, self.n_axes, rng)
        rough = replace(self, problem=self.problem.single_precision())
        # Smoothing by different amounts leads the starts to different ones of the tiny optima
        # that persons make as they cross an item.
        first = np.exp(rng.uniform(np.log(0.25), np.log(1.2)))
        for eps, damping in ((float(first), 1.0), (0.15, 0.03)):
            joint = rough.joint(at, eps)
            at = descend(
                joint, max_iter=min(40, self.max_iter), tol=2e-5, damping=damping, trace=trace
            )
        return at

    def _search_free(self, kind: str, rng: np.random.Generator, trace: Trace) -> Solution:
        # With an axis to spare, points pass each other where they would otherwise be stuck.
        at = self._settle(self._fresh(kind, max(self.n_axes + 1, 3), rng), 1.0, 6, rng)
        axes = principal_axes(at.points(), self.problem.counts, at.items)
        at = self._relocated(at.turned(axes[:, : self.n_axes]), _SEARCH_EPS, rng)[0]
        at = self._settle(at, _SEARCH_EPS, 5, rng, trace)
        if len(at.items) > _MOST_ITEMS_TO_JUMP:
            return at
        kernel, jumps = Logistic(self.squared, _SEARCH_EPS), []
        for _ in range(min(_JUMPS, self.max_iter)):
            jumps = jumps or item_jumps(self.problem, kernel, at, self.offsets == "item", rng)
            jump = jumps.pop(0)
            items, offsets = at.items.copy(), at.offsets.copy()
            items[jump.item], offsets[jump.item] = jump.point, jump.offset
            trial = self._relocated(replace(at, items=items, offsets=offsets), _SEARCH_EPS, rng)[0]
            trial = self._settle(trial, _SEARCH_EPS, 3, rng)
            if trial.objective < at.objective * (1 - 1e-4):
                at, jumps = trial, []
                trace.add(at.objective, partial(replace, at))
        return self._settle(at, _SEARCH_EPS, 12, rng, trace)

    def _relocated(
        self, at: Solution, eps: float, rng: np.random.Generator
    ) -> tuple[Solution, float]:
        points = candidate_points(at, 240, rng)
        return relocate_persons(self.problem, Logistic(self.squared, eps), at, points)

    def _settle(
        self,
        at: Solution,
        eps: float,
        steps: int,
        rng: np.random.Generator,
        trace: Trace | None = None,
        tol: float = 1e-4,
        damping: float = 1.0,
    ) -> Solution:
        """Descend, let free persons jump, and descend again if that gained anything."""
        steps = min(steps, self.max_iter)
        at = descend(self.joint(at, eps), max_iter=steps, tol=tol, damping=damping, trace=trace)
        if at.persons is None:
            return at
        moved, gain = self._relocated(at, eps, rng)
        if gain <= tol * at.objective:
            return at
        moved = descend(self.joint(moved, eps), max_iter=steps, tol=tol, damping=0.3, trace=trace)
        return moved if moved.objective < at.objective else at

    def _polish(self, at: Solution, rng: np.random.Generator, trace: Trace) -> Solution:
        """Shrink the smoothing until it no longer shows in the objective."""
        for eps in SMOOTHING:
            tol = max(self.tol, 1e-5 * eps)
            at = self._settle(at, eps, self.max_iter, rng, trace, tol, damping=0.03)
            exact = self.joint(at).objective(at)
            if abs(exact - at.objective) <= 100 * self.tol * exact:
                break
        trace.add(exact, lambda: at)
        return trace.finish(at, at.converged)


def _is_growing(start: Solution, end: Solution) -> bool:
    """Log-odds of 50 are certainty many times over: only a diverging map gets there."""
    return extent(end) > 50 or (not end.converged and extent(end) > 1.5 * extent(start))
