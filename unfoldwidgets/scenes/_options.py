"""The users' words for a view, checked and turned into a View."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..tables._dataset import Dataset
from ..tables._errors import DataError, listed, quoted
from ._view import LAYERS, View


def checked_axes(dimensions: Any, n_components: int) -> tuple[int, int]:
    """From a pair that counts from 1 to one that counts from 0."""
    allowed = range(1, max(n_components, 2) + 1)
    pair = tuple(dimensions) if isinstance(dimensions, Iterable) else ()
    if len(pair) != 2 or pair[0] == pair[1] or not all(axis in allowed for axis in pair):
        raise DataError(
            f"dimensions must be two different numbers from 1 to {allowed[-1]}, "
            f"not {quoted(dimensions)}."
        )
    return int(pair[0]) - 1, int(pair[1]) - 1


def checked_layers(hidden: Any) -> frozenset[str]:
    names = frozenset([hidden] if isinstance(hidden, str) else hidden)
    if unknown := names - set(LAYERS):
        raise DataError(f"There is no layer {listed(unknown)}. The layers are {listed(LAYERS)}.")
    return names


def known_columns(model: Any, data: Dataset | None) -> dict[Any, pd.Series]:
    """Every column that the persons can be coloured by."""
    sample = model._sample
    tables = [data.annotations, data.predictors, data.responses] if data else []
    columns: dict[Any, pd.Series] = {}
    for table in (*tables, sample.predictors, sample.responses):
        if table is not None and len(table) == len(sample.codes):
            columns |= {name: table[name] for name in table.columns if name not in columns}
    return columns


def colour_column(model: Any, data: Dataset | None, color_by: Any) -> pd.Series | None:
    """A column by its name, or any sequence with a value per row."""
    if color_by is None:
        return None
    index = model.persons_.index
    if isinstance(color_by, pd.Series | pd.Categorical | np.ndarray | list):
        if len(color_by) != len(index) or np.ndim(color_by) != 1:
            raise DataError(f"color_by needs one value for each of the {len(index):,} rows.")
        column = pd.Series(color_by)
        labelled = isinstance(color_by, pd.Series) and column.index.is_unique
        return column.reindex(index) if labelled and index.isin(column.index).all() else column
    columns = known_columns(model, data)
    if color_by not in columns:
        raise DataError(
            f"There is no column {quoted(color_by)}. Choose from {listed(columns, 12)}."
        )
    return columns[color_by]


def is_simulated(model: Any, data: Dataset | None) -> bool:
    return bool(data and data.simulated) or model._simulated


def view_of(
    model: Any,
    data: Dataset | None,
    *,
    dimensions: Any,
    color_by: Any,
    hidden: Any,
    **others: Any,
) -> View:
    return View(
        axes=checked_axes(dimensions, model.persons_.shape[1]),
        colour=colour_column(model, data, color_by),
        hidden=checked_layers(hidden),
        labels=data.labels if data else {},
        simulated=is_simulated(model, data),
        **others,
    )
