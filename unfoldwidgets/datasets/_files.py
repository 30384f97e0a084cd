"""Finding, downloading and checking the example data that do not ship in the package."""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from ..tables._errors import DataError

FOLDER_VARIABLE = "UNFOLDWIDGETS_DATA"
_TIMEOUT_SECONDS = 4
_GITHUB = "https://raw.githubusercontent.com"
_HOMALS = f"{_GITHUB}/cran/homals/276ceb3ebdd980b45f88bec8e3bd1b30a53a3c4f/data"


class Source(NamedTuple):
    url: str
    sha256: str


SOURCES = {
    "dpes02.Rdata": Source(
        f"{_GITHUB}/mjderooij/MRU/2e488129aa463d015753b7ff96d9b880da6f714a/dpes02.Rdata",
        "79d7e85da7b752f1756af9799d7e66370bb1b2303f01a128fa033100555c4554",
    ),
    "drug_consumption.data": Source(
        "https://archive.ics.uci.edu/ml/machine-learning-databases/00373/drug_consumption.data",
        "90b8cf500b07ad455baf9fe1dc519998c75a1df6d87f6bd7069176f0826ea8c1",
    ),
    "vote108.rda": Source(
        f"{_GITHUB}/hrzhang16/mmdu/4410b23252208023abbba8e0c73902915be7db4b/data/vote108.rda",
        "9283a3135c8d0154a1241581752b1e73eebf53a1ad257c48200873b1677efb5a",
    ),
    "cetacea.txt": Source(
        f"{_GITHUB}/deleeuw/smacofCode/e309043b21819d54c6084051914d9c80488fa857"
        "/smacofHO(Rank)/cetacea.txt",
        "2786a33dd64a833a4cae761fbf4100bf96a4d2981c09b6928cf631153e1dcf58",
    ),
    "galo.rda": Source(
        f"{_HOMALS}/galo.rda", "289fbb1f775310bfa2dc41d5d40f1d1fbb1f6d823de652ec1cfb10c345f97d09"
    ),
    "senate.rda": Source(
        f"{_HOMALS}/senate.rda", "77cf8cc541c077557695501256c3807d8605298b7b2fe3e7de8118cda1422210"
    ),
}


class UnavailableError(DataError, OSError):
    """An example file is not on this computer and could not be downloaded."""


def cache_folder() -> Path:
    import pooch

    return Path(pooch.os_cache("unfoldwidgets"))


def find_local(name: str) -> Path | None:
    """The checked file, from the user's folder or else the cache, if either has it."""
    folder = os.environ.get(FOLDER_VARIABLE)
    if folder and (own := Path(folder).expanduser() / name).is_file():
        if not _is_intact(own):
            raise DataError(
                f"{own} is not the expected file: its SHA-256 differs. "
                f"Replace it with a fresh copy of {SOURCES[name].url}, or remove it."
            )
        return own
    cached = cache_folder() / name
    return cached if cached.is_file() and _is_intact(cached) else None


def locate(name: str) -> Path:
    return find_local(name) or download(name, cache_folder())


def download(name: str, folder: Path) -> Path:
    """Fetch a file into `folder`, unless an intact copy is there."""
    import pooch

    source = SOURCES[name]
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
    try:
        return Path(pooch.retrieve(source.url, source.sha256, name, folder, downloader=downloader))
    except (OSError, ValueError) as error:
        cause = "its SHA-256 differs" if "SHA256" in str(error) else type(error).__name__
        raise UnavailableError(
            f"Could not download {name} ({cause}). Get it from {source.url} and put it in "
            f"{folder}, or in a folder that the environment variable {FOLDER_VARIABLE} names."
        ) from error


def _is_intact(path: Path) -> bool:
    return hashlib.sha256(path.read_bytes()).hexdigest() == SOURCES[path.name].sha256
