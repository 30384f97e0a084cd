"""The Newton step on all parameters of a logistic unfolding at once.

A person is a point and an offset, an item likewise, and a cell's deviance depends only on the
difference of the points and the sum of the offsets. So one small symmetric block per cell, of
order D = S + 1, gives the whole Hessian. Parameters that belong to one person (a free point, an
own offset) are `local`: their Hessian is block-diagonal, and a Schur complement eliminates them.

Damping adds `damping * |a|` to each cell's curvature `a` across the line between its two points.
At damping 1 every cell is convex, and a person who sits on an item can still move along with it.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.linalg import lapack

from ._kernels import Cells, Logistic
from ._newton import factor_blocks, solve_lower, solve_upper
from ._problem import Problem
from ._profiles import in_chunks
from ._solution import Solution

# The ridge on person offsets: a normal prior with a standard deviation of one log-odds unit.
PERSON_OFFSET_RIDGE = 1.0
_FLOOR = 1e-3


@dataclass(frozen=True, eq=False)
class Joint:
    """The objective as a function of one vector: coefficients, items, offsets, then locals.

    `template` gives the shapes, and the values of the items where they are `frozen`.
    """

    problem: Problem
    kernel: Logistic
    item_offsets: bool
    template: Solution
    frozen: bool = False

    def pack(self, solution: Solution) -> np.ndarray:
        parts = [] if solution.coef is None else [solution.coef.T]
        if not self.frozen:
            parts.append(solution.items.T)
        if not (self.frozen and self.item_offsets):
            parts.append(solution.offsets if self.item_offsets else solution.offsets[:1])
        if solution.persons is not None:
            parts.append(solution.persons.T)
        if solution.person_offsets is not None:
            parts.append(solution.person_offsets)
        return np.concatenate([part.ravel() for part in parts])

    def unpack(self, x: np.ndarray) -> Solution:
        like, used = self.template, 0

        def take(shape: tuple[int, ...]) -> np.ndarray:
            nonlocal used
            first, used = used, used + shape[0] * (shape[1] if len(shape) > 1 else 1)
            return x[first:used].reshape(shape[::-1]).T

        coef = None if like.coef is None else take(like.coef.shape)
        items = like.items if self.frozen else take(like.items.shape)
        if self.item_offsets:
            offsets = like.offsets if self.frozen else take(like.offsets.shape)
        else:
            offsets = np.repeat(take((1,)), len(items))
        persons = None if like.persons is None else take(like.persons.shape)
        own = None if like.person_offsets is None else take(like.person_offsets.shape)
        return Solution(items, offsets, persons, coef, own)

    def expand(self, x: np.ndarray, which: np.ndarray | None = None) -> "_Around":
        return _Around(self, self.unpack(x[0]))

    def objective(self, solution: Solution) -> float:
        return float(_Around(self, solution).value[0])

    def exact(self) -> "Joint":
        return replace(self, kernel=replace(self.kernel, eps=0.0))

    @cached_property
    def chunks(self) -> list[slice]:
        return in_chunks(len(self.problem.counts), len(self.problem.sign))

    @cached_property
    def local(self) -> np.ndarray:
        """Which of a person's D parameters are local."""
        like = self.template
        free = [like.persons is not None] * like.items.shape[1]
        return np.flatnonzero([*free, like.person_offsets is not None])

    @cached_property
    def local_ridge(self) -> np.ndarray:
        ridges = [self.problem.penalty] * self.template.items.shape[1] + [PERSON_OFFSET_RIDGE]
        return np.array(ridges)[self.local, None]

    def tie(self, array: np.ndarray) -> np.ndarray:
        """From the (D, R, ...) rows of all item parameters to those of the ones that move."""
        if self.item_offsets:
            rows = array.reshape(-1, *array.shape[2:])
            return rows[:0] if self.frozen else rows
        common = array[-1].sum(axis=0, keepdims=True)
        points = array[:-1].reshape(-1, *array.shape[2:])
        return common if self.frozen else np.concatenate([points, common])


