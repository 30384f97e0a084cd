"""How a cell's deviance depends on the distance between its person and its item.

With `delta` the difference between the two points and `m` the offset, every kernel's gradient is
`a * delta` and `g`, and its Hessian is `a * I + c * delta delta'`, `k * delta` and `h`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np


class Slopes(NamedTuple):
    a: np.ndarray
    c: np.ndarray
    k: np.ndarray | None = None
    g: np.ndarray | None = None
    h: np.ndarray | None = None


class Cells(NamedTuple):
    """Each cell's deviance, and its derivatives on request."""

    loss: np.ndarray
    slopes: Callable[[], Slopes]


class Kernel(Protocol):
    def cells(
        self, squares: np.ndarray, offsets: np.ndarray, sign: np.ndarray, weight: np.ndarray
    ) -> Cells: ...

    def losses(self, squares: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The deviance of a yes and of a no."""


def logistic_cells(
    log_odds: np.ndarray, sign: np.ndarray, weight: np.ndarray
) -> tuple[np.ndarray, Callable[[], tuple[np.ndarray, np.ndarray]]]:
    """Each cell's deviance, and on request its first two derivatives in the log-odds."""
    wrong = log_odds * sign
    capped = np.minimum(wrong, 36.0)
    odds = np.exp(capped)
    total = odds + 1
    loss = np.log(total)
    wrong -= capped  # Past the cap the loss is a straight line.
    loss += wrong
    twice = weight + weight
    loss *= twice

    def derivatives() -> tuple[np.ndarray, np.ndarray]:
        first = twice * odds
        first /= total
        second = first / total
        first *= sign
        return first, second

    return loss, derivatives


def logistic_losses(log_odds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The deviance of a yes and of a no."""
    size = np.abs(log_odds)
    shared = size + 2 * np.log1p(np.exp(-size))
    return shared - log_odds, shared + log_odds


@dataclass(frozen=True)
class Logistic:
    """Log-odds `m - sqrt(d^2 + eps^2)`, or `m - d^2`."""

    squared: bool = False
    eps: float = 0.0

    def distances(self, squares: np.ndarray) -> np.ndarray:
        if self.squared:
            return squares
        smoothed = squares + (self.eps**2 + 1e-30)
        return np.sqrt(smoothed, out=smoothed)

    def cells(
        self, squares: np.ndarray, offsets: np.ndarray, sign: np.ndarray, weight: np.ndarray
    ) -> Cells:
        distances = self.distances(squares)
        loss, derivatives = logistic_cells(offsets - distances, sign, weight)

        def slopes() -> Slopes:
            g, h = derivatives()
            rate = -2.0 if self.squared else -1 / distances
            a, k = g * rate, h * rate
            c = k * rate if self.squared else (h - a) * (rate * rate)
            return Slopes(a, c, k, g, h)

        return Cells(loss, slopes)

    def losses(self, squares: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return logistic_losses(offsets - self.distances(squares))


@dataclass(frozen=True)
class Bounded:
    """Probability `link(d^2)`, by default `2 / (1 + exp(d^2 + delta))`. There are no offsets."""

    delta: float = 0.1
    link: Callable[[np.ndarray], np.ndarray] | None = None

    def probabilities(self, squares: np.ndarray) -> np.ndarray:
        if self.link is not None:
            return np.clip(self.link(squares), 1e-300, 1 - 1e-12)
        work = squares + max(self.delta, 1e-12)
        np.exp(np.minimum(work, 690, out=work), out=work)
        work += 1
        return np.divide(2, work, out=work)

    def cells(
        self, squares: np.ndarray, offsets: np.ndarray, sign: np.ndarray, weight: np.ndarray
    ) -> Cells:
        p = self.probabilities(squares)
        observed = (sign > 0) - sign * p
        loss = np.log(observed)
        loss *= weight
        loss *= -2

        def slopes() -> Slopes:
            if self.link is None:
                relative = 0.5 * p - 1
            else:
                relative = np.log(self.probabilities(squares + 1e-6) / p) / 1e-6
            slope = relative * p
            slope *= weight
            # Fisher scoring: the expected curvature needs no second derivative of the link.
            return Slopes(4 * sign * slope / observed, 8 * slope * relative / (1 - p))

        return Cells(loss, slopes)

    def losses(self, squares: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        p = self.probabilities(squares)
        return -2 * np.log(p), -2 * np.log1p(-p)
