"""How good a map is: classification, choice of settings, uncertainty and simulation studies."""

from ._bicluster import Biclusters, bicluster
from ._bootstrap import Bootstrap, bootstrap
from ._bounded_study import bounded_study
from ._classification import classification_table
from ._diagnostics import Diagnostics, diagnose
from ._importance import predictor_importance
from ._prediction import prediction_study
from ._recovery import recovery_bags, recovery_study
from ._selection import compare_settings

__all__ = [
    "Biclusters",
    "Bootstrap",
    "Diagnostics",
    "bicluster",
    "bootstrap",
    "bounded_study",
    "classification_table",
    "compare_settings",
    "diagnose",
    "prediction_study",
    "predictor_importance",
    "recovery_bags",
    "recovery_study",
]
