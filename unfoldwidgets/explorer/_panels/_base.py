"""What a panel is."""

from typing import TYPE_CHECKING, Any, ClassVar

import ipywidgets as widgets

from .._parts import Owner

if TYPE_CHECKING:
    from .._explorer import Explorer


class Panel(Owner):
    title: ClassVar[str] = ""
    help: ClassVar[str] = ""

    def __init__(self, explorer: "Explorer") -> None:
        self.explorer, self.view, self.text = explorer, explorer.view, widgets.HTML()
        super().__init__([self.text])

    def applies(self, model: Any) -> bool:
        return True

    def refresh(self, model: Any) -> None:
        """Describe the model that is drawn."""
        raise NotImplementedError

    def forget(self) -> None:
        """The settled model is about to be drawn again, and may be a new one."""
