"""From a file's coordinate system to WGS 84, and where that system is meant to be used."""

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING

import shapely

from geodata.coordinates import quoted
from memd_core.errors import InputError
from memd_core.language import tr

if TYPE_CHECKING:
    from pyproj import CRS

_CODE = re.compile(r"(?:.*\b(EPSG|ESRI)\b.*[:/# ])?([0-9]{4,6})", re.IGNORECASE)
_LAST_CODE = re.compile(r'(?:AUTHORITY|ID)\["(EPSG|ESRI)", ?"?([0-9]{4,6})"?\]\s*\]$')
_WGS84 = re.compile(r".*CRS:?84|WGS[ -]?84|(?:.*\bEPSG\b.*[:/# ])?(?:4326|4979)", re.IGNORECASE)
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|grids\s*=|init\s*=|file\s*=", re.IGNORECASE)
_PIECES_OF_AN_OUTLINE = 400


class CoordinateSystem:
    """One other than WGS 84. Its methods take x as east and y as north, as GIS files do, whatever its own order."""

    def __init__(self, system: "CRS") -> None:
        from pyproj import CRS, Transformer

        self._transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        # A shapefile spells its system out, without the area of use and the order of the axes.
        registered = CRS.from_epsg(code) if not system.area_of_use and (code := system.to_epsg()) else system
        self._area = registered.area_of_use
        first = registered.axis_info[0]
        self.name: str = system.name
        self.in_degrees: bool = system.is_geographic and first.unit_name.lower().startswith("degree")
        self.x_is_north: bool = first.direction == "north" and first.abbrev != "Y" and system.is_projected

    def to_wgs84(self, x: float, y: float) -> tuple[float, float]:
        """(lon, lat)."""
        lon, lat = self._transformer.transform(x, y)
        if not (abs(lon) <= 180 and abs(lat) <= 90):
            raise InputError(
                tr("the position {x:.12g}, {y:.12g} lies outside {name}. Check the zone.", x=x, y=y, name=self.name)
            )
        return round(lon, 9), round(lat, 9)

    def from_wgs84(self, lon: float, lat: float) -> tuple[float, float]:
        """(x, y)."""
        x, y = self._transformer.transform(lon, lat, direction="INVERSE")
        return x, y

    def shape_in_wgs84(self, shape: shapely.Geometry) -> shapely.Geometry:
        """With corners added, since a side that is straight on a grid is curved in degrees."""
        west, _, east, _ = shape.bounds
        jumps = east - west > 2e7  # From one edge of a map of the world to the other.
        if not self.in_degrees and not jumps and 0 < shape.length < math.inf:
            shape = shapely.segmentize(shape, shape.length / _PIECES_OF_AN_OUTLINE)
        shape = shapely.transform(shape, self._transformer.transform, interleaved=False)
        if not all(map(math.isfinite, shape.bounds)):
            raise InputError(tr("its corners lie outside {name}.", name=self.name))
        return shape

    def miles_outside(self, lon: float, lat: float) -> float:
        """Roughly how far a position is from the system's area of use; 0 inside it, or if it has none."""
        if self._area is None:
            return 0.0
        west, south, east, north = self._area.bounds
        width, along = (east - west) % 360 or 360, (lon - west) % 360
        across = 0 if along <= width else min(along - width, 360 - along)
        return 60 * math.hypot(across * math.cos(math.radians(lat)), max(south - lat, lat - north, 0))


@lru_cache(maxsize=16)
def coordinate_system(crs: str) -> CoordinateSystem | None:
    """The system that a code such as EPSG:32650, or WKT, names; None for WGS 84."""
    crs = crs.strip()
    if _WGS84.fullmatch(crs[:200]):
        return None
    from pyproj.exceptions import ProjError

    unknown = InputError(
        tr("the coordinate system {crs} is not known. Give its code, as in EPSG:32650.", crs=quoted(crs))
    )
    if _NAMES_A_FILE.search(crs):
        raise unknown
    try:
        system = _named_by(crs)
        if not (system.is_geographic or system.is_projected):
            raise unknown
        return None if system.equals("EPSG:4326", ignore_axis_order=True) else CoordinateSystem(system)
    except (ProjError, ValueError):
        raise unknown from None


def _named_by(crs: str) -> "CRS":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    code = _CODE.fullmatch(crs) if len(crs) < 200 else None
    if not code:
        try:
            return CRS.from_wkt(crs)
        except CRSError:
            # Some programs write WKT that PROJ refuses, but end it with the system's code.
            if not (code := _LAST_CODE.search(crs)):
                raise
    return CRS.from_authority((code[1] or "EPSG").upper(), code[2])
