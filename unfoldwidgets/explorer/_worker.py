"""A background thread for which only the latest request counts."""

import logging
import threading
import time
from collections.abc import Callable

from ..solvers._monitor import Cancelled

Stale = Callable[[], bool]
Job = Callable[[Stale], None]


class Worker:
    """Runs one job at a time. A job is given a function that says if it has been superseded.

    The thread exists only while there is work.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._next: Job | None = None
        self._ticket = 0
        self._idle = threading.Event()
        self._idle.set()
        self._thread: int | None = None

    def submit(self, job: Job | None) -> None:
        """Replace whatever is waiting. None only supersedes."""
        with self._lock:
            self._next, self._ticket = job, self._ticket + 1
            if job is not None and self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._run, name="unfoldwidgets", daemon=True).start()

    @property
    def waiting(self) -> bool:
        """Whether a job is queued behind the one that runs."""
        return self._next is not None

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the work ended in time. Short naps let an interrupt through on any system."""
        if self._thread == threading.get_ident():  # An observer that the job itself has called.
            return True
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while not self._idle.wait(min(0.1, max(deadline - time.monotonic(), 0))):
            if time.monotonic() >= deadline:
                return False
        return True

    def _run(self) -> None:
        self._thread = threading.get_ident()
        while True:
            with self._lock:
                job, ticket, self._next = self._next, self._ticket, None
                if job is None:
                    self._thread = None
                    self._idle.set()
                    return
            self._attempt(job, ticket)

    def _attempt(self, job: Job, ticket: int) -> None:
        try:
            job(lambda: ticket != self._ticket)
        except Cancelled:
            pass
        except Exception:
            logging.getLogger("unfoldwidgets").exception("Background work failed")
