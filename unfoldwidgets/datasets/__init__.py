"""The example data. `load_*` tables ship in the package; `fetch_*` ones are downloaded once."""

from ..tables._dataset import Dataset
from ._downloaded import (
    fetch_cetacea,
    fetch_drugs,
    fetch_election,
    fetch_galo,
    fetch_senate_108,
    fetch_senate_2001,
)
from ._shipped import load_religion, load_small, load_terschelling

__all__ = [
    "Dataset",
    "fetch_cetacea",
    "fetch_drugs",
    "fetch_election",
    "fetch_galo",
    "fetch_senate_108",
    "fetch_senate_2001",
    "load_religion",
    "load_small",
    "load_terschelling",
]
