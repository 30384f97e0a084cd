"""The example data hold what their sources publish."""

import pandas as pd
import pytest

import unfoldwidgets as uw


def test_religion_has_the_published_totals(religion):
    answers = religion.responses
    assert answers.shape == (4243, 6)
    assert (answers.sum(axis=1) == 0).sum() == 718
    assert answers.sum().tolist() == [1360, 2630, 453, 976, 1299, 815]


def test_the_nominal_tables_have_their_published_sizes(terschelling):
    assert terschelling.responses.shape == (20, 4)
    assert uw.datasets.load_small().responses.shape == (10, 3)


def test_election_has_the_papers_rows_profiles_and_totals(election):
    answers = election.responses
    assert list(answers) == ["PvdA", "CDA", "VVD", "D66", "GL", "LN", "LPF", "SP"]
    assert (len(answers), len(answers.drop_duplicates())) == (352, 74)
    assert answers.sum().tolist() == [110, 123, 119, 89, 114, 27, 77, 57]
    assert list(election.predictors) == ["E", "ID", "AS", "C", "LR"]
    assert election.predictors["LR"].agg(["min", "max"]).tolist() == [0, 10]


def test_drugs_has_the_papers_totals_and_nine_predictors(drugs):
    assert drugs.predictors.shape == (1885, 9)
    totals = [436, 535, 999, 417, 517, 208, 564, 380, 320, 434, 1060]
    assert drugs.responses.sum().tolist() == totals


def test_the_108th_senate_keeps_its_missing_votes_and_tells_namesakes_apart(senate_108):
    votes = senate_108.responses
    assert votes.shape == (100, 675)
    assert votes.isna().to_numpy().sum() == 2776
    assert votes.index.is_unique
    assert {"Kerry", "Jeffords", "Miller", "Nickles"} <= set(votes.index)
    assert senate_108.annotations.index.equals(votes.index)


def test_the_cetacea_have_529_answers(cetacea):
    assert cetacea.responses.shape == (36, 15)
    assert cetacea.responses.notna().to_numpy().sum() == 529


def test_none_is_a_kind_of_advice_in_galo(galo):
    assert galo.responses.shape == (1290, 4)
    assert "None" in set(galo.responses["advice"])
    assert list(galo.annotations) == ["School"]


def test_party_is_an_annotation_of_the_2001_senate(senate_2001):
    assert senate_2001.responses.shape == (100, 20)
    assert list(senate_2001.annotations) == ["Party"]


@pytest.mark.parametrize("name", ["religion", "terschelling", "small"])
def test_changing_a_loaded_table_does_not_change_the_next_one(name):
    load = getattr(uw.datasets, f"load_{name}")
    first = load()
    before = first.responses.copy()
    first.responses.iloc[0] = first.responses.iloc[-1]
    pd.testing.assert_frame_equal(load().responses, before)
    assert first.description and not first.simulated
