"""Which models each function can judge, and the checks of its own arguments."""

from typing import Any

from sklearn.utils.validation import check_is_fitted

from ..models._base import MapModel
from ..models._nominal_biplot import NominalBiplot
from ..models._parameters import SHARED_RULES
from ..models._probability import ProbabilityModel
from ..solvers._parallel import draw_seed
from ..tables._errors import DataError


def check_model(model: Any, function: str) -> None:
    """Refuse anything but a fitted map."""
    if not isinstance(model, MapModel):
        raise DataError(
            f"{function} takes a fitted map, such as uw.LogisticUnfolding().fit(responses), "
            f"not a {type(model).__name__}. Of a pipeline or a search, pass the map inside it."
        )
    check_is_fitted(model)


def has_probabilities(model: Any) -> bool:
    return isinstance(model, ProbabilityModel | NominalBiplot)


def checked_seed(random_state: Any, n_jobs: Any = None) -> int:
    """Check the two arguments that all long work has, and return its seed."""
    SHARED_RULES["n_jobs"].check("n_jobs", n_jobs)
    SHARED_RULES["random_state"].check("random_state", random_state)
    return draw_seed(random_state)
