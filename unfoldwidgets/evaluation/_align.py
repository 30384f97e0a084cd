"""A refitted map, moved onto the fit by whatever leaves its predictions as they are."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import null_space

from ..models._bounded import BoundedUnfolding
from ..models._nominal import NominalModel
from ..models._reduced_rank import _InnerProductModel
from ..models._unfolding import _UnfoldingModel
from ..models._voronoi import VoronoiUnfolding
from ..solvers._axes import procrustes

_DISTANCE_MODELS = (_UnfoldingModel, BoundedUnfolding, VoronoiUnfolding)


@dataclass(frozen=True, eq=False)
class Estimates:
    """A map's parameters, with NaN for what its data do not determine.

    Attributes
    ----------
    items : (R, S) the points of the items, or of the categories.
    offsets : (R,) or None where the items have none.
    coef : (P, S) in the predictors' own units, a nominal biplot's (R, S) slopes, or None.
    """

    items: np.ndarray
    offsets: np.ndarray | None
    coef: np.ndarray | None

    @classmethod
    def of(cls, model: Any) -> "Estimates":
        nominal = isinstance(model, NominalModel)
        known = np.where(model._layout.live if nominal else model._live, 1.0, np.nan)
        items = (model.categories_ if nominal else model.items_).to_numpy() * known[:, None]
        offsets = coef = None
        if hasattr(model, "offsets_") and getattr(model, "offsets", None) != "person":
            offsets = model.offsets_.to_numpy() * known
        if hasattr(model, "coef_"):
            coef = model.coef_.to_numpy() * (known[:, None] if nominal else 1.0)
        return cls(items, offsets, coef)


def aligned(twin: Any, model: Any, rows: np.ndarray) -> Estimates:
    """The twin's parameters on the model's axes. Its first rows are the model's `rows`."""
    own = Estimates.of(twin)
    if model._sample.predictors is not None:
        design = model._design
        points = model._scaled_design @ (own.coef * design.scale[:, None])[design.live]
        shift, rank = (twin._design.mean - design.mean) @ own.coef, int(design.live.sum())
        moved = _moved(own, model, points, model._map.points(), model._sample.counts, shift, rank)
        assert moved.coef is not None
        moved.coef[_undetermined(twin, model)] = np.nan
        return moved
    weights = (twin._sample.weights * twin._sample.used)[: len(rows)]
    goal, points = model.persons_.to_numpy()[rows], twin.persons_.to_numpy()[: len(rows)]
    return _moved(own, model, points, goal, weights, np.zeros(points.shape[1]), None)


def _moved(
    own: Estimates,
    model: Any,
    points: np.ndarray,
    goal: np.ndarray,
    weights: np.ndarray,
    shift: np.ndarray,
    rank: int | None,
) -> Estimates:
    """`points` are the twin's persons plus `shift`, and `goal` the same persons on the fit."""
    items, offsets, weights = own.items, own.offsets, weights / weights.sum()
    if isinstance(model, _InnerProductModel):
        items, offsets, turn = _inner_product(points, goal, weights, items, offsets, shift)
    elif isinstance(model, _DISTANCE_MODELS):
        target = Estimates.of(model).items
        items, turn = _distance(points, goal, weights, items + shift, target, rank)
    else:
        turn = _rotation(points, goal, weights)
        items = items @ turn
    return Estimates(items, offsets, None if own.coef is None else own.coef @ turn)


def _rotation(
    points: np.ndarray, goal: np.ndarray, weights: np.ndarray, n_axes: int | None = None
) -> np.ndarray:
    """Turn or mirror the first `n_axes` axes, but none that is zero on both sides."""
    axes = np.flatnonzero(np.vstack([points, goal])[:, :n_axes].any(axis=0))
    turn = np.eye(points.shape[1])
    if len(axes):
        turn[np.ix_(axes, axes)] = procrustes(points[:, axes], goal[:, axes], weights)
    return turn


def _distance(
    points: np.ndarray,
    goal: np.ndarray,
    weights: np.ndarray,
    items: np.ndarray,
    target: np.ndarray,
    rank: int | None,
) -> tuple[np.ndarray, np.ndarray]:
    """The moved items and the rotation. The persons together weigh as much as the items.

    With `rank` predictors the origin is fixed, and so are the axes beyond: there an item has only
    its distance from the persons' space, which is never negative.
    """
    both = np.isfinite(items + target).all(axis=1)
    points, goal = np.vstack([points, items[both]]), np.vstack([goal, target[both]])
    weights = np.append(weights, np.full(both.sum(), 1 / both.sum())) / 2
    here, there = (weights @ points, weights @ goal) if rank is None else (0.0, 0.0)
    turn = _rotation(points - here, goal - there, weights, rank)
    return (items - here) @ turn + there, turn


def _inner_product(
    points: np.ndarray,
    goal: np.ndarray,
    weights: np.ndarray,
    items: np.ndarray,
    offsets: Any,
    shift: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The items, the offsets and the persons' linear map, with the same log-odds as before.

    The persons get the fit's mean and covariance, and are then turned onto the fit's. A regression
    of one set on the other would shrink a weak axis, and inflate the items to make up for it.
    """
    here, there = weights @ points, weights @ goal
    whiten, colour = _roots(points - here, weights)
    whiten_goal, colour_goal = _roots(goal - there, weights)
    turn = _rotation((points - here) @ whiten, (goal - there) @ whiten_goal, weights)
    moved = items @ colour @ turn @ whiten_goal
    offsets = offsets + items @ (here - shift) - moved @ there
    return moved, offsets, whiten @ turn @ colour_goal


def _roots(centred: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The covariance to the powers -1/2 and 1/2, on the axes where it is not zero."""
    spread, axes = np.linalg.eigh((centred.T * weights) @ centred)
    keep = spread > 1e-12 * spread[-1]
    root, axes = np.sqrt(spread[keep]), axes[:, keep]
    return axes / root @ axes.T, axes * root @ axes.T


def _undetermined(twin: Any, model: Any) -> np.ndarray:
    """The terms that the twin's rows cannot tell apart, as when they lack a whole category."""
    live = model._design.live
    lost = ~live
    if (twin._design.live != live).any():
        scaled = model._design.scaled(model._design.raw(twin._sample.predictors, strict=False))
        centred = scaled - scaled.mean(axis=0)
        free = null_space(centred.T @ centred, rcond=1e-10)
        lost[live] = (np.abs(free) > 1e-6).any(axis=1)
    return lost
