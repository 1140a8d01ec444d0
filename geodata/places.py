"""The names of seas and coastal cities, by which a reader knows where a map is. No countries and no borders."""

import csv
import math
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal

from geodata.bundled import ASSETS
from memd_core.language import marked

PLACES = ASSETS / "places"
SEAS_FILE, CITIES_FILE = PLACES / "seas.csv", PLACES / "cities.csv"
PLACES_CREDIT = marked("Cities: Natural Earth")

PlaceKind = Literal["sea", "city"]


@dataclass(frozen=True)
class Place:
    name: str
    # Empty where none is known.
    name_zh: str
    kind: PlaceKind
    lon: float
    lat: float
    # From 0, named on a map of the world, to 10, named only close up.
    rank: int


def places_in(west: float, south: float, east: float, north: float, last_rank: int = 10) -> list[Place]:
    """The places in a box, the most important first.

    The box may cross 180°, with longitudes that run on past it or with west > east. Each place's longitude is
    numbered as the box's are, from `west` upwards.
    """
    if east < west:
        east += 360
    found = []
    for place in _places():
        lon = place.lon + 360 * math.ceil((west - place.lon) / 360)
        if place.rank <= last_rank and south <= place.lat <= north and lon <= east:
            found.append(replace(place, lon=lon))
    return found


def last_rank_for(span: float) -> int:
    """The least important rank worth naming on a map `span` degrees of longitude wide."""
    return sum(span <= widest for widest in (200, 120, 70, 40, 28, 20, 12, 6, 3, 2))


@cache
def _places() -> list[Place]:
    return sorted([*_read(SEAS_FILE, "sea"), *_read(CITIES_FILE, "city")], key=lambda place: place.rank)


def _read(path: Path, kind: PlaceKind) -> list[Place]:
    with path.open(encoding="utf-8", newline="") as file:
        return [
            Place(row["name"], row["name_zh"], kind, float(row["lon"]), float(row["lat"]), int(row["rank"]))
            for row in csv.DictReader(file)
        ]
