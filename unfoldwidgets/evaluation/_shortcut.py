"""Bootstrap replicates of a supervised unfolding, straight from its solver.

Such a replicate takes a few milliseconds, and checking and labelling its tables would add half as
much again. Whatever is out of the ordinary is left to the estimator.
"""

import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..models._unfolding import SupervisedUnfolding
from ..solvers._problem import Problem
from ..solvers._unfolding import Unfolding
from ._align import Estimates, aligned_by_predictors
from ._persons import Persons


@dataclass(frozen=True, eq=False)
class Shortcut:
    """A fitted model, its solver, and its profiles' (I, P) coded predictors in their own units."""

    model: Any
    solver: Unfolding
    raw: np.ndarray

    @classmethod
    def of(cls, model: Any) -> "Shortcut | None":
        if not isinstance(model, SupervisedUnfolding) or model.offsets == "person":
            return None
        design, sample = model._design, model._sample
        if not (model._live.all() and design.live.all()) or len(design.live) < model.n_components:
            return None
        assert sample.predictors is not None
        return cls(model, model._starter(), design.raw(sample.predictors.take(sample.first)))

    def replicate(self, drawn: Persons, tol: float) -> Estimates | None:
        """The aligned fit to these persons, or None if they lose an item or a predictor."""
        model, sample = self.model, self.model._sample
        profiles, group = np.unique(sample.profile[drawn.rows], return_inverse=True)
        counts, raw = np.bincount(group, drawn.weights), self.raw[profiles]
        codes = sample.codes[sample.first[profiles]]
        design = copy.copy(model._design)
        design.standardise(raw, counts)
        if not (design.live.all() and ((codes == 1).any(axis=0) & (codes == 0).any(axis=0)).all()):
            return None
        coef, scale = model.coef_.to_numpy(), design.scale[:, None]
        items = model._solution.items - (design.mean - model._design.mean) @ coef
        solver = replace(
            self.solver,
            problem=Problem.from_codes(codes, counts, design.scaled(raw), float(model.penalty)),
            first=replace(model._solution, items=items, coef=coef * scale),
            tol=tol,
        )
        end = solver(0, np.random.default_rng(model._seed))
        if end.coef is None or not np.isfinite(end.objective):
            return None
        own = Estimates(end.items, end.offsets, end.coef / scale)
        return aligned_by_predictors(own, design.mean, model)
