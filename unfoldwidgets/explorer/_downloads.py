"""The explorer's exports, as links to download."""

import base64
from functools import partial
from typing import TYPE_CHECKING

import ipywidgets as widgets

from ..tables._errors import counted
from ._export import table_names
from ._html import block, literal
from ._panels._long_work import LongWork
from ._parts import Field, Owner

if TYPE_CHECKING:
    from ._explorer import Explorer

_TYPES = {
    "png": "image/png",
    "svg": "image/svg+xml",
    "pdf": "application/pdf",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_CHOICES = {
    "Choose…": "",
    "Picture (PNG)": "map.png",
    "Picture (SVG)": "map.svg",
    "Picture (PDF)": "map.pdf",
    "All results (workbook)": "results.xlsx",
}
_LARGEST_LINK = 40_000_000


class Downloads(Owner):
    def __init__(self, explorer: "Explorer") -> None:
        self._explorer, self._link, self.work = explorer, widgets.HTML(), LongWork()
        menu = widgets.Dropdown()
        self._menu = Field("", "What to take away.", menu, self._prepare).add_class(
            "uw-field-export"
        )
        super().__init__([self._menu, self.work, self._link])
        explorer.view._on_draw.append(self.clear)
        self.clear()

    def clear(self) -> None:
        """A link must never outlive the picture that it was made from."""
        if self._menu.value:
            self.work.stop()
            self._link.value = ""
        tables = [(f"{t.title()} (CSV)", f"{t}.csv") for t in table_names(self._explorer.model)]
        self._menu.set("", [*_CHOICES.items(), *tables, ("Python code", "code")])

    def _prepare(self, name: str) -> None:
        self._link.value = ""
        if name == "code":
            self._link.value = f"<pre>{literal(self._explorer.code())}</pre>"
        elif name:
            table, kind = name.split(".")
            make = partial(self._explorer._exported, kind, table)
            self.work.start("Preparing", make, partial(self._offer, name, _TYPES[kind]))

    def _offer(self, name: str, kind: str, content: bytes) -> None:
        if len(content) > _LARGEST_LINK:
            size = counted(len(content) // 10**6, "megabyte")
            self._link.value = block(
                f"{size} is too much for a link. Call explorer.export({name!r}).", "warning"
            )
            return
        address = f"data:{kind};base64,{base64.b64encode(content).decode()}"
        self._link.value = f"<a download='{name}' href='{address}'>Download {name}</a>"
