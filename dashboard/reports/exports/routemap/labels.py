"""Placing names beside their symbols, so that none covers another name or a symbol, and few cover a route."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from dashboard.reports import palette
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Pen
from dashboard.reports.exports.drawing.lettering import Font
from geodata.sphere import Floats

# Positions are tried in the order that map readers prefer, with the upper right first.
_BEARINGS = np.radians([40, 0, 320, 140, 180, 220, 90, 270, 20, 340, 160, 200, 65, 115, 245, 295])
_GAPS_PT = (1.0, 7.0, 14.0, 24.0, 38.0)
_LEADER = Pen(palette.INK, 0.35)


class Label(NamedTuple):
    """A name for the symbol of this radius at (x, y). It may stand in so many `rings` round the symbol."""

    text: str
    style: Font
    x: float
    y: float
    radius: float
    rings: int = 3


class Placed(NamedTuple):
    """`leader` joins the symbol to a name that could not stand next to it."""

    label: Label
    box: Box
    leader: Floats | None


def place_labels(
    labels: Sequence[Label], frame: Box, obstacles: Iterable[Box], ink: "Ink", last_resort: Iterable[Box] | None = None
) -> list[Placed]:
    """Give each label in turn its best free place. One with no free place is left out.

    A label that may use every ring tries again first, keeping clear of only the `last_resort` boxes and other labels.
    """
    taken = np.array(list(obstacles), dtype=np.float64).reshape(-1, 4)
    fewest = taken if last_resort is None else np.array(list(last_resort), dtype=np.float64).reshape(-1, 4)
    placed = []
    for label in labels:
        found = _best_place(label, frame, taken, ink)
        if found is None and label.rings == len(_GAPS_PT):
            found = _best_place(label, frame, fewest, ink)
        if found is None:
            continue
        placed.append(found)
        trail = np.empty((0, 2)) if found.leader is None else np.linspace(found.leader[0], found.leader[1], 8)
        used = np.vstack([found.box, np.hstack([trail - 0.3, trail + 0.3])])
        taken, fewest = np.vstack([taken, used]), np.vstack([fewest, used])
    return placed


def _best_place(label: Label, frame: Box, taken: Floats, ink: "Ink") -> Placed | None:
    boxes, leaders, costs = _candidates(label)
    near = taken[overlaps(np.array([[*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)]]), taken)[0]]
    free = within(boxes, frame.grown(-2)) & ~overlaps(boxes, near).any(axis=1)
    if not free.any():
        return None
    # A name close to some other symbol could be read as that one's, and a leader should cross nothing.
    others = near[~overlaps(np.array([[label.x, label.y, label.x, label.y]]), near)[0]]
    costs += 2.5 * overlaps(boxes + np.array([-2.5, -2, 2.5, 2]), others).sum(axis=1) + 9 * ink.share_of(boxes)
    costs += 8 * shapely.intersects(shapely.linestrings(leaders)[:, None], shapely.box(*others.T)).sum(axis=1)
    best = int(np.argmin(np.where(free, costs, np.inf)))
    return Placed(label, Box(*boxes[best]), leaders[best] if best >= len(_BEARINGS) else None)


def draw_labels(canvas: Canvas, placed: Sequence[Placed]) -> None:
    canvas.lines([each.leader for each in placed if each.leader is not None], _LEADER)
    for label, box, _ in placed:
        canvas.text(*box.centre, label.text, label.style, "center", halo=True)


def _candidates(label: Label) -> tuple[Floats, Floats, Floats]:
    """Boxes round the symbol, ring by ring, with each one's leader and how much less it is liked."""
    gaps = _GAPS_PT[: label.rings]
    half = np.array([label.style.width(label.text) / 2 + 0.8, label.style.size * 0.52])
    outwards = np.tile(np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)]), (len(gaps), 1))
    gap = np.repeat(gaps, len(_BEARINGS))
    # Symbols are kept clear as squares, so the way out is longer towards a corner.
    reach = label.radius / np.abs(outwards).max(axis=1) + gap
    anchors = (label.x, label.y) + outwards * reach[:, None]
    centres = anchors + half * np.clip(outwards * math.sqrt(2.5), -1, 1)
    leaders = np.stack([(label.x, label.y) + outwards * label.radius, anchors], axis=1)
    costs = np.tile(np.arange(len(_BEARINGS)) * 0.12, len(gaps)) + np.where(gap > gaps[0], 4 + gap / 4, 0)
    return np.hstack([centres - half, centres + half]), leaders, costs


def within(boxes: Floats, frame: Box) -> np.ndarray:
    """For each of the boxes, whether it lies wholly in the frame."""
    return np.asarray(np.hstack([boxes[:, :2] >= frame[:2], boxes[:, 2:] <= frame[2:]]).all(axis=1))


def overlaps(boxes: Floats, others: Floats) -> np.ndarray:
    """For each of the boxes, whether it overlaps each of the others."""
    left, bottom, right, top = boxes.T[:, :, None]
    return (left < others[:, 2]) & (bottom < others[:, 3]) & (right > others[:, 0]) & (top > others[:, 1])


class Ink:
    """Which square points of the frame have a line through them, summed so that any box is counted at once."""

    def __init__(self, frame: Box, lines: Sequence[Floats]) -> None:
        self._corner = np.array(frame[:2])
        self._size = np.array([math.ceil(frame.width), math.ceil(frame.height)])
        visible = shapely.clip_by_rect(shapely.MultiLineString(list(lines)), *frame)
        cells = self._cells(shapely.get_coordinates(shapely.segmentize(visible, 1.0)))
        inked = np.zeros(self._size + 1)
        inked[cells[:, 0], cells[:, 1]] = 1
        self._sums = inked.cumsum(axis=0).cumsum(axis=1)

    def share_of(self, boxes: Floats) -> Floats:
        (left, bottom) = self._cells(boxes[:, :2]).T
        (right, top) = self._cells(boxes[:, 2:]).T
        sums = self._sums
        inked = sums[right, top] - sums[left, top] - sums[right, bottom] + sums[left, bottom]
        return np.sqrt(inked / np.maximum(1, (right - left) * (top - bottom)))

    def _cells(self, places: Floats) -> np.ndarray:
        return np.clip(np.round(places - self._corner), 0, self._size).astype(int)
