"""A Scene on a bqplot figure, whose marks are updated in place."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import bqplot
import numpy as np

from ..scenes._scene import (
    TEXT_ORDER,
    Bounds,
    Labels,
    Mark,
    Paths,
    Points,
    Scene,
    drawing_order,
    each,
)

_THEME = {
    "ink": "var(--jp-ui-font-color1, #1f2328)",
    "muted": "var(--jp-ui-font-color2, #6a7079)",
    "paper": "var(--jp-layout-color0, #ffffff)",
}
# Circles are round only while the margins add up to the same across as down.
_MARGINS = {"left": 46, "right": 6, "top": 8, "bottom": 44}
_CHART_MARGINS = {"left": 62, "right": 10, "top": 8, "bottom": 44}
_BARE_MARGINS = {"left": 34, "right": 4, "top": 8, "bottom": 30}
_LARGEST_AREA = 100.0
# The drawing order of each mark that a stocked figure starts with.
_STOCK = (0, 1, 1, 1, 1, 1, 2, 3, 4, 4, 5, 5, 5, 9, 9, 9, 9, 9, 9, 9)

Handler = Callable[[str, str, int | None, np.ndarray | None], None]


class _Dots(bqplot.Scatter):
    """Points that only the kernel places.

    After a drag the browser sends all the places as it knows them. That message can cross with a
    newer picture, so it is not applied, and `on_moved` is told instead.
    """

    on_moved: Callable[["_Dots"], None]

    def set_state(self, sync_data: dict[str, Any]) -> None:
        if "selected" in sync_data:
            super().set_state({"selected": sync_data["selected"]})
        if sync_data.keys() & {"x", "y"}:
            self.on_moved(self)


class Canvas:
    """A figure that shows one Scene after another.

    Each mark of a Scene borrows a bqplot mark of its kind and keeps it for as long as it is in
    the picture. `stocked` makes at once as many as any map needs, so that none is added later.
    The mouse can drag the marks that are named in `movable`, from the next drawing on.

    `on_mouse(event, mark name, key, xy)` hears "hover", "click", "drag" and "drop" on points,
    "background" for a click elsewhere, and "zoom". Its key is the point's entry in `Points.keys`.
    It must answer a drop with a new drawing.
    """

    def __init__(
        self, on_mouse: Handler | None = None, aspect: float = 1.0, stocked: bool = False
    ) -> None:
        self.scene: Scene | None = None
        self.marks: dict[str, Any] = {}
        self.movable: tuple[str, ...] = ()
        self._on_mouse = on_mouse
        self._lock, self._window_mover = threading.RLock(), 0
        # The mark in the mouse's hold, and those that the browser has moved since they were drawn.
        self._held: _Dots | None = None
        self._displaced: set[_Dots] = set()
        self._sent: dict[Any, dict[str, Any]] = {}
        self._orders: dict[Any, int] = {}
        self.scales = {axis: bqplot.LinearScale(min=0, max=1, allow_padding=False) for axis in "xy"}
        for scale in self.scales.values():
            scale.observe(self._window_moved, ["min", "max"])
        self._area = bqplot.LinearScale(min=0, max=_LARGEST_AREA, allow_padding=False)
        self._tooltip = bqplot.Tooltip(fields=["name"], show_labels=False)
        self._axes = [
            bqplot.Axis(
                scale=self.scales[axis],
                side=side,
                grid_lines="none",
                label_offset="48px" if aspect != 1 and axis == "y" else "34px",
                color=_THEME["muted"],
                label_color=_THEME["muted"],
                tick_style={"font-size": 11},
            )
            for axis, side in (("x", "bottom"), ("y", "left"))
        ]
        self.figure = bqplot.Figure(
            axes=self._axes,
            min_aspect_ratio=aspect,
            max_aspect_ratio=aspect,
            padding_y=0,
            animation_duration=0,
            display_toolbar=False,
            background_style={"fill": "transparent"},
        )
        self.figure.add_class("uw-canvas" if aspect == 1 else "uw-chart")
        for order in _STOCK if stocked else ():
            self._create(order)

    @property
    def window(self) -> Bounds:
        """What the figure shows, which zooming in the browser changes."""
        x, y = self.scales["x"], self.scales["y"]
        return Bounds(x.min, x.max, y.min, y.max)

    def move_window(self, bounds: Bounds) -> None:
        self._window_mover = threading.get_ident()
        try:
            for scale, ends in zip(self.scales.values(), (bounds[:2], bounds[2:]), strict=True):
                with scale.hold_sync():
                    scale.min, scale.max = map(float, ends)
        finally:
            self._window_mover = 0

    def draw(self, scene: Scene, move_window: bool = True) -> None:
        if move_window:
            self.move_window(scene.bounds)
        self._frame(scene)
        drawn = {mark.name: mark for mark in scene.marks if _size(mark)}
        with self._lock:
            self.scene = scene
            if not any(self.marks.get(name) is self._held for name in drawn.keys() & self.movable):
                self._held = None
            freed = [self.marks.pop(name) for name in self.marks.keys() - drawn.keys()]
            for name, mark in drawn.items():
                if name not in self.marks:
                    self.marks[name] = self._borrow(drawing_order(mark))
                if self.marks[name] is not self._held:
                    self._send(self.marks[name], self._state(mark))
            for widget in freed:
                if widget not in self.marks.values():
                    self._send(widget, {"x": np.empty(0), "y": np.empty(0)})
            self._list_marks()

    def _borrow(self, order: int) -> Any:
        free = (
            w for w, own in self._orders.items() if own == order and w not in self.marks.values()
        )
        return next(free, None) or self._create(order)

    def _list_marks(self) -> None:
        if len(self.figure.marks) != len(self._orders):
            self.figure.marks = sorted(self._orders, key=self._orders.__getitem__)

    def widgets(self) -> list[Any]:
        """The figure's parts, for whoever closes it."""
        figure = self.figure
        shared = [self._area, self._tooltip, figure.scale_x, figure.scale_y, *self.scales.values()]
        return [figure, *self._axes, *self._orders, *shared]

    def _frame(self, scene: Scene) -> None:
        margins = _MARGINS if any(scene.titles) else _BARE_MARGINS
        self.figure.fig_margin = margins if self.figure.min_aspect_ratio == 1 else _CHART_MARGINS
        for axis, title, ticks in zip(self._axes, scene.titles, scene.ticks, strict=True):
            old = None if axis.tick_values is None else tuple(axis.tick_values)
            with axis.hold_sync():
                axis.label, axis.visible = title, ticks is None or len(ticks) > 0
                if (wanted := tuple(ticks) if ticks else None) != old:
                    axis.tick_values = None if wanted is None else np.array(wanted, dtype=float)

    def _create(self, order: int) -> Any:
        if order < 2:
            widget = bqplot.Lines(scales=self.scales)
        elif order == TEXT_ORDER:
            widget = bqplot.Label(scales=self.scales, align="middle")
        else:
            widget = _Dots(
                scales={**self.scales, "size": self._area},
                default_size=int(_LARGEST_AREA),
                display_names=False,
                names_unique=False,
            )
            widget.on_moved = self._put_back
            widget.on_hover(partial(self._heard, "hover"))
            widget.on_element_click(partial(self._heard, "click"))
            widget.on_background_click(partial(self._heard, "background"))
            widget.on_drag(partial(self._heard, "drag"))
            widget.on_drag_end(partial(self._heard, "drop"))
        self._orders[widget] = order
        return widget

    def _state(self, mark: Mark) -> dict[str, Any]:
        if isinstance(mark, Paths):
            return _path_state(mark)
        state = {"x": mark.xy[:, 0], "y": mark.xy[:, 1], "colors": _css(mark.colours, 1)}
        if isinstance(mark, Labels):
            return state | {
                "text": np.array(mark.texts, dtype=str),
                "default_size": mark.size,
                "font_weight": "bold" if mark.bold else "normal",
            }
        return state | {
            "size": np.zeros(len(mark.xy)) + mark.areas,
            "marker": mark.shape,
            "opacities": [mark.opacity],
            "fill": mark.filled,
            "stroke": _THEME["paper"] if mark.filled else None,
            "stroke_width": 0.5 if mark.filled else 1.4,
            "names": np.array(mark.tips or [""] * len(mark.xy), dtype=str),
            "tooltip": self._tooltip if mark.tips else None,
            "enable_move": mark.name in self.movable,
        }

    def _send(self, widget: Any, state: dict[str, Any]) -> None:
        """Send only what differs: the browser redraws a mark for every array that arrives."""
        sent = self._sent.setdefault(widget, {})
        with widget.hold_sync():
            for trait, value in state.items():
                if trait not in sent or not _same(sent[trait], value):
                    setattr(widget, trait, value)
        sent.update(state)
        if widget in self._displaced:
            self._displaced.remove(widget)
            self._put_back(widget)

    def _put_back(self, widget: _Dots) -> None:
        """Give the browser the kernel's places, unless a drawing that will do so is on its way."""
        with self._lock:
            if widget not in self._displaced:
                widget.send_state(["x", "y"])

    def _window_moved(self, change: Any) -> None:
        if self._on_mouse is not None and self._window_mover != threading.get_ident():
            self._on_mouse("zoom", "", None, None)

    def _heard(self, event: str, widget: _Dots, content: dict[str, Any]) -> None:
        index, xy = content.get("index", (content.get("data") or {}).get("index")), None
        with self._lock:
            if event == "drop":
                self._held = None
            name = next((name for name, own in self.marks.items() if own is widget), "")
            mark = self.scene.find(name) if self.scene else None
            if self._on_mouse is None or not isinstance(mark, Points):
                return
            if event == "background":
                if name != "persons":  # Every mark reports the same click.
                    return
                key = None
            elif index is not None and index < len(mark.xy):
                key = int(index if mark.keys is None else mark.keys[index])
            else:
                return
            if event in ("drag", "drop"):
                if name not in self.movable:
                    return
                xy = np.array([content["point"]["x"], content["point"]["y"]], dtype=float)
                self._held = widget if event == "drag" else None
                self._displaced.add(widget)
        self._on_mouse(event, name, key, xy)


