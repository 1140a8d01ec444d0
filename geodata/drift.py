"""Sailing hours in wind and current (equation 26), for a ship that holds its track."""

import math
from typing import NamedTuple

import numpy as np

from geodata.sphere import RADIUS_NM, Floats, arc_nm, departures

# A great circle keeps changing its heading, so it is timed in pieces that each turn by at most this many radians.
_TURN_PER_PIECE = 0.1
_MOST_PIECES = 256
# Two-point Gauss rule: as exact as cutting each piece into thousands.
_SAMPLES = (0.5 - math.sqrt(3) / 6, 0.5 + math.sqrt(3) / 6)
_ARCS_AT_ONCE = 20_000


class Sailing(NamedTuple):
    """The ship's speed through the water, and the drift towards the east and the north, in knots."""

    speed_kn: float
    east_kn: float
    north_kn: float

    @property
    def calm(self) -> bool:
        return self.east_kn == 0 and self.north_kn == 0


def hours_on_arcs(starts: Floats, ends: Floats, sailing: Sailing) -> Floats:
    """Two rows: the hours along each great circle from start to end, and back again."""
    hours = np.empty((2, len(starts)))
    for first in range(0, len(starts), _ARCS_AT_ONCE):
        batch = slice(first, first + _ARCS_AT_ONCE)
        a, b = starts[batch], ends[batch]
        # Each arc is always worked from the same end, so that rounding never depends on who asks.
        turned = (a > b)[np.arange(len(a)), (a != b).argmax(axis=1)]
        both = _out_and_back(np.where(turned[:, None], b, a), np.where(turned[:, None], a, b), sailing)
        hours[:, batch] = np.where(turned, both[::-1], both)
    return hours


def _out_and_back(a: Floats, b: Floats, sailing: Sailing) -> Floats:
    miles = arc_nm(a, b)
    leaving = departures(a, b)
    angle = miles / RADIUS_NM
    # Clairaut's constant: the eastward part of the heading times the cosine of the latitude.
    eastward = a[:, 0] * leaving[:, 1] - a[:, 1] * leaving[:, 0]
    nearest_axis = np.maximum(np.abs(eastward), np.sqrt(np.maximum(1 - a[:, 2] ** 2, 0)) - angle).clip(min=1e-9)
    pieces = np.ceil(angle / nearest_axis / _TURN_PER_PIECE).clip(1, _MOST_PIECES)

    pace = np.zeros((2, len(a)))
    for piece in range(int(pieces.max())):
        arcs = np.flatnonzero(pieces > piece)
        for sample in _SAMPLES:
            sailed = angle[arcs] * (piece + sample) / pieces[arcs]
            northward = leaving[arcs, 2] * np.cos(sailed) - a[arcs, 2] * np.sin(sailed)
            pace[:, arcs] += 1 / _speeds_made_good(eastward[arcs], northward, sailing)
    return miles * pace / (pieces * len(_SAMPLES))


def _speeds_made_good(eastward: Floats, northward: Floats, sailing: Sailing) -> Floats:
    """Knots over the ground on each heading and on its opposite."""
    size = np.sqrt(eastward**2 + northward**2).clip(min=1e-300)
    along = (sailing.east_kn * eastward + sailing.north_kn * northward) / size
    across = (sailing.east_kn * northward - sailing.north_kn * eastward) / size
    ahead = np.sqrt(sailing.speed_kn**2 - across**2)
    return np.array([ahead + along, ahead - along])
