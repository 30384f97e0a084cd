"""Where a distance model starts: at correspondence analysis, at random, or at a given map."""

from dataclasses import replace

import numpy as np

from ._axes import with_axes
from ._correspondence import correspondence
from ._problem import Problem
from ._solution import Solution


def correspondence_items(problem: Problem, n_axes: int, rng: np.random.Generator) -> np.ndarray:
    """Standard scores. A little noise fills the axes that the table lacks, and breaks ties."""
    items = np.clip(correspondence(problem, n_axes).items, -3, 3)
    return items + 0.05 * rng.standard_normal(items.shape)


def around_items(problem: Problem, items: np.ndarray) -> Solution:
    """Each person at the mean of the items that they chose, or as near as the predictors allow."""
    yes = problem.yes
    persons = (items.T @ yes / np.maximum(yes.sum(axis=0), 1e-300)).T
    return with_persons(problem, Solution(items, np.zeros(len(items))), persons)


def with_persons(problem: Problem, solution: Solution, persons: np.ndarray) -> Solution:
    if problem.design is None:
        return replace(solution, persons=persons, coef=None)
    return replace(solution, persons=None, coef=problem.fit_coef(persons))


def resized(given: Solution, n_axes: int, rng: np.random.Generator) -> Solution:
    """A given map with `n_axes` axes. An axis of zeros is a saddle point, so it gets noise."""
    start = given.turned(with_axes(np.eye(given.items.shape[1]), n_axes))
    empty = ~start.items.any(axis=0)
    return replace(start, items=start.items + 0.5 * empty * rng.standard_normal(start.items.shape))
