"""Great circles on the sphere of the scenario format. A position is a unit vector, so 180° is nowhere special."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from memd_core.travel import LonLat

Floats = NDArray[np.float64]

RADIUS_NM = 6371.0088 / 1.852


def vectors_of(positions: ArrayLike) -> Floats:
    """Rows of (lon, lat) as rows of (x, y, z)."""
    degrees = np.asarray(positions, dtype=np.float64).reshape(-1, 2)
    lon = np.radians(np.where(degrees[:, 0] == -180, 180, degrees[:, 0]))
    lat = np.radians(degrees[:, 1])
    from_axis = np.cos(lat)
    return np.column_stack([from_axis * np.cos(lon), from_axis * np.sin(lon), np.sin(lat)])


def positions_of(vectors: Floats) -> Floats:
    """Rows of (x, y, z) as rows of (lon, lat)."""
    x, y, z = np.ascontiguousarray(vectors.T)
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def dot(a: Floats, b: Floats) -> Floats:
    """Row by row, and rounded alike whatever the shape of the arrays, which a matrix product is not."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2]


def cross(a: Floats, b: Floats) -> Floats:
    """As `np.cross`, which is slow over a single pair."""
    ahead, behind = [1, 2, 0], [2, 0, 1]
    return a[..., ahead] * b[..., behind] - a[..., behind] * b[..., ahead]


def unit(vectors: Floats) -> Floats:
    return vectors / np.sqrt(dot(vectors, vectors))[..., None]


def arc_nm(a: Floats, b: Floats) -> Floats:
    """Miles from each row of `a` to its row of `b`; accurate for neighbours and antipodes alike."""
    apart, together = a - b, a + b
    return 2 * RADIUS_NM * np.arctan2(np.sqrt(dot(apart, apart)), np.sqrt(dot(together, together)))


def departures(a: Floats, b: Floats) -> Floats:
    """The unit direction in which each great circle leaves `a` for `b`."""
    towards = b - a
    towards -= dot(towards, a)[:, None] * a
    # To the same place or its antipode every direction is as short, so any fixed one will do.
    undecided = dot(towards, towards) < 1e-28
    towards[undecided] = np.cross(a[undecided], (0.6, 0.8, 1e-3))
    return towards / np.sqrt(dot(towards, towards))[:, None]


def great_circle(start: LonLat, end: LonLat, piece_nm: float) -> list[LonLat]:
    """The arc in equal pieces no longer than `piece_nm`, with both ends exactly as given."""
    if end < start:
        # One line for both directions, even between antipodes.
        return great_circle(end, start, piece_nm)[::-1]
    a, b = vectors_of([start, end])[:, None]
    miles = float(arc_nm(a, b)[0])
    pieces = math.ceil(miles / piece_nm)
    if pieces <= 1:
        return [start, end]
    angles = np.arange(1, pieces)[:, None] * (miles / RADIUS_NM / pieces)
    between = positions_of(a * np.cos(angles) + departures(a, b) * np.sin(angles))
    return [start, *((lon, lat) for lon, lat in between.tolist()), end]
