"""The record of one start: its objective, and its frames for whoever watches."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ._monitor import checkpoint
from ._solution import Solution


class Trace:
    def __init__(self) -> None:
        self.history: list[float] = []

    def add(self, objective: float, snapshot: Callable[[], Solution]) -> None:
        self.history.append(float(objective))
        checkpoint(lambda: replace(snapshot(), objective=float(objective)))

    def finish(self, solution: Solution, converged: bool, growing: bool = False) -> Solution:
        return replace(
            solution,
            objective=self.history[-1],
            history=np.array(self.history),
            converged=converged and not growing,
            growing=growing,
        )


def extent(solution: Solution, design: np.ndarray | None) -> float:
    """The size of a map, in log-odds."""
    persons = solution.points(design)
    if design is not None:
        # Related predictors have large coefficients, and an outlier lies far out, on any map.
        persons = persons.std(axis=0)
    return max(float(np.abs(part).max()) for part in (solution.items, solution.offsets, persons))
