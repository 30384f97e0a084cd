"""What a supervised map loses without each of its predictors."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import xlogy

from ..tables._errors import DataError
from ._checks import check_model, checked_seed, has_probabilities
from ._folds import Folds, Losses
from ._persons import Persons
from ._refit import few_starts, refit
from ._tasks import run_all

_ALL_DATA = -1


def predictor_importance(
    model: Any,
    *,
    cv: int = 5,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Refit a supervised map without each predictor in turn, on the same rows and the same folds.

    A predictor's dummies, and all the terms of a formula that use it, are dropped together. Two
    predictors that say the same both look cheap, because each stands in for the other. An only
    predictor is set against a model that gives everyone each item's share of yes.

    Parameters
    ----------
    model : a fitted supervised map
    cv, random_state, n_jobs, progress
        As in `compare_settings`.

    Returns
    -------
    DataFrame with a row per predictor
        `n_terms`, the coded columns dropped; `deviance_rise` on all the data; the held-out
        `log_loss_rise` per answer, and `log_loss_rise_se`; and the number of folds that `failed`.
        Canonical correspondence analysis has `inertia_rise`, `brier_rise` and `brier_rise_se`.

    Examples
    --------
    >>> import unfoldwidgets as uw
    >>> answers = uw.datasets.load_religion().responses
    >>> model = uw.LogisticReducedRank().fit(answers[["A", "C"]], answers[["B", "D", "E"]])
    >>> uw.predictor_importance(model, progress=False).index.tolist()
    ['A', 'C']
    """
    check_model(model, "predictor_importance")
    if model._sample.predictors is None:
        raise DataError(
            f"{type(model).__name__} has no predictors to drop. "
            "Fit a supervised map, such as SupervisedUnfolding."
        )
    folds = Folds.of(model, cv, checked_seed(random_state, n_jobs))
    raw, uses = _coded_columns(model)
    work = partial(_run, model, Persons.of(model._sample), folds, raw)
    tasks = [(~dropped, fold) for dropped in uses.values() for fold in range(_ALL_DATA, cv)]
    tasks += [(np.ones(raw.shape[1], dtype=bool), fold) for fold in range(cv)]
    results, _ = run_all(work, tasks, "fits", n_jobs, progress)

    fit, loss = ("deviance", "log_loss") if has_probabilities(model) else ("inertia", "brier")
    rows, base = [], results[-cv:]
    for k, dropped in enumerate(uses.values()):
        misfit, *held = results[k * (cv + 1) : (k + 1) * (cv + 1)]
        rise = np.nan if misfit is None else misfit - _misfit(model)
        failed = sum(None in pair for pair in zip(held, base, strict=True))
        rows.append((int(dropped.sum()), rise, *folds.rise(held, base), failed))
    columns = ["n_terms", f"{fit}_rise", f"{loss}_rise", f"{loss}_rise_se", "failed"]
    return pd.DataFrame(rows, pd.Index(list(uses), name="predictor"), columns)


def _coded_columns(model: Any) -> tuple[np.ndarray, dict[Any, np.ndarray]]:
    """The (n_rows, n_terms) design, and for each predictor the columns that change with it."""
    design, sample = model._design, model._sample
    table = sample.predictors.iloc[sample.first][list(design.variables)]
    raw, uses = design.raw(table, strict=False), {}
    for name, variable in design.variables.items():
        still = table.copy()
        still[name] = variable.typical
        # Rounding in a mean must not make a constant predictor look alive.
        same = np.isclose(design.raw(still, strict=False), raw, rtol=1e-13, atol=0)
        uses[name] = ~same.all(axis=0)
    return raw[sample.profile], uses


def _misfit(model: Any) -> float:
    return model.deviance_ if has_probabilities(model) else model.objective_


def _run(
    model: Any, persons: Persons, folds: Folds, raw: np.ndarray, task: tuple[np.ndarray, int]
) -> Any:
    keep, fold = task
    if not np.ptp(raw[:, keep], axis=0).any():
        if fold != _ALL_DATA:
            return _null_losses(model, folds, fold)
        return model.null_deviance_ if has_probabilities(model) else model.total_inertia_
    fewer: dict[str, Any] = {"predictors": pd.DataFrame(raw[:, keep]), "formula": None}
    if fold != _ALL_DATA:
        return folds.losses(model, fold, n_init=few_starts(model), **fewer)
    codes = model._sample.codes[persons.rows]
    return _misfit(refit(model, persons.rows, codes, persons.weights, **fewer))


def _null_losses(model: Any, folds: Folds, fold: int) -> Losses:
    """With no predictor left, everyone gets each item's share of yes."""
    kept, held = folds.split(fold)
    weights = folds.persons.weights
    share = weights @ (kept == 1) / np.maximum(weights @ (kept >= 0), 1e-300)
    brier = ((held - share) ** 2 * (held >= 0)).sum(axis=1)
    log_loss = -(xlogy(held == 1, share) + xlogy(held == 0, 1 - share)).sum(axis=1)
    return Losses((held >= 0).sum(axis=1), log_loss if has_probabilities(model) else brier, brier)
