"""The area inside which rows are kept: a box, which may cross 180°, or polygons."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.coast.frame import wrap
from geodata.coordinates import quoted
from geodata.sphere import Floats
from memd_core.errors import InputError
from memd_core.language import tr
from memd_core.travel import LonLat

_NUMBER = r"[-−+]?(?:\d+\.?\d*|\.\d+)"
_NUMBERS = re.compile(rf"\s*{_NUMBER}(?:[\s,，;]+{_NUMBER})*\s*")


class LonLatBox(NamedTuple):
    """Degrees. A box whose west is greater than its east crosses 180°."""

    west: float
    south: float
    east: float
    north: float


@dataclass(frozen=True)
class FilterArea:
    """The longitudes of `shape` run on past 180° where it crosses that meridian. `box` is set if it is one."""

    shape: shapely.Geometry
    box: LonLatBox | None = None

    @classmethod
    def of_box(cls, west: float, south: float, east: float, north: float) -> Self:
        if not (abs(south) <= 90 and abs(north) <= 90):
            raise InputError(
                tr(
                    "south and north must be from -90 to 90, but are {south:g} and {north:g}. The order is west, "
                    "south, east, north.",
                    south=south,
                    north=north,
                )
            )
        if not (-180 <= west <= 360 and -180 <= east <= 360):
            raise InputError(
                tr("west and east must be from -180 to 180, but are {west:g} and {east:g}.", west=west, east=east)
            )
        if south >= north:
            raise InputError(tr("south ({south:g}) must be less than north ({north:g}).", south=south, north=north))
        width = east - west if west < east else (east - west) % 360
        if not width:
            raise InputError(tr("west ({west:g}) and east ({east:g}) are the same meridian.", west=west, east=east))
        far_side = east if west < east else east + 360 * round((west + width - east) / 360)
        return cls(shapely.box(west, south, far_side, north), LonLatBox(west, south, east, north))

    @classmethod
    def of_view(cls, west: float, south: float, east: float, north: float) -> Self:
        """From a map, whose longitudes run on round the globe, and whose edges may pass the poles."""
        west, east = (-180.0, 180.0) if east - west >= 360 else (round(wrap(west), 9), round(wrap(east), 9))
        return cls.of_box(west, max(south, -90), east, min(north, 90))

    @classmethod
    def of_outline(cls, corners: Sequence[LonLat]) -> Self:
        """From corners as drawn on a map, whose longitudes run on past 180°."""
        shape = shapely.make_valid(shapely.Polygon(corners)) if len(corners) > 2 else shapely.Polygon()
        if not shape.area:
            raise InputError(tr("an outline needs three corners that are not in one line."))
        return cls(shapely.transform(shape, lambda at: at - (360 * round(shape.centroid.x / 360), 0)))

    @classmethod
    def of_all(cls, areas: Sequence[Self]) -> Self:
        """Whatever lies in any of them."""
        return areas[0] if len(areas) == 1 else cls(shapely.union_all([area.shape for area in areas]))

    def holds(self, positions: Floats) -> NDArray[np.bool_]:
        """For each row of (lon, lat), whether it lies inside or on the edge. NaN lies nowhere."""
        shapely.prepare(self.shape)
        lon, lat = positions.T
        return np.logical_or.reduce([shapely.intersects_xy(self.shape, lon + turn, lat) for turn in (0, 360, -360)])


def box_in(text: str) -> FilterArea | None:
    """The box that "W,S,E,N" names; None if the text is not numbers."""
    if not _NUMBERS.fullmatch(text):
        return None
    numbers = [float(number.replace("−", "-")) for number in re.findall(_NUMBER, text)]
    if len(numbers) != len(LonLatBox._fields):
        raise InputError(
            tr(
                "a box is four numbers (west, south, east, north), but {text} has {count}.",
                text=quoted(text),
                count=len(numbers),
            )
        )
    return FilterArea.of_box(*numbers)
