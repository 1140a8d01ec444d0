"""The bands as polygons for a GIS: WGS 84, cut at 180°, with no two overlapping."""

import json
from typing import Any

import shapely
from shapely.affinity import translate

from dashboard.reports.coverage.colours import colours_of
from geodata.coast.land import COASTLINE_CREDIT
from geodata.coverage.bands import WaterCoverage
from geodata.coverage.measured import Coverage
from geodata.polygons import polygon_parts

COLUMNS = ("from_h", "to_h", "reached", "km2", "share", "fill")

_TIMES_REACHED = {"not_reached": 0, "once": 1, "twice": 2}
_FINEST_DEGREES = 1e-5


def band_rows(water: WaterCoverage) -> list[dict[str, Any]]:
    """Water that is not reached runs from the standard's hours, and has no `to_h`."""
    bands = water.by_time_and_count
    rows = [
        {
            "from_h": water.hours if band.from_h is None else band.from_h,
            "to_h": band.to_h,
            "reached": _TIMES_REACHED[band.kind],
            "km2": band.km2,
            "share": band.km2 / water.area.km2,
            "fill": colour,
            "geometry": _for_gis(band.shape),
        }
        for band, colour in zip(bands, colours_of(bands), strict=True)
    ]
    return [row for row in rows if not row["geometry"].is_empty]


def geojson_bytes(coverage: Coverage) -> bytes:
    assert coverage.water is not None
    features = [
        {"type": "Feature", "geometry": row.pop("geometry").__geo_interface__, "properties": row}
        for row in band_rows(coverage.water)
    ]
    about = {"hours": coverage.hours, "reserves": coverage.reserves, "credit": COASTLINE_CREDIT}
    collection = {"type": "FeatureCollection", "memd": about, "features": features}
    return json.dumps(collection, separators=(",", ":"), allow_nan=False).encode()


def _for_gis(shape: shapely.MultiPolygon) -> shapely.MultiPolygon:
    parts = [shape]
    if not shape.is_empty and max(map(abs, shape.bounds[::2])) > 180:
        parts = [translate(shape, turn).intersection(shapely.box(-180, -90, 180, 90)) for turn in (-360, 0, 360)]
    whole = shapely.MultiPolygon([polygon for part in parts for polygon in polygon_parts(part)])
    return shapely.orient_polygons(shapely.MultiPolygon(polygon_parts(shapely.set_precision(whole, _FINEST_DEGREES))))
