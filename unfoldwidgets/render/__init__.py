"""Drawing a Scene: live with bqplot, and for print with Matplotlib."""

from ._diagnostics import plot_diagnostics
from ._static import plot_static

__all__ = ["plot_diagnostics", "plot_static"]
