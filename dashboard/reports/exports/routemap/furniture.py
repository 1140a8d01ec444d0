"""The scale bar, the north arrow and the drift arrow, in corners that the plan leaves empty."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from dashboard.reports import palette
from dashboard.reports.exports.drawing.canvas import Box, Canvas, Pen
from dashboard.reports.exports.drawing.lettering import HEADING, SMALL, Font
from dashboard.reports.exports.routemap.viewport import Viewport
from dashboard.reports.summary import number
from geodata.sphere import Floats
from memd_core.language import language, tr

_OUTLINE = Pen(palette.INK, 0.5)
_FIGURES = SMALL._replace(colour=palette.INK)
_TINY = Font(5)
_BACKING = "#ffffffc0"
_INSET = 6.0

NORTH_ARROW_SIZE = (20.0, 34.0)
DRIFT_ARROW_SIZE = (48.0, 34.0)


def scale_miles(view: Viewport) -> float:
    """A round length that spans at most a quarter of the map."""
    most = min(view.box.width / 4, 150) / view.points_per_nm
    power = 10 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 4, 5) if step * power <= most)


def scale_bar_size(view: Viewport, *, small: bool = False) -> tuple[float, float]:
    length = scale_miles(view) * view.points_per_nm
    return (max(length, 24.0), 9.0) if small else (max(length + 19, _FIGURES.width(_unit(view)) + 14), 27.0)


def emptiest_corner(
    frame: Box, size: tuple[float, float], content: shapely.Geometry, taken: Sequence[Box], *, top_first: bool
) -> tuple[Box, bool]:
    """A box of this size in the corner that hides least of the content, and whether it hides none."""
    inner = frame.grown(-min(_INSET, frame.height / 30))
    lefts, bottoms = (inner.left, inner.right - size[0]), (inner.bottom, inner.top - size[1])
    corners = [Box(left, bottom, left + size[0], bottom + size[1]) for bottom in bottoms for left in lefts]
    occupied = shapely.union_all([shapely.box(*box) for box in taken])
    corners = [box for box in corners if not shapely.intersects(shapely.box(*box), occupied)] or corners

    def hidden(box: Box) -> int:
        return int(shapely.get_num_coordinates(shapely.clip_by_rect(content, *box.grown(5))))

    best = min(reversed(corners) if top_first else corners, key=hidden)
    return best, hidden(best) == 0


def draw_scale_bar(canvas: Canvas, view: Viewport, box: Box) -> None:
    canvas.rectangle(box, _BACKING)
    miles = scale_miles(view)
    parts = 5 if f"{miles:e}".startswith("5") else 4
    left = box.left + 7
    length = miles * view.points_per_nm
    y = box.bottom + 12
    for part in range(parts):
        piece = Box(left + length * part / parts, y, left + length * (part + 1) / parts, y + 3)
        canvas.rectangle(piece, "white" if part % 2 else palette.INK, _OUTLINE)
    for share in (0, 1) if parts == 5 else (0, 0.5, 1):
        canvas.text(left + share * length, y + 8.5, number(share * miles), _FIGURES, "center")
    canvas.text(left, y - 6, _unit(view), _FIGURES)


def _unit(view: Viewport) -> str:
    return tr("nautical miles") if view.regional else tr("nautical miles at the equator")


def draw_small_scale_bar(canvas: Canvas, view: Viewport, box: Box) -> None:
    miles = scale_miles(view)
    left, right, y = box.left, box.left + miles * view.points_per_nm, box.bottom
    canvas.lines([[(left, y + 2), (left, y), (right, y), (right, y + 2)]], _OUTLINE)
    canvas.text(left + 1.5, y + 5, tr("{miles} nm", miles=number(miles)), _TINY, halo=True)


def draw_north_arrow(canvas: Canvas, view: Viewport, box: Box) -> None:
    """It points along the meridian on which it stands."""
    centre, angle = box.centre, view.north_at(box.centre)
    for side, fill in ((-1, palette.INK), (1, "white")):
        canvas.shapes([_turned([(0, 7), (4.5 * side, -14), (0, -9.5)], angle, centre)], fill, _OUTLINE)
    x, y = _turned([(0, 12.5)], angle, centre)[0]
    canvas.text(x, y, "北" if language() == "zh" else "N", HEADING, "center", halo=True)


def draw_drift_arrow(canvas: Canvas, view: Viewport, box: Box, drift: tuple[float, float]) -> None:
    """Which way wind and current together set a ship, and how fast."""
    centre = box.centre[0], box.top - 12
    angle = view.north_at(centre) - math.atan2(*drift)
    arrow = [(0, 11), (4.5, 3), (1.3, 3), (1.3, -11), (-1.3, -11), (-1.3, 3), (-4.5, 3)]
    canvas.shapes([_turned(arrow, angle, centre)], palette.ACCENT, Pen("white", 0.4))
    speed = tr("drift {knots} kn", knots=number(math.hypot(*drift), 1))
    canvas.text(centre[0], box.bottom + 4, speed, _FIGURES, "center", halo=True)


def _turned(outline: Sequence[tuple[float, float]], angle: float, centre: tuple[float, float]) -> Floats:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array(outline) @ np.array([[cos, sin], [-sin, cos]]) + centre
