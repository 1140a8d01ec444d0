"""What makes a list of (lon, lat) a sound polygon or line."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from memd_core.travel import LonLat

Floats = NDArray[np.float64]

_NM_PER_DEGREE = 60.0


def unwrapped(polygon: Sequence[LonLat] | Floats) -> Floats:
    """The corners, each once, with longitudes that run on past 180°. Sides are straight in these degrees.

    Each side goes the short way round, unless the ring makes sense only as it is written. One that goes right round
    the world holds the nearer pole.
    """
    written = np.array(polygon, dtype=np.float64).reshape(-1, 2)
    ring = np.concatenate([written, written[:1]])
    lon = np.unwrap(ring[:, 0], period=360)
    round_the_world = abs(lon[-1] - lon[0]) > 180
    edge_to_edge = np.ptp(ring[:, 0]) == 360 and (round_the_world or np.ptp(lon) == 0)
    if not edge_to_edge:
        ring[:, 0] += 360 * np.round((lon - ring[:, 0]) / 360)
        if round_the_world:
            pole = np.copysign(90, ring[:, 1].mean())
            ring = np.concatenate([ring, [(ring[-1, 0], pole), (ring[0, 0], pole)], ring[:1]])
    return ring[:-1][(ring[:-1] != ring[1:]).any(axis=1)]


def rough_nm(line: Floats) -> float:
    """The length of a line whose longitudes do not jump, near enough for a limit."""
    east, north = np.diff(line, axis=0).T
    return float(_NM_PER_DEGREE * np.hypot(east * np.cos(np.radians(line[:-1, 1] + north / 2)), north).sum())


def has_area(corners: Floats) -> bool:
    """Whether some three corners are not in one line."""
    return len(corners) > 2 and np.linalg.matrix_rank(corners - corners[0], tol=1e-9) == 2


@lru_cache(maxsize=4096)
def self_crossing(polygon: tuple[LonLat, ...]) -> LonLat | None:
    """A position at which two sides that are not neighbours cross or touch, if there is one."""
    starts = unwrapped(polygon)
    ends, count = np.roll(starts, -1, axis=0), len(starts)
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    # From west to east, each side is compared only with those that begin before it ends.
    order = np.argsort(low[:, 0], kind="stable")
    later = np.searchsorted(low[order, 0], high[order, 0], side="right") - np.arange(1, count + 1)
    first = np.repeat(np.arange(count), later)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later)
    one, other = np.sort([order[first], order[second]], axis=0)
    near = (low[one, 1] <= high[other, 1]) & (high[one, 1] >= low[other, 1])
    apart = near & (other > one + 1) & (other - one < count - 1)
    a, b, c, d = starts[one[apart]], ends[one[apart]], starts[other[apart]], ends[other[apart]]
    at_a, at_b = _left_of(c, d, a), _left_of(c, d, b)
    for pair in np.flatnonzero((at_a * at_b <= 0) & (_left_of(a, b, c) * _left_of(a, b, d) <= 0))[:1]:
        share = at_a[pair] / (at_a[pair] - at_b[pair]) if at_a[pair] else 0.0
        lon, lat = (a[pair] + share * (b[pair] - a[pair])).tolist()
        return (lon + 180) % 360 - 180, lat
    return None


def holes_fit(outline: Sequence[LonLat], holes: Sequence[Sequence[LonLat]]) -> bool:
    """Whether each hole has a corner inside the outline, and together they leave some of it."""
    starts, *rings = map(unwrapped, (outline, *holes))
    ends, west = np.roll(starts, -1, axis=0), starts[:, 0].min()

    def holds(lon: float, lat: float) -> bool:
        side = _left_of(starts, ends, np.array([west + (lon - west) % 360, lat]))
        passing = (starts[:, 1] > lat) != (ends[:, 1] > lat)
        return bool((passing & ((side > 0) == (ends[:, 1] > lat))).sum() % 2)

    return all(any(holds(*corner) for corner in ring) for ring in rings) and sum(map(_area, rings)) < _area(starts)


def _area(corners: Floats) -> float:
    return abs(_left_of(corners[:1], corners[:-1], corners[1:]).sum()) / 2


def _left_of(start: Floats, end: Floats, place: Floats) -> Floats:
    along, offset = (end - start).T, (place - start).T
    return along[0] * offset[1] - along[1] * offset[0]
