"""One survey, saved in the many ways that people save it."""

import csv
import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
from pandas.testing import assert_frame_equal

import unfoldwidgets as uw

FILES = Path(__file__).parent / "files"
DRINKS = ["tea", "coffee", "juice", "cola", "maté"]
CLEAN = pd.read_csv(FILES / "clean.csv")
NAMED = {"responses": DRINKS, "predictors": ["age", "region"]}


def as_number(text):
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return text or None


@pytest.fixture(params=["csv", "bom", "utf-16", "xlsx", "spss"])
def saved(request, tmp_path):
    def save(name):
        path, form = FILES / f"{name}.csv", request.param
        if form == "csv":
            return path
        european = name == "european"
        text = path.read_bytes().decode("cp1252" if european else "utf-8")
        rows = list(csv.reader(io.StringIO(text), delimiter=";" if european else ","))
        if form == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append([as_number(cell) for cell in row])
            for cell in book.active[1]:
                cell.data_type = "s"
            book.save(path := tmp_path / f"{name}.xlsx")
        elif form == "spss":
            labels = rows[1] if name == "three-headers" else None
            frame = pd.read_csv(
                io.StringIO(text),
                **({"sep": ";", "decimal": ",", "skiprows": 2} if european else {}),
                **({"skiprows": [1, 2]} if labels else {}),
            )
            frame = frame.dropna(how="all").drop(columns="Unnamed: 0", errors="ignore")
            if name == "odd-names":  # SPSS allows such text only in labels.
                labels, frame.columns = list(frame.columns), CLEAN.columns
            pyreadstat.write_sav(frame, path := tmp_path / f"{name}.sav", column_labels=labels)
        else:
            path = tmp_path / path.name
            path.write_bytes(text.encode("utf-8-sig" if form == "bom" else form))
        return path

    return save


def assert_clean(data):
    assert data.kind == "binary"
    assert_frame_equal(data.responses, CLEAN[DRINKS].astype(float))
    assert_frame_equal(data.predictors, CLEAN[["age", "region"]].astype({"region": "category"}))


@pytest.mark.parametrize(
    "name", ["clean", "yes-no", "checked", "european", "ticks", "three-headers", "row-names"]
)
def test_the_survey_is_the_same_with_or_without_naming_its_columns(saved, name):
    path = saved(name)
    assert_clean(uw.prepare(path, **NAMED))
    assert_clean(data := uw.prepare(path))
    assert list(data.annotations) == ["id"]
    assert data.name == path.name


def test_reading_blanks_as_no_is_noted(saved):
    assert any("blank" in note for note in uw.prepare(saved("ticks"), **NAMED).notes)


def test_the_questions_of_a_survey_tool_become_labels(saved):
    assert uw.prepare(saved("three-headers")).labels["tea"] == "Which do you drink? - tea"


def test_joined_answers_become_columns_in_the_order_of_the_questionnaire(saved):
    path = saved("one-column")
    assert_clean(uw.prepare(path, responses="drinks", predictors=["age", "region"]))
    assert_clean(uw.prepare(path))


@pytest.mark.parametrize("weights", ["count", None])
def test_a_frequency_table_stands_for_the_same_persons(saved, weights):
    data = uw.prepare(saved("frequencies"), weights=weights)
    persons = np.repeat(data.responses.to_numpy(), data.weights.astype(int), axis=0)
    assert sorted(persons.tolist()) == sorted(CLEAN[DRINKS].to_numpy().tolist())
    assert data.predictors is None


def test_ones_and_twos_are_asked_about(saved):
    path = saved("one-two")
    for arguments in (NAMED, {}):
        with pytest.raises(uw.DataError, match=r"'tea' holds 1, 2.*yes=1 or yes=2"):
            uw.prepare(path, **arguments)
        assert_clean(uw.prepare(path, yes=1, **arguments))


@pytest.mark.parametrize("arguments", [NAMED, {}, {"yes": 1}])
def test_a_stray_value_is_named_with_its_column_and_row(saved, arguments):
    with pytest.raises(uw.DataError, match=r"'juice' holds 10 in row 17 .*id 117"):
        uw.prepare(saved("stray-value"), **arguments)


def test_a_code_for_missing_must_be_declared(saved):
    path = saved("gaps")
    for arguments in (NAMED, {}):
        with pytest.raises(uw.DataError, match=r"'juice' holds -99.*missing=\[-99\]"):
            uw.prepare(path, **arguments)
        responses = uw.prepare(path, missing=[-99], **arguments).responses
        assert responses.shape == (40, 5)
        assert np.argwhere(responses.isna()).tolist() == [[3, 0], [7, 3], [11, 2]]


def test_markup_in_names_stays_literal(saved):
    data = uw.prepare(saved("odd-names"))
    shown = [data.labels.get(name, name) for name in data.responses]
    assert shown == ["<b>tea</b>", "$2 to $4 coffee", "=juice", "cola", "maté"]


@pytest.mark.parametrize("ending", ["ods", "dta", "parquet", "csv.gz", "csv.zip", "tsv", "rds"])
def test_other_formats_give_the_same_whatever_the_file_is_called(tmp_path, ending):
    path = tmp_path / f"clean.{ending}"
    if ending == "ods":
        CLEAN.to_excel(path, index=False, engine="odf")
    elif ending == "dta":
        CLEAN.to_stata(path, write_index=False, version=118)
    elif ending == "parquet":
        CLEAN.to_parquet(path)
    elif ending == "rds":
        path = FILES / "clean.rds"
    else:
        CLEAN.to_csv(path, sep="\t" if ending == "tsv" else ",")
    assert_clean(uw.prepare(path))
    upload = io.BytesIO(path.read_bytes())
    upload.name = "upload.txt"
    assert_clean(uw.prepare(upload))
    assert uw.prepare(upload).name == "upload.txt"
