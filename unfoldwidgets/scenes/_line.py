"""One dimension: response curves above a line of persons."""

import numpy as np

from ._geometry import Geometry
from ._predictors import lane, terms_of
from ._scene import Bounds, Mark, Paths
from ._view import LANE_GAP, PERSON_LANE


def line_bounds(geometry: Geometry, window: Bounds) -> Bounds:
    lowest = lane(len(terms_of(geometry.model)) - 1)
    return Bounds(window.left, window.right, lowest - 0.7 * LANE_GAP, 1.1)


def line_marks(geometry: Geometry, bounds: Bounds) -> list[Mark]:
    xs = np.linspace(bounds.left, bounds.right, 161)
    if not geometry.crowded:  # A plain distance has a corner at the item itself.
        peaks = geometry.items[geometry.shown, 0]
        xs = np.sort(np.append(xs, peaks[(peaks > xs[0]) & (peaks < xs[-1])]))
    items, curves = geometry.curves(xs)
    places = geometry.line_places(items, xs, curves)
    known = np.isfinite(curves).all(axis=1)
    xs, curves = (xs[known], curves[known]) if known.any() else (xs, np.zeros_like(curves))
    heights = [np.interp(x, xs, curve) for x, curve in zip(places, curves.T, strict=True)]
    step = 4 if geometry.crowded else 1
    paths = [np.column_stack([xs, curve])[::step] for curve in curves.T]
    colours = [geometry.colours[item] for item in items]
    rules = [np.array([[bounds.left, y], [bounds.right, y]]) for y in (0.5, PERSON_LANE)]
    width, opacity = (0.6, 0.25) if geometry.crowded else (2.2, 0.95)
    focus = [path for path, item in zip(paths, items, strict=True) if item == geometry.view.item]
    return [
        Paths("even odds", "regions", rules[:1], "muted", 1.0, True),
        Paths("baseline", "persons", rules[1:], "muted", 1.0),
        Paths("curves", "regions", paths, colours, width, False, opacity * (0.4 if focus else 1)),
        Paths("contours", "regions", focus, width=3.0),
        *geometry.item_marks(np.column_stack([places, heights]), bounds),
    ]


def line_links(geometry: Geometry, row: int) -> list[Mark]:
    """A person's place, carried up through the curves."""
    x = geometry.persons[row, 0]
    return [Paths("links", "persons", [np.array([[x, PERSON_LANE], [x, 1.0]])], width=1.4)]
