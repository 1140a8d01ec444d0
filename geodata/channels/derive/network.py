"""Makes lines into a network: cut at the shore, split at junctions, and with the ways through marked."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from geodata.channels.derive.courses import rounded
from geodata.coast.land import land_in
from geodata.sea.placement import landfall_of
from memd_core.travel import LonLat

Entry = dict[str, Any]

_STEP_DEGREES = 0.002


def from_shore(line: list[LonLat], *, banked: bool) -> list[LonLat]:
    """The line from where it last leaves the coastline's water.

    Water beside a `banked` channel does not open into it, so that one begins where it first leaves the water.
    """
    shape = shapely.LineString(line)
    land = land_in(*shape.envelope.buffer(0.01).bounds)
    shapely.prepare(land)
    steps = np.arange(0, shape.length, _STEP_DEGREES)
    positions = shapely.get_coordinates(shapely.line_interpolate_point(shape, steps))
    ashore = shapely.contains_xy(land, *positions.T)
    if not ashore.any():
        raise ValueError("the coastline already shows all of it as water")
    if ashore.all() or (banked and ashore[0]):
        raise ValueError(f"it must begin on the water, but {line[0][::-1]} is ashore")
    leaving = np.flatnonzero(~ashore[:-1] & ashore[1:])
    if not len(leaving):
        raise ValueError("it must begin at its seaward end")
    index = leaving[0 if banked else -1]
    # The land that maps draw lies just inside the shore that routes keep to.
    while index and landfall_of(rounded(positions[index])).inland:
        index -= 1
    along = np.cumsum([0, *np.hypot(*np.diff(line, axis=0).T)])
    return [rounded(positions[index]), *line[np.searchsorted(along, steps[index] + 1e-4) :]]


def split_at_junctions(channels: list[Entry]) -> list[Entry]:
    ends = {channel["line"][end] for channel in channels for end in (0, -1)}
    pieces = []
    for channel in channels:
        line = channel["line"]
        (first_open, last_open) = channel["open_ends"]
        cuts = [index for index, vertex in enumerate(line) if vertex in ends]
        for first, last in pairwise(cuts):
            open_ends = [first_open and first == 0, last_open and last == cuts[-1]]
            pieces.append(channel | {"open_ends": open_ends, "line": line[first : last + 1]})
    return pieces


def with_shortcuts(channels: list[Entry]) -> list[Entry]:
    """What is left when every dead end has been taken away is a way through."""
    left = set(range(len(channels)))
    while True:
        meeting = Counter(channels[row]["line"][end] for row in left for end in (0, -1))
        dead_ends = {
            row
            for row in left
            for end in (0, -1)
            if meeting[channels[row]["line"][end]] == 1 and not channels[row]["open_ends"][end]
        }
        if not dead_ends:
            return [channel | {"shortcut": row in left} for row, channel in enumerate(channels)]
        left -= dead_ends
