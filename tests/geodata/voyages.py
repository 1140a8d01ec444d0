"""Scenarios made of bare positions, and measurements made with pyproj rather than with the code under test."""

import math
from itertools import pairwise

import numpy as np
import pyproj

from geodata.travel import placement_problem
from memd_core.scenario import Scenario
from tests.support import case

SPHERE = pyproj.Geod(a=6371008.8, b=6371008.8)
_SMALL_CASE = case("small/nominal").model_dump(mode="json")


def scenario_at(positions, mode="sea", speed_kn=25, nm=None, **sea_state):
    """The first position is a port, P0, and the others are points P1, P2, ... with one late, small demand each."""
    sites = [{"id": f"P{row}", "lon": float(lon), "lat": float(lat)} for row, (lon, lat) in enumerate(positions)]
    demands = [{"level": 1, "units": 1, "expected_h": 1, "latest_h": 10_000}]
    return Scenario.from_data(
        _SMALL_CASE
        | {
            "fleet": _SMALL_CASE["fleet"] | {"speed_kn": speed_kn},
            "distance": {"mode": mode, "nm": nm},
            "sea_state": sea_state,
            "reserves": [site | {"build_cost": 1} for site in sites[:1]],
            "points": [site | {"demands": demands} for site in sites[1:]],
        }
    )


def scattered(box, count, *, seed=0, accept=lambda position: True):
    """Random positions in (west, south, east, north) where a site may stand; some are a little inland."""
    random, by_sea, positions = np.random.default_rng(seed), scenario_at([]), []
    while len(positions) < count:
        lon, lat = random.uniform(box[:2], box[2:]).tolist()
        position = ((lon + 180) % 360 - 180, lat)
        if placement_problem(by_sea, "", *position) is None and accept(position):
            positions.append(position)
    return positions


def miles_along(line):
    return SPHERE.line_length(*zip(*line, strict=True)) / 1852


def hours_along(line, speed_kn, east_kn, north_kn):
    """Equation 26 on each piece, at the heading that it has half way."""
    hours = 0.0
    for start, end in pairwise(line):
        bearing, _, metres = SPHERE.inv(*start, *end)
        heading = math.radians(SPHERE.fwd(*start, bearing, metres / 2)[2] + 180)
        along = east_kn * math.sin(heading) + north_kn * math.cos(heading)
        across = east_kn * math.cos(heading) - north_kn * math.sin(heading)
        hours += metres / 1852 / (along + math.sqrt(speed_kn**2 - across**2))
    return hours


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def closing(scenario, *polygons):
    """With the polygons closed, as A0, A1, ..."""
    return scenario.changed(closed_waters=[{"name": f"A{row}", "polygon": each} for row, each in enumerate(polygons)])


def with_channels(scenario, *lines, speed_kn=None):
    """With the lines as channels C0, C1, ..."""
    channels = [{"name": f"C{row}", "line": line, "speed_kn": speed_kn} for row, line in enumerate(lines)]
    return scenario.changed(channels=channels)
