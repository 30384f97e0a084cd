"""How a caller follows and stops the work that runs in its own thread."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

from ._solution import Solution


class Cancelled(BaseException):
    """The caller no longer wants the result. Like KeyboardInterrupt, it is no failure."""


@dataclass(frozen=True)
class Monitor:
    """Callbacks for long work.

    Attributes
    ----------
    cancelled : asked between iterations whether to stop.
    on_progress : told how many of how many tasks are done.
    on_iteration : given the map after every iteration.
    quiet : whether the caller shows a model's notes itself, in place of Python's warnings.
    """

    cancelled: Callable[[], bool] | None = None
    on_progress: Callable[[int, int], None] | None = None
    on_iteration: Callable[[Solution], None] | None = None
    quiet: bool = False


_CURRENT: ContextVar[Monitor | None] = ContextVar("monitor", default=None)
_NOBODY = Monitor()


def current_monitor() -> Monitor:
    return _CURRENT.get() or _NOBODY


@contextmanager
def monitored(monitor: Monitor) -> Iterator[None]:
    token = _CURRENT.set(monitor)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def unwatched() -> AbstractContextManager[None]:
    """For work on a sample of the rows, whose maps no watcher could show."""
    return monitored(replace(current_monitor(), on_iteration=None))


def checkpoint(snapshot: Callable[[], Solution] | None = None) -> None:
    """Call between iterations. `snapshot` builds the current map, if anyone asks for it."""
    monitor = current_monitor()
    if monitor.cancelled is not None and monitor.cancelled():
        raise Cancelled
    if snapshot is not None and monitor.on_iteration is not None:
        monitor.on_iteration(snapshot())
