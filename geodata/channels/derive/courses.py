"""From a course as entered to a line: traced where a river is mapped, and joined to its trunk."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

from geodata.channels.derive.rivers import Rivers
from geodata.coast.land import land_in
from geodata.sphere import arc_nm, vectors_of
from memd_core.travel import LonLat

DECIMALS = 4
# A line of which more than this share was entered, and not traced, is approximate.
_MOST_ENTERED = 0.25
_JUNCTION_DEGREES = 0.05
# Half the width of a closed passage, and how far it reaches into the land.
_BARRIER_DEGREES, _INTO_LAND_DEGREES = 0.0004, 0.002


def positions_in(course: str) -> list[LonLat]:
    return [(float(lon), float(lat)) for lat, lon in re.findall(r"(-?[\d.]+)\s+(-?[\d.]+)", course)]


def junctions_of(course: str) -> tuple[bool, bool]:
    """Whether it begins on an earlier channel, and whether it ends on one."""
    first, *_, last = re.split("[,~]", course)
    return "@" in first, "@" in last


def line_of(course: str, rivers: Rivers, earlier: Sequence[list[LonLat]]) -> tuple[list[LonLat], set[LonLat]]:
    """The line, and which of its vertices were traced. An earlier line that it joins gains a vertex there."""
    positions, links = positions_in(course), ["", *re.findall("[,~]", course), ""]
    line: list[LonLat] = []
    traced: set[LonLat] = set()
    for index, position in enumerate(positions):
        if links[index + 1] == "~":
            reach = [rounded(vertex) for vertex in rivers.between(position, positions[index + 1])]
            traced.update(reach)
            line += reach
        elif links[index] != "~":
            line.append(position)
    for end, joins in zip((0, -1), junctions_of(course), strict=True):
        if joins:
            line[end] = _junction(line[end], earlier)
    return _without_spurs(line), traced


def is_approximate(line: Sequence[LonLat], traced: set[LonLat]) -> bool:
    entered_nm = sum(length_nm(piece) for piece in pairwise(line) if not traced.issuperset(piece))
    return entered_nm > _MOST_ENTERED * length_nm(line)


def barriers_of(across: str) -> list[list[LonLat]]:
    """A narrow polygon for each gap between two pieces of land on the line. Bays stay open, so no water is shut in."""
    line = shapely.LineString(positions_in(across))
    land = shapely.get_parts(land_in(*line.buffer(0.3).bounds))
    gaps = shapely.get_parts(shapely.line_merge(line.difference(shapely.MultiPolygon(land))))
    polygons = []
    for gap in gaps:
        shores = {int(shapely.distance(land, end).argmin()) for end in gap.boundary.geoms}
        if len(shores) == 2:
            start, end = sorted(line.project(shapely.get_parts(gap.boundary)))
            reach = substring(line, max(start - _INTO_LAND_DEGREES, 0), end + _INTO_LAND_DEGREES)
            barrier = reach.buffer(_BARRIER_DEGREES, cap_style="flat", join_style="mitre")
            polygons.append([rounded(corner) for corner in barrier.exterior.coords[:-1]])
    if not polygons:
        raise ValueError("the line crosses no gap between two pieces of land")
    return polygons


def length_nm(line: Sequence[LonLat]) -> float:
    vectors = vectors_of(line)
    return float(arc_nm(vectors[:-1], vectors[1:]).sum())


def _without_spurs(line: list[LonLat]) -> list[LonLat]:
    """A position nearest to a side stream sends one reach up it and the next back down."""
    while True:
        steps = np.diff(line, axis=0)
        lengths = np.hypot(*steps.T)
        turns_back = np.flatnonzero((steps[:-1] * steps[1:]).sum(axis=1) <= -0.8 * lengths[:-1] * lengths[1:])
        if not len(turns_back):
            return line
        del line[turns_back[0] + 1]


def _junction(position: LonLat, lines: Sequence[list[LonLat]]) -> LonLat:
    point = shapely.Point(position)
    trunk = min(lines, key=lambda line: shapely.LineString(line).distance(point))
    pieces = shapely.linestrings(np.stack([trunk[:-1], trunk[1:]], axis=1))
    index = int(shapely.distance(pieces, point).argmin())
    if pieces[index].distance(point) > _JUNCTION_DEGREES:
        raise ValueError(f"no earlier channel passes {position[::-1]}")
    junction = rounded(shapely.shortest_line(pieces[index], point).coords[0])
    if junction not in trunk:
        trunk.insert(index + 1, junction)
    return junction


def rounded(position: Sequence[float]) -> LonLat:
    return round(position[0], DECIMALS), round(position[1], DECIMALS)
