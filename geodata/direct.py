"""Legs that follow the great circle, over land and water alike."""

from collections.abc import Sequence

import numpy as np

from geodata.drift import Sailing, hours_on_arcs
from geodata.sphere import arc_nm, great_circle, vectors_of
from memd_core.travel import LonLat, Matrix

# Short enough that a long leg shows as the curve that it is.
_PIECE_NM = 50.0


class DirectLegs:
    """The great circle between every two positions."""

    def __init__(self, positions: Sequence[LonLat]) -> None:
        self._positions = positions
        self._vectors = vectors_of(positions)
        self.nm: Matrix = np.empty((len(positions), len(positions)))
        for row, vector in enumerate(self._vectors):
            self.nm[row] = arc_nm(vector, self._vectors)

    def hours(self, sailing: Sailing) -> Matrix:
        starts, ends = np.triu_indices(len(self.nm), 1)
        hours = np.zeros_like(self.nm)
        hours[starts, ends], hours[ends, starts] = hours_on_arcs(self._vectors[starts], self._vectors[ends], sailing)
        return hours

    def track(self, start: int, end: int) -> Sequence[LonLat]:
        return great_circle(self._positions[start], self._positions[end], _PIECE_NM)
