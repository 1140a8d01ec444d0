"""Shapes that a planner puts on the water, as (lon, lat). The core only keeps them; `geodata` gives them effect."""

from pydantic import StrictBool

from memd_core.fields import Amount, Latitude, Longitude, Name, Positive
from memd_core.validation import Record

Vertices = tuple[tuple[Longitude, Latitude], ...]


class CoverageStandard(Record):
    """Within how many hours a position counts as reached, and the area of responsibility."""

    hours: Amount = 4.0
    area: Vertices | None = None


class ClosedWaters(Record):
    name: Name
    polygon: Vertices
    active: StrictBool = True


class Channel(Record):
    name: Name
    line: Vertices
    speed_kn: Positive | None = None
