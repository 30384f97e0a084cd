"""How good a map is: classification, choice of settings, uncertainty and simulation studies."""

from ._bootstrap import Bootstrap, bootstrap
from ._classification import classification_table
from ._diagnostics import Diagnostics, diagnose
from ._importance import predictor_importance
from ._selection import compare_settings

__all__ = [
    "Bootstrap",
    "Diagnostics",
    "bootstrap",
    "classification_table",
    "compare_settings",
    "diagnose",
    "predictor_importance",
]
