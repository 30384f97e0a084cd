"""Descending to the nearest minimum of a logistic unfolding, at one degree of smoothing."""

from dataclasses import replace

import numpy as np

from ._accelerate import accelerated
from ._joint import Joint
from ._newton import damped_newton
from ._pointwise import Anchors, move_points
from ._solution import Solution
from ._trace import Trace

# Past these sizes the reduced system, or the blocks that eliminate the persons, cost too much.
_MOST_ITEM_PARAMETERS = 320
_MOST_CROSS_ENTRIES = 40_000_000


def descend(
    joint: Joint, *, max_iter: int, tol: float, damping: float = 1.0, trace: Trace | None = None
) -> Solution:
    """Minimise from `joint.template`. The result's objective is the smoothed one."""

    def on_step(x: np.ndarray, value: float) -> None:
        if trace is not None:
            trace.add(value, lambda: joint.unpack(x.copy()))

    start, problem = joint.template, joint.problem
    order = start.items.shape[1] + 1
    cross = problem.sign.size * order * len(joint.local)
    if len(start.items) * order > _MOST_ITEM_PARAMETERS or cross > _MOST_CROSS_ENTRIES:
        x, value, converged = accelerated(
            _Alternation(joint),
            joint.pack(start),
            joint.objective(start),
            max_iter=max_iter,
            tol=tol,
            on_step=on_step,
        )
    else:
        end = damped_newton(
            joint.expand,
            joint.pack(start)[None],
            max_iter=max_iter,
            tol=tol,
            damping=damping,
            on_step=lambda x, value: on_step(x[0], value[0]),
        )
        x, value, converged = end.x[0], end.value[0], end.converged[0]
    return replace(joint.unpack(x), objective=float(value), converged=bool(converged))


class _Alternation:
    """One step for the persons with the items held, then one for each item."""

    def __init__(self, joint: Joint) -> None:
        self._joint = joint
        self._person_damping = np.ones(1)
        self._item_damping = np.ones(len(joint.template.items))

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, float]:
        joint, problem = self._joint, self._joint.problem
        held = replace(joint, template=joint.unpack(x), frozen=True)
        end = damped_newton(
            held.expand,
            held.pack(held.template)[None],
            max_iter=2,
            tol=1e-4,
            damping=self._person_damping,
        )
        at = held.unpack(end.x[0])
        self._person_damping = np.clip(end.damping, 0.01, 1e3)

        n_axes = at.items.shape[1]
        offsets = np.zeros(len(problem.counts)) if at.person_offsets is None else at.person_offsets
        items, ridge = at.items, np.full(n_axes, problem.penalty)
        if joint.item_offsets:
            items, ridge = np.column_stack([items, at.offsets]), np.append(ridge, 0.0)
        else:
            offsets = offsets + at.offsets[0]
        anchors = Anchors(joint.kernel, at.points(problem.design), offsets, ridge)
        end = move_points(
            anchors,
            items,
            problem.sign,
            problem.weight,
            max_iter=1,
            tol=0,
            damping=self._item_damping,
        )
        self._item_damping = np.clip(end.damping, 0.01, 1e3)
        at = replace(at, items=end.x[:, :n_axes])
        if joint.item_offsets:
            at = replace(at, offsets=end.x[:, -1])
        return joint.pack(at), joint.objective(at)
