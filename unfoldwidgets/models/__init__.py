"""The estimators: each checks its input, calls a solver and labels the result."""

from ._homogeneity import HomogeneityAnalysis
from ._nominal_biplot import NominalBiplot
from ._voronoi import VoronoiUnfolding

__all__ = ["HomogeneityAnalysis", "NominalBiplot", "VoronoiUnfolding"]
