"""An illustration of winter ice in the Bohai. It is a sketch, and no ice chart."""

import json

from geodata.bundled import ASSETS
from memd_core.language import language
from memd_core.scenario import Scenario
from memd_core.waters import ClosedWaters

_FILE = ASSETS / "waters" / "bohai-winter.geojson"
_WEST, _SOUTH, _EAST, _NORTH = 117.5, 37.0, 122.5, 41.1


def winter_ice_for(scenario: Scenario) -> list[ClosedWaters]:
    """The areas that it lacks, named in the present language; none if it has no site in the Bohai."""
    if not any(_WEST < site.lon < _EAST and _SOUTH < site.lat < _NORTH for site in scenario.sites):
        return []
    names = {area.name for area in scenario.closed_waters}
    return [
        ClosedWaters(
            name=feature["properties"]["name_zh" if language() == "zh" else "name"],
            polygon=feature["geometry"]["coordinates"][0][:-1],
        )
        for feature in json.loads(_FILE.read_bytes())["features"]
        if names.isdisjoint(feature["properties"].values())
    ]
