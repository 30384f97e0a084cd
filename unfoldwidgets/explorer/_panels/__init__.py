"""The column beside the map: one panel at a time, chosen by a tab or by the mouse's mode."""

from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from .._parts import Field, Owner
from ._base import Panel
from ._check import CheckPanel
from ._choose import ChoosePanel
from ._edit import EditPanel
from ._fit import FitPanel
from ._inspect import InspectPanel
from ._items import ItemsPanel
from ._long_work import LongWork
from ._restarts import RestartsPanel
from ._selection import SelectionPanel
from ._what_if import WhatIfPanel

if TYPE_CHECKING:
    from .._explorer import Explorer


class Panels(Owner):
    """Only the panel on show is kept up to date."""

    def __init__(self, explorer: "Explorer") -> None:
        self._view = view = explorer.view
        self.work = LongWork()
        self.fit, self.restarts = FitPanel(explorer), RestartsPanel(explorer, self.work)
        self.what_if, self.edit = WhatIfPanel(explorer), EditPanel(explorer, self.work)
        self.choose, self.check = ChoosePanel(explorer, self.work), CheckPanel(explorer, self.work)
        self._tabbed: list[Panel] = [
            self.fit,
            self.restarts,
            ItemsPanel(explorer),
            self.choose,
            self.check,
        ]
        self._by_mode: dict[str, Panel] = {
            "inspect": InspectPanel(explorer),
            "what_if": self.what_if,
            "edit": self.edit,
            "select": SelectionPanel(explorer),
        }
        self._all = [*self._tabbed, *self._by_mode.values()]
        self.current = self._by_mode.get(view.mode, self.fit)
        self._tabs = Field("", "", widgets.ToggleButtons().add_class("uw-tabs"), self.bring_up)
        super().__init__([self._tabs, self.fit, self.work])
        self.add_class("uw-panel")
        view.observe(self._mode_changed, "mode")
        view.observe(self._pointed, ["person", "item", "selection"])

    def _parts(self) -> list[Any]:
        return self._all

    def bring_up(self, panel: Panel) -> None:
        self.current = panel
        self.refresh()

    def refresh(self) -> None:
        with self._view._lock:
            model = self._view.model
            tabs = [panel for panel in self._tabbed if panel.applies(model)]
            if self.current not in (*tabs, self._by_mode.get(self._view.mode)):
                self.current = self.fit
            options = [(panel.title, panel) for panel in tabs]
            self._tabs.set(self.current if self.current in tabs else None, options)
            self._tabs.control.tooltips = [panel.help for panel in tabs]
            self.current.refresh(model)
            # A figure that is laid out while hidden gets no size, so panels are swapped in.
            self.children = [self._tabs, self.current, self.work]

    def forget(self) -> None:
        for panel in self._all:
            panel.forget()

    def stop(self) -> None:
        self.work.stop()
        self.fit.stop()
        self.restarts.pause()

    def _mode_changed(self, change: Any) -> None:
        if change.old == "inspect":
            self._view.person = self._view.item = None
        self.bring_up(self._by_mode.get(change.new, self.current))

    def _pointed(self, change: Any) -> None:
        mode = "select" if change.name == "selection" else "inspect"
        if self._view.mode == mode:
            self.bring_up(self._by_mode[mode])
