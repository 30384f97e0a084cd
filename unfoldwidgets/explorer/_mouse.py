"""What the mouse does on a map, in each mode."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING

import bqplot
import numpy as np
from bqplot.interacts import LassoSelector
from traitlets import Bunch

from ._worker import Stale, Worker

if TYPE_CHECKING:
    from ._map_view import MapView

_ITEM_MARKS = ("items", "no points", "probabilities")


class Mouse:
    """Turns the browser's events into changes of a MapView.

    Attributes
    ----------
    worker : the mouse reports faster than a map is drawn, so only its latest place is followed.
    on_drag : by a mark's name, who wants to know which of its points was dragged where.
    row : the last row pointed at. Row labels may repeat, so the view's `person` is not enough.
    """

    def __init__(self, view: "MapView") -> None:
        self._view, scales = view, view._canvas.scales
        self.worker = Worker()
        self.on_drag: dict[str, Callable[[int, np.ndarray], None]] = {}
        self.row: int | None = None
        self.zoom = bqplot.PanZoom(scales={axis: [scale] for axis, scale in scales.items()})
        self.lasso = LassoSelector(x_scale=scales["x"], y_scale=scales["y"])

    @property
    def movable(self) -> tuple[str, ...]:
        """The marks that can be dragged now. A probe that is a sum of steps cannot."""
        _, steps = self._view._probe
        name = {"edit": "items", "what_if": "" if steps else "probe"}.get(self._view.mode, "")
        return (name,) if name in self.on_drag else ()

    def arm(self) -> None:
        """Fit the tools to the picture that was just drawn. A line zooms along itself only."""
        view, canvas = self._view, self._view._canvas
        self.zoom.scales = {
            axis: [canvas.scales[axis]] for axis in ("xy" if view._scene.equal else "x")
        }
        persons = canvas.marks.get("persons")
        if persons is not None and self.lasso.marks != [persons]:
            self.lasso.marks = [persons]
            persons.observe(self._lassoed, "selected")
        view.figure.interaction = {"zoom": self.zoom, "select": self.lasso}.get(view.mode)

    def hear(self, event: str, mark: str, key: int | None, xy: np.ndarray | None) -> None:
        view = self._view
        if event == "zoom":
            self.worker.submit(self._follow_zoom)
        elif key is None:
            if view.mode == "inspect":
                view.person = view.item = None
        elif xy is not None:
            self.worker.submit(lambda _: self.on_drag[mark](key, xy))
        elif event == "hover" and mark == "persons" and view.mode == "inspect":
            self.worker.submit(lambda _: self._point_at(key))
        elif event == "click" and view.mode in ("look", "inspect") and view._in_explorer:
            if mark == "persons":
                self._point_at(key)
            elif mark in _ITEM_MARKS:
                with view.hold_trait_notifications():
                    view.person, view.item = None, view._labels_for("item")[0][key]
            view.mode = "inspect"

    def _point_at(self, row: int) -> None:
        self.row = row
        self._view.person = self._view.model.persons_.index[row]

    def _follow_zoom(self, stale: Stale) -> None:
        time.sleep(0.08)  # The two scales arrive one after the other.
        view = self._view
        with view._lock:
            if not stale():
                view._window = view._canvas.window
                view._draw()

    def _lassoed(self, change: Bunch) -> None:
        view = self._view
        if view.mode == "select" and change.new is not None:
            rows = np.isin(view._scene.point_of_row, change.new)
            view.selection = view.model.persons_.index[rows].tolist()
