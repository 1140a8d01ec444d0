"""From a file's coordinate system to WGS 84."""

import math
import re
from collections.abc import Callable

from geodata.coordinates import quoted
from geodata.tables.choices import Findings
from memd_core.errors import InputError

_CODE = re.compile(r"(?:.*\b(EPSG|ESRI)\b.*[:/# ])?([0-9]{4,6})", re.IGNORECASE)
_WGS84 = re.compile(r".*CRS:?84|WGS ?84|(?:.*\bEPSG\b.*[:/# ])?(?:4326|4979)", re.IGNORECASE)
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|grids\s*=|init\s*=|file\s*=", re.IGNORECASE)


def to_wgs84(crs: str, findings: Findings) -> Callable[[float, float], tuple[float, float]] | None:
    """A function from (x, y) to (lon, lat), or None if none is needed. `crs` is a code such as EPSG:32650, or WKT."""
    crs = crs.strip()
    if _WGS84.fullmatch(crs[:200]):
        return None
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    unknown = InputError(f"the coordinate system {quoted(crs)} is not known. Give its code, as in EPSG:32650.")
    if _NAMES_A_FILE.search(crs):
        raise unknown
    try:
        code = _CODE.fullmatch(crs) if len(crs) < 200 else None
        system = CRS.from_authority((code[1] or "EPSG").upper(), code[2]) if code else CRS.from_wkt(crs)
        if system.equals("EPSG:4326", ignore_axis_order=True):
            return None
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except (ProjError, ValueError):
        raise unknown from None
    findings.notices.append(f"Positions were converted from {system.name} to WGS 84.")

    def convert(x: float, y: float) -> tuple[float, float]:
        lon, lat = transformer.transform(x, y)
        if not (math.isfinite(lon) and abs(lon) <= 180 and abs(lat) <= 90):
            raise InputError(f"the position {x:g}, {y:g} lies outside {system.name}.")
        return round(lon, 9), round(lat, 9)

    return convert
