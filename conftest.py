"""Settings for the whole test run: tests, docstrings, docs and notebooks."""

import os
from pathlib import Path

import matplotlib
import pytest

import unfoldwidgets as uw
from unfoldwidgets.datasets._files import FOLDER_VARIABLE, find_local

matplotlib.use("agg")
_BESIDE = Path(__file__).resolve().parent.parent / "shared" / "data"
if _BESIDE.is_dir():
    os.environ.setdefault(FOLDER_VARIABLE, str(_BESIDE))


def _downloaded(name, file):
    @pytest.fixture(scope="session", name=name)
    def fixture():
        if find_local(file) is None:
            pytest.skip(f"needs the downloaded file {file}: run `unfoldwidgets fetch`")
        return getattr(uw.datasets, f"fetch_{name}")()

    return fixture


election = _downloaded("election", "dpes02.Rdata")
drugs = _downloaded("drugs", "drug_consumption.data")
senate_108 = _downloaded("senate_108", "vote108.rda")
senate_2001 = _downloaded("senate_2001", "senate.rda")
cetacea = _downloaded("cetacea", "cetacea.txt")
galo = _downloaded("galo", "galo.rda")


@pytest.fixture(scope="session")
def religion():
    return uw.datasets.load_religion()


@pytest.fixture(scope="session")
def terschelling():
    return uw.datasets.load_terschelling()
