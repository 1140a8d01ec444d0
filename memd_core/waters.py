"""Shapes that a planner puts on the water, as (lon, lat). The core only keeps them; `geodata` gives them effect."""

from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator, StrictBool

from memd_core.fields import Amount, Id, Latitude, Longitude, Month, Positive
from memd_core.language import tr
from memd_core.outlines import has_area, rough_nm, self_crossing, unwrapped
from memd_core.validation import Record

Vertices = tuple[tuple[Longitude, Latitude], ...]

# Of closed waters, and again of channels.
MAX_SHAPES = 100
MAX_VERTICES = 2_000
MAX_OUTLINE_NM = 50_000
MAX_CHANNEL_NM = 3_000


def _few_enough(vertices: Any) -> Any:
    # Before they are read, so that an oversized list is refused at once.
    if isinstance(vertices, list | tuple) and len(vertices) > MAX_VERTICES:
        raise ValueError(
            tr(
                "the shape has {count:,} vertices, and the limit is {limit:,}. Simplify it.",
                count=len(vertices),
                limit=MAX_VERTICES,
            )
        )
    return vertices


def _sound_polygon(polygon: Vertices) -> Vertices:
    if len(polygon) < 3 or not has_area(corners := unwrapped(polygon)):
        raise ValueError(tr("a polygon needs three corners that are not in one line."))
    _refuse_longer(rough_nm(np.concatenate([corners, corners[:1]])), MAX_OUTLINE_NM)
    if crossing := self_crossing(polygon):
        raise ValueError(
            tr(
                "the outline crosses itself at longitude {lon:.3f}, latitude {lat:.3f}.",
                lon=crossing[0],
                lat=crossing[1],
            )
        )
    return polygon


def _sound_line(line: Vertices) -> Vertices:
    positions = np.array(line).reshape(-1, 2)
    positions[:, 0] = np.unwrap(positions[:, 0], period=360)
    if (miles := rough_nm(positions)) < 1e-6:
        raise ValueError(tr("a line needs at least two different points."))
    _refuse_longer(miles, MAX_CHANNEL_NM)
    return line


def _refuse_longer(miles: float, limit: int) -> None:
    if miles > limit:
        raise ValueError(
            tr("the shape is {miles:,.0f} nm long, and the limit is {limit:,} nm.", miles=miles, limit=limit)
        )


Polygon = Annotated[Vertices, BeforeValidator(_few_enough), AfterValidator(_sound_polygon)]
Line = Annotated[Vertices, BeforeValidator(_few_enough), AfterValidator(_sound_line)]


class CoverageStandard(Record):
    """Within how many hours a position counts as reached, and the area of responsibility."""

    hours: Amount = 4.0
    area: Polygon | None = None


class ClosedWaters(Record):
    """While it is active, ships neither enter nor cross it. With `months`, it is closed only in those."""

    name: Id
    polygon: Polygon
    active: StrictBool = True
    months: tuple[Month, ...] | None = None

    def is_closed_in(self, month: int | None) -> bool:
        """With no month, only waters that are closed all the year count."""
        return self.active and (self.months is None or month in self.months)


class Channel(Record):
    """Navigable along its line, at no more than `speed_kn`."""

    name: Id
    line: Line
    speed_kn: Positive | None = None
