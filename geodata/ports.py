"""The world's ports, as candidates for reserves on any coast. No countries and no borders."""

import csv
import re
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

import numpy as np

from geodata.bundled import ASSETS
from geodata.coordinates import quoted
from geodata.tables.area import FilterArea
from memd_core.errors import InputError
from memd_core.language import marked, tr

PORTS_FILE = ASSETS / "ports" / "ports.csv"
PORTS_CREDIT = marked("Ports: World Port Index, US National Geospatial-Intelligence Agency")
# From the largest down, each with its label. The index gives no size for some ports.
HARBOUR_SIZES = {
    "large": marked("Large harbours"),
    "medium": marked("Medium harbours"),
    "small": marked("Small harbours"),
    "very_small": marked("Very small harbours"),
    "unknown": marked("Harbours of unknown size"),
}


class Port(NamedTuple):
    """`id` is its number in the World Port Index, and `size` is one of `HARBOUR_SIZES`."""

    id: str
    name: str
    lon: float
    lat: float
    size: str


def ports_in(area: FilterArea | None, sizes: Collection[str] = tuple(HARBOUR_SIZES)) -> list[Port]:
    """Those of these sizes in the area, or in the whole world. The largest come first, and then by number.

    Some lie too far inland, or too far north, to be reserves when distances are by sea.
    """
    ports = [port for port in _ports() if port.size in sizes]
    if area is None:
        return ports
    inside = area.holds(np.reshape([(port.lon, port.lat) for port in ports], (-1, 2)))
    return [port for port, is_inside in zip(ports, inside, strict=True) if is_inside]


def parse_sizes(text: str) -> tuple[str, ...]:
    """The harbour sizes in a list such as "large,medium", or "all"."""
    sizes: list[str] = []
    for word in re.split("[,，、;]", text):
        size = "_".join(word.lower().replace("-", " ").split())
        if size != "all" and size not in HARBOUR_SIZES:
            raise InputError(
                tr(
                    "{given} is not a harbour size. Give all, or some of these with commas between: {sizes}.",
                    given=quoted(word.strip()),
                    sizes=", ".join(HARBOUR_SIZES),
                )
            )
        sizes += HARBOUR_SIZES if size == "all" else [size]
    return tuple(size for size in HARBOUR_SIZES if size in sizes)


@cache
def _ports() -> list[Port]:
    with PORTS_FILE.open(encoding="utf-8", newline="") as file:
        return [
            Port(row["id"], row["name"], float(row["lon"]), float(row["lat"]), row["size"])
            for row in csv.DictReader(file)
        ]
