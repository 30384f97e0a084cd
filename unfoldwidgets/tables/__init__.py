"""From a file or a DataFrame to coded responses and predictors, with every input check."""

from ._dataset import Dataset
from ._errors import DataError

__all__ = ["DataError", "Dataset"]
