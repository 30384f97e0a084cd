"""Which models each function can judge, and the checks of its own arguments."""

from collections.abc import Iterable
from typing import Any

from sklearn.utils.validation import check_is_fitted

from ..models._base import MapModel
from ..models._nominal_biplot import NominalBiplot
from ..models._parameters import SHARED_RULES, Rule, number
from ..models._probability import ProbabilityModel
from ..solvers._parallel import draw_seed
from ..tables._errors import DataError, listed

LEVEL = Rule(
    lambda value: number(0, 1).holds(value) and 0 < value < 1, "between 0 and 1, such as 0.9"
)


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


def check_settings(model: Any, settings: dict[str, Any]) -> None:
    """Refuse now what would otherwise make every single fit fail."""
    own = model.get_params(deep=False)
    if unknown := [name for name in settings if name not in own]:
        raise DataError(
            f"{type(model).__name__} has no setting {listed(unknown)}. It has {listed(own, 20)}."
        )
    model._with_params(**settings)._check_parameters()


def as_list(values: Any, name: str, rule: Rule | None = None) -> list[Any]:
    """One value or several, as a list that is not empty."""
    single = isinstance(values, str | dict) or not isinstance(values, Iterable)
    values = [values] if single else list(values)
    if not values:
        raise DataError(f"{name} lists no values. Give at least one, or leave it out.")
    if rule is not None:
        for value in values:
            rule.check(f"Each of {name}", value)
    return values
