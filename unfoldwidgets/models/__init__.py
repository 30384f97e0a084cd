"""The estimators: each checks its input, calls a solver and labels the result."""

from ._bounded import BoundedUnfolding
from ._correspondence import CanonicalCorrespondence, CorrespondenceAnalysis
from ._homogeneity import HomogeneityAnalysis
from ._nominal_biplot import NominalBiplot
from ._reduced_rank import LogisticPCA, LogisticReducedRank
from ._unfolding import LogisticUnfolding, SupervisedUnfolding
from ._voronoi import VoronoiUnfolding

__all__ = [
    "BoundedUnfolding",
    "CanonicalCorrespondence",
    "CorrespondenceAnalysis",
    "HomogeneityAnalysis",
    "LogisticPCA",
    "LogisticReducedRank",
    "LogisticUnfolding",
    "NominalBiplot",
    "SupervisedUnfolding",
    "VoronoiUnfolding",
]
