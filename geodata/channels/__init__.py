"""The built-in channels: ship canals and navigable rivers that the coastline lacks, and passages closed to ships."""

import json
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from geodata.bundled import ASSETS
from geodata.sphere import Floats
from memd_core.language import marked

CHANNELS_FOLDER = ASSETS / "channels"
CHANNELS_FILE = CHANNELS_FOLDER / "channels.json"
CHANNELS_CREDIT = marked("Rivers: GSHHG, LGPL, and Natural Earth")

# West, south, east, north. No built-in shape crosses 180°.
_Bounds = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class BuiltInChannel:
    """One line, as rows of (lon, lat). Lines meet only where both end, so a river may be several of one name."""

    name: str
    name_zh: str
    line: Floats
    speed_kn: float | None
    # In good part entered from known positions rather than traced from a map.
    approximate: bool
    # Whether ships pass between the line and open water at its first position, and at its last.
    open_ends: tuple[bool, bool]
    # On a way from one open end to another, so ships that call nowhere on it may still use it.
    shortcut: bool
    # The coastline already shows it as water, and the line only names it.
    in_coastline: bool

    @cached_property
    def box(self) -> _Bounds:
        (west, south), (east, north) = self.line.min(axis=0).tolist(), self.line.max(axis=0).tolist()
        return west, south, east, north


@dataclass(frozen=True, eq=False)
class ClosedPassage:
    """Water on the coastline that no ship can pass: a narrow strip from land to land, one for each gap."""

    name: str
    name_zh: str
    polygon: Floats


@cache
def built_in_channels() -> tuple[BuiltInChannel, ...]:
    entries: list[dict[str, Any]] = [each | {"line": _positions(each["line"])} for each in _stored()["channels"]]
    return tuple(BuiltInChannel(open_ends=tuple(entry.pop("open_ends")), **entry) for entry in entries)


@cache
def closed_passages() -> tuple[ClosedPassage, ...]:
    return tuple(
        ClosedPassage(each["name"], each["name_zh"], _positions(each["polygon"]))
        for each in _stored()["closed_passages"]
    )


def channels_in(west: float, south: float, east: float, north: float) -> list[BuiltInChannel]:
    """Those whose own box meets this one, which may cross 180° with longitudes past it or with west > east."""
    return [channel for channel in built_in_channels() if _meet(channel.box, (west, south, east, north))]


@cache
def chinese_names() -> dict[str, str]:
    """By English name, for channels and closed passages alike."""
    return {each["name"]: each["name_zh"] for kind in _stored().values() for each in kind}


@cache
def _stored() -> dict[str, list[dict[str, Any]]]:
    return json.loads(CHANNELS_FILE.read_bytes())


def _positions(pairs: list[list[float]]) -> Floats:
    positions = np.array(pairs, dtype=np.float64)
    positions.flags.writeable = False
    return positions


def _meet(shape: _Bounds, asked: _Bounds) -> bool:
    west, south, east, north = asked
    width = east - west if west <= east else east - west + 360
    # Counted eastwards from the west side of the box that is asked for.
    shape_east = (shape[2] - west) % 360
    return shape[1] <= north and shape[3] >= south and shape_east - (shape[2] - shape[0]) <= width
