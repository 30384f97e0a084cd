"""Long work: a progress bar where nobody else is watching, and failures that are counted."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from sklearn.exceptions import FitFailedWarning
from tqdm import tqdm

from ..solvers._monitor import current_monitor, monitored
from ..solvers._parallel import run_tasks
from ..tables._errors import DataError

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class _Failure:
    message: str


def run_all(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    what: str,
    n_jobs: int | None,
    progress: bool,
) -> tuple[list[Result | None], list[str]]:
    """Each task's result, with None where it failed, and the failures' messages.

    `what` names the tasks, in the plural. It is an error if every one of them fails.
    """
    monitor, attempt = current_monitor(), partial(_attempt, work)
    if progress and monitor.on_progress is None:
        with (
            tqdm(total=len(tasks), desc=what.capitalize(), unit="", leave=False) as bar,
            monitored(replace(monitor, on_progress=lambda done, total: bar.update())),
        ):
            outcomes = run_tasks(attempt, tasks, n_jobs)
    else:
        outcomes = run_tasks(attempt, tasks, n_jobs)
    failures = [outcome.message for outcome in outcomes if isinstance(outcome, _Failure)]
    if len(failures) == len(tasks):
        raise DataError(f"All {len(tasks):,} {what} failed. The first said: {failures[0]}")
    if failures and not monitor.quiet:
        warnings.warn(
            f"{len(failures):,} of {len(tasks):,} {what} failed and are left out. "
            f"The first said: {failures[0]}",
            FitFailedWarning,
            stacklevel=3,
        )
    return [None if isinstance(outcome, _Failure) else outcome for outcome in outcomes], failures


def _attempt(work: Callable[[Task], Result], task: Task) -> Result | _Failure:
    try:
        return work(task)
    except (ValueError, ArithmeticError) as error:  # DataError and LinAlgError are ValueErrors.
        return _Failure(str(error) or type(error).__name__)
