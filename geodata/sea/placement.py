"""Where a site may stand when ships keep to the water."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from geodata.recent import Recent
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


# The size of each is counted as 1.
_landfalls: Recent[Landfall] = Recent(2 * (MAX_POINTS + MAX_RESERVES))


def landfalls_of(positions: Sequence[LonLat]) -> list[Landfall]:
    """Many are found far sooner together than one by one."""
    found = {position: known for position in positions if (known := _landfalls.get(position))}
    if new := [position for position in positions if position not in found]:
        for position, landfall in zip(new, world_shore().landfalls(vectors_of(new)), strict=True):
            found[position] = _landfalls.keep(position, landfall, 1)
    return [found[position] for position in positions]


def landfall_of(position: LonLat) -> Landfall:
    return landfalls_of([position])[0]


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


def objections_to(
    positions: Sequence[LonLat], own: tuple[Channel, ...], name_of: Callable[[int], str], *, reserve: bool = False
) -> dict[int, str]:
    """By row and in order, what is wrong with these positions of points, or of reserves."""
    objections = {}
    for row, (_, lat) in enumerate(positions):
        if abs(lat) > MAX_LATITUDE:
            message = _TOO_FAR_NORTH if lat > 0 else _TOO_FAR_SOUTH
            objections[row] = tr(message, name=name_of(row), lat=abs(lat), most=MAX_LATITUDE)
    limit = MAX_UPRIVER_NM if reserve else MAX_INLAND_NM
    charted = [row for row in range(len(positions)) if row not in objections]
    landfalls = zip(charted, landfalls_of([positions[row] for row in charted]), strict=True)
    inland = {row: landfall.nm for row, landfall in landfalls if landfall.inland and landfall.nm > limit}
    if inland:
        sites, rows = vectors_of([positions[row] for row in inland]), list(inland)
        for waterway in waterways_near(sites, limit, own):
            for beside in waterway.line.nearest_to(sites, limit)[0].tolist():
                inland.pop(rows[beside], None)
    for row, nm in inland.items():
        # Never rounded down to the limit itself.
        miles = f"{nm:,.1f}" if nm > limit + 0.1 else f"{max(nm, limit + 0.01):.2f}"
        objections[row] = tr(_RESERVE_INLAND if reserve else _POINT_INLAND, name=name_of(row), miles=miles, limit=limit)
    return dict(sorted(objections.items()))
