"""A feature's position, from whatever shape it has."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from geodata.tables.sheet import GEOMETRY_X, GEOMETRY_Y, Feature, Number, Sheet, sheet_of

if TYPE_CHECKING:
    from shapely import Geometry

Shaped = tuple[Mapping[str, str], "Geometry | str | None"]


def layer_of(name: str, features: Iterable[Shaped], crs: str | None) -> Sheet:
    """Features as rows, with their positions in two more columns. Text in place of a shape says what is wrong."""
    areas = []

    def located(fields: Mapping[str, str], shape: Any) -> Feature:
        if isinstance(shape, str):
            return Feature(fields, shape)
        if shape is None or shape.is_empty:
            return Feature(fields)
        while len(getattr(shape, "geoms", ())) == 1:
            shape = shape.geoms[0]
        if shape.geom_type.endswith("Polygon"):
            areas.append(shape)
            shape = shape.centroid
        if shape.geom_type != "Point" or shape.is_empty:
            return Feature(fields, f"it is a {shape.geom_type}, not one position.")
        return Feature({**fields, GEOMETRY_X: Number(repr(shape.x)), GEOMETRY_Y: Number(repr(shape.y))})

    sheet = sheet_of(name, (located(*feature) for feature in features))
    sheet.crs = crs
    if areas:
        sheet.notices.append(f"Areas were placed at their centres; the layer has {len(areas):,}.")
    return sheet
