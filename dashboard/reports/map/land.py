"""Land and place names for the map: a rough world, and finer windows over the scenario and the view."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from geodata.coast.frame import Frame
from geodata.coast.land import land_in
from geodata.places import last_rank_for, places_in

_POLE = 85.0
_FINEST_STEP = 0.0001
_SMALLEST_REACH = 0.5
# Land is sent again when its error grows to a pixel. The narrowest map is this many pixels wide.
_NARROWEST_MAP_PX = 400


class Window(NamedTuple):
    """A box in degrees, and how far its coast may stray from the true one."""

    west: float
    south: float
    east: float
    north: float
    tolerance: float


WORLD = Window(-180.0, -_POLE, 180.0, _POLE, 0.08)


def window_round(frame: Frame, *, wider: float = 1.0, finer: float = 1.0) -> Window:
    """Covers a map fitted to the frame, to under a pixel. Snapped to a grid, so that most edits keep it as it is."""
    lon, lat = frame.centre
    squeeze = math.cos(math.radians(min(abs(round(lat)), 75)))
    span = max(frame.east - frame.west, 1.3 * (frame.north - frame.south) / squeeze, _SMALLEST_REACH)
    reach = 2 ** (math.ceil(2 * math.log2(span)) / 2) * wider
    lon, lat = (round(degrees / (reach / 4)) * reach / 4 for degrees in (lon, lat))
    across, up = 1.25 * reach, reach * squeeze
    return within_world(Window(lon - across, lat - up, lon + across, lat + up, reach / 2000 / finer))


def within_world(window: Window) -> Window:
    """Cut off at the poles and at one turn of the globe."""
    west, east = (window.west, window.east) if window.east - window.west < 360 else (-180.0, 180.0)
    turns = 360 * math.floor((west + 180) / 360)
    return Window(west - turns, max(window.south, -_POLE), east - turns, min(window.north, _POLE), window.tolerance)


@lru_cache(maxsize=16)
def land_of(window: Window) -> dict[str, Any]:
    """The window's coasts as whole steps from its south-west corner, each pair relative to the one before."""
    step = max(window.tolerance / 3, _FINEST_STEP)
    rings = []
    for ring in shapely.get_rings(shapely.get_parts(land_in(*window))):
        steps = np.rint((shapely.get_coordinates(ring) - (window.west, window.south)) / step).astype(int)
        rings.append(np.diff(steps, axis=0, prepend=0).ravel().tolist())
    return {**window._asdict(), "step": step, "rings": rings, "places": _places(window)}


def _places(window: Window) -> list[dict[str, Any]]:
    """The most important first. `widest` is the most degrees that a map may span and still name the place."""
    widest = {rank: span for span in range(1, 361) for rank in range(last_rank_for(span) + 1)}
    return [
        {
            "name": place.name,
            "chinese": place.name_zh,
            "kind": place.kind,
            "at": [place.lat, place.lon],
            "widest": widest[place.rank],
        }
        for place in places_in(*window[:4], last_rank_for(window.tolerance * _NARROWEST_MAP_PX))
    ]
