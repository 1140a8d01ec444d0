"""Where a site may stand when ships keep to the water."""

from functools import lru_cache

from geodata.sea.shore import Landfall, world_shore
from memd_core.limits import MAX_POINTS, MAX_RESERVES
from memd_core.travel import LonLat

MAX_LATITUDE = 75.0
MAX_INLAND_NM = 3.0
MAX_UPRIVER_NM = 60.0


@lru_cache(maxsize=2 * (MAX_POINTS + MAX_RESERVES))
def landfall_of(position: LonLat) -> Landfall:
    return world_shore().landfall(position)


def objection_to(position: LonLat, *, reserve: bool = False) -> str | None:
    """What is wrong with the position, as the rest of a sentence that begins with the site's name."""
    _, lat = position
    if abs(lat) > MAX_LATITUDE:
        return (
            f"lies at {abs(lat):.8g}°{'N' if lat > 0 else 'S'}, and sea routes are charted only between "
            f"{MAX_LATITUDE:g}°S and {MAX_LATITUDE:g}°N."
        )
    landfall, limit = landfall_of(position), MAX_UPRIVER_NM if reserve else MAX_INLAND_NM
    if not landfall.inland or landfall.nm <= limit:
        return None
    # Never rounded down to the limit itself.
    miles = f"{landfall.nm:,.1f}" if landfall.nm > limit + 0.1 else f"{max(landfall.nm, limit + 0.01):.2f}"
    if reserve:
        return f"is {miles} nm inland. A reserve must be within {limit:g} nm of open water."
    return f"is {miles} nm inland. A point must be on the water or within {limit:g} nm of it."
