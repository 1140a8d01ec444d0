"""The map on which an area is chosen: what it draws, and what the user did on it. Knows nothing of Streamlit."""

import base64
from collections.abc import Sequence
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any, Literal

import folium
import numpy as np
import shapely
from branca.element import MacroElement
from jinja2 import Template
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

from dashboard.reports import palette
from dashboard.reports.map.base import base_map
from dashboard.reports.map.land import Window, land_of
from geodata.coast.frame import Frame
from geodata.coast.land import COASTLINE_CREDIT
from geodata.places import PLACES_CREDIT
from geodata.sphere import Floats
from geodata.tables.area import FilterArea
from geodata.tables.reading import Reading
from memd_core.language import marked, tr
from memd_core.travel import LonLat

_STEPS = 2**16 - 1
_HIGHEST_LATITUDE = 85.0


class Look(IntEnum):
    """In the order of painting."""

    LEFT_OUT = 0
    GATHERED = 1
    BAD = 2
    KEPT = 3


_STYLES = {
    Look.LEFT_OUT: (marked("Not kept"), "#9aa6b1", 1.7),
    Look.GATHERED: (marked("Gathered"), "#8fbbe0", 2.0),
    Look.BAD: (marked("Bad row"), palette.OUT_OF_REACH, 2.6),
    Look.KEPT: (marked("Kept"), palette.POINT, 2.6),
}


class AreaEvent(BaseModel):
    """An `area` with neither box nor outline clears it. `window` is the land that the view now needs."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    id: str
    action: Literal["area", "view"]
    box: tuple[float, float, float, float] | None = None
    outline: list[LonLat] | None = None
    window: Window | None = None

    def area(self) -> FilterArea | None:
        if self.box is None:
            return None if self.outline is None else FilterArea.of_outline(self.outline)
        return FilterArea.of_view(*self.box)


class _Start(MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}window.memd = startAreaMap({{ this._parent.get_name() }});{% endmacro %}"
    )


def area_map() -> folium.Map:
    """The usual empty chart, started by another script."""
    chart = base_map()
    chart._children.clear()
    chart.default_js = [*chart.default_js, ("memd-area", _script_uri())]
    chart.add_child(_Start())
    return chart


def area_scene(
    coordinates: Floats, reading: Reading, area: FilterArea | None, windows: Sequence[Window]
) -> dict[str, Any]:
    """`coordinates` has (lon, lat) for each row of the reading's table. A row takes five bytes."""
    placed = ~np.isnan(coordinates[:, 0])
    lon, lat = coordinates[placed, 0], coordinates[placed, 1].clip(-_HIGHEST_LATITUDE, _HIGHEST_LATITUDE)
    frame = _frame_of(lon, lat)
    step = max(frame.east - frame.west, frame.north - frame.south, 0.01) / _STEPS
    offsets = np.column_stack([(lon - frame.west) % 360, lat - frame.south])
    looks = _looks(reading)[placed]
    counts = np.bincount(looks, minlength=len(Look)).tolist()
    rings = shapely.get_rings(shapely.get_parts(area.shape)) if area else []
    return {
        "bounds": [[frame.south, frame.west], [frame.north, frame.east]],
        "rows": {
            "west": frame.west,
            "south": frame.south,
            "step": step,
            "steps": base64.b64encode(np.rint(offsets / step).astype("<u2").tobytes()).decode(),
            "looks": base64.b64encode(looks.tobytes()).decode(),
            "styles": [
                {"label": tr(label), "colour": colour, "radius": radius, "count": counts[look]}
                for look, (label, colour, radius) in _STYLES.items()
            ],
        },
        "area": [shapely.get_coordinates(ring.simplify(ring.length / 20_000))[:, ::-1].tolist() for ring in rings],
        "land": [land_of(window) for window in windows],
        "credit": f"{tr(COASTLINE_CREDIT)} · {tr(PLACES_CREDIT)}",
    }


def _frame_of(lon: Floats, lat: Floats) -> Frame:
    if not len(lon):
        return Frame.around([])
    # Whole degrees are enough to find the empty side of the globe.
    rough = Frame.around((degrees, 0.0) for degrees in np.unique(np.floor(lon)).tolist())
    unwrapped = rough.west + (lon - rough.west) % 360
    if unwrapped.max() - unwrapped.min() > 330:  # A list of the whole world is shown as the world usually is.
        unwrapped = lon
    return Frame(float(unwrapped.min()), float(lat.min()), float(unwrapped.max()), float(lat.max()))


def _looks(reading: Reading) -> NDArray[np.uint8]:
    lines = np.array([row.line for row in reading.table.rows])
    looks = np.full(len(lines), Look.LEFT_OUT, dtype=np.uint8)
    if reading.kept is not None:
        looks[reading.kept] = Look.KEPT
    if reading.sites:
        gathered = reading.lines.keys() - {site.id for site in reading.sites}
        looks[np.isin(lines, [line for site_id in gathered for line in reading.lines[site_id]])] = Look.GATHERED
    looks[np.isin(lines, [row.line for row in reading.findings.bad_rows])] = Look.BAD
    return looks


@cache
def _script_uri() -> str:
    script = (Path(__file__).parent / "area.js").read_bytes()
    return f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(script).decode()}"
