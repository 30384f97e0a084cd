"""The three published tables that ship in the package."""

from importlib.resources import files

import pandas as pd

from ..tables._dataset import Dataset


def _table(name: str) -> pd.DataFrame:
    with (files(__package__) / "files" / name).open(encoding="utf-8") as file:
        return pd.read_csv(file)


def load_religion() -> Dataset:
    """Six religious practices of 4,243 people in Japan.

    Examples
    --------
    >>> load_religion().responses.sum().tolist()
    [1360.0, 2630.0, 453.0, 976.0, 1299.0, 815.0]
    """
    table = _table("religion.csv")
    people = table.loc[table.index.repeat(table.pop("frequency"))]
    return Dataset(
        name="Religious practices in Japan",
        responses=people.reset_index(drop=True).astype(float),
        labels={
            "A": "Practises regularly",
            "B": "Visits a grave",
            "C": "Reads religious books",
            "D": "Prays for success",
            "E": "Keeps a talisman",
            "F": "Has fortune told",
        },
        description=(
            "4,243 people in Japan said which of six religious practices they follow. Collected "
            "by Meiko Sugiyama (1975), as tabulated by Van Rijckevorsel and De Leeuw (1978), "
            "An Outline to HOMALS-I, section 9.3."
        ),
    )


def load_terschelling() -> Dataset:
    """Moisture, management, use and manure of 20 farms on the island of Terschelling."""
    return Dataset(
        name="Terschelling farms",
        kind="nominal",
        responses=_table("terschelling.csv").set_index("farm").astype("category"),
        labels={
            "moisture": "Soil moisture, from M1 (dry) to M5 (wet)",
            "management": "Standard (SF), biological (BF) or hobby (HF) farming, or nature (NM)",
            "use": "Hay production (U1), intermediate (U2) or grazing (U3)",
            "manure": "Manure, from C0 (none) to C4 (most)",
        },
        description=(
            "Four variables of 20 farms on the Dutch island of Terschelling. From Jongman, "
            "Ter Braak and Van Tongeren (1987), by way of Gower and Hand (1996)."
        ),
    )


def load_small() -> Dataset:
    """Ten objects on three nominal variables: small enough to follow by hand."""
    table = _table("small.csv").astype("category")
    return Dataset(
        name="Small example",
        kind="nominal",
        responses=table.set_axis(pd.RangeIndex(1, len(table) + 1, name="object")),
        description="Ten objects on three variables. From De Leeuw (2024), public domain.",
    )
