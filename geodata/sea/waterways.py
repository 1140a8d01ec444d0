"""Channels as routes use them, the planner's own and the built-in ones alike."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from geodata.channels import BuiltInChannel, built_in_channels
from geodata.sea.lines import TOUCH_NM, Line, ball_round
from geodata.sea.shore import world_shore
from geodata.sphere import RADIUS_NM, Floats, arc_nm, positions_of, vectors_of
from memd_core.travel import LonLat
from memd_core.waters import MAX_CHANNELS, Channel


@dataclass(frozen=True, eq=False)
class Waterway:
    """One line of a channel. Its gates are the places on it at which ships pass to and from open water."""

    source: Channel | BuiltInChannel

    @property
    def own(self) -> bool:
        return isinstance(self.source, Channel)

    @property
    def limit_kn(self) -> float:
        return self.source.speed_kn or math.inf

    @cached_property
    def line(self) -> Line:
        return Line.through([(lon, lat) for lon, lat in np.asarray(self.source.line).tolist()])

    @cached_property
    def gates(self) -> Floats:
        if isinstance(self.source, BuiltInChannel):
            return self.line.ends[np.array(self.source.open_ends)]
        # Between two gates on the water a ship is free to leave the line, and no more are needed.
        shore = world_shore()
        landfalls = shore.landfalls(vectors_of(positions_of(self.line.vectors[[0, -1]])))
        touching = np.array([not each.inland or each.nm <= TOUCH_NM for each in landfalls])
        edges = np.unique(np.concatenate([shore.edges_near(*ball_round(run)) for _, run in self.line.runs()]))
        crossings = self.line.crossings(shore.vectors[edges], shore.vectors[shore.following[edges]])
        return np.union1d(self.line.ends[touching], crossings)


@dataclass(frozen=True, eq=False)
class System:
    """Built-in lines that are joined to each other, such as a river and its arms."""

    waterways: tuple[Waterway, ...]
    gates: tuple[LonLat, ...]
    shortcut: bool


@lru_cache(maxsize=2 * MAX_CHANNELS)
def own_waterway(channel: Channel) -> Waterway:
    return Waterway(channel)


def gates_of(waterways: Iterable[Waterway]) -> tuple[LonLat, ...]:
    """Line by line, in order along each."""
    return tuple((lon, lat) for each in waterways for lon, lat in positions_of(each.line.at(each.gates)).tolist())


@cache
def built_in_systems() -> tuple[System, ...]:
    """Without those that the coastline already shows as water."""
    channels = [channel for channel in built_in_channels() if not channel.in_coastline]
    # The rows of the lines that can be reached from each end.
    joined: dict[LonLat, frozenset[int]] = {}
    for row, channel in enumerate(channels):
        rows = frozenset([row]).union(*(joined.get(end, ()) for end in _ends_of(channel)))
        joined |= {end: rows for other in rows for end in _ends_of(channels[other])}
    groups = [[channels[row] for row in rows] for rows in sorted(map(sorted, set(joined.values())))]
    return tuple(
        System(
            tuple(map(Waterway, members)),
            tuple(
                end for each in members for end, is_open in zip(_ends_of(each), each.open_ends, strict=True) if is_open
            ),
            any(each.shortcut for each in members),
        )
        for members in groups
    )


def built_in_near(places: Floats, within_nm: float) -> list[tuple[Waterway, System]]:
    """Every built-in line that comes so near to one of the places, and perhaps a few more."""
    lines, centres, radii = _built_in_balls()
    if not len(places):
        return []
    centre, radius = ball_round(places)
    rows = np.flatnonzero(centres @ centre >= np.cos(np.minimum((radii + radius + within_nm) / RADIUS_NM, np.pi)))
    return [lines[row] for row in rows if (places @ centres[row]).max() >= np.cos((radii[row] + within_nm) / RADIUS_NM)]


def waterways_near(places: Floats, within_nm: float, own: Sequence[Channel]) -> list[Waterway]:
    """As `built_in_near`, after all the planner's own."""
    return [*map(own_waterway, own), *(waterway for waterway, _ in built_in_near(places, within_nm))]


@cache
def _built_in_balls() -> tuple[list[tuple[Waterway, System]], Floats, Floats]:
    lines = [(waterway, system) for system in built_in_systems() for waterway in system.waterways]
    sizes = np.array([len(waterway.source.line) for waterway, _ in lines])
    vectors = vectors_of(np.concatenate([waterway.source.line for waterway, _ in lines]))
    firsts = sizes.cumsum() - sizes
    centres = vectors[firsts + sizes // 2]
    return lines, centres, np.maximum.reduceat(arc_nm(np.repeat(centres, sizes, axis=0), vectors), firsts)


def _ends_of(channel: BuiltInChannel) -> list[LonLat]:
    return [tuple(channel.line[0].tolist()), tuple(channel.line[-1].tolist())]
