"""Reads the built-in channels and closed passages, and finds those in a box."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from typing import Any

from geodata.bundled import ASSETS
from memd_core.waters import Vertices

CHANNELS_FOLDER = ASSETS / "channels"
CHANNELS_FILE = CHANNELS_FOLDER / "channels.json"
CHANNELS_CREDIT = "Rivers: GSHHG, LGPL, and Natural Earth"

# West, south, east, north. No built-in shape crosses 180°.
Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class BuiltInChannel:
    """Navigable along its line. The arms of one river share its name, and a branch shares a vertex with its trunk."""

    name: str
    name_zh: str
    line: Vertices
    speed_kn: float | None
    # Entered from known positions rather than traced from a map.
    approximate: bool
    box: Box


@dataclass(frozen=True)
class ClosedPassage:
    """Water on the coastline that no ship can pass. The polygon reaches the land on both sides."""

    name: str
    name_zh: str
    polygon: Vertices
    box: Box


@cache
def built_in_channels() -> tuple[BuiltInChannel, ...]:
    return tuple(
        BuiltInChannel(
            each["name"],
            each["name_zh"],
            line := _vertices(each["line"]),
            each["speed_kn"],
            each["approximate"],
            _box(line),
        )
        for each in _stored()["channels"]
    )


@cache
def closed_passages() -> tuple[ClosedPassage, ...]:
    return tuple(
        ClosedPassage(each["name"], each["name_zh"], polygon := _vertices(each["polygon"]), _box(polygon))
        for each in _stored()["closed_passages"]
    )


def channels_in(west: float, south: float, east: float, north: float) -> list[BuiltInChannel]:
    """Those whose own box meets this one, which may cross 180° with longitudes past it or with west > east."""
    return [channel for channel in built_in_channels() if _meet(channel.box, (west, south, east, north))]


def passages_in(west: float, south: float, east: float, north: float) -> list[ClosedPassage]:
    """As `channels_in`."""
    return [passage for passage in closed_passages() if _meet(passage.box, (west, south, east, north))]


@cache
def chinese_names() -> dict[str, str]:
    """By English name, for channels and closed passages alike."""
    return {each["name"]: each["name_zh"] for kind in _stored().values() for each in kind}


@cache
def built_in_digest() -> str:
    """Changes whenever the data does, so that no cached route outlives it."""
    return hashlib.sha256(CHANNELS_FILE.read_bytes()).hexdigest()[:16]


@cache
def _stored() -> dict[str, list[dict[str, Any]]]:
    return json.loads(CHANNELS_FILE.read_bytes())


def _vertices(pairs: list[list[float]]) -> Vertices:
    return tuple((lon, lat) for lon, lat in pairs)


def _box(vertices: Vertices) -> Box:
    lons, lats = zip(*vertices, strict=True)
    return min(lons), min(lats), max(lons), max(lats)


def _meet(shape: Box, asked: Box) -> bool:
    west, south, east, north = asked
    width = east - west if west <= east else east - west + 360
    # Counted eastwards from the west side of the box that is asked for.
    shape_east = (shape[2] - west) % 360
    return shape[1] <= north and shape[3] >= south and shape_east - (shape[2] - shape[0]) <= width