def _size(mark: Mark) -> int:
    return sum(len(path) > 1 for path in mark.paths) if isinstance(mark, Paths) else len(mark.xy)


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second, equal_nan=first.dtype.kind == "f")
    return bool(first == second)


def _css(colours: Any, size: int) -> list[str]:
    return [_THEME.get(colour, colour) for colour in each(colours, size)]


def _path_state(mark: Paths) -> dict[str, Any]:
    size = len(mark.paths)
    kept = [k for k, path in enumerate(mark.paths) if len(path) > 1]
    colours, fills = _css(mark.colours, size), _css(mark.fill_colours or mark.colours, size)
    paths = [mark.paths[k] for k in kept]
    colours, fills = [colours[k] for k in kept], [fills[k] for k in kept]
    if not mark.fill and len(set(colours)) == 1:
        # One path with gaps is drawn much faster than hundreds of paths.
        gap = np.full((1, 2), np.nan)
        paths = [np.vstack([part for path in paths for part in (path, gap)][:-1])]
        colours, fills = colours[:1], fills[:1]
    longest = max(len(path) for path in paths)
    padded = np.array([path[np.minimum(np.arange(longest), len(path) - 1)] for path in paths])
    return {
        "x": padded[:, :, 0],
        "y": padded[:, :, 1],
        "colors": colours,
        "stroke_width": mark.width,
        "line_style": "dotted" if mark.dotted else "solid",
        "opacities": [mark.opacity] * len(paths),
        "fill": "inside" if mark.fill else "none",
        "fill_colors": fills,
        "fill_opacities": [mark.fill] * len(paths),
    }
