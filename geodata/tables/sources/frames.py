"""DataFrames and GeoDataFrames, read as a workbook's sheet or a GIS layer would be."""

from collections import Counter
from numbers import Integral, Real
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geodata.tables.sheet import GEOMETRY_X, GEOMETRY_Y, Feature, Number, Sheet, require_few, sheet_of
from geodata.tables.sources.geometry import layer_of
from geodata.tables.sources.layers import with_crs_notice
from geodata.tables.sources.polygons import polygons_in
from geodata.tables.writing import cell_text
from memd_core.errors import InputError
from memd_core.language import tr

_PIECES_OF_AN_OUTLINE = 400


def frame_sheet(frame: Any, name: str) -> Sheet:
    """Rows count from 1. An index with a name is one more column."""
    if isinstance(frame, gpd.GeoSeries):
        frame = gpd.GeoDataFrame(geometry=frame)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            tr("must be a path, a DataFrame or a GeoDataFrame, but is a {found}.", found=type(frame).__name__)
        )
    require_few(*frame.shape)
    geometry = frame.active_geometry_name if isinstance(frame, gpd.GeoDataFrame) else None
    indexed = [label for label in frame.index.names if label is not None and label not in frame.columns]
    columns = [(label, frame.index.get_level_values(label)) for label in indexed]
    columns += [(label, column) for label, column in frame.items() if geometry is None or label != geometry]
    headers = [" ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label) for label, _ in columns]
    for header, uses in Counter(headers).items():
        if uses > 1:
            raise InputError(
                tr("{count} columns are named {header!r}. Rename or drop the extra ones.", count=uses, header=header)
            )
    cells = [[_cell(value) for value in column.array] for _, column in columns]
    records = [
        {header: column[row] for header, column in zip(headers, cells, strict=True)} for row in range(len(frame))
    ]
    if geometry is None:
        sheet = sheet_of(name, map(Feature, records))
    else:
        sheet = with_crs_notice(layer_of(name, zip(records, frame.geometry, strict=True), _crs_of(frame)))
    sheet.line_word = "row"
    return sheet


def geometry_columns(sheet: Sheet) -> dict[str, str]:
    """The geometry, where there is one: columns of degrees beside it go stale when a frame's points are moved."""
    return {"lon": GEOMETRY_X, "lat": GEOMETRY_Y} if GEOMETRY_X in (sheet.headers or ()) else {}


def area_of(shapes: Any, source: str) -> shapely.Geometry:
    """A GeoDataFrame's or GeoSeries' polygons as one area in WGS 84. A bare shape is taken to be in degrees."""
    if isinstance(shapes, shapely.Geometry):
        shapes = gpd.GeoSeries([shapes])
    if not isinstance(shapes, gpd.GeoDataFrame | gpd.GeoSeries):
        raise InputError(
            tr("must be a box, a path, a polygon or a GeoDataFrame, but is a {found}.", found=type(shapes).__name__)
        )
    outlines = gpd.GeoSeries([each for each in shapes.geometry if each and each.length], crs=shapes.crs)
    if outlines.crs and outlines.crs.is_projected:
        # A side that is straight on a grid is curved in degrees.
        outlines = outlines.segmentize(outlines.length / _PIECES_OF_AN_OUTLINE)
    outlines = outlines.to_crs("EPSG:4326") if outlines.crs else outlines
    return polygons_in("\n".join(outlines.to_wkt(rounding_precision=9)).encode() or b"POINT (0 0)", source)


def _crs_of(frame: gpd.GeoDataFrame) -> str | None:
    if frame.crs is None:
        return None
    return f"EPSG:{code}" if (code := frame.crs.to_epsg(min_confidence=100)) else str(frame.crs.to_wkt())


def _cell(value: Any) -> str:
    if pd.isna(value) is True:
        return ""
    if isinstance(value, pd.Timedelta):
        return f"{value / pd.Timedelta(hours=1):.10g} h"
    if isinstance(value, bool | np.bool_) or not isinstance(value, Real):
        return str(value)
    # By way of its text, so that a 32-bit 0.1 stays 0.1.
    return Number(cell_text(value if isinstance(value, Integral) else float(str(value))))
