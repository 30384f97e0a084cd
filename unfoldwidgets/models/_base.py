"""What every estimator shares: the order of a fit, restarts, labels and the summary."""

import copy
import html
import warnings
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted

from ..solvers._axes import with_axes
from ..solvers._monitor import Monitor, checkpoint, current_monitor, monitored
from ..solvers._parallel import draw_seed, one_blas_thread
from ..solvers._restarts import Start, run_restarts, run_start
from ..solvers._solution import Solution
from ..tables._errors import DataError, counted
from ._parameters import SHARED_RULES, Rule
from ._sample import Sample


class MapModel(TransformerMixin, BaseEstimator):
    """A map of persons and what they chose.

    A subclass supplies three steps. `_read` checks the input and returns the Sample. `_starter`
    returns the function that runs one start. `_adopt` turns any start's Solution into the
    labelled results, and sets `_solution` to that map as it is shown.
    """

    _title: ClassVar[str]
    _rules: ClassVar[dict[str, Rule]] = {}
    _keep_axes = False
    _simulated = False
    n_components: int
    persons_: pd.DataFrame
    _solution: Solution

    def _read(self, responses: Any, predictors: Any, sample_weight: Any) -> Sample:
        raise NotImplementedError

    def _starter(self) -> Start:
        raise NotImplementedError

    def _adopt(self, solution: Solution) -> None:
        raise NotImplementedError

    def _fit_line(self) -> str:
        """How well the map fits, in a few words."""
        raise NotImplementedError

    def _fit(self, responses: Any, predictors: Any, sample_weight: Any, **inherited: Any) -> Self:
        # Working on a blank twin leaves this model as it was if the fit fails or is stopped.
        work = type(self)(**self.get_params(deep=False))
        work._check_parameters()
        work.__dict__.update(inherited, _remarks=[])
        with one_blas_thread():
            work._sample = work._read(responses, predictors, sample_weight)
            checkpoint()
            work._simulated = getattr(responses, "attrs", {}).get("simulated") is True
            work._sample.responses.attrs["simulated"] = work._simulated
            work._label_input()
            work._seed = draw_seed(getattr(work, "random_state", 0))
            n_init, n_jobs = getattr(work, "n_init", 1), getattr(work, "n_jobs", 1)
            work._starts = run_restarts(work._starter(), n_init, work._seed, n_jobs)
            work._n_input_remarks = len(work._remarks)
            work._label_starts()
            work._show(work._starts[int(work.starts_["objective"].argmin())])
        for name in [name for name in vars(self) if name.endswith("_")]:
            delattr(self, name)
        self.__dict__.update(vars(work))
        if not current_monitor().quiet:
            for text, category in self._remarks:
                if category is not None:
                    warnings.warn(text, category, stacklevel=3)
        return self

    def _check_parameters(self) -> None:
        rules = SHARED_RULES | self._rules
        for name, value in self.get_params(deep=False).items():
            rules[name].check(name, value)

    def _note(self, text: str, category: type[Warning] | None = None) -> None:
        """Add to `notes_`, and warn too if a category is given."""
        self._remarks: list[tuple[str, type[Warning] | None]] = [*self._remarks, (text, category)]

    def _label_input(self) -> None:
        sample = self._sample
        inputs = sample.responses if sample.predictors is None else sample.predictors
        self.used_ = pd.Series(sample.used, index=sample.responses.index, name="used")
        self.n_features_in_ = inputs.shape[1]
        if all(isinstance(name, str) for name in inputs.columns):
            self.feature_names_in_ = np.asarray(inputs.columns, dtype=object)
        total = sample.counts.sum()
        if getattr(self, "penalty", 0) > 0 and total < 0.1 * sample.used.sum():
            self._note(
                f"sample_weight adds up to {total:.3g} over {counted(sample.used.sum(), 'row')}. "
                "Weights count persons, so the penalty may outweigh the data: scale them up.",
                UserWarning,
            )

    def _label_starts(self) -> None:
        starts = self._starts
        objective = np.array([start.objective for start in starts])
        if not np.isfinite(objective).any():
            raise DataError(
                "No start gave a finite map. Check the weights and the settings for extreme values."
            )
        best = np.nanmin(objective)
        self.starts_ = pd.DataFrame(
            {
                "objective": objective,
                "n_iter": [max(len(start.history) - 1, 0) for start in starts],
                "converged": [start.converged for start in starts],
                "found_best": objective - best <= 1e-4 * abs(best) + 1e-6,
            },
            index=pd.RangeIndex(1, len(starts) + 1, name="start"),
        )

    def _show(self, solution: Solution) -> None:
        self._remarks = self._remarks[: self._n_input_remarks]
        self.objective_ = float(solution.objective)
        self.history_ = pd.Series(solution.history, name="objective").rename_axis("iteration")
        self.n_iter_ = max(len(solution.history) - 1, 0)
        self.converged_ = bool(solution.converged)
        self._adopt(solution)
        if not self.converged_ and all(kind is not ConvergenceWarning for _, kind in self._remarks):
            self._note(
                "The fit stopped before it converged. Raise max_iter or tol.", ConvergenceWarning
            )
        self.notes_ = [text for text, _ in self._remarks]

    def _variant(self, solution: Solution, keep_axes: bool = False) -> Self:
        """A copy of this model that shows another solution for the same data."""
        other = copy.copy(self)
        other._keep_axes = keep_axes
        with one_blas_thread():
            other._show(solution)
        return other

    def _with_params(self, **params: Any) -> Self:
        """An unfitted twin. Parameters that this kind of model lacks are passed over."""
        own = self.get_params(deep=False)
        return type(self)(**own | {name: params[name] for name in params.keys() & own.keys()})

    def _as_start(self) -> dict[str, Any]:
        """This map as an `init`: its points alone, which keep no chain of models alive."""
        return {name: getattr(self, f"{name}_", None) for name in ("items", "offsets", "persons")}

    def _resumed(self) -> Self:
        """One start from this map, on the same rows with the same coding."""
        twin = self._with_params(init=self._as_start(), n_init=1, n_jobs=None)
        sample, design = self._sample, getattr(self, "_design", None)
        return twin._fit(
            sample.responses, sample.predictors, sample.weights, _inherited_design=design
        )

    def _replay(self, number: int) -> list[Solution]:
        """The map after each iteration of one start, counting starts from zero."""
        frames: list[Solution] = []
        monitor = Monitor(current_monitor().cancelled, None, frames.append, quiet=True)
        with monitored(monitor), one_blas_thread():
            frames.append(run_start(self._starter(), self._seed, number))
        return frames

    def _points(self, points: np.ndarray, index: pd.Index) -> pd.DataFrame:
        """Label points, with zeros on the axes that the model cannot have."""
        columns = [f"dim{s + 1}" for s in range(self.n_components)]
        return pd.DataFrame(with_axes(points, self.n_components), index=index, columns=columns)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The names of the map's axes."""
        check_is_fitted(self)
        return np.asarray(self.persons_.columns, dtype=object)

    def _summary(self) -> dict[str, str]:
        sample = self._sample
        left_out = int((~sample.used).sum())
        lines = {
            "Data": f"{counted(sample.counts.sum(), 'person')} in use, "
            f"{counted(sample.responses.shape[1], 'response column')}",
            "Left out": counted(left_out, "row") if left_out else "no rows",
            "Map": counted(self.persons_.shape[1], "dimension"),
            "Fit": self._fit_line(),
            "Converged": "yes" if self.converged_ else "no",
        }
        if len(self.starts_) > 1:
            found = counted(int(self.starts_["found_best"].sum()), "time")
            lines["Starts"] = f"best of {len(self.starts_)}, found {found}"
        return lines | ({"Notes": " ".join(self.notes_)} if self.notes_ else {})

    def _summary_html(self) -> str:
        rows = "".join(
            f"<tr><th>{name}</th><td style='text-align:left'>{html.escape(text)}</td></tr>"
            for name, text in self._summary().items()
        )
        # The classes keep MathJax away from dollar signs in users' column names.
        return (
            f"<div class='tex2jax_ignore mathjax_ignore'><b>{self._title}</b>"
            f"<table>{rows}</table></div>"
        )

    @property
    def _repr_html_(self) -> Any:
        return self._summary_html if hasattr(self, "persons_") else super()._repr_html_

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, str]:
        if not hasattr(self, "persons_"):
            return super()._repr_mimebundle_(**kwargs)
        lines = [f"  {name}: {text}" for name, text in self._summary().items()]
        return {"text/plain": "\n".join([repr(self), *lines]), "text/html": self._summary_html()}

    def __sklearn_clone__(self) -> Self:
        twin = super().__sklearn_clone__()
        # A model given as the start is data, which cloning it would throw away.
        if isinstance(init := getattr(self, "init", None), MapModel):
            twin.init = init
        return twin

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.sparse = True
        return tags
