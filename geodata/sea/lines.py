"""A channel's line on the sphere: its miles, and where it meets sites, the shore and other lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geodata.coast.rings import Ints
from geodata.sea.legs import SHORTEST_PIECE_NM, grained, in_pieces
from geodata.sphere import RADIUS_NM, Floats, arc_nm, dot, positions_of, unit, vectors_of
from memd_core.travel import LonLat

# What comes this near to a line touches it. A line drawn by hand, or on a coarse map, is no more exact.
TOUCH_NM = 0.25
_PIECES_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class Line:
    """Short great circles, end to end. A place on it is given by its miles from the start."""

    vectors: Floats

    @classmethod
    def through(cls, positions: Sequence[LonLat]) -> "Line":
        vectors = vectors_of(positions)
        long = np.flatnonzero(arc_nm(vectors[:-1], vectors[1:]) > SHORTEST_PIECE_NM).tolist()
        for side in reversed(long):
            between = in_pieces(positions[side], positions[side + 1])[1:-1]
            vectors = np.insert(vectors, side + 1, vectors_of(between), axis=0)
        return cls(vectors[np.append(True, arc_nm(vectors[:-1], vectors[1:]) > 0)])

    @cached_property
    def miles(self) -> Floats:
        """To each vertex."""
        return np.append(0.0, grained(arc_nm(self.vectors[:-1], self.vectors[1:])).cumsum())

    @property
    def ends(self) -> Floats:
        return self.miles[[0, -1]]

    def at(self, miles: Floats) -> Floats:
        return unit(np.column_stack([np.interp(miles, self.miles, axis) for axis in self.vectors.T]))

    def between(self, start: float, end: float) -> Floats:
        """The (lon, lat) of its vertices from one place on it to another, either way."""
        inner = self.miles[(self.miles > min(start, end)) & (self.miles < max(start, end))]
        return positions_of(self.at(np.concatenate([[start], inner if start < end else inner[::-1], [end]])))

    def nearest_to(self, places: Floats, within_nm: float) -> tuple[Ints, Floats, Floats]:
        """The rows of the places that are so near; for each, the nearest place on the line and how far off it is."""
        rows = np.flatnonzero(_within(places, *ball_round(self.vectors), within_nm))
        near = places[rows]
        at = np.zeros(len(rows))
        off = np.full(len(rows), np.inf)
        for first, run in self.runs() if len(rows) else ():
            some = np.flatnonzero(_within(near, *ball_round(run), within_nm))
            along, offsets = np.diff(run, axis=0), near[some, None] - run[:-1]
            share = (dot(offsets, along) / dot(along, along)).clip(0, 1)
            apart = arc_nm(near[some, None], unit(run[:-1] + share[..., None] * along))
            piece = apart.argmin(axis=1)
            best = np.arange(len(some)), piece
            nearer = apart[best] < off[some]
            at[some[nearer]], off[some[nearer]] = self._place(first + piece, share[best])[nearer], apart[best][nearer]
        found = off <= within_nm
        return rows[found].astype(np.int32), at[found], off[found]

    def crossings(self, starts: Floats, ends: Floats) -> Floats:
        """The places at which these short arcs cross the line."""
        normals = np.asarray(np.cross(starts, ends - starts), np.float64)
        longest_nm = arc_nm(starts, ends).max(initial=0)
        found = [np.empty(0)]
        for first, run in self.runs():
            near = np.flatnonzero(_within(starts, *ball_round(run), longest_nm))
            side = dot(run[:, None] - starts[near], normals[near])
            piece, arc = np.nonzero((side[:-1] > 0) != (side[1:] > 0))
            start = run[piece]
            leftward = np.asarray(np.cross(run[piece], run[piece + 1] - run[piece]), np.float64)
            met = (dot(starts[near[arc]] - start, leftward) > 0) != (dot(ends[near[arc]] - start, leftward) > 0)
            share = side[piece, arc] / (side[piece, arc] - side[piece + 1, arc])
            found.append(self._place(first + piece, share)[met])
        return np.concatenate(found)

    def runs(self) -> Iterator[tuple[int, Floats]]:
        """Its vertices a few at a time, each run with the number of its first."""
        for first in range(0, len(self.vectors) - 1, _PIECES_AT_ONCE):
            yield first, self.vectors[first : first + _PIECES_AT_ONCE + 1]

    def _place(self, piece: np.ndarray, share: Floats) -> Floats:
        return self.miles[piece] + grained(share * (self.miles[piece + 1] - self.miles[piece]))


def ball_round(vectors: Floats) -> tuple[Floats, float]:
    """A centre, and the miles within which they all lie."""
    centre = vectors[np.argmax(vectors @ vectors.sum(axis=0))]
    return centre, float(arc_nm(centre, vectors).max())


def _within(places: Floats, centre: Floats, radius_nm: float, margin_nm: float) -> np.ndarray:
    return places @ centre >= np.cos(min((radius_nm + margin_nm + 0.01) / RADIUS_NM, np.pi))
