"""Shapes that a planner puts on the water, as (lon, lat). The core only keeps them; `geodata` gives them effect."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from memd_core.fields import Amount, Id, Latitude, Longitude, Month, Positive
from memd_core.language import tr
from memd_core.outlines import has_area, holes_fit, rough_nm, self_crossing, unwrapped
from memd_core.validation import Record

Vertices = tuple[tuple[Longitude, Latitude], ...]
# An outline, and then its holes.
Rings = tuple[Vertices, ...]
Polygons = tuple[Rings, ...]

MAX_CLOSED_WATERS = 500
MAX_CHANNELS = 100
# Of one outline or line, and of an area with all its holes and pieces.
MAX_VERTICES = 2_000
MAX_VERTICES_IN_ALL = 10_000
MAX_OUTLINE_NM = 50_000
MAX_CHANNEL_NM = 3_000


def _few_enough(vertices: Any) -> Any:
    # Before they are read, so that an oversized list is refused at once.
    if isinstance(vertices, list | tuple):
        _refuse_more(len(vertices), MAX_VERTICES)
    return vertices


def _refuse_more(count: int, limit: int) -> None:
    if count > limit:
        raise ValueError(
            tr("the shape has {count:,} vertices, and the limit is {limit:,}. Simplify it.", count=count, limit=limit)
        )


def _require_sound(polygons: Polygons) -> None:
    _refuse_more(sum(len(ring) for rings in polygons for ring in rings), MAX_VERTICES_IN_ALL)
    if not all(rings and rings[0] for rings in polygons):
        raise ValueError(tr("holes and pieces need an outline."))
    if not all(holes_fit(outline, holes) for outline, *holes in polygons if holes):
        raise ValueError(tr("each hole must lie inside its outline, and the holes must not fill it."))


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
# Files leave these out where an area is one plain outline.
Holes = Annotated[tuple[Polygon, ...], Field(exclude_if=lambda holes: not holes)]
Pieces = Annotated[tuple[tuple[Polygon, ...], ...], Field(exclude_if=lambda pieces: not pieces)]


def keys_for(polygons: Polygons, outline_key: str) -> dict[str, Any]:
    """The polygons as the keys of closed waters or of `coverage`."""
    (outline, *holes), *pieces = polygons or (((),),)
    return {outline_key: outline, "holes": holes, "pieces": pieces}


class CoverageStandard(Record):
    """Within how many hours a position counts as reached, and the area of responsibility."""

    hours: Amount = 4.0
    area: Polygon | None = None
    holes: Holes = ()
    pieces: Pieces = ()

    @property
    def polygons(self) -> Polygons:
        return ((self.area or (), *self.holes), *self.pieces) if self.area or self.holes or self.pieces else ()

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _require_sound(self.polygons)
        return self


class ClosedWaters(Record):
    """While it is active, ships neither enter nor cross it. With `months`, it is closed only in those."""

    name: Id
    polygon: Polygon
    active: StrictBool = True
    months: tuple[Month, ...] | None = None
    holes: Holes = ()
    pieces: Pieces = ()

    @property
    def polygons(self) -> Polygons:
        """`holes` are those of `polygon`, and each of `pieces` is another outline followed by its own holes."""
        return ((self.polygon, *self.holes), *self.pieces)

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _require_sound(self.polygons)
        return self

    def is_closed_in(self, month: int | None) -> bool:
        """With no month, only waters that are closed all the year count."""
        return self.active and (self.months is None or month in self.months)


class Channel(Record):
    """Navigable along its line, at no more than `speed_kn`."""

    name: Id
    line: Line
    speed_kn: Positive | None = None
