"""Outlines around the central share of a cloud of points in the plane."""

import numpy as np
from scipy.spatial import ConvexHull, QhullError

_CORNERS = 60


def ellipse(points: np.ndarray, level: float) -> np.ndarray:
    """(60, 2) corners of an ellipse that holds a share `level` of the (m, 2) points."""
    centre, root, distances = _shape(points, level)
    angles = np.linspace(0, 2 * np.pi, _CORNERS, endpoint=False)
    # The polygon's sides, and not its corners, touch the ellipse.
    radius = np.quantile(distances, level, method="weibull") / np.cos(np.pi / _CORNERS)
    return centre + radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ root


def bag(points: np.ndarray, level: float) -> np.ndarray:
    """(k, 2) corners of the convex hull of the most central share `level` of the (m, 2) points."""
    inner = points[_central(_shape(points, level)[2], level)]
    try:
        return inner[ConvexHull(inner).vertices]
    except QhullError:  # The points lie on a line.
        return inner[np.lexsort(inner.T)[[0, -1]]]


def _central(distances: np.ndarray, level: float) -> np.ndarray:
    return distances.argsort(kind="stable")[: int(np.ceil(level * len(distances) - 1e-9))]


def _shape(points: np.ndarray, level: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A centre, a root of the covariance, and the Mahalanobis distances under them.

    The outermost points are set aside in turns, so that a few runaways do not set the shape.
    """
    inner = points
    for _ in range(3):
        centre = inner.mean(axis=0)
        spread, axes = np.linalg.eigh((inner - centre).T @ (inner - centre) / len(inner))
        widths = np.sqrt(np.where(spread > 1e-14 * spread[-1], spread, 0))
        scores = (points - centre) @ axes / np.where(widths > 0, widths, np.inf)
        distances = np.linalg.norm(scores, axis=1)
        inner = points[_central(distances, max(level, 0.9))]
    return centre, (axes * widths).T, distances
