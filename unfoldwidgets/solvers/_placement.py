"""The best point for each new row of answers, on a map that stays as it is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ._joint import PERSON_OFFSET_RIDGE
from ._kernels import Kernel
from ._pointwise import Anchors, move_points, within_ball
from ._problem import squared_distances
from ._profiles import in_chunks
from ._relocate import answer_indicators, candidate_losses, candidate_points
from ._solution import Solution

_TRIES = 4
# The share of the candidates that count as the same place as one that has been tried.
_NEIGHBOURS = 0.2


def place(
    kernels: Sequence[Kernel],
    solution: Solution,
    codes: np.ndarray,
    penalty: float,
    radius: float = np.inf,
) -> np.ndarray:
    """(K, S) points for (K, R) codes, with a last column of offsets where persons have their own.

    A row has local optima, so it descends from several of the best candidate points, through
    `kernels` from the smoothest on. Its result does not depend on the other rows.
    """
    n_axes = solution.items.shape[1]
    points = candidate_points(solution, 400, np.random.default_rng(0))
    points = np.vstack([np.zeros(n_axes), points])
    ridge = np.full(n_axes, penalty)
    if np.isfinite(radius):
        points = within_ball(points, radius)
    losses = candidate_losses(kernels[-1], solution, points, penalty)
    squares = squared_distances(points, points)
    some = np.sort(squares[:, ::8], axis=1)
    near = squares <= some[:, int(_NEIGHBOURS * some.shape[1]), None]
    if solution.person_offsets is not None:
        points = np.column_stack([points, np.zeros(len(points))])
        ridge = np.append(ridge, PERSON_OFFSET_RIDGE)
    anchors = Anchors(kernels[0], solution.items, solution.offsets, ridge, radius)

    placed = np.empty((len(codes), len(ridge)))
    for rows in in_chunks(len(codes), max(len(points), codes.shape[1]), 1_000_000):
        sign, weight = np.where(codes[rows] == 1, -1.0, 1.0), (codes[rows] >= 0).astype(float)
        costs = answer_indicators(sign, weight) @ losses
        starts = []
        for _ in range(_TRIES):
            starts.append(costs.argmin(axis=1))
            costs[near[starts[-1]]] = np.inf
        x = points[np.concatenate(starts)]
        sign, weight = np.tile(sign, (_TRIES, 1)), np.tile(weight, (_TRIES, 1))
        for kernel in kernels:
            tol = 1e-10 if kernel is kernels[-1] else 1e-5
            end = move_points(
                replace(anchors, kernel=kernel), x, sign, weight, max_iter=40, tol=tol
            )
            x = end.x
        # Rounding lets the first of two mirrored optima win, whatever their last digits are.
        best = end.value.reshape(_TRIES, -1).round(6).argmin(axis=0)
        placed[rows] = x.reshape(_TRIES, len(best), -1)[best, np.arange(len(best))]
    return placed
