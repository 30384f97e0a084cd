"""Samples from a known map in two dimensions, and every estimator fitted to data of its kind."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from scipy.special import expit

import unfoldwidgets as uw

SUPERVISED = ["SupervisedUnfolding", "LogisticReducedRank", "CanonicalCorrespondence"]
UNSUPERVISED = ["LogisticUnfolding", "LogisticPCA", "BoundedUnfolding", "CorrespondenceAnalysis"]
NOMINAL = ["NominalBiplot", "HomogeneityAnalysis", "VoronoiUnfolding"]


def _ring(n_persons=300, n_items=8, seed=0):
    """Items on a circle. The predictors x and y are the persons' axes, and noise has no effect."""
    rng = np.random.default_rng(seed)
    predictors = pd.DataFrame(rng.normal(size=(n_persons, 3)), columns=["x", "y", "noise"])
    angles = 2 * np.pi * np.arange(n_items) / n_items
    items = 2.6 * np.column_stack([np.cos(angles), np.sin(angles)])
    chances = expit(2.8 - cdist(2 * predictors[["x", "y"]], items))
    answers = (rng.random(chances.shape) < chances).astype(float)
    responses = pd.DataFrame(answers, columns=[f"q{r}" for r in range(n_items)])
    return SimpleNamespace(predictors=predictors, responses=responses)


@pytest.fixture(scope="session")
def ring():
    return _ring


@cache
def _fitted(name):
    kind = getattr(uw, name)
    model = kind(n_init=1, random_state=0) if "n_init" in kind().get_params() else kind()
    if name in NOMINAL:
        return model.fit(uw.datasets.load_terschelling().responses)
    data = _ring(120, 6)
    data.responses.iloc[::7, 1] = np.nan
    return model.fit(*[data.predictors] * (name in SUPERVISED), data.responses)


@pytest.fixture(scope="session")
def fitted():
    return _fitted


@pytest.fixture(params=SUPERVISED + UNSUPERVISED + NOMINAL)
def any_model(request):
    return _fitted(request.param)


@pytest.fixture(scope="session", params=["LogisticPCA", "SupervisedUnfolding", "NominalBiplot"])
def table_and_rows(request):
    """One model fitted to a frequency table, and to its expanded rows in another order."""
    data, rng = _ring(40, 5), np.random.default_rng(1)
    counts = rng.integers(0, 9, 40)
    rows = rng.permutation(np.repeat(np.arange(40), counts))
    tables = [data.predictors] * (request.param in SUPERVISED) + [data.responses]
    kind = getattr(uw, request.param)
    return (
        kind(n_init=1, random_state=0).fit(*tables, sample_weight=counts),
        kind(n_init=1, random_state=0).fit(*(table.iloc[rows] for table in tables)),
    )
