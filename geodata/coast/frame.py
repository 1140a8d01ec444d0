"""A box in which longitude runs on past 180°, so that a scenario across that meridian is drawn in one piece."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from memd_core.travel import LonLat


@dataclass(frozen=True)
class Frame:
    """Degrees, with west ≤ east. East exceeds 180 where the box crosses that meridian."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, positions: Iterable[LonLat]) -> "Frame":
        """The narrowest box that holds the positions; with none, the world between 75°S and 75°N."""
        positions = list(positions)
        if not positions:
            return cls(-180.0, -75.0, 180.0, 75.0)
        lons = sorted(wrap(lon) for lon, _ in positions)
        lats = [lat for _, lat in positions]
        # The box is what remains of the circle without its widest empty stretch.
        choices = [(lons[0], lons[-1]), *((after, before + 360) for before, after in pairwise(lons))]
        west, east = min(choices, key=lambda ends: ends[1] - ends[0])
        return cls(west, min(lats), east, max(lats))

    @property
    def centre(self) -> LonLat:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    def unwrap(self, lon: float) -> float:
        """The same meridian, numbered as near to the box as can be."""
        return _nearest_turn(lon, self.centre[0])

    def unwrap_path(self, path: Iterable[LonLat]) -> list[LonLat]:
        """The path starting in this frame, with every step taken the short way round."""
        unwrapped = []
        previous = self.centre[0]
        for lon, lat in path:
            previous = _nearest_turn(lon, previous)
            unwrapped.append((previous, lat))
        return unwrapped

    def including(self, path: Iterable[LonLat]) -> "Frame":
        """The box grown to hold a path, which may leave it to round a peninsula."""
        corners = [(self.west, self.south), (self.east, self.north), *self.unwrap_path(path)]
        lons, lats = zip(*corners, strict=True)
        return Frame(min(lons), min(lats), max(lons), max(lats))


def wrap(lon: float) -> float:
    """The same meridian, numbered from -180 to 180."""
    return _nearest_turn(lon, 0.0)


def _nearest_turn(lon: float, near: float) -> float:
    return lon + 360 * round((near - lon) / 360)
