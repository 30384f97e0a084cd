"""The example data that are downloaded once."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ..tables._dataset import Dataset
from ..tables._errors import DataError, quoted
from ._files import UnavailableError, locate
from ._simulated import simulate

Offline = Literal["raise", "simulate"]

_PARTIES = {
    "PvdA": "Labour Party",
    "CDA": "Christian Democrats",
    "VVD": "Conservative liberals",
    "D66": "Democrats 66",
    "GL": "Green Left",
    "LN": "Liveable Netherlands",
    "LPF": "Pim Fortuyn List",
    "SP": "Socialist Party",
}
_OPINIONS = {
    "E": "Euthanasia: forbid (1) to allow (7)",
    "ID": "Income differences: increase (1) to decrease (7)",
    "AS": "Asylum seekers: admit more (1) to send back (7)",
    "C": "Crime: too tough now (1) to act tougher (7)",
    "LR": "Left (0) to right (10)",
}
# Each name's column in the file, and its long label.
_DRUGS = {
    "Am": (14, "Amphetamine"),
    "Be": (16, "Benzodiazepine"),
    "Ca": (18, "Cannabis"),
    "Co": (20, "Cocaine"),
    "Ex": (22, "Ecstasy"),
    "Ke": (24, "Ketamine"),
    "Le": (25, "Legal highs"),
    "LSD": (26, "LSD"),
    "Me": (27, "Methadone"),
    "Mu": (28, "Mushrooms"),
    "Ni": (29, "Nicotine"),
}
_TRAITS = {
    "age": (1, "Age (standard score)"),
    "gender": (2, "Gender (positive is female)"),
    "N": (6, "Neuroticism"),
    "E": (7, "Extraversion"),
    "O": (8, "Openness to experience"),
    "A": (9, "Agreeableness"),
    "C": (10, "Conscientiousness"),
    "I": (11, "Impulsiveness"),
    "SS": (12, "Sensation seeking"),
}


def fetch_election(*, offline: Offline = "raise") -> Dataset:
    """Which of eight parties 352 Dutch voters considered in 2002, and five of their opinions.

    Parameters
    ----------
    offline : {"raise", "simulate"}
        What to do with no file and no network. "simulate" warns, and returns a seeded sample
        from a model of the real data.
    """
    return _real_or_simulated(
        "dpes02.Rdata",
        _read_election,
        offline,
        name="Dutch election 2002",
        labels=_PARTIES | _OPINIONS,
        description=(
            "The parties that Dutch voters still considered before the 2002 election, and their "
            "opinions on five issues. From Irwin, Van Holsteyn and Den Ridder (2003), Dutch "
            "Parliamentary Election Study, DANS."
        ),
    )


def _read_election(path: Path) -> Dataset:
    table = _r_object(path, "mydat2").rename(columns=str)
    parties, opinions = list(_PARTIES), list(_OPINIONS)
    keep = table[opinions].notna().all(axis=1) & (table[parties].sum(axis=1) > 0)
    table = table[keep].reset_index(drop=True)
    return Dataset(responses=table[parties], predictors=table[opinions].assign(LR=table["LR"] - 1))


def fetch_drugs(*, offline: Offline = "raise") -> Dataset:
    """Which of eleven drugs 1,885 people used in the last year, with age, gender and personality.

    `offline` is as in `fetch_election`.
    """
    return _real_or_simulated(
        "drug_consumption.data",
        _read_drugs,
        offline,
        name="Drug consumption",
        labels={name: label for name, (_, label) in (_DRUGS | _TRAITS).items()},
        description=(
            "Use of eleven drugs in the last year, with age, gender and seven personality scores. "
            "From Fehrman, Muhammad, Mirkes, Egan and Gorban (2017), UCI Machine Learning "
            "Repository."
        ),
    )


def _read_drugs(path: Path) -> Dataset:
    table = pd.read_csv(path, header=None)
    drugs, traits = (
        pd.DataFrame({name: table[column] for name, (column, _) in names.items()})
        for names in (_DRUGS, _TRAITS)
    )
    last_year = drugs.isin(["CL3", "CL4", "CL5", "CL6"])
    return Dataset(responses=last_year.astype(float), predictors=traits)


def fetch_senate_108(*, offline: Offline = "raise") -> Dataset:
    """The votes of 100 US senators on 675 roll calls of 2003 and 2004, some of them missing.

    `offline` is as in `fetch_election`. Simulated senators have numbers, not names.
    """
    return _real_or_simulated(
        "vote108.rda",
        _read_senate_108,
        offline,
        name="108th US Senate",
        description=(
            "Roll calls of the 108th US Senate, with each senator's party and state. From "
            "Voteview, as prepared by Chen, Ying and Zhang."
        ),
    )


def _read_senate_108(path: Path) -> Dataset:
    parts = _r_object(path, "vote108")
    about = pd.DataFrame({key: parts[key].astype(str) for key in ("party", "state")})
    names = pd.Series(parts["senate"].astype(str)).str.split().str[0].str.title()
    names = names.str.replace(r"^(Mc|De(?=wine))(.)", lambda m: m[1] + m[2].upper(), regex=True)
    names = names.mask(names.duplicated(keep=False), names + " (" + about["state"] + ")")
    index = pd.Index(names, name="senator")
    calls = [f"V{number + 1}" for number in range(parts["data"].shape[1])]
    return Dataset(
        responses=pd.DataFrame(np.asarray(parts["data"], dtype=float), index=index, columns=calls),
        annotations=about.set_axis(index).astype("category"),
    )


def fetch_senate_2001() -> Dataset:
    """The votes of 100 US senators on 20 issues of 2001, as categories."""
    table = _r_object(locate("senate.rda"), "senate").rename(columns=str, index=str)
    return Dataset(
        name="US Senate 2001",
        kind="nominal",
        responses=table.drop(columns="Party"),
        annotations=table[["Party"]],
        description=(
            "Twenty votes of 2001, chosen by Americans for Democratic Action, with each "
            "senator's party. From the R package homals, by De Leeuw and Mair."
        ),
    )


def fetch_cetacea() -> Dataset:
    """Fifteen coded traits of 36 whales, dolphins and porpoises, a few of them missing."""
    table = pd.read_csv(locate("cetacea.txt"), sep=r"\s+", header=None)
    table.columns = [f"V{number + 1}" for number in table.columns]
    table.index = pd.RangeIndex(1, len(table) + 1, name="animal")
    return Dataset(
        name="Cetacea",
        kind="nominal",
        responses=table.astype("category").apply(
            lambda codes: codes.cat.set_categories([c for c in codes.cat.categories if c >= 0])
        ),
        description="Fifteen traits of 36 cetacea. From Jan de Leeuw's smacof examples.",
    )


def fetch_galo() -> Dataset:
    """Gender, IQ, teacher's advice and social background of 1,290 Dutch pupils."""
    table = _r_object(locate("galo.rda"), "galo").rename(columns=str).reset_index(drop=True)
    table = table.astype({"IQ": int, "School": int}).astype("category")
    return Dataset(
        name="GALO pupils",
        kind="nominal",
        responses=table[["gender", "IQ", "advice", "SES"]],
        annotations=table[["School"]],
        labels={"advice": "The teacher's advice on further schooling", "SES": "Social background"},
        description="Pupils at the end of primary school in Groningen. From Peschar (1975).",
    )


def _r_object(path: Path, name: str) -> Any:
    import rdata

    return rdata.read_rda(path, default_encoding="utf_8")[name]


def _real_or_simulated(
    file: str, read: Callable[[Path], Dataset], offline: Offline, **about: Any
) -> Dataset:
    if offline not in ("raise", "simulate"):
        raise DataError(f"offline must be 'raise' or 'simulate', not {quoted(offline)}.")
    try:
        return replace(read(locate(file)), **about)
    except UnavailableError as error:
        if offline == "raise":
            raise UnavailableError(f"{error} For a stand-in, pass offline='simulate'.") from error
        warnings.warn(f"These data are simulated. {error}", UserWarning, stacklevel=3)
    about["description"] = f"Simulated from a model of these data: {about['description']}"
    return replace(simulate(file), simulated=True, **about)
