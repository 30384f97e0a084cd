"""The restart loop."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ._parallel import run_tasks, task_generator
from ._solution import Solution

Start = Callable[[int, np.random.Generator], Solution]


def run_restarts(start: Start, n_init: int, seed: int, n_jobs: int | None) -> list[Solution]:
    """Run `start(number, generator)` for each of `n_init` starts, counting from zero."""
    return run_tasks(partial(run_start, start, seed), range(n_init), n_jobs)


def run_start(start: Start, seed: int, number: int) -> Solution:
    return start(number, task_generator(seed, number))
