"""How long fits of the example data take."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import unfoldwidgets as uw

from ._tables import example, fit, votes
from ._timing import Row, duration, timed

_NOMINAL = (uw.NominalBiplot, uw.HomogeneityAnalysis, uw.VoronoiUnfolding)
_DEFAULT_FITS = [
    (uw.LogisticUnfolding, "religion", 0.5),
    (uw.LogisticUnfolding, "election", 0.5),
    (uw.SupervisedUnfolding, "election", 0.5),
    (uw.SupervisedUnfolding, "drugs", 0.5),
    (uw.LogisticUnfolding, "drugs", None),
    (uw.LogisticReducedRank, "drugs", 0.03),
    (uw.LogisticPCA, "election", None),
    (uw.CorrespondenceAnalysis, "election", None),
    (uw.CanonicalCorrespondence, "election", None),
    (uw.BoundedUnfolding, "election", None),
    *((kind, "terschelling", 0.5) for kind in _NOMINAL),
    *((kind, name, 2.0) for name in ("cetacea", "galo") for kind in _NOMINAL),
]


def rows() -> Iterator[Row]:
    yield _import_time()
    for kind, name, limit in _DEFAULT_FITS:
        model = kind()._with_params(random_state=0)
        yield timed(f"{kind.__name__}, {name}, defaults", partial(fit, model, name), limit)

    for kind, limit in ((uw.BoundedUnfolding, 0.3), (uw.LogisticUnfolding, None)):
        start = partial(fit, kind(n_init=1, random_state=0), "senate_108")
        yield timed(f"{kind.__name__}, 108th Senate, one start", start, limit)
    start = partial(uw.BoundedUnfolding(n_init=1, random_state=0).fit, votes(4000, 200))
    yield timed("BoundedUnfolding, 4,000 x 200, one start", start, 2.0)

    for name in ("religion", "election"):
        settled = uw.LogisticUnfolding(random_state=0).fit(example(name).responses)
        warm = uw.LogisticUnfolding(penalty=0.1, init=settled, n_init=1, max_iter=6, tol=1e-4)
        yield timed(f"LogisticUnfolding, {name}, quick warm fit", partial(fit, warm, name))

    model = fit(uw.SupervisedUnfolding(random_state=0), "election")
    replicates = partial(uw.bootstrap, model, 200, random_state=0, progress=False)
    yield timed("200 bootstrap replicates, supervised election", replicates, 3.0)


def _import_time() -> Row:
    code = (
        "import sys, time; started = time.perf_counter(); import unfoldwidgets;"
        "print(time.perf_counter() - started, 'numpy' in sys.modules)"
    )
    taken, heavy = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    return Row("import unfoldwidgets", duration(float(taken)), "loads no library", heavy == "False")
