"""Anderson acceleration of an iteration that descends slowly but surely."""

from collections.abc import Callable

import numpy as np

from ._monitor import checkpoint


def accelerated(
    sweep: Callable[[np.ndarray], tuple[np.ndarray, float]],
    x: np.ndarray,
    value: float,
    *,
    max_iter: int,
    tol: float,
    memory: int = 5,
    on_step: Callable[[np.ndarray, float], None] | None = None,
) -> tuple[np.ndarray, float, bool]:
    """Repeat `sweep`, which returns a better point and its objective, from extrapolated points.

    An extrapolation that does not pay is dropped, so the objective never rises. `memory=0` is
    the plain iteration. Returns the last point, its objective and whether it has converged.
    """
    ends: list[np.ndarray] = []
    moves: list[np.ndarray] = []
    origin, small = x, 0
    for _ in range(max_iter):
        checkpoint()
        end, reached = sweep(origin)
        if origin is not x and not reached < value:
            ends, moves, origin = [], [], x
            continue
        small = small + 1 if not value - reached > tol * (1 + abs(reached)) else 0
        ends, moves = [*ends, end][-memory - 1 :], [*moves, end - origin][-memory - 1 :]
        x, value, origin = end, reached, end
        if on_step is not None:
            on_step(x, value)
        # A sweep whose steps were all too long gains nothing, so one small gain is not enough.
        if small == 3:
            return x, value, True
        if len(moves) > 1:
            changes = np.diff(moves, axis=0)
            mix = np.linalg.lstsq(changes @ changes.T, changes @ moves[-1], rcond=1e-12)[0]
            origin = end - mix @ np.diff(ends, axis=0)
    return x, value, False
