"""Stand-ins for the example data, drawn from the models in files/stand_ins.json.

scripts/fit_stand_ins.py fits those models to the real data.
"""

import json
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from ..tables._dataset import Dataset


def simulate(file: str) -> Dataset:
    text = (files(__package__) / "files" / "stand_ins.json").read_text(encoding="utf-8")
    model = json.loads(text)[file]
    draw = _survey if "predictors" in model else _roll_calls
    data = draw(model, np.random.default_rng(0))
    # pandas carries this along, so a model fitted to the bare table knows it too.
    data.responses.attrs["simulated"] = True
    return data


def _survey(model: dict[str, Any], rng: np.random.Generator) -> Dataset:
    """Normal predictors, put on each one's own scale, and answers from a supervised unfolding."""
    n = 2 * model["n_rows"]
    scores = rng.multivariate_normal(model["mean"], model["covariance"], n, method="cholesky")
    predictors = pd.DataFrame(scores, columns=model["predictors"])
    for name, (low, high, step) in model["scales"].items():
        predictors[name] = (low + ((predictors[name] - low) / step).round() * step).clip(low, high)
    persons = (predictors.to_numpy() - model["mean"]) @ np.array(model["coef"])
    distances = np.linalg.norm(persons[:, None] - np.array(model["points"]), axis=2)
    answers = rng.random(distances.shape) < expit(np.array(model["offsets"]) - distances)
    keep = np.flatnonzero(answers.sum(axis=1) >= model["fewest_yes"])[: model["n_rows"]]
    return Dataset(
        responses=pd.DataFrame(answers[keep].astype(float), columns=model["items"]),
        predictors=predictors.iloc[keep].reset_index(drop=True),
    )


def _roll_calls(model: dict[str, Any], rng: np.random.Generator) -> Dataset:
    """A normal cloud of senators per party, and votes from a bounded unfolding."""
    parties = model["parties"]
    persons = np.vstack(
        [
            rng.multivariate_normal(
                party["mean"], party["covariance"], party["n"], method="cholesky"
            )
            for party in parties.values()
        ]
    )
    squares = ((persons[:, None] - np.array(model["points"])) ** 2).sum(axis=2)
    votes = (rng.random(squares.shape) < 2 * expit(-squares - model["delta"])).astype(float)
    votes[rng.random(votes.shape) < model["missing"]] = np.nan
    index = pd.RangeIndex(1, len(votes) + 1, name="senator")
    members = np.repeat(list(parties), [party["n"] for party in parties.values()])
    return Dataset(
        responses=pd.DataFrame(votes, index, [f"V{k + 1}" for k in range(votes.shape[1])]),
        annotations=pd.DataFrame({"party": pd.Categorical(members)}, index),
    )
