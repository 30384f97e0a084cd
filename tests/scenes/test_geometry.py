"""What a reader measures on each picture is what the model says."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from scipy.special import expit, logit

import unfoldwidgets as uw
from tests.surveys import NOMINAL, fitted, survey
from unfoldwidgets.scenes._build import build_scene
from unfoldwidgets.scenes._scene import Bounds
from unfoldwidgets.scenes._view import View

TURN = np.array([[0.6, 0.8], [0.8, -0.6]])
WIDE = Bounds(-60, 60, -60, 60)
DATA = survey()


def probabilities(model):
    supervised = hasattr(model, "predictor_means_")
    return model.predict_proba(DATA.predictors if supervised else DATA.responses).to_numpy()


def inside(path, points):
    centre = path[:-1].mean(axis=0)
    return np.linalg.norm(points - centre, axis=1) < np.linalg.norm(path[0] - centre)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("LogisticUnfolding", {}),
        ("LogisticUnfolding", {"squared": True, "offsets": "common"}),
        ("SupervisedUnfolding", {}),
        ("SupervisedUnfolding", {"squared": True}),
        ("BoundedUnfolding", {}),
    ],
)
def test_a_person_is_inside_a_circle_exactly_when_a_yes_is_likelier(name, options):
    model = fitted(name, **options)
    circles = build_scene(model, View(turn=TURN, bounds=WIDE)).find("circles").paths
    persons = model.persons_.to_numpy() @ TURN
    within = np.column_stack([inside(path, persons) for path in circles])
    np.testing.assert_array_equal(within, probabilities(model) > 0.5)


@pytest.mark.parametrize("squared", [False, True])
def test_with_person_offsets_the_circle_is_the_persons_own(squared):
    model = fitted("LogisticUnfolding", offsets="person", squared=squared)
    assert build_scene(model).find("circles") is None
    for row in np.flatnonzero(model.used_)[:12]:
        (circle,) = build_scene(model, View(person=row)).find("own circle").paths
        likely = probabilities(model)[row] > 0.5
        np.testing.assert_array_equal(inside(circle, model.items_.to_numpy()), likely)


def test_an_item_with_a_negative_offset_has_no_circle_and_the_plot_says_so():
    model = fitted("SupervisedUnfolding")
    scene = build_scene(model._edited(1, model.items_.iloc[1].to_numpy(), -0.3))
    assert len(scene.find("circles").paths) == 4
    assert any("No circle for coffee" in note for note in scene.notes)


@pytest.mark.parametrize("name", ["LogisticReducedRank", "LogisticPCA"])
@pytest.mark.parametrize("style", ["I", "hybrid"])
def test_probabilities_read_off_the_markers_of_a_triplot_are_the_models(name, style):
    model = fitted(name)
    markers = build_scene(model, View(style=style, turn=TURN)).find("probabilities")
    persons = model.persons_.to_numpy() @ TURN
    for item in range(5):
        low, *_, high = markers.xy[markers.keys == item]
        along = (persons - low) @ (high - low) / ((high - low) @ (high - low))
        read = expit(logit(0.1) + along * (logit(0.9) - logit(0.1)))
        np.testing.assert_allclose(read, probabilities(model)[:, item], atol=1e-9)


@pytest.mark.parametrize("name", ["LogisticReducedRank", "LogisticPCA"])
@pytest.mark.parametrize("style", ["D", "hybrid"])
def test_distances_to_the_yes_and_no_points_give_the_models_probabilities(name, style):
    model = fitted(name)
    scene = build_scene(model, View(style=style, turn=TURN, bounds=WIDE))
    if style == "D":
        no, yes = scene.find("no points").xy, scene.find("items").xy
    else:
        no, yes = np.swapaxes(scene.find("no to yes").paths, 0, 1)
    persons = model.persons_.to_numpy() @ TURN
    to_no, to_yes = (np.exp(-((persons[:, None] - p) ** 2).sum(axis=2) / 2) for p in (no, yes))
    np.testing.assert_allclose(to_yes / (to_no + to_yes), probabilities(model), atol=1e-9)


def test_a_decision_line_has_even_odds_in_any_pair_of_dimensions():
    model = fitted("LogisticReducedRank", 3)
    lines = build_scene(model, View(style="D", axes=(0, 2), bounds=WIDE)).find("decision lines")
    for item, line in enumerate(lines.paths):
        log_odds = model.offsets_.iloc[item] + line @ model.items_.iloc[item, [0, 2]].to_numpy()
        np.testing.assert_allclose(log_odds, [0, 0], atol=1e-8)


def test_a_person_is_the_sum_of_their_predictors_markers():
    model = fitted("SupervisedUnfolding")
    scene = build_scene(model, View(turn=TURN))
    places = {
        tip: xy
        for name in ("predictor markers", "predictor levels")
        for tip, xy in zip(scene.find(name).tips, scene.find(name).xy, strict=True)
    }
    person = pd.DataFrame({"age": [60], "income": [40_000], "region": ["West"]})
    total = places["age = 60"] + places["income = 40,000"] + places["region: West"]
    np.testing.assert_allclose(total, model.transform(person).to_numpy()[0] @ TURN, atol=1e-9)


def test_an_axis_is_solid_over_the_observed_range_and_named_at_its_high_end():
    model = fitted("SupervisedUnfolding")
    scene, age, slope = build_scene(model), DATA.predictors["age"], model.coef_.loc["age"]
    ends = np.outer([age.min() - age.mean(), age.max() - age.mean()], slope)
    np.testing.assert_allclose(scene.find("predictor axes").paths[0], ends, atol=1e-9)
    assert scene.find("predictor extensions").dotted
    names = scene.find("predictor names")
    assert names.xy[names.texts.index("age")] @ slope > ends[1] @ slope


def test_a_spline_is_a_curve_and_an_interaction_an_axis_per_level():
    model = fitted("SupervisedUnfolding", formula="bs(age, df=4) + income * region")
    scene = build_scene(model)
    curve, *axes = scene.find("predictor axes").paths
    assert len(curve) > 2 and [len(axis) for axis in axes] == [2, 2, 2]
    ages = np.linspace(DATA.predictors["age"].min(), DATA.predictors["age"].max(), len(curve))
    moved = model.transform(pd.DataFrame({"age": ages, "income": 1.0, "region": "West"}))
    np.testing.assert_allclose(curve - curve[0], moved - moved.iloc[0], atol=1e-9)
    assert "income | region = South" in scene.find("predictor names").texts


@pytest.mark.parametrize("name", NOMINAL)
def test_an_object_lies_in_the_region_of_its_predicted_category(name, terschelling):
    model = fitted(name)
    regions = build_scene(model, View(style="regions", variable="use", turn=TURN)).find("regions")
    persons = model.persons_.to_numpy() @ TURN
    found = np.argmax([Path(path).contains_points(persons) for path in regions.paths], axis=0)
    predicted = model.predict(terschelling.responses)["use"].tolist()
    assert [f"U{k + 1}" for k in found] == predicted


def test_misses_are_ringed_and_hidden_categories_are_listed(terschelling):
    model = fitted("NominalBiplot", penalty=1.0)
    scene = build_scene(model, View(variable="moisture"))
    wrong = model.predict(terschelling.responses)["moisture"] != terschelling.responses[
        "moisture"
    ].astype(str)
    assert len(scene.find("misses").xy) == len(set(scene.point_of_row[wrong])) > 0
    model = fitted("NominalBiplot", 1)
    hidden = [f"{v}: {c}" for v, categories in model.hidden_.items() for c in categories]
    variable = hidden[0].split(":")[0]
    assert hidden[0] in " ".join(build_scene(model, View(variable=variable)).notes)


def test_a_star_reaches_every_object_of_its_category(terschelling):
    model = fitted("HomogeneityAnalysis")
    stars = build_scene(model, View(style="stars", variable="management")).find("stars").paths
    members = model.persons_[terschelling.responses["management"] == "NM"]
    np.testing.assert_allclose(stars[2][0], members.mean(), atol=1e-9)
    assert {*map(tuple, stars[2][1::2].round(8))} == {*map(tuple, members.to_numpy().round(8))}


def test_in_one_dimension_the_curves_are_the_response_function():
    model = fitted("LogisticUnfolding", 1)
    scene = build_scene(model)
    for item, curve in enumerate(scene.find("curves").paths):
        distance = np.abs(curve[:, 0] - model.items_.iloc[item, 0])
        np.testing.assert_allclose(curve[:, 1], expit(model.offsets_.iloc[item] - distance))
    assert (scene.find("persons").xy[:, 1] < 0).all()


def test_contours_have_the_probabilities_that_they_name():
    model = fitted("SupervisedUnfolding")
    scene = build_scene(model, View(item=0))
    for path, wanted in zip(scene.find("contours").paths, (0.1, 0.3, 0.5, 0.7), strict=False):
        distances = np.linalg.norm(path - model.items_.iloc[0].to_numpy(), axis=1)
        np.testing.assert_allclose(expit(model.offsets_.iloc[0] - distances), wanted)
    wrong = (probabilities(model)[:, 0] > 0.5) != DATA.responses["tea"]
    assert len(scene.find("misses").xy) == wrong.sum()


def test_a_persons_feet_on_a_triplot_are_right_angle_projections():
    model = fitted("LogisticReducedRank")
    feet = build_scene(model, View(person=3)).find("feet").xy
    items, person = model.items_.to_numpy(), model.persons_.iloc[3].to_numpy()
    np.testing.assert_allclose(((person - feet) * items).sum(axis=1), 0, atol=1e-9)
    np.testing.assert_allclose(feet[:, 0] * items[:, 1], feet[:, 1] * items[:, 0], atol=1e-9)


def test_lines_join_a_person_to_the_items_that_they_chose():
    model = fitted("LogisticUnfolding")
    row = int(DATA.responses.sum(axis=1).argmax())
    ends = [line[1] for line in build_scene(model, View(person=row)).find("links").paths]
    np.testing.assert_allclose(ends, model.items_[DATA.responses.iloc[row] == 1])


def test_bootstrap_regions_surround_their_items():
    model = fitted("LogisticReducedRank")
    result = uw.bootstrap(model, 40, progress=False)
    scene = build_scene(model, View(confidence=result, turn=TURN))
    tips = model.items_.to_numpy() @ TURN
    for path, tip in zip(scene.find("items confidence").paths, tips, strict=True):
        assert Path(path).contains_point(tip)


def test_a_region_that_misses_the_view_is_named():
    model = fitted("VoronoiUnfolding")
    x, y = model.categories_.loc[("use", "U1")]
    window = Bounds(x - 1e-3, x + 1e-3, y - 1e-3, y + 1e-3)
    notes = build_scene(model, View(variable="use", bounds=window)).notes
    assert "Regions outside this view: use: U2, use: U3." in notes
