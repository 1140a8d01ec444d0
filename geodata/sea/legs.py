"""The shortest ways by water between a set of positions: their miles, their lines and their hours in a drift."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geodata.coast.rings import Ints
from geodata.drift import Sailing, hours_on_arcs
from geodata.sphere import Floats, arc_nm, great_circle, positions_of
from memd_core.travel import LonLat, Matrix

# Lengths are whole multiples of this, so their sums are exact and the same from whichever end they were added up.
GRAIN = 2.0**-36
NONE = -1
# At any latitude, a piece this short keeps within the drawn land's clearance when a map draws it straight.
_PIECE_NM = 8.0
SHORTEST_PIECE_NM = 3.0
_POLAR_LATITUDE = 60.0


def grained(amounts: Floats) -> Floats:
    """Rounded up, so that no way comes out shorter than its great circle."""
    return np.ceil(amounts / GRAIN) * GRAIN


@dataclass(frozen=True, eq=False)
class SeaLegs:
    """Each pair's way is held once, in a tree of turns that is rooted at the berth of one of the two.

    A berth is where a site meets the water: the site itself, unless it is inland.
    """

    positions: Floats
    sites: Floats
    berths: Floats
    nm: Matrix
    # The last turn on the way from row to column, or NONE if the way is held the other way round or there is none.
    last_turn: Ints
    # By turn: where it is, the turn before it (NONE at the root), and the site whose tree it is in.
    turns: Floats
    turn_before: Ints
    turn_owner: Ints

    @classmethod
    def empty(cls) -> "SeaLegs":
        vectors, indices = np.empty((0, 3)), np.empty(0, dtype=np.int32)
        return cls(
            np.empty((0, 2)), vectors, vectors, np.empty((0, 0)), indices.reshape(0, 0), vectors, indices, indices
        )

    @property
    def ashore_nm(self) -> Floats:
        """From each site to its berth."""
        return grained(arc_nm(self.sites, self.berths))

    def only(self, kept: Ints) -> "SeaLegs":
        """The ways among some of the sites, in the order given. A site may be given twice."""
        new_site = np.full(len(self.sites), NONE, dtype=np.int32)
        np.maximum.at(new_site, kept, np.arange(len(kept), dtype=np.int32))
        turns = np.flatnonzero(new_site[self.turn_owner] != NONE)
        # One entry too long, so that NONE maps to itself.
        new_turn = np.full(len(self.turns) + 1, NONE, dtype=np.int32)
        new_turn[turns] = np.arange(len(turns))
        pairs = np.ix_(kept, kept)
        return SeaLegs(
            self.positions[kept],
            self.sites[kept],
            self.berths[kept],
            self.nm[pairs],
            new_turn[self.last_turn[pairs]],
            self.turns[turns],
            new_turn[self.turn_before[turns]],
            new_site[self.turn_owner[turns]],
        )

    def hours(self, sailing: Sailing) -> Matrix:
        out, back = hours_to_turns(self.turns, self.turn_before, sailing)
        to_water, from_water = grained(hours_on_arcs(self.sites, self.berths, sailing))
        starts, ends = np.nonzero(self.last_turn != NONE)
        turns = self.last_turn[starts, ends]
        last_out, last_back = grained(hours_on_arcs(self.turns[turns], self.berths[ends], sailing))
        hours = np.where(self.nm == 0, 0.0, np.inf)
        hours[starts, ends] = to_water[starts] + out[turns] + last_out + from_water[ends]
        hours[ends, starts] = to_water[ends] + last_back + back[turns] + from_water[starts]
        return hours

    def track(self, start: int, end: int) -> Sequence[LonLat]:
        """The line that was measured; where there is no way, only the two ends."""
        if self.last_turn[start, end] == NONE and self.last_turn[end, start] != NONE:
            return self.track(end, start)[::-1]
        first, last = ((lon, lat) for lon, lat in self.positions[[start, end]].tolist())
        turn = self.last_turn[start, end]
        if turn == NONE:
            return [first, last]
        backwards = [self.berths[end]]
        while turn != NONE:
            backwards.append(self.turns[turn])
            turn = self.turn_before[turn]
        afloat = (self.berths[[start, end]] == self.sites[[start, end]]).all(axis=1)
        between = np.array(backwards[::-1])[int(afloat[0]) : len(backwards) - int(afloat[1])]
        line = [first]
        for a, b in pairwise([first, *((lon, lat) for lon, lat in positions_of(between).tolist()), last]):
            line += in_pieces(a, b)[1:]
        return line


def hours_to_turns(turns: Floats, turn_before: Ints, sailing: Sailing) -> Floats:
    """Two rows: from the root to each turn, and back."""
    hours = np.zeros((2, len(turns)))
    ancestors = turn_before.copy()
    unfinished = np.flatnonzero(ancestors != NONE)
    hours[:, unfinished] = grained(hours_on_arcs(turns[ancestors[unfinished]], turns[unfinished], sailing))
    # Each round doubles the number of arcs that every turn has summed.
    while len(unfinished):
        hours[:, unfinished] += hours[:, ancestors[unfinished]]
        ancestors[unfinished] = ancestors[ancestors[unfinished]]
        unfinished = unfinished[ancestors[unfinished] != NONE]
    return hours


def in_pieces(start: LonLat, end: LonLat) -> list[LonLat]:
    line = great_circle(start, end, _PIECE_NM)
    if max(abs(lat) for _, lat in line) > _POLAR_LATITUDE:
        return great_circle(start, end, SHORTEST_PIECE_NM)
    return line
