"""A user's `init`, as a start for the solvers of yes/no tables."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..solvers._axes import with_axes
from ..solvers._problem import Problem
from ..solvers._solution import Solution
from ..solvers._starts import around_items, with_persons
from ..tables._errors import DataError
from ._sample import Sample


def given_map(init: Any, sample: Sample, live: np.ndarray, problem: Problem) -> Solution:
    """From a fitted model, or a dict with "items" and perhaps "offsets" and "persons"."""
    if not isinstance(init, dict):
        init = {key: getattr(init, f"{key}_", None) for key in ("items", "offsets", "persons")}
    names = sample.responses.columns
    items = _by_item(init.get("items"), names, "items")[live]
    start = around_items(problem, items.reshape(len(items), -1))
    offsets = init.get("offsets")
    if offsets is not None and _is_per_person(offsets, names, len(sample.codes)):
        own = np.asarray(offsets, dtype=float)[sample.first]
        start = replace(
            start, offsets=np.full(len(items), own.mean()), person_offsets=own - own.mean()
        )
    elif offsets is not None:
        start = replace(start, offsets=_by_item(offsets, names, "offsets")[live].ravel())
    persons = init.get("persons")
    if persons is not None and len(persons) == len(sample.codes):
        points = _numbers(persons, "persons").reshape(len(persons), -1)[sample.first]
        start = with_persons(problem, start, with_axes(points, start.items.shape[1]))
    return start


def _is_per_person(offsets: Any, names: pd.Index, n_rows: int) -> bool:
    return np.size(offsets) == n_rows and (
        n_rows != len(names) or (isinstance(offsets, pd.Series) and not offsets.index.equals(names))
    )


def _by_item(values: Any, names: pd.Index, key: str) -> np.ndarray:
    """One row per item. An item that a labelled table lacks starts at the mean of the others."""
    if isinstance(values, pd.DataFrame | pd.Series) and values.index.isin(names).any():
        values = values.reindex(names).fillna(values.mean())
    if values is None or np.ndim(values) == 0 or len(values) != len(names):
        raise DataError(f"init needs {key!r} with one row for each of the {len(names)} items.")
    return _numbers(values, key)


def _numbers(values: Any, key: str) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise DataError(f"init's {key!r} must be a table of numbers: {error}") from error
    if not (np.abs(array) < 1e12).all():
        raise DataError(f"init's {key!r} must be finite.")
    return array