@cache
def _triangle(order: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each entry of a symmetric block is stored, and the sign that items give it."""
    index = np.zeros((order, order), dtype=int)
    rows, columns = np.triu_indices(order)
    index[rows, columns] = index[columns, rows] = np.arange(len(rows))
    return index, np.append(-np.ones(order - 1), 1.0)


def _over_items(cells: np.ndarray) -> np.ndarray:
    """A product with ones is several times as quick as `sum`."""
    return np.ones(cells.shape[-2], cells.dtype) @ cells


def _over_persons(cells: np.ndarray) -> np.ndarray:
    return cells @ np.ones(cells.shape[-1], cells.dtype)


class _Chunk:
    """The cells of some of the persons."""

    def __init__(self, joint: Joint, at: Solution, rows: slice) -> None:
        problem = joint.problem
        self.joint, self.counts = joint, problem.counts[rows]
        self.design = None if problem.design is None else problem.design[rows]
        points = at.points()[rows] if self.design is None else self.design @ at.coef
        dtype = problem.sign.dtype
        self.delta = points.T.astype(dtype, "C")[:, None] - at.items.T.astype(dtype, "C")[..., None]
        offsets = at.offsets[:, None].astype(dtype)
        own = [] if at.persons is None else [points.T]
        if at.person_offsets is not None:
            offsets = offsets + at.person_offsets[rows].astype(dtype)
            own.append(at.person_offsets[None, rows])
        self.own = np.vstack(own) if own else None
        squares = np.einsum("sri,sri->ri", self.delta, self.delta)
        self.cells: Cells = joint.kernel.cells(
            squares, offsets, problem.sign[:, rows], problem.weight[:, rows]
        )

    @cached_property
    def derivatives(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Gradient sums per person (D, I) and item (D, R); cell blocks (T, R, I); and |a|."""
        a, c, k, g, h = self.cells.slopes()
        assert k is not None and g is not None and h is not None
        delta, n_axes = self.delta, len(self.delta)
        index, _ = _triangle(n_axes + 1)
        gradient = np.empty((n_axes + 1, *a.shape), a.dtype)
        np.multiply(a, delta, out=gradient[:-1])
        gradient[-1] = g
        blocks = np.empty((index[-1, -1] + 1, *a.shape), a.dtype)
        for s in range(n_axes):
            np.multiply(c * delta[s], delta[s:], out=blocks[index[s, s] : index[s, -1]])
            blocks[index[s, s]] += a
            np.multiply(k, delta[s], out=blocks[index[s, -1]])
        blocks[-1] = h
        self._applied: np.ndarray | float = 0.0
        return _over_items(gradient), _over_persons(gradient), blocks, np.abs(a)

    def damp(self, damping: np.ndarray | float) -> np.ndarray:
        """Change the stored cell blocks to those at this damping, which may vary by person."""
        _, _, blocks, size = self.derivatives
        index, _ = _triangle(len(self.delta) + 1)
        change = (damping - self._applied) * size
        for s in range(len(self.delta)):
            blocks[index[s, s]] += change
        self._applied = damping
        return blocks

    def factor_locals(self, damping: float) -> np.ndarray:
        """Cholesky factors of the local blocks. Persons on a ridge get the damping they need."""
        joint = self.joint
        per_person, _, blocks, size = self.derivatives
        index, _ = _triangle(len(per_person))
        local, sizes = joint.local, size.sum(axis=0)
        plain = _over_items(blocks)[index[local[:, None], local]]
        ridge = (2 * joint.local_ridge + _FLOOR * damping) * self.counts
        mu = np.full(len(sizes), damping)
        for least in (0.25, 1.0, 2.0, 2.0):
            damped = plain.copy()
            for j, parameter in enumerate(local):
                damped[j, j] += ridge[j]
                if parameter < len(self.delta):
                    damped[j, j] += (mu - self._applied) * sizes
            lower, definite = factor_blocks(damped)
            if definite.all():
                break
            mu = np.where(definite, mu, max(least, damping))
        self.damp(mu)
        return lower


class _Around:
    """The objective around one map."""

    def __init__(self, joint: Joint, at: Solution) -> None:
        self._joint, self._at = joint, at
        # A large table's cells are computed again for the step, and not kept.
        self._only = _Chunk(joint, at, joint.chunks[0]) if len(joint.chunks) == 1 else None
        value = joint.problem.ridge(at)
        value += sum(float(self._chunk(rows).cells.loss.sum()) for rows in joint.chunks)
        if at.person_offsets is not None:
            value += PERSON_OFFSET_RIDGE * joint.problem.counts @ at.person_offsets**2
        self.value = np.array([value])

    def _chunk(self, rows: slice) -> _Chunk:
        return self._only or _Chunk(self._joint, self._at, rows)

    def step(self, damping: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        joint, at, mu = self._joint, self._at, float(damping[0])
        points = np.vstack([at.items.T, np.zeros(len(at.items))])
        on_points = np.ones_like(points)
        on_points[-1] = 0
        coef = np.empty(0) if at.coef is None else at.coef.T.ravel()
        ridge = 2 * joint.problem.penalty
        gradient = ridge * np.concatenate([coef, joint.tie(points)])
        diagonal = ridge * np.concatenate([np.ones(len(coef)), joint.tie(on_points)])
        hessian = np.diag(diagonal + _FLOOR * mu * joint.problem.counts.sum())
        eliminated = [_add(self._chunk(rows), mu, gradient, hessian) for rows in joint.chunks]
        step = gradient
        if len(gradient):
            step = _solve_shifted(hessian, -gradient)
        predicted = -0.5 * gradient @ step
        if len(joint.local):
            moves = []
            for lower, cross, half in filter(None, eliminated):
                predicted += 0.5 * (half * half).sum()
                moves.append(solve_upper(lower, -half - step @ cross))
            step = np.concatenate([step, np.hstack(moves).ravel()])
        return step[None], np.array([predicted])


def _solve_shifted(hessian: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Solve, raising the diagonal of an indefinite matrix: cheaper than building it again."""
    diagonal = hessian.diagonal().copy()
    for shift in (3e-3, 1e-2, 3e-2, 0.1, 0.0):
        _, solution, failed = lapack.dposv(hessian, right, lower=True)
        if not failed:
            return solution
        np.fill_diagonal(hessian, diagonal + shift * np.abs(diagonal))
    return np.full(len(right), np.nan)


def _add(
    chunk: _Chunk, damping: float, gradient: np.ndarray, hessian: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    """Add a chunk to the reduced system's lower triangle, and return what recovers its locals."""
    joint, design = chunk.joint, chunk.design
    per_person, per_item, blocks, _ = chunk.derivatives
    order, n_items = per_item.shape
    index, flip = _triangle(order)
    if len(joint.local):
        lower = chunk.factor_locals(damping)
    else:
        chunk.damp(damping)

    n_coef = 0 if design is None else design.shape[1] * (order - 1)
    gradient[n_coef:] += joint.tie(per_item * flip[:, None])
    if not joint.frozen:
        square, r = np.zeros((order, n_items, order, n_items)), np.arange(n_items)
        square[:, r, :, r] = _over_persons(blocks).T[:, index] * np.outer(flip, flip)
        hessian[n_coef:, n_coef:] += joint.tie(joint.tie(square).transpose(1, 2, 0))
    elif not joint.item_offsets:
        hessian[-1, -1] += blocks[-1].sum()
    if design is not None:
        by_person = _over_items(blocks)
        gradient[:n_coef] += (per_person[:-1] @ design).ravel()
        n = design.shape[1]
        for s in range(order - 1):
            for t in range(s + 1):
                weighted = (design.T * by_person[index[s, t]]) @ design
                hessian[s * n : (s + 1) * n, t * n : (t + 1) * n] += weighted
        mixed = (blocks.reshape(-1, len(design)) @ design).reshape(len(blocks), n_items, n)
        mixed = mixed[index[:, :-1]].transpose(0, 2, 1, 3)
        hessian[n_coef:, :n_coef] += joint.tie(
            mixed.reshape(order, n_items, -1) * flip[:, None, None]
        )
    if chunk.own is None:
        return None

    cross = np.empty((len(joint.local), len(gradient), len(chunk.counts)))
    for j, parameter in enumerate(joint.local):
        cross[j, n_coef:] = joint.tie(blocks[index[parameter]] * flip[:, None, None])
        if design is not None:
            cross[j, :n_coef] = (by_person[index[parameter, :-1], None] * design.T).reshape(
                n_coef, -1
            )
    half = per_person[joint.local] + 2 * joint.local_ridge * chunk.counts * chunk.own
    solve_lower(lower, cross)
    solve_lower(lower, half)
    for rows, part in zip(cross, half, strict=True):
        hessian -= rows @ rows.T
        gradient -= rows @ part
    return lower, cross, half
