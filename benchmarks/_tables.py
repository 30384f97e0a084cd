"""Simulated tables of any size, and the example data by name."""

from functools import cache
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import expit

import unfoldwidgets as uw


@cache
def example(name: str) -> uw.Dataset:
    load = getattr(uw.datasets, f"load_{name}", None) or getattr(uw.datasets, f"fetch_{name}")
    return load()


def fit(model: Any, name: str) -> Any:
    """Fit to the example data, with their predictors if the model takes any."""
    data = example(name)
    if hasattr(model, "formula"):
        return model.fit(data.predictors, data.responses)
    return model.fit(data.responses)


def survey(n_rows: int, n_items: int, n_predictors: int = 10) -> tuple[np.ndarray, np.ndarray]:
    """Predictors, and answers from a supervised unfolding that is the same at every size."""
    rng = np.random.default_rng(0)
    coef = rng.standard_normal((n_predictors, 2)) * 1.5 / np.sqrt(n_predictors)
    items = 1.5 * rng.standard_normal((n_items, 2))
    predictors = rng.standard_normal((n_rows, n_predictors))
    chances = expit(2 - cdist(predictors @ coef, items))
    return predictors, (rng.random(chances.shape) < chances).astype(float)


def categories(n_rows: int, n_variables: int = 15) -> np.ndarray:
    """Four categories a variable, from multinomial models of two latent scores."""
    rng = np.random.default_rng(0)
    slopes = rng.standard_normal((2, n_variables, 4))
    utilities = np.tensordot(rng.standard_normal((n_rows, 2)), slopes, 1)
    return (utilities + rng.gumbel(size=utilities.shape)).argmax(axis=2)


def votes(n_rows: int, n_items: int) -> np.ndarray:
    """Study I of Chen, Ying and Zhang: points uniform in the unit disc, and their link."""
    rng = np.random.default_rng(0)
    points = np.sqrt(rng.random(n_rows + n_items)) * np.exp(
        2j * np.pi * rng.random(n_rows + n_items)
    )
    squares = np.abs(points[:n_rows, None] - points[n_rows:]) ** 2
    return (rng.random(squares.shape) < 2 * expit(-squares - 0.1)).astype(float)
