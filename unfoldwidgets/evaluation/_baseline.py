"""What the same settings make of data with no pattern."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..solvers._monitor import current_monitor, monitored
from ._checks import check_model
from ._persons import Persons
from ._refit import few_starts, refit

# Beyond this many persons, chance patterns no longer show in the share explained.
_ENOUGH_PERSONS = 100_000


def shuffled_fit(model: Any, seed: int = 0) -> Any:
    """The model's twin, fitted to the persons in use with each response column shuffled.

    Each item keeps its totals, but no longer has anything to do with the other items or with the
    predictors. The twin's rows are persons, and not the model's rows.
    """
    check_model(model, "shuffled_fit")
    persons, rng = Persons.of(model._sample), np.random.default_rng(seed)
    size = min(persons.total, max(_ENOUGH_PERSONS, len(persons.rows)))
    step = persons.total / size
    groups = np.searchsorted(persons.number.cumsum(), (np.arange(size) + 0.5) * step)
    rows = persons.rows[groups]
    codes = rng.permuted(model._sample.codes[rows], axis=0)
    # Warnings about the shuffled data would be taken for warnings about the user's own.
    with monitored(replace(current_monitor(), quiet=True)):
        return refit(model, rows, codes, persons.each[groups] * step, n_init=few_starts(model, 2))
