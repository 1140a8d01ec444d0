"""Where a site may stand when ships keep to the water."""

from functools import lru_cache

from geodata.sea.shore import Landfall, world_shore
from memd_core.limits import MAX_POINTS, MAX_RESERVES
from memd_core.travel import LonLat

MAX_LATITUDE = 75.0
MAX_INLAND_NM = 3.0


@lru_cache(maxsize=2 * (MAX_POINTS + MAX_RESERVES))
def landfall_of(position: LonLat) -> Landfall:
    return world_shore().landfall(position)


def objection_to(position: LonLat) -> str | None:
    """What is wrong with the position, as the rest of a sentence that begins with the site's name."""
    _, lat = position
    if abs(lat) > MAX_LATITUDE:
        return (
            f"lies at {abs(lat):.8g}°{'N' if lat > 0 else 'S'}, and sea routes are charted only between "
            f"{MAX_LATITUDE:g}°S and {MAX_LATITUDE:g}°N."
        )
    landfall = landfall_of(position)
    if landfall.inland and landfall.nm > MAX_INLAND_NM:
        # Never rounded down to the limit itself.
        miles = (
            f"{landfall.nm:,.1f}"
            if landfall.nm > MAX_INLAND_NM + 0.1
            else f"{max(landfall.nm, MAX_INLAND_NM + 0.01):.2f}"
        )
        return f"is {miles} nm inland. A site must be on the water or within {MAX_INLAND_NM:g} nm of it."
    return None
