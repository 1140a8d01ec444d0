"""Channels as a graph: its nodes are the places on their lines at which a ship may join, leave or turn off."""

from collections.abc import Iterator, Sequence
from itertools import combinations, compress, pairwise
from typing import NamedTuple

import numpy as np

from geodata.coast.rings import Ints
from geodata.sea.closed import Polygons, enters
from geodata.sea.legs import NONE, grained
from geodata.sea.lines import TOUCH_NM, ball_round
from geodata.sea.waterways import Waterway
from geodata.sphere import Floats, arc_nm, positions_of

# A waterway's index, and the miles along it.
PlaceOnLine = tuple[int, float]
# Built-in lines end exactly where they meet.
_SAME_PLACE_NM = 1e-6


class Sites(NamedTuple):
    """Where they are, and how far each may go in a straight line to join a channel; if negative, not at all."""

    vectors: Floats
    reach_nm: Floats


class Join(NamedTuple):
    """The straight way between a site and the nearest place on a line."""

    site: int
    place: PlaceOnLine
    nm: float


class Stretch(NamedTuple):
    """Between two nodes: along a waterway, or else, with NONE, across a gap between two that touch."""

    start: int
    end: int
    nm: float
    waterway: int


class Network:
    """The graph of some waterways. Stretches that meet closed waters are left out."""

    def __init__(self, waterways: Sequence[Waterway], joins: Sequence[Join], closed: Polygons) -> None:
        self.waterways = waterways
        gates = [(index, at) for index, waterway in enumerate(waterways) for at in waterway.gates.tolist()]
        junctions = list(_junctions(waterways))
        self.places = sorted({*gates, *(join.place for join in joins), *(end for pair in junctions for end in pair)})
        self.node = {place: node for node, place in enumerate(self.places)}
        self.gates: Ints = np.array([self.node[place] for place in gates], dtype=np.int32)
        stretches = [
            Stretch(node, node + 1, end - start, index)
            for node, ((index, start), (following, end)) in enumerate(pairwise(self.places))
            if index == following
        ]
        for one, other in junctions:
            gap = grained(arc_nm(self._vector(one), self._vector(other)))
            stretches.append(Stretch(self.node[one], self.node[other], float(gap[0]), NONE))
        if closed:
            stretches = list(compress(stretches, ~enters(closed, [self.track(each) for each in stretches])))
        self.stretches = stretches

    def position(self, node: int) -> Floats:
        return positions_of(self._vector(self.places[node]))[0]

    def track(self, stretch: Stretch) -> Floats:
        if stretch.waterway == NONE:
            return np.array([self.position(stretch.start), self.position(stretch.end)])
        line = self.waterways[stretch.waterway].line
        return line.between(self.places[stretch.start][1], self.places[stretch.end][1])

    def _vector(self, place: PlaceOnLine) -> Floats:
        return self.waterways[place[0]].line.at(np.array(place[1:]))


def joins_of(sites: Sites, waterways: Sequence[Waterway], closed: Polygons) -> list[Join]:
    """One for each site and each line within its reach."""
    joins = []
    for index, waterway in enumerate(waterways):
        rows, at, off = waterway.line.nearest_to(sites.vectors, sites.reach_nm.max(initial=0))
        ways = np.stack([positions_of(sites.vectors[rows]), positions_of(waterway.line.at(at))], axis=1)
        usable = (off <= sites.reach_nm[rows]) & ~enters(closed, ways)
        joins += [
            Join(row, (index, miles), nm)
            for row, miles, nm in zip(*(each[usable].tolist() for each in (rows, at, grained(off))), strict=True)
        ]
    return joins


def meetings(one: Waterway, other: Waterway) -> Iterator[tuple[float, float]]:
    """The places on each at which they cross, or at which one ends on the other."""
    a, b = one.line, other.line
    reach = TOUCH_NM if one.own or other.own else _SAME_PLACE_NM
    rows, at, _ = b.nearest_to(a.vectors[[0, -1]], reach)
    yield from zip(a.ends[rows].tolist(), at.tolist(), strict=True)
    rows, at, _ = a.nearest_to(b.vectors[[0, -1]], reach)
    yield from zip(at.tolist(), b.ends[rows].tolist(), strict=True)
    if one.own or other.own:
        crossings = a.crossings(b.vectors[:-1], b.vectors[1:])
        rows, at, _ = b.nearest_to(a.at(crossings), reach)
        yield from zip(crossings[rows].tolist(), at.tolist(), strict=True)


def _junctions(waterways: Sequence[Waterway]) -> Iterator[tuple[PlaceOnLine, PlaceOnLine]]:
    balls = [ball_round(waterway.line.vectors) for waterway in waterways]
    centres, radii = np.array([centre for centre, _ in balls]), np.array([radius for _, radius in balls])
    near = arc_nm(centres[:, None], centres) <= radii[:, None] + radii + TOUCH_NM
    for one, other in combinations(range(len(waterways)), 2):
        if near[one, other]:
            yield from (((one, here), (other, there)) for here, there in meetings(waterways[one], waterways[other]))
