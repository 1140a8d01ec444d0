"""The area of responsibility as it is drawn on the map. Knows nothing of Streamlit."""

from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from dashboard.api.covering import with_area
from dashboard.page.state import PageState
from dashboard.reports.map.scene import Scene, frame_of
from geodata.coast.frame import wrap
from memd_core.language import tr
from memd_core.scenario import Scenario
from memd_core.travel import LonLat

LAYER = "coverage"

_DECIMALS = 5  # About a metre.


class _Drawn(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    corners: list[LonLat]


def area_tools(scenario: Scenario) -> Scene:
    """For `layers/coverage_area.js`. A distance table leaves an area nothing to do."""
    if scenario.distance.mode == "matrix":
        return {}
    standard = scenario.coverage
    # The handles move one plain outline.
    area = None if standard.holes or standard.pieces else standard.area
    return {"coverageArea": {"corners": area and [[lat, lon] for lon, lat in frame_of(scenario).unwrap_path(area)]}}


def handle(state: PageState, source: str, data: dict[str, Any]) -> None:
    try:
        drawn = _Drawn.model_validate(data).corners
    except ValidationError:
        return
    corners = [(round(wrap(lon), _DECIMALS), round(lat, _DECIMALS)) for lon, lat in drawn]
    state.attempt(source, tr("Change the area of responsibility"), lambda scenario: with_area(scenario, corners))
