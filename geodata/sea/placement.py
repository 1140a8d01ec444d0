"""Where a site may stand when ships keep to the water."""

from functools import lru_cache
from typing import NamedTuple

from geodata.sea.shore import Landfall, world_shore
from geodata.sea.waterways import waterways_near
from geodata.sphere import Floats, vectors_of
from memd_core.language import marked, tr
from memd_core.limits import MAX_POINTS, MAX_RESERVES
from memd_core.travel import LonLat
from memd_core.waters import Channel

MAX_LATITUDE = 75.0
MAX_INLAND_NM = 3.0
MAX_UPRIVER_NM = 60.0

_TOO_FAR_NORTH = marked(
    "{name} lies at {lat:.8g}°N, and sea routes are charted only between {most:g}°S and {most:g}°N."
)
_TOO_FAR_SOUTH = marked(
    "{name} lies at {lat:.8g}°S, and sea routes are charted only between {most:g}°S and {most:g}°N."
)
_RESERVE_INLAND = marked(
    "{name} is {miles} nm inland. A reserve must be within {limit:g} nm of open water or a channel."
)
_POINT_INLAND = marked("{name} is {miles} nm inland. A point must be on the water or within {limit:g} nm of it.")


class OnChannel(NamedTuple):
    vector: Floats
    nm: float


@lru_cache(maxsize=2 * (MAX_POINTS + MAX_RESERVES))
def landfall_of(position: LonLat) -> Landfall:
    return world_shore().landfall(position)


@lru_cache(maxsize=2 * MAX_RESERVES)
def nearest_channel(position: LonLat, own: tuple[Channel, ...], within_nm: float) -> OnChannel | None:
    """The nearest place on any channel, the built-in ones included, if it is near enough."""
    site = vectors_of(position)
    nearest = None
    for waterway in waterways_near(site, within_nm, own):
        _, at, off = waterway.line.nearest_to(site, nearest.nm if nearest else within_nm)
        if len(off):
            nearest = OnChannel(waterway.line.at(at)[0], float(off[0]))
    return nearest


def objection_to(name: str, position: LonLat, own: tuple[Channel, ...], *, reserve: bool = False) -> str | None:
    """What is wrong with the position of the site that is so called."""
    _, lat = position
    if abs(lat) > MAX_LATITUDE:
        return tr(_TOO_FAR_NORTH if lat > 0 else _TOO_FAR_SOUTH, name=name, lat=abs(lat), most=MAX_LATITUDE)
    landfall = landfall_of(position)
    limit = MAX_UPRIVER_NM if reserve else MAX_INLAND_NM
    if not landfall.inland or landfall.nm <= limit or nearest_channel(position, own, limit):
        return None
    # Never rounded down to the limit itself.
    miles = f"{landfall.nm:,.1f}" if landfall.nm > limit + 0.1 else f"{max(landfall.nm, limit + 0.01):.2f}"
    return tr(_RESERVE_INLAND if reserve else _POINT_INLAND, name=name, miles=miles, limit=limit)
