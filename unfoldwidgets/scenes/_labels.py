"""Shortening labels, and placing them so that they avoid each other."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ._colours import text_of
from ._scene import CANVAS, Bounds, Labels, Mark, Points, each

_LONGEST = 26
# A question and its row in a grid, as Google Forms, Qualtrics and the like name a column.
_GRID_ROW = re.compile(
    r"(.{20,}?)(?: ?\[([^[]+)\]| [-–] (?:Selected Choice - )?(.+)|[?:] ([^?[–-][^?[]*))"
)
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)], float)


def shortened(text: str, longest: int = _LONGEST) -> str:
    """One line, cut in the middle: survey columns tend to differ at their ends."""
    text = " ".join(text.split())
    return text if len(text) <= longest else f"{text[: longest // 2 - 1]}…{text[-longest // 2 :]}"


def briefs(labels: Iterable[Any]) -> list[str]:
    """Labels as text, without a long question that several of them start with."""
    texts = [text_of(label) for label in labels]
    rows = [_GRID_ROW.fullmatch(text) if len(text) < 1000 else None for text in texts]
    questions = Counter(row[1] for row in rows if row)
    ends = [
        row[row.lastindex or 0] if row and questions[row[1]] > 1 else text
        for row, text in zip(rows, texts, strict=True)
    ]
    uses = Counter(ends)
    return [end if uses[end] == 1 else text for end, text in zip(ends, texts, strict=True)]


def label_size(text: str, size: float) -> np.ndarray:
    """About how wide and high a text is, in pixels."""
    widths = (
        0.32 if c in " .,:;iljtfI|" else 0.74 if c.isupper() or c in "mw" else 0.6 for c in text
    )
    wide = sum(ord(c) > 0x2E80 for c in text)
    return size * np.array([sum(widths) + 0.4 * wide + 0.3, 1.15])


def lay_out(marks: Sequence[Mark], bounds: Bounds, height: float = CANVAS) -> list[Mark]:
    """Move every label beside what it names. Those that must show choose first."""
    pixels = np.array([CANVAS, height])
    markers = [mark.xy for mark in marks if isinstance(mark, Points) and mark.depth > 2]
    centres = (np.vstack([np.empty((0, 2)), *markers])[:300] - bounds.low) / bounds.span * pixels
    taken = np.hstack([centres - 5, centres + 5])
    result = list(marks)
    labels = [(k, mark) for k, mark in enumerate(marks) if isinstance(mark, Labels)]
    for k, mark in sorted(labels, key=lambda pair: (not pair[1].placed, pair[1].optional)):
        kept, places = [], []
        texts = list(mark.texts) if mark.placed else [shortened(text) for text in mark.texts]
        for j in np.flatnonzero(bounds.holds(mark.xy)):
            anchor = (mark.xy[j] - bounds.low) / bounds.span * pixels
            half = label_size(texts[j], mark.size) / 2
            place = anchor if mark.placed else _free_place(anchor, half, taken, pixels, mark)
            if place is not None:
                kept.append(j)
                places.append(place)
                taken = np.vstack([taken, np.append(place - half, place + half)])
        xy = bounds.low + np.reshape(places, (-1, 2)) / pixels * bounds.span
        colours = each(mark.colours, len(texts))
        result[k] = replace(
            mark,
            xy=xy,
            texts=[texts[j] for j in kept],
            colours=[colours[j] for j in kept],
            placed=True,
        )
    return result


def _free_place(
    anchor: np.ndarray, half: np.ndarray, taken: np.ndarray, pixels: np.ndarray, mark: Labels
) -> np.ndarray | None:
    gaps = (mark.gap,) if mark.optional else (6, 14, 26)
    places = np.vstack([anchor + _SIDES * (half + gap) for gap in gaps])
    places = np.clip(places, half + 1, pixels - half - 1)
    low = np.maximum((places - half)[:, None], taken[:, :2])
    high = np.minimum((places + half)[:, None], taken[:, 2:])
    overlap = np.maximum(high - low, 0).prod(axis=2).sum(axis=1)
    best = overlap.argmin()
    return None if mark.optional and overlap[best] > 0 else places[best]
