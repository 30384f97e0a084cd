"""The widgets: state, background refits, controls and panels."""

from ._compare import compare
from ._explore import explore, start_page
from ._explorer import Explorer
from ._export import export
from ._map_view import MapView, plot
from ._playground import playground

__all__ = [
    "Explorer",
    "MapView",
    "compare",
    "explore",
    "export",
    "playground",
    "plot",
    "start_page",
]
